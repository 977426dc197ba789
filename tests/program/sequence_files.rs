//! Sequence files as people really save them.

use crate::support::random_dna;
use crate::support::run::{as_saved, compressions, gzip, motifdfa};

const SCAN: &str = "scan -p GAATTC --strand forward --bed";
const HITS: &str = "one\t2\t8\tGAATTC\t0\t+\ntwo\t0\t6\tGAATTC\t0\t+\n";
const FASTA: &str = ">one first\nCCGAA\nTTCGAA\n>two\nGAATTC\n";
const FASTQ: &str = "@one first\nCCGAATTCGAA\n+\n@IIIIIIIIII\n@two\nGAATTC\n+two\n+II>;#\n";

#[test]
fn every_way_to_save_a_file_gives_the_clean_files_hits() {
    for text in [
        FASTA,
        FASTQ,
        ">none\n>one\n\nCCGAA\n\nTTCGAA\n\n>empty\n\n>two\nGAATTC\n>last\n",
        "; a comment\n>one\n        1 ccgaa ttc\n       9\tgaa\n> two\nGAATTC 6\n",
        ">one\nCCGAATTCGAA>two\nGAATTC\n",
        "@none\n\n+\n\n@one\n\nCCGAA\nTTCGAA\n+\nIIIII\n@IIIII\n\n@two\nGAA TTC\n+\nIIIIII\n@last\n\n+\n",
    ] {
        for (form, data) in as_saved(text).into_iter().chain([("clean", text.into())]) {
            assert_eq!(motifdfa(SCAN, data).ok(), HITS, "{text:?} with {form}");
        }
    }
}

#[test]
fn bzip2_xz_and_zstd_are_read_and_their_cut_off_files_refused() {
    for packed in compressions(FASTA) {
        assert_eq!(motifdfa(SCAN, packed.repeat(2)).ok(), HITS.repeat(2));
        motifdfa(SCAN, &packed[..packed.len() - 3]).fails(2, &["cut off"]);
    }
}

#[test]
fn a_cut_off_file_is_an_error_that_names_the_record() {
    for cut in FASTQ.find("@two").unwrap() + 4..FASTQ.len() - 1 {
        motifdfa(SCAN, &FASTQ[..cut]).fails(2, &["standard input", "record 2 ('two')", "cut off"]);
    }
    motifdfa(SCAN, FASTQ.replace("@IIIIIIIIII", "III"))
        .fails(2, &["record 1 ('one')", "qualities"]);
    let packed = gzip([FASTA.as_bytes(), &random_dna(400_000, 1)].concat());
    for (cut, threads) in [(packed.len() / 2, 1), (packed.len() - 1, 2)] {
        motifdfa(&format!("{SCAN} --threads {threads}"), &packed[..cut])
            .fails(2, &["record 2 ('two')", "cut off"]);
    }
}

#[test]
fn what_is_no_sequence_file_is_named_as_such() {
    motifdfa(SCAN, "GAATTC\n").fails(2, &["not FASTA or FASTQ"]);
    motifdfa(&format!("{SCAN} missing.fa"), "").fails(2, &["missing.fa"]);
    motifdfa(SCAN, format!("{FASTA}{FASTQ}")).fails(2, &["record 2", "separate files"]);
    assert_eq!(motifdfa(SCAN, ">a\nGAA\u{421}TTCGAA\u{a0}TTC\n").ok(), "a\t7\t13\tGAATTC\t0\t+\n");
    motifdfa(SCAN, "").fails(0, &["no sequence"]);
}

#[test]
fn the_records_before_a_fault_keep_their_hits() {
    for threads in [1, 2] {
        let ran =
            motifdfa(&format!("{SCAN} --threads {threads}"), format!("{FASTQ}@three\nGAATTC\n"));
        assert_eq!((ran.status, ran.out.as_str()), (Some(2), HITS));
    }
}
