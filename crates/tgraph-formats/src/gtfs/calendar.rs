//! On which days each service runs: `calendar.txt` and `calendar_dates.txt`.

use std::collections::BTreeMap;
use std::iter::successors;

use tgraph_core::io::{Error, ErrorKind, OptionName};
use tgraph_core::message;

use super::files::Feed;
use super::rows::Rows;
use super::tally::Tally;
use super::{Date, Ids};

const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// A `service_id`, counted from 0.
pub(super) type ServiceRow = usize;

#[derive(Default)]
pub(super) struct Calendar {
    by_id: Ids<ServiceRow>,
    services: Vec<Service>,
}

#[derive(Default)]
struct Service {
    /// The standard allows one; merged feeds have more.
    seasons: Vec<Season>,
    /// Whether it runs, on the dates that are listed one by one.
    exceptions: BTreeMap<Date, bool>,
    has_trips: bool,
}

struct Season {
    first: Date,
    last: Date,
    weekdays: [bool; 7],
}

#[derive(Clone, Copy)]
enum Side {
    After,
    Before,
}

impl Calendar {
    pub(super) fn read(feed: &Feed<'_>, tally: &mut Tally<'_>) -> Result<Self, Error> {
        let mut calendar = Self::default();
        let weekly = feed.optional("calendar.txt")?;
        let dated = feed.optional("calendar_dates.txt")?;
        if weekly.is_none() && dated.is_none() {
            return Err(feed.lacks("calendar.txt and no calendar_dates.txt"));
        }
        if let Some(rows) = weekly {
            calendar.read_seasons(rows, tally)?;
        }
        if let Some(rows) = dated {
            calendar.read_exceptions(rows, tally)?;
        }
        Ok(calendar)
    }

    fn read_seasons(&mut self, mut rows: Rows, tally: &mut Tally<'_>) -> Result<(), Error> {
        let id = rows.required("service_id")?;
        let (start, end) = (rows.required("start_date")?, rows.required("end_date")?);
        let days = WEEKDAYS.map(|name| rows.required(name));
        let days = days.into_iter().collect::<Result<Vec<_>, _>>()?;
        tally.each_row(&mut rows, |row, tally| {
            let mut season = Season {
                first: row.date(start)?,
                last: row.date(end)?,
                weekdays: [false; 7],
            };
            for (runs, &day) in season.weekdays.iter_mut().zip(&days) {
                *runs = row.code(day, 1)? == 1;
            }
            self.service(row.id(id)?, tally)?.seasons.push(season);
            Ok(())
        })
    }

    fn read_exceptions(&mut self, mut rows: Rows, tally: &mut Tally<'_>) -> Result<(), Error> {
        let (id, date) = (rows.required("service_id")?, rows.required("date")?);
        let kind = rows.required("exception_type")?;
        tally.each_row(&mut rows, |row, tally| {
            let runs = match row.number(kind)? {
                Some(1) => true,
                Some(2) => false,
                _ => return Err(row.fault(kind, "is not 1 (added) or 2 (removed)")),
            };
            let date = row.date(date)?;
            self.service(row.id(id)?, tally)?
                .exceptions
                .insert(date, runs);
            Ok(())
        })
    }

    /// The service that a row is about to add to.
    fn service(&mut self, id: &[u8], tally: &mut Tally<'_>) -> Result<&mut Service, Error> {
        tally.hold::<Season>(1)?;
        if let Some(&service) = self.by_id.get(id) {
            return Ok(&mut self.services[service]);
        }
        tally.hold_id::<Service>(id)?;
        let service = self.services.len();
        self.by_id.insert(id.into(), service);
        self.services.push(Service::default());
        Ok(&mut self.services[service])
    }

    /// Notes that a trip has this service; `None` if there is no such service.
    pub(super) fn enlist(&mut self, id: &[u8]) -> Option<ServiceRow> {
        let service = *self.by_id.get(id)?;
        self.services[service].has_trips = true;
        Some(service)
    }

    pub(super) fn service_count(&self) -> usize {
        self.services.len()
    }

    pub(super) fn runs_on(&self, service: ServiceRow, date: Date) -> bool {
        self.services[service].runs_on(date)
    }

    /// The error for no date, or one without trips, which says what dates would do.
    pub(super) fn no_service(&self, date: Option<Date>) -> Error {
        let (Some(first), Some(last)) = (
            self.nearest(Date::EARLIEST, Side::After),
            self.nearest(Date::LATEST, Side::Before),
        ) else {
            return Error::new(ErrorKind::Empty, "the GTFS feed has no trip on any date");
        };
        let covers = format!("it covers {first} to {last}");
        let Some(date) = date else {
            let cause = format!("a GTFS feed is read for one service day; {covers}");
            let advice = message!(
                "Choose one with {}, such as {} {first}",
                OptionName("date"),
                OptionName("date")
            );
            return Error::new(ErrorKind::Ambiguous, cause).advising(advice);
        };
        let sides = [Side::Before, Side::After].into_iter();
        let nearest = (sides.filter_map(|side| self.nearest(date, side)))
            .map(|date| message!("{} {date}", OptionName("date")))
            .reduce(|before, after| message!("{} or {}", before, after));
        let cause = format!("the GTFS feed has no service on {date}; {covers}");
        let advice = message!("The nearest is {}", nearest.unwrap_or_default());
        Error::new(ErrorKind::Empty, cause).advising(advice)
    }

    /// The nearest date with a trip on one side of `date`, itself included.
    fn nearest(&self, date: Date, side: Side) -> Option<Date> {
        let in_use = self.services.iter().filter(|service| service.has_trips);
        side.nearest(in_use.filter_map(|service| service.nearest(date, side)))
    }
}

impl Side {
    fn nearest(self, dates: impl Iterator<Item = Date>) -> Option<Date> {
        match self {
            Self::After => dates.min(),
            Self::Before => dates.max(),
        }
    }
}

impl Season {
    fn holds(&self, date: Date) -> bool {
        (self.first..=self.last).contains(&date)
    }
}

impl Service {
    fn runs_on(&self, date: Date) -> bool {
        let is_in = |season: &Season| season.holds(date) && season.weekdays[date.weekday()];
        (self.exceptions.get(&date).copied()).unwrap_or_else(|| self.seasons.iter().any(is_in))
    }

    fn nearest(&self, date: Date, side: Side) -> Option<Date> {
        let is_added = |(&date, &runs): (&Date, &bool)| runs.then_some(date);
        let added = match side {
            Side::After => self.exceptions.range(date..).find_map(is_added),
            Side::Before => self.exceptions.range(..=date).rev().find_map(is_added),
        };
        // Each week of the search ends it or passes an exception, however long the season.
        let seasons = (self.seasons.iter()).filter(|season| season.weekdays.contains(&true));
        let weekly = seasons.filter_map(|season| {
            let (start, step): (_, fn(Date) -> _) = match side {
                Side::After => (date.max(season.first), Date::next),
                Side::Before => (date.min(season.last), Date::previous),
            };
            successors(Some(start), |&day| step(day))
                .take_while(|&day| season.holds(day))
                .find(|day| season.weekdays[day.weekday()] && !self.exceptions.contains_key(day))
        });
        side.nearest(weekly.chain(added))
    }
}
