//! The subset construction (Lemma 1 of the paper), over the accessible subsets only.

use crate::budget::{Budget, Buf, ListSet, Meter, Task};
use crate::dfa::outputs::{MarkSets, StateMarks};
use crate::dfa::{Dfa, Origin};
use crate::error::Result;
use crate::nfa::{Nfa, Simplicity};

pub(super) fn build(nfa: &Nfa, meter: &Meter) -> Result<Dfa> {
    let letters = nfa.alphabet().letter_count();
    let mut sets = MarkSets::new(nfa.labelled, meter)?;
    let mut table = Buf::new(meter);
    let mut marks = StateMarks::new(&sets);
    // By letter, where the members of the subset at hand lead.
    let mut successors = Buf::collect(meter, (0..letters).map(|_| Buf::<u32>::new(meter)))?;
    // A subset's number is its state, so taking them in order goes breadth-first.
    let mut subsets = ListSet::new(meter);
    subsets.intern(&nfa.starts)?;
    let mut state = 0;
    while state < subsets.len() {
        meter.set_states(subsets.len());
        let subset = subsets.get(state);
        let reported = sets.of(subset.iter().filter_map(|&member| nfa.marks[member as usize]))?;
        marks.push(reported)?;
        for &member in subset {
            let mut arcs = nfa.arcs(member as usize);
            meter.tick(1 + 2 * arcs.len())?;
            arcs.try_for_each(|(letter, to)| successors[letter.index()].push(to))?;
        }
        for successor in successors.iter_mut() {
            successor.sort_unstable();
            successor.dedup();
            let next = subsets.intern(successor)?;
            table.push(next as u32)?;
            successor.clear();
        }
        state += 1;
    }
    let dfa = Dfa::new(nfa.alphabet(), nfa.motifs.clone(), table.into_vec(), marks.finish(&sets)?);
    Ok(dfa.with_origin(Origin::new("subset").with("NFA states", nfa.state_count())))
}

impl Nfa {
    /// The DFA of the subset construction, and whether Theorem 1 of the paper vouches that it is
    /// minimal, which it does if this automaton is [simple](Nfa::simplicity).
    ///
    /// # Errors
    /// If the work exceeds the budget or is cancelled.
    pub fn determinize(&self, budget: &Budget) -> Result<(Dfa, bool)> {
        let meter = &budget.meter(Task::Check);
        meter.charge(self.memory_usage())?;
        let is_simple = self.judge(meter)? == Simplicity::Simple;
        Ok((build(self, meter)?, is_simple))
    }
}
