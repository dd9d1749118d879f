//! Steps of time that follow a zone's clocks.

use super::zone::DAY;
use super::{Clock, ClockUnit, TimeUnit, Zone};

const HOUR: i64 = 3_600;
const NANOSECONDS: i128 = 1_000_000_000;

/// Which of a file's ticks each step holds.
///
/// Step k starts at tick k × length, unless the times are Unix times in a [`Zone`] and the length is
/// whole days, or whole seconds that divide a day. Steps then start where the zone's clocks show a
/// multiple of the length. Those that divide an hour count real time, so a day may have 23 or 25
/// hourly steps. Longer ones count the clocks' time, so each day is one daily step.
///
/// # Examples
///
/// ```
/// use tgraph_core::{Clock, Steps, TimeUnit, Zone};
///
/// let days = TimeUnit::default().with_step(86_400.try_into().ok());
/// let steps = Steps::new(days, Clock::Dates, Zone::UTC);
/// assert_eq!((steps.containing(-1), steps.start(2)), (-1, 172_800));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Steps {
    /// In ticks.
    length: i128,
    zone: Zone,
    second: Second,
    alignment: Alignment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Alignment {
    Plain,
    /// Steps of so many seconds are shifted by the part of the offset that is no whole step.
    WithinHour(i32),
    /// Steps are shifted by the whole offset.
    Local,
}

/// So many `ticks` last so many `seconds`.
#[derive(Clone, Copy, Debug)]
struct Second {
    ticks: i128,
    seconds: i128,
}

impl Second {
    fn of(unit: TimeUnit, clock: Clock) -> Self {
        let counted = i128::from(clock.unit().unwrap_or(ClockUnit::Second).nanoseconds());
        Self {
            ticks: 10_i128.pow(unit.decimals().into()) * (NANOSECONDS / counted).max(1),
            seconds: (counted / NANOSECONDS).max(1),
        }
    }

    fn in_ticks(self, seconds: impl Into<i128>) -> i128 {
        (seconds.into().saturating_mul(self.ticks)).div_euclid(self.seconds)
    }

    fn in_seconds(self, ticks: i128) -> i64 {
        let seconds = ticks.saturating_mul(self.seconds).div_euclid(self.ticks);
        seconds.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }
}

impl Steps {
    /// The steps of `unit`; without a step, each tick is one. Numbers of no known unit count
    /// seconds, and the times of a service day follow no zone.
    pub fn new(unit: TimeUnit, clock: Clock, zone: Zone) -> Self {
        let length = unit.step().map_or(1, |step| step.get().into());
        let second = Second::of(unit, clock);
        let zone = match clock {
            Clock::ServiceDay => Zone::UTC,
            _ => zone,
        };
        let seconds = second.in_seconds(length);
        let alignment = if zone == Zone::UTC || seconds <= 1 || second.in_ticks(seconds) != length {
            Alignment::Plain
        } else if HOUR % seconds == 0 {
            Alignment::WithinHour(seconds as i32)
        } else if DAY % seconds == 0 || seconds % DAY == 0 {
            Alignment::Local
        } else {
            Alignment::Plain
        };
        Self {
            length,
            zone,
            second,
            alignment,
        }
    }

    /// The step that holds `tick`. It never decreases as time passes.
    pub fn containing(self, tick: i128) -> i128 {
        if self.is_plain() {
            return tick.div_euclid(self.length);
        }
        let instant = self.second.in_seconds(tick);
        let mut shifted = tick.saturating_add(self.shift(self.zone.offset(instant)));
        // Where the clocks were put back, they count as standing still until they have caught up.
        if let Some((changed, offset)) = self.zone.last_change(instant) {
            let before = self.second.in_ticks(changed).saturating_sub(1);
            shifted = shifted.max(before.saturating_add(self.shift(offset)));
        }
        shifted.div_euclid(self.length)
    }

    /// The first tick of `step`, or of the next step if the clocks skipped all of it.
    pub fn start(self, step: i128) -> i128 {
        let plain = step.saturating_mul(self.length);
        if self.is_plain() {
            return plain;
        }
        let offset = self.zone.offset(self.second.in_seconds(plain));
        let guess = plain.saturating_sub(self.shift(offset));
        if self.containing(guess) >= step && self.containing(guess.saturating_sub(1)) < step {
            return guess;
        }
        // The clocks changed nearby. No offset is as long as a day, which bounds a binary search.
        let day = self.second.in_ticks(DAY);
        let mut before = plain.saturating_sub(day + 1);
        let mut start = plain.saturating_add(day);
        while start - before > 1 {
            let middle = before + (start - before) / 2;
            if self.containing(middle) >= step {
                start = middle;
            } else {
                before = middle;
            }
        }
        start
    }

    /// Whether step k starts at tick k × length, whatever the date.
    pub(crate) fn is_plain(self) -> bool {
        self.alignment == Alignment::Plain
    }

    /// The number that `step` would have if the zone's clocks showed UTC.
    pub(crate) fn local(self, step: i128) -> i128 {
        if self.alignment == Alignment::Local {
            return step;
        }
        let start = self.start(step);
        let offset = self.zone.offset(self.second.in_seconds(start));
        (start.saturating_add(self.second.in_ticks(offset))).div_euclid(self.length)
    }

    fn shift(self, offset: i32) -> i128 {
        self.second.in_ticks(match self.alignment {
            Alignment::Plain => 0,
            Alignment::WithinHour(seconds) => offset.rem_euclid(seconds),
            Alignment::Local => offset,
        })
    }
}
