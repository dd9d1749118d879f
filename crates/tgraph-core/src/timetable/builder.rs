//! Collects the parts of a timetable, and checks them.

use std::num::NonZeroU64;

use super::nearby::count_near_pairs;
use super::parts::Parts;
use super::{
    Call, Error, InSeat, Pathway, Place, Route, RouteId, RunId, Scope, Stop, StopId, Timetable,
    Transfer, Trip, TripId, Walking,
};
use crate::{Budget, Time, Window, require};

/// Ids are 32 bits, and a call may need two slots.
const MOST_ITEMS: usize = 1 << 30;

/// A walk is held in three growing lists, for each of the two directions of search.
const BYTES_PER_WALK: u64 = 192;

/// Collects the parts of a [`Timetable`]. Nothing is checked until [`build`](Self::build).
#[derive(Clone, Debug)]
pub struct Builder {
    pub(super) parts: Parts,
}

impl Builder {
    /// An empty timetable on this many stations, in which a change takes no time.
    pub fn new(station_count: usize) -> Self {
        let parts = Parts {
            station_count,
            stops: Vec::new(),
            routes: Vec::new(),
            trips: Vec::new(),
            run_trips: Vec::new(),
            run_starts: vec![0],
            calls: Vec::new(),
            transfers: Vec::new(),
            in_seat: Vec::new(),
            pathways: Vec::new(),
            change_time: 0,
            walking: None,
            window: Window::ALL,
            walk_hours: None,
            step: NonZeroU64::MIN,
        };
        Self { parts }
    }

    /// Adds a stop.
    pub fn add_stop(&mut self, stop: Stop) -> StopId {
        self.parts.stops.push(stop);
        StopId::new(self.parts.stops.len() - 1)
    }

    /// Adds a route.
    pub fn add_route(&mut self, route: Route) -> RouteId {
        self.parts.routes.push(route);
        RouteId::new(self.parts.routes.len() - 1)
    }

    /// Adds a trip, which has no run yet.
    pub fn add_trip(&mut self, trip: Trip) -> TripId {
        self.parts.trips.push(trip);
        TripId::new(self.parts.trips.len() - 1)
    }

    /// Adds one vehicle's pass over `trip`, with its calls in order.
    pub fn add_run(&mut self, trip: TripId, calls: impl IntoIterator<Item = Call>) -> RunId {
        self.parts.calls.extend(calls);
        self.parts.run_starts.push(self.parts.calls.len());
        self.parts.run_trips.push(trip);
        RunId::new(self.parts.run_trips.len() - 1)
    }

    /// Adds a rule for changing.
    pub fn add_transfer(&mut self, transfer: Transfer) {
        self.parts.transfers.push(transfer);
    }

    /// Lets passengers stay seated from one trip to another.
    pub fn add_in_seat(&mut self, transfer: InSeat) {
        self.parts.in_seat.push(transfer);
    }

    /// Adds a pathway, in one direction.
    pub fn add_pathway(&mut self, pathway: Pathway) {
        self.parts.pathways.push(pathway);
    }

    /// Sets the time for a change that no rule or pathway times.
    pub fn set_change_time(&mut self, time: u64) {
        self.parts.change_time = time;
    }

    /// Allows or forbids walks between near stops of different stations.
    pub fn set_walking(&mut self, walking: Option<Walking>) {
        self.parts.walking = walking;
    }

    /// Sets the times between which every leg of a journey lies.
    pub fn set_window(&mut self, window: Window) {
        self.parts.window = window;
    }

    /// Sets when a journey with no ride may start: by default, from the first departure to the last
    /// arrival.
    pub fn set_walk_hours(&mut self, hours: Window) {
        self.parts.walk_hours = Some(hours);
    }

    /// States that the times of calls count steps of this length: see [`Timetable::step`].
    pub fn set_step(&mut self, step: NonZeroU64) {
        self.parts.step = step;
    }

    /// Checks the parts, and resolves the rules for searching.
    ///
    /// # Errors
    ///
    /// If an id names nothing, a number is out of range, a run's times go back, or the result would
    /// not fit in the memory limit. Walks are counted before any is made.
    pub fn build(self, budget: &Budget) -> Result<Timetable, Error> {
        let mut parts = self.parts;
        let lengths = [
            parts.station_count,
            parts.stops.len(),
            parts.routes.len(),
            parts.trips.len(),
            parts.run_trips.len(),
            parts.calls.len(),
        ];
        for length in lengths {
            let name = "length of a timetable's list";
            require(length <= MOST_ITEMS, name, length, "at most 2^30")?;
        }
        check_stops(&parts)?;
        check_runs(&parts)?;
        check_rules(&parts)?;
        let budget = budget.holding(parts.bytes());
        check_walking(&parts, &budget)?;
        parts.window = clamped(parts.window);
        parts.walk_hours = Some(clamped(parts.walk_hours.unwrap_or_else(|| span(&parts))));
        Ok(Timetable::resolve(parts, &budget)?)
    }
}

