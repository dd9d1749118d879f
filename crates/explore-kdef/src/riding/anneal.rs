//! Simulated annealing on the order of the visits, timed by the rules.
//!
//! The moves and their lengths are those of the plain annealing, on the relaxed graph. A move that
//! is not much longer there is then timed by the [best journeys](super::journeys).

use std::sync::Mutex;

use rand::RngExt;
use rand::seq::IndexedRandom;
use tgraph_core::random::Stream;
use tgraph_core::work::Meter;
use tgraph_core::{Leg, Time, Vertex};
use tgraph_search::{Bid, Tactic, Turn};

use super::incumbent::{Finding, Incumbent};
use super::journeys::Journeys;
use super::nearest::Foremost;
use super::problem::Path;
use super::schedule::Schedule;
use super::tuning::{
    ADDED_TARGETS, COOLING_WORK_PER_PAIR, HEATS, LENGTH_FILTER, LENGTH_WEIGHT, LONG_TURN_PARTS,
    PATIENCE, RECOVERABLE_DELAY, SHORT_TURN_PARTS,
};
use crate::reduce::distances::Distances;
use crate::reduce::instance::Instance;
use crate::search::{Cooling, Map, Tour};
use crate::tuning::MOVE_WORK;
use crate::walking::trail::Route;

/// It keeps each lane's journeys from one turn to the next.
#[derive(Default)]
pub(super) struct Annealing<'a> {
    lanes: Vec<Mutex<Option<Journeys<'a>>>>,
}

impl<'a> Tactic<Incumbent<'a>> for Annealing<'a> {
    fn name(&self) -> &'static str {
        "timetable-annealing"
    }

    fn bid(&self, incumbent: &Incumbent<'a>) -> Option<Bid> {
        incumbent.goals?;
        // The order says little where a round takes what it happens to meet.
        let is_nearly_whole = 10 * incumbent.best.visited >= 9 * incumbent.problem.total();
        let share = if is_nearly_whole { 2.0 } else { 0.5 };
        // One long cooling gains more than several short ones, but a time limit may come first.
        let is_urgent = self.lanes.is_empty() && incumbent.is_timed;
        let parts = if is_urgent {
            SHORT_TURN_PARTS
        } else {
            LONG_TURN_PARTS
        };
        Some(
            Bid::share(share)
                .at_least(incumbent.usual_work / parts)
                .parallel(),
        )
    }

    fn run(&mut self, incumbent: &Incumbent<'a>, turn: &mut Turn<'_>) -> Option<Finding> {
        self.lanes.resize_with(incumbent.lanes, Mutex::default);
        let paths = turn.in_lanes(incumbent.lanes, |lane, turn| {
            let mut kept = self.lanes[lane].lock().ok()?;
            let mut best = incumbent.best.clone();
            while !turn.meter.is_over() && !best.meets(&incumbent.bounds) {
                kept.take_if(|journeys| journeys.is_full());
                let journeys = kept.get_or_insert_with(|| Journeys::new(incumbent.problem));
                let found = cool(
                    incumbent,
                    &best,
                    journeys,
                    &mut turn.random,
                    &mut turn.meter,
                )?;
                if found.quality() >= best.quality() {
                    best = found;
                }
            }
            Some(best)
        });
        let best = paths.into_iter().flatten().max_by_key(Path::quality);
        best.map(Finding::from)
    }
}

