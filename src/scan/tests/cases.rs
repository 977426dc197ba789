//! What random cases are too small to reach.

use super::{as_found, engines, forced, runs, stream};
use crate::scan::finder::Detail;
use crate::scan::kernel::Kernel;
use crate::scan::pipeline::{Pipeline, Selection};
use crate::scan::record::Extent;
use crate::scan::{Scanner, Searcher, Topology};
use crate::support::case::{Case, Spec};
use crate::support::routes::{barcodes, builder, wide_matrix};
use crate::support::{between, brute, generator, random_dna};
use crate::{Alphabet, Budget, Builder, Motif};

#[test]
fn hits_too_dense_for_the_candidate_buffer_all_come_in_order() {
    // Engines that keep a state must go back to it when a stretch overflows.
    let mut case = Case::of_patterns("ACGT", &["NN", "ACNNN", "R"].repeat(30), 0);
    for spec in case.motifs.iter_mut().skip(1).step_by(3) {
        let Spec::Pattern(pattern) = spec else { unreachable!() };
        pattern.alternatives[0].elements[2].min = 0;
    }
    case.motifs.extend(vec![Spec::Matrix { columns: vec![vec![1, 1, 0, 1]], threshold: 1 }; 3]);
    let text: Vec<usize> = (0..20_000).map(|at| at * at / 7 % 4).collect();
    let expected = brute::hits(&case, &text);
    for engine in engines() {
        let searcher = forced(&case.builder(), Kernel::best(), Some(engine));
        let found =
            stream(&mut Scanner::new(&searcher).unwrap(), &[case.spell(&text).as_bytes()], 1000);
        assert!(runs(&searcher, engine) && found == expected, "{engine}");
    }
}

#[test]
fn matrices_of_every_width_fill_several_stacks_and_lose_no_hit() {
    let g = &mut generator();
    let mut matrix = |width: usize| {
        let mut column = || [(); 4].map(|()| between(g, 0, 2000) as i32 - 1000).to_vec();
        let columns: Vec<Vec<i32>> = (0..width).map(|_| column()).collect();
        let best: i32 = columns.iter().map(|column| column.iter().max().unwrap()).sum();
        // About one window in a thousand, or for the narrowest only their best word.
        Spec::Matrix { columns, threshold: best - (width as i32 - 6).max(0) * 330 }
    };
    let text: Vec<usize> =
        random_dna(35_000, 1).iter().map(|&base| usize::from(base >> 1 & 3)).collect();
    let library: Vec<Spec> = (1..=33).chain(5..=40).map(&mut matrix).collect();
    // Alone, each is its stack's widest.
    let single = (1..=8).map(|quads| vec![library[4 * quads - 1].clone()]);
    for motifs in single.chain([library.clone()]) {
        let case = Case { motifs, both_strands: true, ..Case::of_patterns("ACGT", &[], 0) };
        let expected = brute::hits(&case, &text);
        assert!(!expected.is_empty());
        for kernel in Kernel::available() {
            let searcher = forced(&case.builder(), kernel, Some("stacks of matrices"));
            let found = stream(
                &mut Scanner::new(&searcher).unwrap(),
                &[case.spell(&text).as_bytes()],
                1000,
            );
            assert!(runs(&searcher, "stacks of matrices") && found == expected, "{searcher:?}");
        }
    }
}

/// A filter that passed everything would give the right hits too.
#[test]
fn every_filter_turns_down_nearly_all_of_a_random_text() {
    let text = random_dna(100_000, 1);
    for (engine, builder) in [
        ("vector filter", builder(barcodes(10, 24), 3, 0)),
        ("vector filter", builder(["TTGACAN(15,19)TATAAT"], 1, 0)),
        ("vector filter", wide_matrix(16)),
        ("stacks of matrices", wide_matrix(16)),
        ("table of words", builder(barcodes(100, 24), 3, 0)),
        ("automaton of pieces", builder(barcodes(10, 40), 0, 4)),
        ("table of pieces", builder(barcodes(10, 40), 0, 4)),
        ("Myers in vectors", builder(barcodes(10, 40), 0, 4)),
    ] {
        for kernel in Kernel::available() {
            let searcher = forced(&builder, kernel, Some(engine));
            let mut pipeline = Pipeline::new(&searcher, Selection::Usual).unwrap();
            pipeline.window().open(0, &Extent::STREAMED);
            let mut rest = &text[..];
            while !rest.is_empty() {
                rest = &rest[pipeline.load(rest)..];
                while pipeline.next(Detail::All).is_some() {}
            }
            let taken = pipeline.finder.taken;
            assert!(runs(&searcher, engine) && taken < text.len() / 200, "{searcher:?}: {taken}");
        }
    }
}

#[test]
fn thousands_of_patterns_may_all_end_at_one_letter() {
    const COPIES: usize = 40_000;
    let mut builder = builder(["GATTACAGGCTTAACC"; COPIES], 0, 1);
    builder.set_expected_length(1);
    for engine in ["Myers in vectors", "table of pieces"] {
        let searcher =
            Searcher::with(&builder, &Budget::default(), Kernel::best(), Some(engine)).unwrap();
        // With the last letter deleted, as it is, and with one inserted.
        let hits = Scanner::new(&searcher).unwrap().hits(b"GATTACAGGCTTAACCTT").count();
        assert!(runs(&searcher, engine) && hits == 3 * COPIES, "{engine}: {hits}");
    }
}

