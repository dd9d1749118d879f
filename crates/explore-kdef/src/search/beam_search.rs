//! Iterative beam search: sweeps of the whole lifetime, each twice as wide as the last.

use tgraph_core::work::Meter;
use tgraph_search::{Bid, Tactic, Turn};

use super::beam::Prize;
use super::incumbent::{Finding, Incumbent};
use super::sweep::Quest;
use crate::bound::Bounds;
use crate::tuning::{SUPPORTING_SHARE, UNLIKELY_SHARE};
use crate::walking::trail::Route;

pub(super) struct BeamSearch {
    /// The width of the next sweep, and the work that it is thought to need.
    width: usize,
    cost: u64,
    /// How many vertices the last sweep visited.
    visited: usize,
}

impl BeamSearch {
    pub(super) fn new() -> Self {
        Self {
            width: 1,
            cost: 0,
            visited: 0,
        }
    }

    /// One sweep. If it leaves nothing untried, it tightens `bounds`.
    fn sweep(
        &self,
        incumbent: &Incumbent<'_>,
        bounds: &mut Bounds,
        meter: &mut Meter<'_>,
    ) -> Option<Route> {
        let instance = incumbent.instance;
        let mut sweep = incumbent.new_sweep(None);
        let bits = sweep.most_bits(self.width).min(instance.targets.len());
        let mut prizes = vec![Prize::default(); instance.counts.len()];
        for (index, &(vertex, _)) in instance.targets.iter().enumerate() {
            prizes[vertex.index()] = Prize {
                bit: (index % bits) as u32,
                value: 1,
            };
        }
        let quest = Quest {
            from: instance.start,
            to: None,
            window: instance.network.lifetime,
            deadlines: &instance.deadlines,
            prizes: &prizes,
            bits,
            width: self.width,
        };
        let haul = sweep.run(&quest, meter)?;
        let route = instance.route(haul.start, &haul.legs);
        if haul.is_exhaustive && bits == instance.targets.len() {
            match instance.home {
                None => bounds.close_on(&route),
                // A sweep does not time the way home.
                Some(_) => bounds.cap(route.visited),
            }
        }
        Some(route)
    }
}

impl Tactic<Incumbent<'_>> for BeamSearch {
    fn name(&self) -> &'static str {
        "beam-search"
    }

    fn bid(&self, incumbent: &Incumbent<'_>) -> Option<Bid> {
        // Rerouting among the shortlisted crossings then gains more for its work.
        if incumbent.shortlist.is_some() {
            return None;
        }
        if self.cost == 0 {
            // Narrow sweeps show whether wide ones can win. On a near-static graph they cannot.
            return Some(Bid::fixed(
                incumbent.narrowest_sweep().max(incumbent.short_turn() / 2),
            ));
        }
        let is_close = 10 * self.visited >= 9 * incumbent.best.visited;
        let share = if is_close {
            SUPPORTING_SHARE
        } else {
            UNLIKELY_SHARE
        };
        Some(Bid::share(share).at_least(self.cost))
    }

    fn run(&mut self, incumbent: &Incumbent<'_>, turn: &mut Turn<'_>) -> Option<Finding> {
        let meter = &mut turn.meter;
        let mut best = incumbent.best.clone();
        let mut bounds = incumbent.bounds.clone();
        while self.cost <= meter.left() && !meter.is_over() && !bounds.are_met_by(&best) {
            let before = meter.spent();
            if let Some(route) = self.sweep(incumbent, &mut bounds, meter) {
                self.visited = route.visited;
                best.improve(route);
            }
            // The cost grows with the width, and with its square once the beams are wide.
            self.cost = (3 * (meter.spent() - before))
                .max(self.cost.saturating_mul(2))
                .max(1);
            if !meter.is_over() {
                self.width = self.width.saturating_mul(2);
            }
        }
        Some(Finding {
            route: Some(best),
            ..bounds.into()
        })
    }
}