/// One cooling, on the stations of `round` and a few that it lacks.
fn cool(
    incumbent: &Incumbent<'_>,
    round: &Path,
    journeys: &mut Journeys<'_>,
    rng: &mut Stream,
    meter: &mut Meter<'_>,
) -> Option<Path> {
    let problem = incumbent.problem;
    let first_visits = problem.first_visits(&round.events).into_iter();
    let visits = first_visits.map(|position| problem.events.get(round.events[position]));
    let visits: Vec<_> = visits.map(|event| (event.station, event.time)).collect();
    let chosen = choose(incumbent, round, rng);
    let instance = match problem.start {
        Some(start) => {
            Instance::from_start(incumbent.relaxed, &chosen, start, problem.home.is_some())
        }
        None => Instance::from_anywhere(incumbent.relaxed, &chosen),
    };
    let stations = instance.target_vertices();
    if stations.len() < 2 {
        return None;
    }
    let goals: Vec<_> = stations.iter().copied().chain(problem.home).collect();
    let map = Map::new(&instance, &Distances::new(incumbent.relaxed, &goals));
    meter.charge(Distances::cost(incumbent.relaxed, goals.len()).0);
    let tour = Tour::new(&instance, &map, &as_route(round.start(), &visits));

    // The wait for the first service says nothing about the time between two visits.
    let times = visits.iter().map(|&(_, time)| time).skip(1);
    let gaps: Vec<_> = (times.clone().zip(times.skip(1)))
        .map(|(earlier, later)| later.abs_diff(earlier))
        .collect();
    let mean_gap = gaps.iter().sum::<u64>() as f64 / gaps.len().max(1) as f64;
    let patience = gaps
        .iter()
        .max()
        .map_or(u64::MAX, |gap| gap.saturating_mul(PATIENCE));
    let heat = mean_gap * rng.random_range(HEATS.0.ln()..HEATS.1.ln()).exp();
    let effort = COOLING_WORK_PER_PAIR * (stations.len() as u64).pow(2);

    let mut schedule = Schedule::new(journeys, incumbent.goals?, &stations, patience);
    let order = by_clock(
        tour,
        &mut schedule,
        Cooling::new(heat, effort, meter),
        rng,
        meter,
    );
    let found = schedule.follow(&order);
    // The cooling may have used all the work, and its round still deserves an end.
    let mut overtime = Meter::new(meter.budget(), meter.allowance());
    let extended = Foremost::new(problem).extend(&found, &mut overtime);
    meter.charge(schedule.take_work() + overtime.spent());
    Some(extended)
}

/// For each station, whether it is to be in the order.
fn choose(incumbent: &Incumbent<'_>, round: &Path, rng: &mut Stream) -> Vec<bool> {
    let problem = incumbent.problem;
    let lacks = problem.lacking(&round.events);
    let targets = problem.targets.iter().map(|&(station, _)| station);
    let (missed, visited): (Vec<_>, Vec<_>) = targets.partition(|v| lacks[v.index()]);
    let added = rng.random_range(0..=ADDED_TARGETS);
    let mut chosen = vec![false; lacks.len()];
    for station in missed.sample(rng, added).chain(&visited) {
        chosen[station.index()] = true;
    }
    chosen
}

/// A tour needs only the order in which a route reaches its vertices.
fn as_route(start: Vertex, visits: &[(Vertex, Time)]) -> Route {
    let leg = |&(station, time): &(Vertex, Time)| Leg::new(start, station, time, time);
    Route {
        start,
        legs: visits.iter().map(leg).collect(),
        visited: visits.len(),
    }
}

/// The best order that the cooling passes. No move may miss more targets. Gains in time are often
/// lost in the next wait, so the length counts too.
fn by_clock(
    mut tour: Tour<'_>,
    schedule: &mut Schedule<'_, '_>,
    cooling: Cooling,
    rng: &mut Stream,
    meter: &mut Meter<'_>,
) -> Vec<usize> {
    let mut end = schedule.load(&tour.stops);
    let mut best_end = end;
    let mut best_order = tour.stops.clone();
    while let Some(allowance) = cooling
        .allowance(rng, meter)
        .filter(|_| !schedule.is_full())
    {
        meter.charge(MOVE_WORK + schedule.take_work());
        let Some(change) = tour
            .propose(rng)
            .filter(|it| LENGTH_FILTER * it.delta <= allowance)
        else {
            continue;
        };
        let Some(new) = schedule.try_out(&tour.stops, &change, RECOVERABLE_DELAY * allowance)
        else {
            continue;
        };
        let delay = (i128::from(new.finish) - i128::from(end.finish)) as f64;
        let loss = (1.0 - LENGTH_WEIGHT) * delay + LENGTH_WEIGHT * change.delta;
        if new.missed < end.missed || new.missed == end.missed && loss <= allowance {
            schedule.keep(&change, new);
            meter.charge(tour.make(&change));
            end = new;
            if end < best_end {
                best_end = end;
                best_order.clone_from(&tour.stops);
            }
        }
    }
    best_order
}
