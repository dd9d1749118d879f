//! The Lagrangian bound in exact arithmetic.

use super::scale::{NOTHING, Scale};
use super::subproblem::{Anchor, Duty, Subproblem};
use crate::instance::{Instance, Ranks};

/// The best profits of a member so far: of an interval that ends at `tick`, and of any.
#[derive(Clone, Copy)]
struct Scan {
    open: i64,
    closed: i64,
    tick: u64,
}

/// What the prices prove about a subproblem.
pub(super) struct Certificate {
    scale: Scale,
    value: i128,
    /// The greatest profit of each member.
    profits: Vec<i64>,
}

impl Certificate {
    pub(super) fn new(problem: &Subproblem) -> Self {
        let scale = scale_of(problem);
        let reward = anchor_reward(problem, scale);
        let scans = scan(problem, scale, true, |_, _, _, _| {});
        let mut value: i128 = problem
            .contacts
            .iter()
            .map(|c| i128::from(scale.price(c.price)))
            .sum();
        let profits = problem.members.iter().zip(scans).map(|(member, scan)| {
            let profit = match member.anchor {
                Anchor::After(tick) => scan.closed.max(extension(scan, tick, scale) + reward),
                _ => scan.closed.max(0),
            };
            value -= i128::from(
                profit
                    - if member.anchor == Anchor::None {
                        0
                    } else {
                        reward
                    },
            );
            profit
        });
        let profits = profits.collect();
        Self {
            scale,
            value,
            profits,
        }
    }

    /// No cover of the subproblem is shorter, in units.
    pub(super) fn bound(&self) -> u128 {
        self.scale.units(self.value)
    }

    /// The duties that every cover shorter than `cutoff` has. Also, for each end of each contact,
    /// how much more it profits with the contact than without, in units.
    pub(super) fn consequences(
        &self,
        problem: &Subproblem,
        cutoff: u128,
    ) -> (Vec<Duty>, Vec<[f64; 2]>) {
        let scale = self.scale;
        let mut earlier = vec![[(0, 0); 2]; problem.contacts.len()];
        scan(problem, scale, true, |index, end, gain, apart| {
            earlier[index][end] = (gain, apart);
        });

        let is_excluded = |loss: i64| scale.units(self.value + i128::from(loss)) >= cutoff;
        let mut duties = Vec::new();
        let mut margins = vec![[0.0; 2]; problem.contacts.len()];
        scan(problem, scale, false, |index, end, gain, apart| {
            let contact = &problem.contacts[index];
            let with = earlier[index][end].0 + scale.price(contact.price) + gain;
            let without = earlier[index][end].1.max(apart).max(0);
            margins[index][end] = scale.approximate_units(with - without);
            let profit = self.profits[contact.ends[end] as usize];
            if is_excluded(profit - with.min(without)) {
                let owner = if with > without { end } else { 1 - end };
                duties.push((contact.ends[owner], contact.tick));
            }
        });
        (duties, margins)
    }
}

/// The cover that the prices suggest for a whole instance. Where the bound is tight it is close to
/// optimal. Contacts are given out in time order, each to the end that loses less profit by it.
pub(super) fn suggested_cover(instance: &Instance, whole: &Subproblem) -> Vec<Ranks> {
    let scale = scale_of(whole);
    let mut later = vec![[(0, 0); 2]; whole.contacts.len()];
    scan(whole, scale, false, |index, end, gain, apart| {
        later[index][end] = (gain, apart);
    });
    let mut cover = vec![Ranks::NONE; whole.members.len()];
    for (link, [for_u, for_v]) in instance.links.iter().zip(later) {
        let loss = |vertex: u32, (gain, apart): (i64, i64)| {
            let ranks = cover[vertex as usize];
            if ranks.is_empty() {
                return apart.max(0) - gain;
            }
            (scale.length(instance.tick(link.rank) - instance.tick(ranks.last)) - gain).max(0)
        };
        let owner = if loss(link.u, for_u) <= loss(link.v, for_v) {
            link.u
        } else {
            link.v
        };
        cover[owner as usize].include(link.rank);
    }
    cover
}

fn scale_of(problem: &Subproblem) -> Scale {
    Scale::new(
        problem.contacts.iter().map(|contact| contact.price),
        problem.horizon,
    )
}

/// The price of a member's duty to be active at its anchor.
fn anchor_reward(problem: &Subproblem, scale: Scale) -> i64 {
    2 * scale.length(problem.horizon)
}

/// The most that an interval through `tick` gains from what was scanned.
#[inline]
fn extension(scan: Scan, tick: u64, scale: Scale) -> i64 {
    (scan.open - scale.length(scan.tick.abs_diff(tick))).max(0)
}

/// Scans all members at once. For each end of each contact, `visit` gets the contact's index, the
/// end, its `extension`, and the best profit of an interval among the contacts already passed.
fn scan(
    problem: &Subproblem,
    scale: Scale,
    is_forward: bool,
    mut visit: impl FnMut(usize, usize, i64, i64),
) -> Vec<Scan> {
    let starts = problem.members.iter().map(|member| {
        let anchor = member.anchor.behind(is_forward);
        let profit = anchor.map_or(NOTHING, |_| anchor_reward(problem, scale));
        Scan {
            open: profit,
            closed: profit,
            tick: anchor.unwrap_or(0),
        }
    });
    let mut scans: Vec<Scan> = starts.collect();
    let count = problem.contacts.len();
    for step in 0..count {
        let index = if is_forward { step } else { count - 1 - step };
        let contact = &problem.contacts[index];
        for (end, member) in contact.ends.into_iter().enumerate() {
            let scan = &mut scans[member as usize];
            let gain = extension(*scan, contact.tick, scale);
            visit(index, end, gain, scan.closed);
            scan.open = gain + scale.price(contact.price);
            scan.closed = scan.closed.max(scan.open);
            scan.tick = contact.tick;
        }
    }
    scans
}
