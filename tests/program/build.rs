//! `motifdfa build`.

use std::fs;
use std::process::Command;

use serde_json::Value;

use crate::support::run::{motifdfa, program, run, shell};

/// From OpenFst 1.7.9, by determinizing and minimizing the textbook NFA. The first three are the
/// paper's figures.
const STATE_COUNTS: [(usize, &str); 31] = [
    (8, "--letters ABC -p A[AB]B[AC]"),
    (16, "--letters ABC -p [BC][AC][AB] -p AB[ABC] -p C[BC][AC]"),
    (11, "--letters ABCD -p ADC -m 2"),
    (7, "-p GAATTC"),
    (17, "-p TATAWAWR"),
    (74, "-p TATAWAWR -m 1"),
    (17, "-p TATAWAWR -m 1 --anchored"),
    (3, "-p AN -m 1"),
    (95, "-p CANNTG -m 3"),
    (26123, "-p GCCNNNNNGGC -m 4"),
    (661, "-p GTGYCAGCMGCCGCGGTAA -m 2"),
    (3940, "-p GTGYCAGCMGCCGCGGTAA -m 3"),
    (29735, "-p GAGTCCGAGCAGAAGAAGAANGG -m 4"),
    (188720, "-p GAGTCCGAGCAGAAGAAGAANGG -m 5"),
    (26462, "-p TTGACAN(17)TATAAT -m 1"),
    (11, "-p GCTGG -p CCAGC"),
    (9, "-a protein -p N-{P}-[ST]-{P}."),
    (60, "-a protein -p [AG]-x(4)-G-K-[ST]."),
    (2754, "-p GTGYCAGCMGCCGCGGTAA -m 2 --strand both"),
    (23515, "-p GAGTCCGAGCAGAAGAAGAANGG -m 4 --protect 21-23"),
    (891, "-p GTGYCAGCMGCCGCGGTAA -e 2"),
    (4541, "-p GTGYCAGCMGCCGCGGTAA -e 3"),
    (172809, "-p GAGTCCGAGCAGAAGAAGAANGG -e 4 --strand both"),
    (130741, "-p GAGTCCGAGCAGAAGAAGAANGG -e 5"),
    (1474, "-p TTGACAN(15,19)TATAAT"),
    (72876, "-p TTGACAN(15,19)TATAAT -m 1"),
    (14, "-p GATC -p GAATTC -p GGATC -p GCGGCCGC"),
    (19, "--letters AB -p ABA[AB](0,3)BAA"),
    (16, "-p [AC](0,14)A[AC](0,14)"),
    (136, "-p [AC](0,14)A[AC](0,14) --anchored"),
    (43125, "-a protein -p C-x(2,4)-C-x(3)-[LIVMFYWC]-x(8)-H-x(3,5)-H."),
];

#[test]
fn both_methods_give_the_known_state_counts_and_the_same_bytes() {
    for (states, options) in STATE_COUNTS {
        assert_eq!(
            motifdfa(&format!("build {options}"), "").value("states"),
            states.to_string(),
            "{options}"
        );
        let [auto, subset] = ["auto", "subset"].map(|method| {
            motifdfa(&format!("build {options} --format att --method {method}"), "").ok()
        });
        assert!(auto == subset, "{options}");
    }
}

