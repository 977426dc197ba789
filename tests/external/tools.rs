//! Our text formats, against the programs that they are for.

use std::fs;

use libtest_mimic::Trial;

use crate::support::case::{Case, DNA};
use crate::support::random_dna;
use crate::support::run::shell;
use crate::support::textbook::Textbook;
use crate::{has_tool, trials};

pub fn trials() -> Vec<Trial> {
    let mut trials =
        trials!(has_tool("fstcompile") => openfst_agrees_with_our_exports_and_check_reads_its_own);
    trials.extend(trials!(has_tool("dot") => graphviz_draws_names_as_text));
    let has_interval_tools = has_tool("bedtools") && has_tool("tabix");
    trials.extend(trials!(has_interval_tools => bedtools_and_tabix_take_sorted_bed_as_it_is));
    trials.extend(trials!(has_tool("samtools") => reads_in_bam_are_those_that_samtools_gives));
    trials
}

fn bedtools_and_tabix_take_sorted_bed_as_it_is() {
    let folder = tempfile::tempdir().unwrap();
    let fasta = [b">one\n", &random_dna(300_000, 1)[..], b"\n>plasmid\nGACAATTGTC\n"].concat();
    fs::write(folder.path().join("g.fa"), fasta).unwrap();
    let run = |script: &str| {
        let ran = shell(script, folder.path());
        assert!(ran.err.is_empty() || ran.err.contains("generating"), "{}", ran.err);
        ran.ok()
    };
    let rows =
        run("motifdfa scan -p GTCGAC -p 'GATN(0,40)CAGT' --circular --bed --sort g.fa | tee h.bed");
    assert!(run("bedtools merge -i h.bed").ends_with("plasmid\t0\t3\nplasmid\t7\t10\n"));
    let words = run("bedtools getfasta -s -tab -nameOnly -fi g.fa -bed h.bed");
    assert_eq!(words.lines().count(), rows.lines().count());
    let is_gapped = |line: &&str| line.starts_with("GATN");
    assert!(
        words
            .lines()
            .filter(is_gapped)
            .all(|line| line.contains("\tGAT") && line.ends_with("CAGT"))
    );
    assert_eq!(run("bgzip h.bed; tabix -p bed h.bed.gz; tabix h.bed.gz one plasmid"), rows);
}

fn reads_in_bam_are_those_that_samtools_gives() {
    let folder = tempfile::tempdir().unwrap();
    let record = |(index, flags): (usize, u16)| {
        let letters =
            String::from_utf8(random_dna(1 + index * 9973 % 90_000, index as u64)).unwrap();
        format!("r{index}\t{flags}\tchr\t1\t0\t{}M\t*\t0\t0\t{letters}\t*\tNM:i:0\n", letters.len())
    };
    let records: String =
        [0, 16, 4, 256, 2064, 83, 163, 77].repeat(5).into_iter().enumerate().map(record).collect();
    fs::write(folder.path().join("r.sam"), format!("@SQ\tSN:chr\tLN:99999\n{records}")).unwrap();
    let scan = |source: &str| {
        shell(&format!("{source} | motifdfa scan -p GATCA --strand forward"), folder.path()).ok()
    };
    let expected = scan("samtools fasta r.sam");
    assert!(expected.lines().count() > 500);
    for source in
        ["cat r.sam", "samtools view r.sam", "samtools view -b r.sam", "samtools view -u r.sam"]
    {
        assert!(scan(source) == expected, "{source}");
    }
}

fn openfst_agrees_with_our_exports_and_check_reads_its_own() {
    for (pattern, errors, anchored) in [
        ("TATAWAWR", 1, false),
        ("CANNTG", 3, false),
        ("TTGN(3,6)TAT", 1, false),
        ("TATAWAWR", 1, true),
    ] {
        let (folder, case) = (
            tempfile::tempdir().unwrap(),
            Case { anchored, ..Case::of_patterns(DNA, &[pattern], errors) },
        );
        fs::write(folder.path().join("textbook.att"), Textbook::new(&case).to_att()).unwrap();
        fs::write(folder.path().join("letters"), "<eps> 0\nA 1\nC 2\nG 3\nT 4\n").unwrap();
        let motif =
            format!("-p '{pattern}' -m {errors} {}", if anchored { "--anchored" } else { "" });
        let run = |script: &str| shell(&script.replace("MOTIF", &motif), folder.path());
        run("fstcompile --acceptor textbook.att nfa.fst
             fstrmepsilon nfa.fst | fstdeterminize | fstminimize >theirs.fst
             motifdfa build MOTIF --format att | fstcompile --acceptor >ours.fst
             fstequivalent ours.fst theirs.fst
             motifdfa build MOTIF --format att --nfa | fstcompile --acceptor | fstrmepsilon | fstdeterminize | fstequivalent - theirs.fst").ok();
        // OpenFst leaves out the dead state of an anchored automaton.
        let shrunk: usize =
            run("fstminimize ours.fst | fstinfo | awk '/^# of states/ { print $4 }'")
                .ok()
                .trim()
                .parse()
                .unwrap();
        assert_eq!(
            run("motifdfa build MOTIF").value("states"),
            (shrunk + usize::from(anchored)).to_string()
        );
        for style in [
            "",
            "--acceptor",
            "--acceptor --isymbols=letters",
            "--isymbols=letters --osymbols=letters",
            "--acceptor --show_weight_one",
            "--show_weight_one",
        ] {
            run(&format!("fstprint {style} theirs.fst | motifdfa check - MOTIF --minimal; fstprint {style} nfa.fst | motifdfa check - MOTIF")).ok();
        }
        run("fstprint theirs.fst | motifdfa check - MOTIF -p GGGGG").fails(1, &[]);
    }
}

fn graphviz_draws_names_as_text() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("motifs"), "x\"];evil[x=\\N&lt;<b>\\\tGATC\n").unwrap();
    for kind in ["", "--nfa"] {
        let svg = shell(
            &format!("motifdfa build -f motifs --labelled {kind} --format dot | dot -Tsvg"),
            folder.path(),
        )
        .ok();
        assert!(svg.contains(">x&quot;];evil[x=\\N&amp;lt;&lt;b&gt;\\ +</text>"), "{svg}");
    }
}
