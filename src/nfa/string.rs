//! NFA(g) for one generalized string (Section 4.1 of the paper): a chain.

use super::{Draft, Names};
use crate::alphabet::{Alphabet, LetterSet};
use crate::budget::ListSet;
use crate::dfa::outputs::Mark;
use crate::error::Result;

pub(crate) fn build(draft: &mut Draft, alphabet: &Alphabet, string: &[LetterSet]) -> Result<Names> {
    let mut names = ListSet::new(draft.marks.meter());
    for (k, set) in string.iter().enumerate() {
        names.intern(&[k as u32])?;
        draft.marks.push(None)?;
        alphabet
            .columns()
            .filter(|&l| set.contains(l))
            .try_for_each(|l| draft.connect(k, l, k + 1))?;
    }
    names.intern(&[string.len() as u32])?;
    draft.marks.push(Some(Mark::ACCEPT))?;
    draft.starts.push(0)?;
    Ok(Names::Position(names.freeze()))
}
