//! The Lagrangian bound, raised by smoothed coordinate ascent.
//!
//! Give each contact a multiplier, or price, of at least 0. Each member chooses the interval of greatest
//! profit: the prices inside it, less its length. The sum of prices, less the sum of profits, is at
//! most the span of any cover.
//!
//! One pass through the contacts in time order sets each price to its best value given all the
//! others: halfway between the prices at which its two ends would take it. With true maxima this
//! stalls at corners, so they are smoothed, by a width that shrinks from pass to pass. The results
//! are only proposals. The certificate turns them into a proof.

use tgraph_core::work::Meter;

use super::smooth::{NOTHING, SmoothMax, larger};
use super::subproblem::{Priced, Subproblem};
use crate::tuning::prices::DAMPING;
use crate::tuning::work::PASS_WORK;

/// The best profits among the contacts that a pass has seen.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Scan {
    /// Of an interval that ends at `tick`.
    open: f64,
    /// Of any interval.
    closed: f64,
    tick: f64,
}

/// What the last pass knew, on reaching a contact, about the side that it came from.
#[derive(Clone, Copy, Default)]
struct Message {
    /// The most that an interval through the contact gains on that side.
    extension: f64,
    /// The best profit of an interval wholly on that side.
    apart: f64,
}

/// Improves the prices by `passes` passes, with smoothing between these two widths.
pub(super) fn raise_prices(
    problem: &mut Subproblem,
    passes: u64,
    widths: (f64, f64),
    meter: &mut Meter<'_>,
) {
    let mut messages = vec![[Message::default(); 2]; problem.contacts.len()];
    let mut scans = Vec::with_capacity(problem.members.len());
    let reward = 2.0 * problem.horizon as f64;
    for (pass, max) in SmoothMax::narrowing(widths, passes) {
        meter.charge(PASS_WORK * problem.contacts.len() as u64);
        if meter.is_stopped() {
            return;
        }
        let is_forward = pass % 2 == 0;
        scans.clear();
        scans.extend(problem.members.iter().map(|member| {
            let anchor = member.anchor.behind(is_forward);
            let profit = if anchor.is_some() { reward } else { NOTHING };
            Scan {
                open: profit,
                closed: profit,
                tick: anchor.unwrap_or(0) as f64,
            }
        }));

        // The first pass has no messages to go by, and only writes them.
        let step = if pass == 0 { 0.0 } else { DAMPING };
        let count = messages.len();
        for passed in 0..count {
            let index = if is_forward {
                passed
            } else {
                count - 1 - passed
            };
            let contact = &mut problem.contacts[index];
            update(contact, &mut messages[index], &mut scans, max, step);
        }
    }
}

#[inline]
fn update(
    contact: &mut Priced,
    messages: &mut [Message; 2],
    scans: &mut [Scan],
    max: SmoothMax,
    step: f64,
) {
    let tick = contact.tick as f64;
    let mut reluctance = 0.0;
    for (member, message) in contact.ends.into_iter().zip(&mut *messages) {
        let scan = scans[member as usize];
        let extension = max.of(scan.open - (scan.tick - tick).abs(), 0.0);
        reluctance += max.of(scan.closed, message.apart) - extension - message.extension;
        *message = Message {
            extension,
            apart: scan.closed,
        };
    }
    contact.price = larger(
        contact.price + step * (0.5 * reluctance - contact.price),
        0.0,
    );
    for (member, message) in contact.ends.into_iter().zip(messages) {
        let open = message.extension + contact.price;
        scans[member as usize] = Scan {
            open,
            closed: max.of(message.apart, open),
            tick,
        };
    }
}
