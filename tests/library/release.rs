//! The Rust examples of release 1.0.0, as they were. They are never changed.

use motifdfa::*;

#[test]
fn the_crates_example_of_1_0_0_runs() -> Result<()> {
    let dfa = Dfa::compile(&Alphabet::dna(), "TATAWAWR", 1)?;
    assert_eq!(dfa.state_count(), 74);
    Ok(())
}

#[test]
fn the_scanners_example_of_1_0_0_runs() -> Result<()> {
    let mut builder = Builder::new(&Alphabet::dna());
    builder.add(Motif::from_pattern(&Alphabet::dna(), "TCAT")?)?;
    let mut scanner = Scanner::new(&Searcher::new(&builder, &Budget::default())?)?;
    let mut starts = Vec::new();
    scanner.for_each_hit(b"TCATCATCAT", |hit| starts.push(hit.start));
    assert_eq!(starts, [0, 3, 6]);
    Ok(())
}
