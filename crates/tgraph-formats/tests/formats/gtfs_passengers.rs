//! Random feeds with every kind of rule, against a passenger who knows only what was drawn.

use std::collections::BTreeMap;
use std::fmt::Write;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use tgraph_core::io::{Format, Reader, Writer};
use tgraph_core::random::{Stream, stream};
use tgraph_core::timetable::{Query, Walking};
use tgraph_core::{Budget, Dataset, Window};

use crate::feeds::{CALLS, Feed, clock, on};
use crate::support::{read, read_with};

const STATIONS: usize = 5;
const ROUTES: usize = 2;
const HOUR: i64 = 3600;
const METRES_PER_DEGREE: f64 = 6_371_000.0 * std::f64::consts::PI / 180.0;
/// Four days in Oslo, each with its origin in hours after that of the third, on which reading starts.
const WEEKS: [[(&str, i64); 4]; 4] = [
    [
        ("20240513", -48),
        ("20240514", -24),
        ("20240515", 0),
        ("20240516", 24),
    ],
    [
        ("20240329", -47),
        ("20240330", -23),
        ("20240331", 0),
        ("20240401", 24),
    ],
    [
        ("20240328", -48),
        ("20240329", -24),
        ("20240330", 0),
        ("20240331", 23),
    ],
    [
        ("20241025", -49),
        ("20241026", -25),
        ("20241027", 0),
        ("20241028", 24),
    ],
];

/// A station's platforms are 0 and 1, and 2 is a junction of its pathways.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Stop {
    station: usize,
    number: usize,
}

#[derive(Clone, Copy)]
struct Call {
    stop: Stop,
    arrival: i64,
    departure: i64,
    boards: bool,
    alights: bool,
}

struct Vehicle {
    trip: usize,
    calls: Vec<Call>,
}

/// One side of a row of transfers.txt.
#[derive(Clone, Copy)]
struct Side {
    station: usize,
    platform: Option<usize>,
    route: Option<usize>,
    trip: Option<usize>,
}

struct Rule {
    sides: [Side; 2],
    kind: u32,
    time: Option<i64>,
}

#[derive(Default)]
struct World {
    /// A station that has none is a plain stop, with the one platform 0.
    has_platforms: [bool; STATIONS],
    /// How far north each platform lies.
    metres: BTreeMap<Stop, f64>,
    vehicles: Vec<Vehicle>,
    rules: Vec<Rule>,
    in_seat: Vec<[usize; 2]>,
    pathways: Vec<(Stop, Stop, i64)>,
    change_time: i64,
    radius: Option<f64>,
    speed: f64,
    left_out: Option<usize>,
}

impl Side {
    fn matches(self, stop: Stop, trip: Option<usize>) -> bool {
        let is_on = match (self.trip, self.route) {
            (Some(_), _) => self.trip == trip,
            (None, Some(_)) => self.route == trip.map(|trip| trip % ROUTES),
            (None, None) => true,
        };
        is_on && self.station == stop.station && self.platform.is_none_or(|it| it == stop.number)
    }
}

impl Rule {
    /// The specification's order, and then stops before stations.
    fn specificity(&self) -> [usize; 3] {
        let count = |test: fn(&Side) -> bool| self.sides.iter().filter(|it| test(it)).count();
        [
            count(|side| side.trip.is_some()),
            count(|side| side.trip.is_none() && side.route.is_some()),
            count(|side| side.platform.is_some()),
        ]
    }
}

impl World {
    /// The time from one platform to another: between two `trips`, or else as a first or last walk.
    fn time_between(&self, from: Stop, to: Stop, trips: Option<[usize; 2]>) -> Option<i64> {
        let applies = |rule: &&Rule| {
            (trips.is_some() || [0, 2].contains(&rule.kind))
                && rule.sides[0].matches(from, trips.map(|it| it[0]))
                && rule.sides[1].matches(to, trips.map(|it| it[1]))
        };
        let rules = self.rules.iter().filter(applies);
        if let Some(best) = rules.clone().map(Rule::specificity).max() {
            let time = |rule: &Rule| match rule.kind {
                1 => Some(0),
                3 => None,
                _ => Some(rule.time.unwrap_or(self.change_time)),
            };
            let equals = rules.filter(|rule| rule.specificity() == best);
            return equals.filter_map(time).min();
        }
        if from.station == to.station {
            let through = self.through_pathways(from, to, 2).filter(|_| from != to);
            return through.or(Some(self.change_time));
        }
        let metres = (self.metres[&from] - self.metres[&to]).abs();
        let walk = (metres / self.speed).ceil() as i64;
        (metres <= self.radius?).then_some(walk.max(self.change_time))
    }

