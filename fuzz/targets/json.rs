//! Any JSON gives an error, or something that works and loads back unchanged.

#![no_main]

use motifdfa::{Budget, Dfa, Format, Nfa, Scanner, Searcher};

fn export(dfa: &Dfa, format: Format) -> Vec<u8> {
    let mut text = Vec::new();
    dfa.export(format, &mut text).unwrap();
    text
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (small, large) = (Budget::new(1 << 17), Budget::default());
    if let Ok(dfa) = Dfa::from_json(data, &small) {
        let json = export(&dfa, Format::Json);
        assert_eq!(export(&Dfa::from_json(&json, &large).unwrap(), Format::Json), json);
        assert!(dfa.minimality(&large).unwrap().minimal_states <= dfa.state_count());
        assert!(export(&dfa, Format::Dot).ends_with(b"}\n"));
    }
    if let Ok((dfa, true)) = Nfa::from_json(data, &small).and_then(|nfa| nfa.determinize(&small)) {
        assert!(export(&dfa, Format::Dot).ends_with(b"}\n"));
    }
    if let Ok(searcher) = Searcher::from_json(data, &small) {
        let text = &data[..data.len().min(200)];
        Scanner::new(&searcher).unwrap().for_each_hit(text, |hit| assert!(hit.start < hit.end));
    }
});
