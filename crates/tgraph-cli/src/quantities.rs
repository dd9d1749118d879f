//! Times, lengths and sizes as people write them in flags. Times never pass through `f64`.

use std::num::NonZeroU64;
use std::time::Duration;

use jiff::tz::TimeZone;
use jiff::{Timestamp, civil};
use tgraph_core::{Time, TimeUnit};

use crate::failure::{Failure, Result};

const SUFFIX_SECONDS: [(char, i128); 4] = [('s', 1), ('m', 60), ('h', 3_600), ('d', 86_400)];

/// An exact fraction with a positive denominator.
#[derive(Clone, Copy)]
struct Fraction {
    numerator: i128,
    denominator: i128,
}

impl Fraction {
    fn from_decimal(text: &str) -> Option<Self> {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, places) = digits.split_once('.').unwrap_or((digits, ""));
        if !places.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let mantissa: i128 = format!("{whole}{places}").parse().ok()?;
        let shift = exponent
            .parse::<i32>()
            .ok()?
            .checked_sub(places.len().try_into().ok()?)?;
        let scale = 10_i128.checked_pow(shift.unsigned_abs())?;
        let number = Self {
            numerator: mantissa,
            denominator: 1,
        };
        if shift < 0 {
            number.scaled(1, scale)
        } else {
            number.scaled(scale, 1)
        }
    }

    /// The seconds in a length such as `5m`.
    fn from_suffixed(text: &str) -> Option<Self> {
        SUFFIX_SECONDS.iter().find_map(|&(suffix, seconds)| {
            Self::from_decimal(text.strip_suffix(suffix)?)?.scaled(seconds, 1)
        })
    }

    /// The Unix seconds of an ISO date, which is in UTC unless it says otherwise.
    fn from_date(text: &str) -> Option<Self> {
        let in_utc = || {
            TimeZone::UTC
                .to_timestamp(text.parse::<civil::DateTime>().ok()?)
                .ok()
        };
        let moment = text.parse::<Timestamp>().ok().or_else(in_utc)?;
        Some(Self {
            numerator: moment.as_nanosecond(),
            denominator: 1_000_000_000,
        })
    }

    fn scaled(self, times: i128, over: i128) -> Option<Self> {
        Some(Self {
            numerator: self.numerator.checked_mul(times)?,
            denominator: self.denominator.checked_mul(over)?,
        })
    }

    /// From the file's own unit to ticks or steps.
    fn in_ticks(self, unit: TimeUnit) -> Option<Self> {
        self.scaled(
            10_i128.pow(unit.decimals().into()),
            unit.step().map_or(1, |step| step.get().into()),
        )
    }

    fn floor(self) -> i128 {
        self.numerator.div_euclid(self.denominator)
    }

    fn ceiling(self) -> i128 {
        self.floor() + i128::from(self.numerator % self.denominator != 0)
    }

    fn whole(self) -> Option<i128> {
        (self.floor() == self.ceiling()).then(|| self.floor())
    }
}

/// A bare number, in ticks. It counts steps if there is a step.
fn number(text: &str, unit: TimeUnit) -> Option<Fraction> {
    let number = Fraction::from_decimal(text)?;
    if unit.step().is_some() {
        Some(number)
    } else {
        number.in_ticks(unit)
    }
}

/// A number of a saved result, in ticks, if it is a whole number of them.
pub(crate) fn exact_ticks(text: &str, unit: TimeUnit) -> Option<i128> {
    number(text, unit)?.whole()
}

/// The ticks at or just before, and at or just after, a time. A date means the step that holds it.
pub(crate) fn time(flag: &str, text: &str, unit: TimeUnit) -> Result<(Time, Time)> {
    let date = || {
        let ticks = Fraction::from_date(text)?.in_ticks(unit)?;
        Some((
            ticks.floor(),
            if unit.step().is_some() {
                ticks.floor()
            } else {
                ticks.ceiling()
            },
        ))
    };
    let around = number(text, unit)
        .map(|ticks| (ticks.floor(), ticks.ceiling()))
        .or_else(date);
    let clamp = |ticks: i128| ticks.clamp(Time::MIN.into(), Time::MAX.into()) as Time;
    around
        .map(|(before, after)| (clamp(before), clamp(after)))
        .ok_or_else(|| {
            Failure::usage(format!(
                "{flag} {text:?} is not a time: write a number, or a date such as 2024-05-01T09:30"
            ))
        })
}

