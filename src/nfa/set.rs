//! NFA(G) for a set of generalized strings of one length (Section 4.2 of the paper).
//!
//! State (H, k) accepts the suffixes that complete exactly the strings in H after k letters. It
//! is stored as the list `[k, h, ...]`.

use super::{Draft, Names};
use crate::alphabet::{Alphabet, Letter, LetterSet};
use crate::budget::{Buf, ListSet};
use crate::dfa::outputs::Mark;
use crate::error::Result;

/// Equation (3) of the paper, for a state below the top level.
fn parent(
    state: &[u32],
    letter: Letter,
    strings: &[LetterSet],
    length: usize,
    out: &mut Buf<u32>,
) -> Result<()> {
    let k = state[0] as usize;
    out.meter().tick(state.len())?;
    out.clear();
    out.push(k as u32 - 1)?;
    let allows_letter = |&h: &u32| strings[h as usize * length + k - 1].contains(letter);
    out.extend(state[1..].iter().copied().filter(allows_letter))
}

/// `strings` holds the strings one after the other.
pub(crate) fn build(
    draft: &mut Draft,
    alphabet: &Alphabet,
    strings: &[LetterSet],
    length: usize,
) -> Result<Names> {
    let meter = draft.marks.meter();
    let mut states = ListSet::new(meter);
    // State 0 is the accepting one: all the strings, with all their letters read.
    let all_strings = 0..(strings.len() / length) as u32;
    let mut list = Buf::collect(meter, [length as u32].into_iter().chain(all_strings))?;
    states.intern(&list)?;
    // Taking states in order of creation goes up level by level.
    let mut state = 0;
    while state < states.len() {
        meter.set_states(states.len());
        draft.marks.push((state == 0).then_some(Mark::ACCEPT))?;
        if states.get(state)[0] == 0 {
            draft.starts.push(state as u32)?;
        } else {
            for letter in alphabet.columns() {
                parent(states.get(state), letter, strings, length, &mut list)?;
                // The paper's step 3(b)iii omits this test, but an empty H is no state.
                if list.len() > 1 {
                    let from = states.intern(&list)?;
                    draft.connect(from, letter, state)?;
                }
            }
        }
        state += 1;
    }
    Ok(Names::Set(states.freeze()))
}
