//! Choosing engines, so that preparation + expected letters × cost per letter is least.
//!
//! Each probe first gets the cheapest engine that would take it separately. Then the engines that
//! share their work make offers for groups of probes, and the one that saves most is built, until
//! none saves anything. All of this goes by estimates, so an engine that does not pay costs nothing.

use super::engine::{Cost, KINDS, Kind, Listing, Role, Setting};
use super::plan::{Entry, Plan};
use super::probe::{ProbeId, Probes};
use crate::budget::{Buf, Meter, sort_by_key};
use crate::error::Result;

/// Without a hint: some bacterial genomes or a small chromosome; and a proteome.
const USUAL_LETTERS_OF_DNA: f64 = 5e7;
const USUAL_OTHER_LETTERS: f64 = 1e7;
/// Shared engines tend to cost more than their estimates, since their tables push each other out of
/// the cache. So those count this much more.
const DOUBT: f64 = 1.5;
/// A build is given up when it has taken this many times its estimate, in time or in memory.
const MOST_OVERRUN: f64 = 6.0;
/// A step of the budget's meter, while an automaton is built. The section `planner` measures it.
pub(super) const STEP_NS: f64 = 1.6;
/// The separate engines are built last, and this share of the budget is kept for them.
pub(super) const SHARE_KEPT: usize = 4;
/// Savings that differ by less than this share are equal.
const ROUNDING: f64 = 1e-9;
/// After a group has failed, those offered are at most this many times smaller.
const RETREAT: usize = 4;

/// The letters that are expected without a hint. Up to four known letters are taken for DNA.
pub(super) fn usual_letters(probes: &Probes) -> f64 {
    if probes.unknown <= 4 { USUAL_LETTERS_OF_DNA } else { USUAL_OTHER_LETTERS }
}

/// The separate engine that a probe has, unless a shared one takes it.
#[derive(Clone, Copy)]
struct Fallback {
    /// Its place in [`KINDS`].
    kind: usize,
    /// Its price for this probe alone.
    ns: f64,
}

/// A kind of shared engine, and how far it has got.
struct Bidder<'m> {
    kind: usize,
    /// The probes that it can take, by how cheap they are to add for what they save.
    queue: Buf<'m, ProbeId>,
    /// Those before this place are settled.
    next: usize,
    /// It falls when a build fails. At 0, the bidder has withdrawn.
    largest_group: usize,
}

/// For the first probes of a bidder's queue that are still free.
#[derive(Clone, Copy)]
struct Offer {
    count: usize,
    cost: Cost,
    saving: f64,
    /// If a larger group was split to give this one: what the other parts would save afterwards.
    later_saving: f64,
}

impl Offer {
    /// What bidders are compared by. A part alone would lose to any engine that takes the whole.
    fn prospect(&self) -> f64 {
        self.saving + self.later_saving
    }
}

struct Planner<'a> {
    setting: &'a Setting<'a>,
    kinds: Buf<'a, Box<dyn Kind + 'a>>,
    /// The steps of the budget that shared engines must leave for the separate ones.
    steps_kept: u64,
    /// By probe. None if it is taken, or needs no engine.
    fallbacks: Buf<'a, Option<Fallback>>,
    /// The probes that are being offered for, or built.
    group: Buf<'a, ProbeId>,
    entries: Buf<'a, Entry>,
}

pub(super) fn plan<'a>(setting: &'a Setting<'a>) -> Result<Plan> {
    let meter = setting.meter;
    let mut kinds = Buf::with_capacity(meter, KINDS.len())?;
    for listing in KINDS {
        kinds.push((listing.survey)(setting)?)?;
    }
    let mut planner = Planner {
        setting,
        kinds,
        steps_kept: meter.steps_left() / SHARE_KEPT as u64,
        fallbacks: Buf::with_capacity(meter, setting.probes.len())?,
        group: Buf::new(meter),
        entries: Buf::new(meter),
    };
    planner.choose_fallbacks()?;
    planner.share_out()?;
    planner.build_the_rest()?;
    Ok(Plan { entries: planner.entries.into_vec(), letters: setting.letters })
}

/// The places in [`KINDS`] of those with a role.
fn kinds_with(role: Role) -> impl Iterator<Item = usize> {
    (0..KINDS.len()).filter(move |&kind| KINDS[kind].role == role)
}

