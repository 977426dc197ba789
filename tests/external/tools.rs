//! Our text formats, against the programs that they are for.

use std::fs;

use libtest_mimic::Trial;

use crate::support::case::{Case, DNA};
use crate::support::run::shell;
use crate::support::textbook::Textbook;
use crate::{has_tool, trials};

pub fn trials() -> Vec<Trial> {
    let mut trials =
        trials!(has_tool("fstcompile") => openfst_agrees_with_our_exports_and_check_reads_its_own);
    trials.extend(trials!(has_tool("dot") => graphviz_draws_names_as_text));
    trials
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
