//! Built automata have the right outputs and the fewest states; and the harness can fail.

use quickcheck::TestResult;
use regex_automata::util::syntax;

use crate::c_api::{ATT, AUTO, Dfa, JSON, Nfa, PASSED, SUBSET};
use crate::graph::{Graph, Report};
use crate::support::case::{Case, DNA, Spec};
use crate::support::check;
use crate::support::generate::Strings;
use crate::support::judge::{MOST_STATES, judge, minimizing_peer, peer};
use crate::support::table::Table;
use crate::support::textbook::{Textbook, peer_table};

fn is_right_and_minimal(case: Case) -> TestResult {
    let dfa = Dfa::build(&case, AUTO);
    let Some(theirs) = (dfa.state_count() <= MOST_STATES).then(|| peer(&case)).flatten() else {
        return TestResult::discard();
    };
    let ours = dfa.table();
    let nfa = Nfa::build(&case);
    assert_eq!(nfa.check_simple().kind, PASSED);
    let methods_agree = || {
        (Dfa::build(&case, SUBSET).table() == ours)
            .then_some(())
            .ok_or("the methods' tables differ".into())
    };
    let outcome = judge(&case, &ours, &theirs)
        .and_then(|()| Graph::of(&nfa).expect_simple())
        .and_then(|()| methods_agree());
    outcome.map_or_else(TestResult::error, |()| TestResult::passed())
}

#[test]
fn strings_sets_and_neighbourhoods_match_the_peer() {
    check(2000, (|Strings(case)| is_right_and_minimal(case)) as fn(Strings) -> TestResult);
}

#[test]
fn every_class_and_combination_matches_the_peer() {
    check(3000, is_right_and_minimal as fn(Case) -> TestResult);
}

/// The peer builds its own NFA here, so this also checks the harness's grid.
#[test]
fn exact_patterns_match_their_regular_expressions() {
    fn property(mut case: Case) -> TestResult {
        case.motifs.retain(|spec| matches!(spec, Spec::Pattern(_)));
        case.labelled = false;
        let class = |set: u32| {
            format!(
                "[{}]",
                (0..32)
                    .filter(|bit| set >> bit & 1 == 1)
                    .map(|bit| format!("\\x{bit:02x}"))
                    .collect::<String>()
            )
        };
        let anything = format!("{}*", class((1 << case.width()) - 1));
        case.motifs.iter_mut().for_each(|spec| {
            if let Spec::Pattern(pattern) = spec {
                pattern.errors = 0
            }
        });
        // Those that hold now, and those that hold at the end; each starts as matching nothing.
        let mut regexes = ["[a&&b]".to_string(), "[a&&b]".to_string()];
        for (motif, strand) in case.members() {
            let Spec::Pattern(pattern) = &case.motifs[motif] else { unreachable!() };
            for chain in case.chains(pattern, strand) {
                let body: String = chain
                    .positions
                    .iter()
                    .map(|p| class(p.set) + if p.optional { "?" } else { "" })
                    .collect();
                let prefix = if chain.at_start || case.anchored { "" } else { &anything };
                regexes[usize::from(chain.at_end)] += &format!("|{prefix}{body}");
            }
        }
        let regexes = regexes.map(|regex| format!("(?:{regex})\\z"));
        match minimizing_peer()
            .syntax(syntax::Config::new().unicode(false).utf8(false))
            .build_many(&regexes)
        {
            Ok(theirs) if !case.motifs.is_empty() => {
                let outcome = judge(
                    &case,
                    &Dfa::build(&case, AUTO).table(),
                    &peer_table(&theirs, case.width()),
                );
                outcome.map_or_else(TestResult::error, |()| TestResult::passed())
            }
            _ => TestResult::discard(),
        }
    }
    check(1000, property as fn(Case) -> TestResult);
}

#[test]
fn exports_load_back() {
    fn property(case: Case) -> TestResult {
        let dfa = Dfa::build(&case, AUTO);
        if dfa.state_count() > MOST_STATES {
            return TestResult::discard();
        }
        let loaded = Dfa::from_json(&dfa.export(JSON));
        assert_eq!((loaded.table(), loaded.export(JSON)), (dfa.table(), dfa.export(JSON)));
        assert_eq!(loaded.check_minimal().kind, PASSED);
        for att in [dfa.export(ATT), Nfa::build(&case).export(ATT), Textbook::new(&case).to_att()] {
            assert_eq!(
                Nfa::from_att(&case, &att).determinize().0.check_equivalent(&dfa).kind,
                PASSED,
                "{att}"
            );
        }
        TestResult::passed()
    }
    check(500, property as fn(Case) -> TestResult);
}

