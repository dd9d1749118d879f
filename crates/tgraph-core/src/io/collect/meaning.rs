//! From the cells of one row to its edge. Every format's rows pass through here.

use std::borrow::Cow;

use super::edges::{Edges, End, Stamp, Timing};
use super::moments::{check_arrival, stamp};
use super::oddities::Oddities;
use super::row::{Fault, Row};
use super::vertices::Code;
use crate::io::columns::Role;
use crate::io::infer::{Plan, Positions, Sides};
use crate::io::value::characters::decode;
use crate::io::value::quantity::Notation;
use crate::io::value::{Decimal, TimeStyle, Unreadable, marks};
use crate::io::{DecimalMark, Error, ErrorKind, Message, OptionName, Reader};
use crate::{ClockUnit, message};

#[derive(Clone, Copy)]
pub(crate) struct Meaning {
    pub plan: Plan,
    pub style: TimeStyle,
    notation: Notation,
    /// The column of the time, if the rows are plain contacts.
    only_time: Option<usize>,
}

impl Meaning {
    /// `usual` is the decimal mark of a weight or a length such as `1.234`.
    pub(crate) fn new(plan: Plan, options: &Reader, usual: DecimalMark) -> Self {
        Self {
            plan,
            only_time: (plan.positions.get(Role::Time))
                .filter(|_| plan.positions.roles().len() == 3),
            style: TimeStyle {
                kind: plan.kind,
                ..options.style
            },
            notation: Notation {
                stated: options.style.decimal_mark,
                usual,
            },
        }
    }

    /// Whether a row with one label at both ends may be an edge.
    pub(crate) fn keeps_loops(&self) -> bool {
        self.plan.sides != Sides::One
    }

    /// Whether a row's times are whole cells, with nothing to add or convert.
    pub(crate) fn is_direct(&self) -> bool {
        let Plan {
            positions,
            time_unit,
            ..
        } = self.plan;
        let is_same = |role, unit: Option<ClockUnit>| {
            !positions.has(role) || unit.zip(time_unit).is_none_or(|(a, b)| a == b)
        };
        let joined = [Role::Clock, Role::EndClock, Role::Event, Role::TimeSet];
        !positions.has_day()
            && !joined.iter().any(|&role| positions.has(role))
            && is_same(Role::Duration, self.plan.duration_unit)
            && is_same(Role::Travel, self.plan.travel_unit)
    }

