//! Approximate searches as whole programs, beside sassy for edits and Bowtie for large sets.
//!
//! It prints a line for each point of each sweep, which `plot.py` draws. `make filters` runs both,
//! and `MOTIFDFA_SEED` chooses other motifs. An argument, `sassy` or `bowtie`, runs only that sweep.
//! `MOTIFDFA_MOST_PATTERNS=10` leaves out sassy's points with more, which take most of its time.

mod bowtie;
#[path = "../peers/measure.rs"]
#[allow(dead_code)]
mod measure;
mod runs;
mod sassy;
#[path = "../../tests/support/mod.rs"]
mod support;

fn main() {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    println!(
        "peer\ttext\tletters\tlength\terrors\tmotifs\thits\tseconds\tmegabytes\tpeer_seconds\tpeer_finished"
    );
    for (name, sweep) in
        [("sassy", sassy::sweep as fn(&std::path::Path)), ("bowtie", bowtie::sweep)]
    {
        if wanted.is_empty() || wanted.iter().any(|own| own == name) {
            sweep(tempfile::tempdir().unwrap().path());
        }
    }
}
