//! Other people's transition tables, which may be partial and start anywhere.

use super::att::Acceptor;
use super::outputs::{AT_END, NOW, Outputs};
use super::{Dfa, StateId};
use crate::alphabet::Alphabet;
use crate::budget::{Budget, Buf, Meter, Task};
use crate::error::{Error, Result};
use crate::wording::quote;

const MISSING: u32 = StateId::NONE.0;

/// Fails unless each of `given`, the entries of `what`, is one of `count` states.
pub(crate) fn check_states(what: &str, given: &[StateId], count: usize) -> Result<()> {
    let Some(at) = given.iter().position(|state| state.index() >= count) else { return Ok(()) };
    let message =
        format_args!("{what}, entry {at}: there is no state {} among {count}", given[at].0);
    Err(Error::format(message).at_offset(at))
}

impl Dfa {
    /// Loads a row-major table of [`Alphabet::letter_count`] columns.
    ///
    /// An entry of [`StateId::NONE`] is a missing transition. Those go to a dead state, which is
    /// added unless the table has one. `start` trades numbers with state 0, but
    /// [`minimality`](Dfa::minimality) answers in the table's own numbers.
    ///
    /// # Errors
    /// If the table is not one or more whole rows, a state is out of range, or the copy exceeds the
    /// budget.
    pub fn from_table(
        alphabet: &Alphabet,
        table: &[u32],
        start: StateId,
        accepting: &[StateId],
        budget: &Budget,
    ) -> Result<Dfa> {
        let meter = &budget.meter(Task::Read);
        let letters = alphabet.letter_count();
        let entries = table.len();
        let states = entries / letters;
        // Even with a dead state added, every number must stay below `MISSING`.
        if !entries.is_multiple_of(letters) || !(1..MISSING as usize - 1).contains(&states) {
            let message = format_args!(
                "a table is one or more rows of {letters} entries, not {entries} in all"
            );
            return Err(Error::format(message));
        }
        check_states("the start state", &[start], states)?;
        check_states("the accepting states", accepting, states)?;
        let renumbered = |state: u32| match state {
            0 => start.0,
            _ if state == start.0 => 0,
            _ => state,
        };
        // With room for a dead state's row.
        let mut copy = Buf::with_capacity(meter, entries + letters)?;
        for (at, &target) in table.iter().enumerate() {
            if target != MISSING && target as usize >= states {
                let row = at / letters;
                let column = at % letters;
                let message = format_args!(
                    "row {row}, column {column}: there is no state {target} among {states}"
                );
                return Err(Error::format(message).at_offset(at));
            }
            meter.tick(1)?;
            copy.push(renumbered(target))?;
        }
        let mut is_final = Buf::filled(meter, states, false)?;
        accepting.iter().for_each(|state| is_final[state.index()] = true);
        let mut numbers = Buf::collect(meter, 0..states as u32)?;
        // The targets are renumbered already; now the two states trade places.
        (0..letters).for_each(|column| copy.swap(column, start.index() * letters + column));
        is_final.swap(0, start.index());
        numbers.swap(0, start.index());
        complete(alphabet, copy, &is_final, numbers)
    }
}

pub(super) fn from_acceptor(alphabet: &Alphabet, acceptor: Acceptor, meter: &Meter) -> Result<Dfa> {
    let letters = alphabet.letter_count();
    let mut table = Buf::filled(meter, acceptor.numbers.len() * letters, MISSING)?;
    for arc in acceptor.arcs.iter() {
        meter.tick(2)?;
        let state = acceptor.numbers[arc.from as usize];
        let refuse = |what: std::fmt::Arguments| {
            let message =
                format_args!("state {state} has {what}, so the acceptor is not deterministic");
            Err(Error::format(message).on_line(arc.line as usize))
        };
        let Some(letter) = arc.letter else { return refuse(format_args!("an epsilon arc")) };
        let entry = &mut table[arc.from as usize * letters + letter.index()];
        if *entry != MISSING && *entry != arc.to {
            return refuse(format_args!("two arcs on {}", quote([alphabet.spell(letter)])));
        }
        *entry = arc.to;
    }
    complete(alphabet, table, &acceptor.is_final, acceptor.numbers)
}

/// Leads the missing transitions to a dead state: the first that rejects and is never left, or
/// else a new one. `numbers` are what the source called the states.
fn complete(
    alphabet: &Alphabet,
    mut table: Buf<u32>,
    is_final: &[bool],
    mut numbers: Buf<u32>,
) -> Result<Dfa> {
    let meter = table.meter();
    let letters = alphabet.letter_count();
    let bits = is_final.iter().map(|&is_final| if is_final { NOW | AT_END } else { 0 });
    let mut acceptance = Buf::collect(meter, bits)?;
    let mut dead = None;
    let mut is_partial = false;
    for (state, row) in table.chunks(letters).enumerate() {
        meter.tick(letters)?;
        is_partial |= row.contains(&MISSING);
        if !is_final[state] && row.iter().all(|&to| to == MISSING || to as usize == state) {
            dead.get_or_insert(state as u32);
        }
    }
    if is_partial {
        if dead.is_none() {
            table.resize(table.len() + letters, MISSING)?;
            acceptance.push(0)?;
            numbers.push(MISSING)?;
        }
        let dead = dead.unwrap_or(is_final.len() as u32);
        for entry in table.iter_mut() {
            meter.tick(1)?;
            *entry = if *entry == MISSING { dead } else { *entry };
        }
    }
    let outputs = Outputs::Plain(acceptance.into_vec());
    let dfa = Dfa::new(alphabet, Default::default(), table.into_vec(), outputs);
    Ok(Dfa { source_numbers: numbers.into_vec(), ..dfa })
}
