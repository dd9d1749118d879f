//! Rows that leave one vertex and arrive at another.

use super::header::Header;
use super::lengths;
use super::positions::Positions;
use super::sides::{self, PLACES};
use super::split_date::{self, Day};
use super::vocabulary::{self, PLAIN_TIME};
use crate::io::columns::Role;
use crate::io::notes::Notes;
use crate::io::reader::Travel;
use crate::io::value::TimeKind;
use crate::io::{Error, Message, OptionName, Reader};
use crate::message;

/// The roles, if the header names a departure with its arrival or its length.
pub(super) fn named(
    header: Header<'_>,
    day: Option<Day>,
    warnings: &mut Notes,
) -> Result<Option<Positions>, Error> {
    let timed = |test: fn(&str) -> bool| {
        let mut columns = header.named(test);
        columns.retain(|&column| header.rows.is_empty() || header.kind(column).is_some());
        match columns[..] {
            [only] => Some((only, None)),
            _ => (header.date_and_clock(&columns)).map(|(date, clock)| (date, Some(clock))),
        }
    };
    let Some((departure, clock)) = timed(vocabulary::is_departure) else {
        return Ok(None);
    };
    let arrival = timed(vocabulary::is_arrival);
    let is_length = |name: &str| lengths::is_travel(name) || lengths::is_duration(name);
    let length = (header.named(is_length).first().copied()).filter(|_| arrival.is_none());
    if arrival.is_none() && length.is_none() {
        return Ok(None);
    }
    let (arrival, end_clock) = arrival.unzip();
    let end_clock = end_clock.flatten();
    let day = day.filter(|&day| clock.is_none() && is_on(day, header, departure, warnings));
    let mut taken = vec![Some(departure), clock, arrival, end_clock, length];
    taken.extend(day.iter().flat_map(|day| day.columns()).map(Some));
    let (u, v) = header.ends(&taken)?;
    let positions = Positions::between(u, v)
        .with(Role::Departure, departure)
        .with(Role::Clock, clock)
        .with(Role::Arrival, arrival)
        .with(Role::EndClock, end_clock)
        .with(Role::Travel, length);
    let positions = day.map_or(positions, |day| day.added_to(positions));
    let is_rival = |&column: &usize| {
        header.rank(column) <= PLAIN_TIME && !positions.uses(column) && !header.holds_days(column)
    };
    if header.claimants(Role::Time).any(|column| is_rival(&column)) {
        warnings.push(advice(header, "the rows were not read as trips", positions));
        return Ok(None);
    }
    Ok(Some(positions))
}

/// The column that is named `trip` or `trip_id`, and has no other role.
///
/// `flight` is not taken for one, since two airlines may use the same number.
pub(super) fn column(header: Header<'_>, positions: Positions) -> Option<usize> {
    let is_trip = |name: &str| matches!(&*vocabulary::words(name).concat(), "trip" | "tripid");
    // A column of a type that cannot be read shows no cells.
    let is_read = |column| header.cells(column).any(|cell| !cell.is_empty());
    let mut columns = header.named(is_trip).into_iter();
    columns.find(|&column| !positions.uses(column) && is_read(column))
}

/// Whether the departures are times of this day. Plain numbers beside a date leave that in doubt.
fn is_on(day: Day, header: Header<'_>, departure: usize, warnings: &mut Notes) -> bool {
    if day.suits(header, departure) {
        return true;
    }
    if header.kind(departure) != Some(TimeKind::Number) || header.profile(departure).is_unix_time()
    {
        return false;
    }
    let is_on = split_date::holds_hours_and_minutes(header, departure);
    let (name, date) = (&header.names[departure], &header.names[day.columns()[0]]);
    warnings.push(if is_on {
        message!(
            "`{name}` was read as hours and minutes on the day in `{date}`; if it counts \
             something else, give {} without the date",
            OptionName("columns")
        )
    } else {
        message!(
            "`{name}` was read without the day in `{date}`; to confirm that, give {}",
            OptionName("columns")
        )
    });
    is_on
}

/// Intervals between places may be trips, or links that are open for a while.
pub(super) fn from_intervals(
    header: Header<'_>,
    positions: Positions,
    warnings: &mut Notes,
) -> Positions {
    let [u, v] = positions.ends();
    if !positions.has(Role::End) || positions.has(Role::Travel) || !is_place(&header.names[u]) {
        return positions;
    }
    let trips = (positions.recast(Role::Start, Role::Departure)).recast(Role::End, Role::Arrival);
    let names_trip = |name: &String| {
        let joined = vocabulary::words(name).concat();
        let starts = |word: &&str| joined.starts_with(word);
        ["trip", "ride", "flight", "journey"].iter().any(starts)
    };
    if sides::trip_ends(header.names) == Some((u, v)) || header.names.iter().any(names_trip) {
        return trips;
    }
    let reading = "each row was read as a link that is open from its start to its end";
    warnings.push(advice(header, reading, trips));
    positions
}

fn is_place(name: &str) -> bool {
    let joined = vocabulary::words(name).concat();
    vocabulary::has_word(name, PLACES) || ["origin", "orig"].contains(&&*joined)
}

/// What a table's names say on whether its intervals are really rides. Its values say the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RideSigns {
    /// It has no intervals, or their meaning is stated, or has had its warning.
    Excluded,
    None,
    /// A column names a line or a vehicle.
    Vehicles,
}

/// `is_spell` is whether the header has `terminus`, which is never an arrival.
pub(super) fn signs(
    header: Header<'_>,
    positions: Positions,
    options: &Reader,
    is_spell: bool,
) -> RideSigns {
    const VEHICLES: &[&str] = &[
        "line", "route", "trip", "vehicle", "train", "bus", "flight", "ferry", "service",
    ];
    let is_stated = options.columns.is_some() || options.is_half_open.is_some() || is_spell;
    let source = header.names.get(positions.ends()[0]);
    let is_warned = positions.has(Role::End) && source.is_some_and(|name| is_place(name));
    let lasts = positions.has(Role::End) || positions.has(Role::Duration);
    if !lasts
        || is_stated
        || is_warned
        || positions.has(Role::Travel)
        || options.travel == Travel::Unwanted
    {
        RideSigns::Excluded
    } else if header
        .names
        .iter()
        .any(|name| vocabulary::has_word(name, VEHICLES))
    {
        RideSigns::Vehicles
    } else {
        RideSigns::None
    }
}

fn advice(header: Header<'_>, reading: &str, trips: Positions) -> Message {
    message!(
        "{reading}; if each is a trip that takes time, give {} {}",
        OptionName("columns"),
        header.flag(trips)
    )
}
