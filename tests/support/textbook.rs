//! The textbook NFA of a case, a grid of positions and errors, and regex-automata's DFA of it.

use std::fmt::Write;

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson::{self, Transition};
use regex_automata::util::{look::Look, primitives::StateID, start};
use regex_automata::{Anchored, MatchKind};

use super::case::{Case, Chain, Pattern, Spec};
use super::table::{Output, Table};
use super::{all_words, brute};

#[derive(Clone, Default)]
pub struct State {
    /// A set of letters, and where they lead.
    pub arcs: Vec<(u32, usize)>,
    pub epsilons: Vec<usize>,
    /// Twice the label, and one more if it holds only at the text's end.
    pub reports: Option<usize>,
}

/// State 0 is the start.
pub struct Textbook {
    pub width: usize,
    pub states: Vec<State>,
}

/// The state that may only begin a text, and the one that loops.
const AT_START: usize = 0;
const FLOATING: usize = 1;

impl Textbook {
    pub fn new(case: &Case) -> Textbook {
        let mut nfa = Textbook { width: case.width(), states: vec![State::default(); 2] };
        nfa.states[AT_START].epsilons.push(FLOATING);
        if !case.anchored {
            nfa.states[FLOATING].arcs.push(((1 << case.width()) - 1, FLOATING));
        }
        for (motif, strand) in case.members() {
            let label = if case.labelled { 2 * motif + strand } else { 0 };
            match &case.motifs[motif] {
                Spec::Pattern(pattern) => case
                    .chains(pattern, strand)
                    .iter()
                    .for_each(|chain| nfa.add_grid(pattern, chain, label)),
                Spec::Matrix { columns, threshold } => {
                    let matches =
                        |word: &Vec<usize>| brute::score(columns, word, strand) >= *threshold;
                    nfa.add_words(all_words(case.width(), columns.len()).filter(matches), label);
                }
            }
        }
        if nfa.states[AT_START].epsilons == [FLOATING] {
            nfa.states[AT_START] = nfa.states[FLOATING].clone();
        }
        nfa
    }

    fn add_grid(&mut self, pattern: &Pattern, chain: &Chain, label: usize) {
        let (first, rows, every) = (self.states.len(), pattern.errors + 1, (1 << self.width) - 1);
        let at = |index: usize, errors: usize| first + index * rows + errors;
        self.states[if chain.at_start { AT_START } else { FLOATING }].epsilons.push(first);
        for index in 0..=chain.positions.len() {
            for errors in 0..rows {
                let (mut state, may_err) = (State::default(), errors < pattern.errors);
                if may_err && pattern.edits && chain.allows_insertion_before(index) {
                    state.arcs.push((every, at(index, errors + 1)));
                }
                if let Some(position) = chain.positions.get(index) {
                    state.arcs.push((position.set, at(index + 1, errors)));
                    state.epsilons.extend(position.optional.then_some(at(index + 1, errors)));
                    if may_err && !position.protected {
                        state.arcs.push((every & !position.set, at(index + 1, errors + 1)));
                        state.epsilons.extend(pattern.edits.then_some(at(index + 1, errors + 1)));
                    }
                } else {
                    state.reports = Some(2 * label + usize::from(chain.at_end));
                }
                self.states.push(state);
            }
        }
    }

    /// Adds the words as a trie.
    fn add_words(&mut self, words: impl Iterator<Item = Vec<usize>>, label: usize) {
        let root = self.states.len();
        self.states.push(State::default());
        self.states[FLOATING].epsilons.push(root);
        for word in words {
            let end = word.iter().fold(root, |state, letter| {
                self.states[state]
                    .arcs
                    .iter()
                    .find(|arc| arc.0 == 1 << letter)
                    .map(|arc| arc.1)
                    .unwrap_or_else(|| {
                        let fresh = self.states.len();
                        self.states[state].arcs.push((1 << letter, fresh));
                        self.states.push(State::default());
                        fresh
                    })
            });
            self.states[end].reports = Some(2 * label);
        }
    }

