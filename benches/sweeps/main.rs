//! What a state costs, from text to table, as edits, words and gaps grow.
//!
//! It prints a line for each random motif at each point, which `plot.py` draws. `make sweeps` runs
//! both, and `MOTIFDFA_SEED` chooses other motifs.

#[path = "../../tests/limits/allocator.rs"]
#[allow(dead_code)]
mod allocator;
#[path = "../peers/measure.rs"]
#[allow(dead_code)]
mod measure;
#[path = "../../tests/support/mod.rs"]
mod support;

use motifdfa::{Budget, Dfa};
use quickcheck::Gen;
use support::{generator, random_word, routes};

/// Each sweep is run on this many motifs, or sets of them.
const DRAWS: usize = 3;
/// A draw's points take turns, so that a drift in the machine's speed hits them alike.
const ROUNDS: usize = 3;
const BUDGET: usize = 8 << 30;
/// That of a CRISPR guide with its PAM.
const MOTIF_LENGTH: usize = 23;
const SET_SIZES: [usize; 12] = [1, 2, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000];

struct Point {
    /// The swept quantity.
    value: usize,
    patterns: Vec<String>,
    mismatches: u32,
    edits: u32,
}

impl Point {
    fn build(&self, both_strands: bool) -> Dfa {
        let mut builder = routes::builder(&self.patterns, self.mismatches, self.edits);
        builder.set_both_strands(both_strands).build(&Budget::new(BUDGET)).unwrap()
    }
}

fn edits(g: &mut Gen) -> Vec<Point> {
    let word = random_word(g, "ACGT", MOTIF_LENGTH, MOTIF_LENGTH);
    let point = |edits: u32| Point {
        value: edits as usize,
        patterns: vec![word.clone()],
        mismatches: 0,
        edits,
    };
    (0..=7).map(point).collect()
}

/// Each set holds the one before.
fn words(g: &mut Gen, mismatches: u32, edits: u32, most: usize) -> Vec<Point> {
    let words: Vec<String> = (0..most).map(|_| random_word(g, "ACGT", 18, 30)).collect();
    let point =
        |count: usize| Point { value: count, patterns: words[..count].to_vec(), mismatches, edits };
    SET_SIZES.into_iter().filter(|&count| count <= most).map(point).collect()
}

/// Two 6-mers, as in a promoter, with up to 1, 2, 4 and so on letters between them.
fn gaps(g: &mut Gen, mismatches: u32, widest: usize) -> Vec<Point> {
    let [left, right] = [(); 2].map(|()| random_word(g, "ACGT", 6, 6));
    let point = |width: usize| Point {
        value: width,
        patterns: vec![format!("{left}N(0,{width}){right}")],
        mismatches,
        edits: 0,
    };
    (0..=widest.ilog2()).map(|power| point(1 << power)).collect()
}

type Sweep = (&'static str, fn(&mut Gen) -> Vec<Point>);

const SWEEPS: [Sweep; 6] = [
    ("Edits", edits),
    ("Words", |g| words(g, 0, 0, 100_000)),
    ("Words with a mismatch", |g| words(g, 1, 0, 10_000)),
    ("Words with 2 edits", |g| words(g, 0, 2, 300)),
    ("Gap", |g| gaps(g, 0, 256)),
    ("Gap with a mismatch", |g| gaps(g, 1, 32)),
];

fn run(sweep: &str, draw: usize, points: &[Point], both_strands: bool) {
    let mut times = vec![Vec::new(); points.len()];
    let mut sizes = vec![(0, 0); points.len()];
    for _ in 0..ROUNDS {
        for ((point, times), (states, bytes)) in points.iter().zip(&mut times).zip(&mut sizes) {
            let mut seconds = 0.0;
            let account = allocator::watch(usize::MAX, || {
                seconds = measure::one_batch(|| *states = point.build(both_strands).state_count());
            });
            *bytes = account.peak;
            times.push(seconds);
        }
    }
    let strand = if both_strands { "both" } else { "forward" };
    for ((point, times), (states, bytes)) in points.iter().zip(times).zip(sizes) {
        let (value, seconds) = (point.value, measure::median(times));
        println!("{sweep}\t{strand}\t{draw}\t{value}\t{states}\t{seconds:.4e}\t{bytes}");
    }
}

fn main() {
    let mut g = generator();
    println!("sweep\tstrand\tdraw\tvalue\tstates\tseconds\tbytes");
    for (sweep, draw_points) in SWEEPS {
        for draw in 0..DRAWS {
            let points = draw_points(&mut g);
            run(sweep, draw, &points, false);
            run(sweep, draw, &points, true);
        }
    }
}