fn positive_length(flag: &str, text: &str, unit: TimeUnit) -> Result<Fraction> {
    match number(text, unit).or_else(|| Fraction::from_suffixed(text)?.in_ticks(unit)) {
        Some(ticks) if ticks.ceiling() > Time::MAX.into() => Err(Failure::usage(format!(
            "{flag} {text} is too long: a length must be below 2^63 ticks"
        ))),
        Some(ticks) if ticks.numerator > 0 => Ok(ticks),
        Some(_) => Err(Failure::usage(format!(
            "{flag} must be more than zero, and is {text}"
        ))),
        None => Err(Failure::usage(format!(
            "{flag} {text:?} is not a length: write a number, or 90s, 5m, 2h or 1d"
        ))),
    }
}

/// A least distance between times. Rounding it up to a tick changes no comparison.
pub(crate) fn least_distance(flag: &str, text: &str, unit: TimeUnit) -> Result<Time> {
    Ok(positive_length(flag, text, unit)?.ceiling() as Time)
}

/// The ticks in `--step`.
pub(crate) fn step(text: &str, unit: TimeUnit) -> Result<NonZeroU64> {
    let ticks = positive_length("--step", text, unit)?.whole();
    ticks
        .and_then(|ticks| NonZeroU64::new(ticks as u64))
        .ok_or_else(|| {
            Failure::usage(format!(
                "--step {text} is finer than the file's times: use a multiple of {}",
                unit.format(1)
            ))
        })
}

pub(crate) fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = Fraction::from_decimal(text).or_else(|| Fraction::from_suffixed(text));
    seconds
        .and_then(|seconds| {
            Duration::try_from_secs_f64(seconds.numerator as f64 / seconds.denominator as f64).ok()
        })
        .ok_or("write seconds, such as 2.5, or 90s, 5m, 2h or 1d")
}

/// Bytes. K, M, G and T are powers of 1,024, with or without B or iB.
pub(crate) fn size(text: &str) -> Result<u64, &'static str> {
    let text = text.to_ascii_uppercase();
    let digits = text.trim_end_matches(char::is_alphabetic);
    let prefix = text[digits.len()..]
        .trim_end_matches("IB")
        .trim_end_matches('B');
    let bytes = || {
        let power = ["", "K", "M", "G", "T"]
            .iter()
            .position(|&known| known == prefix)?;
        u64::try_from(
            Fraction::from_decimal(digits.trim())?
                .scaled(1 << (10 * power), 1)?
                .floor(),
        )
        .ok()
    };
    bytes()
        .filter(|&bytes| bytes > 0)
        .ok_or("write a size such as 512M or 2GiB")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_round_outwards_and_stay_exact() {
        let parse =
            |text, decimals| time("--start", text, TimeUnit::new(decimals).unwrap()).unwrap();
        assert_eq!(parse("-2.5", 0), (-3, -2));
        assert_eq!(parse("1.25", 2), (125, 125));
        assert_eq!(parse("9007199254740993", 0).0, 9_007_199_254_740_993);
        assert_eq!(parse("1e3", 0), (1000, 1000));
        assert_eq!(parse("1970-01-02", 0), (86_400, 86_400));
        assert_eq!(parse("1970-01-01T01:00:00+01:00", 1), (0, 0));
        assert!(time("--start", ".-5", TimeUnit::default()).is_err());
    }

    #[test]
    fn bare_lengths_count_steps_and_suffixed_ones_seconds() {
        let unit = TimeUnit::default().with_step(NonZeroU64::new(20));
        assert_eq!(least_distance("--delta", "7", unit).unwrap(), 7);
        assert_eq!(least_distance("--delta", "5m", unit).unwrap(), 15);
        for bad in ["0", "-1", "soon", "1e30", ""] {
            assert_eq!(least_distance("--delta", bad, unit).unwrap_err().status, 2);
        }
        assert!(step("0.5", TimeUnit::default()).is_err());
    }

    #[test]
    fn sizes_and_durations_take_suffixes() {
        assert_eq!(
            ["100", "1k", "1.5MB", "2 GiB"].map(|text| size(text).unwrap()),
            [100, 1024, 3 << 19, 2 << 30]
        );
        assert!(size("0").is_err() && size("3X").is_err() && duration("-1").is_err());
        assert_eq!(duration("1.5m"), Ok(Duration::from_secs(90)));
    }
}
