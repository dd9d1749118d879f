//! The walks that every search starts from.

use rand::seq::IndexedRandom;
use tgraph_core::work::Meter;
use tgraph_core::{Vertex, random};

use super::cautious::cautious;
use super::job::{Job, stage_work};
use super::nearest::nearest_first;
use crate::bound::Bounds;
use crate::reduce::instance::Instance;
use crate::tuning::FIRST_WALK_WORK;
use crate::walking::trail::Route;

/// The better of nearest-first with good tie-breaks, and plain nearest-first.
pub(super) fn first_route(instance: &Instance<'_>, bounds: &Bounds, job: Job<'_>) -> Route {
    let allowance = allowance(instance);
    let (mut meter, mut rng) = (
        Meter::new(job.budget, allowance),
        random::stream(job.seed, 0),
    );
    let (targets, work) = (instance.target_vertices(), stage_work(instance));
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
        if bounds.are_met_by(&best) || meter.is_stopped() || attempt > 2 && meter.spent() > work / 8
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

    let (trail, mut meter) = (
        instance.trail(best.start, &[]),
        Meter::new(job.budget, allowance),
    );
    best.improve(nearest_first(instance, trail, None, &mut meter));
    best
}

/// Nearest-first of the cautious kind, for where the others fall short.
pub(super) fn cautious_route(instance: &Instance<'_>, start: Vertex, job: Job<'_>) -> Route {
    let (mut meter, mut rng) = (
        Meter::new(job.budget, allowance(instance)),
        random::stream(job.seed, 0),
    );
    cautious(
        instance,
        start,
        stage_work(instance) / 16,
        &mut rng,
        &mut meter,
    )
}

fn allowance(instance: &Instance<'_>) -> u64 {
    FIRST_WALK_WORK.0 + FIRST_WALK_WORK.1 * instance.network.size()
}
