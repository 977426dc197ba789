//! Every kernel and engine, fed in any way, finds what brute force finds.

mod cases;
mod planted;
mod products;
mod properties;

use super::engine::{KINDS, Role};
use super::kernel::Kernel;
use super::pipeline::{Pipeline, Selection};
use super::{Hit, Scanner, Searcher};
use crate::support::brute::Found;
use crate::{Budget, Builder};

fn as_found(hit: Hit) -> Found {
    let Hit { start, end, motif, strand, errors, score } = hit;
    (end as usize, motif as usize, strand as usize, start as usize, errors as usize, score)
}

/// The names of the engines that a search can be made to use.
fn engines() -> impl Iterator<Item = &'static str> + Clone {
    KINDS.iter().filter(|kind| kind.role != Role::Anchored).map(|kind| kind.name)
}

fn forced(builder: &Builder, kernel: Kernel, engine: Option<&'static str>) -> Searcher {
    Searcher::with(builder, &Budget::new(8 << 20), kernel, engine).unwrap()
}

fn runs(searcher: &Searcher, engine: &str) -> bool {
    searcher.machinery().plan.entries.iter().any(|entry| entry.name == engine)
}

/// `ring` is for the best hits.
fn scanner(searcher: &Searcher, selection: Selection, ring: usize, stretch: usize) -> Scanner {
    let mut pipeline = Pipeline::with_ring(searcher, selection, ring).unwrap();
    pipeline.finder.shorten_stretches(stretch);
    Scanner::of(pipeline)
}

fn stream(scanner: &mut Scanner, chunks: &[&[u8]], capacity: usize) -> Vec<Found> {
    let (mut found, mut hits) = (Vec::new(), vec![Hit::default(); capacity]);
    for mut chunk in chunks.iter().copied() {
        loop {
            let fed = scanner.feed(chunk, &mut hits);
            found.extend(hits[..fed.hits].iter().copied().map(as_found));
            chunk = &chunk[fed.consumed..];
            if chunk.is_empty() {
                break;
            }
        }
    }
    loop {
        let count = scanner.finish(&mut hits);
        found.extend(hits[..count].iter().copied().map(as_found));
        if count < capacity {
            return found;
        }
    }
}