#[test]
fn the_nfas_are_those_of_the_papers_figures() {
    let dot = |options| motifdfa(&format!("build --nfa --format dot {options}"), "").ok();
    let captions = |dot: &str| {
        dot.lines()
            .filter(|line| !line.contains("->"))
            .filter_map(|line| Some(line.split('"').nth(1)?.to_string()))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(captions(&dot("--letters ABC -p A[AB]B[AC]")), "0 1 2 3 4");
    assert_eq!(
        captions(&dot("--letters ABCD -p ADC -m 2")),
        "(0,0) (1,0) (2,0) (0,1) (1,1) (2,1) (0,2) (1,2) (0,3)"
    );
    let set = dot("--letters ABC -p [BC][AC][AB] -p AB[ABC] -p C[BC][AC]");
    assert_eq!(
        captions(&set),
        "{0,1,2} {0,1,2} {0,1} {1,2} {0} {1,2} {0,2} {1} {2} {0} {1} {2} {0,2}"
    );
    assert!(
        set.contains("4 [label=\"{0}\"];\n  subgraph level1 { rank=same; 4; }")
            && set.contains("9 -> 4 [label=\"B,C\"]")
    );
}

#[test]
fn att_numbers_letters_from_1() {
    assert_eq!(
        motifdfa("build --letters xy -p y --format att", "").ok(),
        "0\t0\t1\n0\t1\t2\n1\t0\t1\n1\t1\t2\n1\n"
    );
}

#[test]
fn motifs_keep_the_order_of_the_command_line_and_mix_in_kind() {
    let json = motifdfa(
        "build -p GATC -f - -p TTAA -m 1 --pvalue 0.1 --labelled --format json",
        ">M\nA 9 0\nC 0 9\nG 0 0\nT 0 0\n",
    )
    .ok();
    let motifs = &serde_json::from_str::<Value>(&json).unwrap()["motifs"];
    assert_eq!(
        [0, 1, 2].map(|index| motifs[index]["name"].as_str().unwrap()),
        ["GATC", "M", "TTAA"]
    );
}

#[test]
fn the_summary_gives_a_matrixs_threshold_and_a_hopeless_one_is_reported() {
    let matrix = ">M1 Fox\nA 9 0\nC 0 9\nG 0 0\nT 0 0\n>M2\nA 1\nC 2\nG 3\nT 4\n";
    let ran = motifdfa("build -f - --name Fox --pvalue 0.1", matrix);
    assert_eq!(
        ["states", "threshold", "threshold_bits", "pvalue"].map(|key| ran.value(key)),
        ["3", "3976", "3.976", "6.25000000e-02"]
    );
    assert_eq!(
        motifdfa("build -f - --name M1 --score 3.976", matrix).value("pvalue"),
        "6.25000000e-02"
    );
    assert_eq!(
        motifdfa("build -f - --name M1 --pvalue 0.05 --background T=0.1,G=0.4,C=0.4,A=0.1", matrix)
            .value("pvalue"),
        "4.00000000e-02"
    );
    let ran = motifdfa("build -f - --name M1", matrix);
    assert_eq!([ran.value("states"), ran.value("threshold")], ["1", "none"]);
    ran.fails(0, &["'M1' matches nothing", "6.250000e-02"]);
    motifdfa("build -f - --name Cat", matrix).fails(2, &["'Cat'"]);
    motifdfa("build -f - -m 1", matrix).fails(2, &["for patterns"]);
}

#[test]
fn bad_input_exits_with_2_and_a_limit_with_3() {
    motifdfa("build -p ACGT -p AC[GT", "").fails(2, &["motif 2", "offset 2", "not closed"]);
    motifdfa("build -f -", "a\tGATC\nb\tGAZC\nc\tGATC\n")
        .fails(2, &["standard input", "line 2", "offset 2"]);
    motifdfa("build -f no-such-file", "").fails(2, &["no-such-file"]);
    for options in [
        "",
        "-p A -m 1 -e 1",
        "-p A -m -1",
        "-p A --max-memory lots",
        "-p A --protect x",
        "-p A -a protein --strand both",
        "-p A --background 1,1,1,1",
    ] {
        motifdfa(&format!("build {options}"), "").fails(2, &["error"]);
    }
    motifdfa("build -p AN(60) --max-memory 16M", "")
        .fails(3, &["16.0 MiB", "states", "raise --max-memory"]);
    motifdfa("build -p A(1000000000)", "").fails(3, &["at most 1000000 letters"]);
    motifdfa("build -f - --max-memory 1K", "GATC\n".repeat(1000)).fails(3, &["--max-memory"]);
}

#[test]
fn a_failed_output_leaves_the_old_file_and_a_good_one_replaces_it() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, old) = (folder.path(), folder.path().join("old"));
    fs::write(&old, "precious").unwrap();
    shell("motifdfa build -p 'AN(60)' --max-memory 1M -o old", folder).fails(3, &[]);
    shell("trap '' XFSZ; ulimit -f 8; motifdfa build -p 'AN(12)' --format att -o old", folder)
        .fails(2, &["old: File too large"]);
    assert_eq!(
        (fs::read_to_string(&old).unwrap().as_str(), fs::read_dir(folder).unwrap().count()),
        ("precious", 1)
    );
    assert_eq!(shell("chmod 640 old; ln -s old link; motifdfa build -p GATC -o link; head -1 old; ls -l old | cut -c1-10", folder).ok(), "states\t5\n-rw-r-----\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_and_refused_memory_are_errors() {
    let folder = std::env::temp_dir();
    for command in [
        "build -p GATC -o /dev/full",
        "build -p GATC >/dev/full",
        "scan -p GATC >/dev/full",
        "scan -p GATC --threads 2 --bed >/dev/full",
        "stats -p GATC >/dev/full",
    ] {
        shell(&format!("motifdfa {command} <<<$'>s\\nGATC'"), &folder).fails(2, &["No space left"]);
    }
    shell("ulimit -v 150000; motifdfa build -p 'AN(60)'", &folder).fails(3, &["out of memory"]);
}

