//! All that is to be made of a table's columns, whatever format the table is in.

use super::header::Header;
use super::positions::Positions;
use super::sides::{self, Sides};
use super::split_date::{self, Day};
use super::trips::RideSigns;
use super::{events, lengths, trips, vocabulary, weight};
use crate::ClockUnit;
use crate::io::columns::{Role, are_rides};
use crate::io::notes::Notes;
use crate::io::reader::Travel;
use crate::io::value::{TimeKind, marks, unknown_zone};
use crate::io::{Error, Reader, Report};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub positions: Positions,
    pub kind: TimeKind,
    pub is_half_open: bool,
    pub sides: Sides,
    pub ride_signs: RideSigns,
    /// What the numbers in the columns of times count, if the user or the header says so.
    pub stated_unit: Option<ClockUnit>,
    /// The unit that lengths are converted to.
    pub time_unit: Option<ClockUnit>,
    /// What a bare number counts in the column of durations, and of travel times.
    pub duration_unit: Option<ClockUnit>,
    pub travel_unit: Option<ClockUnit>,
}

/// What is known of a table before it is read.
#[derive(Clone, Copy)]
pub(crate) struct Survey<'a> {
    /// It has no names if the table has no header.
    pub header: Header<'a>,
    /// The first rows, with none left out between them.
    pub run: &'a [Vec<String>],
    pub options: &'a Reader,
}

