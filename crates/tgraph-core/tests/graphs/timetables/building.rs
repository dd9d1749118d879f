//! What the builder refuses, and that large timetables of awkward shapes stay small.

use rand::RngExt;
use tgraph_core::timetable::{
    Builder, Call, Coordinates, Error, InSeat, Pathway, Place, Query, Scope, Stop, StopId,
    Transfer, TransferKind, Trip, TripId, Walking, count_near_pairs,
};
use tgraph_core::{Budget, StopFlag, Time, Vertex, random};

fn stop_at(station: usize, latitude: f64, longitude: f64) -> Stop {
    let mut stop = Stop::new(format!("s{station}"), station as u32);
    stop.coordinates = Some(Coordinates::new(latitude, longitude));
    stop
}

fn call(stop: usize, time: Time) -> Call {
    Call::new(StopId::new(stop), time, time)
}

/// Three stations with a platform each, and a trip with no run.
fn three_stations() -> Builder {
    let mut builder = Builder::new(3);
    for station in 0..3 {
        builder.add_stop(stop_at(station, 0.0, 0.0));
    }
    builder.add_trip(Trip::new("x"));
    builder
}

#[test]
fn each_fault_is_named() {
    type Spoil = fn(&mut Builder);
    let refusal = |spoil: Spoil| {
        let mut builder = three_stations();
        spoil(&mut builder);
        builder.build(&Budget::new()).unwrap_err().to_string()
    };
    let faults: [(Spoil, &str); 9] = [
        (
            |b| _ = b.add_stop(stop_at(3, 0.0, 0.0)),
            "no station number 3",
        ),
        (
            |b| _ = b.add_stop(stop_at(0, f64::NAN, 0.0)),
            "latitude is NaN",
        ),
        (|b| _ = b.add_run(TripId::new(1), []), "no trip number 1"),
        (
            |b| _ = b.add_run(TripId::new(0), [call(7, 0)]),
            "no stop number 7",
        ),
        (
            |b| _ = b.add_run(TripId::new(0), [call(0, Time::MAX)]),
            "out of range",
        ),
        (
            |b| _ = b.add_run(TripId::new(0), [call(0, 5), call(1, 4)]),
            "\"x\" goes back to 4 at stop \"s1\"",
        ),
        (
            |b| b.add_in_seat(InSeat::new(TripId::new(0), TripId::new(2))),
            "no trip number 2",
        ),
        (
            |b| b.add_pathway(Pathway::new(StopId::new(0), StopId::new(9), 1)),
            "no stop number 9",
        ),
        (
            |b| b.set_walking(Some(Walking::new(-1.0))),
            "walking radius is -1",
        ),
    ];
    for (spoil, expected) in faults {
        assert!(refusal(spoil).contains(expected), "{}", refusal(spoil));
    }
}

#[test]
fn near_pairs_are_those_of_comparing_all() {
    let rng = &mut random::stream(0, 0);
    // Around the pole, across the date line, and over the whole globe.
    let areas = [
        (89.999, 180.0, 90.0),
        (0.0, 0.001, 60.0),
        (-90.0, 180.0, 9e6),
        (-90.0, 180.0, 3e7),
    ];
    for (south, width, radius) in areas {
        let north = if width < 1.0 { south + width } else { 90.0 };
        let stops: Vec<_> = (0..200)
            .map(|index| {
                let side = [-1.0, 1.0][index % 2];
                let longitude = side * (180.0 - rng.random_range(0.0..width));
                stop_at(index / 2, rng.random_range(south..north), longitude)
            })
            .collect();
        let pairs = stops.iter().flat_map(|a| stops.iter().map(move |b| (a, b)));
        let near = pairs.filter(|(a, b)| {
            a.station < b.station
                && a.coordinates.unwrap().metres_to(b.coordinates.unwrap()) <= radius
        });
        let expected = near.count();
        assert!(expected > 100);
        assert_eq!(count_near_pairs(&stops, radius, usize::MAX), expected);
    }
    let degree = Coordinates::new(60.0, 10.0).metres_to(Coordinates::new(61.0, 10.0));
    assert_eq!(degree.round() as u64, 111_195);
}

