//! What a timetable states: its stops, its trips and its rules for changing.

use std::num::NonZeroU64;

use crate::{Time, Vertex, Window};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The id of the item at this position. One that is too large names no item.
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).unwrap_or(u32::MAX))
            }

            /// The item's position in its list.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// Names a [`Stop`].
    StopId,
    /// Names a [`Route`].
    RouteId,
    /// Names a [`Trip`].
    TripId,
    /// Names a [`Run`].
    RunId,
    /// Names a [`Call`]. The calls of a run have consecutive ids.
    CallId
}

/// A point on the Earth, in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coordinates {
    /// From -90 to 90.
    pub latitude: f64,
    /// From -180 to 180.
    pub longitude: f64,
}

impl Coordinates {
    /// The radius of the Earth, in metres.
    pub(super) const EARTH_RADIUS: f64 = 6_371_000.0;

    /// The point at this latitude and longitude.
    pub fn new(latitude: f64, longitude: f64) -> Self {
        Self {
            latitude,
            longitude,
        }
    }

    /// The great-circle distance on a sphere of radius 6,371 km, by the haversine formula.
    pub fn metres_to(self, other: Self) -> f64 {
        let haversine = |degrees: f64| (degrees.abs().to_radians() / 2.0).sin().powi(2);
        let narrowing = self.latitude.to_radians().cos() * other.latitude.to_radians().cos();
        let central = haversine(other.latitude - self.latitude)
            + narrowing * haversine(other.longitude - self.longitude);
        2.0 * Self::EARTH_RADIUS * central.sqrt().min(1.0).asin()
    }
}

/// A place within a station: a platform, or a point that only pathways use.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stop {
    /// Its id in the file.
    pub id: String,
    /// The vertex that it belongs to.
    pub station: Vertex,
    /// Its name for people, which may be empty.
    pub name: String,
    /// Where it lies. Without them, no other stop counts as near.
    pub coordinates: Option<Coordinates>,
    /// False for an entrance or a junction of pathways, where no vehicle calls and no journey starts.
    pub is_platform: bool,
}

impl Stop {
    /// A platform with no name and no coordinates.
    pub fn new(id: impl Into<String>, station: impl Into<Vertex>) -> Self {
        Self {
            id: id.into(),
            station: station.into(),
            name: String::new(),
            coordinates: None,
            is_platform: true,
        }
    }
}

/// A group of trips that passengers know as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route {
    /// Its id in the file.
    pub id: String,
    /// Its name for people, which may be empty.
    pub name: String,
}

impl Route {
    /// A route with no name.
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            name: String::new(),
        }
    }
}

/// A trip as the file and its rules name it. It has a [`Run`] for each day and each headway.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trip {
    /// Its id in the file. It is empty if the file gives none.
    pub id: String,
    /// The route that it belongs to.
    pub route: Option<RouteId>,
    /// The destination that the vehicle shows, which may be empty.
    pub headsign: String,
}

impl Trip {
    /// A trip with no route and no headsign.
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            route: None,
            headsign: String::new(),
        }
    }
}

/// A vehicle's halt at a platform.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The platform.
    pub stop: StopId,
    /// When the vehicle arrives.
    pub arrival: Time,
    /// When it leaves.
    pub departure: Time,
    /// Whether passengers may get on.
    pub may_board: bool,
    /// Whether passengers may get off.
    pub may_alight: bool,
}

impl Call {
    /// A call at which passengers may get on and off.
    pub fn new(stop: StopId, arrival: Time, departure: Time) -> Self {
        Self {
            stop,
            arrival,
            departure,
            may_board: true,
            may_alight: true,
        }
    }
}

/// One vehicle's pass over a trip.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Run<'a> {
    /// Its id.
    pub id: RunId,
    /// The trip that it makes.
    pub trip: TripId,
    /// The id of its first call.
    pub first_call: CallId,
    /// Its calls, in order.
    pub calls: &'a [Call],
}

/// Where a [`Transfer`] starts or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Place {
    /// One platform.
    Stop(StopId),
    /// Every platform of a station.
    Station(Vertex),
}

/// The vehicles for which one side of a [`Transfer`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Scope {
    /// Every vehicle.
    Any,
    /// Those of one route.
    Route(RouteId),
    /// Those of one trip.
    Trip(TripId),
}

/// What a [`Transfer`] says about a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TransferKind {
    /// It takes this long, or else the timetable's change time: GTFS types 0 and 2.
    Minimum(Option<u64>),
    /// The second vehicle waits, so it takes no time: GTFS type 1.
    Timed,
    /// It is not possible: GTFS type 3.
    Forbidden,
}

