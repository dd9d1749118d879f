//! Runs one tactic on a part, and leaves the part as it was.

use tgraph_core::Budget;
use tgraph_core::random::Stream;
use tgraph_core::work::{Halt, Meter};

use super::Part;
use crate::bound::{Prices, Relaxation, beliefs};
use crate::search::anneal::{anneal, round};
use crate::search::branch;
use crate::search::sweep::{Overflow, Timeline};
use crate::search::tactic::{Finding, Tactic};
use crate::tuning::MAX_WIDTH;

impl Part {
    /// Runs a tactic until it is done or the meter runs out.
    pub(in crate::search) fn attempt(
        &self,
        tactic: Tactic,
        rng: &mut Stream,
        meter: &mut Meter,
    ) -> Finding {
        let mut finding = Finding::default();
        let Some(prices) = &self.prices else {
            return finding;
        };
        let (conflicts, best) = (&self.conflicts, &self.best.chosen);
        match tactic {
            Tactic::Anneal(turn) => {
                let guides: Vec<_> = prices
                    .usage
                    .iter()
                    .chain(self.guides.iter().flatten())
                    .collect();
                finding.matching =
                    anneal(conflicts, guides[turn % guides.len()], best, rng, meter).ok();
            }
            Tactic::Believe => finding = self.believe(rng, meter).unwrap_or_default(),
            Tactic::Relax => finding = self.relax(prices, rng, meter),
            Tactic::Sweep(overflow) => finding = self.widen(overflow, meter),
            Tactic::Branch => {
                if let Ok(better) =
                    branch::maximum(conflicts, prices, self.best.weight + 1, 0, meter)
                {
                    finding.bound = Some(conflicts.weights.sum(better.as_ref().unwrap_or(best)));
                    finding.matching = better;
                }
            }
            Tactic::Reprice => {
                let passes = self.affordable_passes(meter.left());
                let repriced = Prices::new(conflicts, passes, meter);
                finding.prices = repriced.ok().map(|prices| (prices, passes));
            }
        }
        let weight = finding
            .matching
            .as_ref()
            .map(|found| conflicts.weights.sum(found));
        finding.has_paid |= weight > Some(self.best.weight)
            || finding.bound.is_some_and(|bound| bound < self.best.bound);
        finding
    }

    fn believe(&self, rng: &mut Stream, meter: &mut Meter) -> Result<Finding, Halt> {
        let [spread, sharp] = beliefs(
            &self.conflicts,
            self.belief_passes(meter.left()),
            rng,
            meter,
        )?;
        let rounded = round(&self.conflicts, &sharp, meter)?;
        Ok(Finding {
            matching: Some(
                anneal(&self.conflicts, &spread, &rounded, rng, meter).unwrap_or(rounded),
            ),
            beliefs: Some(spread),
            ..Finding::default()
        })
    }

    fn relax(&self, prices: &Prices, rng: &mut Stream, meter: &mut Meter) -> Finding {
        let fresh = || Relaxation::new(&self.conflicts, &prices.usage[1]);
        let mut relaxation = self.relaxation.clone().unwrap_or_else(fresh);
        let before = relaxation.bound;
        // Whatever ends it, its bound so far holds.
        let _ = relaxation.tighten(&self.conflicts, self.best.weight, rng, meter);
        let bound = relaxation.bound;
        Finding {
            bound: Some(bound),
            // Another such fall would take it below the best bound.
            has_paid: bound - (before - bound) < self.best.bound,
            relaxation: Some(relaxation),
            ..Finding::default()
        }
    }

    /// Sweeps at twice the width each time, while the meter can pay for it.
    pub(super) fn widen(&self, overflow: Overflow, meter: &mut Meter) -> Finding {
        let mut finding = Finding::default();
        let (Some(prices), Some(timeline)) = (&self.prices, Timeline::new(&self.conflicts)) else {
            return finding;
        };
        let mut width = self.widths[overflow as usize];
        let (mut weight, mut bound) = (self.best.weight, self.best.bound);
        while weight < bound && self.can_hold(width, meter.budget()) {
            let before = meter.spent();
            let Ok(swept) = timeline.sweep(prices, weight + 1, width, overflow, meter) else {
                break;
            };
            bound = bound.min(swept.bound);
            if let Some(matching) = swept.matching {
                weight = self.conflicts.weights.sum(&matching);
                finding.matching = Some(matching);
            }
            width *= 2;
            if 2 * (meter.spent() - before) > meter.left() {
                break;
            }
        }
        finding.bound = Some(bound);
        finding.next_width = Some((overflow, width));
        finding
    }

    /// Whether several sweeps of this width fit in the memory limit at once.
    fn can_hold(&self, width: usize, budget: &Budget) -> bool {
        let ranges = self.conflicts.slots.iter().map(|slot| slot.range().len());
        let longest_rest = ranges.max().unwrap_or(0);
        let per_state = 400 + self.lane_count.unwrap_or(0) * (16 + longest_rest / 4);
        let needed = 8 * width as u128 * per_state as u128;
        width <= MAX_WIDTH && budget.check_memory(needed).is_ok()
    }
}
