//! Between a graph's ticks and the times and lengths that people write.

use std::num::NonZeroU64;

use tgraph_core::io::{ExactTime, Message};
use tgraph_core::{Clock, ClockUnit, Dataset, Time, TimeUnit};

use super::fraction::Fraction;
use super::{Length, Moment, Number, nanoseconds, shown_places};
use crate::error::usage;
use crate::{Error, Result};

/// What a message calls the text that it refuses: an option, or some words.
pub(crate) trait Name: Into<Message> + Copy {}

impl<T: Into<Message> + Copy> Name for T {}

/// What a graph's ticks mean, and how its times are written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Scale {
    pub(crate) unit: TimeUnit,
    pub(crate) clock: Clock,
    pub(crate) iso_times: bool,
}

impl Scale {
    pub(crate) fn of(dataset: &Dataset) -> Self {
        Self {
            unit: dataset.unit(),
            clock: dataset.clock(),
            iso_times: false,
        }
    }

    pub(crate) fn moment(self, ticks: Time) -> Moment {
        Moment {
            ticks,
            unit: self.unit,
            clock: self.clock,
            is_spelled: self.iso_times && matches!(self.clock, Clock::Dates | Clock::ServiceDay),
        }
    }

    pub(crate) fn length(self, ticks: impl Into<i128>) -> Length {
        Length(Number::new(ticks, shown_places(self.unit)))
    }

    /// The tick that a time in a result stands for.
    pub(crate) fn time_of(self, moment: Moment) -> Result<Time> {
        let ticks = if moment.is_spelled {
            let ticks = self.in_ticks(moment.in_file_unit().fraction());
            ticks.and_then(Fraction::whole)
        } else {
            moment.number().ticks(shown_places(self.unit))
        };
        (ticks.and_then(|ticks| ticks.try_into().ok()))
            .ok_or_else(|| Error::rejected(format!("{moment} cannot be a time in this file")))
    }

    /// The ticks that a length in a result stands for.
    pub(crate) fn ticks_of<T: TryFrom<i128>>(self, length: Length) -> Result<T> {
        let ticks = length.number().ticks(shown_places(self.unit));
        (ticks.and_then(|ticks| ticks.try_into().ok()))
            .ok_or_else(|| Error::rejected(format!("{length} cannot be a length in this file")))
    }

    /// From the file's own unit to ticks or steps.
    fn in_ticks(self, amount: Fraction) -> Option<Fraction> {
        let step = self.unit.step().map_or(1, |step| step.get().into());
        amount.scaled(10_i128.pow(self.unit.decimals().into()), step)
    }

    /// From real time to ticks or steps. Numbers of no known unit are taken for seconds.
    fn real_in_ticks(self, nanoseconds: Fraction) -> Option<Fraction> {
        let unit = self.clock.unit().unwrap_or(ClockUnit::Second);
        self.in_ticks(nanoseconds.scaled(1, unit.nanoseconds().into())?)
    }

    /// A bare number, in ticks. It counts steps if there is a step.
    fn number(self, text: &str) -> Option<Fraction> {
        Fraction::parse(text)?.scaled(10_i128.pow(shown_places(self.unit).into()), 1)
    }

    /// The ticks at or just before, and at or just after, a time. A date means the step that holds
    /// it. `parse` reads whatever is no bare number.
    pub(crate) fn time(
        self,
        name: impl Name,
        text: &str,
        parse: impl FnOnce(&str) -> Result<ExactTime, tgraph_core::io::Error>,
    ) -> Result<(Time, Time)> {
        let around = |ticks: Fraction| (ticks.floor(), ticks.ceiling());
        let (before, after) = if let Some(ticks) = self.number(text) {
            Some(around(ticks))
        } else {
            let time = parse(text).map_err(|error| {
                usage!(
                    "{} {text:?} is not a time: write a number, or a date such as \
                     2024-05-01T09:30 ({})",
                    name,
                    error.message()
                )
            })?;
            let amount = Fraction::parse(&time.to_string());
            let ticks = if time.is_date() || time.is_time_of_day() {
                amount.and_then(|seconds| self.real_in_ticks(seconds.scaled(1_000_000_000, 1)?))
            } else {
                self.number(&time.to_string())
            };
            ticks.map(|ticks| match self.unit.step() {
                Some(_) => (ticks.floor(), ticks.floor()),
                None => around(ticks),
            })
        }
        .ok_or_else(|| usage!("{} {text} is out of range", name))?;
        let clamp = |ticks: i128| ticks.clamp(Time::MIN.into(), Time::MAX.into()) as Time;
        Ok((clamp(before), clamp(after)))
    }

