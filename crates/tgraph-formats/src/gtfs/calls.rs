//! Where and when the trips call: `stop_times.txt`.
//!
//! The calls of the days that were asked for are kept. Whether an earlier day's trip is needed shows
//! only once all its rows are read, since they may stand anywhere. So yesterday's calls are kept on
//! trial, and the rare trip that is older yet, or faulty, is read in a second pass.

use tgraph_core::io::{Error, ErrorKind};

use super::days::Days;
use super::files::Feed;
use super::rows::{Column, Rows, Seconds, clock_time, real_number};
use super::stops::{StopRow, Stops};
use super::tally::Tally;
use super::trips::{Relevance, TripRow, Trips};

const FILE: &str = "stop_times.txt";
/// The `pickup_type` or `drop_off_type` that forbids it. The others allow it, some on request.
const FORBIDDEN: u32 = 1;

#[derive(Clone, Copy)]
pub(super) struct Call {
    pub trip: TripRow,
    pub stop: StopRow,
    pub arrival: Seconds,
    pub departure: Seconds,
    pub may_board: bool,
    pub may_alight: bool,
    is_timed: bool,
    pub sequence: u32,
    /// Along the trip's shape; NaN where it is not given.
    distance: f64,
    line: u64,
}

/// The calls of the trips that run, by trip and in order, all with times that never go back.
#[derive(Default)]
pub(super) struct Calls {
    rows: Vec<Call>,
    pub interpolated: u64,
    pub on_demand: u64,
}

/// What the first pass learns of a trip that does not run on the days that were asked for.
#[derive(Clone, Copy)]
struct Glimpse {
    earliest: Seconds,
    latest: Seconds,
    /// Whether the first pass has kept all its calls.
    is_whole: bool,
}

impl Calls {
    pub(super) fn read(
        feed: &Feed<'_>,
        trips: &Trips,
        stops: &Stops,
        days: &Days,
        tally: &mut Tally<'_>,
    ) -> Result<Self, Error> {
        let mut calls = Self::default();
        let mut rows = feed.required(FILE)?;
        let glimpses = calls.first_pass(&mut rows, trips, stops, tally)?;

        let is_needed: Vec<bool> = (trips.all().iter().zip(&glimpses))
            .map(|(trip, glimpse)| {
                let last_time = trip.last_time(glimpse.earliest, glimpse.latest);
                trip.relevance == Relevance::Own || !days.earlier(trip, last_time).is_empty()
            })
            .collect();
        let has = |trip: TripRow, is_whole: bool| {
            is_needed[trip as usize] && glimpses[trip as usize].is_whole == is_whole
        };
        calls.rows.retain(|call| has(call.trip, true));
        if (0..glimpses.len() as TripRow).any(|trip| has(trip, false)) {
            let is_missing = |trip| has(trip, false);
            calls.second_pass(&mut feed.required(FILE)?, trips, stops, is_missing, tally)?;
        }
        let what = "on demand left out: a booking window is no timetable";
        tally.warn(calls.on_demand, "call", what);
        calls.complete(rows.file(), stops, tally)?;
        Ok(calls)
    }

    /// The calls of each trip.
    pub(super) fn by_trip(&self) -> impl Iterator<Item = &[Call]> {
        self.rows.chunk_by(|a, b| a.trip == b.trip)
    }

