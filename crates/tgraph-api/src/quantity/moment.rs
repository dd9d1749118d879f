//! A point in time, as results hold it.

use std::fmt;

use jiff::Timestamp;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;
use tgraph_core::io::ExactTime;
use tgraph_core::{Clock, Steps, Time, TimeUnit, Zone};

use super::Number;

/// A point in time.
///
/// `Display` is for people: a date in the graph's zone where dates came in, a clock time for a
/// timetable, and else a number. JSON and CSV have the number, unless ISO times were asked for. Serde sees it as a newtype
/// named `Moment`, so that a front end can give it a type of its own.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moment {
    pub(super) ticks: Time,
    pub(super) unit: TimeUnit,
    pub(super) clock: Clock,
    pub(super) zone: Zone,
    /// Whether files have it as a date or a clock time.
    pub(super) is_spelled: bool,
}

impl Moment {
    /// The time in steps if there is a step, else in the file's unit. Dates count Unix seconds.
    pub fn number(self) -> Number {
        Number::new(self.ticks, super::shown_places(self.unit))
    }

    /// The time as JSON and CSV have it.
    pub fn written(self) -> String {
        let spelled = self.is_spelled.then(|| self.spelled(Style::Iso)).flatten();
        spelled.unwrap_or_else(|| self.number().to_string())
    }

    /// The time in the file's unit, whatever the step. A step is known by its first time.
    pub(super) fn in_file_unit(self) -> Number {
        let steps = Steps::new(self.unit, self.clock, self.zone);
        Number::new(steps.start(self.ticks.into()), self.unit.decimals())
    }

    /// For ordering and measuring the times of one result.
    pub(crate) fn ticks(self) -> i128 {
        self.ticks.into()
    }

    /// As `Display`, with commas between the thousands of a number.
    pub(crate) fn grouped(self) -> String {
        (self.spelled(Style::Plain)).unwrap_or_else(|| super::grouped(self.number()))
    }

    fn spelled(self, style: Style) -> Option<String> {
        let seconds = self.in_file_unit().fraction();
        let (whole, part) = (
            seconds.floor(),
            seconds.numerator.rem_euclid(seconds.denominator),
        );
        let part = || {
            Number::new(part, self.in_file_unit().places())
                .to_string()
                .split_off(1)
        };
        match self.clock {
            Clock::Dates => date(whole.try_into().ok()?, &part(), self.zone, style),
            Clock::ServiceDay if whole >= 0 => {
                let (hours, minutes, seconds) = (whole / 3_600, whole / 60 % 60, whole % 60);
                Some(format!("{hours:02}:{minutes:02}:{seconds:02}{}", part()))
            }
            _ => None,
        }
    }

    fn parse(json: &str) -> Option<Self> {
        let spelled = json
            .strip_prefix('"')
            .and_then(|text| text.strip_suffix('"'));
        let (number, clock): (Number, _) = match spelled {
            None => (json.parse().ok()?, Clock::Unknown),
            Some(text) => {
                let time: ExactTime = text.parse().ok()?;
                let clock = match (time.is_date(), time.is_time_of_day()) {
                    (true, _) => Clock::Dates,
                    (_, true) => Clock::ServiceDay,
                    _ => return None,
                };
                (time.to_string().parse().ok()?, clock)
            }
        };
        Some(Self {
            ticks: number.ticks(number.places())?.try_into().ok()?,
            unit: TimeUnit::new(number.places()).ok()?,
            clock,
            zone: Zone::UTC,
            is_spelled: spelled.is_some(),
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// For people. It has an offset only where the local time alone would mean an earlier instant.
    Plain,
    Iso,
}

/// An instant on the zone's clocks, with `decimals` after its seconds.
fn date(instant: i64, decimals: &str, zone: Zone, style: Style) -> Option<String> {
    let has_offset = style == Style::Iso || zone.instant(zone.local(instant)) != instant;
    // ISO 8601 has no form for the odd seconds of local mean time, so those instants stay in UTC.
    let offset = Some(zone.offset(instant)).filter(|offset| offset % 60 == 0 || !has_offset);
    let offset = offset.unwrap_or(0);
    let local = Timestamp::from_second(instant.checked_add(offset.into())?).ok()?;
    let suffix = match offset {
        _ if !has_offset => String::new(),
        0 => "Z".to_owned(),
        _ => {
            let sign = if offset < 0 { '-' } else { '+' };
            format!(
                "{sign}{:02}:{:02}",
                offset.abs() / 3_600,
                offset.abs() / 60 % 60
            )
        }
    };
    let form = match style {
        Style::Plain => "%Y-%m-%d %H:%M:%S",
        Style::Iso => "%Y-%m-%dT%H:%M:%S",
    };
    Some(format!("{}{decimals}{suffix}", local.strftime(form)))
}

/// Two times are equal if a file would have them alike.
impl PartialEq for Moment {
    fn eq(&self, other: &Self) -> bool {
        if self.is_spelled || other.is_spelled {
            self.clock == other.clock && self.in_file_unit() == other.in_file_unit()
        } else {
            self.number() == other.number()
        }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.spelled(Style::Plain) {
            Some(text) => f.write_str(&text),
            None => self.number().fmt(f),
        }
    }
}

impl Serialize for Moment {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.is_spelled.then(|| self.spelled(Style::Iso)).flatten() {
            Some(text) => serializer.serialize_newtype_struct("Moment", &text),
            None => serializer.serialize_newtype_struct("Moment", &self.number()),
        }
    }
}

impl<'de> Deserialize<'de> for Moment {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = Box::<RawValue>::deserialize(deserializer)?;
        Self::parse(json.get()).ok_or_else(|| D::Error::custom(format!("{json} is not a time")))
    }
}
