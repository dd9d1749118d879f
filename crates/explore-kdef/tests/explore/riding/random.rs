//! Small random timetables with every kind of rule.

use explore_kdef::tgraph_core::random::Stream;
use explore_kdef::tgraph_core::timetable::{
    Builder, Call, Coordinates, InSeat, Pathway, Place, Route, Scope, Stop, Timetable, Transfer,
    TransferKind, Trip, Walking,
};
use explore_kdef::tgraph_core::{Budget, Vertex, Window};
use rand::RngExt;
use rand::seq::IndexedRandom;

/// Times are few, so that ties and rides that take no time are common.
pub(super) fn timetable(stations: usize, trip_count: usize, rng: &mut Stream) -> Timetable {
    let mut builder = Builder::new(stations);
    let mut platforms = Vec::new();
    let mut all_stops = Vec::new();
    for station in (0..stations).map(Vertex::from_index) {
        for number in 0..rng.random_range(1..=3) {
            let mut stop = Stop::new(format!("{station}/{number}"), station);
            // A hundred-thousandth of a degree is about a metre.
            let mut degrees = || f64::from(rng.random_range(0..12)) * 1e-5;
            stop.coordinates = Some(Coordinates::new(degrees(), degrees()));
            stop.is_platform = number < 2;
            let id = builder.add_stop(stop);
            all_stops.push(id);
            platforms.extend((number < 2).then_some(id));
        }
    }
    let routes = ["r", "s"].map(|id| builder.add_route(Route::new(id)));
    let pace = rng.random_range(0..=4);
    let mut trips = Vec::new();
    for number in 0..trip_count {
        let mut trip = Trip::new(format!("t{number}"));
        trip.route = routes.choose(rng).copied().filter(|_| rng.random_bool(0.9));
        let trip = builder.add_trip(trip);
        trips.push(trip);
        let mut time = rng.random_range(0..=pace * trip_count as i64);
        let mut calls = Vec::new();
        for _ in 0..rng.random_range(1..=5) {
            let dwell = rng.random_range(0..=pace / 2);
            let mut call = Call::new(*platforms.choose(rng).unwrap(), time, time + dwell);
            call.may_board = rng.random_bool(0.85);
            call.may_alight = rng.random_bool(0.85);
            calls.push(call);
            time += dwell + rng.random_range(0..=pace);
        }
        for _ in 0..rng.random_range(1..=2) {
            builder.add_run(trip, calls.clone());
            let headway = rng.random_range(0..15);
            for call in &mut calls {
                call.arrival += headway;
                call.departure += headway;
            }
        }
    }

    let place = |rng: &mut Stream| {
        if rng.random() {
            Place::Stop(*platforms.choose(rng).unwrap())
        } else {
            Place::Station(Vertex::from_index(rng.random_range(0..stations)))
        }
    };
    let scope = |rng: &mut Stream| match (rng.random_range(0..4), trips.choose(rng)) {
        (0, Some(&trip)) => Scope::Trip(trip),
        (1, _) => Scope::Route(*routes.choose(rng).unwrap()),
        _ => Scope::Any,
    };
    for _ in 0..rng.random_range(0..=3 * stations) {
        let kind = match rng.random_range(0..5) {
            0 => TransferKind::Timed,
            1 => TransferKind::Forbidden,
            2 => TransferKind::Minimum(None),
            _ => TransferKind::Minimum(Some(rng.random_range(0..8))),
        };
        let from = place(rng);
        let to = if rng.random() { from } else { place(rng) };
        let mut transfer = Transfer::new(from, to, kind);
        transfer.from_scope = scope(rng);
        transfer.to_scope = scope(rng);
        builder.add_transfer(transfer);
    }
    for _ in 0..rng.random_range(0..=trip_count) {
        let mut trip = || *trips.choose(rng).unwrap();
        builder.add_in_seat(InSeat::new(trip(), trip()));
    }
    for _ in 0..rng.random_range(0..=3 * stations) {
        // Neighbours in the list mostly share a station.
        let from = rng.random_range(0..all_stops.len());
        let to = (from + rng.random_range(0..5)).saturating_sub(2) % all_stops.len();
        let time = rng.random_range(0..6);
        builder.add_pathway(Pathway::new(all_stops[from], all_stops[to], time));
    }
    builder.set_change_time(*[0, 0, 1, 3, 6].choose(rng).unwrap());
    let radius = rng.random_range(0.0..6.0);
    builder.set_walking(rng.random_bool(0.4).then(|| Walking::new(radius)));
    if rng.random_bool(0.3) {
        builder.set_window(Window::new(
            rng.random_range(-2..8),
            rng.random_range(5..60),
        ));
    }
    if rng.random_bool(0.3) {
        builder.set_walk_hours(Window::new(
            rng.random_range(-2..8),
            rng.random_range(0..20),
        ));
    }
    let timetable = builder.build(&Budget::new()).unwrap();
    if rng.random_bool(0.1) {
        timetable.coarsened(2.try_into().unwrap()).unwrap()
    } else {
        timetable
    }
}