    fn first_pass(
        &mut self,
        rows: &mut Rows,
        trips: &Trips,
        stops: &Stops,
        tally: &mut Tally<'_>,
    ) -> Result<Vec<Glimpse>, Error> {
        let columns = Columns::of(rows)?;
        let mut glimpses: Vec<_> = (trips.all().iter())
            .map(|trip| Glimpse {
                earliest: Seconds::MAX,
                latest: 0,
                is_whole: trip.relevance != Relevance::Other,
            })
            .collect();
        // A trip's rows mostly stand together, which saves looking it up.
        let mut last_id = Vec::new();
        let mut trip = 0;
        tally.each_row(rows, |row, tally| {
            if row.id(columns.trip)? != last_id {
                trip = trips.named(row, columns.trip)?;
                row.cell(columns.trip).clone_into(&mut last_id);
            }
            let relevance = trips.get(trip).relevance;
            if relevance == Relevance::Own {
                return self.add(columns.call(row, trip, stops)?, tally);
            }
            let glimpse = &mut glimpses[trip as usize];
            let mut times = [columns.departure, columns.arrival].into_iter();
            if let Some(time) = times.find_map(|column| clock_time(row.cell(column))) {
                glimpse.earliest = glimpse.earliest.min(time);
                glimpse.latest = glimpse.latest.max(time);
            }
            if glimpse.is_whole {
                match columns.call(row, trip, stops) {
                    Ok(Some(call)) => self.add(Some(call), tally)?,
                    _ => glimpse.is_whole = false,
                }
            }
            Ok(())
        })?;
        Ok(glimpses)
    }

    fn second_pass(
        &mut self,
        rows: &mut Rows,
        trips: &Trips,
        stops: &Stops,
        is_wanted: impl Fn(TripRow) -> bool,
        tally: &mut Tally<'_>,
    ) -> Result<(), Error> {
        let columns = Columns::of(rows)?;
        // The first pass has dealt with the rows that name no trip.
        tally.each_row(rows, |row, tally| {
            match trips.find(row.cell(columns.trip)) {
                Some(trip) if is_wanted(trip) => self.add(columns.call(row, trip, stops)?, tally),
                _ => Ok(()),
            }
        })
    }

    /// `None` is a call on demand.
    fn add(&mut self, call: Option<Call>, tally: &mut Tally<'_>) -> Result<(), Error> {
        tally.hold::<Call>(1)?;
        self.on_demand += u64::from(call.is_none());
        self.rows.extend(call);
        Ok(())
    }

    /// Puts the calls in order, checks each trip's times, and fills in those that it lacks.
    fn complete(&mut self, file: &str, stops: &Stops, tally: &mut Tally<'_>) -> Result<(), Error> {
        (self.rows).sort_unstable_by_key(|call| (call.trip, call.sequence, call.line));
        for trip in self.rows.chunk_by_mut(|a, b| a.trip == b.trip) {
            match check(trip, stops) {
                Ok(()) => self.interpolated += interpolate(trip),
                Err(error) => {
                    tally.excuse(error.in_file(file))?;
                    // Which of its rows is the wrong one cannot be known.
                    for call in trip {
                        call.is_timed = false;
                    }
                }
            }
        }
        self.rows.retain(|call| call.is_timed);
        Ok(())
    }
}

struct Columns {
    trip: Column,
    stop: Column,
    arrival: Column,
    departure: Column,
    sequence: Column,
    pickup: Column,
    drop_off: Column,
    distance: Column,
    booking_window: Column,
}

impl Columns {
    fn of(rows: &Rows) -> Result<Self, Error> {
        let booking_window = rows.optional("start_pickup_drop_off_window");
        let trip = rows.required("trip_id")?;
        let departure = rows.required("departure_time").map_err(|error| {
            let why = if booking_window.is_present() {
                "The feed has only on-demand trips, with booking windows and no timetable"
            } else {
                "Without departure times a feed has no timetable to ride by"
            };
            error.advising(why.into())
        })?;
        Ok(Self {
            trip,
            // A trip on demand may serve a zone instead of a stop.
            stop: if booking_window.is_present() {
                rows.optional("stop_id")
            } else {
                rows.required("stop_id")?
            },
            arrival: rows.required("arrival_time")?,
            departure,
            sequence: rows.required("stop_sequence")?,
            pickup: rows.optional("pickup_type"),
            drop_off: rows.optional("drop_off_type"),
            distance: rows.optional("shape_dist_traveled"),
            booking_window,
        })
    }

