//! Regular expressions, against regex-automata's minimized DFA of the very same text.

use motifdfa::{Alphabet, Budget, Builder, Motif};
use regex_automata::dfa::Automaton;
use regex_automata::util::{start, syntax};
use regex_automata::{Anchored, util::primitives::StateID};

use crate::support::case::{DNA, Element, PROTEIN};
use crate::support::judge::minimizing_peer;
use crate::support::table::Table;
use crate::support::{generate, generator, one_in, setting};

/// The texts that end in a match, `$` included, over `letters`. None if the peer gives up.
fn peer(letters: &str, expression: &str) -> Option<Table> {
    let dfa = minimizing_peer()
        .syntax(syntax::Config::new().unicode(false).utf8(false))
        .build(&format!("[{letters}]*(?:{expression})\\z"))
        .ok()?;
    let start = dfa.start_state(&start::Config::new().anchored(Anchored::Yes)).unwrap();
    let step = |&state: &StateID, letter: usize| dfa.next_state(state, letters.as_bytes()[letter]);
    let output = |&state: &StateID| {
        let accepts = dfa.is_match_state(dfa.next_eoi_state(state));
        (Vec::from_iter(accepts.then_some(0)), vec![])
    };
    Some(Table::explore(start, letters.len(), step, output))
}

/// False if the peer gives up.
fn agrees(letters: &str, expression: &str) -> bool {
    let Some(theirs) = peer(letters, expression) else { return false };
    let alphabet = if letters == DNA { Alphabet::dna() } else { Alphabet::protein() };
    let motif = Motif::from_regex(&alphabet, expression, None).unwrap();
    let dfa = Builder::new(&alphabet).add(motif).unwrap().build(&Budget::default()).unwrap();
    let ours = Table::explore(
        motifdfa::StateId::START,
        letters.len(),
        |&state, letter| dfa.step(state, motifdfa::Letter(letter as u8)),
        |&state| (Vec::from_iter(dfa.is_accepting_at_end(state).then_some(0)), vec![]),
    );
    assert_eq!(ours.difference(&theirs), None, "{expression}");
    // With `$`, ours also tells what holds now from what holds at the end. The other properties
    // judge that, while here the peer can only be a lower bound.
    let minimum = theirs.class_count();
    match expression.contains('$') {
        true => assert!(dfa.state_count() >= minimum && ours.class_count() == minimum),
        false => assert_eq!(dfa.state_count(), minimum, "{expression}"),
    }
    true
}

#[test]
fn random_expressions_have_the_peers_language_and_size() {
    let (g, cases) = (&mut generator(), setting("MOTIFDFA_CASES", 1500));
    let mut agreed = 0;
    for _ in 0..cases {
        let letters = if one_in(g, 4) { PROTEIN } else { DNA };
        let list = |set: u32| -> String {
            let members = letters.chars().enumerate().filter(|(index, _)| set >> index & 1 == 1);
            members.map(|(_, letter)| letter).collect()
        };
        let position = |&Element { set, .. }: &Element| match set.count_ones() as usize {
            1 => list(set),
            count if count == letters.len() => ".".into(),
            count if 2 * count > letters.len() => format!("[^{}]", list(!set)),
            _ => format!("[{}]", list(set)),
        };
        let expression = generate::regex(g, letters.len()).regex.unwrap().text(&position);
        agreed += u64::from(agrees(letters, &expression));
    }
    assert!(agreed * 10 > cases * 9, "{agreed}");
}

#[test]
fn expressions_in_the_style_of_elm_have_the_peers_language_and_size() {
    for expression in [
        "F[ED]((.{0,1}[ED])|($))",
        "([DEST]|^).{0,2}[LI].C.E",
        "^M{0,1}(C)[^DERH]",
        "((^.{0,3})|(Q)).[^FHWY][ILM]",
        "(.RK)|(RR[^KR])",
        "[KR]{1,4}?[KR].[KR]W.",
        "(?i)k[a-d&&[^c]]\\w(?<last>P)",
    ] {
        assert!(agrees(PROTEIN, expression), "{expression}");
    }
}
