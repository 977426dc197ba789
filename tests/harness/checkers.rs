//! The checks on other people's automata agree with brute force, and their witnesses are real.

use quickcheck::{Arbitrary, Gen};

use crate::c_api::*;
use crate::graph::{Graph, Report};
use crate::support::generate::without_one;
use crate::support::table::Table;
use crate::support::{between, check, one_in};

const LETTERS: &str = "AB";

fn numbers(word: &str) -> Vec<usize> {
    word.chars().map(|letter| LETTERS.find(letter).unwrap()).collect()
}

impl Arbitrary for Graph {
    /// Few arbitrary NFAs are simple, so this reverses a partial DFA and then may spoil it.
    fn arbitrary(g: &mut Gen) -> Graph {
        let states = between(g, 1, 7);
        let state = |g: &mut Gen| between(g, 0, states - 1) as u32;
        let mut arcs = Vec::new();
        for (to, letter) in (0..states as u32).flat_map(|to| [(to, 0), (to, 1)]) {
            let parents = if one_in(g, 16) { 2 } else { usize::from(!one_in(g, 4)) };
            arcs.extend((0..parents).map(|_| [state(g), letter, to]));
        }
        let starts = (0..between(g, 0, 3)).map(|_| state(g)).collect();
        let accepting = (0..*g.choose(&[0, 1, 1, 1, 1, 1, 1, 2]).unwrap())
            .map(|_| (state(g), Report::default()))
            .collect();
        Graph { states: states as u32, arcs, starts, accepting }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Graph>> {
        let graph = self.clone();
        Box::new(
            without_one(&self.arcs).into_iter().map(move |arcs| Graph { arcs, ..graph.clone() }),
        )
    }
}

/// A graph whose states may also report a label, or only at the end.
#[derive(Clone, Debug)]
struct Reporting(Graph);

impl Arbitrary for Reporting {
    fn arbitrary(g: &mut Gen) -> Reporting {
        let mut graph = Graph::arbitrary(g);
        if one_in(g, 2) {
            let labels = between(g, 1, 2);
            let report =
                |state| Report { label: (state / 2 % labels) as u32, at_end: state % 2 == 1 };
            let accepting = (0..graph.states.min(4) as usize).filter(|_| !one_in(g, 4));
            graph.accepting = accepting.map(|state| (state as u32, report(state))).collect();
        }
        Reporting(graph)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Reporting>> {
        Box::new(self.0.shrink().map(Reporting))
    }
}

#[test]
fn the_simplicity_verdict_agrees_with_the_definition() {
    fn property(graph: Graph) {
        let Verdict { kind, states: [a, b], word, .. } = graph.load(LETTERS).check_simple();
        assert_eq!(kind == PASSED, graph.expect_simple().is_ok());
        match kind {
            UNREACHABLE => assert!(a < graph.states && !graph.accessible().contains(&a)),
            EMPTY_LANGUAGE => assert!(a < graph.states && !graph.non_empty().contains(&a)),
            SHARED_WORD => {
                assert!(
                    a != b
                        && graph.accepts(a, &numbers(&word))
                        && graph.accepts(b, &numbers(&word))
                );
                assert_eq!(Some(word.len()), graph.shortest_shared());
            }
            _ => assert_eq!(kind, PASSED),
        }
    }
    check(5000, property as fn(Graph));
}

#[test]
fn trimming_keeps_the_language_and_every_simple_nfa_determinizes_to_a_minimal_dfa() {
    fn property(Reporting(graph): Reporting) {
        let trimmed = graph.load(LETTERS).trim();
        let (dfa, vouched) = trimmed.determinize();
        assert_eq!(
            Graph::of(&trimmed).states as usize,
            graph.accessible().intersection(&graph.non_empty()).count()
        );
        assert_eq!(dfa.table().difference(&graph.determinize(2)), None);
        assert_eq!(
            vouched,
            Graph::of(&trimmed).expect_simple().is_ok() && !graph.masks_an_end_mark(2)
        );
        assert_eq!(vouched, trimmed.check_simple().kind == PASSED);
        assert!(!vouched || dfa.table().class_count() == dfa.state_count());
        if let Verdict { kind: SHARED_WORD, states, word, .. } = trimmed.check_simple() {
            assert!(
                states.iter().all(|&state| graph.accepts(state, &numbers(&word))),
                "states keep their numbers"
            );
        }
    }
    check(10_000, property as fn(Reporting));
}

#[test]
fn an_end_mark_that_acceptance_masks_earns_no_certificate() {
    let graph = Graph {
        states: 3,
        arcs: vec![[0, 0, 1], [0, 1, 1], [0, 1, 2]],
        starts: vec![0],
        accepting: vec![(1, Report::default()), (2, Report { label: 0, at_end: true })],
    };
    let (dfa, vouched) = graph.load(LETTERS).determinize();
    assert_eq!((dfa.state_count(), dfa.table().class_count(), vouched), (4, 3, false));
    let Verdict { kind, states, word, .. } = graph.load(LETTERS).check_simple();
    assert_eq!((kind, states, &*word), (SHARED_WORD, [1, 2], ""));
}

#[test]
fn loops_keep_an_nfa_simple_exactly_when_the_lemma_says_so() {
    fn property(graph: Graph) {
        let trimmed = graph.load(LETTERS).trim();
        let (looped, Verdict { kind, states: [from, to], word, .. }) = trimmed.with_self_loops();
        if kind == START_ENTERED {
            assert!(
                from != to
                    && graph.starts.contains(&to)
                    && graph.arcs.contains(&[from, numbers(&word)[0] as u32, to])
            );
        }
        if Graph::of(&trimmed).expect_simple().is_ok() {
            assert_eq!(kind == PASSED, Graph::of(&looped).expect_simple().is_ok());
        }
    }
    check(5000, property as fn(Graph));
}

/// A table that may be partial, start anywhere and have useless states.
#[derive(Clone, Debug)]
struct Theirs {
    entries: Vec<u32>,
    start: u32,
    accepting: Vec<u32>,
}

impl Arbitrary for Theirs {
    fn arbitrary(g: &mut Gen) -> Theirs {
        let (states, gaps) = (between(g, 1, 12), *g.choose(&[4, 10_000]).unwrap());
        let entries = (0..2 * states)
            .map(|_| if one_in(g, gaps) { NO_STATE } else { between(g, 0, states - 1) as u32 })
            .collect();
        Theirs {
            entries,
            start: between(g, 0, states - 1) as u32,
            accepting: (0..states as u32).filter(|_| one_in(g, 4)).collect(),
        }
    }
}

impl Theirs {
    fn load(&self) -> Dfa {
        Dfa::from_table(LETTERS, &self.entries, self.start, &self.accepting)
    }

