//! Which column plays which role in one file.

use super::vocabulary::position;
use crate::io::columns::{Assignment, Role};
use crate::io::{Columns, Error, ErrorKind, OptionName};
use crate::message;

/// The column of each role. Every file has `U` and `V`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Positions([Option<u32>; Role::ALL.len()]);

impl Positions {
    pub(crate) fn between(u: usize, v: usize) -> Self {
        Self::default().with(Role::U, u).with(Role::V, v)
    }

    pub(crate) fn contacts(u: usize, v: usize, time: usize) -> Self {
        Self::between(u, v).with(Role::Time, time)
    }

    pub(crate) fn intervals(u: usize, v: usize, start: usize, end: usize) -> Self {
        (Self::between(u, v).with(Role::Start, start)).with(Role::End, end)
    }

    fn from_roles(roles: impl IntoIterator<Item = (Role, usize)>) -> Self {
        (roles.into_iter()).fold(Self::default(), |all, (role, column)| {
            all.with(role, column)
        })
    }

    /// Gives `role` this column, or takes its column away.
    pub(crate) fn with(mut self, role: Role, column: impl Into<Option<usize>>) -> Self {
        self.0[role as usize] = column.into().map(|column| column as u32);
        self
    }

    /// Hands the column of one role to another.
    pub(crate) fn recast(self, old: Role, new: Role) -> Self {
        match self.get(old) {
            Some(column) => self.with(old, None).with(new, column),
            None => self,
        }
    }

    #[inline]
    pub(crate) fn get(&self, role: Role) -> Option<usize> {
        self.0[role as usize].map(|column| column as usize)
    }

    #[inline]
    pub(crate) fn has(&self, role: Role) -> bool {
        self.0[role as usize].is_some()
    }

    #[inline]
    pub(crate) fn ends(&self) -> [usize; 2] {
        let column = |role| self.get(role).unwrap_or_default();
        [column(Role::U), column(Role::V)]
    }

    /// The column of a row's first time. It has none if the parts of a date are all its time.
    #[inline]
    pub(crate) fn first(&self) -> Option<usize> {
        (self.get(Role::Time).or(self.get(Role::Start))).or(self.get(Role::Departure))
    }

    #[inline]
    pub(crate) fn second(&self) -> Option<usize> {
        self.get(Role::End).or(self.get(Role::Arrival))
    }

    /// Whether other columns give the day, so that the first and second time are times of day.
    #[inline]
    pub(crate) fn has_day(&self) -> bool {
        self.has(Role::Date) || self.has(Role::Year)
    }

    /// The columns that follow the file's date order and decimal mark.
    pub(crate) fn styled(&self) -> Vec<usize> {
        if self.has_day() {
            return self.get(Role::Date).into_iter().collect();
        }
        self.first().into_iter().chain(self.second()).collect()
    }

    pub(crate) fn roles(&self) -> Vec<(Role, usize)> {
        let placed = |(role, _)| Some((role, self.get(role)?));
        Role::ALL.into_iter().filter_map(placed).collect()
    }

    pub(super) fn uses(&self, column: usize) -> bool {
        self.0.contains(&Some(column as u32))
    }

    pub(super) fn map(self, place: impl Fn(usize) -> usize) -> Self {
        Self::from_roles((self.roles().into_iter()).map(|(role, column)| (role, place(column))))
    }

    /// The fewest fields that hold every role.
    pub(crate) fn needed(&self) -> usize {
        (self.0.iter().flatten().max()).map_or(0, |&last| last as usize + 1)
    }

    /// The roles as `--columns` takes them: by these names if each role's column has one.
    pub(crate) fn spelled(&self, names: &[String]) -> Columns {
        let named = |(role, column): (Role, usize)| {
            let name = names.get(column).filter(|name| !name.is_empty())?;
            Some((role, name.clone()))
        };
        let by_name: Option<Vec<_>> = self.roles().into_iter().map(named).collect();
        Columns(by_name.map_or_else(|| Assignment::ByPosition(self.roles()), Assignment::ByName))
    }

    /// The positions that `--columns` gives, under a header with these names or none.
    pub(super) fn stated(columns: &Columns, names: &[String]) -> Result<Self, Error> {
        let roles = match &columns.0 {
            Assignment::ByPosition(roles) => return Ok(Self::from_roles(roles.iter().copied())),
            Assignment::ByName(roles) => roles,
        };
        let locate = |(role, name): &(Role, String)| {
            let column = position(names, name).map(|column| (*role, column));
            column.ok_or_else(|| {
                let cause = match &names[..names.len().min(20)] {
                    [] => "names a column, but the file has no header".to_owned(),
                    shown => format!("is not among the columns: {}", shown.join(", ")),
                };
                let advice = message!(
                    "Give {} the header's own names, or positions such as u,v,_,t",
                    OptionName("columns")
                );
                Error::new(ErrorKind::Columns, cause)
                    .found(name)
                    .advising(advice)
            })
        };
        let roles: Vec<_> = roles.iter().map(locate).collect::<Result<_, _>>()?;
        Ok(Self::from_roles(roles))
    }
}
