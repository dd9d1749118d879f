//! Journeys on a feed's bare graph, against passengers who ride its vehicles call by call.

use std::fmt::Write;
use std::path::Path;

use rand::RngExt;
use tgraph_core::io::Reader;
use tgraph_core::journeys::{Query, search};
use tgraph_core::random::{Stream, stream};
use tgraph_core::{Budget, Dataset, Rules, Window};

use crate::feeds::{CALENDAR, CALLS, DAY, Feed, clock, on};
use crate::support::read_with;

const STATIONS: usize = 6;
const NEVER: i64 = i64::MAX;

#[derive(Clone, Copy)]
struct Call {
    station: usize,
    arrival: i64,
    departure: i64,
    boards: bool,
    alights: bool,
}

/// What a feed means, kept as it is drawn.
#[derive(Default)]
struct World {
    vehicles: Vec<Vec<Call>>,
    walks: Vec<(usize, usize, i64)>,
}

impl World {
    fn earliest_arrivals(&self, source: usize, start: i64) -> [i64; STATIONS] {
        let mut at = [NEVER; STATIONS];
        at[source] = start;
        loop {
            let before = at;
            for calls in &self.vehicles {
                let mut is_aboard = false;
                for call in calls {
                    if is_aboard && call.alights {
                        at[call.station] = at[call.station].min(call.arrival);
                    }
                    is_aboard |= call.boards && at[call.station] <= call.departure;
                }
            }
            for &(from, to, time) in &self.walks {
                at[to] = at[to].min(at[from].saturating_add(time));
            }
            if at == before {
                return at;
            }
        }
    }
}

/// A station itself, or one of its two platforms.
fn stop(station: usize, random: &mut Stream) -> String {
    format!("S{station}{}", ["", "a", "b"][random.random_range(0..3)])
}

/// Returns the calls, and their rows. Some that lie halfway between their neighbours have no time.
fn draw_trip(trip: usize, random: &mut Stream) -> (Vec<Call>, Vec<String>) {
    let (mut calls, mut time) = (Vec::new(), 60 * random.random_range(0..8));
    for _ in 0..random.random_range(1..7) {
        let arrival = time + 60 * random.random_range(0..2);
        time = arrival + 60 * i64::from(random.random_bool(0.2));
        calls.push(Call {
            station: random.random_range(0..STATIONS),
            arrival,
            departure: time,
            boards: random.random_bool(0.7),
            alights: random.random_bool(0.7),
        });
    }
    let rows = calls.iter().enumerate().map(|(index, call)| {
        let is_halfway = index % 2 == 1
            && call.arrival == call.departure
            && (calls.get(index + 1))
                .is_some_and(|next| calls[index - 1].departure + next.arrival == 2 * call.arrival);
        let times = if is_halfway {
            ",".to_owned()
        } else {
            format!("{},{}", clock(call.arrival), clock(call.departure))
        };
        let [pickup, drop_off] = [call.boards, call.alights].map(|may| {
            if may {
                ["", "0", "2", "3"][random.random_range(0..4)]
            } else {
                "1"
            }
        });
        format!(
            "T{trip},{times},{},{},{pickup},{drop_off}",
            stop(call.station, random),
            3 * index
        )
    });
    let rows = rows.collect();
    (calls, rows)
}