    /// OpenFst's acceptor text.
    pub fn to_att(&self) -> String {
        let mut text = String::new();
        for (from, state) in self.states.iter().enumerate() {
            for &(set, to) in &state.arcs {
                (0..self.width)
                    .filter(|letter| set >> letter & 1 == 1)
                    .for_each(|letter| writeln!(text, "{from}\t{to}\t{}", letter + 1).unwrap());
            }
            state.epsilons.iter().for_each(|to| writeln!(text, "{from}\t{to}\t0").unwrap());
            state.reports.iter().for_each(|_| writeln!(text, "{from}").unwrap());
        }
        text
    }

    /// Letter i is the byte i, and a report is a pattern id. With `at_end_of_input`, each pattern
    /// is followed by `\z`.
    pub fn to_thompson(&self, at_end_of_input: bool) -> thompson::NFA {
        let mut builder = thompson::Builder::new();
        let entries: Vec<StateID> =
            self.states.iter().map(|_| builder.add_empty().unwrap()).collect();
        let patterns = self.states.iter().filter_map(|state| state.reports).max().unwrap_or(0) + 1;
        let mut matches = Vec::new();
        for _ in 0..patterns {
            builder.start_pattern().unwrap();
            let matched = builder.add_match().unwrap();
            matches.push(if at_end_of_input {
                builder.add_look(matched, Look::End).unwrap()
            } else {
                matched
            });
            builder.finish_pattern(entries[0]).unwrap();
        }
        for (state, &entry) in self.states.iter().zip(&entries) {
            // Arcs on different letters share one state, which is what the peer handles best.
            let mut layers: Vec<Vec<Transition>> = Vec::new();
            for letter in 0..self.width as u8 {
                for (layer, arc) in
                    state.arcs.iter().filter(|arc| arc.0 >> letter & 1 == 1).enumerate()
                {
                    layers.resize(layers.len().max(layer + 1), vec![]);
                    match layers[layer]
                        .last_mut()
                        .filter(|last| last.end + 1 == letter && last.next == entries[arc.1])
                    {
                        Some(last) => last.end = letter,
                        None => layers[layer].push(Transition {
                            start: letter,
                            end: letter,
                            next: entries[arc.1],
                        }),
                    }
                }
            }
            let mut branches: Vec<StateID> =
                layers.into_iter().map(|layer| builder.add_sparse(layer).unwrap()).collect();
            branches.extend(
                state
                    .epsilons
                    .iter()
                    .map(|&to| entries[to])
                    .chain(state.reports.map(|id| matches[id])),
            );
            let union = builder.add_union(branches).unwrap();
            builder.patch(entry, union).unwrap();
        }
        builder.build(entries[0], entries[0]).unwrap()
    }
}

pub fn peer_config() -> dense::Config {
    dense::Config::new()
        .match_kind(MatchKind::All)
        .start_kind(StartKind::Anchored)
        .accelerate(false)
}

/// The states of a peer's DFA that the letters reach. Its patterns end in `\z`, so a state's
/// output is what its end-of-input successor matches.
pub fn peer_table(dfa: &dense::DFA<Vec<u32>>, width: usize) -> Table {
    let output = |&state: &StateID| -> Output {
        let end = dfa.next_eoi_state(state);
        let count = if dfa.is_match_state(end) { dfa.match_len(end) } else { 0 };
        let mut ids: Vec<u32> =
            (0..count).map(|index| dfa.match_pattern(end, index).as_u32()).collect();
        ids.sort();
        let at_end = ids.iter().filter(|&&id| id % 2 == 1 && !ids.contains(&(id - 1)));
        (
            ids.iter().filter(|&id| id % 2 == 0).map(|id| id / 2).collect(),
            at_end.map(|id| id / 2).collect(),
        )
    };
    let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).unwrap();
    Table::explore(start, width, |&state, letter| dfa.next_state(state, letter as u8), output)
}
