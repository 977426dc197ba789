//! The pattern syntax, and the options that go with a pattern.

use motifdfa::{Alphabet, Budget, Builder, Dfa, ErrorKind, Motif, Unknown};

use crate::refused;

#[test]
fn different_spellings_give_the_same_table() {
    let (dna, protein, custom) =
        (Alphabet::dna(), Alphabet::protein(), Alphabet::from_letters("a|\\").unwrap());
    for (alphabet, one, other) in [
        (&dna, "gauc", "G-A-T-C."),
        (&dna, "RYSWKMBDHVNX", "[AG][CT][CG][AT][GT][AC]{A}{C}{G}{T}[ACGT][RY]"),
        (&dna, "A{R}N(0)C(2,3)", "AYCC|AYCCC"),
        (&dna, "<-A-C->.", "<AC>"),
        (&protein, "UOBZJx(2)", "CK[DN][EQ][IL]XX"),
        (&protein, "W-K-[G>].", "WKG|WK>"),
        (&custom, "\\|\\\\\\a", "{a\\\\}[\\\\]a"),
    ] {
        let [one, other] = [one, other].map(|pattern| Dfa::compile(alphabet, pattern, 0).unwrap());
        assert_eq!(one.transitions(), other.transitions());
        assert_eq!(one.difference(&other, &Budget::default()).unwrap(), None);
    }
}

#[test]
fn a_malformed_pattern_gets_its_offset_and_the_spelling_wanted() {
    for (pattern, offset, part) in [
        ("", 0, "empty"),
        ("GAJTC", 2, "'J' is no letter"),
        ("GAé", 2, "'é' is no letter"),
        ("MKLV", 2, "protein"),
        ("A[CG", 1, "not closed"),
        ("A{C|G", 1, "not closed"),
        ("A(3", 1, "not closed"),
        ("A[]", 1, "no letter"),
        ("A{N}", 1, "exclude every letter"),
        ("AN{3}T", 2, "write (3)"),
        ("AN{2,4}T", 2, "write (2,4)"),
        ("A.T", 1, "write N"),
        ("AC*", 2, "(0,10)"),
        ("AC+", 2, "(1,10)"),
        ("AC?", 2, "(0,1)"),
        ("A[^C]", 2, "{P}"),
        ("G^AATTC", 1, "write 'GAATTC'"),
        ("GGTCTC(1/5)", 6, "cut offsets"),
        ("A(4,2)", 1, "(2,4)"),
        ("(AC)", 0, "no groups"),
        ("AC-", 3, "missing at the end"),
        ("AC||G", 3, "missing before '|'"),
        ("A<C", 1, "must come first"),
        ("A>C", 2, "nothing can follow"),
        ("A[G>]C", 5, "nothing can follow"),
        ("AC|N(0,3)", 3, "empty word"),
        ("[G>]", 0, "empty word"),
        ("5'-GAA JTC-3'", 7, "'J' is no letter"),
    ] {
        let error = refused(Dfa::compile(&Alphabet::dna(), pattern, 0), ErrorKind::Pattern, part);
        assert_eq!((error.motif(), error.offset()), (Some(0), Some(offset)), "{error}");
    }
}

#[test]
fn options_that_cannot_apply_are_refused() {
    let (dna, budget) = (Alphabet::dna(), Budget::default());
    let motif = |pattern| Motif::from_pattern(&dna, pattern).unwrap();
    refused(motif("ACG").set_edits(3), ErrorKind::Argument, "at most 2");
    refused(motif("ACG").protect(0, 1), ErrorKind::Argument, "1-3");
    refused(motif("ACG").protect(2, 4), ErrorKind::Argument, "1-3");
    refused(motif("AC(1,2)").protect(1, 1), ErrorKind::Argument, "fixed length");
    refused(motif("ACG").set_name("a\0b"), ErrorKind::Argument, "NUL");
    refused(Builder::new(&dna).build(&budget), ErrorKind::Argument, "empty");
    refused(
        Builder::new(&dna.clone().with_unknown(Unknown::Mismatch)).add(motif("A")),
        ErrorKind::Argument,
        "alphabet",
    );
    let protein = Motif::from_pattern(&Alphabet::protein(), "AC").unwrap();
    refused(
        Builder::new(&Alphabet::protein())
            .add(protein)
            .unwrap()
            .set_both_strands(true)
            .build(&budget),
        ErrorKind::Argument,
        "reverse strand",
    );
    refused(Alphabet::from_letters(""), ErrorKind::Argument, "1 to 255");
    refused(Alphabet::from_letters("ABA"), ErrorKind::Argument, "'A' twice");
}

#[test]
fn the_largest_alphabet_works_with_its_unknown_letter() {
    let letters: Vec<u8> = (1..=255).collect();
    let alphabet = Alphabet::from_letters(&letters).unwrap().with_unknown(Unknown::Mismatch);
    let every_letter: Vec<u8> = letters.iter().flat_map(|&letter| [b'\\', letter]).collect();
    let dfa = Dfa::compile(&alphabet, every_letter, 0).unwrap();
    assert_eq!((dfa.state_count(), dfa.transitions().len()), (256, 256 * 256));
    assert_eq!(dfa.count_ends(&letters), 1);
}

/// The harness's automata are too small to reach these branches.
#[test]
fn the_routes_for_wide_levels_and_large_nfas_agree_with_the_papers() {
    let (dna, budget) = (Alphabet::dna(), Budget::default());
    for (count, lengths, mismatches, labelled) in
        [(200, 9..10, 1, false), (40, 6..10, 1, true), (600, 6..12, 0, false)]
    {
        let mut builder = Builder::new(&dna);
        for (seed, length) in (0..count).zip(lengths.cycle()) {
            let mut motif =
                Motif::from_pattern(&dna, crate::support::random_dna(length, seed * 7919)).unwrap();
            builder.add(motif.set_mismatches(mismatches).unwrap().clone()).unwrap();
        }
        let tuned = builder.set_labelled(labelled).build(&budget).unwrap();
        let subset = builder.set_method(motifdfa::Method::Subset).build(&budget).unwrap();
        assert!(tuned.transitions() == subset.transitions());
        assert_eq!(tuned.difference(&subset, &budget).unwrap(), None);
        assert!(tuned.minimality(&budget).unwrap().is_minimal());
    }
}

#[test]
fn a_short_word_keeps_its_errors_and_its_name_as_it_gains_details() {
    for alphabet in [Alphabet::dna(), Alphabet::protein().with_unknown(motifdfa::Unknown::Mismatch)]
    {
        let mut motif = Motif::from_pattern(&alphabet, "GATTacA").unwrap();
        motif.set_edits(2).unwrap();
        assert!(motif.memory_usage() <= 40);
        motif.protect(1, 2).unwrap();
        assert_eq!(motif.name(), "GATTacA");
        motif.set_name("film").unwrap();
        assert_eq!((motif.name(), motif.max_length(), motif.alphabet()), ("film", 9, &alphabet));
    }
}
