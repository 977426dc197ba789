//! `scan`: where it looks, and what it reports.

use crate::support::run::{Ran, in_folder, motifdfa};
use crate::support::{brute, case::Case, random_dna};

/// These columns of each row, from 1.
fn cut(ran: Ran, columns: &[usize]) -> String {
    let pick = |row: &str| {
        let fields: Vec<&str> = row.split('\t').collect();
        columns.iter().map(|column| fields[column - 1]).collect::<Vec<_>>().join(" ")
    };
    ran.ok().lines().skip(1).map(pick).collect::<Vec<_>>().join(", ")
}

#[test]
fn with_all_starts_a_text_and_its_reverse_complement_give_mirror_images() {
    let texts = ">a\nACGGTCAATTGCCAAATTGCCA\n>b\nTGGCAATTTGGCAATTGACCGT\n";
    let hits = |options| {
        cut(motifdfa(&format!("scan -p ACGGTCN(0,50)TTGCCA {options}"), texts), &[1, 3, 4, 5])
    };
    assert_eq!(hits(""), "a + 1 14, a + 1 22, b - 1 22");
    assert_eq!(hits("--all-starts"), "a + 1 14, a + 1 22, b - 1 22, b - 9 22");
}

#[test]
fn align_reads_along_the_motif_on_either_strand() {
    let texts = ">a\nCCGATTTACAGG\n>b\nTGTCATC\n>c\nGATACA\n";
    let ran = motifdfa("scan -p GATTACA -e 1 --best --align", texts);
    assert_eq!(cut(ran, &[3, 9, 10]), "+ GATTTACA 2=1I5=, - GATGACA 3=1X3=, + GATACA 2=1D4=");
    let ran = in_folder(
        &[("m", "A 9\nC 0\nG 0\nT 0\n")],
        "echo A | motifdfa scan -f m --score 1 --align",
    );
    assert_eq!(cut(ran, &[9, 10]), "A .");
}

#[test]
fn per_record_names_the_best_barcode_and_its_rivals() {
    let reads = ">one\nTAAAACCT\n>none\nGGGGGGGG\n>both\nTAAAACGT\n>empty\n";
    let scan = |options| {
        motifdfa(
            &format!("scan -p AAAACC -p AAAAGG -m 1 --strand forward --per-record {options}"),
            reads,
        )
    };
    assert_eq!(
        cut(scan(""), &[1, 2, 4, 6, 10]),
        "one AAAACC 2 0 0, none . . . ., both AAAACC 2 1 1, empty . . . ."
    );
    assert!(
        scan("--align")
            .ok()
            .contains("matched\tcigar\trivals\none\tAAAACC\t+\t2\t7\t0\t.\t.\tAAAACC\t6=\t0\n")
    );
    assert_eq!(
        scan("--count").ok(),
        "sequence\tmotif\tcount\none\tAAAACC\t1\nboth\tAAAACC\t1\nboth\tAAAAGG\t1\n"
    );
    assert_eq!(cut(scan("--within -4:-1"), &[2]), "., ., ., .");
}

#[test]
fn regions_and_within_hold_across_the_pieces_of_a_long_record() {
    let (case, letters) = (Case::of_patterns("ACGT", &["ACGN(0,4)TG"], 0), random_dna(600_000, 3));
    let codes: Vec<usize> =
        letters.iter().map(|base| b"ACGT".iter().position(|own| own == base).unwrap()).collect();
    let regions = [(100, 9000), (8000, 270_000), (262_000, 262_200), (524_000, 700_000)];
    let mut expected = brute::all_starts(&case, &codes);
    expected.retain(|hit| {
        regions.iter().any(|own| own.0 <= hit.3 && hit.0 <= own.1) && hit.0 <= 590_001
    });
    let expected: Vec<String> =
        brute::by_end(expected).iter().map(|hit| format!("long {} {}", hit.3 + 1, hit.0)).collect();
    let bed: String =
        regions.iter().map(|(start, end)| format!("long\t{start}\t{end}\n")).collect();
    let fasta = format!(">other\nACGTG\n>long\n{}\n", String::from_utf8(letters).unwrap());
    for threads in [1, 3] {
        let command = format!(
            "motifdfa scan -p 'ACGN(0,4)TG' --strand forward --regions r --within 1:-10000 --threads {threads} g"
        );
        let ran = in_folder(&[("g", &fasta), ("r", &bed)], &command);
        assert!(ran.err.is_empty() && cut(ran, &[1, 4, 5]) == expected.join(", "));
    }
}

#[test]
fn regions_say_what_is_wrong_with_them() {
    let scan = |bed| {
        in_folder(&[("r", bed), ("g", ">chr1\nGAATTC\n")], "motifdfa scan -p GAATTC --regions r g")
    };
    scan("1\t0\t6\nchr1\t0\t6\n").fails(0, &["warning", "no record is called '1'"]);
    scan("#nothing\n").fails(0, &["holds no region"]);
    scan("chr1\t0\t6\nchr1\t1e+05\t6\n").fails(2, &["r: line 2", "'1e+05'"]);
    scan("chr1\t9\t6\n").fails(2, &["line 1", "before"]);
    scan("chr1:1-6\n").fails(2, &["line 1", "a name, a start and an end"]);
    assert_eq!(cut(scan("track name=x\nchrom\tstart\tend\r\n\"chr1\" 0 6\r\n"), &[3]), "+, -");
}

#[test]
fn options_that_cannot_combine_say_so_before_any_output() {
    for options in [
        "--best --all-starts",
        "--align --bed",
        "--align --count",
        "--per-record --bed",
        "--per-record --sort",
        "--per-record -f m",
        "--circular --within 1:3",
        "--circular --regions m",
        "--within 0:3",
        "--within 5:3",
        "--within 1-3",
    ] {
        let ran = in_folder(
            &[("m", "A 9\nC 0\nG 0\nT 0\n")],
            &format!("motifdfa scan -p A {options} <<<ACGT"),
        );
        assert_eq!(ran.out, "");
        ran.fails(2, &[options.split(' ').next().unwrap()]);
    }
}
