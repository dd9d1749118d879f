//! Times, closed ranges of them, and their relation to a file's own unit.

mod clock;
mod steps;
mod zone;
#[cfg(feature = "io")]
mod zone_names;

use std::num::NonZeroU64;

use serde::{Deserialize, Serialize};

use crate::Error;

pub use clock::{Clock, ClockUnit};
pub use steps::Steps;
pub use zone::Zone;
#[cfg(feature = "io")]
pub(crate) use {zone::Instants, zone_names::offset_text};

/// A time, in whole ticks.
///
/// Graphs hold any value but `i64::MIN` and `i64::MAX`, so `t + 1` and `t - 1` never overflow.
/// The distance between two times needs [`i64::abs_diff`].
pub type Time = i64;

/// The times from `start` to `end`, both included. It is empty if `start > end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Window {
    /// The first time.
    pub start: Time,
    /// The last time.
    pub end: Time,
}

impl Window {
    /// Every time that a graph can hold.
    pub const ALL: Self = Self::new(Time::MIN + 1, Time::MAX - 1);

    /// The times from `start` to `end`.
    pub const fn new(start: Time, end: Time) -> Self {
        Self { start, end }
    }

    /// Whether `time` lies in the window.
    pub const fn contains(self, time: Time) -> bool {
        self.start <= time && time <= self.end
    }

    /// How many times the window holds. It is exact for any part of [`Window::ALL`].
    pub const fn steps(self) -> u64 {
        if self.start > self.end {
            0
        } else {
            self.end.abs_diff(self.start).saturating_add(1)
        }
    }

    /// The same times, each `t` replaced by `!t`.
    pub(crate) const fn mirrored(self) -> Self {
        Self::new(!self.end, !self.start)
    }

    /// The window from `new(start)` to `new(end)`, or its start alone if that end comes earlier.
    pub(crate) fn retimed(self, new: impl Fn(Time) -> Time) -> Self {
        let start = new(self.start);
        Self::new(start, new(self.end).max(start))
    }

    /// The times in both windows, if there are any.
    pub fn intersection(self, other: Self) -> Option<Self> {
        let shared = Self::new(self.start.max(other.start), self.end.min(other.end));
        (shared.start <= shared.end).then_some(shared)
    }
}

/// How ticks relate to the times written in a file.
///
/// Decimal times stay exact as ticks of 10<sup>-decimals</sup>. The default is whole numbers.
///
/// # Examples
///
/// ```
/// let hundredths = tgraph_core::TimeUnit::new(2)?;
/// assert_eq!(hundredths.format(-125), "-1.25");
/// # Ok::<(), tgraph_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "UncheckedUnit")]
pub struct TimeUnit {
    decimals: u8,
    dates: bool,
    step: Option<NonZeroU64>,
}

#[derive(Deserialize)]
struct UncheckedUnit {
    decimals: u8,
    dates: bool,
    step: Option<NonZeroU64>,
}

impl TryFrom<UncheckedUnit> for TimeUnit {
    type Error = Error;

    fn try_from(unit: UncheckedUnit) -> Result<Self, Error> {
        Ok(Self::new(unit.decimals)?
            .with_dates(unit.dates)
            .with_step(unit.step))
    }
}

impl TimeUnit {
    /// The most decimal places that a time may have.
    pub const MAX_DECIMALS: u8 = 18;

    /// Ticks of 10<sup>-decimals</sup> of the file's unit.
    ///
    /// # Errors
    ///
    /// If `decimals` exceeds [`Self::MAX_DECIMALS`].
    pub fn new(decimals: u8) -> Result<Self, Error> {
        if decimals > Self::MAX_DECIMALS {
            return Err(Error::invalid("decimal places", decimals, "at most 18"));
        }
        Ok(Self {
            decimals,
            ..Self::default()
        })
    }

    /// Records whether the file wrote dates, which count as Unix seconds.
    #[must_use]
    pub fn with_dates(self, dates: bool) -> Self {
        Self { dates, ..self }
    }

    /// Records that times count steps, each of this many of the file's ticks.
    #[must_use]
    pub fn with_step(self, step: Option<NonZeroU64>) -> Self {
        Self { step, ..self }
    }

    /// The unit after a further step.
    pub(crate) fn coarsened(self, step: NonZeroU64) -> Result<Self, Error> {
        let combined = (self.step.unwrap_or(NonZeroU64::MIN).checked_mul(step))
            .ok_or_else(|| Error::invalid("step", step, "below 2^64 ticks in all"))?;
        Ok(self.with_step(Some(combined)))
    }

    /// The decimal places of the file's times, before any step.
    pub fn decimals(self) -> u8 {
        self.decimals
    }

    /// Whether the file wrote dates.
    pub fn has_dates(self) -> bool {
        self.dates
    }

    /// The file's ticks in one step, if times count steps.
    pub fn step(self) -> Option<NonZeroU64> {
        self.step
    }

    /// A time or a length as an exact decimal: in steps if there is a step, else in the file's unit.
    pub fn format(self, ticks: i128) -> String {
        let places = if self.step.is_some() {
            0
        } else {
            usize::from(self.decimals)
        };
        let digits = format!("{:0width$}", ticks.unsigned_abs(), width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if ticks < 0 { "-" } else { "" };
        match fraction.trim_end_matches('0') {
            "" => format!("{sign}{whole}"),
            fraction => format!("{sign}{whole}.{fraction}"),
        }
    }
}
