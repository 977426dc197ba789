//! From an acceptor with epsilon arcs to an NFA without.
//!
//! Each arc, and the start, leads to everything that epsilon arcs reach from its target. Closing
//! forwards turns OpenFst's way of writing several start states back into those.

use super::{Draft, Nfa};
use crate::alphabet::Alphabet;
use crate::budget::{Buf, Meter};
use crate::dfa::att::Acceptor;
use crate::dfa::graph::Groups;
use crate::dfa::outputs::Mark;
use crate::error::Result;

pub(super) fn resolve(alphabet: &Alphabet, acceptor: &Acceptor, meter: &Meter) -> Result<Nfa> {
    let states = acceptor.numbers.len();
    let silent = acceptor.arcs.iter().filter(|arc| arc.letter.is_none());
    let epsilons = Groups::new(meter, states, silent.map(|arc| (arc.from as usize, arc.to)))?;
    // A state goes if all that it does is to pass on by epsilon arcs.
    let stays = |state: usize| acceptor.is_final[state] || epsilons.get(state).is_empty();
    let mut is_kept = Buf::collect(meter, (0..states).map(stays))?;
    for arc in acceptor.arcs.iter() {
        meter.tick(1)?;
        is_kept[arc.from as usize] |= arc.letter.is_some();
    }

    // `seen[q]` is the last closure that held q, so it never needs clearing.
    let mut seen = Buf::filled(meter, states, 0usize)?;
    let mut round = 0;
    let mut stack = Buf::new(meter);
    // Visits each state that is kept and that epsilon arcs reach from `first`, itself included.
    let mut close = |first: u32, visit: &mut dyn FnMut(usize) -> Result<()>| -> Result<()> {
        round += 1;
        stack.push(first)?;
        while let Some(state) = stack.pop().map(|state| state as usize) {
            meter.tick(4)?;
            if seen[state] != round {
                seen[state] = round;
                stack.extend_from_slice(epsilons.get(state))?;
                if is_kept[state] {
                    visit(state)?;
                }
            }
        }
        Ok(())
    };
    let mut draft = Draft::new(meter);
    draft
        .marks
        .extend(acceptor.is_final.iter().map(|is_final| is_final.then_some(Mark::ACCEPT)))?;
    close(0, &mut |start| draft.starts.push(start as u32))?;
    for arc in acceptor.arcs.iter() {
        if let Some(letter) = arc.letter {
            close(arc.to, &mut |to| draft.connect(arc.from as usize, letter, to))?;
        }
    }
    let mut whole = draft.finish(alphabet, None)?;
    whole.source_numbers.copy_from_slice(&acceptor.numbers);
    if is_kept.contains(&false) {
        whole.copy(|state| is_kept[state], false, meter)
    } else {
        Ok(whole)
    }
}
