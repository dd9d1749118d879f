//! Some service days of a GTFS feed, as a timetable and the connections between its stations.

mod bare;
mod calendar;
mod calls;
mod date;
mod days;
mod files;
mod numbering;
mod options;
mod pathways;
mod routes;
mod rows;
mod runs;
mod stops;
mod tally;
mod timetable;
mod transfers;
mod trips;

use tgraph_core::Dataset;
use tgraph_core::io::{Error, ErrorKind, Reader, Report};

use calendar::Calendar;
use calls::Calls;
pub use date::Date;
use days::Days;
use files::Feed;
pub(crate) use files::Files;
pub(crate) use options::FeedOptions;
use stops::Stops;
use tally::{Tally, counted};
use trips::Trips;

type Ids<T> = hashbrown::HashMap<Box<[u8]>, T>;

/// Which vehicles call where and when, before any rule for changing between them.
struct Schedule {
    days: Days,
    trips: Trips,
    stops: Stops,
    calls: Calls,
}

pub(crate) fn read(
    files: &Files,
    name: &str,
    options: FeedOptions,
    reader: &Reader,
) -> Result<(Dataset, Report), Error> {
    let feed = Feed {
        files,
        name,
        budget: reader.budget(),
    };
    let mut tally = Tally::new(feed.budget, reader.skips_bad_rows());
    let is_bare = options.is_bare_with(reader, &mut tally);
    let is_bare = is_bare.map_err(|error| error.in_file(name))?;
    let schedule = Schedule::read(&feed, options, is_bare, reader, &mut tally)?;
    let (dataset, report) = if is_bare {
        bare::read(&feed, schedule, reader, &mut tally)?
    } else {
        timetable::read(&feed, schedule, options, reader, &mut tally)?
    };
    let warnings = tally.into_warnings().into_iter();
    let report = warnings.fold(report.with_form("GTFS feed"), Report::with_warning);
    Ok((dataset, report))
}

impl Schedule {
    fn read(
        feed: &Feed<'_>,
        options: FeedOptions,
        is_bare: bool,
        reader: &Reader,
        tally: &mut Tally<'_>,
    ) -> Result<Self, Error> {
        let mut calendar = Calendar::read(feed, tally)?;
        let mut trips = Trips::read(feed, &mut calendar, tally)?;
        let Some(date) = options.date else {
            return Err(calendar.no_service(None).in_file(feed.name));
        };
        let days = if is_bare {
            Days::only(date, calendar)
        } else {
            Days::read(feed, date, options.days(), reader.timezone(), calendar)?
        };
        trips.note_days(&days);
        if !trips.may_run() {
            return Err(days.no_service().in_file(feed.name));
        }
        trips.read_headways(feed, tally)?;
        let stops = Stops::read(feed, tally)?;
        let calls = Calls::read(feed, &trips, &stops, &days, tally)?;
        Ok(Self {
            days,
            trips,
            stops,
            calls,
        })
    }

    /// The error for a schedule in which nobody can ride.
    fn no_rides(&self, feed: &Feed<'_>) -> Error {
        if !self.trips.has_own() {
            return self.days.no_service().in_file(feed.name);
        }
        let date = self.days.date();
        let cause = match self.calls.on_demand {
            0 => format!("no trip of {date} takes passengers from one station to another"),
            _ => format!(
                "the GTFS feed has only on-demand trips on {date}: their calls have booking \
                 windows, and no times to plan a journey by"
            ),
        };
        Error::new(ErrorKind::Empty, cause).in_file(feed.name)
    }

    /// The start of the reading line, for so many runs on the days that were asked for.
    fn remarks(&self, runs: u64) -> Vec<String> {
        let mut remarks = vec![format!("{} on {}", counted(runs, "trip"), self.days)];
        if self.calls.interpolated > 0 {
            let calls = counted(self.calls.interpolated, "call");
            remarks.push(format!("{calls} timed by interpolation"));
        }
        remarks
    }
}
