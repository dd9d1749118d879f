//! Timetables as a passenger rides them: trips, platforms, and the rules for changing.
//!
//! A vertex is a station, and a passenger is at one of its platforms or aboard. A journey starts at
//! every platform of its station, and arrives when it reaches any. It may walk once before its first
//! ride, once between two rides, and once after its last.
//!
//! The time between two rides comes from the first of these that applies.
//!
//! 1. The most specific [`Transfer`]: by its trips and routes as GTFS ranks them, and then by its
//!    stops before its stations. Of equals, the quickest holds.
//! 2. Between two platforms of one station, the quickest way through the [`Pathway`]s.
//! 3. Within one station, the [change time](Timetable::change_time).
//! 4. Within the radius of [`Walking`], the walk, but at least the change time.
//!
//! The same list times the first and the last walk, but without bans, timed transfers, and transfers
//! for certain routes or trips. Staying aboard takes no time and is no change, nor is an [`InSeat`]
//! transfer.
//!
//! # Examples
//!
//! ```
//! use tgraph_core::timetable::{Builder, Call, Query, Stop, Trip};
//! use tgraph_core::{Budget, Vertex};
//!
//! let mut builder = Builder::new(3);
//! let [home, hub, work] = [("home", 0), ("hub", 1), ("work", 2)]
//!     .map(|(id, station)| builder.add_stop(Stop::new(id, station)));
//! let buses = [(home, 0, hub, 10), (hub, 11, work, 20), (hub, 30, work, 40)];
//! for (from, departure, to, arrival) in buses {
//!     let trip = builder.add_trip(Trip::new(format!("the {departure}")));
//!     let calls = [Call::new(from, departure, departure), Call::new(to, arrival, arrival)];
//!     builder.add_run(trip, calls);
//! }
//! // The bus at 11 leaves too soon.
//! builder.set_change_time(5);
//! let timetable = builder.build(&Budget::new())?;
//!
//! let query = Query::from_sources([Vertex::new(0)]);
//! let journey = timetable.journey(&query, Vertex::new(2), &Budget::new())?;
//! assert_eq!(journey.and_then(|journey| journey.arrival()), Some(40));
//! # Ok::<(), tgraph_core::timetable::Error>(())
//! ```

mod builder;
mod changes;
mod check;
mod connections;
mod error;
mod journey;
mod leaders;
mod nearby;
mod network;
mod parts;
mod resolved;
mod search;
mod slots;
#[cfg(feature = "io")]
mod subset;

use std::num::NonZeroU64;
use std::sync::{Arc, OnceLock};

pub use builder::Builder;
pub use check::{Checker, Fault, Violation};
#[doc(hidden)]
pub use connections::each_alighting;
pub use error::Error;
pub use journey::{Journey, Leg, Ride};
pub use nearby::count_near_pairs;
pub use parts::{
    Call, CallId, Coordinates, InSeat, Pathway, Place, Route, RouteId, Run, RunId, Scope, Stop,
    StopId, Transfer, TransferKind, Trip, TripId, Walking,
};
pub use search::{Metric, Query};

use crate::graph::elements::step_of;
use crate::{Budget, ConnectionGraph, Vertex, Window, require};
use builder::NEVER;
use network::Network;
use parts::Parts;

/// Stops, trips and rules for changing, checked and ready for searching. A [`Builder`] makes one.
///
/// It lends out its rules as they were stated. A method that takes an id panics if the id is not
/// one of this timetable's, as an index does.
#[derive(Clone, Debug)]
pub struct Timetable {
    parts: Parts,
    forward: Arc<Network>,
    /// Made by the first backward search.
    backward: OnceLock<Arc<Network>>,
}

impl PartialEq for Timetable {
    fn eq(&self, other: &Self) -> bool {
        self.parts == other.parts
    }
}

// The builder refuses every number that is not finite.
impl Eq for Timetable {}

impl Timetable {
    fn resolve(parts: Parts, budget: &Budget) -> Result<Self, crate::Error> {
        Ok(Self {
            forward: Arc::new(Network::forward(&parts, budget)?),
            backward: OnceLock::new(),
            parts,
        })
    }

    fn backward(&self, budget: &Budget) -> Result<&Network, crate::Error> {
        if let Some(network) = self.backward.get() {
            return Ok(network);
        }
        let network = Network::backward(&self.parts, &self.forward, budget)?;
        Ok(self.backward.get_or_init(|| Arc::new(network)))
    }

    fn check_station(&self, vertex: Vertex) -> Result<(), crate::Error> {
        let vertex_count = self.station_count();
        if vertex.index() < vertex_count {
            return Ok(());
        }
        Err(crate::Error::UnknownVertex {
            vertex,
            vertex_count,
        })
    }

    /// The timetable in which each connection is a ride of its own, and each vertex one platform.
    ///
    /// # Errors
    ///
    /// If a connection may leave at more than one time, or the memory limit is too low.
    pub fn from_connections(
        graph: &ConnectionGraph,
        change_time: u64,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let name = "departure of a connection";
        require(!graph.has_windows(), name, "a window", "one time")?;
        let stops = size_of::<Stop>() * graph.vertex_count();
        let calls = 2 * size_of::<Call>() * graph.connections().len();
        budget.check_memory(2 * (stops + calls) as u128)?;
        let mut builder = Builder::new(graph.vertex_count());
        builder.set_change_time(change_time);
        for station in 0..graph.vertex_count() {
            builder.add_stop(Stop::new("", Vertex::from_index(station)));
        }
        let trip = builder.add_trip(Trip::new(""));
        let call = |station: Vertex, time| Call::new(StopId::new(station.index()), time, time);
        for row in graph.connections() {
            let arrival = row.arrival(row.start);
            builder.add_run(trip, [call(row.from, row.start), call(row.to, arrival)]);
        }
        builder.build(budget)
    }

