//! NFA(g, d) for a Hamming neighbourhood (Section 5 of the paper), trimmed.
//!
//! State (e, k) accepts the suffixes from position k on that have exactly e mismatches. The
//! paper keeps it while e is at most the number of positions left. But a position that allows
//! every letter cannot mismatch, so the bound has to be the number of *constrained* positions
//! left; otherwise states have empty languages, and the DFA is not minimal.

use super::{Draft, Names};
use crate::alphabet::{Alphabet, LetterSet};
use crate::budget::ListSet;
use crate::dfa::outputs::Mark;
use crate::error::Result;

pub(crate) fn build(
    draft: &mut Draft,
    alphabet: &Alphabet,
    string: &[LetterSet],
    distance: usize,
) -> Result<Names> {
    let is_constrained = |set: &LetterSet| set.len() < alphabet.letter_count();
    let mut constrained = string.iter().filter(|set| is_constrained(set)).count();
    let mut names = ListSet::new(draft.marks.meter());
    // States are numbered level by level, and by e within a level.
    draft.starts.extend(0..=distance.min(constrained) as u32)?;
    for (k, set) in string.iter().enumerate() {
        let most = distance.min(constrained);
        // From here on, it counts the positions after k.
        constrained -= usize::from(is_constrained(set));
        let next_level = names.len() + most + 1;
        for e in 0..=most {
            let state = names.intern(&[k as u32, e as u32])?;
            draft.marks.push(None)?;
            for letter in alphabet.columns() {
                let cost = usize::from(!set.contains(letter));
                let left = e.checked_sub(cost);
                if let Some(left) = left.filter(|&left| left <= constrained) {
                    draft.connect(state, letter, next_level + left)?;
                }
            }
        }
    }
    names.intern(&[string.len() as u32, 0])?;
    draft.marks.push(Some(Mark::ACCEPT))?;
    Ok(Names::Grid(names.freeze()))
}
