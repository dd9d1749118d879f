//! The search from a given start, and the choice of the best.

use std::cmp::Reverse;

use petgraph::unionfind::UnionFind;
use rand::seq::SliceRandom;
use tgraph_core::work::{Halt, Meter};
use tgraph_core::{Progress, Vertex, random};
use tgraph_search::Ledger;

use super::first::first_route;
use super::incumbent::Incumbent;
use super::job::{Found, Job, usual_work};
use super::nearest::nearest_first;
use super::require::Required;
use super::tactics;
use crate::bound::Bounds;
use crate::exact::subsets::sure_to_fit;
use crate::reduce::instance::Instance;
use crate::reduce::network::Network;
use crate::tuning::{EXACT_TARGETS, MOST_EXACT_WORK, TRIAL_TARGETS};
use crate::walking::trail::Route;
use crate::{Error, Round};

/// The best walk found for the vertices that `count`. Only an exact job can fail. The network has
/// a vertex.
pub(crate) fn search(
    network: &Network,
    counts: &[bool],
    round: &Round,
    job: Job<'_>,
) -> Result<Found, Error> {
    if let Some(start) = round.start {
        return search_one(
            &Instance::from_start(network, counts, start, round.returns),
            job,
        );
    }
    if round.returns {
        return best_home(network, counts, job);
    }
    let sizes = part_sizes(network, counts);
    let largest = in_large_parts(&sizes, sizes.iter().copied().fold(0, usize::max));
    let mut visited = 0;
    if largest != counts {
        let instance = Instance::from_anywhere(network, &largest);
        visited = first_route(&instance, &Bounds::new(&instance), job).visited;
    }
    let counts = in_large_parts(&sizes, visited);
    search_one(&Instance::from_anywhere(network, &counts), job)
}

fn search_one(instance: &Instance<'_>, job: Job<'_>) -> Result<Found, Error> {
    let mut bounds = Bounds::new(instance);
    let mut required = Required::default();
    let count = instance.targets.len();
    let refusal = |halt| refusal(halt, instance.total(), job);
    let start = instance
        .start
        .or(instance.targets.first().map(|target| target.0));
    let mut route = instance.route(start.unwrap_or_default(), &[]);
    let mut meter = exact_meter(count, job);
    // Runs the exact method until `most` targets are required, and says whether it may come to an end.
    let mut grow = |most, route: &mut Route, bounds: &mut Bounds| {
        let outcome = required.grow(instance, most, route, bounds, job.memory, &mut meter);
        outcome.map(|()| required.is_promising())
    };
    if job.is_exact && count > sure_to_fit(job.memory) {
        let is_promising = grow(TRIAL_TARGETS, &mut route, &mut bounds).map_err(refusal)?;
        if !bounds.are_met_by(&route) && !is_promising {
            return Err(refusal(Halt::OutOfWork));
        }
    }
    if !bounds.are_met_by(&route) {
        route.improve(first_route(instance, &bounds, job));
    }

    let mut is_exact = job.is_exact;
    if count <= EXACT_TARGETS && !bounds.are_met_by(&route) {
        is_exact |= grow(count, &mut route, &mut bounds).is_ok();
    }
    let incumbent = Incumbent::new(instance, route, bounds, job);
    // The opening turns take near-linear work, which on a huge graph would leave none for the rest.
    let mut plan = tactics::plan(usual_work(instance) + 3 * incumbent.narrowest_sweep());
    if job.is_exact {
        plan = plan.capped();
    }
    let mut ledger = Ledger::default();
    let Incumbent {
        best: mut route,
        mut bounds,
        ..
    } = tactics::run(incumbent, tactics::all, plan, &mut ledger);
    if job.is_exact {
        grow(count, &mut route, &mut bounds).map_err(refusal)?;
        if !bounds.are_met_by(&route) {
            return Err(refusal(Halt::OutOfWork));
        }
    }
    Ok(Found {
        route,
        bounds,
        is_exact,
        ledger,
    })
}

