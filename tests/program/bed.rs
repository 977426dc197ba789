//! Output that interval tools can take as it is.

use crate::support::random_dna;
use crate::support::run::motifdfa;

#[test]
fn a_hit_that_runs_round_a_circle_has_two_rows() {
    let scan = |more| {
        motifdfa(&format!("scan -p GTCGAC --circular --best --bed {more}"), ">p\nGACAATTGTC\n")
    };
    assert_eq!(scan("").ok(), "p\t7\t10\tGTCGAC\t0\t+\np\t0\t3\tGTCGAC\t0\t+\n");
    assert_eq!(scan("--sort").ok(), "p\t0\t3\tGTCGAC\t0\t+\np\t7\t10\tGTCGAC\t0\t+\n");
}

#[test]
fn sorted_rows_are_the_same_rows_in_order_of_record_start_and_end() {
    let lengths = [700_000, 0, 3, 40, 1 << 18, 150, 150].into_iter().enumerate();
    let record = |(index, length)| {
        [format!(">r{index}\n").as_bytes(), &random_dna(length, index as u64), b"\n"].concat()
    };
    let fasta: Vec<u8> = lengths.flat_map(record).collect();
    for options in [
        "-p GATN(0,90)CAGT -p GGA -p <N(0,5)A|N>",
        "-p GATN(0,90)CAGT -p TCAGGA -e 1 --best --threads 3",
        "-p GATN(0,90)CAGT -p GGA -p N(30)CC --circular",
        "-p GATN(0,90)CAGT -p N(30)CC --circular --best --threads 2",
    ] {
        let [plain, sorted] = ["", "--sort"]
            .map(|more| motifdfa(&format!("scan --bed {options} {more}"), &fasta).ok());
        let place = |row: &&str| {
            let fields: Vec<&str> = row.split('\t').collect();
            (fields[0].to_string(), [1, 2].map(|at| fields[at].parse::<u64>().unwrap()))
        };
        let [mut plain, mut sorted] =
            [&plain, &sorted].map(|rows| rows.lines().collect::<Vec<_>>());
        assert!(plain.len() > 1000 && !plain.is_sorted_by_key(place), "{options}");
        assert!(sorted.is_sorted_by_key(place), "{options}");
        plain.sort_unstable();
        sorted.sort_unstable();
        assert!(plain == sorted, "{options}");
    }
}
