//! OpenFst's text, tables and JSON, well-formed and not.

use motifdfa::{
    Alphabet, Budget, Builder, Dfa, ErrorKind, Format, Letter, Motif, Nfa, StateId, Transition,
};

use crate::refused;
use crate::support::run::as_saved;

fn anchored(alphabet: &Alphabet, pattern: &str) -> Dfa {
    Builder::new(alphabet)
        .add(Motif::from_pattern(alphabet, pattern).unwrap())
        .unwrap()
        .set_anchored(true)
        .build(&Budget::default())
        .unwrap()
}

#[test]
fn every_dialect_of_the_acceptor_text_gives_the_same_language() {
    let (dna, budget) = (Alphabet::dna(), Budget::default());
    for text in [
        "0 1 1\n1 2 3\n2\n",
        "7\t3\tA\n3\t900\tg\n900\n",
        "0\t1\t1\t1\n1\t2\t3\t3\n2\n",
        "0 1 A A 0.5\n1 2 G G\n2 1.5\n",
        "0 1 1 2.5\n1 2 3\n1 3 4 Infinity\n0 3 2\n2 0\n3 Infinity\n",
        "0 1 <eps>\n1 2 A\n1 3 A\n3 3 <eps>\n3 4 G\n4 5 <eps>\n5\n",
        "0 1 0\n1 0 0\n1 2 1\n2 3 3\n3\n",
        "0\t1\t@0@\t@0@\n1\t2\tA\tA\n2\t3\tG\tG\n3\n",
    ] {
        for (form, data) in as_saved(text) {
            let theirs =
                Nfa::from_att(&dna, &data, &budget).unwrap().determinize(&budget).unwrap().0;
            assert_eq!(
                theirs.difference(&anchored(&dna, "AG"), &budget).unwrap(),
                None,
                "{text:?} with {form}"
            );
        }
    }
}

#[test]
fn digits_are_letters_only_where_they_cannot_be_label_numbers() {
    let (bits, budget) = (Alphabet::from_letters("01").unwrap(), Budget::default());
    for text in ["0 1 0\n1 2 1\n2\n", "0 1 1\n1 2 2\n2\n"] {
        let theirs = Dfa::from_att(&bits, text.as_bytes(), &budget).unwrap();
        assert_eq!(theirs.difference(&anchored(&bits, "01"), &budget).unwrap(), None, "{text:?}");
    }
}

#[test]
fn verdicts_use_the_files_own_state_numbers() {
    let budget = Budget::default();
    let theirs = Dfa::from_att(&Alphabet::dna(), b"5 20 A\n5 10 C\n10\n20\n", &budget).unwrap();
    assert_eq!(theirs.minimality(&budget).unwrap().equivalent, Some((StateId(10), StateId(20))));
}

#[test]
fn a_malformed_acceptor_gets_its_line() {
    let (dna, budget) = (Alphabet::dna(), Budget::new(1 << 20));
    for (last_line, part) in [
        ("1 2 5", "label '5'"),
        ("1 2 Z", "label 'Z'"),
        ("1 -2 1", "'-2' is not a state"),
        ("1 4000000000 1", "not a state number"),
        ("1 99999999999999999999999 1", "not a state number"),
        ("1 2 A C", "not a weight"),
        ("1 2 1 1 1 1", "expected"),
        ("final", "not a state"),
    ] {
        let text = format!("0 1 1\n\n{last_line}\n");
        assert_eq!(
            refused(Nfa::from_att(&dna, text.as_bytes(), &budget), ErrorKind::Format, part).line(),
            Some(3)
        );
    }
    assert_eq!(
        refused(Nfa::from_att(&dna, b"0 1000000 1\n", &budget), ErrorKind::Limit, "budget").line(),
        Some(1)
    );
    assert_eq!(
        refused(
            Dfa::from_att(&dna, b"0 1 A\n0 2 A\n", &budget),
            ErrorKind::Format,
            "not deterministic"
        )
        .line(),
        Some(2)
    );
    refused(Nfa::from_att(&dna, b"0 1 1 2 0.5\n", &budget), ErrorKind::Format, "not an acceptor");
}

#[test]
fn a_malformed_table_gets_its_place() {
    let (two, budget, start) =
        (Alphabet::from_letters("AB").unwrap(), Budget::default(), StateId::START);
    assert_eq!(
        refused(
            Dfa::from_table(&two, &[0, 1, 2, 0], start, &[], &budget),
            ErrorKind::Format,
            "row 1, column 0"
        )
        .offset(),
        Some(2)
    );
    refused(Dfa::from_table(&two, &[0, 0, 0], start, &[], &budget), ErrorKind::Format, "rows of 2");
    refused(
        Dfa::from_table(&two, &[0, 0], StateId(1), &[], &budget),
        ErrorKind::Format,
        "start state",
    );
    refused(
        Dfa::from_table(&two, &[0, 0], start, &[start, StateId(9)], &budget),
        ErrorKind::Format,
        "entry 1",
    );
    let arc = Transition { from: start, letter: Letter(2), to: start };
    refused(Nfa::new(&two, 1, [arc], &[], &[], &budget), ErrorKind::Format, "transition 0");
    refused(Nfa::new(&two, u32::MAX, [], &[], &[], &budget), ErrorKind::Limit, "4294967295 states");
}

#[test]
fn damaged_json_gets_its_line() {
    let mut json = Vec::new();
    Dfa::compile(&Alphabet::dna(), "AC", 0).unwrap().export(Format::Json, &mut json).unwrap();
    let json = String::from_utf8(json).unwrap();
    for (right, wrong, part) in [
        ("\"version\": 1", "\"version\": 3", "version 3"),
        ("motifdfa.dfa", "motifdfa.nfa", "the type"),
        ("\"ACGT\"", "\"ACGU\"", "letters"),
        ("[1,2,0,0]", "[1,3,0,0]", "row 1: there is no state 3"),
        ("[1,2,0,0]", "[1,2,0]", "3 entries"),
        ("[1,2,0,0]", "[1,2,0,-1]", "malformed"),
        ("{\"state\":2}", "{\"state\":2,\"motif\":0}", "labelled"),
        ("\"mismatches\":0", "\"edits\":7", "empty word"),
    ] {
        let line = json.lines().position(|line| line.contains(right)).unwrap() + 1;
        let error = refused(
            Dfa::from_json(json.replace(right, wrong).as_bytes(), &Budget::default()),
            ErrorKind::Format,
            part,
        );
        assert_eq!(error.line(), Some(line), "{error}");
    }
    for cut in 0..json.len() - 2 {
        refused(
            Dfa::from_json(&json.as_bytes()[..cut], &Budget::default()),
            ErrorKind::Format,
            "malformed JSON",
        );
    }
}
