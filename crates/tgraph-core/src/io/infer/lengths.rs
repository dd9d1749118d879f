//! Columns that hold a length of time: how long an edge lasts, or takes to cross.

use super::header::Header;
use super::positions::Positions;
use super::profile::Profile;
use super::vocabulary;
use crate::io::OptionName;
use crate::io::columns::Role;
use crate::io::notes::Notes;
use crate::io::value::{TimeKind, marks, quantity};
use crate::{ClockUnit, message};

pub(crate) fn is_duration(name: &str) -> bool {
    vocabulary::is_time_named(name, &["duration", "dur"])
}

pub(crate) fn is_travel(name: &str) -> bool {
    vocabulary::is_time_named(name, &["travel", "owlt", "traversal"])
        || ["transitiontime", "transittime"].contains(&vocabulary::words(name).concat().as_str())
}

/// The first unused column with such a name, if most of its values are lengths.
fn find(header: Header<'_>, positions: Positions, test: impl Fn(&str) -> bool) -> Option<usize> {
    header.named(test).into_iter().find(|&column| {
        let is_length = |cell: &&[u8]| {
            TimeKind::of(cell) == Some(TimeKind::Number)
                || quantity::clock_length(cell).is_some()
                || marks::is_infinite(cell)
        };
        !positions.uses(column)
            && 2 * header.cells(column).filter(is_length).count() >= header.rows.len()
    })
}

/// Gives a travel time its role. A column that only may be one gets a warning.
pub(super) fn with_travel(
    header: Header<'_>,
    positions: Positions,
    warnings: &mut Notes,
) -> Positions {
    if positions.has(Role::Departure) {
        return positions;
    }
    if let Some(column) = find(header, positions, is_travel) {
        return positions.with(Role::Travel, column);
    }
    let doubtful =
        find(header, positions, may_be_travel).or_else(|| stray_duration(header, positions));
    let takes_time = |&column: &usize| {
        let values = header.profile(column);
        values.least >= 0.0 && (values.most > 0.0 || values.values.is_empty())
    };
    if let Some(column) = doubtful
        .filter(takes_time)
        .filter(|_| !header.rows.is_empty())
    {
        let name = &header.names[column];
        warnings.push(message!(
            "`{name}` was not used, so crossing an edge takes no time; if it is the travel time, \
             give {} {}",
            OptionName("columns"),
            header.flag(positions.with(Role::Travel, column))
        ));
    }
    positions
}

/// `delay`, `link_latency_ms` or `flight_time`, but not `weather_delay` or `reply_lag`.
fn may_be_travel(name: &str) -> bool {
    const DELAYS: &[&str] = &[
        "delay",
        "latency",
        "lag",
        "lambda",
        "λ",
        "propagation",
        "tt",
    ];
    const MOTIONS: &[&str] = &[
        "air",
        "crossing",
        "drive",
        "driving",
        "flight",
        "journey",
        "lead",
        "light",
        "ride",
        "run",
        "running",
        "sailing",
        "shipping",
        "transfer",
        "transit",
        "transition",
        "transmission",
        "trip",
        "walk",
        "walking",
    ];
    const QUALIFIERS: &[&str] = &[
        "average", "avg", "edge", "link", "mean", "network", "one", "oneway", "prop", "way", "in",
    ];
    let words = vocabulary::words(name);
    let is_in = |lists: &[&[&str]], word: &str| lists.iter().any(|list| list.contains(&word));
    let (known, rest): (Vec<_>, Vec<_>) = (words.iter().map(String::as_str))
        .partition(|word| is_in(&[DELAYS, MOTIONS, QUALIFIERS], word));
    let is_length =
        |word: &&str| *word == "time" || vocabulary::unit(&format!("x {word}")).is_some();
    let has = |list| known.iter().any(|word| is_in(&[list], word));
    rest.iter().all(is_length) && (has(DELAYS) || (has(MOTIONS) && !rest.is_empty()))
}