    /// `None` for a call on demand.
    fn call(&self, row: &Rows, trip: TripRow, stops: &Stops) -> Result<Option<Call>, Error> {
        if !row.cell(self.booking_window).is_empty() {
            return Ok(None);
        }
        let arrival = row.time(self.arrival)?;
        let departure = row.time(self.departure)?;
        Ok(Some(Call {
            trip,
            stop: stops.named(row, self.stop)?,
            arrival: arrival.or(departure).unwrap_or(0),
            departure: departure.or(arrival).unwrap_or(0),
            may_board: row.code(self.pickup, 3)? != FORBIDDEN,
            may_alight: row.code(self.drop_off, 3)? != FORBIDDEN,
            is_timed: arrival.or(departure).is_some(),
            sequence: row.needed(self.sequence, row.number(self.sequence)?)?,
            distance: real_number(row.cell(self.distance)).unwrap_or(f64::NAN),
            line: row.line(),
        }))
    }
}

fn check(trip: &[Call], stops: &Stops) -> Result<(), Error> {
    let fault =
        |call: &Call, cause: String| Err(Error::new(ErrorKind::Value, cause).on_line(call.line));
    for pair in trip.windows(2) {
        let [a, b] = pair else { continue };
        let content = |call: &Call| (stops.station(call.stop), call.arrival, call.departure);
        if a.sequence == b.sequence && content(a) != content(b) {
            return fault(
                b,
                format!("the trip has this stop_sequence on line {} too", a.line),
            );
        }
    }
    for (end, call) in [("first", trip.first()), ("last", trip.last())] {
        if let Some(call) = call.filter(|call| !call.is_timed) {
            return fault(call, format!("the {end} call of a trip needs a time"));
        }
    }
    let mut before: Option<&Call> = None;
    for call in trip.iter().filter(|call| call.is_timed) {
        let (arrival, departure) = (clock(call.arrival), clock(call.departure));
        if call.departure < call.arrival {
            return fault(
                call,
                format!("the trip leaves at {departure}, before it arrives at {arrival}"),
            );
        }
        if let Some(before) = before
            && before.sequence != call.sequence
            && call.arrival < before.departure
        {
            let (left, line) = (clock(before.departure), before.line);
            let cause = format!(
                "the arrival at {arrival} is before the departure at {left} on line {line}"
            );
            return fault(call, cause);
        }
        before = Some(call);
    }
    Ok(())
}

/// Shown only in errors, and so formatted only then.
fn clock(time: Seconds) -> impl std::fmt::Display {
    std::fmt::from_fn(move |f| {
        write!(
            f,
            "{:02}:{:02}:{:02}",
            time / 3600,
            time / 60 % 60,
            time % 60
        )
    })
}

/// Times the calls between two timed ones: by distance if all have one, or else evenly. Returns how
/// many there were.
fn interpolate(trip: &mut [Call]) -> u64 {
    let (mut count, mut from) = (0, 0);
    for to in 1..trip.len() {
        if !trip[to].is_timed {
            continue;
        }
        let stretch = &mut trip[from..=to];
        let (first, last, legs) = (stretch[0], stretch[to - from], to - from);
        let length = last.distance - first.distance;
        let has_distances = length > 0.0
            && length.is_finite()
            && stretch.is_sorted_by(|a, b| a.distance <= b.distance);
        let span = last.arrival.saturating_sub(first.departure);
        for (leg, call) in stretch[..legs].iter_mut().enumerate().skip(1) {
            let elapsed = if has_distances {
                (f64::from(span) * ((call.distance - first.distance) / length)).round() as Seconds
            } else {
                ((u64::from(span) * leg as u64 + legs as u64 / 2) / legs as u64) as Seconds
            };
            call.arrival = first.departure + elapsed;
            (call.departure, call.is_timed) = (call.arrival, true);
            count += 1;
        }
        from = to;
    }
    count
}
