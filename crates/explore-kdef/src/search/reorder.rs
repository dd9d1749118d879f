//! Local improvement for near-static graphs: shortens the order of first visits, then walks it and
//! plans again wherever an outage is in the way.

use rand::RngExt;
use tgraph_core::random::Stream;
use tgraph_core::work::Meter;
use tgraph_search::{Bid, Tactic, Turn};

use super::hops::Hops;
use super::incumbent::{Finding, Incumbent};
use super::order::Order;
use crate::bound::Bounds;
use crate::reduce::instance::Instance;
use crate::tuning::{PLAN_EFFORT, PLAN_HEAT, REPAIR_EFFORT};
use crate::walking::trail::Route;

#[derive(Default)]
pub(super) struct Reordering {
    has_run: bool,
}

impl Tactic<Incumbent<'_>> for Reordering {
    fn name(&self) -> &'static str {
        "reordering"
    }

    fn bid(&self, incumbent: &Incumbent<'_>) -> Option<Bid> {
        let least = incumbent.first_round().max(2 * incumbent.narrowest_sweep());
        // A first turn is much cheaper than a bound on the time, and may meet the plain one.
        let bid = if self.has_run {
            Bid::share(1.0).at_least(least).parallel()
        } else {
            Bid::fixed(least)
        };
        // It plans as if nobody waited, so a walk that mostly waits gets only the first turn.
        let suits = !incumbent.is_log() && (!self.has_run || incumbent.moving_share() > 0.5);
        (incumbent.instance.network.is_two_way() && suits).then_some(bid)
    }

    fn run(&mut self, incumbent: &Incumbent<'_>, turn: &mut Turn<'_>) -> Option<Finding> {
        self.has_run = true;
        let Incumbent {
            instance,
            bounds,
            best,
            ..
        } = incumbent;
        incumbent.best_of_lanes(turn, |rng, meter| {
            reorder(instance, bounds, best, rng, meter)
        })
    }
}

/// A walk at least as good as `route`.
fn reorder(
    instance: &Instance<'_>,
    bounds: &Bounds,
    route: &Route,
    rng: &mut Stream,
    meter: &mut Meter<'_>,
) -> Route {
    let mut best = route.clone();
    let Some(hops) = Hops::new(instance.network, route) else {
        return best;
    };
    let mut order = Order::new(instance, hops, route.start);
    let mut has_gained = true;
    while !meter.is_over() && !bounds.are_met_by(&best) {
        // Keeping a prefix keeps its luck with the outages.
        let from_scratch = has_gained || rng.random_ratio(1, 4);
        let kept = if from_scratch {
            0
        } else {
            rng.random_range(0..=best.legs.len())
        };
        order.load(&best, kept);
        let effort = (order.remaining() as u64) << rng.random_range(PLAN_EFFORT);
        let whole = instance
            .blocks
            .as_ref()
            .filter(|b| b.vertex_count == order.remaining() + 1);
        let least = whole.map_or(order.remaining(), |blocks| blocks.least_steps);
        anneal(&mut order, effort, least as u64, PLAN_HEAT, rng, meter);
        let found = walk(&mut order, 1 << rng.random_range(REPAIR_EFFORT), rng, meter);
        has_gained = found.quality() > best.quality();
        if found.quality() >= best.quality() {
            best = found;
        }
    }
    best
}

/// Walks the order, and spends up to `effort` at each delay on winning the time back.
fn walk(order: &mut Order<'_>, effort: u64, rng: &mut Stream, meter: &mut Meter<'_>) -> Route {
    // A walk that is cut off is of little use, so it may overdraw the allowance.
    while order.remaining() > 0 && !meter.is_stopped() && meter.spent() / 2 < meter.allowance() {
        let planned = order.total();
        if order.is_delayed() {
            anneal(order, effort, planned, 0.0, rng, meter);
        }
        if !order.advance() {
            break;
        }
        meter.charge(order.take_work());
    }
    order.take_route()
}

/// Makes moves until the total is `goal` or the `effort` is spent. At first a share `heat` of them
/// may lengthen the order.
fn anneal(
    order: &mut Order<'_>,
    effort: u64,
    goal: u64,
    heat: f64,
    rng: &mut Stream,
    meter: &mut Meter<'_>,
) {
    meter.charge(order.take_work());
    let effort = effort.min(meter.left());
    let until = meter.spent() + effort;
    while order.total() > goal && meter.spent() < until && !meter.is_stopped() {
        let left = (until - meter.spent()) as f64 / effort as f64;
        let is_hot = rng.random_bool(heat * left * left);
        let slack = if is_hot {
            1 + u32::from(rng.random_ratio(1, 4))
        } else {
            0
        };
        order.try_move(slack, rng);
        meter.charge(order.take_work());
    }
}
