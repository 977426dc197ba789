//! What a release wrote keeps opening. The fixtures are never regenerated; a new format version
//! adds its own.

use motifdfa::{
    Alphabet, Budget, Builder, Dfa, Format, Motif, MotifReader, Nfa, Scanner, Scoring, Searcher,
    StateId, Strand, Unknown,
};

#[test]
fn a_dfa_of_format_version_1_opens_whole() {
    let stored = include_bytes!("../fixtures/dfa-v1.json");
    let (dfa, mut again) = (Dfa::from_json(stored, &Budget::default()).unwrap(), Vec::new());
    dfa.export(Format::Json, &mut again).unwrap();
    assert_eq!(str::from_utf8(&again), str::from_utf8(stored));
    let end = b"GGNAT"
        .iter()
        .fold(StateId::START, |state, &byte| dfa.step(state, dfa.alphabet().letter(byte).unwrap()));
    let names = |labels: Vec<motifdfa::Label>| -> Vec<_> {
        labels.iter().map(|l| (dfa.motifs()[l.motif()].name(), l.strand())).collect()
    };
    assert_eq!(
        names(dfa.labels(end).collect()),
        [("pair", Strand::Forward), ("pair", Strand::Reverse)]
    );
    assert_eq!(names(dfa.labels_at_end(end).collect()), [("CAT>", Strand::Forward)]);
}

#[test]
fn a_searcher_of_format_version_1_opens_whole() {
    let searcher =
        Searcher::from_json(include_bytes!("../fixtures/searcher-v1.json"), &Budget::default())
            .unwrap();
    let mut hits = Vec::new();
    Scanner::new(&searcher).unwrap().for_each_hit(b"TGATCC", |hit| {
        hits.push((hit.start, hit.end, hit.motif, hit.strand, hit.score))
    });
    assert_eq!(
        hits,
        [
            (0, 3, 0, Strand::Forward, 0),
            (0, 3, 0, Strand::Reverse, 0),
            (2, 4, 1, Strand::Forward, 9),
            (2, 4, 1, Strand::Reverse, 9)
        ]
    );
}

#[test]
fn an_nfa_of_format_version_1_opens_whole() {
    let stored = include_bytes!("../fixtures/nfa-v1.json");
    let (nfa, mut again) = (Nfa::from_json(stored, &Budget::default()).unwrap(), Vec::new());
    nfa.export(Format::Json, &mut again).unwrap();
    assert_eq!(str::from_utf8(&again), str::from_utf8(stored));
    assert_eq!(nfa.determinize(&Budget::default()).unwrap().0.count_ends(b"ACACG"), 3);
}

#[test]
fn a_dfa_of_format_version_2_opens_whole() {
    let stored = include_bytes!("../fixtures/dfa-v2.json");
    let (dfa, mut again) = (Dfa::from_json(stored, &Budget::default()).unwrap(), Vec::new());
    dfa.export(Format::Json, &mut again).unwrap();
    assert_eq!(str::from_utf8(&again), str::from_utf8(stored));
    assert_eq!(dfa.alphabet().unknown(), Unknown::Prosite);
    assert!(dfa.motifs()[0].is_regex() && dfa.motifs()[0].max_length() == 4);
    assert_eq!(dfa.count_ends(b"GGCCAGA"), 2);
}

#[test]
fn an_nfa_a_searcher_and_a_motif_of_format_version_2_open_whole() {
    let budget = &Budget::default();
    let [mut nfa_again, mut searcher_again, mut motif_again] = [(); 3].map(|()| Vec::new());

    let stored = include_bytes!("../fixtures/nfa-v2.json");
    let nfa = Nfa::from_json(stored, budget).unwrap();
    nfa.export(Format::Json, &mut nfa_again).unwrap();
    assert_eq!(str::from_utf8(&nfa_again), str::from_utf8(stored));
    assert_eq!(nfa.determinize(budget).unwrap().0.count_ends(b"GGCCAGA"), 2);

    let stored = include_bytes!("../fixtures/searcher-v2.json");
    let searcher = Searcher::from_json(stored, budget).unwrap();
    searcher.to_json(&mut searcher_again).unwrap();
    assert_eq!(str::from_utf8(&searcher_again), str::from_utf8(stored));
    let mut scanner = Scanner::new(&searcher).unwrap();
    let hits: Vec<_> = scanner.hits(b"AGNCAT").map(|hit| (hit.start, hit.end, hit.score)).collect();
    assert_eq!(hits, [(0, 2, 2_000_005), (1, 4, 0)]);

    let stored = include_bytes!("../fixtures/motif-v2.json");
    let motif = Motif::from_json(stored, budget).unwrap();
    motif.to_json(&mut motif_again).unwrap();
    assert_eq!(str::from_utf8(&motif_again), str::from_utf8(stored));
    assert!(motif.is_regex() && motif.name() == "run" && motif.max_length() == 4);
}

#[test]
fn only_what_needs_format_version_2_has_it() {
    let (dna, budget) = (Alphabet::dna(), Budget::default());
    let matrix = |score| Motif::from_scores(&dna, &[score, 0, 0, 0], &Scoring::default(), &budget);
    for (motif, version) in [
        (Motif::from_pattern(&dna, "5'-GA TC-3'"), 1),
        (Motif::from_pattern(&dna.clone().with_unknown(Unknown::Prosite), "GATC"), 2),
        (Motif::from_regex(&dna, "GA+", Some(2)), 2),
        (matrix(-1_000_000), 1),
        (matrix(-1_000_001), 2),
    ] {
        let (motif, mut json) = (motif.unwrap(), Vec::new());
        let searcher =
            Searcher::new(Builder::new(motif.alphabet()).add(motif.clone()).unwrap(), &budget);
        searcher.unwrap().to_json(&mut json).unwrap();
        assert!(str::from_utf8(&json).unwrap().contains(&format!("\"version\": {version},")));
        let loaded = Searcher::from_json(&json, &budget).unwrap();
        assert_eq!(format!("{:?}", loaded.motifs()[0]), format!("{motif:?}"));
    }
}

#[test]
fn a_motif_keeps_its_other_names_and_one_stored_alone_keeps_opening() {
    let budget = &Budget::default();
    let jaspar = b">MA0004.1 Arnt\nA [4 19]\nC [16 0]\nG [0 1]\nT [0 0]\n";
    let (file, mut json) =
        (MotifReader::new(&Alphabet::dna()).read(jaspar, budget).unwrap(), Vec::new());
    file.motifs[0].to_json(&mut json).unwrap();
    for stored in [&json[..], include_bytes!("../fixtures/motif-v1.json")] {
        let loaded = Motif::from_json(stored, budget).unwrap();
        assert!(loaded.name() == "MA0004.1" && loaded.is_called("Arnt") && loaded.is_matrix());
    }
    assert!(Motif::from_json(include_bytes!("../fixtures/searcher-v1.json"), budget).is_err());
}
