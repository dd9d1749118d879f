//! What the numbers of a file count.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// A unit of real time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ClockUnit {
    /// `ns`.
    Nanosecond,
    /// `us`.
    Microsecond,
    /// `ms`.
    Millisecond,
    /// `s`.
    Second,
    /// `min`.
    Minute,
    /// `h`.
    Hour,
    /// `d`.
    Day,
}

impl ClockUnit {
    /// Every unit, from the shortest.
    pub const ALL: &[Self] = &[
        Self::Nanosecond,
        Self::Microsecond,
        Self::Millisecond,
        Self::Second,
        Self::Minute,
        Self::Hour,
        Self::Day,
    ];

    /// Its length.
    pub fn nanoseconds(self) -> u64 {
        self.facts().1
    }

    fn facts(self) -> (&'static str, u64) {
        const SECOND: u64 = 1_000_000_000;
        match self {
            Self::Nanosecond => ("ns", 1),
            Self::Microsecond => ("us", 1_000),
            Self::Millisecond => ("ms", 1_000_000),
            Self::Second => ("s", SECOND),
            Self::Minute => ("min", 60 * SECOND),
            Self::Hour => ("h", 3_600 * SECOND),
            Self::Day => ("d", 86_400 * SECOND),
        }
    }
}

impl fmt::Display for ClockUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.facts().0)
    }
}

impl FromStr for ClockUnit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = |unit: &Self| unit.facts().0.eq_ignore_ascii_case(text);
        (Self::ALL.iter().copied().find(named))
            .ok_or_else(|| Error::invalid("time unit", text, "ns, us, ms, s, min, h or d"))
    }
}

/// What the times of a [`Dataset`](crate::Dataset) mean, before any step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Clock {
    /// Bare numbers.
    #[default]
    Unknown,
    /// Numbers that count this unit.
    Counts(ClockUnit),
    /// Dates, as Unix seconds.
    Dates,
    /// Seconds after the midnight of a day of service. They may pass 24 hours.
    ServiceDay,
}

impl Clock {
    /// The unit that the numbers count, if it is known.
    pub fn unit(self) -> Option<ClockUnit> {
        match self {
            Self::Unknown => None,
            Self::Counts(unit) => Some(unit),
            Self::Dates | Self::ServiceDay => Some(ClockUnit::Second),
        }
    }
}

impl fmt::Display for Clock {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown => f.write_str("unknown"),
            Self::Counts(unit) => unit.fmt(f),
            Self::Dates => f.write_str("dates"),
            Self::ServiceDay => f.write_str("service-day"),
        }
    }
}

impl FromStr for Clock {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut named = [Self::Unknown, Self::Dates, Self::ServiceDay].into_iter();
        match named.find(|clock| clock.to_string() == text) {
            Some(clock) => Ok(clock),
            None => text.parse().map(Self::Counts),
        }
    }
}