    fn through_pathways(&self, from: Stop, to: Stop, most: usize) -> Option<i64> {
        if from == to {
            return Some(0);
        }
        let ways = (self.pathways.iter()).filter(|way| way.0 == from && most > 0);
        ways.filter_map(|way| Some(way.2 + self.through_pathways(way.1, to, most - 1)?))
            .min()
    }

    /// Whether a passenger who leaves call `before` of `from` on board can leave call `at` of `to`.
    fn can_follow(&self, (from, before): (usize, usize), (to, at): (usize, usize)) -> bool {
        let [first, second] = [from, to].map(|vehicle| &self.vehicles[vehicle]);
        let reached = first.calls[before + 1];
        let boarded = second.calls[at];
        let is_open = |call: Call| Some(call.stop.station) != self.left_out;
        if (from, before + 1) == (to, at)
            && (is_open(reached) || !(reached.boards || reached.alights))
        {
            return true;
        }
        if !is_open(reached) || !is_open(boarded) {
            return false;
        }
        let trips = [first.trip, second.trip];
        let is_next = |&other: &usize| {
            let vehicle = &self.vehicles[other];
            other != from
                && vehicle.trip == second.trip
                && vehicle.calls[0].departure >= reached.arrival
        };
        let next = (0..self.vehicles.len()).filter(is_next);
        if (before + 2, at) == (first.calls.len(), 0)
            && self.in_seat.contains(&trips)
            && next.min_by_key(|&other| self.vehicles[other].calls[0].departure) == Some(to)
        {
            return true;
        }
        let change = self.time_between(reached.stop, boarded.stop, Some(trips));
        reached.alights
            && boarded.boards
            && change.is_some_and(|time| reached.arrival + time <= boarded.departure)
    }

    fn earliest_arrivals(&self, source: usize, start: i64) -> [Option<i64>; STATIONS] {
        let is_open = |stop: &Stop| Some(stop.station) != self.left_out;
        let platforms: Vec<Stop> = self.metres.keys().copied().filter(is_open).collect();
        // When a passenger who is at `from` can be at `to`, by a first or a last walk.
        let on_foot = |from: Stop, time: i64, to: Stop| {
            if from.station == to.station {
                return Some(time);
            }
            Some(time + self.time_between(from, to, None)?)
        };
        let mut places: Vec<(Stop, i64)> = (platforms.iter())
            .filter(|stop| stop.station == source)
            .map(|&stop| (stop, start))
            .collect();
        let mut hops: Vec<(usize, usize)> = (0..self.vehicles.len())
            .flat_map(|it| (0..self.vehicles[it].calls.len() - 1).map(move |at| (it, at)))
            .collect();
        let is_first = |hop: &mut (usize, usize)| {
            let call = self.vehicles[hop.0].calls[hop.1];
            let mut ready = (places.iter()).filter_map(|it| on_foot(it.0, it.1, call.stop));
            call.boards && is_open(&call.stop) && ready.any(|time| time <= call.departure)
        };
        let mut ridden: Vec<_> = hops.extract_if(.., is_first).collect();
        while let Some(hop) = ridden.pop() {
            ridden.extend(hops.extract_if(.., |next| self.can_follow(hop, *next)));
            let call = self.vehicles[hop.0].calls[hop.1 + 1];
            places
                .extend((call.alights && is_open(&call.stop)).then_some((call.stop, call.arrival)));
        }
        std::array::from_fn(|station| {
            let ends = platforms.iter().filter(|stop| stop.station == station);
            ends.flat_map(|&end| places.iter().filter_map(move |it| on_foot(it.0, it.1, end)))
                .min()
        })
    }
}