/// The part of `window` that holds valid times.
pub(super) fn clamped(window: Window) -> Window {
    window.intersection(Window::ALL).unwrap_or(NEVER)
}

/// An empty window.
pub(super) const NEVER: Window = Window::new(0, -1);

/// From the first departure to the last arrival.
fn span(parts: &Parts) -> Window {
    let mut span = Window::new(Time::MAX, Time::MIN);
    for run in parts.runs() {
        if let [first, .., last] = run.calls {
            span = Window::new(span.start.min(first.departure), span.end.max(last.arrival));
        }
    }
    span
}

fn check_id(kind: &'static str, index: usize, count: usize) -> Result<(), Error> {
    if index < count {
        return Ok(());
    }
    Err(Error::Unknown { kind, index })
}

fn check_stops(parts: &Parts) -> Result<(), Error> {
    for stop in &parts.stops {
        check_id("station", stop.station.index(), parts.station_count)?;
        if let Some(point) = stop.coordinates {
            let is_valid = point.latitude.abs() <= 90.0;
            require(is_valid, "latitude", point.latitude, "from -90 to 90")?;
            let is_valid = point.longitude.abs() <= 180.0;
            require(is_valid, "longitude", point.longitude, "from -180 to 180")?;
        }
    }
    Ok(())
}

fn check_runs(parts: &Parts) -> Result<(), Error> {
    for route in parts.trips.iter().filter_map(|trip| trip.route) {
        check_id("route", route.index(), parts.routes.len())?;
    }
    for run in parts.runs() {
        check_id("trip", run.trip.index(), parts.trips.len())?;
        let trip = &parts.trips[run.trip.index()];
        let mut clock = Time::MIN;
        for call in run.calls {
            check_id("stop", call.stop.index(), parts.stops.len())?;
            let stop = &parts.stops[call.stop.index()];
            if !stop.is_platform {
                return Err(Error::NotAPlatform {
                    trip: trip.id.clone(),
                    stop: stop.id.clone(),
                });
            }
            for time in [call.arrival, call.departure] {
                if !Window::ALL.contains(time) {
                    return Err(crate::Error::TimeOutOfRange { time }.into());
                }
                if time < clock {
                    return Err(Error::TimeGoesBack {
                        trip: trip.id.clone(),
                        stop: stop.id.clone(),
                        time,
                    });
                }
                clock = time;
            }
        }
    }
    Ok(())
}

fn check_rules(parts: &Parts) -> Result<(), Error> {
    let check_place = |place| match place {
        Place::Stop(stop) => check_id("stop", stop.index(), parts.stops.len()),
        Place::Station(station) => check_id("station", station.index(), parts.station_count),
    };
    let check_scope = |scope| match scope {
        Scope::Any => Ok(()),
        Scope::Route(route) => check_id("route", route.index(), parts.routes.len()),
        Scope::Trip(trip) => check_id("trip", trip.index(), parts.trips.len()),
    };
    for transfer in &parts.transfers {
        check_place(transfer.from)?;
        check_place(transfer.to)?;
        check_scope(transfer.from_scope)?;
        check_scope(transfer.to_scope)?;
    }
    for transfer in &parts.in_seat {
        check_scope(Scope::Trip(transfer.from))?;
        check_scope(Scope::Trip(transfer.to))?;
    }
    for pathway in &parts.pathways {
        check_place(Place::Stop(pathway.from))?;
        check_place(Place::Stop(pathway.to))?;
    }
    Ok(())
}

fn check_walking(parts: &Parts, budget: &Budget) -> Result<(), Error> {
    let Some(Walking { radius, speed }) = parts.walking else {
        return Ok(());
    };
    let is_valid = radius.is_finite() && radius >= 0.0;
    require(is_valid, "walking radius", radius, "finite and at least 0")?;
    let is_valid = speed.is_finite() && speed > 0.0;
    require(is_valid, "walking speed", speed, "finite and above 0")?;
    let limit = usize::try_from(budget.memory_limit() / BYTES_PER_WALK).unwrap_or(usize::MAX);
    // Each pair gives a walk in each direction.
    if count_near_pairs(&parts.stops, radius, limit / 2 + 1) > limit / 2 {
        return Err(Error::TooManyWalks { radius, limit });
    }
    Ok(())
}
