//! Random motifs and texts.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use quickcheck::{Arbitrary, Gen};

use super::{as_found, engines, forced, runs, scanner, stream};
use crate::Budget;
use crate::scan::kernel::Kernel;
use crate::scan::pipeline::Selection::{self, AllStarts, Best, Usual};
use crate::scan::{Scanner, Scope, Searcher, Topology};
use crate::support::alignments::{self, rank, replays};
use crate::support::brute::{self, Found};
use crate::support::case::{Case, Pattern, Spec};
use crate::support::{between, check, generate, one_in};

#[derive(Clone, Debug)]
struct Scan {
    case: Case,
    text: Vec<usize>,
    /// The lengths of chunks, pieces and records, used in turn.
    cuts: Vec<usize>,
    capacity: usize,
    selection: Selection,
    /// A short one makes the selection of the best turn to the verifier.
    ring: usize,
    stretch: usize,
}

/// Widens some repeats to where the verifier takes them at once, and an NFA takes several words.
fn widen(g: &mut Gen, case: &mut Case) {
    for spec in &mut case.motifs {
        let Spec::Pattern(pattern @ Pattern { regex: None, .. }) = spec else { continue };
        let elements =
            pattern.alternatives.iter_mut().flat_map(|own| own.elements.split_last_mut());
        for element in elements.flat_map(|(_, before_last)| before_last) {
            if pattern.protect.is_empty() && one_in(g, 3) {
                element.min += between(g, 0, 10);
                element.max = element.min + g.choose(&[0, 3, 70]).unwrap();
            }
        }
    }
}

impl Arbitrary for Scan {
    fn arbitrary(g: &mut Gen) -> Scan {
        let mut case = Case { anchored: false, ..Case::arbitrary(g) };
        let (letters, size) = (case.letters.len(), between(g, 5, 140));
        let mut length = *g.choose(&[0, 1, 5, 20, 70, 300, 700]).unwrap();
        match between(g, 0, 39) {
            0..=2 => case.motifs.push(Spec::Pattern(generate::pattern(g, letters, size))),
            3..=6 => case.motifs.push(generate::matrix(g, letters, 5 + size / 10)),
            // The window slides.
            7 => length = 20_000,
            8..=13 => widen(g, &mut case),
            _ => {}
        }
        let cut = |g: &mut Gen| {
            if one_in(g, 2) { between(g, 0, 9) } else { between(g, 1, 2 * length + 1) }
        };
        Scan {
            text: generate::text(g, &case, length),
            case,
            cuts: vec![cut(g), cut(g), cut(g) + 1],
            capacity: *g.choose(&[1, 2, 7, 1000]).unwrap(),
            stretch: *g.choose(&[5, 61, usize::MAX, usize::MAX]).unwrap(),
            selection: *g.choose(&[Usual, Usual, Best, Best, Best, AllStarts, AllStarts]).unwrap(),
            ring: *g.choose(&[1, 4, 1024]).unwrap(),
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Scan>> {
        let (scan, text) = (self.clone(), &self.text);
        let cuts = [text.len().div_ceil(2), 1].into_iter().filter(|_| !text.is_empty());
        let texts = cuts.flat_map(|cut| [text[cut..].to_vec(), text[..text.len() - cut].to_vec()]);
        let shorter: Vec<Scan> = texts.map(|text| Scan { text, ..self.clone() }).collect();
        Box::new(
            shorter
                .into_iter()
                .chain(self.case.shrink().map(move |case| Scan { case, ..scan.clone() })),
        )
    }
}

impl Scan {
    fn split<'a, T>(&self, mut text: &'a [T]) -> Vec<&'a [T]> {
        let take = |&size: &usize| {
            (!text.is_empty()).then(|| text.split_off(..size.min(text.len())).unwrap())
        };
        self.cuts.iter().cycle().map_while(take).collect()
    }

    /// What the scanner is to give of the hits at all starts.
    fn select(&self, all: Vec<Found>) -> Vec<Found> {
        match self.selection {
            Usual => brute::by_end(all),
            Best => brute::best(&brute::by_end(all)),
            AllStarts => all,
            Selection::Sites => unreachable!("products have a property of their own"),
        }
    }

    fn expected(&self, text: &[usize], topology: Topology) -> Vec<Found> {
        match topology {
            Topology::Circular => brute::on_a_circle(&self.case, text, |all| self.select(all)),
            Topology::Linear => self.select(brute::all_starts(&self.case, text)),
        }
    }

    fn counts(&self, hits: impl Iterator<Item = Found>) -> Vec<u64> {
        let mut counts = vec![0; self.case.motifs.len()];
        hits.for_each(|hit| counts[hit.1] += 1);
        counts
    }

