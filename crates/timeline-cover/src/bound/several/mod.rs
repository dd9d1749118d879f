//! Lower bounds for several spells for each vertex, on contacts and on windows.

mod certificate;
mod pricing;
mod quotas;
mod slots;
mod sweep;
#[cfg(test)]
mod tests;

use tgraph_core::work::Meter;

use crate::rows::{Rows, Spells};
use crate::tuning::several::{FEWEST_PASSES, MOST_SWEEP_LANES, STATE_BYTES};
use crate::tuning::work::STATE_WORK;
use certificate::Certificate;
use pricing::Pricing;
use slots::Slots;
use sweep::Sweep;

/// The Lagrangian relaxations of one component, with their multipliers.
pub(crate) struct SpellMultipliers {
    /// How many links their slots may have.
    most_links: usize,
    pricings: Vec<Pricing>,
    /// The passes of the last run.
    pub(crate) passes: u64,
}

impl SpellMultipliers {
    pub(crate) fn new(most_links: usize) -> Self {
        Self {
            most_links,
            pricings: Vec::new(),
            passes: 0,
        }
    }

    /// The work of one pass. It is 0 before the first run.
    pub(crate) fn pass_work(&self) -> u64 {
        self.pricings.iter().map(Pricing::pass_work).sum()
    }

    /// Makes the passes that the meter allows, given the span of a fair cover. Returns a bound in
    /// ticks, and the spells that each relaxation suggests, which need not be a cover.
    pub(crate) fn raise(
        &mut self,
        rows: &Rows,
        span: u128,
        meter: &mut Meter<'_>,
    ) -> (u128, Vec<Spells>) {
        if self.pricings.is_empty() {
            let relaxations = Slots::relaxations(rows, self.most_links).into_iter();
            self.pricings = relaxations.map(|slots| Pricing::new(rows, slots)).collect();
        }
        self.passes = (meter.left() / self.pass_work().max(1)).max(FEWEST_PASSES);
        let mut best = 0;
        let mut suggestions = Vec::new();
        for pricing in &mut self.pricings {
            pricing.raise(span, self.passes, meter);
            let (bound, suggested) = Certificate::new(pricing).bound();
            best = best.max(bound);
            suggestions.push(suggested);
        }
        (best, suggestions)
    }
}

/// The dynamic program of one component, and what it keeps between its sweeps.
pub(crate) struct ExactSearch {
    /// The memory that it may take.
    bytes: u64,
    pricing: Option<Pricing>,
    /// Whether the slots of `pricing` serve to count active ticks in place of the span.
    counts_ticks: bool,
    /// Whether more work would not help it.
    pub(crate) is_out_of_room: bool,
}

impl ExactSearch {
    pub(crate) fn new(bytes: u64) -> Self {
        Self {
            bytes,
            pricing: None,
            counts_ticks: false,
            is_out_of_room: false,
        }
    }

    /// Searches for a cover shorter than `span`, as widely as the meter allows, given the best bound
    /// so far. Returns a bound, and the best such cover that it met.
    pub(crate) fn run(
        &mut self,
        rows: &Rows,
        bound: u128,
        span: u128,
        meter: &mut Meter<'_>,
    ) -> Option<(u128, Option<Spells>)> {
        // A span is the active ticks, less one for each spell. The fewest ticks are much easier to
        // find, and settle the span to within the number of spells.
        let spells = rows.vertex_count() as u128 * rows.limit as u128;
        let counts_ticks = rows.has_windows() && bound + spells < span;
        if self.pricing.is_none() || self.counts_ticks != counts_ticks {
            self.counts_ticks = counts_ticks;
            self.pricing = self.slots(rows).map(|slots| Pricing::new(rows, slots));
        }
        self.is_out_of_room = true;
        let pricing = self.pricing.as_mut()?;
        let stops = pricing.slots.stops.len() as u64;
        let affordable = meter.left() / STATE_WORK / stops;
        let roomy = self.bytes / (4 * stops + STATE_BYTES);
        // On contacts the sweep mostly ends early, so better multipliers would save it little.
        let ascent_work = meter.left() / if rows.has_windows() { 2 } else { 8 };
        let passes = (ascent_work / pricing.pass_work()).max(FEWEST_PASSES);
        pricing.raise(span, passes, meter);

        let certificate = Certificate::new(pricing);
        let sweep = Sweep::new(&certificate, counts_ticks.into())?;
        let width = affordable.min(roomy).clamp(1, 1 << 28) as usize;
        let excess = if counts_ticks { spells } else { 0 };
        let (proved, found) = sweep.run(span + excess, width, meter)?;
        let bound = bound.max(proved.saturating_sub(excess));
        let has_counted_ticks = counts_ticks && bound + spells >= span;
        self.is_out_of_room = affordable >= roomy && !has_counted_ticks;
        Some((bound, found))
    }

    fn slots(&self, rows: &Rows) -> Option<Slots> {
        // The profits of a stop take room for each number of spells left.
        let lanes = if rows.has_windows() {
            rows.limit
        } else {
            rows.limit.min(rows.count())
        };
        let room = MOST_SWEEP_LANES.min((self.bytes / STATE_BYTES) as usize);
        let most_links = room / lanes.saturating_add(1);
        if self.counts_ticks {
            Slots::whole(rows, most_links)
        } else {
            Slots::exact(rows, most_links)
        }
    }
}
