//! The benchmarks' sections `planner` and `satellites`, which are tests only because they must force
//! engines.

use std::hint::black_box;
use std::time::Instant;

use super::codes::Packing;
use super::engine::{KINDS, Setting, constants::*};
use super::kernel::Kernel;
use super::myers::{Masks, Start};
use super::planner::STEP_NS;
use super::probe::{ProbeId, Probes};
use super::{Scanner, Searcher};
use crate::budget::Task;
use crate::support::random_dna;
use crate::support::routes::{barcodes, builder};
use crate::{Alphabet, Budget, Builder, Motif, Scoring};

const GUIDE: &str = "GAGTCCGAGCAGAAGAAGAANGG";
/// Each time is the least of so many.
const RUNS: usize = 5;

/// The nanoseconds of one run.
fn once<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_nanos() as f64
}

fn nanoseconds<T>(mut work: impl FnMut() -> T) -> f64 {
    (0..RUNS).map(|_| once(&mut work)).fold(f64::MAX, f64::min)
}

fn row(constant: &str, workload: &str, value: f64, measured: f64) {
    println!("| `{constant}` | {workload} | {value} | {measured:.3} |");
}

/// The nanoseconds per letter of a scan.
fn scan(builder: &Builder, kernel: Kernel, engine: &'static str, text: &[u8]) -> f64 {
    let mut builder = builder.clone();
    builder.set_expected_length(u64::MAX);
    let searcher = Searcher::with(&builder, &Budget::new(8 << 30), kernel, Some(engine)).unwrap();
    assert!(searcher.machinery().plan.entries.iter().all(|entry| entry.name == engine));
    let mut scanner = Scanner::new(&searcher).unwrap();
    nanoseconds(|| scanner.hits(text).count()) / text.len() as f64
}

struct Built {
    estimated_ns: f64,
    ns: f64,
    steps: f64,
    size: f64,
}

/// Builds one engine for all the motifs.
fn build(builder: &Builder, engine: &str) -> Built {
    let budget = Budget::new(8 << 30);
    let meter = &budget.meter(Task::Search);
    let members = builder.members(meter).unwrap();
    let (job, kernel) = (builder.job(&members), Kernel::best());
    let probes = &Probes::new(&job, meter).unwrap();
    let setting = Setting {
        job,
        probes,
        kernel,
        packing: Packing::new(job.alphabet, kernel),
        letters: 5e7,
        meter,
        bytes_kept: 0,
        bytes_built: 0.into(),
        forced: None,
    };
    let listing = KINDS.iter().find(|listing| listing.name == engine).unwrap();
    let (kind, all): (_, Vec<ProbeId>) = (
        (listing.survey)(&setting).unwrap(),
        probes.ids().filter(|&id| probes.get(id).floats()).collect(),
    );
    let before = meter.steps_left();
    let size = kind.build(&all, meter).unwrap().size().map_or(0.0, |(size, _)| size as f64);
    let steps = (before - meter.steps_left()) as f64;
    let ns = nanoseconds(|| kind.build(&all, &budget.meter(Task::Search)).unwrap());
    Built {
        estimated_ns: kind.estimate(&all).map_or(f64::NAN, |cost| cost.prepare),
        ns,
        steps,
        size,
    }
}

fn matrices(count: u64) -> Builder {
    let (dna, mut builder) = (Alphabet::dna(), Builder::new(&Alphabet::dna()));
    for seed in 0..count {
        let counts: Vec<f64> =
            random_dna(48, seed).iter().map(|&base| f64::from(base % 7).powi(3)).collect();
        builder
            .add(
                Motif::from_counts(&dna, &counts, &Scoring::default(), &Budget::default()).unwrap(),
            )
            .unwrap();
    }
    builder
}