#[test]
fn every_kernel_encodes_every_byte_of_a_large_alphabet() {
    for count in [15, 16, 31, 32, 63, 64, 255] {
        let letters: Vec<u8> = (0..=255).rev().take(count).collect();
        let alphabet = Alphabet::from_letters(&letters).unwrap();
        let pattern = [b'\\', letters[count - 1], b'\\', letters[count - 2]];
        let mut builder = Builder::new(&alphabet);
        builder.add(Motif::from_pattern(&alphabet, pattern).unwrap()).unwrap();
        let text: Vec<u8> = (0..=255).cycle().take(1024).collect();
        for kernel in Kernel::available() {
            for engine in engines() {
                let searcher = forced(&builder, kernel, Some(engine));
                let starts: Vec<u64> =
                    Scanner::new(&searcher).unwrap().hits(&text).map(|hit| hit.start).collect();
                assert_eq!(
                    starts,
                    [256, 512, 768, 1024].map(|end| end - count as u64),
                    "{searcher:?}"
                );
            }
        }
    }
}

#[test]
fn a_batch_may_have_more_records_than_a_window_and_circles_longer_than_one() {
    let case = Case::of_patterns("ACGT", &["ACN", "GGT"], 1);
    let letters = |length, seed| {
        random_dna(length, seed).iter().map(|base| usize::from(base >> 1 & 3)).collect()
    };
    let lengths =
        [2; 1500].into_iter().chain([7679, 0, 7680, 7681, 3, 20_000]).chain([0; 1500]).chain([5]);
    let texts: Vec<Vec<usize>> =
        lengths.zip(0..).map(|(length, seed)| letters(length, seed)).collect();
    let records: Vec<String> = texts.iter().map(|text| case.spell(text)).collect();
    for best in [false, true] {
        let mut scanner = Scanner::new(&forced(&case.builder(), Kernel::best(), None)).unwrap();
        let hits =
            scanner.set_best(best).unwrap().batch_hits(&records, Topology::Circular).unwrap();
        let expected = texts.iter().enumerate().flat_map(|(index, text)| {
            brute::circular_hits(&case, text, best).into_iter().map(move |hit| (index, hit))
        });
        assert!(hits.map(|(index, hit)| (index, as_found(hit))).eq(expected));
    }
}

#[test]
fn a_satellite_that_floods_the_automaton_of_pieces_loses_no_hit() {
    let mut words = barcodes(40, 60);
    words[0] = [&b"GGAAT".repeat(8)[..], &words[1][..20]].concat();
    let text =
        [&words[2][..], &b"GGAAT".repeat(4000), &words[1][3..], &random_dna(70_000, 1), &words[3]]
            .concat();
    let builder = builder(&words, 0, 5);
    let [planned, plain] =
        [None, Some("bit-parallel NFA")].map(|engine| forced(&builder, Kernel::best(), engine));
    assert!(runs(&planned, "automaton of pieces"));
    let [found, expected] = [planned, plain]
        .map(|searcher| stream(&mut Scanner::new(&searcher).unwrap(), &[&text], 100));
    assert!(
        found == expected
            && [0, 1, 2, 3].iter().all(|&motif| found.iter().any(|hit| hit.1 == motif))
    );
}

/// The filter gives way at another place in each text, with spans that wait or are half confirmed.
#[test]
fn no_hit_is_lost_wherever_a_satellite_sets_in() {
    const UNIT: usize = 171;
    const UNITS: usize = 200;
    let unit = random_dna(UNIT, 1);
    for (gap, mismatches, edits) in [("", 0, 5), ("", 5, 0), ("N(0,40)", 3, 0)] {
        let mut words = barcodes(60, 120);
        // Pieces are cut from a motif's end.
        for word in words.iter_mut().step_by(4) {
            word[50..110].copy_from_slice(&unit[..60]);
        }
        let pattern = |word: &Vec<u8>| [&word[..90], gap.as_bytes(), &word[90..]].concat();
        let builder = builder(words.iter().map(pattern), mismatches, edits);
        let [planned, plain] =
            [None, Some("Myers in vectors")].map(|engine| forced(&builder, Kernel::best(), engine));
        assert!(runs(&planned, "automaton of pieces"));
        for onset in (0..UNITS).step_by(7) {
            let mut text = [random_dna(onset * UNIT, 2), unit.repeat(UNITS - onset)].concat();
            let places = (0..text.len() - UNIT).step_by(4 * UNIT + onset);
            let planted = places.len();
            for (place, word) in places.zip(&words) {
                text[place..][..word.len()].copy_from_slice(word);
            }
            let hits_of = |searcher| Vec::from_iter(Scanner::new(searcher).unwrap().hits(&text));
            let found = hits_of(&planned);
            assert!(found == hits_of(&plain) && found.len() >= planted, "{gap} {edits} {onset}");
        }
    }
}

#[test]
fn a_library_of_guides_gets_one_table_however_long_the_text() {
    let mut builder = builder(barcodes(20_000, 20), 3, 0);
    for letters in [10_000_000, 3_000_000_000] {
        builder.set_expected_length(letters);
        let plan = Searcher::new(&builder, &Budget::default()).unwrap().describe();
        assert!(plan.matches("table of words").count() == 1 && !plan.contains("pieces"), "{plan}");
    }
}
