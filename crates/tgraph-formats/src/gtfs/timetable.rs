//! From a feed's schedule and rules to the core's timetable.

use tgraph_core::io::{Error, ErrorKind, Reader, Report};
use tgraph_core::timetable::{
    Builder, Call, InSeat, Pathway, RouteId, Scope, Transfer, Trip, TripId,
};
use tgraph_core::{Clock, Dataset, Time, TimeUnit, Window, message};

use super::files::Feed;
use super::numbering::{Places, Stations};
use super::pathways::Pathways;
use super::runs::{self, Runs};
use super::tally::{Tally, counted};
use super::transfers::{Transfers, Vehicles};
use super::trips::Trips;
use super::{FeedOptions, Schedule};

pub(super) fn read(
    feed: &Feed<'_>,
    mut schedule: Schedule,
    options: FeedOptions,
    reader: &Reader,
    tally: &mut Tally<'_>,
) -> Result<(Dataset, Report), Error> {
    let in_feed = |error: Error| error.in_file(feed.name);
    schedule.trips.routes.read_names(feed, tally)?;
    let Schedule { trips, stops, .. } = &schedule;
    let runs = runs::all(&schedule, tally).map_err(in_feed)?;
    let is_ride = |trip: &Runs<'_>| {
        let mut stations = trip.calls.iter().map(|call| stops.station(call.stop));
        let first = stations.next();
        stations.any(|station| Some(station) != first)
    };
    if !runs.iter().any(is_ride) {
        return Err(schedule.no_rides(feed));
    }
    let transfers = Transfers::read(feed, stops, trips, tally)?;
    let pathways = Pathways::read(feed, stops, options.walking(), tally)?;

    let stations = Stations::new(stops, &runs, &transfers).map_err(in_feed)?;
    let mut builder = Builder::new(stations.labels.len());
    let places = Places::add(&mut builder, stops, &stations, &runs, &pathways.ways);
    let mut filling = Filling {
        builder,
        places,
        routes: vec![None; trips.routes.all().len()],
        trips: vec![None; trips.all().len()],
        last_arrival: 0,
    };
    for trip in &runs {
        filling.add_runs(trip, trips);
    }
    filling.add_rules(&transfers, &pathways);
    let mut builder = filling.builder;
    // Earlier days' runs are whole, and nobody may board them before the first day begins.
    builder.set_window(Window::new(0, Window::ALL.end));
    builder.set_walk_hours(Window::new(
        0,
        filling.last_arrival.max(schedule.days.end()),
    ));

    let remark = remark(&schedule, &runs, &pathways, tally);
    let zone = schedule.days.zone();
    let service_start = schedule.days.date().service_start(zone);
    drop(runs);
    drop(schedule);
    let dataset = dataset(builder, stations, feed).map_err(in_feed)?;
    let dataset = (dataset.with_zone(zone)).with_service_start(Some(service_start));
    let graph = dataset.graph().connections();
    let rows = graph.map_or(0, |graph| graph.connections().len());
    let report = Report::new(feed.name, rows as u64, 0, 0).with_remark(remark);
    let report = report.with_label_warnings(dataset.labels());
    reader.finish(dataset, report)
}

fn dataset(builder: Builder, stations: Stations, feed: &Feed<'_>) -> Result<Dataset, Error> {
    let timetable = builder.build(feed.budget)?;
    let graph = timetable.connections(feed.budget)?;
    let dataset = Dataset::new(graph, stations.labels, TimeUnit::default())
        .and_then(|dataset| dataset.with_titles(stations.names))
        .and_then(|dataset| dataset.with_timetable(timetable))
        .map_err(|error| Error::new(ErrorKind::Limit, error.to_string()))?;
    Ok(dataset.with_clock(Clock::ServiceDay))
}