fn measure_passes(text: &[u8]) {
    let (best, short) = (Kernel::best(), &text[..100_000]);
    // With 14 mismatches, a 48-mer needs nearly all its look-ups, and has no hits.
    let words = builder(barcodes(50, 48), 14, 0);
    for kernel in Kernel::available() {
        let (traits, letters) = (kernel.traits(), Packing::new(&Alphabet::dna(), kernel).letters);
        let measured =
            scan(&words, kernel, "vector filter", short) / f64::from(50 * 48) * letters as f64;
        row("lookup_ns", traits.name, traits.lookup_ns, measured);
        // With 6 edits, a 32-mer needs nearly all its rows.
        let measured = scan(&builder(barcodes(20, 32), 0, 6), kernel, "Myers in vectors", text);
        row("row_ns", traits.name, traits.row_ns, measured / 20.0 / (32.0 + ROWS_OF_OVERHEAD));
    }
    row(
        "COLUMN_NS",
        "32-mers",
        COLUMN_NS,
        scan(&builder(barcodes(10, 32), 0, 0), best, "column sums", short) / 320.0,
    );
    // Each of the matrices has three quads.
    let stacks = 256 / best.traits().bytes;
    let stacked = scan(&matrices(256), best, "stacks of matrices", text) / stacks as f64;
    row("QUAD_NS", "256 matrices", QUAD_NS, stacked / (3.0 + QUADS_OF_TESTING));
    let everywhere = scan(&builder(barcodes(64, 3), 0, 0), best, "vector filter", short);
    row("CANDIDATE_NS", "64 3-mers, a hit a letter", CANDIDATE_NS, everywhere);
    let gapped = scan(&builder(["GATTACAGATTACAN(0,200)C"], 0, 0), best, "vector filter", short);
    row("CELL_NS", "A gap of 200", CELL_NS, gapped * 4.0 / 215.0);
    let [one_row, nine_rows] = [0, 8].map(|errors| {
        scan(
            &builder(["GAGTCCGAGCAGAAGN(0,1)AAGAAGGTCAGTCAGT"], 0, errors),
            best,
            "bit-parallel NFA",
            short,
        )
    });
    let word = (nine_rows - one_row) / 8.0;
    row("WORD_NS", "8 edits", WORD_NS, word);
    row("LETTER_NS", "No edits", LETTER_NS, one_row - word);
    // Random words, so that the walk goes all over the table, and long ones, so that none occurs.
    for (words, (states, ns)) in [1500, 15_000, 130_000, 1_000_000].into_iter().zip(WALK_NS) {
        row(
            "WALK_NS",
            &format!("{states} states"),
            ns,
            scan(&builder(barcodes(words, 20), 0, 0), best, "automaton", text),
        );
    }
}

fn measure_filters(text: &[u8]) {
    let best = Kernel::best();
    let (masks, mut column) =
        (Masks { words: &[0x1234, 0x4321, 0x5555, 0xaaaa], positions: 64 }, [0; 2]);
    let codes = || text.iter().map(|base| base >> 1 & 3);
    let steps = nanoseconds(|| {
        masks.run(codes(), Start::Fixed, 3, &mut column, |end, _| _ = black_box(end))
    });
    row("SCALAR_STEP_NS", "One word", SCALAR_STEP_NS, steps / text.len() as f64);

    // For a text that is expected to be short, the pieces are exact: here four of 6 letters a word.
    let mut words = builder(barcodes(500, 24), 0, 3);
    let searcher = Searcher::with(
        words.set_expected_length(1),
        &Budget::default(),
        best,
        Some("automaton of pieces"),
    );
    let mut scanner = Scanner::new(&searcher.unwrap()).unwrap();
    let finds = text.len() as f64 * 2000.0 / 4f64.powi(6);
    row("FIND_NS", "24-mers, 3 edits", FIND_NS, nanoseconds(|| scanner.hits(text).count()) / finds);

    for (words, (bytes, ns)) in [3000, 50_000, 600_000].into_iter().zip(LOOK_UP_NS) {
        let measured = scan(&builder(barcodes(words, 24), 0, 0), best, "table of words", text);
        row("LOOK_UP_NS", &format!("{words} words, for up to {bytes:e} bytes"), ns, measured);
    }
    let built = build(&builder(barcodes(20_000, 20), 3, 0), "table of words");
    row("ENTRY_NS", "20,000 20-mers, 3 mismatches", ENTRY_NS, built.ns / built.size);
}

fn measure_builds() {
    let entries = |probes: usize, columns: usize| {
        let packing = Packing::new(&Alphabet::dna(), Kernel::best());
        (probes * columns.div_ceil(packing.letters) * packing.entries) as f64
    };
    let design = build(&builder(barcodes(500, 24), 3, 0), "vector filter").ns / entries(500, 24);
    row("DESIGN_NS", "24-mers", DESIGN_NS, design);
    let of_matrices = build(&matrices(200), "vector filter").ns / entries(200, 12);
    row("DESIGN_NS_PER_COST", "Matrices", DESIGN_NS_PER_COST, (of_matrices - design) / 254.0);

    let automata = [
        ("The guide, 4 mismatches", builder([GUIDE], 4, 0), true),
        ("96 24-mers, 2 mismatches", builder(barcodes(96, 24), 2, 0), true),
        ("10,000 20-mers", builder(barcodes(10_000, 20), 0, 0), true),
        ("200 matrices", matrices(200), true),
        ("The guide, 4 edits", builder([GUIDE], 0, 4), false),
        ("24 24-mers, 2 edits", builder(barcodes(24, 24), 0, 2), false),
        ("A promoter, 1 mismatch", builder(["TTGACAN(15,19)TATAAT"], 1, 0), false),
        ("A gap of 2,000", builder(["GATCN(0,2000)GATC"], 0, 0), false),
    ];
    for (name, builder, is_fixed) in automata {
        let built = build(&builder, "automaton");
        let (constant, value) = if is_fixed {
            ("FIXED_STATE_NS", FIXED_STATE_NS)
        } else {
            ("VARIED_STATE_NS", VARIED_STATE_NS)
        };
        let workload = format!(
            "{name}: {} states, {:.2} of the estimate",
            built.size,
            built.size * value / built.estimated_ns
        );
        row(constant, &workload, value, built.ns / built.size);
        row("STEP_NS", name, STEP_NS, built.ns / built.steps);
    }
}

