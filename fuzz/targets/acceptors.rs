//! Any text gives an error, or an automaton that survives being written and read again.

#![no_main]

use motifdfa::{Alphabet, Budget, Dfa, Format, Nfa};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let alphabet = if data.len().is_multiple_of(2) {
        Alphabet::dna()
    } else {
        Alphabet::from_letters("01a").unwrap()
    };
    let (small, large) = (Budget::new(1 << 17), Budget::default());
    let Ok(nfa) = Nfa::from_att(&alphabet, data, &small) else { return };
    let Ok((dfa, is_vouched)) = nfa.trim(&large).unwrap().determinize(&small) else { return };
    assert!(!is_vouched || dfa.minimality(&large).unwrap().is_minimal());
    let mut again = Vec::new();
    dfa.export(Format::Att, &mut again).unwrap();
    let readings = [
        Dfa::from_att(&alphabet, data, &large).ok(),
        Some(Dfa::from_att(&alphabet, &again, &large).unwrap()),
    ];
    for other in readings.iter().flatten() {
        assert_eq!(dfa.difference(other, &large).unwrap(), None);
    }
});
