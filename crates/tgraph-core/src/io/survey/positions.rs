//! Which column plays which role in one file.

use super::by_name;
use crate::io::collect::Shape;
use crate::io::columns::{Assignment, Role};
use crate::io::{Columns, Error, ErrorKind};

/// The column of each role. A contact's time is its `start`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Positions {
    pub u: usize,
    pub v: usize,
    pub start: usize,
    pub end: Option<usize>,
    pub clock: Option<usize>,
}

impl Positions {
    pub(crate) fn contacts(u: usize, v: usize, start: usize) -> Self {
        Self {
            u,
            v,
            start,
            end: None,
            clock: None,
        }
    }

    fn from_roles(roles: &[(Role, usize)]) -> Self {
        let mut positions = Self::default();
        for &(role, column) in roles {
            match role {
                Role::U => positions.u = column,
                Role::V => positions.v = column,
                Role::Time | Role::Start => positions.start = column,
                Role::End => positions.end = Some(column),
                Role::Clock => positions.clock = Some(column),
            }
        }
        positions
    }

    pub(crate) fn roles(self) -> Vec<(Role, usize)> {
        let time = if self.end.is_some() {
            Role::Start
        } else {
            Role::Time
        };
        let mut roles = vec![(Role::U, self.u), (Role::V, self.v), (time, self.start)];
        roles.extend(self.end.map(|column| (Role::End, column)));
        roles.extend(self.clock.map(|column| (Role::Clock, column)));
        roles
    }

    pub(super) fn map(self, place: impl Fn(usize) -> usize) -> Self {
        let roles: Vec<_> = self
            .roles()
            .into_iter()
            .map(|(role, column)| (role, place(column)))
            .collect();
        Self::from_roles(&roles)
    }

    pub(crate) fn shape(self) -> Shape {
        if self.end.is_some() {
            Shape::Intervals
        } else {
            Shape::Contacts
        }
    }

    /// The fewest fields that hold every role.
    pub(crate) fn needed(self) -> usize {
        1 + self
            .u
            .max(self.v)
            .max(self.start)
            .max(self.end.or(self.clock).unwrap_or(0))
    }
}

/// The positions that `--columns` gives, under a header with these names.
pub(crate) fn stated_positions(
    columns: Option<&Columns>,
    names: Option<&[String]>,
) -> Result<Option<Positions>, Error> {
    let roles = match columns.map(|columns| &columns.0) {
        None => return Ok(None),
        Some(Assignment::ByPosition(roles)) => return Ok(Some(Positions::from_roles(roles))),
        Some(Assignment::ByName(roles)) => roles,
    };
    let locate = |(role, name): &(Role, String)| {
        let column = names.and_then(|names| by_name::position(names, name));
        column.map(|column| (*role, column)).ok_or_else(|| {
            let cause = names.map_or(
                "names a column, but the file has no header".to_owned(),
                |names| {
                    format!(
                        "is not among the columns: {}",
                        names[..names.len().min(20)].join(", ")
                    )
                },
            );
            let advice = "Give --columns the header's own names, or positions such as u,v,_,t";
            Error::new(ErrorKind::Columns, cause)
                .found(name)
                .settled_by("--columns", advice)
        })
    };
    let roles: Vec<_> = roles.iter().map(locate).collect::<Result<_, _>>()?;
    Ok(Some(Positions::from_roles(&roles)))
}