fn tata_box() -> (Case, Table, Table) {
    let case = Case::of_patterns(DNA, &["TATAWAWR"], 1);
    let (ours, theirs) = (Dfa::compile_dna("TATAWAWR", 1).table(), peer(&case).unwrap());
    assert_eq!(judge(&case, &ours, &theirs), Ok(()));
    (case, ours, theirs)
}

#[test]
fn the_harness_catches_every_flipped_transition() {
    let (case, ours, theirs) = tata_box();
    for (state, letter) in
        (0..ours.rows.len()).flat_map(|state| (0..4).map(move |letter| (state, letter)))
    {
        let mut flipped = ours.clone();
        flipped.rows[state][letter] = (ours.rows[state][letter] + 1) % ours.rows.len();
        assert!(judge(&case, &flipped, &theirs).unwrap_err().starts_with("the outputs differ on"));
    }
}

#[test]
fn a_failure_names_the_shortest_word() {
    let case = Case::of_patterns(DNA, &["GAATTC"], 0);
    let mut flipped = Dfa::build(&case, AUTO).table();
    flipped.rows[5][3] = 6;
    assert!(judge(&case, &flipped, &peer(&case).unwrap()).unwrap_err().contains("'GAATTT'"));
}

#[test]
fn the_harness_catches_a_duplicated_state() {
    let (case, mut ours, theirs) = tata_box();
    let original = std::mem::replace(&mut ours.rows[73][0], 74);
    ours.rows.push(ours.rows[original].clone());
    ours.outputs.push(ours.outputs[original].clone());
    assert_eq!(judge(&case, &ours, &theirs), Err("75 states, but the minimum is 74".into()));
}

/// The Hamming NFA to the letter of the paper's Section 5.
fn untrimmed_hamming(case: &Case) -> Graph {
    let Spec::Pattern(pattern) = &case.motifs[0] else { unreachable!() };
    let string = &case.chains(pattern, 0)[0].positions;
    let grid: Vec<(usize, usize)> = (0..=string.len())
        .flat_map(|k| (0..=pattern.errors.min(string.len() - k)).map(move |e| (e, k)))
        .collect();
    let number = |state| grid.iter().position(|&other| other == state).map(|index| index as u32);
    let mut arcs = Vec::new();
    for (&(e, k), letter) in grid
        .iter()
        .filter(|state| state.1 < string.len())
        .flat_map(|state| (0..4).map(move |letter| (state, letter)))
    {
        let left = e.checked_sub(usize::from(string[k].set >> letter & 1 == 0));
        arcs.extend(
            left.and_then(|left| number((left, k + 1)))
                .map(|to| [number((e, k)).unwrap(), letter, to]),
        );
    }
    let starts = (0..=pattern.errors).filter_map(|e| number((e, 0))).collect();
    Graph {
        states: grid.len() as u32,
        arcs,
        starts,
        accepting: vec![(grid.len() as u32 - 1, Report::default())],
    }
}

#[test]
fn the_harness_catches_the_untrimmed_hamming_nfa() {
    for (pattern, errors, states, minimum) in [("AN", 1, 5, 3), ("CANNTG", 3, 151, 95)] {
        let case = Case::of_patterns(DNA, &[pattern], errors);
        let (graph, theirs) = (untrimmed_hamming(&case), peer(&case).unwrap());
        assert!(graph.expect_simple().is_err());
        let (dfa, vouched) = graph.load(DNA).with_self_loops().0.determinize();
        assert!(!vouched);
        assert_eq!(
            judge(&case, &dfa.table(), &theirs),
            Err(format!("{states} states, but the minimum is {minimum}"))
        );
        let (dfa, vouched) = graph.load(DNA).trim().with_self_loops().0.determinize();
        assert!(vouched);
        assert_eq!(judge(&case, &dfa.table(), &theirs), Ok(()));
    }
}