#[test]
fn too_many_walks_are_refused_before_they_are_made() {
    let mut builder = Builder::new(50_000);
    for station in 0..50_000 {
        builder.add_stop(stop_at(station, station as f64 * 1e-4, 0.0));
    }
    let budget = Budget::new().with_memory_limit(64 << 20);
    builder.set_walking(Some(Walking::new(1e6)));
    let refusal = builder.clone().build(&budget).unwrap_err();
    assert!(matches!(refusal, Error::TooManyWalks { .. }), "{refusal}");
    builder.set_walking(Some(Walking::new(12.0)));
    let timetable = builder.build(&budget).unwrap();
    assert_eq!(
        timetable.walks_from(StopId::new(7)),
        [(StopId::new(6), 9), (StopId::new(8), 9)]
    );
}

#[test]
fn a_station_with_too_many_platforms_is_refused() {
    let mut builder = Builder::new(1);
    for _ in 0..20_000 {
        builder.add_stop(stop_at(0, 0.0, 0.0));
    }
    builder.set_walking(Some(Walking::new(100.0)));
    let refusal = builder.build(&Budget::new()).unwrap_err();
    assert!(matches!(
        refusal,
        Error::Other(tgraph_core::Error::OverLimit(_))
    ));
}

#[test]
fn a_rule_for_each_trip_at_a_hub_needs_no_change_for_each_pair() {
    let mut builder = three_stations();
    let hub = Place::Station(Vertex::new(1));
    let trips = 5000;
    for time in 0..trips {
        let [feeder, onward] = ["in", "out"].map(|id| builder.add_trip(Trip::new(id)));
        builder.add_run(feeder, [call(0, time), call(1, time + 1)]);
        builder.add_run(onward, [call(1, time + 1), call(2, time + 2)]);
        let mut ban = Transfer::new(hub, hub, TransferKind::Forbidden);
        ban.from_scope = Scope::Trip(feeder);
        ban.to_scope = Scope::Trip(onward);
        builder.add_transfer(ban);
    }
    let budget = Budget::new().with_memory_limit(16 << 20);
    let timetable = builder.build(&budget).unwrap();
    let values = timetable.search(&Query::from_sources([Vertex::new(0)]), &budget);
    assert_eq!(values.unwrap(), [(Vertex::new(1), 1), (Vertex::new(2), 3)]);
    // What is listed for other searches leaves out just the banned trip.
    let run = timetable.runs().nth(20).unwrap();
    let arrival = tgraph_core::timetable::CallId::new(run.first_call.index() + 1);
    let banned = timetable.departure_slot(timetable.runs().nth(21).unwrap().first_call);
    let mut slots: Vec<_> = timetable
        .changes_from(timetable.arrival_slot(arrival).unwrap())
        .collect();
    assert_eq!(slots.len(), trips as usize - 1);
    slots.sort_unstable();
    slots.dedup();
    slots.retain(|&(slot, _)| Some(slot) != banned);
    assert_eq!(slots.len(), trips as usize - 1);
}

#[test]
fn a_search_refuses_unknown_stations_and_can_be_stopped() {
    let mut builder = three_stations();
    builder.add_run(TripId::new(0), [call(0, 0), call(1, 1)]);
    let timetable = builder.build(&Budget::new()).unwrap();
    let (known, unknown) = (Vertex::new(0), Vertex::new(3));
    let budget = Budget::new();
    assert!(timetable.search(&Query::from_sources([]), &budget).is_err());
    assert!(
        timetable
            .search(&Query::to_target(unknown), &budget)
            .is_err()
    );
    assert!(
        timetable
            .journey(&Query::from_sources([known]), unknown, &budget)
            .is_err()
    );
    assert!(
        timetable
            .profile(&Query::to_target(unknown), known, &budget)
            .is_err()
    );
    let flag = StopFlag::new();
    flag.stop();
    let query = Query::from_sources([known]).with_max_changes(1);
    let stopped = timetable.search(&query, &budget.with_stop(flag));
    assert_eq!(stopped, Err(tgraph_core::Error::Stopped));
}
