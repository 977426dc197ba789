//! Alignments with a chain of positions, straight from their definition.

use std::collections::HashMap;

use super::case::Chain;

/// The errors, the insertions and deletions among them, and where those stand. Lower is better.
pub type Rank = (usize, usize, Vec<usize>);

/// `3=1X` as `===X`.
pub fn spelled_out(cigar: &str) -> String {
    let runs = cigar.split_inclusive(|c: char| !c.is_ascii_digit());
    runs.map(|run| run[run.len() - 1..].repeat(run[..run.len() - 1].parse().unwrap())).collect()
}

pub fn rank(operations: &str) -> Rank {
    let indels: Vec<usize> = operations.match_indices(['I', 'D']).map(|own| own.0).collect();
    (indels.len() + operations.matches('X').count(), indels.len(), indels)
}

/// A position of the chain, and a letter of the word.
type Place = (usize, usize);

/// Each operation that is allowed at a place, and where it leads. An unused position has none.
fn steps(
    chain: &Chain,
    edits: bool,
    word: &[usize],
    (at, taken): Place,
) -> Vec<(&'static str, Place)> {
    let mut steps = Vec::new();
    if edits && taken < word.len() && chain.allows_insertion_before(at) {
        steps.push(("I", (at, taken + 1)));
    }
    let Some(position) = chain.positions.get(at) else { return steps };
    steps.extend(position.optional.then_some(("", (at + 1, taken))));
    steps.extend((edits && !position.protected).then_some(("D", (at + 1, taken))));
    match word.get(taken).map(|letter| position.set >> letter & 1 == 1) {
        Some(true) => steps.push(("=", (at + 1, taken + 1))),
        Some(false) if !position.protected => steps.push(("X", (at + 1, taken + 1))),
        _ => {}
    }
    steps
}

/// Whether the operations take the whole chain to the whole word.
pub fn replays(chain: &Chain, edits: bool, word: &[usize], operations: &str) -> bool {
    let (mut open, mut seen) = (vec![((0, 0), operations)], std::collections::HashSet::new());
    while let Some((place, rest)) = open.pop() {
        if place == (chain.positions.len(), word.len()) && rest.is_empty() {
            return true;
        } else if seen.insert((place, rest.len())) {
            let steps = steps(chain, edits, word, place).into_iter();
            open.extend(steps.filter_map(|(own, next)| Some((next, rest.strip_prefix(own)?))));
        }
    }
    false
}

/// The best of all alignments with at most `limit` errors.
pub fn best(chain: &Chain, edits: bool, word: &[usize], limit: usize) -> Option<String> {
    let last = (chain.positions.len(), word.len());
    let mut from: HashMap<Place, String> = HashMap::from([(last, String::new())]);
    for at in (0..=last.0).rev() {
        for taken in (0..=last.1).rev() {
            let steps = steps(chain, edits, word, (at, taken)).into_iter();
            let ways = steps.filter_map(|(own, next)| Some(format!("{own}{}", from.get(&next)?)));
            let best = ways.min_by_key(|way| rank(way)).filter(|way| rank(way).0 <= limit);
            from.extend(best.map(|way| ((at, taken), way)));
        }
    }
    from.remove(&(0, 0))
}
