//! `motifdfa stats`, against published values.

use crate::support::run::motifdfa;

fn rows(options: &str, input: &str) -> Vec<Vec<String>> {
    motifdfa(&format!("stats {options}"), input)
        .ok()
        .lines()
        .map(|line| line.split('\t').map(String::from).collect())
        .collect()
}

/// From the home page and the README of G. Nuel's SPatt.
#[test]
fn spatts_probabilities_come_out_to_their_printed_digits() {
    let lambda = "-p GCTGG|CCAGC --strand forward --length 48502 --count 210";
    assert_eq!(rows(lambda, "")[1][5], "2.090885e-24");
    assert_eq!(rows("-p GCTGG --length 48502 --count 210", "")[1][5], "2.090885e-24");
    let distribution = rows(&format!("{lambda} --distribution"), "");
    assert_eq!(
        (distribution.len(), &*distribution[1][2], &*distribution[210][2]),
        (212, "9.698565e-42", "2.531807e-24")
    );

    let gapped =
        |count| rows(&format!("--letters AB -p ABA[AB](0,3)BAA --length 1000 --count {count}"), "");
    assert_eq!(
        gapped(39)[0],
        ["motif", "length", "observed", "mean", "sd", "p_at_least", "p_at_most"]
    );
    assert_eq!(
        [1, 2, 3, 4, 6].map(|column| gapped(39)[1][column].clone()),
        ["1000", "39", "52.402344", "6.872593", "2.669477e-02"]
    );
    assert_eq!(gapped(0)[1][6], "1.451793e-24");
}

/// From the README of L. Noé's Iedera.
#[test]
fn spaced_seeds_have_their_published_sensitivities() {
    for (seed, expected) in [("111011001010010111", "0.467122"), ("11111111111", "0.300196")] {
        let options = format!(
            "--letters 01 -p {} --background 0.3,0.7 --length 64 --count 1",
            seed.replace('0', "[01]")
        );
        assert_eq!(format!("{:.6}", rows(&options, "")[1][5].parse::<f64>().unwrap()), expected);
    }
}

#[test]
fn probabilities_have_any_exponent() {
    // 10^-238.9738442, by exact matrix powers; and 4^-4639675.
    assert_eq!(
        rows("-p GCTGGTGG --strand forward --length 4639675 --count 499", "")[1][5],
        "1.062077e-239"
    );
    assert_eq!(
        rows("-p AAAAAA --strand forward --length 4639675 --count 4639670", "")[1][5],
        "2.040495e-2793363"
    );
    assert_eq!(
        rows("-p AAAAAA --strand forward --length 4639675 --count 4639671", "")[1][5..],
        ["0.000000e+00", "1.000000e+00"]
    );
}

#[test]
fn files_give_the_count_the_lengths_and_the_model() {
    let fasta = ">a\nGATCNGATCGA\n>b\nAC\n";
    // A palindrome counts once, and there are 1 + 3 + 0 places for it.
    assert_eq!(rows("-p GATC --background uniform", fasta)[1][1..4], ["12", "2", "1.562500e-02"]);
    // 3 G, 4 A, 2 T and 3 C among 12 letters: 4 * 72 / 12^4.
    assert_eq!(rows("-p GATC", fasta)[1][3], "1.388889e-02");
    let always_next = "0,0,0,1,0,0,1,0,1,0,0,0,0,1,0,0";
    assert_eq!(
        rows(&format!("-p GATC --length 4 --order 1 --background {always_next}"), "")[1][2..4],
        [".", "2.500000e-01"]
    );
}

#[test]
fn what_cannot_be_computed_is_refused_and_costs_only_its_own_row() {
    motifdfa("stats -p A --length 9 --background 0.5,0.5,0.5,0.5", "").fails(2, &["sum to 2"]);
    motifdfa("stats -p A --length 9 --background nan,0.5,0.25,0.25", "")
        .fails(2, &["not a probability"]);
    motifdfa("stats -p A --length 9 --order 2", "").fails(2, &["--order needs"]);
    motifdfa("stats -p A --length 9 --count 9999999999999 --distribution", "")
        .fails(3, &["--max-memory"]);
    let ran = motifdfa("stats -p AN(60) -p GATC --length 100 --count 1 --max-memory 8M", "");
    assert_eq!(ran.out.lines().map(|line| &line[..4]).collect::<Vec<_>>(), ["moti", "GATC"]);
    ran.fails(3, &["AN(60)"]);
}

#[test]
fn each_row_says_its_method_and_what_neither_can_do_stays_an_error() {
    let motifs = "-p ACN(60)GG -p GATC -p AN(50,60)T --length 319 --count 3 --strand forward --max-memory 8M";
    motifdfa(&format!("stats {motifs}"), "").fails(3, &["ACN(60)GG", "--approximate"]);
    let ran = motifdfa(&format!("stats {motifs} --approximate"), "");
    let rows: Vec<Vec<&str>> = ran.out.lines().map(|row| row.split('\t').collect()).collect();
    assert_eq!(
        rows.iter().map(|row| row[7]).collect::<Vec<_>>(),
        ["method", "approximate", "exact"]
    );
    // 256 places of chance 1/256, and so nearly Poisson's 1 - 2.5 / e.
    assert!(rows[1][3] == "1.000000" && rows[1][5].starts_with("8.030"), "{rows:?}");
    ran.fails(3, &["AN(50,60)T"]);
}

#[test]
fn adjusting_goes_over_all_motifs_and_threads_change_nothing() {
    let options = "-p AC -p GGGG -p TTT -p CAC --strand forward --background uniform --adjust";
    let text = format!(">a\n{}\n", "ACACACGTTTN".repeat(2));
    let table = rows(options, &text);
    assert_eq!(
        table.iter().map(|row| &*row[2]).collect::<Vec<_>>(),
        ["observed", "6", "0", "2", "4"]
    );
    let [p, q] = [5, 7]
        .map(|at| table[1..].iter().map(|row| row[at].parse().unwrap()).collect::<Vec<f64>>());
    for (own, found) in p.iter().zip(q) {
        let scaled =
            |later: &f64| later * 4.0 / p.iter().filter(|&other| other <= later).count() as f64;
        let expected = p.iter().filter(|&later| later >= own).map(scaled).fold(1.0, f64::min);
        assert!((found / expected - 1.0).abs() < 1e-5, "{table:?}");
    }
    let long = text.repeat(20_000);
    assert_eq!(rows(&format!("{options} --threads 3"), &long), rows(options, &long));
    motifdfa("stats -p A --length 9 --adjust", "").fails(2, &["--adjust needs"]);
}