fn draw(random: &mut Stream) -> (World, Feed) {
    const SERVICES: [(&str, bool); 5] = [
        ("week", true),
        ("added", true),
        ("removed", false),
        ("sunday", false),
        ("over", false),
    ];
    let (mut world, mut rows) = (World::default(), Vec::new());
    let mut trips = String::from("trip_id,service_id");
    let mut frequencies = String::from("trip_id,start_time,end_time,headway_secs");
    for trip in 0..random.random_range(1..12) {
        let (service, runs) = SERVICES[random.random_range(0..8) % 5];
        write!(trips, ";T{trip},{service}").unwrap();
        let (calls, own_rows) = draw_trip(trip, random);
        rows.extend(own_rows);
        let mut starts = vec![calls[0].departure];
        if random.random_bool(0.3) {
            let (start, end) = (
                60 * random.random_range(0..5),
                60 * random.random_range(5..12),
            );
            write!(frequencies, ";T{trip},{},{},180", clock(start), clock(end)).unwrap();
            starts = (start..end)
                .filter(|time| (time - start) % 180 == 0)
                .collect();
        }
        for shift in starts
            .iter()
            .filter(|_| runs)
            .map(|start| start - calls[0].departure)
        {
            let shifted = |call: &Call| Call {
                arrival: call.arrival + shift,
                departure: call.departure + shift,
                ..*call
            };
            world.vehicles.push(calls.iter().map(shifted).collect());
        }
    }
    rand::seq::SliceRandom::shuffle(rows.as_mut_slice(), random);

    let mut transfers = String::from("from_stop_id,to_stop_id,transfer_type,min_transfer_time");
    for _ in 0..random.random_range(0..4) {
        let [from, to] = [(); 2].map(|()| random.random_range(0..STATIONS));
        let (kind, time) = (random.random_range(0..4), 30 * random.random_range(0..5));
        write!(
            transfers,
            ";{},{},{kind},{time}",
            stop(from, random),
            stop(to, random)
        )
        .unwrap();
        world.walks.extend((kind != 3).then_some((from, to, time)));
    }
    let stops = (0..STATIONS).map(|s| format!(";S{s}a,S{s};S{s},;S{s}b,S{s}"));
    let calendar = format!(
        "{CALENDAR};week,0,0,1,0,0,0,0,20240515,20240515;removed,1,1,1,1,1,1,1,20240101,20241231;\
         sunday,1,1,0,1,1,1,1,20240101,20241231;over,1,1,1,1,1,1,1,20240101,20240514"
    );
    let feed = Feed::plain()
        .with(
            "stops.txt",
            &format!(
                "stop_id,parent_station{}",
                stops.collect::<Vec<_>>().concat()
            ),
        )
        .with("calendar.txt", &calendar)
        .with(
            "calendar_dates.txt",
            "service_id,date,exception_type;added,20240515,1;removed,20240515,2;over,20240516,1",
        )
        .with("trips.txt", &trips)
        .with("stop_times.txt", &format!("{CALLS};{}", rows.join(";")))
        .with("frequencies.txt", &frequencies)
        .with("transfers.txt", &transfers);
    (world, feed)
}

fn starting_at(start: i64) -> Rules {
    Rules::new().with_window(Window::new(start, Window::ALL.end))
}

fn arrivals(dataset: &Dataset, source: usize, start: i64) -> [i64; STATIONS] {
    let vertex = |station| dataset.labels().vertex(&format!("S{station}"));
    let routes = vertex(source).map(|source| {
        let query = Query::from_sources([source]).with_rules(starting_at(start));
        search(dataset.graph(), &query, &Budget::new()).unwrap()
    });
    let arrival = |station| routes.as_ref()?.value(vertex(station)?);
    std::array::from_fn(|station| match arrival(station) {
        _ if station == source => start,
        time => time.map_or(NEVER, |time| time as i64),
    })
}

#[test]
fn earliest_arrivals_are_those_of_passengers() {
    let mut compared = 0;
    for seed in 0..600 {
        let (mut world, feed) = draw(&mut stream(seed, 0));
        let bare = on(DAY, Reader::new()).with_bare(true);
        let Ok((dataset, _)) = read_with(&bare, feed.zipped()) else {
            world.walks.clear();
            let reached = |source| {
                world
                    .earliest_arrivals(source, 0)
                    .iter()
                    .filter(|&&time| time < NEVER)
                    .count()
            };
            assert!(
                (0..STATIONS).all(|source| reached(source) == 1),
                "seed {seed}"
            );
            continue;
        };
        compared += 1;
        for (source, start) in
            (0..STATIONS).flat_map(|source| [0, 120, 300].map(|start| (source, start)))
        {
            let expected = world.earliest_arrivals(source, start);
            assert_eq!(
                arrivals(&dataset, source, start),
                expected,
                "seed {seed}, from {source} at {start}: {feed:#?}"
            );
        }
    }
    assert!(compared > 400);
}

#[test]
#[ignore = "needs the public data sets, in the folder TGRAPH_DATA"]
fn kuopio_has_the_figures_of_an_exhaustive_search() {
    let folder = std::env::var_os("TGRAPH_DATA").expect("TGRAPH_DATA is not set");
    let (dataset, _) = on("2016-12-07", Reader::new())
        .with_bare(true)
        .read_path(Path::new(&folder).join("kuopio.zip"))
        .unwrap();
    let graph = dataset.graph().connections().unwrap();
    assert_eq!(
        (graph.connections().len(), graph.vertex_count()),
        (36_998, 1_352)
    );

    let stop = dataset.labels().vertex("201887").unwrap();
    let from = Query::from_sources([stop]).with_rules(starting_at(28_800));
    for (query, expected) in [
        (from.clone(), (1_175, 49_365_000)),
        (from.with_max_wait(120), (951, 42_031_680)),
        (Query::to_target(stop), (1_280, 75_048_000)),
    ] {
        let routes = search(dataset.graph(), &query, &Budget::new()).unwrap();
        let others = routes.values().filter(|&(vertex, _)| vertex != stop);
        assert_eq!(
            others.fold((0, 0), |(count, sum), (_, time)| (count + 1, sum + time)),
            expected
        );
    }
}