impl<'a> Planner<'a> {
    fn meter(&self) -> &'a Meter<'a> {
        self.setting.meter
    }

    fn is_forced(&self, kind: usize) -> bool {
        self.setting.forced == Some(KINDS[kind].name)
    }

    /// The nanoseconds that a cost counts for.
    fn price(&self, kind: usize, cost: Cost) -> f64 {
        let doubt = if KINDS[kind].role == Role::Shared { DOUBT } else { 1.0 };
        if self.is_forced(kind) { 0.0 } else { doubt * cost.total(self.setting.letters) }
    }

    fn choose_fallbacks(&mut self) -> Result<()> {
        for id in self.setting.probes.ids() {
            if let Some(twin) = self.setting.probes.twin(id) {
                self.fallbacks.push(self.fallbacks[twin.index()])?;
                continue;
            }
            let probe = self.setting.probes.get(id);
            self.meter().tick(4 * probe.longest())?;
            let options =
                kinds_with(Role::Separate).filter(|_| probe.floats()).filter_map(|kind| {
                    let cost = self.kinds[kind].estimate(&[id])?;
                    Some(Fallback { kind, ns: self.price(kind, cost) })
                });
            let cheapest = options.min_by(|a, b| a.ns.total_cmp(&b.ns));
            assert!(cheapest.is_some() || !probe.floats(), "some engine takes each probe");
            self.fallbacks.push(cheapest)?;
        }
        Ok(())
    }

