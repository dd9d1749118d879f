//! The times of contacts and intervals, from the names in a header.

use super::header::Header;
use super::positions::Positions;
use super::vocabulary::{self, PLAIN_TIME};
use crate::io::Error;
use crate::io::columns::Role;
use crate::io::error::shortened;
use crate::io::notes::Notes;
use crate::io::value::{TimeKind, marks, unknown_zone};

impl Header<'_> {
    /// The roles, or `None` if the names say nothing of them.
    pub(super) fn positions(&self, warnings: &mut Notes) -> Result<Option<Positions>, Error> {
        let named_ends = self.named_ends()?;
        let (start, end, time) = (
            self.best(Role::Start)?,
            self.best(Role::End)?,
            self.best(Role::Time),
        );
        let is_time = |column: usize| {
            let is_open = |cell| marks::is_open_start(cell) || marks::is_infinite(cell);
            self.rows.is_empty() || self.kind(column).is_some() || self.cells(column).any(is_open)
        };
        let times = match (start.zip(end), named_ends) {
            (Some((start, end)), _)
                if is_time(start) && (named_ends.is_some() || matches!(time, Ok(None))) =>
            {
                if let Ok(Some(time)) = time
                    && self.rank(time) <= PLAIN_TIME
                {
                    return Err(self.ambiguous(time, start, "the time"));
                }
                Some((start, Some(end)))
            }
            _ => match (time?, start, end) {
                (Some(time), None, Some(end)) if is_time(end) && named_ends.is_some() => {
                    return Err(self.ambiguous(time, end, "times, of contacts or of intervals"));
                }
                (Some(time), ..) => Some((time, None)),
                (None, Some(start), None) => Some((start, None)),
                _ => None,
            },
        };

        let (start, end) = match (times, named_ends) {
            (Some(times), _) => times,
            (None, Some(ends)) => self.unnamed_times(ends, warnings)?,
            (None, None) => return Ok(None),
        };
        let start = if end.is_none() && named_ends.is_some() {
            self.among_rivals(start, warnings)?
        } else {
            start
        };
        if self.kind(start) == Some(TimeKind::Number)
            && vocabulary::words(&self.names[start]).contains(&"date".to_owned())
            && !self.profile(start).is_unix_time()
        {
            warnings.push(format!(
                "`{}` holds plain numbers, which were read as they stand and not as dates",
                self.names[start]
            ));
        }
        let (start, clock) = if end.is_none() {
            self.with_clock(start)?
        } else {
            (start, None)
        };
        let (u, v) = self.ends(&[Some(start), end, clock])?;
        Ok(Some(match end {
            Some(end) => Positions::intervals(u, v, start, end),
            None => Positions::contacts(u, v, start).with(Role::Clock, clock),
        }))
    }

    /// Decides between `time` and another column that is named as a time just as plainly.
    fn among_rivals(&self, time: usize, warnings: &mut Notes) -> Result<usize, Error> {
        use TimeKind::{Clock, Date, Number};
        let is_rival = |&column: &usize| {
            column != time && self.rank(column) <= PLAIN_TIME && self.kind(column).is_some()
        };
        let Some(rival) = self.claimants(Role::Time).find(is_rival) else {
            return Ok(time);
        };
        let (date, number) = match (self.kind(time), self.kind(rival)) {
            (Some(Date), Some(Number)) => (time, rival),
            (Some(Number), Some(Date)) => (rival, time),
            (Some(Clock), _) | (_, Some(Clock)) => return Ok(time),
            _ => {
                warnings.push(format!(
                    "`{}` was read as the time, and `{}` was not used",
                    self.names[time], self.names[rival]
                ));
                return Ok(time);
            }
        };
        // A date beside a Unix time is there for people to read, and is often the coarser.
        if self.profile(number).is_unix_time() {
            Ok(number)
        } else {
            Err(self.ambiguous(date, number, "the time, or a part of it"))
        }
    }

    /// A date and a time of day in two columns are one time.
    fn with_clock(&self, time: usize) -> Result<(usize, Option<usize>), Error> {
        let other = |kind| {
            self.claimants(Role::Time)
                .find(|&column| column != time && self.kind(column) == kind)
        };
        match self.kind(time) {
            Some(TimeKind::Clock) => {
                match (other(Some(TimeKind::Date)), other(Some(TimeKind::Number))) {
                    (Some(date), _) => Ok((date, Some(time))),
                    (None, Some(day)) => {
                        Err(self.ambiguous(day, time, "the time, or a part of it"))
                    }
                    (None, None) => Ok((time, None)),
                }
            }
            Some(TimeKind::Date) if self.holds_days(time) => {
                Ok((time, other(Some(TimeKind::Clock))))
            }
            _ => Ok((time, None)),
        }
    }

    fn unnamed_times(
        &self,
        (u, v): (usize, usize),
        warnings: &mut Notes,
    ) -> Result<(usize, Option<usize>), Error> {
        let mut candidates = self.unexplained(&[Some(u), Some(v)]);
        let spare = candidates.first().copied();
        let has_zone = |column| self.cells(column).any(|cell| unknown_zone(cell).is_some());
        candidates.retain(|&column| self.kind(column).is_some() || has_zone(column));
        let has_word = |column: usize, word: &str| {
            vocabulary::words(&self.names[column])
                .iter()
                .any(|found| found == word)
        };
        match candidates[..] {
            [from, to] if has_word(from, "from") && has_word(to, "to") => Ok((from, Some(to))),
            [time] if !has_word(time, "id") => {
                warnings.push(format!(
                    "no column is named as a time, so `{}` was read as one",
                    self.names[time]
                ));
                Ok((time, None))
            }
            [] => {
                let example = spare.zip(self.rows.first()).and_then(|(column, row)| {
                    let (name, value) = (&self.names[column], row.get(column)?);
                    Some(format!(
                        ": `{}` under `{}` is no time",
                        shortened(value),
                        shortened(name)
                    ))
                });
                let example = example.unwrap_or_default();
                Err(self.lacks(&format!(
                    "names no time, and no column holds a time{example}"
                )))
            }
            _ => Err(self.lacks("names no time")),
        }
    }
}