    /// Calls `test` with a scanner for each kernel and each engine, and the planner's own choice.
    fn for_each_scanner(&self, ran: &Ran, mut test: impl FnMut(&mut Scanner, &Searcher)) {
        let builder = self.case.builder();
        for kernel in Kernel::available() {
            for engine in engines().map(Some).chain([None]) {
                let searcher = forced(&builder, kernel, engine);
                if let Some(engine) = engine.filter(|engine| runs(&searcher, engine)) {
                    ran.lock().unwrap().insert((kernel.traits().name, engine));
                } else if engine.is_some() {
                    continue;
                }
                test(&mut scanner(&searcher, self.selection, self.ring, self.stretch), &searcher);
            }
        }
    }

    fn topologies(&self) -> Vec<Topology> {
        let has_anchor = self.case.builder().motifs().iter().any(crate::Motif::has_anchor);
        let circular = (!has_anchor && self.text.len() < 1000).then_some(Topology::Circular);
        [Topology::Linear].into_iter().chain(circular).collect()
    }
}

/// The kernels and engines that a property has run.
type Ran = Mutex<BTreeSet<(&'static str, &'static str)>>;

fn assert_all_ran(ran: &Ran) {
    let ran = ran.lock().unwrap();
    // Every such CPU has NEON, so its absence is a fault in the build.
    let required = cfg!(target_arch = "aarch64").then_some("NEON");
    for kernel in Kernel::available().map(|kernel| kernel.traits().name).chain(required) {
        for engine in engines() {
            assert!(ran.contains(&(kernel, engine)), "{engine} never ran with {kernel}");
        }
        println!("kernel {kernel} ran");
    }
}

#[test]
fn chunks_of_any_size_give_the_hits_of_brute_force() {
    static RAN: Ran = Mutex::new(BTreeSet::new());
    fn property(scan: Scan) {
        let expected = scan.expected(&scan.text, Topology::Linear);
        let text = scan.case.spell(&scan.text).into_bytes();
        let chunks = scan.split(&text);
        scan.for_each_scanner(&RAN, |scanner, searcher| {
            // Whatever was abandoned leaves no trace.
            scanner.feed(&text[text.len() / 2..], &mut [Default::default()]);
            scanner.reset();
            assert!(stream(scanner, &chunks, scan.capacity) == expected, "{searcher:?}");
            assert_eq!(scanner.hits(&text).next().map(as_found), expected.first().copied());

            let mut counts = vec![0; scan.case.motifs.len()];
            chunks.iter().for_each(|chunk| scanner.count(chunk, &mut counts).unwrap());
            scanner.finish_count(&mut counts).unwrap();
            assert_eq!(counts, scan.counts(expected.iter().copied()), "{searcher:?}");
        });
    }
    check(600, property as fn(Scan));
    assert_all_ran(&RAN);
}

#[test]
fn a_batch_gives_each_record_the_hits_of_brute_force() {
    static RAN: Ran = Mutex::new(BTreeSet::new());
    fn property(scan: Scan) {
        let text = scan.case.spell(&scan.text).into_bytes();
        let records = scan.split(&text);
        for topology in scan.topologies() {
            let hits_of = |(index, record)| {
                scan.expected(record, topology).into_iter().map(move |hit| (index, hit))
            };
            let expected: Vec<_> =
                scan.split(&scan.text).into_iter().enumerate().flat_map(hits_of).collect();
            scan.for_each_scanner(&RAN, |scanner, searcher| {
                let hits = scanner.batch_hits(&records, topology).unwrap();
                let found: Vec<_> = hits.map(|(index, hit)| (index, as_found(hit))).collect();
                assert!(found == expected, "{topology:?} {searcher:?}");

                let mut counts = vec![0; scan.case.motifs.len()];
                scanner
                    .batch_hits(&records, topology)
                    .unwrap()
                    .count_by_motif(&mut counts)
                    .unwrap();
                assert_eq!(
                    counts,
                    scan.counts(expected.iter().map(|&(_, hit)| hit)),
                    "{searcher:?}"
                );
            });
        }
    }
    check(400, property as fn(Scan));
    assert_all_ran(&RAN);
}

/// The best of a record's hits, and how many other motifs do as well.
fn assigned(hits: &[Found], flaw: impl Fn(&Found) -> f64) -> Option<(Found, u32)> {
    let least = hits.iter().map(&flaw).reduce(f64::min)?;
    let equals = || hits.iter().copied().filter(|hit| flaw(hit) == least);
    let order = |&(end, motif, strand, start, _, score): &Found| {
        (-score, start as i64 - end as i64, start, strand, motif)
    };
    let motifs: BTreeSet<usize> = equals().map(|hit| hit.1).collect();
    Some((equals().min_by_key(order)?, motifs.len() as u32 - 1))
}