/// Without an end in sight or a time limit, the exact method gives up after a while.
fn exact_meter(targets: usize, job: Job<'_>) -> Meter<'_> {
    if job.budget.is_timed() || targets <= sure_to_fit(job.memory) {
        Meter::unlimited(job.budget)
    } else {
        Meter::new(job.budget, MOST_EXACT_WORK)
    }
}

fn refusal(halt: Halt, reachable: usize, job: Job<'_>) -> Error {
    match halt {
        Halt::Stopped => Error::Stopped,
        Halt::OutOfWork => Error::TooLargeForExact {
            reachable,
            limit: sure_to_fit(job.memory) + 1,
        },
    }
}

/// For each vertex that counts, how many do in its component. For any other, none.
fn part_sizes(network: &Network, counts: &[bool]) -> Vec<usize> {
    let mut parts = UnionFind::new(counts.len());
    for &(u, v) in &network.ends {
        parts.union(u.index(), v.index());
    }
    let parts = parts.into_labeling();
    let mut sizes = vec![0; counts.len()];
    for (&part, &counts) in parts.iter().zip(counts) {
        sizes[part] += usize::from(counts);
    }
    let size = |(&part, &counts): (&usize, &bool)| usize::from(counts) * sizes[part];
    parts.iter().zip(counts).map(size).collect()
}

/// The vertices that count and could be on a walk that has `visited` so many.
fn in_large_parts(sizes: &[usize], visited: usize) -> Vec<bool> {
    sizes.iter().map(|&size| size >= visited.max(1)).collect()
}

/// The best walk that returns to a start of its choice, which need not be one that counts.
///
/// It searches from the start that suits nearest-first best, and then tries to rule out each other
/// by the exact method. Failing that, the bounds are those of a walk that need not return.
fn best_home(network: &Network, counts: &[bool], job: Job<'_>) -> Result<Found, Error> {
    let sizes = part_sizes(network, counts);
    let work = usual_work(&Instance::from_anywhere(network, counts));
    let homes = rank_homes(network, counts, &sizes, job, work / 6);
    let most = job
        .budget
        .remaining()
        .map(|time| job.budget.clone().with_time_limit(time * 3 / 4));
    let budget = most
        .as_ref()
        .filter(|_| !job.is_exact)
        .unwrap_or(job.budget);
    let first = search_one(
        &Instance::from_start(network, counts, homes[0], true),
        Job { budget, ..job },
    )?;
    let mut best = first.route;
    let mut ledger = first.ledger;
    let listed = in_large_parts(&sizes, best.visited);
    let relaxed = Instance::from_anywhere(network, &listed);
    let mut bounds = Bounds::new(&relaxed);

    let is_small = counts.iter().filter(|&&counts| counts).count() <= EXACT_TARGETS;
    let mut meter = match (job.is_exact || job.budget.is_timed(), is_small) {
        (true, _) => exact_meter(relaxed.targets.len(), job),
        (false, true) => Meter::new(job.budget, 20 * work),
        (false, false) => Meter::new(job.budget, 2 * work / 3),
    };
    if !job.is_exact && !is_small {
        let mut incumbent = Incumbent::new(&relaxed, best.clone(), bounds, job);
        incumbent.returns = true;
        let plan = tactics::plan(work / 3).capped();
        bounds = tactics::run(incumbent, tactics::bounds, plan, &mut ledger).bounds;
    }
    let unproved = &homes[usize::from(first.bounds.are_met_by(&best))..];
    let mut rule_out = || {
        for (&home, done) in unproved.iter().zip(0..) {
            if bounds.are_met_by(&best) {
                break;
            }
            job.budget.report(Progress::new(
                "trying starts",
                done,
                Some(unproved.len() as u64),
            ));
            meter.spend(16 * network.size())?;
            let instance = Instance::from_start(network, counts, home, true);
            let mut own = Bounds::new(&instance);
            best.improve(instance.route(home, &[]));
            Required::default().grow(
                &instance,
                usize::MAX,
                &mut best,
                &mut own,
                job.memory,
                &mut meter,
            )?;
            own.are_met_by(&best).then_some(()).ok_or(Halt::OutOfWork)?;
        }
        Ok(())
    };
    let outcome = rule_out();
    match outcome {
        Ok(()) => bounds.close_on(&best),
        Err(halt) if job.is_exact => return Err(refusal(halt, relaxed.total(), job)),
        Err(_) => {}
    }
    Ok(Found {
        route: best,
        bounds,
        is_exact: outcome.is_ok() && first.is_exact,
        ledger,
    })
}

/// Every vertex. First those from which nearest-first was tried, by how it fared.
fn rank_homes(
    network: &Network,
    counts: &[bool],
    sizes: &[usize],
    job: Job<'_>,
    work: u64,
) -> Vec<Vertex> {
    let mut homes: Vec<_> = (0..counts.len()).map(Vertex::from_index).collect();
    let mut rng = random::stream(job.seed, 0);
    homes.shuffle(&mut rng);
    homes.sort_by_key(|home| Reverse(sizes[home.index()]));
    let mut meter = Meter::new(job.budget, work);
    homes.sort_by_cached_key(|&home| {
        Reverse((!meter.is_over()).then(|| {
            meter.charge(16 * network.size());
            let instance = Instance::from_start(network, counts, home, true);
            nearest_first(
                &instance,
                instance.trail(home, &[]),
                Some(&mut rng),
                &mut meter,
            )
            .quality()
        }))
    });
    homes
}