    fn bidder(&self, kind: usize) -> Result<Bidder<'a>> {
        // By probe: what preparing it alone costs, against its fallback.
        let mut ranks: Buf<Option<f32>> = Buf::with_capacity(self.meter(), self.fallbacks.len())?;
        for (id, fallback) in self.setting.probes.ids().zip(self.fallbacks.iter()) {
            self.meter().tick(8)?;
            let rank = |fallback: Fallback| {
                Some((self.kinds[kind].estimate(&[id])?.prepare / fallback.ns) as f32)
            };
            let of_twin = self.setting.probes.twin(id).map(|twin| ranks[twin.index()]);
            ranks.push(of_twin.unwrap_or_else(|| fallback.and_then(rank)))?;
        }
        let able = self.setting.probes.ids().filter(|id| ranks[id.index()].is_some());
        let mut queue = Buf::collect(self.meter(), able)?;
        // The bits of floats from 0 up sort as they do.
        sort_by_key(&mut queue, self.meter(), &|id| (ranks[id.index()].map(f32::to_bits), *id))?;
        Ok(Bidder { kind, queue, next: 0, largest_group: usize::MAX })
    }

    /// Builds the shared engine with the best prospect, until none would save anything.
    fn share_out(&mut self) -> Result<()> {
        let mut bidders = Buf::new(self.meter());
        for kind in kinds_with(Role::Shared) {
            if self.setting.forced.is_none() || self.is_forced(kind) {
                bidders.push(self.bidder(kind)?)?;
            }
        }
        loop {
            let mut best: Option<(usize, Offer)> = None;
            for (index, bidder) in bidders.iter_mut().enumerate() {
                let Some(offer) = self.best_offer(bidder)? else { continue };
                if best.is_none_or(|(_, leading)| offer.prospect() > leading.prospect()) {
                    best = Some((index, offer));
                }
            }
            let Some((winner, offer)) = best else { return Ok(()) };
            self.take_up(&mut bidders[winner], offer)?;
        }
    }

    /// Makes the group the first `count` free probes of the queue, or as many as there are.
    fn gather(&mut self, bidder: &mut Bidder, count: usize) -> Result<()> {
        let is_free = |id: &ProbeId| self.fallbacks[id.index()].is_some();
        bidder.next += bidder.queue[bidder.next..].iter().take_while(|id| !is_free(id)).count();
        self.group.clear();
        self.group.extend(bidder.queue[bidder.next..].iter().copied().filter(is_free).take(count))
    }

    /// For one engine of `kind` that takes all of `probes`, if that would fit.
    fn offer(&self, kind: usize, probes: &[ProbeId]) -> Option<Offer> {
        let fits = |cost: &Cost| cost.bytes <= self.setting.spare_bytes() as f64;
        let cost = self.kinds[kind].estimate(probes).filter(fits)?;
        let fallbacks = probes.iter().filter_map(|id| self.fallbacks[id.index()]);
        let otherwise: f64 = fallbacks.map(|fallback| fallback.ns).sum();
        let saving = otherwise - self.price(kind, cost);
        Some(Offer { count: probes.len(), cost, saving, later_saving: 0.0 })
    }

    fn best_offer(&mut self, bidder: &mut Bidder) -> Result<Option<Offer>> {
        // Sizes that grow by a quarter miss little, and together cost five times the last.
        let mut best: Option<Offer> = None;
        let mut count = 1;
        while count <= bidder.largest_group {
            self.gather(bidder, count)?;
            if self.group.is_empty() {
                break;
            }
            let Some(offer) = self.offer(bidder.kind, &self.group) else { break };
            if offer.saving > best.map_or(0.0, |best| best.saving) {
                best = Some(offer);
            }
            // The queue has no more.
            if offer.count < count {
                break;
            }
            count += count / 4 + 1;
        }
        while let Some(half) = best.and_then(|whole| self.better_half(bidder.kind, whole)) {
            best = Some(half);
        }
        Ok(best)
    }

    /// The offer for the first half of the group, if an engine for each half would save more. That
    /// happens where an engine grows faster than its group.
    fn better_half(&self, kind: usize, whole: Offer) -> Option<Offer> {
        if whole.count == 1 {
            return None;
        }
        let (first, second) = self.group[..whole.count].split_at(whole.count / 2);
        let (first, second) = self.offer(kind, first).zip(self.offer(kind, second))?;
        // Each half is priced as if it had the cache to itself, so a saving without a gain in size
        // is none.
        let are_smaller = first.cost.bytes + second.cost.bytes < whole.cost.bytes;
        let save_more = first.saving + second.saving > whole.saving * (1.0 + ROUNDING);
        let later_saving = whole.later_saving + second.saving;
        (are_smaller && save_more && first.saving > 0.0).then_some(Offer { later_saving, ..first })
    }

    /// Builds what was offered, unless that overruns its estimate or eats up the saving.
    fn take_up(&mut self, bidder: &mut Bidder, offer: Offer) -> Result<()> {
        self.gather(bidder, offer.count)?;
        let meter = self.meter();
        let prepare = offer.cost.prepare;
        let patience_ns = (MOST_OVERRUN * prepare).min(prepare + offer.saving);
        let spare_steps = meter.steps_left().saturating_sub(self.steps_kept);
        let steps = spare_steps.min((patience_ns / STEP_NS) as u64);
        let bytes = self.setting.spare_bytes().min((MOST_OVERRUN * offer.cost.bytes) as usize);
        let built = meter.attempt(bytes, steps, |trial| {
            let engine = self.kinds[bidder.kind].build(&self.group, trial)?;
            Ok((engine, bytes - trial.bytes_left()))
        })?;
        match built {
            Some((engine, kept)) => {
                meter.charge(kept)?;
                self.setting.bytes_built.update(|bytes| bytes + kept);
                self.entries.push(Entry::new(KINDS[bidder.kind].name, engine, &self.group))?;
                self.group.iter().for_each(|id| self.fallbacks[id.index()] = None);
            }
            // It has used up the time that shared engines have, so a smaller group would fail too.
            None if steps == spare_steps && meter.steps_left() <= self.steps_kept => {
                bidder.largest_group = 0;
            }
            // This probe is too much even alone, and stays with its fallback.
            None if offer.count == 1 => bidder.next += 1,
            None => bidder.largest_group = offer.count.div_ceil(RETREAT),
        }
        Ok(())
    }

    fn build_the_rest(&mut self) -> Result<()> {
        let probes = self.setting.probes;
        for (kind, Listing { name, role, .. }) in KINDS.iter().enumerate() {
            let is_its_own = |id: &ProbeId| match role {
                Role::Anchored => probes.get(*id).has_anchor(),
                _ => self.fallbacks[id.index()].is_some_and(|fallback| fallback.kind == kind),
            };
            self.group.clear();
            self.group.extend(probes.ids().filter(is_its_own))?;
            if !self.group.is_empty() {
                let engine = self.kinds[kind].build(&self.group, self.setting.meter)?;
                self.entries.push(Entry::new(name, engine, &self.group))?;
            }
        }
        Ok(())
    }
}
