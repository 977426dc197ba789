//! The verdict on a built table, from regex-automata's minimized DFA of the same case.

use regex_automata::dfa::dense;

use super::case::{Case, Spec};
use super::table::Table;
use super::textbook::{Textbook, peer_config, peer_table};

/// The peer's minimizer is about quadratic, so larger cases are discarded.
pub const MOST_STATES: usize = 1500;

pub fn minimizing_peer() -> dense::Builder {
    let mut builder = dense::Builder::new();
    builder.configure(peer_config().minimize(true).dfa_size_limit(Some(200_000)));
    builder
}

pub fn peer(case: &Case) -> Option<Table> {
    let dfa = minimizing_peer().build_from_nfa(&Textbook::new(case).to_thompson(true)).ok()?;
    Some(peer_table(&dfa, case.width()))
}

pub fn judge(case: &Case, ours: &Table, theirs: &Table) -> Result<(), String> {
    if let Some(word) = ours.difference(theirs) {
        return Err(format!(
            "the outputs differ on '{}': {:?} against {:?}",
            case.spell(&word),
            ours.output(&word),
            theirs.output(&word)
        ));
    }
    // The peer keeps equal sets of pattern ids apart if it found them in different orders.
    let has_several_ids = case.labelled
        || case.motifs.iter().any(|spec| matches!(spec, Spec::Pattern(p) if p.has_anchor()));
    let minimum = if has_several_ids { theirs.class_count() } else { theirs.rows.len() };
    if ours.rows.len() != minimum {
        return Err(format!("{} states, but the minimum is {minimum}", ours.rows.len()));
    }
    if *ours != ours.starting_at(0) {
        return Err("the states are not numbered breadth-first".into());
    }
    Ok(())
}
