//! The time of one change or walk, read from the rules as they were stated.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap, HashSet};

use crate::timetable::{
    Coordinates, Place, Run, Scope, StopId, Timetable, Transfer, TransferKind, TripId,
};

/// The trips that a change leaves and boards. A first or last walk has none.
pub(super) type Trips = Option<(TripId, TripId)>;

#[derive(Debug)]
pub(super) struct Rules<'a> {
    timetable: &'a Timetable,
    transfers: HashMap<(Place, Place), Vec<&'a Transfer>>,
    pathways: HashMap<StopId, Vec<(StopId, u64)>>,
}

impl<'a> Rules<'a> {
    pub(super) fn new(timetable: &'a Timetable) -> Self {
        let mut transfers: HashMap<_, Vec<_>> = HashMap::new();
        for row in timetable.transfers() {
            transfers.entry((row.from, row.to)).or_default().push(row);
        }
        let mut pathways: HashMap<_, Vec<_>> = HashMap::new();
        for way in timetable.pathways() {
            (pathways.entry(way.from).or_default()).push((way.to, way.time));
        }
        Self {
            timetable,
            transfers,
            pathways,
        }
    }

    /// The time from one platform to another, or `None` if the rules do not allow it.
    pub(super) fn time(&self, from: StopId, to: StopId, trips: Trips) -> Option<u64> {
        let change_time = self.timetable.change_time();
        let origin = &self.timetable.stops()[from.index()];
        let destination = &self.timetable.stops()[to.index()];
        let time = if let Some(row) = self.deciding_row(from, to, trips) {
            self.time_of(row)?
        } else if origin.station == destination.station {
            let way = (from != to).then(|| self.through_pathways(from, to));
            way.flatten().unwrap_or(change_time)
        } else {
            let walking = self.timetable.walking()?;
            let metres = great_circle(origin.coordinates?, destination.coordinates?);
            let seconds = (metres / walking.speed).ceil() as u64;
            (metres <= walking.radius).then_some(seconds.max(change_time))?
        };
        Some(time / self.timetable.step())
    }

    /// Whether the passengers of `run` may stay seated for `next`.
    pub(super) fn continues(&self, run: Run<'_>, next: Run<'_>) -> bool {
        let mut rows = self.timetable.in_seat_transfers().iter();
        let Some(end) = run.calls.last() else {
            return false;
        };
        let others = (self.timetable.runs()).filter(|it| it.trip == next.trip && it.id != run.id);
        let departures = others.filter_map(|it| Some((it.calls.first()?.departure, it.id)));
        let first = departures.filter(|&(time, _)| time >= end.arrival).min();
        rows.any(|row| row.from == run.trip && row.to == next.trip)
            && first.is_some_and(|(_, id)| id == next.id)
    }

    fn time_of(&self, row: &Transfer) -> Option<u64> {
        match row.kind {
            TransferKind::Minimum(time) => Some(time.unwrap_or(self.timetable.change_time())),
            TransferKind::Timed => Some(0),
            TransferKind::Forbidden => None,
        }
    }

    /// The most specific row that applies, and of equals the quickest.
    fn deciding_row(&self, from: StopId, to: StopId, trips: Trips) -> Option<&Transfer> {
        let places = |stop: StopId| {
            let station = self.timetable.stops()[stop.index()].station;
            [Place::Stop(stop), Place::Station(station)]
        };
        let keys = places(from).map(|from| places(to).map(|to| (from, to)));
        let rows = keys
            .iter()
            .flatten()
            .filter_map(|key| self.transfers.get(key));
        let applying = rows.flatten().filter(|row| self.applies(row, trips));
        applying.copied().max_by_key(|row| {
            let scopes = [row.from_scope, row.to_scope].into_iter();
            let named_trips = scopes.clone().filter(|it| matches!(it, Scope::Trip(_)));
            let named_routes = scopes.filter(|it| matches!(it, Scope::Route(_)));
            let places = [row.from, row.to].into_iter();
            let named_stops = places.filter(|it| matches!(it, Place::Stop(_)));
            let speed = self.time_of(row).map(Reverse);
            (
                named_trips.count(),
                named_routes.count(),
                named_stops.count(),
                speed,
            )
        })
    }

    fn applies(&self, row: &Transfer, trips: Trips) -> bool {
        let covers = |scope: Scope, trip: TripId| match scope {
            Scope::Any => true,
            Scope::Route(route) => self.timetable.trips()[trip.index()].route == Some(route),
            Scope::Trip(named) => named == trip,
        };
        match trips {
            Some((left, boarded)) => covers(row.from_scope, left) && covers(row.to_scope, boarded),
            None => {
                matches!(row.kind, TransferKind::Minimum(_))
                    && row.from_scope == Scope::Any
                    && row.to_scope == Scope::Any
            }
        }
    }

    /// Dijkstra's algorithm.
    fn through_pathways(&self, from: StopId, to: StopId) -> Option<u64> {
        let mut queue = BTreeSet::from([(0_u64, from)]);
        let mut settled = HashSet::new();
        while let Some((time, stop)) = queue.pop_first() {
            if stop == to {
                return Some(time);
            }
            if settled.insert(stop) {
                let ways = self.pathways.get(&stop).into_iter().flatten();
                queue.extend(ways.map(|&(next, length)| (time.saturating_add(length), next)));
            }
        }
        None
    }
}

/// The distance in metres, on a sphere of radius 6,371 km.
fn great_circle(a: Coordinates, b: Coordinates) -> f64 {
    let north = ((b.latitude - a.latitude).to_radians() / 2.0).sin();
    let east = ((b.longitude - a.longitude).to_radians() / 2.0).sin();
    let cosines = a.latitude.to_radians().cos() * b.latitude.to_radians().cos();
    let half_chord = (north * north + cosines * (east * east)).sqrt();
    2.0 * 6_371_000.0 * half_chord.min(1.0).asin()
}
