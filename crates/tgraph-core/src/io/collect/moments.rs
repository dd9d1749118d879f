//! From the cells of a row to its points in time: dates spread over columns, zones and midnight.

use std::borrow::Cow;

use super::edges::{End, Stamp, Timing};
use super::meaning::Meaning;
use super::oddities::Oddities;
use super::row::{Fault, Row};
use crate::io::columns::Role;
use crate::io::value::characters::decode;
use crate::io::value::{Decimal, TimeKind, TimeStyle, Unreadable, Written, midnight, quantity};
use crate::io::{Error, OptionName};
use crate::message;

const DAY: i64 = 86_400;
/// Where no column gives a day, an end is put on the next one only if the row then lasts no longer
/// than this. `10:00` to `09:50` is more likely a slip than a whole day.
const LONGEST_OVERNIGHT: i64 = 18 * 3_600;
/// Clocks are put back by at most this much.
const LONGEST_REPEAT: i64 = 3_600;

/// A time as it was written, with what an error about it must say.
#[derive(Clone)]
pub(super) struct WrittenStamp<'a> {
    time: Written,
    text: Cow<'a, [u8]>,
    column: usize,
}

impl<'a> WrittenStamp<'a> {
    fn at(self, value: Decimal) -> Stamp<'a> {
        Stamp {
            value,
            text: self.text,
            column: self.column,
        }
    }
}

impl Meaning {
    /// The day that other columns give to a row, with any hour, minute and second.
    pub(super) fn day<'a>(&self, row: &impl Row<'a>) -> Result<Option<WrittenStamp<'a>>, Fault> {
        let positions = &self.plan.positions;
        let mut day = if let Some(column) = positions.get(Role::Date) {
            stamp(self.style, row.cell(column), column)?
        } else if let Some(column) = positions.get(Role::Year) {
            let part = |role| row.cell(positions.get(role).unwrap_or(column));
            let [year, month, day] = [Role::Year, Role::Month, Role::Day].map(part);
            let value = (quantity::whole(&year).zip(quantity::whole(&day)))
                .and_then(|(year, day)| midnight(year, &month, day));
            let day = WrittenStamp {
                time: Written::bare(value.unwrap_or(Decimal::whole(0))),
                text: [year, month, day].join(&b'-').into(),
                column,
            };
            if value.is_none() {
                let day = day.at(Decimal::whole(0));
                return Err(day.fault("is not a year, a month and a day").into());
            }
            day
        } else {
            return Ok(None);
        };
        for (role, seconds, most) in [
            (Role::Hour, 3600, 24),
            (Role::Minute, 60, 60),
            (Role::Second, 1, 61),
        ] {
            let Some(column) = positions.get(role) else {
                break;
            };
            let part = self.number(row, column, role.name())?;
            let is_valid =
                part.value.digits >= 0 && part.value.minus(Decimal::whole(most)).digits <= 0;
            let length = part.value.scaled(seconds, 1).filter(|_| is_valid);
            let cause = || part.fault(format!("is out of range for the {}", role.name()));
            day.time = day.time.plus(length.ok_or_else(cause)?);
        }
        Ok(Some(day))
    }

    /// The time in `column`: on `day` if there is one, and else with the time of day in `clock`.
    pub(super) fn moment<'a>(
        &self,
        row: &impl Row<'a>,
        column: usize,
        clock: Role,
        day: Option<&WrittenStamp<'_>>,
    ) -> Result<WrittenStamp<'a>, Fault> {
        let time_of_day = |column| {
            let text = row.cell(column);
            let kind = TimeKind::Clock;
            match quantity::hours_and_minutes(&text).filter(|_| day.is_some()) {
                Some(value) => Ok(WrittenStamp {
                    time: Written::bare(value),
                    text,
                    column,
                }),
                None => stamp(TimeStyle { kind, ..self.style }, text, column),
            }
        };
        if let Some(day) = day {
            let mut moment = time_of_day(column)?;
            moment.time = day.time.plus(moment.time.value);
            return Ok(moment);
        }
        let mut moment = stamp(self.style, row.cell(column), column)?;
        if let Some(clock) = self.plan.positions.get(clock) {
            moment.time = moment.time.plus(time_of_day(clock)?.time.value);
        }
        Ok(moment)
    }

    /// The first time of a row. Of two that the clocks call alike, it is the earlier.
    #[inline]
    pub(super) fn start<'a>(
        &self,
        start: WrittenStamp<'a>,
        line: u64,
        oddities: &mut Oddities,
    ) -> Stamp<'a> {
        let [earlier, _] = self.instants(&start, line, oddities);
        start.at(earlier)
    }

    /// The second time of a row. If it would precede `start`, it is the later of two that the
    /// clocks call alike, or else a time of day on the next day.
    pub(super) fn end<'a>(
        &self,
        mut end: WrittenStamp<'a>,
        start: Option<&Stamp<'_>>,
        line: u64,
        oddities: &mut Oddities,
    ) -> Stamp<'a> {
        let [earlier, later] = self.instants(&end, line, oddities);
        let Some(start) = start.filter(|start| is_before(earlier, start.value)) else {
            return end.at(earlier);
        };
        if !is_before(later, start.value) {
            return end.at(later);
        }
        end.time = end.time.plus(Decimal::whole(DAY));
        let length = end.time.value.minus(start.value).floor();
        let is_one_night = length.is_some_and(|length| (0..=LONGEST_OVERNIGHT).contains(&length));
        if !(self.plan.positions.has_day() || (self.style.kind == TimeKind::Clock && is_one_night))
        {
            return end.at(earlier);
        }
        oddities.overnight.note(line, &end.text);
        let [next_day, _] = self.instants(&end, line, oddities);
        end.at(next_day)
    }

    pub(super) fn check_order(&self, timing: &Timing<'_>) -> Result<(), Error> {
        let (Some(start), End::At(end)) = (&timing.start, &timing.end) else {
            return Ok(());
        };
        if !is_before(end.value, start.value) {
            return Ok(());
        }
        let cause = format!(
            "is a start that comes after its end, `{}`",
            decode(&end.text)
        );
        // An end of 0 or -1 marks a row that had none, such as a call that was not answered.
        if end.value.digits <= 0
            && self.plan.positions.has(Role::End)
            && self.style.kind == TimeKind::Number
        {
            return Err(start.fault(cause).advising(self.keeping_as_contacts()));
        }
        Err(with_remedy(start.fault(cause), start, end, self.style))
    }

    /// The earlier and the later value that a time can have.
    #[inline]
    fn instants(
        &self,
        time: &WrittenStamp<'_>,
        line: u64,
        oddities: &mut Oddities,
    ) -> [Decimal; 2] {
        if self.style.kind != TimeKind::Date {
            return [time.time.value; 2];
        }
        oddities.offsets.note(time.time.offset);
        let (instants, is_skipped) = time.time.instants(self.style.zone);
        // A date alone is the start of its day, even where the clocks skip midnight.
        if is_skipped && time.time.value.digits % i128::from(DAY) != 0 {
            oddities.skipped_times.note(line, &time.text);
        }
        instants
    }
}

