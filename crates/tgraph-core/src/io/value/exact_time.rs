//! One time on its own, read as a file's times are.

use std::fmt;
use std::str::FromStr;

use super::number::Decimal;
use super::time::{TimeKind, TimeStyle, Unreadable};
use super::written::Written;
use crate::Zone;
use crate::io::{DecimalMark, Error};

/// A time in any form that a file may hold: a number, a date as Unix seconds, or a time of day as
/// seconds since midnight. `Display` writes it as a plain decimal.
///
/// # Examples
///
/// ```
/// let time: tgraph_core::io::ExactTime = "1 Jan 1970 01:00:02.5 +01:00".parse()?;
/// assert!(time.is_date());
/// assert_eq!((time.floor(0), time.ceil(0), time.floor(3)), (2, 3, 2500));
/// # Ok::<(), tgraph_core::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Eq)]
pub struct ExactTime {
    kind: TimeKind,
    value: Decimal,
    /// The local time, if it is a date without an offset.
    local: Option<Decimal>,
}

impl ExactTime {
    pub(crate) fn parse(text: &str, style: TimeStyle) -> Result<Self, Error> {
        let bytes = text.as_bytes();
        let kind = TimeKind::of(bytes).unwrap_or(style.kind);
        // Results are written with a point, whatever the file has, and their times must read back.
        let has_point = kind == TimeKind::Number && !text.contains(',');
        let style = TimeStyle {
            kind,
            decimal_mark: has_point
                .then_some(DecimalMark::Point)
                .or(style.decimal_mark),
            rounding: None,
            ..style
        };
        let unbound = TimeStyle {
            kind,
            ..TimeStyle::default()
        };
        let value = style.read(bytes).or_else(|why| match why {
            Unreadable::Invalid => unbound.read(bytes).map_err(|_| why),
            Unreadable::Unsettled => Err(why),
        });
        let Written { value, offset } = value.map_err(|why| style.explain(bytes, why))?;
        let local = (kind == TimeKind::Date && offset.is_none()).then_some(value);
        Ok(Self { kind, value, local }.in_zone(style.zone.unwrap_or_default()))
    }

    /// The same text as read in `zone`, which matters only to a [local](Self::is_local) date.
    #[must_use]
    pub fn in_zone(self, zone: Zone) -> Self {
        let Some(local) = self.local else {
            return self;
        };
        let ([value, _], _) = Written::bare(local).instants(Some(zone));
        Self { value, ..self }
    }

    /// Whether it was written as a date without an offset.
    pub fn is_local(self) -> bool {
        self.local.is_some()
    }

    /// Whether it was written as a date.
    pub fn is_date(self) -> bool {
        self.kind == TimeKind::Date
    }

    /// Whether it was written as a time of day, without a date.
    pub fn is_time_of_day(self) -> bool {
        self.kind == TimeKind::Clock
    }

    /// The last tick of 10<sup>-decimals</sup> that is not after it. It saturates.
    pub fn floor(self, decimals: u8) -> i128 {
        floor(self.value.digits, self.value.places, decimals.into())
    }

    /// The first tick of 10<sup>-decimals</sup> that is not before it. It saturates.
    pub fn ceil(self, decimals: u8) -> i128 {
        floor(-self.value.digits, self.value.places, decimals.into()).saturating_neg()
    }
}

fn floor(digits: i128, places: u32, wanted: u32) -> i128 {
    let scale = 10_i128.saturating_pow(places.abs_diff(wanted));
    if wanted >= places {
        digits.saturating_mul(scale)
    } else {
        digits.div_euclid(scale)
    }
}

impl PartialEq for ExactTime {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.value == other.value
    }
}

impl FromStr for ExactTime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text, TimeStyle::default())
    }
}

impl fmt::Display for ExactTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}