    fn from(&self, start: u32) -> Table {
        let step = |&state: &u32, letter| {
            if state == NO_STATE { state } else { self.entries[2 * state as usize + letter] }
        };
        Table::explore(start, 2, step, |state| {
            (vec![0; self.accepting.contains(state).into()], vec![])
        })
    }
}

#[test]
fn a_difference_is_real_and_shortest() {
    fn property(a: Theirs, other: Theirs, at: u8) {
        // One changed entry gives differences that lie deep, or none.
        let (mut b, at) = (a.clone(), usize::from(at) % a.entries.len());
        b.entries[at] = other.start % (a.entries.len() as u32 / 2);
        for b in [b, other] {
            let (verdict, tables) =
                (a.load().check_equivalent(&b.load()), [a.from(a.start), b.from(b.start)]);
            let (expected, word) = (tables[0].difference(&tables[1]), numbers(&verdict.word));
            assert_eq!(verdict.kind, if expected.is_some() { DIFFERENT } else { PASSED });
            assert!(expected.is_none_or(|shortest| shortest.len() == word.len()
                && tables[0].output(&word) != tables[1].output(&word)));
        }
    }
    check(5000, property as fn(Theirs, Theirs, u8));
}

#[test]
fn the_minimality_verdict_agrees_with_moore() {
    fn property(theirs: Theirs) {
        let (dfa, minimum) = (theirs.load(), theirs.from(theirs.start).class_count());
        let Verdict { kind, states: [a, b], minimal_states, .. } = dfa.check_minimal();
        assert_eq!((minimal_states, kind == PASSED), (minimum, dfa.state_count() == minimum));
        match kind {
            EQUIVALENT_STATES => {
                assert!(a != b && theirs.from(a).difference(&theirs.from(b)).is_none())
            }
            UNREACHABLE => {
                let only_a = Theirs { accepting: vec![a], ..theirs.clone() };
                assert!(only_a.from(theirs.start).outputs.iter().all(|output| output.0.is_empty()));
            }
            _ => assert_eq!(kind, PASSED),
        }
    }
    check(5000, property as fn(Theirs));
}
