//! The walks that every search starts from.

use rand::seq::IndexedRandom;
use tgraph_core::work::Meter;
use tgraph_core::{Vertex, random};
use tgraph_search::{Bid, Tactic, Turn};

use super::incumbent::{Finding, Incumbent};
use super::job::{Job, usual_work};
use super::nearest::nearest_first;
use crate::bound::Bounds;
use crate::reduce::instance::Instance;
use crate::tuning::{FIRST_WALK_WORK, SHORT_TURN_PARTS};
use crate::walking::trail::{Quality, Route};

/// The better of nearest-first with good tie-breaks, and plain nearest-first.
pub(super) fn first_route(instance: &Instance<'_>, bounds: &Bounds, job: Job<'_>) -> Route {
    let allowance = allowance(instance);
    let mut meter = Meter::new(job.budget, allowance);
    let mut rng = random::stream(job.seed, 0);
    let targets = instance.target_vertices();
    let work = usual_work(instance);
    let mut start = instance
        .start
        .or(targets.first().copied())
        .unwrap_or(Vertex::new(0));
    let mut best = nearest_first(
        instance,
        instance.trail(start, &[]),
        Some(&mut rng),
        &mut meter,
    );

    // The end of one walk is often a good start, as the end of a longest path is on a tree.
    let mut end = best.legs.last().map(|leg| leg.to);
    let tries = if instance.start.is_none() {
        targets.len()
    } else {
        0
    };
    for attempt in 0..tries {
        if bounds.are_met_by(&best)
            || meter.is_stopped()
            || attempt > 2 && meter.spent() > 2 * work / SHORT_TURN_PARTS
        {
            break;
        }
        start = end
            .filter(|_| attempt % 3 < 2)
            .or(targets.choose(&mut rng).copied())
            .unwrap_or(start);
        let route = nearest_first(
            instance,
            instance.trail(start, &[]),
            Some(&mut rng),
            &mut meter,
        );
        end = route.legs.last().map(|leg| leg.to);
        best.improve(route);
    }
    if bounds.are_met_by(&best) || meter.is_stopped() {
        return best;
    }

    let trail = instance.trail(best.start, &[]);
    let mut meter = Meter::new(job.budget, allowance);
    best.improve(nearest_first(instance, trail, None, &mut meter));
    best
}

/// Goes on by nearest-first from each new best walk, which may have been cut off or have saved the
/// time for more.
#[derive(Default)]
pub(super) struct Extension {
    extended: Option<Quality>,
}

impl Tactic<Incumbent<'_>> for Extension {
    fn name(&self) -> &'static str {
        "nearest-first"
    }

    fn bid(&self, incumbent: &Incumbent<'_>) -> Option<Bid> {
        let is_new = self.extended < Some(incumbent.best.quality());
        (is_new && !incumbent.visits_most()).then(|| Bid::fixed(incumbent.long_turn()))
    }

    fn run(&mut self, incumbent: &Incumbent<'_>, turn: &mut Turn<'_>) -> Option<Finding> {
        let Incumbent { instance, best, .. } = incumbent;
        let route = nearest_first(
            instance,
            instance.reopen(best),
            Some(&mut turn.random),
            &mut turn.meter,
        );
        self.extended = Some(route.quality().max(best.quality()));
        Some(route.into())
    }
}

/// The work for which a walk from the start insists on the nearest target.
pub(super) fn allowance(instance: &Instance<'_>) -> u64 {
    FIRST_WALK_WORK.0 + FIRST_WALK_WORK.1 * instance.network.size()
}
