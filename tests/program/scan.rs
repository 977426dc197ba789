//! `motifdfa scan`.

use motifdfa::{Alphabet, Budget, Builder, Motif, Scanner, Searcher, Topology};
use quickcheck::{Arbitrary, Gen, TestResult};

use crate::support::brute::{self, Found};
use crate::support::case::{Case, DNA, Spec};
use crate::support::run::{motifdfa, shell};
use crate::support::{between, check, generate, one_in, random_dna};

fn rows(options: &str, text: &str) -> Vec<Vec<String>> {
    let table = motifdfa(&format!("scan {options}"), format!(">s\n{text}\n")).ok();
    table.lines().skip(1).map(|line| line.split('\t').map(String::from).collect()).collect()
}

#[test]
fn the_mistakes_that_motif_tools_make_are_not_made() {
    for (options, text, expected) in [
        ("-p TCAT", "TCATCATCAT", "1-4 + 0 TCAT, 4-7 + 0 TCAT, 7-10 + 0 TCAT"),
        ("-p GGTNNCAA -m 1", "AGGTCTCTAC", "2-9 + 1 GGTCTCTA"),
        ("-p CCATG", "ttccatgaa", "3-7 + 0 CCATG"),
        ("-p GATTACA", "CCGAUUACAGG", "3-9 + 0 GATTACA"),
        ("-p AACCG", "TCGGTTAAAA", "2-6 - 0 AACCG"),
        ("-p GGATCC", "AAGGATCCAA", "3-8 + 0 GGATCC, 3-8 - 0 GGATCC"),
        ("-p GGATCC --best", "AAGGATCCAA", "3-8 + 0 GGATCC"),
        ("-p CCCTAA -m 1", "CCTAAGTGTGCCCTA", ""),
        ("-p CAGN", "ACAGNTCAGT", "7-10 + 0 CAGT"),
        ("-p CAGN --unknown mismatch", "ACAGNTCAGT", "2-5 + 0 CAGN, 7-10 + 0 CAGT"),
        ("-p ACGTAC -m 2 --unknown mismatch", "NNNNNNNNNN", ""),
        ("-p GTCGAC --circular --strand forward", "GACAATTGTC", "8-13 + 0 GTCGAC"),
        ("-p AN(0,20)C --circular --strand forward", "TTTTAGGCTTTT", "5-8 + 0 AGGC"),
        ("-p TGACCTGAAC -e 1 --best", "GGTGACCATGAACGG", "3-13 + 1 TGACCATGAAC"),
        ("-a protein -p W-K-[G>]", "AWKGAWK", "2-4 + 0 WKG, 6-7 + 0 WK"),
        ("-a protein -p KDEL>", "MAKDEL*", "3-6 + 0 KDEL"),
        ("-a protein -p <M-x(0,1)-K", "MAKXMK", "1-3 + 0 MAK"),
        ("-p AACGG -m 1 --protect 4-5", "AACGATTCCGTA", "8-12 - 1 TACGG"),
    ] {
        let shown: Vec<String> = rows(options, text)
            .iter()
            .map(|row| format!("{}-{} {} {} {}", row[3], row[4], row[2], row[5], row[8]))
            .collect();
        assert_eq!(shown.join(", "), expected, "{options}");
    }
}

#[test]
fn the_table_bed_and_counts_have_their_columns() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m"), ">M\nA 9 0\nC 0 9\nG 0 0\nT 0 0\n").unwrap();
    let scan = |more| {
        shell(
            &format!(
                "motifdfa scan -p GTA -p CCCC -f m --pvalue 0.1 {more} <<<$'>chr1 test\\nGTA'"
            ),
            folder.path(),
        )
        .ok()
    };
    let header = "sequence\tmotif\tstrand\tstart\tend\terrors\tscore\tpvalue\tmatched\n";
    assert_eq!(
        scan(""),
        format!(
            "{header}chr1\tM\t-\t1\t2\t.\t3.976\t6.250000e-02\tAC\nchr1\tGTA\t+\t1\t3\t0\t.\t.\tGTA\n"
        )
    );
    assert_eq!(scan("--bed"), "chr1\t0\t2\tM\t12\t-\nchr1\t0\t3\tGTA\t0\t+\n");
    assert_eq!(scan("--count"), "motif\tcount\nGTA\t1\nCCCC\t0\nM\t1\n");
}

#[derive(Clone, Debug)]
struct Ring(Case, Vec<usize>);

impl Arbitrary for Ring {
    fn arbitrary(g: &mut Gen) -> Ring {
        let length = between(g, 2, 5);
        let pattern =
            crate::support::case::Pattern { protect: vec![], ..generate::pattern(g, 4, length) };
        let case = Case {
            letters: DNA,
            both_strands: true,
            unknown_is_letter: one_in(g, 3),
            motifs: vec![Spec::Pattern(pattern)],
            ..Case::default()
        };
        let length = between(g, 1, 30);
        Ring(case.clone(), generate::text(g, &case, length))
    }
}

