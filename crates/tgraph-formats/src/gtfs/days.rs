//! The service days that are read, and when each begins.
//!
//! GTFS counts a day's times from twelve hours before its noon. Two such origins are 24 hours apart,
//! unless the clocks change between the two noons.

use std::fmt;

use tgraph_core::io::{Error, OptionName};
use tgraph_core::{Time, Zone, message};

use super::Date;
use super::calendar::Calendar;
use super::files::Feed;
use super::tally::Tally;
use super::trips::Trip;

pub(super) const DAY: Time = 24 * 3600;
/// A time has at most four digits of hours, and so has the start of a headway that is added to it.
const MOST_EARLIER_DAYS: i32 = 2 * 10_000 / 24 + 1;

/// The feed's zone, or why it is not known. Every day then has 24 hours.
type KnownZone = Result<Zone, String>;

#[derive(Clone, Copy)]
struct Day {
    date: Date,
    /// Its origin, in seconds after that of the first day that was asked for.
    origin: Time,
}

pub(super) struct Days {
    calendar: Calendar,
    /// The days that were asked for. There is at least one.
    own: Vec<Day>,
    /// The days before them, from yesterday backwards.
    earlier: Vec<Day>,
    /// For each service, the origins of the `own` days on which it runs.
    origins_by_service: Vec<Vec<Time>>,
    zone: KnownZone,
}

impl Days {
    /// One day, with none before it.
    pub(super) fn only(date: Date, calendar: Calendar) -> Self {
        Self::new(calendar, vec![Day { date, origin: 0 }], Vec::new())
    }

    /// `count` days from `first` on, by the clocks of `stated_zone`, or else of agency.txt.
    pub(super) fn read(
        feed: &Feed<'_>,
        first: Date,
        count: u32,
        stated_zone: Option<Zone>,
        calendar: Calendar,
    ) -> Result<Self, Error> {
        let zone = match stated_zone {
            Some(zone) => Ok(zone),
            None => agency_zone(feed)?,
        };
        let start_of = |date: Date| date.service_start(zone.clone().unwrap_or_default());
        let day = |offset: i32| {
            let date = first.plus(offset)?;
            let origin = start_of(date) - start_of(first);
            Some(Day { date, origin })
        };
        let own = (0..count as i32).map_while(day).collect();
        let earlier = (1..=MOST_EARLIER_DAYS).map_while(|back| day(-back));
        let days = Self::new(calendar, own, earlier.collect());
        Ok(Self { zone, ..days })
    }

    fn new(calendar: Calendar, own: Vec<Day>, earlier: Vec<Day>) -> Self {
        let origins = |service| {
            let served = own.iter().filter(|day| calendar.runs_on(service, day.date));
            served.map(|day| day.origin).collect()
        };
        Self {
            origins_by_service: (0..calendar.service_count()).map(origins).collect(),
            calendar,
            own,
            earlier,
            zone: Ok(Zone::UTC),
        }
    }

    pub(super) fn date(&self) -> Date {
        self.own[0].date
    }

    pub(super) fn zone(&self) -> Zone {
        self.zone.clone().unwrap_or_default()
    }

    pub(super) fn count(&self) -> usize {
        self.own.len()
    }

    /// 24:00 of the last day.
    pub(super) fn end(&self) -> Time {
        self.own.last().map_or(0, |day| day.origin) + DAY
    }

    /// The origins of the days that were asked for on which `trip` runs, in order.
    pub(super) fn own(&self, trip: &Trip) -> Vec<Time> {
        let services = trip.services.iter();
        let origins = services.flat_map(|&service| &self.origins_by_service[service]);
        let mut origins: Vec<Time> = origins.copied().collect();
        origins.sort_unstable();
        origins.dedup();
        origins
    }

    /// The origins of the earlier days on which `trip` runs, and whose `last_time` is not yet past.
    pub(super) fn earlier(&self, trip: &Trip, last_time: Time) -> Vec<Time> {
        let days = (self.earlier.iter()).take_while(|day| day.origin + last_time >= 0);
        let served = days.filter(|day| self.runs_on(trip, day.date));
        served.map(|day| day.origin).collect()
    }

    pub(super) fn has_earlier(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub(super) fn ran_yesterday(&self, trip: &Trip) -> bool {
        (self.earlier.first()).is_some_and(|day| self.runs_on(trip, day.date))
    }

    fn runs_on(&self, trip: &Trip, date: Date) -> bool {
        (trip.services.iter()).any(|&service| self.calendar.runs_on(service, date))
    }

    /// The error for days without trips, which says what dates would do.
    pub(super) fn no_service(&self) -> Error {
        self.calendar.no_service(Some(self.date()))
    }

    /// Warns if the days' lengths were guessed. It matters only where several days meet.
    pub(super) fn warn_of_zone(&self, tally: &mut Tally<'_>) {
        if let Err(doubt) = &self.zone {
            tally.add_warning(message!(
                "{doubt}, so every day is taken to have 24 hours: name the zone with {}",
                OptionName("timezone")
            ));
        }
    }
}

impl fmt::Display for Days {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.own[..] {
            [first, .., last] => write!(f, "{} to {}", first.date, last.date),
            _ => self.date().fmt(f),
        }
    }
}

/// All agencies of a feed must have one zone, so the first speaks for them.
fn agency_zone(feed: &Feed<'_>) -> Result<KnownZone, Error> {
    let mut name = String::new();
    if let Some(mut rows) = feed.optional("agency.txt")?
        && rows.advance()?
    {
        name = rows.text(rows.optional("agency_timezone"));
    }
    if name.is_empty() {
        return Ok(Err("the feed gives no agency_timezone".to_owned()));
    }
    let unknown = |_| format!("the agency_timezone {name:?} is not a known time zone");
    Ok(name.parse().map_err(unknown))
}
