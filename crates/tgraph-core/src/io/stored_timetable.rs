//! A timetable as the binary format and JSON hold it: its parts as they were stated.
//!
//! The types are its own, so that no change of the model can alter the formats. Stations, stops,
//! routes and trips are named by their positions in their lists.

use std::borrow::Cow;
use std::num::NonZeroU64;

use serde::{Deserialize, Serialize};

use super::Error;
use crate::timetable::{self as model, Builder, RouteId, StopId, Timetable, TripId};
use crate::{Budget, Time, Vertex, Window};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredTimetable<'a> {
    change_time: u64,
    walking: Option<Walking>,
    step: NonZeroU64,
    window: [Time; 2],
    walk_hours: [Time; 2],
    stops: Vec<Stop<'a>>,
    routes: Vec<Route<'a>>,
    trips: Vec<Trip<'a>>,
    transfers: Vec<Transfer>,
    /// From one trip to the next.
    in_seat: Vec<[usize; 2]>,
    /// From, to and time.
    pathways: Vec<(usize, usize, u64)>,
    runs: Vec<Run>,
}

#[derive(Serialize, Deserialize)]
struct Walking {
    radius: f64,
    speed: f64,
}

#[derive(Serialize, Deserialize)]
struct Stop<'a> {
    id: Cow<'a, str>,
    name: Cow<'a, str>,
    station: u32,
    is_platform: bool,
    /// Latitude and longitude.
    coordinates: Option<[f64; 2]>,
}

#[derive(Serialize, Deserialize)]
struct Route<'a> {
    id: Cow<'a, str>,
    name: Cow<'a, str>,
}

#[derive(Serialize, Deserialize)]
struct Trip<'a> {
    id: Cow<'a, str>,
    route: Option<usize>,
    headsign: Cow<'a, str>,
}

#[derive(Serialize, Deserialize)]
struct Run {
    trip: usize,
    /// Stop, arrival, departure, and whether one may board and alight.
    calls: Vec<(u32, Time, Time, bool, bool)>,
}

#[derive(Serialize, Deserialize)]
struct Transfer {
    from: Place,
    to: Place,
    from_scope: Scope,
    to_scope: Scope,
    kind: TransferKind,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Place {
    Stop(usize),
    Station(u32),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Scope {
    Any,
    Route(usize),
    Trip(usize),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum TransferKind {
    Minimum(Option<u64>),
    Timed,
    Forbidden,
}

impl<'a> StoredTimetable<'a> {
    pub(super) fn new(timetable: &'a Timetable) -> Self {
        let ends = |window: Window| [window.start, window.end];
        let walking = |model::Walking { radius, speed }| Walking { radius, speed };
        let route = |route: &'a model::Route| Route {
            id: Cow::from(&route.id),
            name: Cow::from(&route.name),
        };
        let trip = |trip: &'a model::Trip| Trip {
            id: Cow::from(&trip.id),
            route: trip.route.map(RouteId::index),
            headsign: Cow::from(&trip.headsign),
        };
        let in_seat = |link: &model::InSeat| [link.from.index(), link.to.index()];
        let pathway = |way: &model::Pathway| (way.from.index(), way.to.index(), way.time);
        Self {
            change_time: timetable.change_time(),
            walking: timetable.walking().map(walking),
            step: timetable.step(),
            window: ends(timetable.window()),
            walk_hours: ends(timetable.walk_hours()),
            stops: timetable.stops().iter().map(Stop::new).collect(),
            routes: timetable.routes().iter().map(route).collect(),
            trips: timetable.trips().iter().map(trip).collect(),
            transfers: timetable.transfers().iter().map(Transfer::new).collect(),
            in_seat: timetable.in_seat_transfers().iter().map(in_seat).collect(),
            pathways: timetable.pathways().iter().map(pathway).collect(),
            runs: timetable.runs().map(Run::new).collect(),
        }
    }

    /// Checks the parts, and builds them on `station_count` stations. `station` gives the vertex
    /// for each position in the file's list of vertices.
    pub(super) fn build(
        self,
        station_count: usize,
        station: impl Fn(u32) -> Vertex,
        budget: &Budget,
    ) -> Result<Timetable, Error> {
        let window = |[start, end]: [Time; 2]| Window::new(start, end);
        let walking = |Walking { radius, speed }| model::Walking { radius, speed };
        let mut builder = Builder::new(station_count);
        builder.set_change_time(self.change_time);
        builder.set_walking(self.walking.map(walking));
        builder.set_step(self.step);
        builder.set_window(window(self.window));
        builder.set_walk_hours(window(self.walk_hours));
        for stop in self.stops {
            builder.add_stop(stop.into_model(&station));
        }
        for route in self.routes {
            builder.add_route(model::Route {
                id: route.id.into_owned(),
                name: route.name.into_owned(),
            });
        }
        for trip in self.trips {
            builder.add_trip(model::Trip {
                id: trip.id.into_owned(),
                route: trip.route.map(RouteId::new),
                headsign: trip.headsign.into_owned(),
            });
        }
        for transfer in self.transfers {
            builder.add_transfer(transfer.into_model(&station));
        }
        for [from, to] in self.in_seat {
            builder.add_in_seat(model::InSeat::new(TripId::new(from), TripId::new(to)));
        }
        for (from, to, time) in self.pathways {
            let [from, to] = [from, to].map(StopId::new);
            builder.add_pathway(model::Pathway::new(from, to, time));
        }
        for run in self.runs {
            run.add_to(&mut builder);
        }
        Ok(builder.build(budget)?)
    }
}

impl<'a> Stop<'a> {
    fn new(stop: &'a model::Stop) -> Self {
        Self {
            id: Cow::from(&stop.id),
            name: Cow::from(&stop.name),
            station: stop.station.id(),
            is_platform: stop.is_platform,
            coordinates: stop.coordinates.map(|at| [at.latitude, at.longitude]),
        }
    }

