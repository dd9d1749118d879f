//! Small random timetables with every kind of rule, many ties, and many rides that take no time.

use std::num::NonZeroU64;

use rand::RngExt;
use tgraph_core::random::Stream;
use tgraph_core::timetable::{
    Builder, Call, Coordinates, InSeat, Pathway, Place, Route, RouteId, Scope, Stop, StopId,
    Timetable, Transfer, TransferKind, Trip, TripId, Walking,
};
use tgraph_core::{Budget, Time, Vertex, Window};

/// No call comes this long after the origin.
pub(super) const SPAN: Time = 50;

pub(super) fn timetable(rng: &mut Stream, origin: Time) -> Timetable {
    let stations = [1, 3, 5, 6, 7, 8][rng.random_range(0..6)];
    let mut builder = Builder::new(stations);
    let mut platforms = Vec::new();
    let stops = rng.random_range(stations..=stations + 4);
    for index in 0..stops {
        let station = if index < stations {
            index
        } else {
            rng.random_range(0..stations)
        };
        let mut stop = Stop::new(index.to_string(), station as u32);
        stop.is_platform = index == 0 || rng.random_bool(0.9);
        // Across the date line, a few metres apart.
        let longitude = (180.0 - rng.random_range(0.0..4e-5)) * [-1.0, 1.0][rng.random_range(0..2)];
        let point = Coordinates::new(rng.random_range(10.0..10.0001), longitude);
        stop.coordinates = rng.random_bool(0.9).then_some(point);
        let is_platform = stop.is_platform;
        let id = builder.add_stop(stop);
        platforms.extend(is_platform.then_some((station, id)));
    }
    for route in ["r", "s"] {
        builder.add_route(Route::new(route));
    }
    let trips = rng.random_range(1..=7);
    for index in 0..trips {
        let mut trip = Trip::new(index.to_string());
        trip.route = rng
            .random_bool(0.9)
            .then(|| RouteId::new(rng.random_range(0..2)));
        builder.add_trip(trip);
    }
    platforms.sort_unstable();
    let platforms: Vec<_> = platforms.into_iter().map(|(_, id)| id).collect();
    let is_instant = rng.random_bool(0.25);
    for _ in 0..[0, 4, 10, 12, 14, 16][rng.random_range(0..6)] {
        let trip = TripId::new(rng.random_range(0..trips));
        let mut calls = calls(rng, &platforms, origin, is_instant);
        builder.add_run(trip, calls.clone());
        // Another vehicle on the same line, which may overtake it.
        if rng.random_bool(0.25) {
            let mut delay = rng.random_range(-2..2);
            for call in &mut calls {
                delay += rng.random_range(0..2);
                call.arrival = origin.max(call.arrival.saturating_add(delay));
                call.departure = origin.max(call.departure.saturating_add(delay));
            }
            let other = TripId::new(rng.random_range(0..trips));
            builder.add_run(if rng.random() { trip } else { other }, calls);
        }
    }
    let stop = |rng: &mut Stream| StopId::new(rng.random_range(0..stops));
    let trip = |rng: &mut Stream| TripId::new(rng.random_range(0..trips));
    let place = |rng: &mut Stream| {
        if rng.random() {
            Place::Stop(stop(rng))
        } else {
            Place::Station(Vertex::new(rng.random_range(0..stations as u32)))
        }
    };
    let scope = |rng: &mut Stream| match rng.random_range(0..4) {
        0 => Scope::Route(RouteId::new(rng.random_range(0..2))),
        1 => Scope::Trip(trip(rng)),
        _ => Scope::Any,
    };
    for _ in 0..[0, 3, 10, 60][rng.random_range(0..4)] {
        let kind = match rng.random_range(0..6) {
            0 => TransferKind::Timed,
            1 | 2 => TransferKind::Forbidden,
            3 => TransferKind::Minimum(None),
            _ => TransferKind::Minimum(Some([0, 1, 2, 5, u64::MAX][rng.random_range(0..5)])),
        };
        let from = place(rng);
        let to = if rng.random() { from } else { place(rng) };
        let mut transfer = Transfer::new(from, to, kind);
        transfer.from_scope = scope(rng);
        transfer.to_scope = scope(rng);
        builder.add_transfer(transfer);
    }
    for _ in 0..[0, 2, 6][rng.random_range(0..3)] {
        builder.add_in_seat(InSeat::new(trip(rng), trip(rng)));
    }
    for _ in 0..[0, 4, 15][rng.random_range(0..3)] {
        builder.add_pathway(Pathway::new(stop(rng), stop(rng), rng.random_range(0..4)));
    }
    builder.set_change_time([0, 0, 1, 3][rng.random_range(0..4)]);
    builder.set_walking(
        rng.random_bool(0.4)
            .then(|| Walking::new(rng.random_range(0.0..7.0))),
    );
    if rng.random() {
        builder.set_walk_hours(window(rng, origin));
    }
    let timetable = builder.build(&Budget::new()).unwrap();
    match rng.random_range(0..10) {
        0 => timetable.within(window(rng, origin)),
        1 if origin.abs() < SPAN => timetable.coarsened(NonZeroU64::new(2).unwrap()).unwrap(),
        _ => timetable,
    }
}

fn calls(rng: &mut Stream, platforms: &[StopId], origin: Time, is_instant: bool) -> Vec<Call> {
    // Most runs go a short way along the list, and later the further along, so journeys need changes.
    let mut position = rng.random_range(0..platforms.len());
    let delay = if is_instant {
        rng.random_range(0..2)
    } else {
        position as Time + rng.random_range(0..8)
    };
    let mut time = origin + delay;
    let pauses = if is_instant {
        [0, 0, 0, 0, 1]
    } else {
        [0, 0, 1, 1, 2]
    };
    let mut later = |rng: &mut Stream| {
        time += pauses[rng.random_range(0..5)];
        time
    };
    (0..[0, 1, 2, 2, 2, 2, 3, 3, 4, 5][rng.random_range(0..10)])
        .map(|_| {
            let stop = platforms[position];
            position = (position + [0, 1, 1, 1, 2, 2, 9][rng.random_range(0..7)]) % platforms.len();
            let mut call = Call::new(stop, later(rng), later(rng));
            call.may_board = rng.random_bool(0.85);
            call.may_alight = rng.random_bool(0.85);
            call
        })
        .collect()
}

/// It may be empty.
pub(super) fn window(rng: &mut Stream, origin: Time) -> Window {
    let start = origin + rng.random_range(0..6);
    Window::new(start, origin + rng.random_range(2..SPAN))
}