fn is_before(first: Decimal, second: Decimal) -> bool {
    first.minus(second).digits < 0
}

pub(super) fn check_arrival(
    departure: &Stamp<'_>,
    arrival: &Stamp<'_>,
    style: TimeStyle,
) -> Result<(), Error> {
    if !is_before(arrival.value, departure.value) {
        return Ok(());
    }
    let cause = format!(
        "is an arrival before its departure, `{}`",
        decode(&departure.text)
    );
    Err(with_remedy(arrival.fault(cause), departure, arrival, style))
}

/// Says how to keep a row that ends before it starts, where its times suggest a cause.
fn with_remedy(error: Error, start: &Stamp<'_>, end: &Stamp<'_>, style: TimeStyle) -> Error {
    let is_local = |time: &Stamp<'_>| !style.read(&time.text).is_ok_and(|t| t.offset.is_some());
    let is_near = (start.value.minus(end.value).floor()).is_some_and(|gap| gap <= LONGEST_REPEAT);
    match style.kind {
        TimeKind::Date if style.zone.is_none() && is_near && is_local(end) => {
            error.advising(message!(
                "If the clocks were put back in between, name their zone with {}, such as \
                 America/New_York",
                OptionName("timezone")
            ))
        }
        TimeKind::Clock => {
            error.advising("If it ends on a later day, write its hours past 24, as in 33:50".into())
        }
        _ => error,
    }
}

pub(super) fn stamp(
    style: TimeStyle,
    text: Cow<'_, [u8]>,
    column: usize,
) -> Result<WrittenStamp<'_>, Fault> {
    match style.read(&text) {
        Ok(time) => Ok(WrittenStamp { time, text, column }),
        Err(Unreadable::Unsettled) => Err(Fault::Unsettled),
        Err(why) => Err(style.explain(&text, why).in_column(column).into()),
    }
}