#[test]
fn each_records_mark_counts_and_best_hit_follow_from_its_hits_by_brute_force() {
    fn property(scan: Scan) {
        let (text, builder) = (scan.case.spell(&scan.text).into_bytes(), scan.case.builder());
        let records = scan.split(&text);
        let pvalues: Vec<_> =
            builder.motifs().iter().map(|own| own.pvalues(&Budget::default()).ok()).collect();
        let is_mixed = pvalues.iter().any(|own| own.is_some() != pvalues[0].is_some());
        let flaw = |hit: &Found| {
            pvalues[hit.1].as_ref().map_or(hit.4 as f64, |own| own.get(hit.5).unwrap())
        };
        let searcher = forced(&builder, Kernel::best(), None);
        let mut scanner = scanner(&searcher, scan.selection, scan.ring, scan.stretch);
        for topology in scan.topologies() {
            let hits: Vec<_> =
                scan.split(&scan.text).iter().map(|own| scan.expected(own, topology)).collect();

            let mut marks = vec![true; records.len()];
            scanner.batch_hits(&records, topology).unwrap().mark(&mut marks).unwrap();
            assert!(marks.into_iter().eq(hits.iter().map(|own| !own.is_empty())));

            let (mut found, mut expected) = (Vec::new(), BTreeMap::new());
            let visit = |record, motif, count| found.push(((record, motif), count));
            scanner.batch_hits(&records, topology).unwrap().count_each(visit).unwrap();
            for (record, own) in hits.iter().enumerate() {
                own.iter().for_each(|hit| *expected.entry((record, hit.1)).or_insert(0) += 1);
            }
            assert_eq!(found, Vec::from_iter(expected));

            let mut best = vec![None; records.len()];
            let outcome = scanner.batch_hits(&records, topology).unwrap().assign(&mut best);
            assert_eq!(outcome.is_err(), is_mixed);
            let found = best.iter().map(|own| own.map(|own| (as_found(own.hit), own.rivals)));
            assert!(is_mixed || found.eq(hits.iter().map(|own| assigned(own, flaw))));
        }
    }
    check(600, property as fn(Scan));
}

#[test]
fn the_pieces_of_a_record_together_give_the_hits_of_brute_force() {
    static RAN: Ran = Mutex::new(BTreeSet::new());
    fn property(scan: Scan) {
        let text = scan.case.spell(&scan.text).into_bytes();
        for topology in scan.topologies() {
            let expected = scan.expected(&scan.text, topology);
            scan.for_each_scanner(&RAN, |scanner, searcher| {
                let (mut found, mut start) = (Vec::new(), 0);
                for piece in scan.split(&text) {
                    // A linear record is given only as far as the margins.
                    let margin =
                        if topology == Topology::Linear { searcher.margin() } else { text.len() };
                    let (from, end) = (start - margin.min(start), start + piece.len());
                    let part = &text[from..text.len().min(end + margin)];
                    let hits =
                        scanner.piece_hits(part, topology, start - from..end - from).unwrap();
                    let in_record =
                        |hit: Found| (hit.0 + from, hit.1, hit.2, hit.3 + from, hit.4, hit.5);
                    found.extend(hits.map(as_found).map(in_record));
                    start = end;
                }
                assert!(found == expected, "{topology:?} {searcher:?}");
            });
        }
    }
    check(300, property as fn(Scan));
    assert_all_ran(&RAN);
}

#[test]
fn a_cigar_replays_to_its_hit_and_no_alignment_is_better() {
    fn property(scan: Scan) {
        let (case, text) = (&scan.case, scan.case.spell(&scan.text).into_bytes());
        let searcher = forced(&case.builder(), Kernel::best(), None);
        let hits: Vec<_> =
            scanner(&searcher, scan.selection, 1024, usize::MAX).hits(&text).collect();
        for hit in hits.iter().step_by(hits.len() / 8 + 1).chain(hits.last()) {
            let cigar = searcher.hit_cigar(hit, &text, &Budget::default()).unwrap();
            let (end, motif, strand, start, errors, _) = as_found(*hit);
            let Spec::Pattern(pattern) = &case.motifs[motif] else {
                assert_eq!(cigar, None);
                continue;
            };
            let (mut word, mut ends) =
                (scan.text[start..end].to_vec(), [start == 0, end == text.len()]);
            if strand == 1 {
                word =
                    word.iter().rev().map(|&base| if base < 4 { 3 - base } else { base }).collect();
                ends.reverse();
            }
            let mut chains = case.chains(pattern, 0);
            chains.retain(|chain| (ends[0] || !chain.at_start) && (ends[1] || !chain.at_end));
            let found = alignments::spelled_out(&cigar.unwrap());
            assert!(
                chains.iter().any(|chain| replays(chain, pattern.edits, &word, &found)),
                "{found}"
            );
            let best = chains
                .iter()
                .filter_map(|chain| alignments::best(chain, pattern.edits, &word, errors));
            assert_eq!(best.map(|own| rank(&own)).min(), Some(rank(&found)), "{hit:?} {found}");
            assert_eq!(rank(&found).0, errors);
        }
    }
    check(1000, property as fn(Scan));
}

