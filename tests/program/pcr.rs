//! `motifdfa pcr`.

use crate::support::random_dna;
use crate::support::run::{Ran, in_folder, motifdfa};

const TEXT: &str = ">s\nACGGTCAAAACGGTCAAAATTGCCAAAATTGCCA\n";

fn rows(options: &str, text: &str) -> String {
    let out = motifdfa(&format!("pcr --forward ACGGTC --reverse TGGCAA {options}"), text).ok();
    out.replace("s\tACGGTC/TGGCAA\t", "")
        .replace('\t', " ")
        .lines()
        .skip(1)
        .collect::<Vec<_>>()
        .join(", ")
}

#[test]
fn every_site_pairs_with_every_one_downstream() {
    assert_eq!(rows("", TEXT), "+ 1 25 25 0 0, + 1 34 34 0 0, + 10 25 16 0 0, + 10 34 25 0 0");
    assert_eq!(rows("--min-length 17 --max-length 25", TEXT), "+ 1 25 25 0 0, + 10 34 25 0 0");
    assert_eq!(rows("-m 1", ">s\nTGGCATCCGACCGT\n"), "- 1 14 14 0 1");
    assert_eq!(rows("-m 1 --protect-3prime 1", ">s\nTGGCATCCGACCGT\n"), "");
    assert_eq!(rows("-e 1", ">s\nTTACGTCCCCCTTGCCACC\n"), "+ 3 17 15 1 0");
}

#[test]
fn a_product_may_run_round_a_circle_in_every_style() {
    let pcr = |options| {
        motifdfa(
            &format!("pcr --forward ACGGTC --reverse TGGCAA {options}"),
            ">s\nCGTCCtggcaaTGAC\n",
        )
        .ok()
    };
    assert_eq!(pcr("--bed"), "");
    assert!(pcr("--circular").ends_with("\t-\t6\t18\t13\t0\t0\n"));
    assert_eq!(
        pcr("--circular --bed"),
        "s\t5\t15\tACGGTC/TGGCAA\t0\t-\ns\t0\t3\tACGGTC/TGGCAA\t0\t-\n"
    );
    assert_eq!(pcr("--circular --fasta"), ">s:6-18(-) ACGGTC/TGGCAA\nACGGTCATTGCCA\n");
}

fn with_file(file: &str, options: &str) -> Ran {
    in_folder(
        &[("f", file), ("g", TEXT)],
        &format!("motifdfa pcr -f f --min-length 30 {options} g | cut -f 2,3"),
    )
}

#[test]
fn pairs_are_told_by_rows_headings_or_names() {
    for (file, pairs) in [
        ("V\tACGGTC\tTGGCAA\n", "V"),
        ("name,forward,reverse\nV_F,ACGGTC,TGGCAA\nV_F,ACGGTC,TGGCA\n", "V_F V_F"),
        ("Name\tRev\tFwd\nV\tTGGCAA\tACGGTC\n", "V"),
        ("id;Reverse primer;Forward primer\nV;TGGCAA;5'-ACG GTC-3'\n", "V"),
        ("ACGGTY TGGCAR\n", "ACGGTY/TGGCAR"),
        ("forward\treverse\nACGGTY\tTGGCAR\n", "ACGGTY/TGGCAR"),
        (">515F\nACGGTC\n>806R\nTGGCAA\n", "515F/806R"),
        ("V-R TGGCAA\nW_f GGGGGG\nV-F ACGGTC\nW_r CCCCCC\n", "V"),
        ("c\t0\t6\tx_1_LEFT\t1\t+\tACGGTC\nc\t9\t15\tx_1_RIGHT\t1\t-\tTGGCAA\n", "x_1"),
        (
            "a_LEFT ACGGTC\na_LEFT_alt1 ACGGT\na_RIGHT TGGCAA\n",
            "a_LEFT/a_RIGHT a_LEFT_alt1/a_RIGHT",
        ),
    ] {
        let expected: String = pairs.split(' ').map(|pair| format!("{pair}\t+\n")).collect();
        let ran = with_file(file, "");
        assert_eq!(ran.out, format!("pair\tstrand\n{expected}"), "{file}{}", ran.err);
        assert!(!ran.err.contains("warning") || pairs == "V_F V_F", "{}", ran.err);
    }
    let probed =
        "name\tforward\tprobe\treverse\nV\tACGGTC\tAAAAAA\tTGGCAA\nW\tACGGTC\tAAAAAA\tTGGCAA\n";
    let ran = with_file(probed, "--name W");
    assert_eq!(ran.out, "pair\tstrand\nW\t+\n");
    ran.fails(0, &["only the forward and reverse columns"]);
}

#[test]
fn what_holds_for_both_primers_is_said_once() {
    let ran = with_file("b\tAC|GT\tAC|GT\nc\tAAAA\tCCCC\nc\tAAAT\tCCCG\n", "");
    for said in ["separates whole alternatives", "share the name"] {
        assert_eq!(ran.err.matches(said).count(), 1, "{}", ran.err);
    }
}

#[test]
fn a_primer_without_a_partner_is_an_error_with_its_line() {
    for (file, said) in [
        ("V\tACGGTC\tTGGCAA\nW\tACGGTC\t\n", "line 2"),
        ("V\tACGGTC\tTGGCAA\tGGGGGG\n", "head two columns"),
        ("a_F ACGGTC\na_R TGGCAA\nb_F ACGGTC\n", "line 3: primer 'b_F' has no partner"),
        ("p1 ACGGTC\np2 TGGCAA\np3 ACGGTC\n", "line 1: primer 'p1' is in no pair"),
        ("A 9\nC 0\nG 0\nT 0\n", "matrix"),
    ] {
        with_file(file, "").fails(2, &[said]);
    }
    with_file("V ACGGTC TGGCAA", "--max-length 9").fails(2, &["--min-length"]);
    with_file("V ACGGTC TGGCAA", "--forward A --forward C --reverse G").fails(2, &["2 and 1"]);
}

/// A circle is held whole. This one has no product across its end, so its rows are those of the line.
#[test]
fn a_long_record_gives_the_same_products_in_pieces_as_whole() {
    let letters = String::from_utf8(random_dna(1_500_000, 1)).unwrap();
    let text = format!(">s\n{}{letters}\n", "N".repeat(5000));
    for style in ["", "--bed", "--fasta --max-length 300", "-e 1 --max-length 100 --threads 2"] {
        let pcr = |topology| {
            motifdfa(&format!("pcr --forward ACGGTC --reverse TGGCAA {style} {topology}"), &text)
                .ok()
        };
        let in_pieces = pcr("");
        assert!(in_pieces.lines().count() > 40);
        assert!(in_pieces == pcr("--circular"), "{style}");
    }
}
