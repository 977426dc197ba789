//! `--best`: dropping the hits that overlap a better one of the same motif.

use std::cmp::Reverse;
use std::collections::VecDeque;

use motifdfa::Hit;

struct Entry {
    hit: Hit,
    is_beaten: bool,
    /// The serial number of the same motif's previous hit.
    previous: u64,
}

/// Holds each hit until no later one can overlap it. Hits come and go in order of their ends.
pub struct Best {
    /// No hit is longer.
    span: u64,
    waiting: VecDeque<Entry>,
    /// The serial number of the first that waits. They start at 1, so that 0 is "none".
    first: u64,
    /// The serial number of each motif's latest hit.
    latest: Vec<u64>,
}

/// Lower is better.
fn rank(hit: &Hit) -> impl Ord + use<> {
    (hit.errors, Reverse(hit.score), Reverse(hit.end - hit.start), hit.start, hit.strand)
}

impl Best {
    pub fn new(motifs: usize, span: usize) -> Best {
        Best { span: span as u64, waiting: VecDeque::new(), first: 1, latest: vec![0; motifs] }
    }

    pub fn push(&mut self, hit: Hit) {
        let serial = self.first + self.waiting.len() as u64;
        let previous = std::mem::replace(&mut self.latest[hit.motif as usize], serial);
        let (mut is_beaten, mut rival) = (false, previous);
        while let Some(other) =
            rival.checked_sub(self.first).map(|index| &mut self.waiting[index as usize])
        {
            if other.hit.end <= hit.start {
                break;
            }
            *if rank(&hit) < rank(&other.hit) { &mut other.is_beaten } else { &mut is_beaten } =
                true;
            rival = other.previous;
        }
        self.waiting.push_back(Entry { hit, is_beaten, previous });
    }

    /// The next survivor whose fate is settled, if all the hits to come end at `reached` or later.
    pub fn pop(&mut self, reached: u64) -> Option<Hit> {
        while self.waiting.front()?.hit.end + self.span <= reached {
            self.first += 1;
            if let Some(Entry { hit, is_beaten: false, .. }) = self.waiting.pop_front() {
                return Some(hit);
            }
        }
        None
    }
}