#[test]
#[ignore = "a benchmark"]
fn benchmark_the_planners_constants() {
    let text = random_dna(4_000_000, 1);
    measure_passes(&text);
    measure_filters(&text);
    measure_builds();
}

/// A text in which pieces of some motifs occur everywhere, though the motifs do not.
#[derive(Clone, Copy)]
enum Repeat {
    /// It makes up the first half of one motif and the second half of another.
    Short(&'static str),
    /// A random unit as long as that of alpha satellites. One motif in twenty holds a little of it,
    /// which makes few finds, but those are costly to rule out.
    Long,
}

impl Repeat {
    /// Returns the text, of which `words` have been given their parts.
    fn plant(self, words: &mut [Vec<u8>], letters: usize) -> Vec<u8> {
        const ALPHA_UNIT: usize = 171;
        /// Enough to hold a whole block of pieces.
        const SHARED: usize = 70;
        /// Pieces are cut from a motif's end, and the last resort looks at fewer letters there.
        const OWN_ENDING: usize = 30;
        let half = words[0].len() / 2;
        match self {
            Repeat::Short(unit) => {
                let text = unit.repeat(letters / unit.len()).into_bytes();
                words[0][..half].copy_from_slice(&text[..half]);
                words[1][half..].copy_from_slice(&text[..half]);
                text
            }
            Repeat::Long => {
                let text = random_dna(ALPHA_UNIT, 1).repeat(letters / ALPHA_UNIT);
                let shared = &text[..SHARED.min(half)];
                let end = words[0].len() - OWN_ENDING.min(half);
                for word in words.iter_mut().step_by(20) {
                    word[end - shared.len()..end].copy_from_slice(shared);
                }
                text
            }
        }
    }

    fn name(self) -> &'static str {
        match self {
            Repeat::Short(unit) => unit,
            Repeat::Long => "171 letters",
        }
    }
}

struct Satellite {
    repeat: Repeat,
    count: u64,
    length: usize,
    mismatches: u32,
    edits: u32,
}

impl Satellite {
    /// Prints the times on the repeat, as planned and by the last resort, and that on random text.
    fn measure(&self) {
        let Satellite { repeat, count, length, mismatches, edits } = *self;
        // The last resort takes time in proportion to the motifs, so many of them get a shorter text.
        let letters = 2_000_000 / (1 + count as usize / 500);
        let mut words = barcodes(count, length);
        let text = repeat.plant(&mut words, letters);
        let mut builder = builder(&words, mismatches, edits);
        builder.set_both_strands(true).set_expected_length(100_000_000);
        let scanner = |engine: Option<&'static str>| {
            let searcher = Searcher::with(&builder, &Budget::default(), Kernel::best(), engine);
            Scanner::new(&searcher.unwrap()).unwrap()
        };
        let (mut as_planned, mut forced) = (scanner(None), scanner(Some("Myers in vectors")));
        let random = random_dna(letters, 1);
        let per_letter = |scanner: &mut Scanner, text: &[u8]| {
            once(|| scanner.hits(text).count()) / text.len() as f64
        };
        // In turns, since a machine's speed may drift.
        let [mut planned, mut last_resort, mut usual] = [f64::MAX; 3];
        for _ in 0..RUNS {
            planned = planned.min(per_letter(&mut as_planned, &text));
            last_resort = last_resort.min(per_letter(&mut forced, &text));
            usual = usual.min(per_letter(&mut as_planned, &random));
        }
        let errors = if edits > 0 { format!("-e {edits}") } else { format!("-m {mismatches}") };
        let search =
            format!("{count} of {length} letters, `{errors}` | {} repeated", repeat.name());
        let ratio = planned / last_resort;
        println!("| {search} | {planned:.1} | {last_resort:.1} | {ratio:.2}× | {usual:.1} |");
    }
}

#[test]
#[ignore = "a benchmark"]
fn benchmark_satellites() {
    for count in [10, 100, 1000, 10_000] {
        for (length, errors) in [(24, 3), (50, 5), (200, 5), (200, 20), (1000, 100)] {
            // Larger sets would take minutes.
            if count as usize * length > 500_000 {
                continue;
            }
            for (mismatches, edits) in [(errors, 0), (0, errors)] {
                for repeat in [Repeat::Short("A"), Repeat::Short("GGAAT"), Repeat::Long] {
                    Satellite { repeat, count, length, mismatches, edits }.measure();
                }
            }
        }
    }
}
