//! The Lagrangian bound for several spells, raised by smoothed coordinate ascent.
//!
//! Each quota has a multiplier, or *price*, which its members earn while they are active. The limit on
//! a vertex's spells has one too, the *rent* of a spell, so that a pass costs the same at any limit.
//! Prices move as in [`prices`](crate::bound::prices), and a rent until its vertex wants just its limit.

use tgraph_core::work::Meter;

use super::quotas::Quotas;
use super::slots::Slots;
use crate::bound::smooth::{NOTHING, SmoothMax, larger};
use crate::rows::Rows;
use crate::tuning::prices::DAMPING;
use crate::tuning::several::{RENT_STEPS, WIDEST_SMOOTHING};
use crate::tuning::work::PASS_WORK;

pub(super) struct Pricing {
    pub(super) slots: Slots,
    pub(super) quotas: Quotas,
    /// Of each quota.
    pub(super) prices: Vec<f64>,
    pub(super) limit: usize,
    pub(super) vertex_count: usize,
    stops: Vec<Stop>,
    rents: Vec<Rent>,
}

#[derive(Clone, Copy, Default)]
struct Stop {
    /// The prices of its quotas.
    earnings: f64,
    /// What a spell gains by going on to the side from which the last pass came.
    extension: f64,
}

#[derive(Clone, Copy)]
struct Rent {
    amount: f64,
    /// The change in its logarithm for each spell too many. It has the sign of the last excess.
    step: f64,
}

/// One vertex, in the middle of a pass.
#[derive(Clone, Copy)]
struct Scan {
    /// The best profit with a spell that ends at `tick`, less the best of all.
    lead: f64,
    tick: u64,
    /// The expected number of spells behind those two profits.
    spells: [f64; 2],
}

impl Pricing {
    pub(super) fn new(rows: &Rows, slots: Slots) -> Self {
        let quotas = Quotas::new(&slots);
        Self {
            prices: vec![0.0; quotas.list.len()],
            stops: vec![Stop::default(); slots.stops.len()],
            rents: Vec::new(),
            limit: rows.limit,
            vertex_count: rows.vertex_count(),
            slots,
            quotas,
        }
    }

    /// A link, with its two stops, costs twice what a contact does with one interval.
    pub(super) fn pass_work(&self) -> u64 {
        PASS_WORK * (2 * self.slots.links.len() + self.vertex_count) as u64
    }

    /// Makes `passes` passes, given the span of a fair cover.
    pub(super) fn raise(&mut self, span: u128, passes: u64, meter: &mut Meter<'_>) {
        let spells = self
            .vertex_count
            .saturating_mul(self.limit)
            .min(self.stops.len())
            .max(1);
        let typical = span.max(1) as f64 / spells as f64;
        self.rents.resize(
            self.vertex_count,
            Rent {
                amount: typical,
                step: RENT_STEPS.1,
            },
        );
        let widths = (
            WIDEST_SMOOTHING * typical,
            (1.0 / passes as f64).min(0.05) * typical,
        );
        let unseen = Scan {
            lead: NOTHING,
            tick: 0,
            spells: [0.0; 2],
        };
        let mut scans = Vec::new();
        let mut margins = Vec::new();
        for (pass, max) in SmoothMax::narrowing(widths, passes) {
            meter.charge(self.pass_work());
            if meter.is_stopped() {
                return;
            }
            scans.clear();
            scans.resize(self.vertex_count, unseen);
            let count = self.slots.list.len();
            for passed in 0..count {
                let is_forward = pass % 2 == 0;
                let slot = if is_forward {
                    passed
                } else {
                    count - 1 - passed
                };
                // The first pass has no extensions to go by, and only writes them.
                let step = if pass == 0 { 0.0 } else { DAMPING };
                self.pass_slot(slot, is_forward, max, step, &mut scans, &mut margins);
            }
            for (rent, scan) in self.rents.iter_mut().zip(&scans) {
                rent.adjust(scan.spells[1] - self.limit as f64);
            }
        }
    }