/// A duration beside a start and an end, if it is not their difference in any unit.
fn stray_duration(header: Header<'_>, positions: Positions) -> Option<usize> {
    let column = find(header, positions, is_duration)?;
    let columns = [
        positions.get(Role::Start)?,
        positions.get(Role::End)?,
        column,
    ];
    let [starts, ends, durations] = columns.map(|column| header.profile(column));
    let is_whole = |times: &Profile<'_>| times.kind == Some(TimeKind::Number) && !times.has_words();
    if ![&starts, &ends, &durations].into_iter().all(is_whole) {
        return None;
    }
    let lengths = (starts.values.iter().zip(&ends.values)).map(|(start, end)| end - start);
    let rows: Vec<(f64, f64)> = lengths.zip(durations.values).collect();
    // An end may be included, which adds one step of any length to every duration.
    let excess = |(length, duration): &(f64, f64)| duration - length;
    let step = rows.first().map(excess)?;
    let is_offset = step >= 0.0 && rows.iter().all(|row| (excess(row) - step).abs() < 1e-6);
    let is_difference_in = |unit: f64| {
        // Durations may be rounded.
        let is_near = |(length, duration): &&(f64, f64)| (length / unit - duration).abs() <= 1.0;
        2 * rows.iter().filter(is_near).count() > rows.len()
    };
    let units = [1.0, 1e-3, 60.0, 1e3, 3600.0, 6e4, 86_400.0, 1e6, 1e9];
    (!is_offset && !units.into_iter().any(is_difference_in)).then_some(column)
}

/// The unit of a file's times, as far as it is stated or evident.
pub(super) fn unit_of_times(
    header: Header<'_>,
    positions: Positions,
    stated: Option<ClockUnit>,
) -> Option<ClockUnit> {
    match positions.first().filter(|_| !positions.has_day()) {
        Some(time) if !header.profile(time).is_dates() => stated
            .or_else(|| vocabulary::unit(header.names.get(time)?))
            .or_else(|| header.profile(time).unix_unit()),
        _ => Some(ClockUnit::Second),
    }
}

/// Gives a duration its role where its unit is certain. Elsewhere the rows stay contacts, which is a
/// fair reading, and a warning says how to change that.
pub(super) fn with_duration(
    header: Header<'_>,
    positions: Positions,
    stated: Option<ClockUnit>,
    warnings: &mut Notes,
) -> Positions {
    let others = [Role::End, Role::Departure, Role::Event, Role::TimeSet];
    let mentions = |name: &str| name.to_lowercase().contains("duration");
    let column = find(header, positions, is_duration).or_else(|| find(header, positions, mentions));
    let Some(column) = column.filter(|_| !others.iter().any(|&role| positions.has(role))) else {
        return positions;
    };
    // After a departure, a duration is a trip's.
    if positions
        .first()
        .is_some_and(|time| vocabulary::is_departure(&header.names[time]))
    {
        return positions;
    }
    let name = &header.names[column];
    let own_unit = vocabulary::unit(name).or_else(|| {
        let is_clocked = header.cells(column).any(|cell| cell.contains(&b':'));
        is_clocked.then_some(ClockUnit::Second)
    });
    let time = positions.first().filter(|_| !positions.has_day());
    let are_numbers = time.is_some_and(|time| !header.profile(time).is_dates());
    let is_certain = match (own_unit, unit_of_times(header, positions, stated)) {
        (Some(_), Some(_)) | (None | Some(ClockUnit::Second), None) => true,
        (Some(_), None) => false,
        (None, Some(unit)) => {
            let is_named = time.is_some_and(|time| vocabulary::unit(&header.names[time]).is_some());
            stated.is_some() || (are_numbers && (is_named || unit == ClockUnit::Second))
        }
    };
    let lasting = positions.with(Role::Duration, column);
    let is_start = time.is_some_and(|time| header.claimants(Role::Start).any(|c| c == time));
    if is_duration(name) && !header.cells(column).any(marks::is_missing) {
        if is_certain {
            return lasting;
        }
        if is_start && !are_numbers {
            warnings.push(message!(
                "`{name}` was read as seconds; if it counts something else, give {}",
                OptionName("time-unit")
            ));
            return lasting;
        }
    }
    warnings.push(message!(
        "`{name}` was not used, so each row is a contact at one time; if it says how long \
         the row lasts, give {} {}",
        OptionName("columns"),
        header.flag(lasting)
    ));
    positions
}
