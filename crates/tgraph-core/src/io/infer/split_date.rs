//! A date that is spread over several columns.

use super::header::Header;
use super::positions::Positions;
use super::vocabulary;
use crate::io::columns::Role;
use crate::io::notes::Notes;
use crate::io::value::{TimeKind, midnight, quantity};
use crate::io::{Error, OptionName};
use crate::message;

/// The columns that give the day of a row.
#[derive(Clone, Copy)]
pub(super) enum Day {
    Date(usize),
    Parts([usize; 3]),
}

fn part(header: Header<'_>, names: &[&str]) -> Option<usize> {
    let columns = header.named(|name| names.contains(&vocabulary::words(name).concat().as_str()));
    columns.first().copied()
}

/// Whether every number in the column could be a time of day such as `610`.
pub(super) fn holds_hours_and_minutes(header: Header<'_>, column: usize) -> bool {
    let numbers = || {
        header
            .cells(column)
            .filter(|cell| quantity::whole(cell).is_some())
    };
    header.kind(column) == Some(TimeKind::Number)
        && numbers().all(|cell| quantity::hours_and_minutes(cell).is_some())
        && numbers().any(|cell| cell.len() > 2)
}

impl Day {
    pub(super) fn find(header: Header<'_>) -> Option<Self> {
        let is_day = |&column: &usize| header.holds_days(column);
        let date = header.claimants(Role::Time).find(is_day);
        date.map(Self::Date).or_else(|| {
            let year = part(header, &["year", "yr", "yyyy"])?;
            let month = part(header, &["month", "mon", "mo", "mm"])?;
            let day = part(header, &["day", "dayofmonth", "dom", "dd"])?;
            let rows = (header.cells(year).zip(header.cells(month))).zip(header.cells(day));
            let dates = rows.filter_map(|((year, month), day)| {
                midnight(quantity::whole(year)?, month, quantity::whole(day)?)
            });
            (2 * dates.count() >= header.rows.len()).then_some(Self::Parts([year, month, day]))
        })
    }

    pub(super) fn columns(self) -> Vec<usize> {
        match self {
            Self::Date(date) => vec![date],
            Self::Parts(parts) => parts.to_vec(),
        }
    }

    pub(super) fn added_to(self, positions: Positions) -> Positions {
        match self {
            Self::Date(date) => positions.with(Role::Date, date),
            Self::Parts([year, month, day]) => (positions.with(Role::Year, year))
                .with(Role::Month, month)
                .with(Role::Day, day),
        }
    }

    /// Whether the column holds times of day: as `06:10`, or beside the parts of a date as `610`.
    pub(super) fn suits(self, header: Header<'_>, column: usize) -> bool {
        header.kind(column) == Some(TimeKind::Clock)
            || (matches!(self, Self::Parts(_)) && holds_hours_and_minutes(header, column))
    }

    /// The roles, if this day and perhaps a time of day are all the time that a row has.
    pub(super) fn contacts(
        self,
        header: Header<'_>,
        warnings: &mut Notes,
    ) -> Result<Option<Positions>, Error> {
        let hour = part(header, &["hour", "hr", "hh"]);
        let minute = hour.and(part(header, &["minute", "min", "mi"]));
        let second = minute.and(part(header, &["second", "sec", "ss"]));
        let mut taken: Vec<_> = self.columns().into_iter().map(Some).collect();
        taken.extend([hour, minute, second]);
        let is_timed = |&column: &usize| {
            let claim = vocabulary::claim(&header.names[column]);
            let is_time = claim.is_some_and(|claim| match claim.role {
                Role::Time => claim.rank < vocabulary::PERIOD,
                role => role == Role::Start,
            });
            is_time && !taken.contains(&Some(column)) && header.kind(column).is_some()
        };
        let others: Vec<_> = (0..header.names.len()).filter(is_timed).collect();
        let has_end = header.claimants(Role::End).next().is_some();
        let is_hourly = |&hour: &usize| {
            (header.cells(hour).filter_map(quantity::whole)).all(|hour| (0..=24).contains(&hour))
                && header.kind(hour) == Some(TimeKind::Number)
        };
        let time = match (self, &others[..]) {
            (_, []) if hour.as_ref().is_some_and(is_hourly) => None,
            (Self::Parts(_), []) if hour.is_none() => None,
            (Self::Parts(_), &[time]) if !has_end && self.suits(header, time) => Some(time),
            (Self::Parts(_), &[time])
                if !has_end && header.kind(time) == Some(TimeKind::Number) =>
            {
                if !header.profile(time).is_unix_time() {
                    warnings.push(message!(
                        "`{}` alone was read as the time; to read the date, give {} with \
                         year, month and day",
                        &header.names[time],
                        OptionName("columns")
                    ));
                }
                return Ok(None);
            }
            _ => return Ok(None),
        };
        taken.push(time);
        let (u, v) = header.ends(&taken)?;
        let positions = self.added_to(Positions::between(u, v));
        Ok(Some(match time {
            Some(time) => positions.with(Role::Time, time),
            None => (positions.with(Role::Hour, hour).with(Role::Minute, minute))
                .with(Role::Second, second),
        }))
    }

    /// The roles, if `start` and `end` are times of this day.
    pub(super) fn intervals(self, header: Header<'_>) -> Result<Option<Positions>, Error> {
        let only = |role| match header.claimants(role).collect::<Vec<_>>()[..] {
            [column] => Some(column),
            _ => None,
        };
        let times = only(Role::Start).filter(|&start| self.suits(header, start));
        let Some((start, end)) = times.zip(only(Role::End)) else {
            return Ok(None);
        };
        let taken = [self.columns(), vec![start, end]].concat();
        let (u, v) = header.ends(&taken.into_iter().map(Some).collect::<Vec<_>>())?;
        Ok(Some(self.added_to(Positions::intervals(u, v, start, end))))
    }
}

/// Adds the times of day that stand beside the dates of a start and an end.
pub(super) fn with_clocks(header: Header<'_>, positions: Positions) -> Positions {
    let clock = |role| {
        positions
            .get(role)
            .filter(|&date| header.holds_days(date))?;
        (header.claimants(role)).find(|&column| header.kind(column) == Some(TimeKind::Clock))
    };
    let start = positions.get(Role::Clock).or_else(|| clock(Role::Start));
    (positions.with(Role::Clock, start)).with(Role::EndClock, clock(Role::End))
}
