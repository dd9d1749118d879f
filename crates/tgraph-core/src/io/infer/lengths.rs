//! Columns that hold a length of time: how long an edge lasts, or takes to cross.

use super::header::Header;
use super::positions::Positions;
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

pub(super) fn with_travel(header: Header<'_>, positions: Positions) -> Positions {
    if positions.has(Role::Departure) {
        return positions;
    }
    positions.with(Role::Travel, find(header, positions, is_travel))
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