#[test]
fn best_and_circular_follow_their_definitions() {
    fn property(Ring(case, text): Ring, best: bool, circular: bool) -> TestResult {
        let Spec::Pattern(pattern) = &case.motifs[0] else { unreachable!() };
        if !pattern.is_valid() || circular && pattern.has_anchor() {
            return TestResult::discard();
        }
        let hits = match (circular, best) {
            (true, _) => brute::circular_hits(&case, &text, best),
            (false, true) => brute::best(&brute::hits(&case, &text)),
            (false, false) => brute::hits(&case, &text),
        };
        let show = |hit: &Found| format!("{} {} {} {}", ["+", "-"][hit.2], hit.3 + 1, hit.0, hit.4);
        let expected: Vec<String> = hits.iter().map(show).collect();
        let flags = [
            (best, "--best"),
            (circular, "--circular"),
            (case.unknown_is_letter, "--unknown mismatch"),
        ]
        .map(|(on, flag)| if on { flag } else { "" });
        let options = format!(
            "-p {} -{} {} {}",
            case.text(pattern),
            if pattern.edits { 'e' } else { 'm' },
            pattern.errors,
            flags.join(" ")
        );
        assert_eq!(
            rows(&options, &case.spell(&text))
                .iter()
                .map(|row| row[2..6].join(" "))
                .collect::<Vec<_>>(),
            expected
        );
        TestResult::passed()
    }
    check(300, property as fn(Ring, bool, bool) -> TestResult);
}

#[test]
fn threads_change_nothing_in_long_records_or_short_ones() {
    let record = |(index, length): (usize, usize)| {
        [format!(">r{index}\n").into_bytes(), random_dna(length, index as u64), vec![b'\n']]
            .concat()
    };
    let fasta: Vec<u8> = [0, 5, 600_000, 40]
        .into_iter()
        .chain([150; 3000])
        .chain([1 << 18])
        .enumerate()
        .flat_map(record)
        .collect();
    for options in [
        "-p GATCAG -e 1 --best",
        "-p AN(2,9)CCG -p TTAGG --circular --best",
        "-p <N(0,9)A -p N> -p GGATC",
        "-p RY -p N> --count",
    ] {
        let [one, three] = [1, 3]
            .map(|threads| motifdfa(&format!("scan {options} --threads {threads}"), &fasta).ok());
        assert!(one == three && one.lines().count() > 2, "{options}");
    }
}

#[test]
fn a_long_record_in_pieces_has_the_hits_of_the_whole() {
    let (dna, text) = (Alphabet::dna(), random_dna(800_000, 5));
    let fasta = [b">long\n", &text[..]].concat();
    for (pattern, option, topology) in [
        ("GATN(0,30)CAG", "--best", Topology::Linear),
        ("<N(0,9)A|GGATC|N(3)>", "", Topology::Linear),
        ("GATN(0,30)CAG", "--best --circular", Topology::Circular),
    ] {
        let mut builder = Builder::new(&dna);
        builder.add(Motif::from_pattern(&dna, pattern).unwrap()).unwrap().set_both_strands(true);
        let mut scanner =
            Scanner::new(&Searcher::new(&builder, &Budget::default()).unwrap()).unwrap();
        scanner.set_best(option.contains("best")).unwrap();
        let whole = scanner.piece_hits(&text, topology, 0..text.len()).unwrap();
        let expected: Vec<String> =
            whole.map(|hit| format!("{} {}", hit.start + 1, hit.end)).collect();
        let table = motifdfa(&format!("scan -p {pattern} {option}"), &fasta).ok();
        let place = |row: &str| row.split('\t').skip(3).take(2).collect::<Vec<_>>().join(" ");
        assert!(
            expected.len() > 1000 && table.lines().skip(1).map(place).eq(expected),
            "{pattern} {option}"
        );
    }
}

#[test]
fn the_plan_suits_the_size_of_the_input() {
    let folder = tempfile::tempdir().unwrap();
    let fasta = |length| [b">s\n", &random_dna(length, 1)[..]].concat();
    std::fs::write(folder.path().join("short"), fasta(16)).unwrap();
    std::fs::write(folder.path().join("long"), fasta(3_000_000)).unwrap();
    let words = (0..96).map(|seed| String::from_utf8(random_dna(8, seed)).unwrap());
    let scan = format!(
        "motifdfa scan --count --explain -m 1 -p {}",
        words.collect::<Vec<_>>().join(" -p ")
    );
    for (input, letters) in
        [("short", 16), ("< <(cat short)", 16), ("long", 3_000_000), ("- <long", 3_000_000)]
    {
        let plan = shell(&format!("{scan} {input}"), folder.path()).err;
        let expected = plan.split("expected letters: ").nth(1).unwrap().lines().next().unwrap();
        assert!((letters / 2..=letters).contains(&expected.parse().unwrap()), "{plan}");
        assert_eq!(plan.contains("automaton"), letters > 16, "{plan}");
    }
}

#[test]
fn a_closed_pipe_is_a_quiet_stop() {
    for threads in [1, 3] {
        // The input never ends, so the scan must stop by itself.
        let script = format!(
            "motifdfa scan -p A --threads {threads} < <(yes $'>s\\nAAAAAAAA') | head -2 | wc -l"
        );
        let ran = shell(&script, &std::env::temp_dir());
        assert_eq!((ran.status, ran.out.trim(), ran.err.as_str()), (Some(0), "2", ""));
    }
}

#[test]
fn a_text_of_another_alphabet_gets_a_warning() {
    motifdfa("scan -p ACG", ">p\nMKLVEQIPLLSEFQWK\n").fails(0, &["warning", "-a protein"]);
    motifdfa("scan -a protein -p ACG", ">d\nACGTTGCATGCATGGCATGCATGC\n")
        .fails(0, &["looks like DNA"]);
    assert_eq!(motifdfa("scan -p ACG", ">d\nNNNNNNNNNNNNNNNNacgtRacgt\n").err, "");
    motifdfa("scan -p <ACG --circular", ">d\nACG\n").fails(2, &["no ends"]);
}