/// What the reading line says of the trips. It also warns of days that may not be as meant.
fn remark(
    schedule: &Schedule,
    runs: &[Runs<'_>],
    pathways: &Pathways,
    tally: &mut Tally<'_>,
) -> String {
    let all: u64 = runs.iter().map(|trip| trip.shifts.len() as u64).sum();
    let earlier: u64 = runs.iter().map(|trip| trip.earlier).sum();
    let mut remarks = schedule.remarks(all - earlier);
    if earlier > 0 {
        remarks.insert(1, format!("{earlier} more from earlier days"));
    }
    if pathways.untimed > 0 {
        let untimed = counted(pathways.untimed, "pathway");
        remarks.push(format!("{untimed} timed by length"));
    }
    if earlier > 0 || schedule.days.count() > 1 {
        schedule.days.warn_of_zone(tally);
    }
    if !schedule.trips.has_own() {
        let no_service = schedule.days.no_service().message();
        tally.add_warning(message!(
            "only earlier days' night trips were read: {}",
            no_service
        ));
    }
    remarks.join(", ")
}

/// A timetable that is being filled, with what the feed's rows have become in it.
struct Filling {
    builder: Builder,
    places: Places,
    routes: Vec<Option<RouteId>>,
    trips: Vec<Option<TripId>>,
    last_arrival: Time,
}

impl Filling {
    fn add_runs(&mut self, runs: &Runs<'_>, trips: &Trips) {
        let mut calls: Vec<Call> = Vec::with_capacity(runs.calls.len());
        for repeats in runs.calls.chunk_by(|a, b| a.sequence == b.sequence) {
            let row = repeats[0];
            // A station that is no vertex is only passed through.
            let Some(stop) = self.places.stop(row.stop) else {
                continue;
            };
            let mut call = Call::new(stop, row.arrival.into(), row.departure.into());
            call.may_board = repeats.iter().any(|row| row.may_board);
            call.may_alight = repeats.iter().any(|row| row.may_alight);
            calls.push(call);
        }
        let [_, .., last] = calls[..] else { return };

        let row = trips.get(runs.trip);
        let mut trip = Trip::new(row.id.clone());
        trip.headsign.clone_from(&row.headsign);
        trip.route = row.route.map(|route| {
            let add = || (self.builder).add_route(trips.routes.all()[route as usize].clone());
            *self.routes[route as usize].get_or_insert_with(add)
        });
        let trip = self.builder.add_trip(trip);
        self.trips[runs.trip as usize] = Some(trip);
        for &shift in &runs.shifts {
            let shifted = calls.iter().copied().map(|mut call| {
                call.arrival += shift;
                call.departure += shift;
                call
            });
            self.builder.add_run(trip, shifted);
            self.last_arrival = self.last_arrival.max(last.arrival + shift);
        }
    }

    /// Leaves out the rules about trips, routes and stations that have no part in these days.
    fn add_rules(&mut self, transfers: &Transfers, pathways: &Pathways) {
        for change in &transfers.changes {
            let places = change.stops.map(|stop| self.places.place(stop));
            let scopes = change.vehicles.map(|vehicles| self.scope(vehicles));
            if let ([Some(from), Some(to)], [Some(from_scope), Some(to_scope)]) = (places, scopes) {
                let mut transfer = Transfer::new(from, to, change.kind);
                transfer.from_scope = from_scope;
                transfer.to_scope = to_scope;
                self.builder.add_transfer(transfer);
            }
        }
        for trips in &transfers.in_seat {
            if let [Some(from), Some(to)] = trips.map(|trip| self.trips[trip as usize]) {
                self.builder.add_in_seat(InSeat::new(from, to));
            }
        }
        for way in &pathways.ways {
            if let [Some(from), Some(to)] = [way.from, way.to].map(|end| self.places.stop(end)) {
                self.builder.add_pathway(Pathway::new(from, to, way.time));
            }
        }
    }

    fn scope(&self, vehicles: Vehicles) -> Option<Scope> {
        match vehicles {
            Vehicles::Any => Some(Scope::Any),
            Vehicles::Route(route) => self.routes[route as usize].map(Scope::Route),
            Vehicles::Trip(trip) => self.trips[trip as usize].map(Scope::Trip),
        }
    }
}
