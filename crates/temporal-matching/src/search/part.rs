//! One component of the kernel, with its best matching and bound.

use tgraph_core::Budget;
use tgraph_core::work::{Halt, Meter};
use tgraph_search::Gain;

use super::anneal::{combine, heaviest_first, round};
use super::sweep::Timeline;
use crate::blossom;
use crate::bound::Prices;
use crate::conflicts::Conflicts;
use crate::greedy;
use crate::instance::{Bounded, Worth};
use crate::tuning::{BRANCH_CONTACTS, BRANCH_GAP, SMALL_PART_BONUS};

pub(super) struct Part {
    pub(super) conflicts: Conflicts,
    pub(super) best: Bounded,
    /// `None` until [`Part::open`], and after it if the part needed none or time ran out.
    pub(super) prices: Option<Prices>,
    /// The most tracks that are open at once. `None` if that is too many to sweep.
    pub(super) lane_count: Option<usize>,
    /// The latest fractional matching of the LP.
    pub(super) lp_usage: Option<Vec<f32>>,
}

/// What one turn of a tactic achieved.
#[derive(Default)]
pub(super) struct Finding {
    pub(super) matching: Option<Vec<u32>>,
    pub(super) bound: Option<Worth>,
    pub(super) lp_usage: Option<Vec<f32>>,
}

impl Finding {
    pub(super) fn matching(chosen: Vec<u32>) -> Self {
        Self {
            matching: Some(chosen),
            ..Self::default()
        }
    }
}

impl Part {
    /// Starts from the greedy matching.
    pub(super) fn new(conflicts: Conflicts) -> Self {
        let best = if conflicts.weights.uniform().is_some() {
            greedy::in_time_order(conflicts.instance())
        } else {
            let chosen = heaviest_first(&conflicts);
            Bounded {
                weight: conflicts.weights.sum(&chosen),
                bound: Prices::from_shares(&conflicts, |_| 0.5).bound(),
                chosen,
            }
        };
        Self {
            best,
            conflicts,
            prices: None,
            lane_count: None,
            lp_usage: None,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.conflicts.len()
    }

    /// Solves the part if it is static. Otherwise prepares the prices that the tactics need.
    pub(super) fn open(&mut self, price_passes: usize, budget: &Budget) -> Result<(), Halt> {
        let meter = &mut Meter::unlimited(budget);
        if self.best.gap() == 0 {
            return Ok(());
        }
        if self.conflicts.is_static() {
            self.best.chosen = blossom::maximum_matching(&self.conflicts, meter)?;
            self.best.weight = self.conflicts.weights.sum(&self.best.chosen);
            self.best.bound = self.best.weight;
            return Ok(());
        }
        let prices = Prices::new(&self.conflicts, price_passes, meter)?;
        let finding = Finding {
            matching: round(&self.conflicts, &prices.usage[0], meter).ok(),
            bound: Some(prices.bound()),
            ..Finding::default()
        };
        self.prices = Some(prices);
        tgraph_search::Part::accept(self, finding, budget);
        self.lane_count = Timeline::new(&self.conflicts).map(|timeline| timeline.lane_count());
        Ok(())
    }

    /// Whether branch and bound stands a chance.
    pub(super) fn suits_branching(&self) -> bool {
        let mean = self.best.weight / self.best.chosen.len().max(1) as Worth;
        let is_close = |prices: &Prices| prices.bound() <= self.best.weight + BRANCH_GAP * mean;
        self.len() <= BRANCH_CONTACTS || self.prices.as_ref().is_some_and(is_close)
    }
}

impl tgraph_search::Part for Part {
    type Finding = Finding;

    fn size(&self) -> u64 {
        (self.len() + SMALL_PART_BONUS) as u64
    }

    fn is_open(&self) -> bool {
        self.best.gap() > 0
    }

    fn accept(&mut self, finding: Finding, budget: &Budget) -> Gain {
        let Bounded { weight, bound, .. } = self.best;
        if let Some(new) = &finding.matching {
            self.best.chosen = combine(&self.conflicts, &self.best.chosen, new, budget);
            self.best.weight = self.conflicts.weights.sum(&self.best.chosen);
        }
        self.best.bound = bound.min(finding.bound.unwrap_or(bound));
        self.lp_usage = finding.lp_usage.or(self.lp_usage.take());
        Gain::new(
            (self.best.weight - weight) as f64,
            (bound - self.best.bound) as f64,
        )
    }
}
