//! The date of a service day.

use std::fmt;
use std::str::FromStr;

use jiff::{Span, civil};
use tgraph_core::Zone;
use tgraph_core::io::{Error, ErrorKind};

/// A day of the calendar, written `YYYY-MM-DD`, or `YYYYMMDD` as in GTFS.
///
/// # Examples
///
/// ```
/// use tgraph_formats::Date;
///
/// assert_eq!("20240229".parse::<Date>()?.to_string(), "2024-02-29");
/// assert!("2023-02-29".parse::<Date>().is_err());
/// # Ok::<(), tgraph_core::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(civil::Date);

impl Date {
    pub(super) const EARLIEST: Self = Self(civil::Date::MIN);
    pub(super) const LATEST: Self = Self(civil::Date::MAX);

    pub(super) fn parse(text: &[u8]) -> Option<Self> {
        let ([y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2] | [y1, y2, y3, y4, m1, m2, d1, d2]) =
            *text
        else {
            return None;
        };
        let number = |digits: &[u8]| {
            digits.iter().try_fold(0_i16, |number, &digit| {
                digit
                    .is_ascii_digit()
                    .then(|| 10 * number + i16::from(digit - b'0'))
            })
        };
        let (year, month) = (number(&[y1, y2, y3, y4])?, number(&[m1, m2])?);
        let date = civil::Date::new(year, month as i8, number(&[d1, d2])? as i8);
        date.ok().map(Self)
    }

    /// Monday is 0.
    pub(super) fn weekday(self) -> usize {
        self.0.weekday().to_monday_zero_offset() as usize
    }

    pub(super) fn next(self) -> Option<Self> {
        self.0.tomorrow().ok().map(Self)
    }

    /// So many days later, or earlier if `days` is negative.
    pub(super) fn plus(self, days: i32) -> Option<Self> {
        let span = Span::new().try_days(days).ok()?;
        self.0.checked_add(span).ok().map(Self)
    }

    /// The Unix time from which its trips count: twelve hours before its noon in `zone`.
    pub(super) fn service_start(self, zone: Zone) -> i64 {
        const HALF_DAY: i64 = 12 * 3600;
        let midnight = self.0.duration_since(civil::date(1970, 1, 1)).as_secs();
        zone.instant(midnight + HALF_DAY) - HALF_DAY
    }

    pub(super) fn previous(self) -> Option<Self> {
        self.0.yesterday().ok().map(Self)
    }
}

impl FromStr for Date {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text.trim().as_bytes()).ok_or_else(|| {
            Error::new(ErrorKind::Option, "is not a date; use YYYY-MM-DD").found(text)
        })
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