impl Survey<'_> {
    /// The positions that `--columns` gives.
    pub(crate) fn stated(&self) -> Result<Option<Positions>, Error> {
        let columns = self.options.columns.as_ref();
        (columns.map(|columns| Positions::stated(columns, self.header.names))).transpose()
    }

    /// The positions that the names give, if they say anything.
    pub(crate) fn named(&self, warnings: &mut Notes) -> Result<Option<Positions>, Error> {
        let header = self.header;
        let wants_travel = self.options.travel != Travel::Unwanted;
        let day = Day::find(header);
        // For a caller who can take only contacts, `departure_time,duration` are contacts.
        let has_contacts = || matches!(self.named_times(day, &mut Notes::default()), Ok(Some(_)));
        if (wants_travel || !has_contacts())
            && let Some(trips) = trips::named(header, day, warnings)?
        {
            return Ok(Some(trips));
        }
        let earlier = warnings.len();
        let Some(mut positions) = self.named_times(day, warnings)? else {
            return Ok(None);
        };
        positions = split_date::with_clocks(header, positions);
        positions = events::with_event(header, self.run, positions, warnings);
        positions = lengths::with_duration(header, positions, self.options.time_unit, warnings);
        if let Some(time) = positions.get(Role::Time)
            && header.claimants(Role::Start).any(|start| start == time)
            && !positions.has(Role::Duration)
        {
            let warning = format!(
                "no column gives an end, so `{}` was read as the time of a contact",
                header.names[time]
            );
            warnings.insert(earlier, warning);
        }
        if wants_travel {
            positions = lengths::with_travel(header, positions, warnings);
            positions = trips::from_intervals(header, positions, warnings);
        }
        Ok(Some(positions))
    }

    fn named_times(
        &self,
        day: Option<Day>,
        warnings: &mut Notes,
    ) -> Result<Option<Positions>, Error> {
        let header = self.header;
        let holds_sets =
            |&column: &usize| header.cells(column).any(|c| marks::time_set(c).is_some());
        let is_time = |name: &str| vocabulary::claim(name).is_some_and(|c| c.role == Role::Time);
        let sets = header.named(|name| vocabulary::is_time_set(name) || is_time(name));
        if let Some(set) = sets.into_iter().find(holds_sets) {
            let (u, v) = header.ends(&[Some(set)])?;
            return Ok(Some(Positions::between(u, v).with(Role::TimeSet, set)));
        }
        if let Some(day) = day {
            if let Some(intervals) = day.intervals(header)? {
                return Ok(Some(intervals));
            }
            if let Some(contacts) = day.contacts(header, warnings)? {
                return Ok(Some(contacts));
            }
        }
        header.positions(warnings)
    }

    /// The plan for a table that must have its roles stated or named.
    pub(crate) fn plan_by_name(&self, report: &mut Report) -> Result<Plan, Error> {
        if let Some(positions) = self.stated()? {
            return self.plan(positions, "as given", report);
        }
        match self.named(&mut report.warnings)? {
            Some(positions) => self.plan(positions, "by name", report),
            None => Err(self
                .header
                .lacks("names neither the ends of an edge nor a time")),
        }
    }

    /// Completes `positions`, and reports them as found on this `basis`.
    pub(crate) fn plan(
        &self,
        mut positions: Positions,
        basis: &str,
        report: &mut Report,
    ) -> Result<Plan, Error> {
        let Self {
            header, options, ..
        } = *self;
        if positions.has(Role::Departure) {
            positions = positions.recast(Role::Duration, Role::Travel);
        }
        let ends = positions.ends();
        let kinds =
            sides::two_kinds(header.names).filter(|&(a, b)| ends == [a, b] || ends == [b, a]);
        if let Some((actor, thing)) = kinds.filter(|_| options.columns.is_none()) {
            positions = positions.with(Role::U, actor).with(Role::V, thing);
        }
        if !options.reads_weights {
            positions = positions.with(Role::Weight, None);
        } else if !positions.has(Role::Weight) {
            positions = positions.with(Role::Weight, weight::find(header, positions)?);
        }
        if options.columns.is_none() && are_rides(|role| positions.has(role)) {
            positions = positions.with(Role::Trip, trips::column(header, positions));
        }
        let shown = positions.spelled(header.names);
        report.choices.push(format!("columns {shown} ({basis})"));
        report.columns = Some(positions.spelled(&[]));

        let name = |role| header.names.get(positions.get(role)?);
        let kind = self.kind(positions);
        let first_name = positions.first().and_then(|time| header.names.get(time));
        if positions.has_day()
            && let Some(time) = positions.first()
            && header.kind(time) == Some(TimeKind::Number)
        {
            report
                .choices
                .push("times of day such as 610 read as 06:10".to_owned());
        }
        // Seconds are what a length such as `5m` is taken to count anyway.
        let named_unit = (first_name.and_then(|name| vocabulary::unit(name)))
            .filter(|&unit| unit != ClockUnit::Second)
            .filter(|&unit| {
                let evident = positions
                    .first()
                    .and_then(|t| header.profile(t).unix_unit());
                unit.nanoseconds() < ClockUnit::Second.nanoseconds() || evident.is_none()
            });
        let length_unit = |role| {
            name(role)
                .and_then(|n| vocabulary::unit(n))
                .or(options.time_unit)
        };
        let is_spell =
            name(Role::End).is_some_and(|name| vocabulary::has_word(name, &["terminus"]));
        let excludes_end = is_spell || positions.has(Role::Duration) || positions.has(Role::Event);
        Ok(Plan {
            positions,
            kind,
            is_half_open: options.is_half_open.unwrap_or(excludes_end),
            sides: self.sides(kinds.is_some()),
            ride_signs: trips::signs(header, positions, options, is_spell),
            stated_unit: options
                .time_unit
                .or(named_unit)
                .filter(|_| kind == TimeKind::Number),
            time_unit: lengths::unit_of_times(header, positions, options.time_unit),
            duration_unit: length_unit(Role::Duration),
            travel_unit: length_unit(Role::Travel),
        })
    }

    /// `differ` is whether the file says that its two columns of vertices name different things.
    pub(super) fn sides(&self, differ: bool) -> Sides {
        match (self.options.is_bipartite, differ, &self.options.columns) {
            (Some(true), ..) => Sides::Two,
            (None, true, None) => Sides::TwoIfShared,
            (None, true, Some(_)) => Sides::OneInDoubt,
            _ => Sides::One,
        }
    }

    fn kind(&self, positions: Positions) -> TimeKind {
        let header = self.header;
        if positions.has_day() {
            return TimeKind::Date;
        }
        if let Some(set) = positions.get(Role::TimeSet) {
            let mut times = header
                .cells(set)
                .filter_map(marks::time_set)
                .flatten()
                .flatten();
            return times.find_map(TimeKind::of).unwrap_or_default();
        }
        let columns = positions.styled();
        let cells = || columns.iter().flat_map(|&column| header.cells(column));
        // Most rows may be faulty, and yet be skipped.
        (columns.iter().find_map(|&column| header.kind(column)))
            .or_else(|| cells().find_map(TimeKind::of))
            .or_else(|| cells().find_map(unknown_zone).map(|_| TimeKind::Date))
            .unwrap_or_default()
    }
}