    fn into_model(self, station: impl Fn(u32) -> Vertex) -> model::Stop {
        let point = |[latitude, longitude]: [f64; 2]| model::Coordinates::new(latitude, longitude);
        model::Stop {
            id: self.id.into_owned(),
            name: self.name.into_owned(),
            station: station(self.station),
            is_platform: self.is_platform,
            coordinates: self.coordinates.map(point),
        }
    }
}

impl Run {
    fn new(run: model::Run<'_>) -> Self {
        let call = |it: &model::Call| {
            let stop = it.stop.index() as u32;
            (stop, it.arrival, it.departure, it.may_board, it.may_alight)
        };
        Self {
            trip: run.trip.index(),
            calls: run.calls.iter().map(call).collect(),
        }
    }

    fn add_to(self, builder: &mut Builder) {
        let call = |(stop, arrival, departure, may_board, may_alight)| model::Call {
            stop: StopId::new(stop as usize),
            arrival,
            departure,
            may_board,
            may_alight,
        };
        builder.add_run(TripId::new(self.trip), self.calls.into_iter().map(call));
    }
}

impl Transfer {
    fn new(transfer: &model::Transfer) -> Self {
        let place = |place| match place {
            model::Place::Stop(stop) => Place::Stop(stop.index()),
            model::Place::Station(station) => Place::Station(station.id()),
        };
        let scope = |scope| match scope {
            model::Scope::Any => Scope::Any,
            model::Scope::Route(route) => Scope::Route(route.index()),
            model::Scope::Trip(trip) => Scope::Trip(trip.index()),
        };
        Self {
            from: place(transfer.from),
            to: place(transfer.to),
            from_scope: scope(transfer.from_scope),
            to_scope: scope(transfer.to_scope),
            kind: match transfer.kind {
                model::TransferKind::Minimum(time) => TransferKind::Minimum(time),
                model::TransferKind::Timed => TransferKind::Timed,
                model::TransferKind::Forbidden => TransferKind::Forbidden,
            },
        }
    }

    fn into_model(self, station: impl Fn(u32) -> Vertex) -> model::Transfer {
        let place = |place| match place {
            Place::Stop(stop) => model::Place::Stop(StopId::new(stop)),
            Place::Station(position) => model::Place::Station(station(position)),
        };
        let scope = |scope| match scope {
            Scope::Any => model::Scope::Any,
            Scope::Route(route) => model::Scope::Route(RouteId::new(route)),
            Scope::Trip(trip) => model::Scope::Trip(TripId::new(trip)),
        };
        model::Transfer {
            from: place(self.from),
            to: place(self.to),
            from_scope: scope(self.from_scope),
            to_scope: scope(self.to_scope),
            kind: match self.kind {
                TransferKind::Minimum(time) => model::TransferKind::Minimum(time),
                TransferKind::Timed => model::TransferKind::Timed,
                TransferKind::Forbidden => model::TransferKind::Forbidden,
            },
        }
    }
}
