//! The role `trip`: joins the rows of one vehicle into runs, so that staying aboard is no change.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap};
use rayon::prelude::*;

use super::edges::Edges;
use crate::io::value::characters::decode;
use crate::io::{Error, Reader, limits};
use crate::timetable::{
    Builder, Call, Place, Scope, Stop, StopId, Timetable, Transfer, TransferKind, Trip, TripId,
};
use crate::{Time, Vertex};

/// Its name's entry in a table, its two events, and its two calls in a growing list.
const BYTES_PER_ROW: u128 = 256;

/// The trip of each row, as it was written.
#[derive(Debug, Default)]
pub(crate) struct TripNames {
    text: Vec<u8>,
    /// Where each row's name ends.
    ends: Vec<usize>,
}

impl TripNames {
    pub(crate) fn push(&mut self, name: &[u8]) {
        self.text.extend_from_slice(name);
        self.ends.push(self.text.len());
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.ends.truncate(length);
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
    }

    /// Moves all of `later` to the end.
    pub(super) fn append(&mut self, later: &mut Self) -> Result<(), Error> {
        limits::reserve(&mut self.ends, later.ends.len())?;
        limits::reserve(&mut self.text, later.text.len())?;
        let offset = self.text.len();
        self.ends.extend(later.ends.drain(..).map(|it| offset + it));
        self.text.append(&mut later.text);
        Ok(())
    }

    pub(super) fn bytes(&self) -> u128 {
        2 * (self.text.len() + size_of_val(&*self.ends)) as u128
    }

    fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        (starts.zip(&self.ends)).map(|(start, &end)| &self.text[start..end])
    }
}

/// A row arrives at a station, or leaves it. At one time, arrivals sort first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Event {
    trip: u32,
    station: Vertex,
    time: Time,
    is_departure: bool,
    row: u32,
}

/// Which row continues which.
struct Chains {
    next: Vec<Option<u32>>,
    /// Where a trip forks, merges or comes again, so that no one run carries all who stay on it.
    junctions: Vec<(u32, Vertex)>,
}

/// The timetable of numbered rows with the role `trip`.
///
/// A column that was only found by its name gives none if no row continues another, as with the ids
/// of bicycle rentals.
pub(super) fn timetable(
    edges: &Edges,
    station_count: usize,
    options: &Reader,
) -> Result<Option<Timetable>, Error> {
    let is_wanted = options.reads_trips || options.columns.is_some();
    if edges.trips.ends.is_empty() || !(is_wanted || has_repeats(&edges.trips)) {
        return Ok(None);
    }
    let bytes = edges.len() as u128 * (BYTES_PER_ROW + limits::BYTES_PER_CONNECTION);
    limits::check_memory(&options.budget, bytes + 2 * edges.trips.bytes())?;
    let (names, trips) = numbered(&edges.trips);
    let is_named = |row: usize| !names[trips[row] as usize].is_empty();
    let chains = Chains::new(edges, &trips, is_named);
    if !is_wanted && chains.next.iter().all(Option::is_none) {
        return Ok(None);
    }

    let mut builder = Builder::new(station_count);
    for station in 0..station_count {
        builder.add_stop(Stop::new("", Vertex::from_index(station)));
    }
    for name in names {
        builder.add_trip(Trip::new(decode(name)));
    }
    let mut junctions = chains.add_runs(edges, &trips, &mut builder);
    junctions.sort_unstable();
    junctions.dedup();
    for (trip, station) in junctions {
        let place = Place::Station(station);
        let mut transfer = Transfer::new(place, place, TransferKind::Timed);
        transfer.from_scope = Scope::Trip(TripId::new(trip as usize));
        transfer.to_scope = transfer.from_scope;
        builder.add_transfer(transfer);
    }
    Ok(Some(builder.build(&options.budget)?))
}

/// False only if no two rows share a name. Sorting hashes is far cheaper than a table of names.
fn has_repeats(names: &TripNames) -> bool {
    let hasher = DefaultHashBuilder::default();
    let named = names.iter().filter(|name| !name.is_empty());
    let mut hashes: Vec<u64> = named.map(|name| hasher.hash_one(name)).collect();
    hashes.par_sort_unstable();
    hashes.array_windows().any(|[a, b]| a == b)
}

