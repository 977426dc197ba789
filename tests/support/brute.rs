//! The hits in a text, straight from their definition.

use std::cmp::Reverse;

use super::case::{Case, Chain, Pattern, Spec};

const TOO_MANY: usize = 1000;

/// End, motif, strand, start, errors and score, which sorts as hits do.
pub type Found = (usize, usize, usize, usize, usize, i32);

/// A word's score on a strand. The unknown letter gets a column's lowest.
pub fn score(columns: &[Vec<i32>], word: &[usize], strand: usize) -> i32 {
    let complement = |&letter: &usize| if letter < 4 { 3 - letter } else { letter };
    let read: Vec<usize> =
        if strand == 1 { word.iter().rev().map(complement).collect() } else { word.to_vec() };
    columns
        .iter()
        .zip(read)
        .map(|(column, letter)| *column.get(letter).unwrap_or(column.iter().min().unwrap()))
        .sum()
}

/// For each suffix of `window`, the fewest errors with which it is the whole chain.
fn errors_by_start(chain: &Chain, edits: bool, window: &[usize]) -> Vec<usize> {
    let mut after = vec![TOO_MANY; window.len() + 2];
    for index in (0..=chain.positions.len()).rev() {
        let mut own = vec![TOO_MANY; window.len() + 2];
        for start in (0..=window.len()).rev() {
            let mut fewest = TOO_MANY;
            let mut offer = |allowed: bool, errors: usize| {
                fewest = if allowed { fewest.min(errors) } else { fewest }
            };
            offer(edits && chain.allows_insertion_before(index), own[start + 1] + 1);
            if let Some(position) = chain.positions.get(index) {
                offer(position.optional, after[start]);
                offer(edits && !position.protected, after[start] + 1);
                offer(!position.protected, after[start + 1] + 1);
                offer(
                    window.get(start).is_some_and(|letter| position.set >> letter & 1 == 1),
                    after[start + 1],
                );
            } else {
                offer(start == window.len(), 0);
            }
            own[start] = fewest;
        }
        after = own;
    }
    after
}

/// The errors and start of each occurrence that ends at `end` and starts at `floor` or later.
fn fits(
    pattern: &Pattern,
    chains: &[Chain],
    text: &[usize],
    floor: usize,
    end: usize,
) -> Vec<(usize, usize)> {
    let mut fits = Vec::new();
    for chain in chains.iter().filter(|chain| !chain.at_end || end == text.len()) {
        let first = end.saturating_sub(chain.positions.len() + pattern.errors).max(floor);
        let errors = errors_by_start(chain, pattern.edits, &text[first..end]);
        fits.extend(
            (first..end)
                .filter(|&start| !chain.at_start || start == 0)
                .map(|start| (errors[start - first], start)),
        );
    }
    fits.retain(|fit| fit.0 <= pattern.errors);
    fits
}

/// Keeps, of the hits that are alike by `key`, the one with the fewest errors and then the earliest.
fn one_for_each<K: Ord>(mut all: Vec<Found>, key: impl Fn(&Found) -> K) -> Vec<Found> {
    all.sort_by_key(|hit| (key(hit), hit.4, hit.3));
    all.dedup_by_key(|hit| key(hit));
    all
}

/// One hit for each end, motif and strand.
pub fn by_end(all: Vec<Found>) -> Vec<Found> {
    one_for_each(all, |hit| (hit.0, hit.1, hit.2))
}

pub fn hits(case: &Case, text: &[usize]) -> Vec<Found> {
    by_end(all_starts(case, text))
}

/// One hit for each start too.
pub fn all_starts(case: &Case, text: &[usize]) -> Vec<Found> {
    hits_of_at_most(text.len(), case, text)
}

/// Drops each hit that a better one of the same motif overlaps.
pub fn best(all: &[Found]) -> Vec<Found> {
    let rank = |&(end, _, strand, start, errors, score): &Found| {
        (errors, Reverse(score), Reverse(end - start), start, strand)
    };
    let longest = all.iter().map(|hit| hit.0 - hit.3).max().unwrap_or(0);
    let is_beaten = |hit: &Found| {
        let near = all[all.partition_point(|other| other.0 <= hit.3)..].iter();
        let mut near = near.take_while(|other| other.0 < hit.0 + longest);
        near.any(|other| other.1 == hit.1 && other.3 < hit.0 && rank(other) < rank(hit))
    };
    all.iter().copied().filter(|hit| !is_beaten(hit)).collect()
}

/// On a circle, no hit is longer than a lap. The hits are those that start in the middle one of
/// many copies of the text, where they have all their rivals.
pub fn circular_hits(case: &Case, text: &[usize], only_best: bool) -> Vec<Found> {
    on_a_circle(case, text, |all| if only_best { best(&by_end(all)) } else { by_end(all) })
}

/// `select` is given those of all starts.
pub fn on_a_circle(
    case: &Case,
    text: &[usize],
    select: impl Fn(Vec<Found>) -> Vec<Found>,
) -> Vec<Found> {
    let (lap, mut all) = (text.len(), select(hits_of_at_most(text.len(), case, &text.repeat(5))));
    all.retain(|hit| (2 * lap..3 * lap).contains(&hit.3));
    all.iter().map(|hit| (hit.0 - 2 * lap, hit.1, hit.2, hit.3 - 2 * lap, hit.4, hit.5)).collect()
}

fn hits_of_at_most(longest: usize, case: &Case, text: &[usize]) -> Vec<Found> {
    let mut found = Vec::new();
    for (motif, strand) in case.members() {
        let chains = if let Spec::Pattern(pattern) = &case.motifs[motif] {
            case.chains(pattern, strand)
        } else {
            vec![]
        };
        let mut floor = 0;
        for end in 1..=text.len() {
            if text[end - 1] >= case.width() {
                floor = end;
            }
            floor = floor.max(end.saturating_sub(longest));
            match &case.motifs[motif] {
                Spec::Pattern(pattern) => {
                    let fits = fits(pattern, &chains, text, floor, end).into_iter();
                    found
                        .extend(fits.map(|(errors, start)| (end, motif, strand, start, errors, 0)));
                }
                Spec::Matrix { columns, threshold } => {
                    let start = end.checked_sub(columns.len()).filter(|&start| start >= floor);
                    let hit = start.map(|start| {
                        (end, motif, strand, start, 0, score(columns, &text[start..end], strand))
                    });
                    found.extend(hit.filter(|hit| hit.5 >= *threshold));
                }
            }
        }
    }
    one_for_each(found, |hit| (hit.0, hit.1, hit.2, hit.3))
}