/// A scan with a scope: `--within`, regions, or both.
#[derive(Clone, Debug)]
struct Scoped {
    scan: Scan,
    within: Option<(i64, i64)>,
    regions: Option<Vec<(usize, usize)>>,
}

impl Arbitrary for Scoped {
    fn arbitrary(g: &mut Gen) -> Scoped {
        let scan = Scan::arbitrary(g);
        let length = scan.text.len();
        let position = |g: &mut Gen| between(g, 1, length + 3) as i64 * g.choose(&[1, -1]).unwrap();
        let (a, b) = (position(g), position(g));
        let within = if a.signum() == b.signum() { (a.min(b), a.max(b)) } else { (a, b) };
        let region = |g: &mut Gen| {
            let (start, longest) = (between(g, 0, length), *g.choose(&[12, length]).unwrap());
            (start * usize::from(!one_in(g, 6)), start + between(g, 0, longest))
        };
        let regions = (0..between(g, 0, 3 + length / 20)).map(|_| region(g)).collect();
        let kind = between(g, 0, 3);
        Scoped {
            scan,
            within: (kind < 2).then_some(within),
            regions: (kind > 0).then_some(regions),
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Scoped>> {
        let scoped = self.clone();
        Box::new(self.scan.shrink().map(move |scan| Scoped { scan, ..scoped.clone() }))
    }
}

impl Scoped {
    fn allows(&self, &(end, _, _, start, ..): &Found) -> bool {
        let length = self.scan.text.len() as i64;
        let from_one = |position: i64| if position < 0 { length + 1 + position } else { position };
        let is_within =
            |(from, to)| from_one(from) <= start as i64 + 1 && end as i64 <= from_one(to);
        let holds = |region: &(usize, usize)| region.0 <= start && end <= region.1;
        self.within.is_none_or(is_within)
            && self.regions.as_ref().is_none_or(|regions| regions.iter().any(holds))
    }

    fn scope(&self) -> Scope {
        let mut scope = Scope::default();
        if let Some((from, to)) = self.within {
            scope.set_within(from, to).unwrap();
        }
        if let Some(regions) = &self.regions {
            scope.set_regions(regions.iter().map(|own| own.0 as u64..own.1 as u64)).unwrap();
        }
        scope
    }
}

#[test]
fn a_scope_gives_the_hits_that_brute_force_finds_inside_it() {
    static RAN: Ran = Mutex::new(BTreeSet::new());
    fn property(scoped: Scoped) {
        let (scan, scope) = (&scoped.scan, scoped.scope());
        let mut inside = brute::all_starts(&scan.case, &scan.text);
        inside.retain(|hit| scoped.allows(hit));
        let expected = scan.select(inside);
        let text = scan.case.spell(&scan.text).into_bytes();
        scan.for_each_scanner(&RAN, |scanner, searcher| {
            let records = [&text[..], &[], &text];
            let hits = scanner.batch_hits(&records, &scope).unwrap();
            let twice = [0, 2].iter().flat_map(|&at| expected.iter().map(move |&hit| (at, hit)));
            assert!(hits.map(|(at, hit)| (at, as_found(hit))).eq(twice), "{searcher:?}");

            let mut marks = [false; 3];
            scanner.batch_hits(&records, &scope).unwrap().mark(&mut marks).unwrap();
            assert_eq!(marks, [!expected.is_empty(), false, !expected.is_empty()]);

            let mut counts = vec![0; scan.case.motifs.len()];
            scanner.batch_hits(&[&text], &scope).unwrap().count_by_motif(&mut counts).unwrap();
            assert_eq!(counts, scan.counts(expected.iter().copied()), "{searcher:?}");

            let (mut found, mut start) = (Vec::new(), 0);
            for piece in scan.split(&text) {
                let hits = scanner.piece_hits(&text, &scope, start..start + piece.len()).unwrap();
                found.extend(hits.map(as_found));
                start += piece.len();
            }
            assert!(found == expected, "{searcher:?}");
        });
    }
    check(400, property as fn(Scoped));
    assert_all_ran(&RAN);
}
