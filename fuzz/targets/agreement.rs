//! What must hold of a pattern in either syntax.

use motifdfa::{Alphabet, Budget, Builder, Method, Motif, Result, Scanner, Searcher};

/// The first byte chooses the options.
pub fn check(data: &[u8], parse: fn(&Alphabet, &[u8]) -> Result<Motif>) {
    let Some((&options, text)) = data.split_first() else { return };
    let alphabets =
        [Alphabet::dna(), Alphabet::protein(), Alphabet::from_letters("AC-[1").unwrap()];
    let (alphabet, budget) = (&alphabets[usize::from(options) % 3], Budget::new(1 << 16));
    let mut motif = match parse(alphabet, text) {
        Ok(motif) => motif,
        Err(error) => return assert!(error.offset().unwrap() <= text.len()),
    };
    _ = motif.protect(u32::from(options >> 2 & 3), 3);
    let set = if options & 16 == 0 { Motif::set_mismatches } else { Motif::set_edits };
    if set(&mut motif, u32::from(options >> 6)).is_err() || motif.max_length() > 100 {
        return;
    }
    let mut builder = Builder::new(alphabet);
    builder.add(motif).unwrap().set_both_strands(options & 32 != 0 && options % 3 == 0);
    let (Ok(tuned), Ok(subset)) =
        (builder.build(&budget), builder.set_method(Method::Subset).build(&budget))
    else {
        return;
    };
    assert_eq!(tuned.transitions(), subset.transitions());
    let letters: Vec<u8> =
        text.iter().copied().filter(|&byte| alphabet.letter(byte).is_some()).collect();
    let (searcher, mut ends) =
        (Searcher::new(&builder, &Budget::new(1 << 20)).unwrap(), Vec::new());
    Scanner::new(&searcher).unwrap().for_each_hit(&letters, |hit| ends.push(hit.end));
    ends.dedup();
    assert_eq!(ends.len() as u64, tuned.count_ends(&letters));
}
