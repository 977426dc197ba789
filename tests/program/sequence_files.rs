//! Sequence files as people really save them.

use crate::support::bam::{bam, block};
use crate::support::random_dna;
use crate::support::run::{as_saved, compressions, gzip, motifdfa};

const SCAN: &str = "scan -p GAATTC --strand forward --bed";
const HITS: &str = "one\t2\t8\tGAATTC\t0\t+\ntwo\t0\t6\tGAATTC\t0\t+\n";
const FASTA: &str = ">one first\nCCGAA\nTTCGAA\n>two\nGAATTC\n";
const FASTQ: &str = "@one first\nCCGAATTCGAA\n+\n@IIIIIIIIII\n@two\nGAATTC\n+two\n+II>;#\n";

const GENBANK: &str = "LOCUS       first  11 bp\nDEFINITION  The first.\nVERSION     one  GI:1\nFEATURES\n     \
    gene   1..9\n            ORIGIN of it\n            //example.org\nORIGIN\n        1 ccgaattcga a\n//\n\
    LOCUS       two\nVERSION     .\nORIGIN\n        1 gaattc\n//\n";

#[test]
fn every_way_to_save_a_file_gives_the_clean_files_hits() {
    for text in [
        FASTA,
        FASTQ,
        ">none\n>one\n\nCCGAA\n\nTTCGAA\n\n>empty\n\n>two\nGAATTC\n>last\n",
        "; a comment\n>one\n        1 ccgaa ttc\n       9\tgaa\n> two\nGAATTC 6\n",
        ">one\nCCGAATTCGAA>two\nGAATTC\n",
        ">one\u{a0}more words\nCCGAATTCGAA\n>\u{2009}two\u{200b}\nGAATTC\n",
        GENBANK,
        "ID   one; linear; 11 BP.\nDE   First.\nFT   x\nSQ   Sequence 11 BP;\n     ccgaattcga a    11\n//\n\
         ID   two   Reviewed;\nSQ\n     gaattc   6\n//\n",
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
    for (data, parts) in [
        (&b"name,sequence\n"[..], ["not FASTA or FASTQ", "'name,sequence'"]),
        (b"r1\tGAATTCGAATTC\n", ["not FASTA or FASTQ", "GenBank"]),
        (b"\x43\x27\x41\x1a\0\0\0\0", ["2bit", "twoBitToFa"]),
        (b"CRAM\x03\x01name", ["CRAM", "samtools fastq"]),
        (b"GAATTC\n>two\nGAATTC\n", ["record 1", "before the first '>'"]),
        (b"LOCUS  a\nCONTIG join(b:1..9)\n//\n", ["record 1 ('a')", "no letters"]),
    ] {
        motifdfa(SCAN, data).fails(2, &parts);
    }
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

#[test]
fn bgzip_without_its_last_blocks_is_an_error() {
    let (first, second) = FASTA.split_at(FASTA.find(">two").unwrap());
    let blocks = [first, second, ""].map(|text| block(text.as_bytes()));
    assert_eq!(motifdfa(SCAN, blocks.concat().repeat(2)).ok(), HITS.repeat(2));
    for kept in [1, 2] {
        motifdfa(SCAN, blocks[..kept].concat()).fails(2, &["BGZF's end marker is missing"]);
    }
}

#[test]
fn padding_and_long_windows_are_no_damage() {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.window_log(28).unwrap();
    std::io::Write::write_all(&mut encoder, FASTA.as_bytes()).unwrap();
    for packed in compressions(FASTA).into_iter().chain([gzip(FASTA), encoder.finish().unwrap()]) {
        let padded = [packed, vec![0; 100_000]].concat();
        assert_eq!(motifdfa(SCAN, padded.repeat(2)).ok(), HITS.repeat(2));
    }
    motifdfa(SCAN, [gzip(FASTA), b"\0\0junk".into()].concat()).fails(2, &["damaged"]);
}

#[test]
fn a_cut_off_flat_file_is_an_error() {
    let second = GENBANK.rfind("LOCUS").unwrap();
    for cut in second + 1..GENBANK.len() - 2 {
        motifdfa(SCAN, &GENBANK[..cut]).fails(2, &["record "]);
    }
    motifdfa(SCAN, GENBANK.replacen("a\n//\n", "a\n", 1)).fails(2, &["record 1 ('one')", "'//'"]);
}

#[test]
fn bare_letters_are_one_record() {
    let ran = motifdfa(SCAN, "ccGAATTC\n");
    assert_eq!((&*ran.out, &*ran.err), (".\t2\t8\tGAATTC\t0\t+\n", ""));
    let wrapped = motifdfa(SCAN, "1 ccGAA\n6 TTC");
    assert_eq!(wrapped.out, ran.out);
    wrapped.fails(0, &["note", "one sequence"]);
}

#[test]
fn sam_and_bam_give_each_read_once_as_it_was_sequenced() {
    let reads = [
        ("one", 16, "TTCGAATTCGG"),
        ("one", 256, "GAATTC"),
        ("one", 2048, "GAATTC"),
        ("two", 4, "GAATTC"),
        ("none", 4, ""),
        ("pair", 141, "NGAATTC"),
    ];
    let hits = format!("{HITS}pair/2\t1\t7\tGAATTC\t0\t+\n");
    let line = |&(name, flags, letters): &(&str, u16, &str)| {
        let letters = if letters.is_empty() { "*" } else { letters };
        format!("{name}\t{flags}\t*\t0\t0\t*\t*\t0\t0\t{letters}\t*\n")
    };
    let (sam, bam): (String, _) = (reads.iter().map(line).collect(), bam(&reads));
    let packed = [block(&bam[..70]), block(&bam[70..]), block(b"")].concat();
    for data in
        [sam.clone().into(), format!("@HD\tVN:1.6\n@CO\tx\n{sam}").into(), bam.clone(), packed]
    {
        assert_eq!(motifdfa(SCAN, data).ok(), hits);
    }
    assert_eq!(motifdfa(SCAN, sam.replace('\n', " \n \n")).ok(), motifdfa(SCAN, &sam).ok());
    motifdfa(SCAN, &sam[..sam.len() - 4]).fails(2, &["after record 3 ('none')", "11 fields"]);
    motifdfa(SCAN, sam.replace("NGA", "=GA")).fails(2, &["'='"]);
    motifdfa(SCAN, &bam[..bam.len() - 1]).fails(2, &["after record 3", "cut off"]);
}
