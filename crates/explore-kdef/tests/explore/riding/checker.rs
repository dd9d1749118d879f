//! The check of journeys, against the brute force's reading of the rules.

use std::collections::HashSet;
use std::mem::discriminant;

use explore_kdef::tgraph_core::random::{self, Stream};
use explore_kdef::tgraph_core::timetable::{CallId, Checker, Journey, Leg};
use explore_kdef::tgraph_core::{Vertex, Window};
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::brute::Brute;

/// Whether the legs can be ridden with no wait over `max_wait`, by looking at each with its neighbours.
fn is_rideable(brute: &Brute<'_>, legs: &[Leg], max_wait: i64) -> bool {
    let timetable = brute.timetable;
    let is_fine = |(index, leg): (usize, &Leg)| {
        let before = index.checked_sub(1).map(|index| legs[index]);
        let after = legs.get(index + 1);
        let left = before.and_then(|leg| leg.ride);
        let boarded = after.and_then(|leg| leg.ride);
        let wait = before.map_or(0, |before| leg.departure - before.arrival);
        let Some(ride) = leg.ride else {
            let trips = left.zip(boarded).map(|(a, b)| [a.trip, b.trip]);
            return brute.time(leg.from, leg.to, trips) == Some(leg.arrival - leg.departure)
                && before.is_none_or(|before| before.ride.is_some() && before.to == leg.from)
                && (0..=max_wait).contains(&wait)
                && (legs.len() > 1 || timetable.walk_hours().contains(leg.departure));
        };
        let run = timetable.run_of(ride.board);
        let gets_on = match before.map(|before| (before, left)) {
            Some((_, Some(left))) if ride.is_in_seat => {
                let earlier = timetable.run_of(left.alight);
                left.alight.index() + 1 == earlier.first_call.index() + earlier.calls.len()
                    && ride.board == run.first_call
                    && brute
                        .continuations(earlier)
                        .iter()
                        .any(|next| next.id == run.id)
            }
            _ if ride.is_in_seat || !timetable.call(ride.board).may_board => false,
            Some((_, Some(left))) if left.alight == ride.board => true,
            Some((before, Some(left))) => {
                let change = brute.time(before.to, leg.from, Some([left.trip, ride.trip]));
                brute.station(before.to) == brute.station(leg.from)
                    && change.is_some_and(|change| (change..=max_wait).contains(&wait))
            }
            Some((walk, None)) => {
                let is_one_wait = brute.station(walk.from) == brute.station(walk.to) && index > 1;
                let since = if is_one_wait {
                    legs[index - 2].arrival
                } else {
                    walk.arrival
                };
                walk.to == leg.from && wait >= 0 && leg.departure - since <= max_wait
            }
            None => true,
        };
        gets_on
            && (timetable.call(ride.alight).may_alight || boarded.is_some_and(|it| it.is_in_seat))
    };
    let is_inside =
        |leg: &Leg| brute.window.contains(leg.departure) && brute.window.contains(leg.arrival);
    legs.iter().all(is_inside) && legs.iter().enumerate().all(is_fine)
}

/// A leg that often fits after `last`, and else just misses.
fn next_leg(brute: &Brute<'_>, rides: &[Leg], last: Option<Leg>, rng: &mut Stream) -> Leg {
    let mut platform = || *brute.platforms.choose(rng).unwrap();
    let (from, to) = (last.map_or(platform(), |last| last.to), platform());
    if rng.random_bool(0.3) {
        let departure = last.map_or(0, |last| last.arrival) + rng.random_range(-1..4);
        let true_time = brute.time(from, to, None).filter(|_| rng.random());
        return Leg::walk(
            from,
            to,
            departure,
            departure + true_time.unwrap_or(rng.random_range(0..4)),
        );
    }
    let fits = |leg: &&Leg| {
        let is_in_seat = leg.ride.unwrap().is_in_seat;
        last.is_some_and(|last| {
            leg.departure + 1 >= last.arrival
                && (is_in_seat || brute.station(leg.from) == brute.station(from))
        })
    };
    let fitting: Vec<_> = rides.iter().filter(fits).collect();
    let fitting = fitting
        .choose(rng)
        .copied()
        .filter(|_| rng.random_bool(0.9));
    *fitting.unwrap_or_else(|| rides.choose(rng).unwrap())
}

#[test]
fn the_check_accepts_exactly_the_journeys_that_can_be_ridden() {
    let mut accepted = 0;
    let mut faults = HashSet::new();
    for seed in 0..400 {
        let rng = &mut random::stream(seed, 7);
        let timetable = super::random::timetable(rng.random_range(2..=4), 6, rng);
        let window = Window::new(rng.random_range(-9..3), rng.random_range(20..90));
        let max_wait = *[2, 5, 99].choose(rng).unwrap();
        let brute = Brute::new(&timetable, window);
        let checker = Checker::new(&timetable).with_window(window);
        let checker = checker.with_max_wait(max_wait as u64, None::<Vertex>);
        let mut rides = Vec::new();
        for run in timetable.runs() {
            let calls = run.first_call.index()..run.first_call.index() + run.calls.len();
            for (board, alight) in calls
                .clone()
                .flat_map(|a| (a + 1..calls.end).map(move |b| (a, b)))
            {
                let ride = |is_in_seat| {
                    Leg::ride(
                        &timetable,
                        CallId::new(board),
                        CallId::new(alight),
                        is_in_seat,
                    )
                };
                rides.push(ride(false));
                rides.extend((board == calls.start || rng.random_bool(0.1)).then(|| ride(true)));
            }
        }
        let mut legs = Vec::new();
        for _ in 0..if rides.is_empty() { 0 } else { 150 } {
            // Two at once, since a walk or a ride may be possible only with the leg after it.
            let kept = legs.len();
            for _ in 0..rng.random_range(1..=2) {
                legs.push(next_leg(&brute, &rides, legs.last().copied(), rng));
            }
            let verdict = checker.check(&Journey::new(legs.clone()));
            assert_eq!(
                verdict.is_ok(),
                is_rideable(&brute, &legs, max_wait),
                "seed {seed}: {verdict:?} for {legs:?}"
            );
            match verdict {
                Ok(_) => accepted += usize::from(legs.len() > 2),
                Err(violation) => {
                    faults.insert(discriminant(&violation.fault));
                    legs.truncate(if rng.random_bool(0.9) { kept } else { 0 });
                }
            }
        }
    }
    assert!(
        accepted > 500 && faults.len() >= 9,
        "{accepted} long journeys, {} faults",
        faults.len()
    );
}