/// A rule for changing from one vehicle to another, like a row of transfers.txt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transfer {
    /// Where the passenger alights.
    pub from: Place,
    /// Where the passenger boards.
    pub to: Place,
    /// The vehicles that may be left.
    pub from_scope: Scope,
    /// The vehicles that may be boarded.
    pub to_scope: Scope,
    /// What holds for such a change.
    pub kind: TransferKind,
}

impl Transfer {
    /// A rule that holds for all vehicles.
    pub fn new(from: Place, to: Place, kind: TransferKind) -> Self {
        Self {
            from,
            to,
            from_scope: Scope::Any,
            to_scope: Scope::Any,
            kind,
        }
    }
}

/// Passengers may stay seated from the end of one trip to the start of another: GTFS type 4.
///
/// Each run of `from` continues as the first other run of `to` that leaves once it has arrived.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InSeat {
    /// The trip that ends.
    pub from: TripId,
    /// The trip that the vehicle makes next.
    pub to: TripId,
}

impl InSeat {
    /// The vehicle of `from` continues as `to`.
    pub fn new(from: TripId, to: TripId) -> Self {
        Self { from, to }
    }
}

/// A corridor, a stair or a lift, in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pathway {
    /// Where it starts.
    pub from: StopId,
    /// Where it ends.
    pub to: StopId,
    /// How long it takes.
    pub time: u64,
}

impl Pathway {
    /// The way from `from` to `to`.
    pub fn new(from: StopId, to: StopId, time: u64) -> Self {
        Self { from, to, time }
    }
}

/// How far and how fast passengers walk between stations, in a timetable that counts seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Walking {
    /// The longest walk, in metres.
    pub radius: f64,
    /// In metres a second.
    pub speed: f64,
}

impl Walking {
    /// The speed unless another is given.
    pub const DEFAULT_SPEED: f64 = 1.25;

    /// Walks of at most `radius` metres, at the default speed.
    pub fn new(radius: f64) -> Self {
        Self {
            radius,
            speed: Self::DEFAULT_SPEED,
        }
    }

    /// The time to walk this far, rounded up.
    pub fn seconds(self, metres: f64) -> u64 {
        (metres / self.speed).ceil() as u64
    }
}

/// All that a timetable states, from which the rest is derived.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Parts {
    pub(super) station_count: usize,
    pub(super) stops: Vec<Stop>,
    pub(super) routes: Vec<Route>,
    pub(super) trips: Vec<Trip>,
    pub(super) run_trips: Vec<TripId>,
    /// Where each run's calls begin, and then where the last one's end.
    pub(super) run_starts: Vec<usize>,
    pub(super) calls: Vec<Call>,
    pub(super) transfers: Vec<Transfer>,
    pub(super) in_seat: Vec<InSeat>,
    pub(super) pathways: Vec<Pathway>,
    pub(super) change_time: u64,
    pub(super) walking: Option<Walking>,
    pub(super) window: Window,
    pub(super) walk_hours: Option<Window>,
    pub(super) step: NonZeroU64,
}

impl Parts {
    #[inline]
    pub(super) fn run(&self, id: RunId) -> Run<'_> {
        let start = self.run_starts[id.index()];
        Run {
            id,
            trip: self.run_trips[id.index()],
            first_call: CallId::new(start),
            calls: &self.calls[start..self.run_starts[id.index() + 1]],
        }
    }

    pub(super) fn runs(&self) -> impl ExactSizeIterator<Item = Run<'_>> + Clone {
        (0..self.run_trips.len()).map(|index| self.run(RunId::new(index)))
    }

    #[inline]
    pub(super) fn station_of(&self, stop: StopId) -> Vertex {
        self.stops[stop.index()].station
    }

    pub(super) fn bytes(&self) -> u128 {
        let stops = self.stops.iter().map(|it| it.id.len() + it.name.len());
        let routes = self.routes.iter().map(|it| it.id.len() + it.name.len());
        let trips = self.trips.iter().map(|it| it.id.len() + it.headsign.len());
        let lists = [
            size_of_val(&*self.stops),
            size_of_val(&*self.routes),
            size_of_val(&*self.trips),
            size_of_val(&*self.run_trips),
            size_of_val(&*self.run_starts),
            size_of_val(&*self.calls),
            size_of_val(&*self.transfers),
            size_of_val(&*self.in_seat),
            size_of_val(&*self.pathways),
        ];
        stops.chain(routes).chain(trips).chain(lists).sum::<usize>() as u128
    }
}
