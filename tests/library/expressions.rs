//! Regular expressions: what they mean beyond the peer's, and what is refused.

use motifdfa::{Alphabet, Budget, Builder, Dfa, ErrorKind, Motif, Scanner, Searcher};

use crate::refused;
use crate::support::random_dna;

fn builder(expression: &str, max_repeat: Option<u32>) -> Builder {
    let (dna, mut builder) = (Alphabet::dna(), Builder::new(&Alphabet::dna()));
    builder.add(Motif::from_regex(&dna, expression, max_repeat).unwrap()).unwrap();
    builder
}

#[test]
fn codes_keep_their_meaning_and_unbounded_repeats_take_the_bound() {
    for (expression, pattern) in [
        ("[^R]wn", "YWN"),
        ("[A-C][^\\W]u", "MNT"),
        ("AC*G+T{2,}", "AC(0,3)G(1,3)T(2,3)"),
        ("A(C|G){,2}?T", "AS(0,2)T"),
        ("(?x) \\A GA (?:T) \\z # a comment", "<GAT>"),
        ("A?^C|G$T?", "<C|G>"),
        ("(^|A){3}C", "<A(0,2)C|AAAC"),
        ("C(A{2}){1,2}G", "CAAG|CAAAAG"),
    ] {
        let ours = builder(expression, Some(3)).build(&Budget::default()).unwrap();
        let plain = Dfa::compile(&Alphabet::dna(), pattern, 0).unwrap();
        assert_eq!(ours.transitions(), plain.transitions(), "{expression}");
        assert_eq!(ours.difference(&plain, &Budget::default()).unwrap(), None, "{expression}");
    }
}

#[test]
fn what_has_no_meaning_is_refused_with_its_offset() {
    for (expression, offset, part) in [
        ("", 0, "empty word"),
        ("A|C?", 2, "empty word"),
        ("(^A){2}", 0, "no letter can stand"),
        ("AC*", 2, "--max-repeat"),
        ("A{2,}", 1, "--max-repeat"),
        ("A(?=C)", 1, "look-around"),
        ("(A)\\1", 3, "backreferences"),
        ("A\\bC", 1, "word boundaries"),
        ("A^C", 1, "a letter precedes"),
        ("(A$|C)G", 2, "a letter follows"),
        ("A(C", 1, "unclosed"),
        ("A[^N]", 1, "no letter"),
        ("A[[:alpha:]]", 2, "named classes"),
        ("GAJ", 2, "'J' is no letter"),
        ("G-A", 1, "without --regex"),
    ] {
        let outcome = Motif::from_regex(&Alphabet::dna(), expression, None);
        assert_eq!(
            refused(outcome, ErrorKind::Pattern, part).offset(),
            Some(offset),
            "{expression}"
        );
    }
    refused(Motif::from_regex(&Alphabet::dna(), "A{5,}", Some(4)), ErrorKind::Pattern, "5 copies");
}

#[test]
fn each_limit_is_an_error() {
    for (expression, part) in [
        ("A".repeat(100_001), "100000 bytes"),
        (format!("{}A{}", "(".repeat(101), ")".repeat(101)), "nested"),
        ("((AC){1000}){1000}".into(), "300000 parts"),
        (format!("{}A{}", "(^|C?)".repeat(3000), "(C?|$)".repeat(3000)), "300000 parts"),
        ("(A{4000000000}){4000000000}".into(), "1000000 letters"),
    ] {
        refused(Motif::from_regex(&Alphabet::dna(), expression, None), ErrorKind::Limit, part);
    }
}

/// It has 3^60 words.
#[test]
fn nested_groups_are_not_multiplied_out() {
    let (mut builder, budget) = (builder("T(A(C|GG)|CA){60}T", None), Budget::new(16 << 20));
    let choose = |base: &u8| ["AC", "AGG", "CA"][usize::from(*base) % 3];
    let word = format!("T{}T", random_dna(60, 1).iter().map(choose).collect::<String>());
    let searcher = Searcher::new(&builder, &budget).unwrap();
    let text = format!("{word}A{}", &word[1..]);
    let hits: Vec<_> = Scanner::new(&searcher).unwrap().hits(text.as_bytes()).collect();
    assert!(hits.len() == 1 && hits[0].end as usize == word.len());
    assert_eq!(builder.build(&budget).unwrap().count_ends(text.as_bytes()), 1);
    assert_eq!(builder.set_anchored(true).build(&budget).unwrap().state_count(), 4 * 60 + 4);
}
