//! The shortest occurrences: those that end in no shorter one with the same mark.
//!
//! A text ends in an occurrence exactly if it ends in one of these, so they give the same search
//! automaton. But it ends in at most one, which is what the general route needs.

use super::classes::Classes;
use super::collect::{self, Alternatives};
use super::forest::Forest;
use super::node::Node;
use super::pruning::Pruning;
use super::reversal::bits;
use super::reversal::nfa::SimpleNfa;
use super::unions::Unions;
use crate::budget::Buf;
use crate::construct::job::Job;
use crate::dfa::outputs::{Mark, MarkSet, NO_MARKS};
use crate::error::Result;
use crate::motif::Label;

/// Taking parts in pairs never compares one with itself, which with many edits is most of the
/// work. But it is quadratic in their number.
const MOST_PARTS_IN_PAIRS: usize = 4;

/// A job's shortest occurrences.
pub(crate) struct Shortest {
    /// Those that may begin anywhere.
    pub(crate) floating: Node,
    /// Those with `<`. None of them ends in one of `floating`, or is one.
    pub(crate) at_start: Node,
    /// The states of all the simple NFAs that were made on the way.
    pub(crate) nfa_states: usize,
}

pub(crate) fn collect<'m>(
    forest: &mut Forest<'m>,
    classes: &Classes,
    job: &Job,
    pruning: Pruning,
) -> Result<Shortest> {
    let mut nfa_states = 0;
    let floating = match pruning {
        Pruning::Subtraction => {
            let all = collect::forwards(forest, classes, job, Alternatives::Floating)?;
            shortest_of(forest, all)?
        }
        Pruning::Reversal | Pruning::JointReversal => {
            by_reversal(forest, classes, job, pruning, &mut nfa_states)?
        }
    };
    let mut at_start = Node::DEAD;
    if job.anchors().at_start {
        let all = collect::forwards(forest, classes, job, Alternatives::AtStart)?;
        at_start = not_ending_in(forest, all, floating)?;
    }
    Ok(Shortest { floating, at_start, nfa_states })
}

/// `words` less those that have a suffix in `endings`, the whole word included, mark by mark.
///
/// A word has such a suffix if it is one, or if it has one without its first letter. So each
/// node is made anew from its children's results, and then loses the endings themselves.
fn not_ending_in(forest: &mut Forest, words: Node, endings: Node) -> Result<Node> {
    let descendants = forest.descendants(words)?;
    let mut results = Buf::filled(forest.meter(), descendants.nodes.len() + 1, Node::DEAD)?;
    for (place, &node) in descendants.nodes.iter().enumerate().rev() {
        let result_of = |child: Node| results[descendants.place(child)];
        let is_unchanged = forest.children(node).iter().all(|&child| result_of(child) == child);
        let rebuilt = match is_unchanged {
            true => node,
            false => forest
                .node(forest.marks(node), |forest, class| result_of(forest.child(node, class)))?,
        };
        results[place] = forest.difference(rebuilt, endings)?;
    }
    Ok(results[descendants.place(words)])
}

/// `words` less those that end in a shorter one.
fn shortest_of(forest: &mut Forest, words: Node) -> Result<Node> {
    // Any letter and then one of `words`: a word has a suffix in this if it has a proper one in those.
    let longer = forest.node(NO_MARKS, |_, _| words)?;
    not_ending_in(forest, words, longer)
}

/// The shortest words of a union, given those of each of its parts.
fn join(forest: &mut Forest, parts: &[Node]) -> Result<Node> {
    if parts.len() > MOST_PARTS_IN_PAIRS {
        let mut all = Unions::new();
        parts.iter().try_for_each(|&part| all.add(forest, part))?;
        let all = all.finish(forest)?;
        return shortest_of(forest, all);
    }
    let Some((&first, others)) = parts.split_first() else { return Ok(Node::DEAD) };
    others.iter().try_fold(first, |all, &part| {
        // A word of both leaves `all`, and therefore stays in `part`.
        let all = not_ending_in(forest, all, part)?;
        let part = not_ending_in(forest, part, all)?;
        forest.union(all, part)
    })
}

/// Words with different marks never displace each other, so each mark is done by itself.
fn by_reversal<'m>(
    forest: &mut Forest<'m>,
    classes: &Classes,
    job: &Job,
    pruning: Pruning,
    nfa_states: &mut usize,
) -> Result<Node> {
    let mut all = Unions::new();
    let mut parts = Buf::new(forest.meter());
    for (label, job) in job.by_label() {
        let at_once = if pruning == Pruning::JointReversal { job.members.len() } else { 1 };
        for (mark, marks) in distinct_marks(forest, label, &job)?.into_iter().flatten() {
            parts.clear();
            for members in job.members.chunks(at_once) {
                if let Some(nfa) = simple_nfa(forest, classes, &Job { members, ..job }, mark)? {
                    *nfa_states += nfa.state_count();
                    let part = bits::determinize(&nfa, forest, marks, job.hash_mask)?;
                    parts.push(part)?;
                }
            }
            let words = join(forest, &parts)?;
            all.add(forest, words)?;
        }
    }
    all.finish(forest)
}

/// The marks of a label that have words of their own, each with the marks that those words get.
fn distinct_marks(
    forest: &mut Forest,
    label: Label,
    job: &Job,
) -> Result<[Option<(Mark, MarkSet)>; 2]> {
    let (now, at_end) = (Mark::new(label, false), Mark::new(label, true));
    let sets = &mut forest.mark_sets;
    if job.anchors().at_end {
        let mut alone = |mark| sets.of([mark].into_iter()).map(|set| Some((mark, set)));
        return Ok([alone(now)?, alone(at_end)?]);
    }
    // Without `>` the end mark has the same words, if it is used at all, so one NFA serves both.
    let both = sets.of(job.marks(label, false).into_iter().flatten())?;
    Ok([Some((now, both)), None])
}

/// None if no floating word has the mark. The forest of the reversed words is let go before the NFA
/// is put to work.
fn simple_nfa<'m>(
    forest: &Forest<'m>,
    classes: &Classes,
    job: &Job,
    mark: Mark,
) -> Result<Option<SimpleNfa<'m>>> {
    let mut backwards = Forest::new(classes.len(), false, forest.meter())?;
    let root = collect::backwards(&mut backwards, classes, job, mark, Alternatives::Floating)?;
    backwards.stop_growing();
    (root != Node::DEAD).then(|| SimpleNfa::new(&backwards, root)).transpose()
}