    #[inline]
    fn pass_slot(
        &mut self,
        index: usize,
        is_forward: bool,
        max: SmoothMax,
        step: f64,
        scans: &mut [Scan],
        margins: &mut Vec<f64>,
    ) {
        let slot = &self.slots.list[index];
        let (first, after) = (slot.stops.start as usize, slot.stops.end as usize);
        let vertices = &self.slots.stops[first..after];
        let stops = &mut self.stops[first..after];
        let width = slot.ticks.span() as f64;
        let (near, far) = if is_forward {
            (slot.ticks.start, slot.ticks.end)
        } else {
            (slot.ticks.end, slot.ticks.start)
        };

        // A margin is how much more a vertex profits with the stop than without.
        margins.clear();
        for (&vertex, stop) in vertices.iter().zip(&mut *stops) {
            let scan = &mut scans[vertex as usize];
            let rent = self.rents[vertex as usize].amount;
            let going_on = scan.lead - scan.tick.abs_diff(near) as f64 + rent;
            let extension = max.of(going_on, 0.0);
            let anew = scan.spells[1] + 1.0;
            scan.spells[0] = anew + max.chance(going_on) * (scan.spells[0] - anew);
            margins.push(extension + stop.extension + stop.earnings - rent - width);
            stop.extension = extension;
        }
        for quota in self.quotas.of_slot(index) {
            let members = self.quotas.members(quota);
            let margin = |stop: u32| margins[stop as usize - first];
            let wanted = match *members {
                [u, v] => -margin(u).midpoint(margin(v)),
                _ => balancing_change(
                    &members.iter().map(|&stop| margin(stop)),
                    self.quotas.list[quota].need,
                    max,
                ),
            };
            let change = larger(step * wanted, -self.prices[quota]);
            self.prices[quota] += change;
            for &stop in members {
                margins[stop as usize - first] += change;
                stops[stop as usize - first].earnings += change;
            }
        }
        for (&vertex, stop) in vertices.iter().zip(&*stops) {
            let scan = &mut scans[vertex as usize];
            let rent = self.rents[vertex as usize].amount;
            let open = stop.extension + stop.earnings - rent - width;
            (scan.lead, scan.tick) = (open - max.of(open, 0.0), far);
            scan.spells[1] += max.chance(open) * (scan.spells[0] - scan.spells[1]);
        }
    }
}

impl Rent {
    /// The step grows while the excess keeps its sign, and shrinks when that turns.
    fn adjust(&mut self, excess: f64) {
        let factor = if excess * self.step > 0.0 { 1.2 } else { 0.6 };
        let size = (self.step.abs() * factor).clamp(RENT_STEPS.0, RENT_STEPS.1);
        self.step = size.copysign(excess);
        // A spell to spare always saves one tick, so it is worth no less.
        self.amount = larger(self.amount * (size * excess.clamp(-1.0, 1.0)).exp(), 1.0);
    }
}

/// The change of price at which `need` of the members expect to be active.
fn balancing_change(
    margins: &(impl Iterator<Item = f64> + Clone),
    need: u32,
    max: SmoothMax,
) -> f64 {
    let (least, most) = margins
        .clone()
        .fold((f64::MAX, f64::MIN), |(a, b), margin| {
            (a.min(margin), b.max(margin))
        });
    let (mut low, mut high) = (-most - max.width, -least + max.width);
    let mut change = 0f64.clamp(low, high);
    // Newton's method, kept inside a bracket.
    for _ in 0..12 {
        let mut sum = 0.0;
        let mut undecided = 0.0;
        for chance in margins.clone().map(|margin| max.chance(margin + change)) {
            sum += chance;
            undecided += f64::from(0.0 < chance && chance < 1.0);
        }
        let lack = f64::from(need) - sum;
        if lack.abs() < 1e-3 {
            break;
        }
        *(if lack > 0.0 { &mut low } else { &mut high }) = change;
        let next = change + lack * 2.0 * max.width / undecided;
        change = if low < next && next < high {
            next
        } else {
            low.midpoint(high)
        };
    }
    change
}