#[test]
fn no_name_can_break_a_format() {
    let (name, folder) = ("a\"b\\N\t&c;\u{85}", tempfile::tempdir().unwrap());
    let file = folder.path().join("motifs.csv");
    fs::write(&file, format!("one,GGGG\ntwo,CCCC\n\"{}\",GATC\n", name.replace('"', "\"\"")))
        .unwrap();
    let output = |words: &[&str]| {
        run(Command::new(program()).args(words).arg("-f").arg(&file), ">\"s\x01 x\nGATC\n").ok()
    };
    let json: Value =
        serde_json::from_str(&output(&["build", "--labelled", "--format", "json"])).unwrap();
    assert_eq!(json["motifs"][2]["name"], name);
    assert!(
        output(&["build", "--labelled", "--format", "dot"])
            .contains(r#"\na\"b\\N\\t&amp;c;\\u{85} +""#)
    );
    let escaped = r"a\x22b\N\t&c;\u{85}";
    assert_eq!(
        output(&["scan", "--bed", "--best"]),
        format!("\\x22s\\u{{1}}\t0\t4\t{escaped}\t0\t+\n")
    );
    for words in [&["scan"][..], &["scan", "--count"], &["stats"]] {
        let table = output(words);
        let widths: Vec<usize> = table.lines().map(|line| line.split('\t').count()).collect();
        assert!(
            table.contains(escaped) && widths.iter().all(|&width| width == widths[0]),
            "{table}"
        );
    }
}

#[test]
fn explain_names_the_route_and_its_stages_and_changes_no_output() {
    for (options, lines) in [
        ("-p GAATTC", &["route: tiny", "forest nodes: 8", "states: 7"][..]),
        ("-p GTGYCAGCMGCCGCGGTAA -m 2", &["route: linear", "classes of letters: 4"]),
        ("-p GAATTC --anchored", &["route: anchored"]),
        ("-p GAATTC --method subset", &["route: subset", "NFA states: 7"]),
        ("-p GATC -p GAATTC", &["route: general, by subtraction"]),
        (
            "-p GAGTCCGAGCAGAAGAAGAANGG -e 5",
            &["route: general, by reversal", "simple NFA states: 5804"],
        ),
    ] {
        let ran = motifdfa(&format!("build --explain {options}"), "");
        for line in lines {
            assert!(ran.err.contains(&format!("plan: {line}\n")), "{options}: {}", ran.err);
        }
        assert_eq!(ran.ok(), motifdfa(&format!("build {options}"), "").ok());
    }
    motifdfa("build --explain --nfa -p GAATTC", "").fails(2, &["--explain", "--nfa"]);
}

/// The DFAs' sizes are foma 0.10's.
#[test]
fn a_guide_with_six_or_seven_edits_builds_within_128_mib() {
    for (edits, nfa_states, states) in [(6, "14018", "369366"), (7, "31676", "724584")] {
        let command = format!("build -p GAGTCCGAGCAGAAGAAGAANGG -e {edits} --max-memory 128M");
        assert_eq!(motifdfa(&command, "").value("states"), states);
        assert_eq!(motifdfa(&format!("{command} --nfa"), "").value("states"), nfa_states);
    }
}

#[test]
fn a_c_header_takes_a_prefix_and_fails_for_good_where_its_automaton_does() {
    let header = motifdfa("build -p AC --anchored --format c --prefix ac_2", "").ok();
    // Breadth-first, A leads to state 1, and C to the dead one.
    assert!(header.contains("if (letter == ac_2_LETTER_COUNT) return 2;"), "{header}");
    assert!(!motifdfa("build -p AC --unknown mismatch --format c", "").ok().contains("if (letter"));
    motifdfa("build -p AC --format c --prefix 2x", "").fails(2, &["a prefix is", "'2x'"]);
    motifdfa("build -p AC --prefix x", "").fails(2, &["--format c"]);
    motifdfa("build -p AC --format c --nfa", "").fails(2, &["--nfa"]);
}
