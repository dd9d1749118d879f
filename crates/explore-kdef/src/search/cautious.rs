//! Nearest-first that stays out of traps: dead ends, parts that close, and one-way links taken too
//! soon.
//!
//! It picks an anchor from which many targets can be reached, and visits only what leaves time to
//! catch the anchor's last departure. When nothing such is left, it picks the next.

use rand::seq::IndexedRandom;
use tgraph_core::random::Stream;
use tgraph_core::work::Meter;
use tgraph_core::{Time, Vertex, Window};
use tgraph_search::{Bid, Tactic, Turn};

use super::first::allowance;
use super::incumbent::{Finding, Incumbent};
use super::nearest::Walker;
use crate::reduce::instance::{Deadlines, Instance};
use crate::reduce::network::Network;
use crate::tuning::ANCHOR_CANDIDATES;
use crate::walking::router::{Arcs, Router};
use crate::walking::trail::{Route, Trail};

#[derive(Default)]
pub(super) struct CautiousWalk {
    has_run: bool,
}

impl Tactic<Incumbent<'_>> for CautiousWalk {
    fn name(&self) -> &'static str {
        "cautious-walk"
    }

    fn bid(&self, incumbent: &Incumbent<'_>) -> Option<Bid> {
        (!self.has_run && !incumbent.visits_most())
            .then(|| Bid::fixed(allowance(incumbent.instance)))
    }

    fn run(&mut self, incumbent: &Incumbent<'_>, turn: &mut Turn<'_>) -> Option<Finding> {
        self.has_run = true;
        let Incumbent { instance, best, .. } = incumbent;
        let work = incumbent.short_turn();
        Some(
            cautious(
                instance,
                best.start,
                work,
                &mut turn.random,
                &mut turn.meter,
            )
            .into(),
        )
    }
}

/// It picks anchors until it has spent `work` on that, and then walks on without.
fn cautious(
    instance: &Instance<'_>,
    start: Vertex,
    work: u64,
    rng: &mut Stream,
    meter: &mut Meter<'_>,
) -> Route {
    let network = instance.network;
    let mut walker = Walker::new(instance, instance.trail(start, &[]), Some(rng), meter);
    let mut router = Router::new(network);
    let mut spent = 0;
    let mut idle = 0;
    while spent < work && idle < ANCHOR_CANDIDATES && !meter.is_stopped() {
        let Some((anchor, by)) = best_anchor(instance, &walker.trail, &mut router, rng) else {
            break;
        };
        let visited = walker.trail.visited();
        walker.walk_on(&Deadlines::to_reach(network, anchor, by), meter);
        idle = if walker.trail.visited() > visited {
            0
        } else {
            idle + 1
        };
        let cost = 4 * std::mem::take(&mut router.work) + 8 * network.ends.len() as u64;
        meter.charge(cost);
        spent += cost;
    }
    walker.walk_on(&Deadlines::default(), meter);
    instance.finish(walker.trail)
}

/// Of a few near targets and a few random ones, the one from which most can be reached,
/// and the time by which to be there.
fn best_anchor(
    instance: &Instance<'_>,
    trail: &Trail,
    router: &mut Router<'_, Network>,
    rng: &mut Stream,
) -> Option<(Vertex, Time)> {
    let network = instance.network;
    let mut ahead = |from: Vertex, ready: Time| {
        let mut targets = Vec::new();
        router.spread(from, Window::new(ready, Window::ALL.end), |vertex, time| {
            if trail.lacks(vertex) && time <= instance.deadlines.at(vertex) {
                targets.push((vertex, time));
            }
            true
        });
        targets
    };
    let targets = ahead(trail.position(), trail.ready());
    let near = &targets[..targets.len().min(ANCHOR_CANDIDATES.pow(2))];
    let mut candidates = vec![*targets.first()?, *near.choose(rng)?];
    candidates.extend(targets.sample(rng, ANCHOR_CANDIDATES - 2));
    let promise = |&(vertex, arrival): &(Vertex, Time)| {
        let reach = ahead(vertex, arrival + network.pause()).len();
        (reach, network.last_departure(vertex))
    };
    let (anchor, arrival) = candidates.into_iter().max_by_key(promise)?;
    let last = network
        .last_departure(anchor)
        .map(|time| time - network.pause());
    Some((anchor, last.map_or(arrival, |last| last.max(arrival))))
}
