//! Sweeps of the whole lifetime.

use tgraph_core::Progress;
use tgraph_core::work::Meter;

use super::Campaign;
use crate::search::beam::Prize;
use crate::search::sweep::Quest;
use crate::tuning::{LEAST_WORTH, PRIZE, SWEEP_WORK_PER_ELEMENT};
use crate::walking::trail::Route;

impl Campaign<'_> {
    /// One sweep of the whole lifetime. Returns its walk, and whether that is optimal.
    fn sweep(
        &self,
        crossings: Option<usize>,
        width: usize,
        meter: &mut Meter<'_>,
    ) -> Option<(Route, bool)> {
        let (instance, mut sweep) = (self.instance, self.new_sweep(crossings));
        let bits = sweep.most_bits(width).min(instance.targets.len());
        let mut prizes = vec![Prize::default(); instance.counts.len()];
        let guide = self.guide.as_ref().filter(|_| crossings.is_some());
        for (index, &(vertex, _)) in instance.targets.iter().enumerate() {
            prizes[vertex.index()] = Prize {
                bit: (index % bits) as u32,
                value: guide.map_or(1, |guide| {
                    (PRIZE * (LEAST_WORTH + guide.worth[vertex.index()])) as u32
                }),
            };
        }
        let quest = Quest {
            from: instance.start,
            to: None,
            window: instance.network.lifetime,
            deadlines: &instance.deadlines,
            prizes: &prizes,
            bits,
            width,
        };
        let haul = sweep.run(&quest, meter)?;
        let is_exact = haul.is_exhaustive && bits == instance.targets.len();
        Some((instance.route(haul.start, &haul.legs), is_exact))
    }

    /// Sweeps with ever wider beams, while each fits in `work` or in what the narrowest needs.
    /// Returns `false` if one was cut off.
    pub(super) fn sweep_wider(&mut self, work: u64) -> bool {
        // On a large graph a second and wider lane would not finish.
        let least = self.least_sweep_work();
        let (lanes, work) = (if least > work { 1 } else { self.lanes }, work.max(least));
        while self.sweep_cost <= work && !self.is_done() && self.guide.is_none() {
            let progress = Progress::new("sweeping", self.width as u64, None);
            self.job.budget.report(progress);
            let results = self.in_lanes(lanes, work, |lane, _, meter| {
                let width = self.width + lane * self.width.div_ceil(self.lanes);
                Some((self.sweep(None, width, meter)?, meter.spent()))
            });
            let (mut routes, mut cost) = (Vec::new(), 0);
            for ((route, is_exact), spent) in results.into_iter().flatten() {
                // A sweep does not time the way home.
                match (is_exact, self.instance.home) {
                    (true, None) => self.bounds.close_on(&route),
                    (true, Some(_)) => self.bounds.cap(route.visited),
                    (false, _) => {}
                }
                routes.push(route);
                cost = spent.max(cost);
            }
            self.swept = routes.iter().map(|route| route.visited).fold(0, usize::max);
            self.adopt(routes, work);
            if cost >= work {
                self.sweep_cost = 2 * cost;
                return false;
            }
            // The cost grows with the width, and with its square once the beams are wide.
            self.sweep_cost = (5 * cost).max(2 * self.sweep_cost).max(1);
            self.width = (3 * self.width).min(1 << 20);
        }
        true
    }

    pub(super) fn least_sweep_work(&self) -> u64 {
        self.instance.network.size() * SWEEP_WORK_PER_ELEMENT
    }

    /// Sweeps the promising crossings for what the vertices are worth, ever wider within `work`.
    pub(super) fn sweep_guided(&mut self, work: u64) {
        let routes = self.in_lanes(self.lanes, work, |lane, _, meter| {
            let (mut routes, mut width) = (Vec::new(), 2 + lane / 2);
            while meter.spent() < work / 4 && !meter.is_stopped() && width < 1 << 12 {
                routes.extend(
                    self.sweep(Some(lane % 2), width, meter)
                        .map(|found| found.0),
                );
                width *= 3;
            }
            routes
        });
        self.adopt(routes.into_iter().flatten(), work);
    }
}