/// The distinct names in order, so that the order of the rows does not matter, and each row's number.
fn numbered(rows: &TripNames) -> (Vec<&[u8]>, Vec<u32>) {
    let mut numbers: HashMap<&[u8], u32> = rows.iter().map(|name| (name, 0)).collect();
    let mut names: Vec<&[u8]> = numbers.keys().copied().collect();
    names.par_sort_unstable();
    numbers.extend(names.iter().copied().zip(0..));
    (names, rows.iter().map(|name| numbers[name]).collect())
}

fn arrival(edges: &Edges, row: usize) -> Time {
    edges.contacts[row].time.saturating_add(edges.travels[row])
}

impl Chains {
    /// Each departure continues the latest row of its trip that has arrived there, and is not yet
    /// continued.
    fn new(edges: &Edges, trips: &[u32], is_named: impl Fn(usize) -> bool) -> Self {
        let events_of = |row: usize| {
            let event = |station, time, is_departure| Event {
                trip: trips[row],
                station,
                time,
                is_departure,
                row: row as u32,
            };
            let ride = edges.contacts[row];
            [
                event(ride.u, ride.time, true),
                event(ride.v, arrival(edges, row), false),
            ]
        };
        let rows = (0..edges.len()).filter(|&row| is_named(row));
        let mut events: Vec<Event> = rows.flat_map(events_of).collect();
        // Ties are broken by what the rows say, so that their order in the file does not matter.
        let content = |event: &Event| {
            let row = event.row as usize;
            let ride = edges.contacts[row];
            (ride.time, edges.travels[row], ride.u, ride.v)
        };
        events.par_sort_unstable_by(|a, b| {
            let by_place = Event { row: b.row, ..*a }.cmp(b);
            by_place.then_with(|| content(a).cmp(&content(b)))
        });

        let mut chains = Self {
            next: vec![None; edges.len()],
            junctions: Vec::new(),
        };
        let mut waiting = Vec::new();
        for here in events.chunk_by(|a, b| (a.trip, a.station) == (b.trip, b.station)) {
            waiting.clear();
            let mut arrivals = 0;
            for event in here {
                if !event.is_departure {
                    waiting.push(event.row);
                    arrivals += 1;
                    continue;
                }
                let continued = waiting.pop();
                if arrivals > usize::from(continued.is_some()) {
                    chains.junctions.push((event.trip, event.station));
                }
                if let Some(row) = continued {
                    chains.next[row as usize] = Some(event.row);
                }
            }
        }
        chains
    }

    /// Adds a run for each chain, and returns the junctions.
    fn add_runs(
        mut self,
        edges: &Edges,
        trips: &[u32],
        builder: &mut Builder,
    ) -> Vec<(u32, Vertex)> {
        let mut is_continuation = vec![false; edges.len()];
        for &row in self.next.iter().flatten() {
            is_continuation[row as usize] = true;
        }
        let mut firsts: Vec<usize> = (0..edges.len()).collect();
        firsts.par_sort_unstable_by_key(|&row| {
            let ride = edges.contacts[row];
            let content = (ride.time, edges.travels[row], ride.u, ride.v, trips[row]);
            (is_continuation[row], content)
        });
        let call = |station: Vertex, time| Call::new(StopId::new(station.index()), time, time);
        let mut is_done = vec![false; edges.len()];
        let mut calls: Vec<Call> = Vec::new();
        for first in firsts {
            if is_done[first] {
                continue;
            }
            let start = edges.contacts[first];
            // Rows that take no time may form a circle, which has to be opened somewhere.
            if is_continuation[first] {
                self.junctions.push((trips[first], start.u));
            }
            calls.push(call(start.u, start.time));
            let mut next = Some(first);
            while let Some(row) = next.filter(|&row| !is_done[row]) {
                is_done[row] = true;
                if let Some(last) = calls.last_mut() {
                    last.departure = edges.contacts[row].time;
                }
                calls.push(call(edges.contacts[row].v, arrival(edges, row)));
                next = self.next[row].map(|row| row as usize);
            }
            builder.add_run(TripId::new(trips[first] as usize), calls.drain(..));
        }
        self.junctions
    }
}