    /// Adds the row's edge, whole or not at all. `code` is given each label with its column.
    pub(crate) fn read<'a>(
        &self,
        row: &impl Row<'a>,
        (edges, oddities): (&mut Edges, &mut Oddities),
        mut code: impl FnMut(&[u8], usize) -> Result<Code, Error>,
    ) -> Result<(), Fault> {
        let positions = &self.plan.positions;
        let [u, v] = positions.ends();
        let (u, v) = ((row.cell(u), u), (row.cell(v), v));
        if let Some((_, column)) = [&u, &v].into_iter().find(|end| end.0.is_empty())
            && !row.has_empty_label()
        {
            let error = Error::new(ErrorKind::Value, "is a row with a vertex missing");
            return Err(error.found(&row.shown()).in_column(*column).into());
        }
        let mut add = |timing: &Timing<'_>, edges: &mut Edges| {
            let codes = [code(&u.0, u.1)?, code(&v.0, v.1)?];
            edges.push(codes, timing, row.line())
        };
        let is_loop = u.0 == v.0 && !self.keeps_loops();
        if let Some(column) = positions.get(Role::TimeSet) {
            let (set, before) = (row.cell(column), edges.len());
            let timings = self.spells(row, &set, column, oddities)?;
            if is_loop {
                edges.loops += 1;
                return Ok(());
            }
            let added = timings.iter().try_for_each(|timing| add(timing, edges));
            added.inspect_err(|_| edges.truncate(before))?;
            edges.further += timings.len() as u64 - 1;
            return Ok(());
        }
        let timing = match self.only_time {
            Some(column) => {
                let time = stamp(self.style, row.cell(column), column)?;
                Timing {
                    start: Some(self.start(time, row.line(), oddities)),
                    end: End::Start,
                    travel: None,
                    weight: None,
                }
            }
            None => (self.timing(row, oddities)).map_err(|fault| self.with_remedy(fault))?,
        };
        if let Some(start) = &timing.start {
            oddities.examine(row.line(), &u.0, &start.text, start.value);
        }
        if is_loop {
            edges.loops += 1;
            return Ok(());
        }
        self.check_order(&timing)?;
        add(&timing, edges)?;
        if let Some(column) = positions.get(Role::Trip) {
            edges.trips.push(&row.cell(column));
        }
        Ok(())
    }

    /// If the fault is in a column that an edge can do without, says how to keep the row without it.
    fn with_remedy(&self, fault: Fault) -> Fault {
        let Fault::Error(error) = fault else {
            return fault;
        };
        let positions = self.plan.positions;
        let is_at = |role| positions.get(role).map(|column| column + 1) == error.column();
        if !error.is_of_one_row() || error.column().is_none() {
            error.into()
        } else if is_at(Role::Duration) || is_at(Role::End) {
            error.advising(self.keeping_as_contacts()).into()
        } else if is_at(Role::Travel) {
            let timeless = positions.with(Role::Travel, None).with(Role::Trip, None);
            let roles = timeless.recast(Role::Departure, Role::Time);
            error
                .advising(keeping("without its travel time", roles))
                .into()
        } else {
            error.into()
        }
    }

    pub(super) fn keeping_as_contacts(&self) -> Message {
        let first = self.plan.positions.recast(Role::Start, Role::Time);
        let later = [Role::End, Role::EndClock, Role::Duration];
        let roles = later
            .into_iter()
            .fold(first, |kept, role| kept.with(role, None));
        keeping("as a contact at its first time", roles)
    }

    fn timing<'a>(&self, row: &impl Row<'a>, oddities: &mut Oddities) -> Result<Timing<'a>, Fault> {
        let positions = &self.plan.positions;
        let day = self.day(row)?;
        let lasts = positions.has(Role::End);
        let start = match positions.first() {
            Some(column) if lasts && marks::is_open_start(&row.cell(column)) => None,
            Some(column) => Some(self.moment(row, column, Role::Clock, day.as_ref())?),
            None => day.clone(),
        };
        let start = start.map(|time| self.start(time, row.line(), oddities));
        let mut second = |column| -> Result<_, Fault> {
            let end = self.moment(row, column, Role::EndClock, day.as_ref())?;
            Ok(self.end(end, start.as_ref(), row.line(), oddities))
        };
        let mut travel = self.travel(row)?;
        let mut end = End::Start;
        if let Some(column) = positions.get(Role::End) {
            end = if marks::is_open_end(&row.cell(column)) {
                End::Open
            } else {
                End::At(second(column)?)
            };
        } else if let Some((column, start)) = positions.get(Role::Arrival).zip(start.as_ref()) {
            let mut arrival = second(column)?;
            check_arrival(start, &arrival, self.style)?;
            arrival.value = arrival.value.minus(start.value);
            travel = Some(arrival);
        } else if let Some((column, start)) = positions.get(Role::Duration).zip(start.as_ref()) {
            end = if marks::is_infinite(&row.cell(column)) {
                End::Open
            } else {
                let mut end = self.length(row, column, "duration", self.plan.duration_unit)?;
                end.value = end.value.plus(start.value);
                End::At(end)
            };
        } else if let Some(column) = positions.get(Role::Event) {
            end = event(&row.cell(column)).map_err(|error| error.in_column(column))?;
        }
        let weight = match end {
            End::Event { is_up: false } if positions.has(Role::Weight) => Some(Stamp {
                value: Decimal::whole(0),
                text: Cow::default(),
                column: 0,
            }),
            _ => self.weight(row)?,
        };
        Ok(Timing {
            start,
            end,
            travel,
            weight,
        })
    }

    /// The intervals in a cell such as `<[1, 3]; [8, 9]>`.
    fn spells<'a, 'b>(
        &self,
        row: &impl Row<'a>,
        set: &'b [u8],
        column: usize,
        oddities: &mut Oddities,
    ) -> Result<Vec<Timing<'b>>, Fault>
    where
        'a: 'b,
    {
        let Some(spells) = marks::time_set(set) else {
            let error = Error::new(
                ErrorKind::Value,
                "is not a set of times such as <[1, 3]; [8, 9]>",
            );
            return Err(error.found(&decode(set)).in_column(column).into());
        };
        let style = TimeStyle {
            decimal_mark: Some(DecimalMark::Point),
            ..self.style
        };
        let time = |text: &'b [u8]| match stamp(style, text.into(), column) {
            Err(Fault::Unsettled) => Err(style
                .explain(text, Unreadable::Unsettled)
                .in_column(column)
                .into()),
            read => read,
        };
        let timing = |[start, end]: [&'b [u8]; 2]| {
            let start = (!marks::is_open_start(start)).then(|| time(start));
            let start = (start.transpose()?).map(|time| self.start(time, row.line(), oddities));
            let end = if marks::is_open_end(end) {
                End::Open
            } else {
                End::At(self.end(time(end)?, start.as_ref(), row.line(), oddities))
            };
            let timing = Timing {
                start,
                end,
                travel: self.travel(row)?,
                weight: self.weight(row)?,
            };
            self.check_order(&timing)?;
            Ok(timing)
        };
        spells.into_iter().map(timing).collect()
    }

    fn travel<'a>(&self, row: &impl Row<'a>) -> Result<Option<Stamp<'a>>, Error> {
        let column = self.plan.positions.get(Role::Travel);
        let length = |column| self.length(row, column, "travel time", self.plan.travel_unit);
        column.map(length).transpose()
    }

    fn weight<'a>(&self, row: &impl Row<'a>) -> Result<Option<Stamp<'a>>, Error> {
        let column = self.plan.positions.get(Role::Weight);
        (column.map(|column| self.number(row, column, "weight"))).transpose()
    }

    pub(super) fn number<'a>(
        &self,
        row: &impl Row<'a>,
        column: usize,
        noun: &str,
    ) -> Result<Stamp<'a>, Error> {
        let text = row.cell(column);
        let value = (self.notation.number(&text, noun)).map_err(|error| error.in_column(column))?;
        Ok(Stamp {
            value,
            text,
            column,
        })
    }

    /// A length in the unit of the file's times. A bare number counts `unit`.
    fn length<'a>(
        &self,
        row: &impl Row<'a>,
        column: usize,
        noun: &str,
        unit: Option<ClockUnit>,
    ) -> Result<Stamp<'a>, Error> {
        let text = row.cell(column);
        let (value, own_unit) =
            (self.notation.length(&text, noun)).map_err(|error| error.in_column(column))?;
        let mut length = Stamp {
            value,
            text,
            column,
        };
        if let Some((from, to)) = own_unit.or(unit).zip(self.plan.time_unit) {
            let inexact = || length.fault(format!("is a {noun} that no decimal can hold in {to}"));
            length.value =
                (value.scaled(from.nanoseconds(), to.nanoseconds())).ok_or_else(inexact)?;
        }
        if let Some(places) = self.style.rounding {
            length.value = length.value.rounded(places.into());
        }
        Ok(length)
    }
}

/// The advice to read every row in a simpler way, under these roles.
fn keeping(reading: &str, roles: Positions) -> Message {
    message!(
        "To keep every row, {reading}, give {} {}",
        OptionName("columns"),
        roles.spelled(&[]).to_string()
    )
}

fn event(text: &[u8]) -> Result<End<'static>, Error> {
    let cause = "is not an event: expected up or down, + or -, add or remove, or their like";
    match marks::is_up(text) {
        Some(is_up) => Ok(End::Event { is_up }),
        None if text.is_empty() => Err(Error::new(ErrorKind::Value, "the event is missing")),
        None => Err(Error::new(ErrorKind::Value, cause).found(&decode(text))),
    }
}
