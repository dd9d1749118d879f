//! The trips, and how often each is run: trips.txt and frequencies.txt.

use tgraph_core::Time;
use tgraph_core::io::Error;

use super::Ids;
use super::calendar::{Calendar, ServiceRow};
use super::days::Days;
use super::files::Feed;
use super::routes::{RouteRow, Routes};
use super::rows::{Column, Rows, Seconds};
use super::tally::Tally;

/// A `trip_id`, counted from 0.
pub(super) type TripRow = u32;

#[derive(Default)]
pub(super) struct Trips {
    by_id: Ids<TripRow>,
    rows: Vec<Trip>,
    pub routes: Routes,
    looks_back: bool,
}

pub(super) struct Trip {
    pub id: String,
    pub route: Option<RouteRow>,
    pub headsign: String,
    /// The standard allows one; merged feeds have more.
    pub services: Vec<ServiceRow>,
    pub relevance: Relevance,
    /// Empty for a trip that is run once a day, at the times of its calls.
    pub headways: Vec<Headway>,
}

/// When a trip runs, as seen from the days that were asked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relevance {
    Own,
    Yesterday,
    Other,
}

/// Departures from the first stop, from `start` until just before `end`.
#[derive(Clone, Copy)]
pub(super) struct Headway {
    start: Seconds,
    end: Seconds,
    every: Seconds,
}

impl Headway {
    fn departures(self) -> impl ExactSizeIterator<Item = Seconds> {
        (self.start..self.end).step_by(self.every as usize)
    }
}

impl Trip {
    pub(super) fn runs_per_day(&self) -> u128 {
        let counts = self.headways.iter().map(|it| it.departures().len() as u128);
        counts.sum::<u128>() + u128::from(self.headways.is_empty())
    }

    /// When each run of a day leaves its first stop, if the calls say `first_departure`.
    pub(super) fn starts(&self, first_departure: Seconds) -> impl Iterator<Item = Seconds> {
        let repeated = self.headways.iter().flat_map(|it| it.departures());
        repeated.chain(self.headways.is_empty().then_some(first_departure))
    }

    /// No run of a day leaves any stop after this, if its calls leave from `first` to `last`.
    pub(super) fn last_time(&self, first: Seconds, last: Seconds) -> Time {
        match self.headways.iter().map(|headway| headway.end).max() {
            Some(end) => Time::from(end) + Time::from(last.saturating_sub(first)),
            None => last.into(),
        }
    }
}

impl Trips {
    pub(super) fn read(
        feed: &Feed<'_>,
        calendar: &mut Calendar,
        tally: &mut Tally<'_>,
    ) -> Result<Self, Error> {
        let mut rows = feed.required("trips.txt")?;
        let id = rows.required("trip_id")?;
        let service = rows.required("service_id")?;
        let route = rows.optional("route_id");
        let headsign = rows.optional("trip_headsign");
        let mut trips = Self::default();
        let mut dateless = 0;
        tally.each_row(&mut rows, |row, tally| {
            let key = row.id(id)?;
            let service = calendar.enlist(row.id(service)?);
            dateless += u64::from(service.is_none());
            tally.hold_id::<[ServiceRow; 4]>(key)?;
            if let Some(trip) = trips.find(key) {
                trips.rows[trip as usize].services.extend(service);
                return Ok(());
            }
            tally.hold::<Trip>(1)?;
            tally.hold::<u8>((key.len() + row.cell(headsign).len()) as u128)?;
            trips.by_id.insert(key.into(), trips.rows.len() as TripRow);
            trips.rows.push(Trip {
                id: row.text(id),
                route: trips.routes.enlist(row.cell(route), tally)?,
                headsign: row.text(headsign),
                services: service.into_iter().collect(),
                relevance: Relevance::Other,
                headways: Vec::new(),
            });
            Ok(())
        })?;
        let what = "left out for a service_id that is in no calendar";
        tally.warn(dateless, "trip", what);
        Ok(trips)
    }

    pub(super) fn note_days(&mut self, days: &Days) {
        self.looks_back = days.has_earlier();
        for trip in &mut self.rows {
            trip.services.sort_unstable();
            trip.services.dedup();
            if !days.own(trip).is_empty() {
                trip.relevance = Relevance::Own;
            } else if days.ran_yesterday(trip) {
                trip.relevance = Relevance::Yesterday;
            }
        }
    }

    /// Whether a trip runs on the days that were asked for.
    pub(super) fn has_own(&self) -> bool {
        (self.rows.iter()).any(|trip| trip.relevance == Relevance::Own)
    }

    /// Whether any does, or only the calls can tell if an earlier day's is still under way.
    pub(super) fn may_run(&self) -> bool {
        self.looks_back || self.has_own()
    }

    pub(super) fn read_headways(
        &mut self,
        feed: &Feed<'_>,
        tally: &mut Tally<'_>,
    ) -> Result<(), Error> {
        let Some(mut rows) = feed.optional("frequencies.txt")? else {
            return Ok(());
        };
        let id = rows.required("trip_id")?;
        let every = rows.required("headway_secs")?;
        let start = rows.required("start_time")?;
        let end = rows.required("end_time")?;
        let headway = |row: &Rows| {
            let headway = Headway {
                start: row.needed(start, row.time(start)?)?,
                end: row.needed(end, row.time(end)?)?,
                every: row.needed(every, row.number(every)?)?,
            };
            if headway.every == 0 {
                return Err(row.fault(every, "is not a positive headway"));
            }
            if headway.end < headway.start {
                let cause = "is before the start_time; after midnight, hours pass 24";
                return Err(row.fault(end, cause));
            }
            Ok(headway)
        };
        tally.each_row(&mut rows, |row, tally| {
            let trip = self.named(row, id)?;
            let trip = &mut self.rows[trip as usize];
            tally.hold::<Headway>(2)?;
            match headway(row) {
                Ok(headway) => trip.headways.push(headway),
                Err(_) if trip.relevance == Relevance::Other => {}
                Err(error) => return Err(error),
            }
            Ok(())
        })
    }

    pub(super) fn find(&self, id: &[u8]) -> Option<TripRow> {
        self.by_id.get(id).copied()
    }

    /// The trip that a cell names.
    pub(super) fn named(&self, row: &Rows, column: Column) -> Result<TripRow, Error> {
        (self.find(row.cell(column))).ok_or_else(|| row.fault(column, "is not a trip of trips.txt"))
    }

    pub(super) fn get(&self, trip: TripRow) -> &Trip {
        &self.rows[trip as usize]
    }

    pub(super) fn all(&self) -> &[Trip] {
        &self.rows
    }
}
