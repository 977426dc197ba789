//! Whether two states' unions are the same language, decided exactly.
//!
//! Each union is disjoint, so the two are equal exactly if every marked word is in an even number
//! of their tops taken together. Call that the *claim* of this list of nodes. A node that is in
//! the list twice can be dropped, so the tails that both states share never enter it.
//!
//! A claim holds if it holds for the empty word, and if for each letter the claim of the nodes'
//! children holds. Followed blindly, that meets millions of claims. But claims add up like vectors
//! over GF(2), so only those need a proof that are no sum of earlier ones, and there are fewer of
//! those than nodes. This is Gaussian elimination: each claim taken on becomes the *rule* for its
//! newest node, which it replaces by older ones.
//!
//! A proof may use rules whose own children are still on the agenda. That is sound, by induction
//! on a word's length: once the agenda is done, each rule holds for the empty word, and its
//! children are sums of rules.

use std::ops::Range;

use super::block::Pair;
use super::parity::ParitySet;
use crate::budget::{Buf, ListSet, Meter};
use crate::construct::words::forest::Forest;
use crate::construct::words::node::Node;
use crate::error::Result;

/// A node's place in the order in which claims first named them. Eliminating the newest first
/// keeps rules short: it takes a third of the work that the forest's own order does.
type Rank = u32;

const UNRANKED: Rank = Rank::MAX;

struct Ranked {
    node: Node,
    /// The rule whose newest node this is, in `Prover::rules`. Empty if there is none.
    rule: Range<usize>,
}

pub(super) struct Prover<'m> {
    /// By node. It stays empty until the first claim, as many automata have none.
    ranks: Buf<'m, Rank>,
    ranked: Buf<'m, Ranked>,
    /// All the rules, one after the other.
    rules: Buf<'m, Rank>,
    rule_count: usize,
    /// The newest node of each rule that the proof in progress has added.
    agenda: Buf<'m, Rank>,
    /// The claims that came from states, as nodes, and their verdicts. Each comes several times.
    asked: ListSet<'m>,
    verdicts: Buf<'m, bool>,
    /// The claim at hand: as it comes, in nodes, and while it is reduced, in ranks.
    claim: Buf<'m, u32>,
    sum: ParitySet<'m>,
    /// Room for the marks that a rule's nodes give the empty word.
    marks: Buf<'m, u32>,
}

impl<'m> Prover<'m> {
    pub(super) fn new(meter: &'m Meter<'m>) -> Self {
        Prover {
            ranks: Buf::new(meter),
            ranked: Buf::new(meter),
            rules: Buf::new(meter),
            rule_count: 0,
            agenda: Buf::new(meter),
            asked: ListSet::new(meter),
            verdicts: Buf::new(meter),
            claim: Buf::new(meter),
            sum: ParitySet::new(meter),
            marks: Buf::new(meter),
        }
    }

    /// The number of independent claims proved.
    pub(super) fn proved(&self) -> usize {
        self.rule_count
    }

    /// Whether `pair` makes the same union as `state`. `pairs` has the pair of each state.
    #[inline(never)]
    pub(super) fn is_same_union(
        &mut self,
        forest: &Forest,
        pairs: &[Pair],
        pair: Pair,
        state: u32,
    ) -> Result<bool> {
        self.claim.clear();
        self.claim.push(pair.top.0)?;
        // Tails are older than their states, so stepping the younger chain makes the two meet.
        let mut chains = [pair.tail, state];
        while chains[0] != chains[1] {
            let younger = chains[0].max(chains[1]);
            let older = chains[0].min(chains[1]);
            let Pair { top, tail } = pairs[younger as usize];
            forest.meter().tick(8)?;
            self.claim.push(top.0)?;
            chains = [tail, older];
        }
        cancel_twins(&mut self.claim);
        let number = self.asked.intern(&self.claim)?;
        if number == self.verdicts.len() {
            let verdict = self.prove(forest)?;
            self.verdicts.push(verdict)?;
        }
        Ok(self.verdicts[number])
    }

    /// Whether the claim at hand holds.
    fn prove(&mut self, forest: &Forest) -> Result<bool> {
        self.ranks.resize(forest.len(), UNRANKED)?;
        self.sum.make_room(forest.len())?;
        self.agenda.clear();
        // The rules so far are proved. Those after them stand or fall with this claim.
        let certain = self.rules.len();
        self.take_on()?;
        let mut next = 0;
        while let Some(&newest) = self.agenda.get(next) {
            next += 1;
            let rule = self.ranked[newest as usize].rule.clone();
            if !self.holds_for_the_empty_word(forest, rule.clone())? {
                // This rule follows from the claim and from true rules, so the claim is false.
                self.agenda.iter().for_each(|&rank| self.ranked[rank as usize].rule = 0..0);
                self.rules.truncate(certain);
                return Ok(false);
            }
            for class in 0..forest.width() {
                let parents = self.rules[rule.clone()].iter();
                let children =
                    parents.map(|&rank| forest.child(self.ranked[rank as usize].node, class));
                let live = children.filter(|&child| child != Node::DEAD);
                self.claim.clear();
                self.claim.extend(live.map(|child| child.0))?;
                self.take_on()?;
            }
        }
        self.rule_count += self.agenda.len();
        Ok(true)
    }

    /// Reduces the claim at hand by the rules. What is left becomes a rule, and goes on the agenda.
    fn take_on(&mut self) -> Result<()> {
        for &node in self.claim.iter() {
            if self.ranks[node as usize] == UNRANKED {
                self.ranks[node as usize] = self.ranked.len() as Rank;
                self.ranked.push(Ranked { node: Node(node), rule: 0..0 })?;
            }
            self.sum.toggle(&[self.ranks[node as usize]]);
        }
        while let Some(newest) = self.sum.highest() {
            let rule = &mut self.ranked[newest as usize].rule;
            self.claim.meter().tick(8 + rule.len())?;
            if rule.start == rule.end {
                // Nothing reduces it further. Moving it to the rules leaves `sum` empty for the next.
                rule.start = self.rules.len();
                while let Some(rank) = self.sum.highest() {
                    self.sum.toggle(&[rank]);
                    self.rules.push(rank)?;
                }
                rule.end = self.rules.len();
                return self.agenda.push(newest);
            }
            // The rule has `newest` and otherwise older nodes, so the highest falls.
            self.sum.toggle(&self.rules[rule.clone()]);
        }
        Ok(())
    }

    fn holds_for_the_empty_word(&mut self, forest: &Forest, rule: Range<usize>) -> Result<bool> {
        self.marks.clear();
        for &rank in &self.rules[rule] {
            let marks = forest.marks(self.ranked[rank as usize].node);
            self.marks.extend(forest.mark_sets.members(marks).map(|mark| mark.0))?;
        }
        cancel_twins(&mut self.marks);
        Ok(self.marks.is_empty())
    }
}

/// Sorts `items`, and keeps one of each that is there an odd number of times.
fn cancel_twins(items: &mut Buf<u32>) {
    items.sort_unstable();
    let mut kept = 0;
    for index in 0..items.len() {
        if kept > 0 && items[kept - 1] == items[index] {
            kept -= 1;
        } else {
            items[kept] = items[index];
            kept += 1;
        }
    }
    items.truncate(kept);
}
