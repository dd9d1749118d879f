//! The Lagrangian bound for several spells, in exact arithmetic.
//!
//! What all quotas are owed, less the best profit of each vertex, is at most the span of any cover.
//! A price is spread evenly over its slot, so the bound also holds for spells that end inside one.

use tgraph_core::groups::Groups;

use super::pricing::Pricing;
use crate::bound::scale::{ONE, fixed, whole_ticks};
use crate::rows::{Spell, Spells};

/// Newton's method on a convex function with few pieces. Any rent gives a valid bound.
const RENT_TRIALS: usize = 24;

/// A stop as its vertex sees it.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) stop: u32,
    pub(super) slot: u32,
}

/// Prices in fixed point.
pub(super) struct Certificate<'a> {
    pub(super) pricing: &'a Pricing,
    /// Of each stop.
    pub(super) earnings: Vec<i128>,
    /// What the quotas are owed.
    pub(super) owed: i128,
    pub(super) visits: Groups<Visit>,
}

/// Spells of one vertex: their earnings less their spans, and their number.
#[derive(Clone, Copy, Default)]
struct Choice {
    gain: i128,
    spells: i128,
}

impl<'a> Certificate<'a> {
    pub(super) fn new(pricing: &'a Pricing) -> Self {
        let mut earnings = vec![0; pricing.slots.stops.len()];
        let mut owed = 0;
        for (index, quota) in pricing.quotas.list.iter().enumerate() {
            let price = fixed(pricing.prices[index]);
            owed += price * i128::from(quota.need);
            for &stop in pricing.quotas.members(index) {
                earnings[stop as usize] += price;
            }
        }
        let visits = pricing.slots.list.iter().zip(0..).flat_map(|(one, slot)| {
            one.stops.clone().map(move |stop| {
                (
                    pricing.slots.stops[stop as usize] as usize,
                    Visit { stop, slot },
                )
            })
        });
        let visits = Groups::new(pricing.vertex_count, visits);
        Self {
            pricing,
            earnings,
            owed,
            visits,
        }
    }

    pub(super) fn ticks(&self, visit: Visit) -> Spell {
        self.pricing.slots.list[visit.slot as usize].ticks
    }

    /// No cover is shorter, in ticks. Also the spells that each vertex would choose, which nearly
    /// cover the rows where the bound is tight.
    pub(super) fn bound(&self) -> (u128, Spells) {
        let mut value = self.owed;
        let mut stops = Vec::new();
        let suggested = (0..self.visits.count()).map(|vertex| {
            stops.clear();
            stops.extend(
                self.visits
                    .get(vertex)
                    .iter()
                    .map(|&visit| (self.ticks(visit), self.earnings[visit.stop as usize])),
            );
            let (profit, rent) = best_profit(&stops, self.pricing.limit);
            value -= profit;
            chosen_spells(&stops, rent)
        });
        let suggested = suggested.collect();
        (whole_ticks(value), suggested)
    }
}

/// No `limit` spells profit more than this. Also the rent that proves it.
fn best_profit(stops: &[(Spell, i128)], limit: usize) -> (i128, i128) {
    // At a rent of one tick, it no longer pays to divide a slot.
    let has_width = stops.iter().any(|(ticks, _)| ticks.span() > 0);
    let floor = if has_width { ONE } else { 0 };
    let limit = limit as i128;
    let proved = |choice: Choice, rent: i128| (choice.gain + rent * (limit - choice.spells), rent);
    let (mut many, mut few) = (best_choice(stops, floor, |_, _| {}), Choice::default());
    let mut best = proved(many, floor);
    for _ in 0..RENT_TRIALS {
        if many.spells <= limit {
            break;
        }
        let rent = ((many.gain - few.gain) / (many.spells - few.spells)).max(floor);
        let choice = best_choice(stops, rent, |_, _| {});
        best = best.min(proved(choice, rent));
        if choice.spells == limit || choice.spells <= few.spells || choice.spells >= many.spells {
            break;
        }
        *(if choice.spells > limit {
            &mut many
        } else {
            &mut few
        }) = choice;
    }
    best
}

/// The best spells at this rent. For each stop, `note` learns whether the best choice that holds it
/// starts a spell there, and whether that is the best of all so far.
#[inline]
fn best_choice(stops: &[(Spell, i128)], rent: i128, mut note: impl FnMut(bool, bool)) -> Choice {
    let mut open = (i128::MIN / 2, 0);
    let mut closed = (0, 0);
    let mut last_end = 0;
    for &(ticks, earnings) in stops {
        let going_on = open.0 - i128::from(ticks.start - last_end) * ONE;
        let starts = closed.0 - rent > going_on;
        open = if starts {
            (closed.0 - rent, closed.1 + 1)
        } else {
            (going_on, open.1)
        };
        open.0 += earnings - i128::from(ticks.span()) * ONE;
        note(starts, open.0 > closed.0);
        if open.0 > closed.0 {
            closed = open;
        }
        last_end = ticks.end;
    }
    Choice {
        gain: closed.0 + rent * closed.1,
        spells: closed.1,
    }
}

fn chosen_spells(stops: &[(Spell, i128)], rent: i128) -> Vec<Spell> {
    let mut notes = Vec::with_capacity(stops.len());
    best_choice(stops, rent, |starts, is_best| notes.push((starts, is_best)));
    let mut spells = Vec::new();
    let mut end = None;
    for (&(ticks, _), (starts, is_best)) in stops.iter().zip(notes).rev() {
        end = end.or(is_best.then_some(ticks.end));
        if starts && let Some(end) = end.take() {
            spells.push(Spell::new(ticks.start, end));
        }
    }
    spells.reverse();
    spells
}
