//! The names of a table's columns, with a sample of their values.

use super::positions::Positions;
use super::profile::Profile;
use super::vocabulary;
use crate::io::columns::Role;
use crate::io::error::shortened;
use crate::io::value::TimeKind;
use crate::io::{Error, ErrorKind, OptionName};
use crate::message;

#[derive(Clone, Copy)]
pub(crate) struct Header<'a> {
    pub names: &'a [String],
    /// Rows of data, to decide what the names leave open.
    pub rows: &'a [Vec<String>],
}

impl Header<'_> {
    /// The columns whose names pass a test.
    pub(super) fn named(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        (0..self.names.len())
            .filter(|&column| test(&self.names[column]))
            .collect()
    }

    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &[u8]> + Clone {
        (self.rows.iter()).map(move |row| row.get(column).map_or(&[][..], String::as_bytes))
    }

    /// Whether the column holds dates that have no time of day.
    pub(super) fn holds_days(&self, column: usize) -> bool {
        self.kind(column) == Some(TimeKind::Date)
            && !self.cells(column).any(|date| date.contains(&b':'))
    }

    pub(super) fn claimants(&self, role: Role) -> impl Iterator<Item = usize> {
        let claims =
            move |name: &String| vocabulary::claim(name).is_some_and(|claim| claim.role == role);
        (0..self.names.len()).filter(move |&column| claims(&self.names[column]))
    }

    pub(super) fn rank(&self, column: usize) -> u8 {
        vocabulary::claim(&self.names[column]).map_or(u8::MAX, |claim| claim.rank)
    }

    pub(super) fn kind(&self, column: usize) -> Option<TimeKind> {
        self.profile(column).kind
    }

    pub(super) fn profile(&self, column: usize) -> Profile<'_> {
        Profile::of(&self.rows[..self.rows.len().min(200)], column)
    }

    /// The one column with the best claim to `role`.
    pub(super) fn best(&self, role: Role) -> Result<Option<usize>, Error> {
        // `source` comes before `source_id`, and that before `source_name`.
        let key = |&column: &usize| {
            let words = vocabulary::words(&self.names[column]);
            let is_end = matches!(role, Role::U | Role::V);
            (
                self.rank(column),
                is_end && words.len() > 1,
                is_end && !words.iter().any(|word| word == "id"),
            )
        };
        let mut claimants: Vec<usize> = self.claimants(role).collect();
        claimants.sort_by_cached_key(key);
        match claimants[..] {
            [first, second, ..] if key(&first) == key(&second) => {
                if !matches!(role, Role::U | Role::V)
                    && let Some((date, _)) = self.date_and_clock(&[first, second])
                {
                    return Ok(Some(date));
                }
                Err(self.ambiguous(first, second, &format!("`{}`", role.name())))
            }
            _ => Ok(claimants.first().copied()),
        }
    }

    /// The two columns in that order, if one holds dates and the other times of day.
    pub(super) fn date_and_clock(&self, columns: &[usize]) -> Option<(usize, usize)> {
        let &[first, second] = columns else {
            return None;
        };
        [(first, second), (second, first)]
            .into_iter()
            .find(|&(date, clock)| {
                self.kind(date) == Some(TimeKind::Date) && self.kind(clock) == Some(TimeKind::Clock)
            })
    }

    /// The columns that are neither `taken`, nor row numbers, nor a quantity.
    pub(super) fn unexplained(&self, taken: &[Option<usize>]) -> Vec<usize> {
        let is_explained = |name: &str| vocabulary::is_index(name) || vocabulary::is_measure(name);
        (0..self.names.len())
            .filter(|&column| !taken.contains(&Some(column)) && !is_explained(&self.names[column]))
            .collect()
    }

    /// The value of `--columns` that gives these positions, quoted for a shell where it must be.
    pub(super) fn flag(&self, positions: Positions) -> String {
        let columns = positions.spelled(self.names).to_string();
        if columns.contains([' ', '(', '[', ';', '|']) {
            format!("'{columns}'")
        } else {
            columns
        }
    }

    pub(crate) fn lacks(&self, what: &str) -> Error {
        Error::new(ErrorKind::Columns, format!("is a header that {what}"))
            .found(&self.names.join(","))
            .advising(message!(
                "Name the roles with {} u=NAME,v=NAME,t=NAME",
                OptionName("columns")
            ))
    }

    pub(super) fn ambiguous(&self, first: usize, second: usize, role: &str) -> Error {
        let (first, second) = (
            shortened(&self.names[first]),
            shortened(&self.names[second]),
        );
        let advice = message!(
            "Choose with {} u=NAME,v=NAME,t=NAME, or start=NAME,end=NAME in place of t",
            OptionName("columns")
        );
        Error::new(
            ErrorKind::Ambiguous,
            format!("the columns `{first}` and `{second}` could both hold {role}"),
        )
        .advising(advice)
    }
}