    fn any_length(self, name: impl Name, text: &str) -> Result<Fraction> {
        let ticks = (self.number(text)).or_else(|| self.real_in_ticks(nanoseconds(text)?));
        ticks.ok_or_else(|| {
            usage!(
                "{} {text:?} is not a length: write a number, or 90s, 5m, 2h or 1d",
                name
            )
        })
    }

    fn positive_length(self, name: impl Name, text: &str) -> Result<Fraction> {
        match self.any_length(name, text)? {
            ticks if ticks.ceiling() > Time::MAX.into() => Err(usage!(
                "{} {text} is too long: a length must be below 2^63 ticks",
                name
            )),
            ticks if ticks.numerator > 0 => Ok(ticks),
            _ => Err(usage!("{} must be more than zero, and is {text}", name)),
        }
    }

    /// A least distance between times. Rounding it up to a tick changes no comparison.
    pub(crate) fn least_distance(self, name: impl Name, text: &str) -> Result<Time> {
        Ok(self.positive_length(name, text)?.ceiling() as Time)
    }

    /// A greatest distance between times, which may be zero. Rounding it down changes no comparison.
    pub(crate) fn greatest_distance(self, name: impl Name, text: &str) -> Result<u64> {
        let ticks = self.any_length(name, text)?.floor();
        if ticks < 0 {
            return Err(usage!("{} must not be negative, and is {text}", name));
        }
        Ok(ticks.try_into().unwrap_or(u64::MAX))
    }

    /// A length that must be a whole number of ticks, such as `--step`.
    pub(crate) fn whole_length(self, name: impl Name, text: &str) -> Result<NonZeroU64> {
        let ticks = self.positive_length(name, text)?.whole();
        (ticks.and_then(|ticks| NonZeroU64::new(ticks as u64))).ok_or_else(|| {
            usage!(
                "{} {text} is finer than the file's times: use a multiple of {}",
                name,
                self.unit.format(1)
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scale(decimals: u8, step: u64, clock: Clock) -> Scale {
        Scale {
            unit: (TimeUnit::new(decimals).unwrap()).with_step(NonZeroU64::new(step)),
            clock,
            iso_times: true,
        }
    }

    #[test]
    fn times_round_outwards_and_stay_exact() {
        let parse =
            |text, decimals| scale(decimals, 0, Clock::Unknown).time("start", text, str::parse);
        for (text, decimals, around) in [
            ("-2.5", 0, (-3, -2)),
            ("1.25", 2, (125, 125)),
            ("9007199254740993", 0, ((1 << 53) + 1, (1 << 53) + 1)),
            ("1e3", 0, (1000, 1000)),
            ("1970-01-02", 0, (86_400, 86_400)),
            ("1970-01-01T01:00:00+01:00", 1, (0, 0)),
        ] {
            assert_eq!(parse(text, decimals).unwrap(), around, "{text}");
        }
        assert!(parse(".-5", 0).is_err());
    }

    #[test]
    fn bare_lengths_count_steps_and_suffixed_ones_real_time() {
        let stepped = scale(0, 20, Clock::Unknown);
        assert_eq!(stepped.least_distance("delta", "7").unwrap(), 7);
        assert_eq!(stepped.least_distance("delta", "5m").unwrap(), 15);
        let milliseconds = scale(0, 0, Clock::Counts(ClockUnit::Millisecond));
        assert_eq!(milliseconds.least_distance("", "5m").unwrap(), 300_000);
        for bad in ["0", "-1", "soon", "1e30", ""] {
            assert!(stepped.least_distance("delta", bad).is_err(), "{bad}");
        }
        assert!(Scale::default().whole_length("step", "0.5").is_err());
    }

    #[test]
    fn written_times_read_back() {
        for (scale, ticks, json) in [
            (scale(2, 0, Clock::Unknown), -125, "-1.25"),
            (scale(1, 0, Clock::Dates), -5, "\"1969-12-31T23:59:59.5Z\""),
            (scale(1, 600, Clock::Dates), 2, "\"1970-01-01T00:02:00Z\""),
            (scale(0, 0, Clock::ServiceDay), 90_061, "\"25:01:01\""),
        ] {
            assert_eq!(serde_json::to_string(&scale.moment(ticks)).unwrap(), json);
            let read: Moment = serde_json::from_str(json).unwrap();
            assert_eq!(scale.time_of(read).unwrap(), ticks);
            assert!(read == scale.moment(ticks) && read != scale.moment(ticks + 1));
        }
    }
}