    /// Takes it apart, so that it can be changed and built again.
    pub fn into_builder(self) -> Builder {
        Builder { parts: self.parts }
    }

    /// How many stations there are.
    pub fn station_count(&self) -> usize {
        self.parts.station_count
    }

    /// The stops, by [`StopId`].
    pub fn stops(&self) -> &[Stop] {
        &self.parts.stops
    }

    /// The station that a stop belongs to.
    #[inline]
    pub fn station_of(&self, stop: StopId) -> Vertex {
        self.forward.stop_stations[stop.index()]
    }

    /// The station that a place is, or belongs to.
    pub fn station_at(&self, place: Place) -> Vertex {
        match place {
            Place::Stop(stop) => self.station_of(stop),
            Place::Station(station) => station,
        }
    }

    /// The station of the stop that has this id in the file.
    pub fn station_of_id(&self, id: &str) -> Option<Vertex> {
        let mut named = self.stops().iter().filter(|stop| !stop.id.is_empty());
        named.find(|stop| stop.id == id).map(|stop| stop.station)
    }

    /// The platforms of a station.
    pub fn platforms(&self, station: Vertex) -> &[StopId] {
        self.forward.platforms.get(station.index())
    }

    /// The routes, by [`RouteId`].
    pub fn routes(&self) -> &[Route] {
        &self.parts.routes
    }

    /// The trips, by [`TripId`].
    pub fn trips(&self) -> &[Trip] {
        &self.parts.trips
    }

    /// The runs, by [`RunId`].
    pub fn runs(&self) -> impl ExactSizeIterator<Item = Run<'_>> + Clone {
        self.parts.runs()
    }

    /// One run.
    #[inline]
    pub fn run(&self, id: RunId) -> Run<'_> {
        self.parts.run(id)
    }

    /// The run that makes a call.
    #[inline]
    pub fn run_of(&self, call: CallId) -> Run<'_> {
        self.run(RunId::new(self.forward.hops[call.index()].run as usize))
    }

    /// The calls of all runs, by [`CallId`].
    pub fn calls(&self) -> &[Call] {
        &self.parts.calls
    }

    /// One call.
    #[inline]
    pub fn call(&self, id: CallId) -> Call {
        self.parts.calls[id.index()]
    }

    /// The rules for changing, as stated.
    pub fn transfers(&self) -> &[Transfer] {
        &self.parts.transfers
    }

    /// The trips between which passengers may stay seated.
    pub fn in_seat_transfers(&self) -> &[InSeat] {
        &self.parts.in_seat
    }

    /// The pathways.
    pub fn pathways(&self) -> &[Pathway] {
        &self.parts.pathways
    }

    /// The time for a change that no rule or pathway times.
    pub fn change_time(&self) -> u64 {
        self.parts.change_time
    }

    /// How far and how fast passengers walk to near stops, if they do.
    pub fn walking(&self) -> Option<Walking> {
        self.parts.walking
    }

    /// The times between which every leg of a journey lies.
    pub fn window(&self) -> Window {
        self.parts.window
    }

    /// When a journey with no ride may start.
    pub fn walk_hours(&self) -> Window {
        self.parts.walk_hours.unwrap_or(NEVER)
    }

    /// How many of the rules' ticks make one tick of the calls: 1 unless it was
    /// [coarsened](Self::coarsened). The time that the rules give for a change or a walk is divided
    /// by it, rounding down.
    pub fn step(&self) -> NonZeroU64 {
        self.parts.step
    }

    /// About how many bytes of memory it holds.
    pub fn bytes(&self) -> u128 {
        let backward = self.backward.get().map_or(0, |network| network.bytes());
        self.parts.bytes() + self.forward.bytes() + backward
    }

    /// The same timetable, for journeys that lie in `window`.
    #[must_use]
    pub fn within(mut self, window: Window) -> Self {
        self.parts.window = self.parts.window.intersection(window).unwrap_or(NEVER);
        self
    }

    /// The timetable with each time `t` replaced by `floor(t / step)`.
    ///
    /// # Errors
    ///
    /// If this step and an earlier one together exceed 2<sup>64</sup> ticks.
    pub fn coarsened(self, step: NonZeroU64) -> Result<Self, crate::Error> {
        self.coarsened_by(step, |time| step_of(time, step))
    }

    /// As [`coarsened`](Self::coarsened), with `coarse` giving the step that holds a time.
    pub(crate) fn coarsened_by(
        self,
        step: NonZeroU64,
        coarse: impl Fn(crate::Time) -> crate::Time,
    ) -> Result<Self, crate::Error> {
        let mut parts = self.into_builder().parts;
        parts.step = (parts.step.checked_mul(step))
            .ok_or_else(|| crate::Error::invalid("step", step, "below 2^64 ticks in all"))?;
        for call in &mut parts.calls {
            call.arrival = coarse(call.arrival);
            call.departure = coarse(call.departure);
        }
        for window in parts.walk_hours.iter_mut().chain([&mut parts.window]) {
            if window.steps() > 0 {
                *window = window.retimed(&coarse);
            }
        }
        // It needs no more memory than it had.
        Self::resolve(parts, &Budget::new().with_memory_limit(u64::MAX))
    }
}
