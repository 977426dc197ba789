//! A simple NFA for any job: one of the paper's three where they apply, else the general one.
//!
//! The general one is the reverse of the minimal DFA of the reversed language, so its own reverse
//! is deterministic, which is what makes an NFA simple. Each mark gets such an NFA of its own.

use super::job::Job;
use super::words::classes::Classes;
use super::words::collect::{self, Alternatives};
use super::words::forest::Forest;
use super::words::node::Node;
use crate::budget::{Buf, ListSet, Meter};
use crate::dfa::outputs::{Mark, NO_MARKS};
use crate::error::Result;
use crate::motif::{Anchors, Distance, Parsed};
use crate::nfa::{Draft, Names, Nfa, hamming, set, string};

pub(super) fn build(job: &Job, meter: &Meter) -> Result<Nfa> {
    let mut draft = Draft::new(meter);
    let names = match from_the_paper(job, &mut draft)? {
        Some(names) => names,
        None => general(job, &mut draft)?,
    };
    let mut nfa = draft.finish(job.alphabet, Some(names))?;
    nfa.motifs = job.motifs.clone();
    nfa.labelled = job.labelled;
    Ok(nfa)
}

/// None, with `draft` untouched, unless the job is one string, one neighbourhood, or a set of
/// exact strings of one length.
fn from_the_paper(job: &Job, draft: &mut Draft) -> Result<Option<Names>> {
    if job.labelled || job.anchors() != Anchors::NONE || !job.has_layers() {
        return Ok(None);
    }
    let length = job.motif(job.members[0]).max_length();
    let meter = draft.marks.meter();
    // The positions of all the strings, `length` for each.
    let mut strings = Buf::new(meter);
    let mut parsed = Parsed::new(meter);
    let mut mismatches = 0;
    for &member in job.members {
        let Some(pattern) = job.motif(member).pattern().filter(|p| p.protected.is_empty()) else {
            return Ok(None);
        };
        let Distance::Mismatches(own) = pattern.distance else { return Ok(None) };
        mismatches = mismatches.max(usize::from(own));
        parsed.load(job.alphabet, pattern, member.strand())?;
        if parsed.branches().any(|branch| branch.has_groups()) {
            return Ok(None);
        }
        strings.extend(parsed.branches().flat_map(|branch| branch.positions()))?;
        // The paper has no NFA for a set with mismatches.
        if mismatches > 0 && strings.len() > length {
            return Ok(None);
        }
    }
    let names = match (strings.len() / length, mismatches) {
        (1, 0) => string::build(draft, job.alphabet, &strings)?,
        (1, _) => hamming::build(draft, job.alphabet, &strings, mismatches)?,
        _ => set::build(draft, job.alphabet, &strings, length)?,
    };
    // No transition enters a top level, so the self-transition lemma applies.
    if !job.anchored {
        draft.add_self_loops(job.alphabet)?;
    }
    Ok(Some(names))
}

fn general(job: &Job, draft: &mut Draft) -> Result<Names> {
    let mut names = ListSet::new(draft.marks.meter());
    for (label, job) in job.by_label() {
        add_mark(&job, Mark::new(label, false), draft, &mut names)?;
        if job.anchors().at_end {
            add_mark(&job, Mark::new(label, true), draft, &mut names)?;
        }
    }
    Ok(Names::Numbered(names.freeze()))
}

/// Adds the NFA whose one accepting state reports `mark`. `names` has the level and the number of
/// each state so far.
fn add_mark(job: &Job, mark: Mark, draft: &mut Draft, names: &mut ListSet) -> Result<()> {
    let meter = draft.marks.meter();
    let classes = Classes::of(job, meter)?;
    let mut forest = Forest::new(classes.len(), false, meter)?;
    let mut words = |wanted| collect::backwards(&mut forest, &classes, job, mark, wanted);
    let root = if job.anchored {
        words(Alternatives::All)?
    } else {
        let floating = words(Alternatives::Floating)?;
        let at_start = words(Alternatives::AtStart)?;
        forest.union(floating, at_start)?
    };
    forest.stop_growing();

    // Reversed, the root accepts and comes last. A node's level is its height above the starts.
    let descendants = forest.descendants(root)?;
    let nodes = &descendants.nodes;
    let end = draft.marks.len() + nodes.len();
    let state_of = |node: Node| end - 1 - descendants.place(node);
    for &node in nodes.iter().rev() {
        let state = state_of(node);
        let mut level = 0;
        draft.marks.push((node == root).then_some(mark))?;
        if forest.marks(node) != NO_MARKS {
            draft.starts.push(state as u32)?;
        }
        for letter in job.alphabet.columns() {
            // Reversed, a node's child is the paper's `Parent` of its state.
            let parent = forest.child(node, classes.class_of(letter).into());
            if parent == Node::DEAD {
                continue;
            }
            draft.connect(state_of(parent), letter, state)?;
            // Apart from the loops of the node of all words, a parent came earlier, and has its name.
            if parent != node {
                let parent_level = names.get(state_of(parent))[0];
                level = level.max(parent_level + 1);
            }
        }
        names.intern(&[level, state as u32])?;
    }
    Ok(())
}
