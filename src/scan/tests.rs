//! Every kernel and engine, fed in any way, finds what brute force finds.

use quickcheck::{Arbitrary, Gen};

use super::*;
use crate::support::brute::{self, Found};
use crate::support::case::{Case, Spec};
use crate::support::{between, check, generate, one_in};

#[derive(Clone, Debug)]
struct Scan {
    case: Case,
    text: Vec<usize>,
    /// Used in turn.
    chunks: Vec<usize>,
    capacity: usize,
}

impl Arbitrary for Scan {
    fn arbitrary(g: &mut Gen) -> Scan {
        let mut case = Case { anchored: false, ..Case::arbitrary(g) };
        let letters = case.letters.len();
        // Motifs that take several machine words or filter look-ups, and texts that make the buffer slide.
        let (size, mut length) =
            (between(g, 5, 140), *g.choose(&[0, 1, 5, 20, 70, 300, 700]).unwrap());
        match between(g, 0, 39) {
            0..=2 => case.motifs.push(Spec::Pattern(generate::pattern(g, letters, size))),
            3..=6 => case.motifs.push(generate::matrix(g, letters, 5 + size / 10)),
            7 => length = 20_000,
            _ => {}
        }
        let chunk = |g: &mut Gen| {
            if one_in(g, 2) { between(g, 0, 9) } else { between(g, 1, 2 * length + 1) }
        };
        let chunks = [chunk(g), chunk(g), chunk(g) + 1].into();
        Scan {
            text: generate::text(g, &case, length),
            case,
            chunks,
            capacity: *g.choose(&[1, 2, 7, 1000]).unwrap(),
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Scan>> {
        let (a, b) = (self.clone(), self.clone());
        let cases = self.case.shrink().map(move |case| Scan { case, ..a.clone() });
        let cuts = [self.text.len().div_ceil(2), 1].into_iter().filter(|_| !self.text.is_empty());
        let texts: Vec<_> = cuts
            .flat_map(|cut| {
                [self.text[cut..].to_vec(), self.text[..self.text.len() - cut].to_vec()]
            })
            .collect();
        Box::new(texts.into_iter().map(move |text| Scan { text, ..b.clone() }).chain(cases))
    }
}

fn as_found(hit: &Hit) -> Found {
    (
        hit.end as usize,
        hit.motif as usize,
        hit.strand as usize,
        hit.start as usize,
        hit.errors as usize,
        hit.score,
    )
}

fn split<'a>(mut text: &'a [u8], sizes: &[usize]) -> Vec<&'a [u8]> {
    let take =
        |&size: &usize| (!text.is_empty()).then(|| text.split_off(..size.min(text.len())).unwrap());
    sizes.iter().cycle().map_while(take).collect()
}

fn stream(scanner: &mut Scanner, chunks: &[&[u8]], capacity: usize) -> Vec<Found> {
    let (mut found, mut hits) = (Vec::new(), vec![Hit::default(); capacity]);
    for mut chunk in chunks.iter().copied() {
        loop {
            let fed = scanner.feed(chunk, &mut hits);
            found.extend(hits[..fed.hits].iter().map(as_found));
            chunk = &chunk[fed.consumed..];
            if chunk.is_empty() {
                break;
            }
        }
    }
    loop {
        let count = scanner.finish(&mut hits);
        found.extend(hits[..count].iter().map(as_found));
        if count < capacity {
            return found;
        }
    }
}

#[test]
fn every_kernel_and_engine_finds_what_brute_force_finds() {
    fn property(Scan { case, text, chunks, capacity }: Scan) {
        let (expected, text) = (brute::hits(&case, &text), case.spell(&text).into_bytes());
        let chunks = split(&text, &chunks);
        let expected_counts: Vec<u64> = (0..case.motifs.len())
            .map(|motif| expected.iter().filter(|hit| hit.1 == motif).count() as u64)
            .collect();
        for (kernel, policy) in Kernel::available()
            .flat_map(|k| [Policy::Cheapest, Policy::Automata, Policy::Direct].map(|p| (k, p)))
        {
            let searcher =
                Searcher::with(&case.builder(), &Budget::new(4 << 20), kernel, policy).unwrap();
            let mut scanner = Scanner::new(&searcher).unwrap();
            scanner.feed(&text[text.len() / 2..], &mut [Hit::default()]);
            scanner.reset();
            assert!(
                stream(&mut scanner, &chunks, capacity) == expected,
                "streaming with {searcher:?}"
            );

            let mut counts = vec![0; case.motifs.len()];
            chunks.iter().for_each(|chunk| scanner.count(chunk, &mut counts).unwrap());
            scanner.finish_count(&mut counts).unwrap();
            assert_eq!(counts, expected_counts, "{searcher:?}");

            let mut whole = Vec::new();
            scanner.for_each_hit(&text, |hit| whole.push(as_found(&hit)));
            assert!(whole == expected, "in one piece with {searcher:?}");
        }
    }
    check(600, property as fn(Scan));
}

#[test]
fn hits_too_dense_for_the_candidate_buffer_all_come_in_order() {
    let case = Case::of_patterns("ACGT", &["NN"; 40], 0);
    let text: Vec<usize> = (0..20_000).map(|at| at % 4).collect();
    for policy in [Policy::Automata, Policy::Direct] {
        let searcher =
            Searcher::with(&case.builder(), &Budget::default(), Kernel::best(), policy).unwrap();
        assert_eq!(searcher.0.plan.automata.is_empty(), policy == Policy::Direct);
        let found =
            stream(&mut Scanner::new(&searcher).unwrap(), &[case.spell(&text).as_bytes()], 1000);
        assert!(found == brute::hits(&case, &text));
    }
}

#[test]
fn every_kernel_encodes_every_byte_of_a_large_alphabet() {
    for count in [31, 32, 63, 64, 255] {
        let letters: Vec<u8> = (0..=255).rev().take(count).collect();
        let alphabet = crate::Alphabet::from_letters(&letters).unwrap();
        let mut builder = Builder::new(&alphabet);
        builder
            .add(
                Motif::from_pattern(
                    &alphabet,
                    [b'\\', letters[count - 1], b'\\', letters[count - 2]],
                )
                .unwrap(),
            )
            .unwrap();
        let text: Vec<u8> = (0..=255).cycle().take(1024).collect();
        for (kernel, policy) in
            Kernel::available().flat_map(|k| [(k, Policy::Automata), (k, Policy::Direct)])
        {
            let searcher = Searcher::with(&builder, &Budget::default(), kernel, policy).unwrap();
            let starts: Vec<usize> = stream(&mut Scanner::new(&searcher).unwrap(), &[&text], 9)
                .iter()
                .map(|hit| hit.3)
                .collect();
            assert_eq!(starts, [256, 512, 768, 1024].map(|end| end - count), "{searcher:?}");
        }
    }
}