/// Draws a world, and writes each part of it as a feed would.
struct Author {
    random: Stream,
    world: World,
    feed: Feed,
    week: [(&'static str, i64); 4],
    days: usize,
    trips: usize,
}

impl Author {
    fn platform(&mut self) -> Stop {
        let station = self.random.random_range(0..STATIONS);
        let count = 1 + usize::from(self.world.has_platforms[station]);
        let number = self.random.random_range(0..count);
        Stop { station, number }
    }

    fn id(&self, Stop { station, number }: Stop) -> String {
        if self.world.has_platforms[station] {
            format!("S{station}.{number}")
        } else {
            format!("S{station}")
        }
    }

    fn stops(&mut self) {
        let mut rows = Vec::new();
        for station in 0..STATIONS {
            let has_platforms = self.random.random_bool(0.6);
            self.world.has_platforms[station] = has_platforms;
            let parent = format!("S{station}");
            for number in 0..=usize::from(has_platforms) {
                let stop = Stop { station, number };
                // No distance is a whole number of seconds, or lies on the radius.
                let metres = f64::from(self.random.random_range(0..40)) * 31.003;
                self.world.metres.insert(stop, metres);
                let id = self.id(stop);
                let latitude = metres / METRES_PER_DEGREE;
                let parent = if has_platforms { &*parent } else { "" };
                rows.push(format!("{id},0,{parent},{latitude},10"));
                rows.push(format!("{id}.area,4,{id},,"));
            }
            if has_platforms {
                rows.push(format!("{parent},1,,50,50;{parent}.2,3,{parent},,"));
            }
        }
        rows.shuffle(&mut self.random);
        let header = "stop_id,location_type,parent_station,stop_lat,stop_lon";
        self.feed.0.insert("stops.txt", table(header, &rows));
    }

    fn calls(&mut self) -> Vec<Call> {
        let hour = *[0, 0, 0, 23, 24, 24, 25, 48]
            .choose(&mut self.random)
            .unwrap();
        let mut time = (hour * HOUR + 60 * self.random.random_range(-4..12)).max(0);
        let mut calls = Vec::new();
        for _ in 0..self.random.random_range(2..5) {
            let arrival = time + 60 * self.random.random_range(0..3);
            time = arrival + 60 * i64::from(self.random.random_bool(0.2));
            calls.push(Call {
                stop: self.platform(),
                arrival,
                departure: time,
                boards: self.random.random_bool(0.8),
                alights: self.random.random_bool(0.8),
            });
        }
        calls
    }

    fn trips(&mut self) {
        let [mut trips, mut dates, mut times, mut frequencies] = [const { Vec::new() }; 4];
        for trip in 0..self.trips {
            trips.push(format!("T{trip},V{trip},R{}", trip % ROUTES));
            let calls = self.calls();
            for (index, call) in calls.iter().enumerate() {
                let [arrival, departure] = [call.arrival, call.departure].map(clock);
                let [pickup, drop_off] = [call.boards, call.alights].map(|may| u8::from(!may));
                let stop = self.id(call.stop);
                times.push(format!(
                    "T{trip},{arrival},{departure},{stop},{index},{pickup},{drop_off}"
                ));
            }
            let mut shifts = vec![0];
            if self.random.random_bool(0.2) {
                let start = *[0, 24 * HOUR - 240].choose(&mut self.random).unwrap();
                frequencies.push(format!(
                    "T{trip},{},{},240",
                    clock(start),
                    clock(start + 720)
                ));
                shifts = (0..3)
                    .map(|run| start + 240 * run - calls[0].departure)
                    .collect();
            }
            for (day, (date, origin)) in self.week.into_iter().enumerate() {
                let runs = self.random.random_bool(0.7);
                dates.push(format!("V{trip},{date},{}", 2 - u8::from(runs)));
                for shift in shifts.iter().filter(|_| runs && day < 2 + self.days) {
                    let shifted = |call: &Call| Call {
                        arrival: call.arrival + shift + origin * HOUR,
                        departure: call.departure + shift + origin * HOUR,
                        ..*call
                    };
                    let calls = calls.iter().map(shifted).collect();
                    self.world.vehicles.push(Vehicle { trip, calls });
                }
            }
        }
        times.shuffle(&mut self.random);
        self.feed.0.extend([
            ("trips.txt", table("trip_id,service_id,route_id", &trips)),
            (
                "calendar_dates.txt",
                table("service_id,date,exception_type", &dates),
            ),
            ("stop_times.txt", table(CALLS, &times)),
            (
                "frequencies.txt",
                table("trip_id,start_time,end_time,headway_secs", &frequencies),
            ),
        ]);
    }

    fn side(&mut self, stop: Stop) -> Side {
        let is_station = self.world.has_platforms[stop.station] && self.random.random_bool(0.5);
        let trip = (self.random.random_bool(0.2)).then(|| self.random.random_range(0..self.trips));
        let route = trip.unwrap_or(self.random.random_range(0..ROUTES)) % ROUTES;
        Side {
            station: stop.station,
            platform: (!is_station).then_some(stop.number),
            route: self.random.random_bool(0.25).then_some(route),
            trip,
        }
    }

    fn transfers(&mut self) {
        let cell = |prefix: &str, it: Option<usize>| {
            it.map(|it| format!("{prefix}{it}")).unwrap_or_default()
        };
        let mut rows = Vec::new();
        for _ in 0..self.random.random_range(0..12) {
            let from = self.platform();
            let to = if self.random.random_bool(0.5) {
                from
            } else {
                self.platform()
            };
            let rule = Rule {
                sides: [from, to].map(|stop| self.side(stop)),
                kind: self.random.random_range(0..4),
                time: (self.random.random_bool(0.8)).then(|| 60 * self.random.random_range(0..6)),
            };
            let mut row = format!(
                "{},{}",
                rule.kind,
                cell("", rule.time.map(|it| it as usize))
            );
            for Side {
                station,
                platform,
                route,
                trip,
            } in rule.sides
            {
                let stop = platform.map_or(format!("S{station}"), |number| {
                    self.id(Stop { station, number })
                });
                write!(row, ",{stop},{},{}", cell("R", route), cell("T", trip)).unwrap();
            }
            rows.push(row);
            self.world.rules.push(rule);
        }
        for _ in 0..self.random.random_range(0..6) {
            let [from, to] = [(); 2].map(|()| self.random.random_range(0..self.trips));
            if !self.world.in_seat.contains(&[from, to]) {
                let is_in_seat = self.random.random_bool(0.8);
                rows.push(format!("{},,,,T{from},,,T{to}", 5 - u8::from(is_in_seat)));
                self.world.in_seat.extend(is_in_seat.then_some([from, to]));
            }
        }
        let header = "transfer_type,min_transfer_time,from_stop_id,from_route_id,from_trip_id,\
                      to_stop_id,to_route_id,to_trip_id";
        self.feed.0.insert("transfers.txt", table(header, &rows));
    }

    fn pathways(&mut self) {
        let mut rows = Vec::new();
        for station in (0..STATIONS).flat_map(|station| [station; 3]) {
            if !self.world.has_platforms[station] || self.random.random_bool(0.3) {
                continue;
            }
            let [from, to] = [(); 2].map(|()| Stop {
                station,
                number: self.random.random_range(0..3),
            });
            let [from_id, to_id] = [from, to].map(|stop| {
                let is_area = stop.number < 2 && self.random.random_bool(0.4);
                self.id(stop) + if is_area { ".area" } else { "" }
            });
            let metres: u32 = self.random.random_range(0..300);
            let stated = (self.random.random_bool(0.5)).then(|| self.random.random_range(1..300));
            let time = stated.unwrap_or((f64::from(metres) / self.world.speed).ceil() as i64);
            let is_bidirectional = self.random.random_bool(0.5);
            let stated = stated.map(|time| time.to_string()).unwrap_or_default();
            rows.push(format!(
                "{from_id},{to_id},{},{stated},{metres}",
                u8::from(is_bidirectional)
            ));
            self.world.pathways.push((from, to, time));
            self.world
                .pathways
                .extend(is_bidirectional.then_some((to, from, time)));
        }
        let header = "from_stop_id,to_stop_id,is_bidirectional,traversal_time,length";
        self.feed.0.insert("pathways.txt", table(header, &rows));
    }

    fn draw(seed: u64) -> Self {
        let mut random = stream(seed, 0);
        let world = World {
            change_time: *[0, 60, 150].choose(&mut random).unwrap(),
            radius: random.random_bool(0.5).then_some(200.0),
            speed: *[1.25, 0.5].choose(&mut random).unwrap(),
            left_out: random
                .random_bool(0.25)
                .then(|| random.random_range(0..STATIONS)),
            ..World::default()
        };
        let mut author = Self {
            world,
            feed: Feed(BTreeMap::new()).with("agency.txt", "agency_timezone;Europe/Oslo"),
            week: *WEEKS.choose(&mut random).unwrap(),
            days: random.random_range(1..3),
            trips: random.random_range(ROUTES..10),
            random,
        };
        author.stops();
        author.trips();
        author.transfers();
        author.pathways();
        author
    }

    fn read(&self) -> Option<Dataset> {
        let World {
            change_time,
            radius,
            speed,
            left_out,
            ..
        } = self.world;
        let reader = left_out
            .iter()
            .fold(Reader::new(), |reader, it| reader.without(format!("S{it}")));
        let opener = on(self.week[2].0, reader).with_days(self.days as u32);
        let (dataset, _) = read_with(&opener.with_walk_speed(speed), self.feed.zipped()).ok()?;
        let mut walking = radius.map(Walking::new);
        if let Some(walking) = &mut walking {
            walking.speed = speed;
        }
        let changed = dataset.with_changes(Some(change_time as u64), walking, &Budget::new());
        Some(changed.unwrap())
    }
}

fn table(header: &str, rows: &[String]) -> String {
    format!("{header};{};", rows.join(";")).replace(';', "\n")
}

#[test]
fn earliest_arrivals_are_those_of_a_passenger_who_follows_the_rules() {
    let seeds = std::env::var("TGRAPH_FEEDS").map_or(600, |count| count.parse().unwrap());
    let mut compared = 0;
    for seed in 0..seeds {
        let author = Author::draw(seed);
        let Author { world, feed, .. } = &author;
        let Some(dataset) = author.read() else {
            let mut hops = world
                .vehicles
                .iter()
                .flat_map(|it| it.calls.array_windows());
            let is_ride = |[a, b]: &[Call; 2]| a.departure >= 0 && a.stop.station != b.stop.station;
            assert!(!hops.any(is_ride), "seed {seed}: {feed:#?}");
            continue;
        };
        let vertex = |station| dataset.labels().vertex(&format!("S{station}"));
        let calls = world.vehicles.iter().flat_map(|vehicle| &vehicle.calls);
        for call in calls.filter(|call| call.boards && call.departure >= 24 * HOUR) {
            let is_kept = vertex(call.stop.station).is_some();
            assert!(is_kept || world.left_out.is_some(), "seed {seed}");
        }
        let timetable = dataset.timetable().unwrap();
        for (station, source) in (0..STATIONS).filter_map(|it| Some((it, vertex(it)?))) {
            let start = [0, 200, 23 * HOUR][(seed as usize + station) % 3];
            let window = Window::new(start, Window::ALL.end);
            let query = Query::from_sources([source]).with_window(window);
            let routes = timetable.search(&query, &Budget::new()).unwrap();
            let expected = world.earliest_arrivals(station, start);
            for target in (0..STATIONS).filter(|&target| target != station) {
                let Some(vertex) = vertex(target) else {
                    continue;
                };
                compared += u64::from(expected[target].is_some());
                assert_eq!(
                    routes.iter().find(|it| it.0 == vertex).map(|it| it.1),
                    expected[target].map(i128::from),
                    "seed {seed}, from {station} at {start} to {target}: {feed:#?}"
                );
            }
        }
    }
    assert!(compared > 5 * seeds, "{compared}");
}

#[test]
fn the_binary_format_and_json_keep_every_rule() {
    for dataset in (0..60).filter_map(|seed| Author::draw(seed).read()) {
        let cut = dataset.clone().within(Window::new(100, 90_000));
        let coarse = cut.coarsened(60.try_into().unwrap()).unwrap();
        for dataset in [dataset, coarse] {
            for format in [Format::Binary, Format::Json] {
                let mut file = Vec::new();
                Writer::new(format).write(&mut file, &dataset).unwrap();
                assert_eq!(read(file), dataset, "{format:?}");
            }
        }
    }
}
