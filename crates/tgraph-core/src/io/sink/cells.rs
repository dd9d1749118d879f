//! A run of one column's values, in the type that its table has.

use std::borrow::Cow;

use crate::io::value::quantity::clock_length;
use crate::io::value::{Decimal, TimeKind, iso_date};
use crate::{Time, TimeUnit, Zone};

/// Every whole number below this is a floating-point number.
pub(super) const EXACT_FLOATS: f64 = 9_007_199_254_740_992.0;

/// The values of one column for a batch of rows, for a [`RowSink`](super::RowSink).
#[derive(Clone, Copy, Debug)]
pub struct Cells<'a> {
    pub(super) values: Values<'a>,
    present: Option<&'a [bool]>,
    is_numerals: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Values<'a> {
    Unused,
    Texts(&'a [&'a str]),
    Coded(&'a [u32], &'a [&'a str]),
    Floats(&'a [f64]),
    Ticks(&'a [i64], u8, Counted),
    Wide(&'a [i128], u8),
}

/// What a column of ticks counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Counted {
    Number,
    Date,
    LocalDate,
    Seconds,
}

impl<'a> Cells<'a> {
    fn of(values: Values<'a>) -> Self {
        Self {
            values,
            present: None,
            is_numerals: false,
        }
    }

    /// A column that is not read.
    pub fn unused() -> Self {
        Self::of(Values::Unused)
    }

    /// Text, read as the quoted fields of a text file are.
    pub fn texts(texts: &'a [&'a str]) -> Self {
        Self::of(Values::Texts(texts))
    }

    /// Numbers that keep their spelling as labels. A point in them is a decimal point.
    pub fn numerals(texts: &'a [&'a str]) -> Self {
        Self {
            is_numerals: true,
            ..Self::texts(texts)
        }
    }

    /// Text, as positions in a dictionary. A position past its end is a missing value.
    pub fn coded(keys: &'a [u32], dictionary: &'a [&'a str]) -> Self {
        Self::of(Values::Coded(keys, dictionary))
    }

    /// Whole numbers.
    pub fn integers(numbers: &'a [i64]) -> Self {
        Self::decimals(numbers, 0)
    }

    /// Numbers, each read as the shortest decimal that gives it back. NaN is a missing value.
    pub fn floats(numbers: &'a [f64]) -> Self {
        Self::of(Values::Floats(numbers))
    }

    /// Numbers, as ticks of 10<sup>-places</sup>.
    pub fn decimals(ticks: &'a [i64], places: u8) -> Self {
        Self::of(Values::Ticks(ticks, places, Counted::Number))
    }

    /// As [`decimals`](Self::decimals), for numbers of up to 38 digits.
    pub fn wide_decimals(ticks: &'a [i128], places: u8) -> Self {
        Self::of(Values::Wide(ticks, places))
    }

    /// Dates, as ticks of 10<sup>-places</sup> seconds since 1970 in UTC. `i64::MAX` and its
    /// negative are infinite, as in `DuckDB` and `PostgreSQL`.
    pub fn dates(ticks: &'a [i64], places: u8) -> Self {
        Self::of(Values::Ticks(ticks, places, Counted::Date))
    }

    /// Dates that have no zone, as ticks of 10<sup>-places</sup> seconds since 1970 on their own
    /// clocks. They are in the [reader's zone](crate::io::Reader::with_timezone).
    pub fn local_dates(ticks: &'a [i64], places: u8) -> Self {
        Self::of(Values::Ticks(ticks, places, Counted::LocalDate))
    }

    /// Lengths of time or times of day, as ticks of 10<sup>-places</sup> seconds.
    pub fn seconds(ticks: &'a [i64], places: u8) -> Self {
        Self::of(Values::Ticks(ticks, places, Counted::Seconds))
    }

    /// Says for each row whether it has a value.
    #[must_use]
    pub fn with_present(self, present: &'a [bool]) -> Self {
        Self {
            present: Some(present),
            ..self
        }
    }

    /// `None` for an unused column.
    pub(super) fn len(&self) -> Option<usize> {
        match self.values {
            Values::Unused => None,
            Values::Texts(texts) => Some(texts.len()),
            Values::Coded(keys, _) => Some(keys.len()),
            Values::Floats(numbers) => Some(numbers.len()),
            Values::Ticks(ticks, ..) => Some(ticks.len()),
            Values::Wide(ticks, _) => Some(ticks.len()),
        }
    }

    #[inline]
    pub(super) fn is_present(&self, row: usize) -> bool {
        self.present
            .is_none_or(|present| present.get(row) == Some(&true))
    }

    /// The same values as labels, whose text depends on no zone.
    pub(super) fn as_labels(self) -> Self {
        let Values::Ticks(ticks, places, Counted::LocalDate) = self.values else {
            return self;
        };
        Self {
            values: Values::Ticks(ticks, places, Counted::Date),
            ..self
        }
    }

    /// The decimal places of its ticks and what they count, if it has ticks.
    pub(super) fn counts(self) -> Option<(u8, Counted)> {
        match self.values {
            Values::Ticks(_, places, counted) => Some((places, counted)),
            _ => None,
        }
    }

    /// The first row whose value is a float so large that whole numbers near it share one float.
    pub(super) fn first_inexact_float(&self) -> Option<usize> {
        let Values::Floats(numbers) = self.values else {
            return None;
        };
        let is_inexact = |number: f64| number.is_finite() && number.abs() >= EXACT_FLOATS;
        (0..numbers.len()).find(|&row| is_inexact(numbers[row]) && self.is_present(row))
    }

    /// Whether a mark in its numbers is surely a decimal point.
    pub(super) fn is_numeric(&self) -> bool {
        self.is_numerals
            || matches!(
                self.values,
                Values::Floats(_) | Values::Ticks(..) | Values::Wide(..)
            )
    }

    /// The value as a text file would hold it; empty if it is missing.
    pub fn text(&self, row: usize) -> Cow<'a, str> {
        let text = match self.values {
            _ if !self.is_present(row) => None,
            Values::Unused => None,
            Values::Texts(texts) => texts.get(row).map(|&text| text.into()),
            Values::Coded(keys, dictionary) => keys
                .get(row)
                .and_then(|&key| Some((*dictionary.get(key as usize)?).into())),
            Values::Floats(numbers) => {
                let number = numbers.get(row).filter(|number| !number.is_nan());
                // Adding zero turns -0 into 0.
                number.map(|number| (number + 0.0).to_string().into())
            }
            Values::Ticks(ticks, places, counted) => ticks
                .get(row)
                .map(|&ticks| written(ticks, places, counted).into()),
            Values::Wide(ticks, places) => ticks
                .get(row)
                .map(|&ticks| Decimal::new(ticks, places.into()).to_string().into()),
        };
        text.unwrap_or_default()
    }
}

/// Ticks as a text file would hold them.
fn written(ticks: Time, places: u8, counted: Counted) -> String {
    let number = Decimal::new(ticks.into(), places.into());
    let text = match counted {
        _ if places > TimeUnit::MAX_DECIMALS => None,
        Counted::Date | Counted::LocalDate if ticks.unsigned_abs() >= Time::MAX as u64 => {
            Some(if ticks > 0 { "infinity" } else { "-infinity" }.to_owned())
        }
        Counted::Date => iso_date(ticks, places, Some(Zone::UTC)),
        Counted::LocalDate => iso_date(ticks, places, None),
        Counted::Seconds if ticks >= 0 => {
            let whole = ticks / 10_i64.pow(places.into());
            let second = number.minus(Decimal::whole(whole - whole % 60));
            let (hour, minute) = (whole / 3600, whole / 60 % 60);
            let zero = if whole % 60 < 10 { "0" } else { "" };
            Some(format!("{hour}:{minute:02}:{zero}{second}"))
        }
        Counted::Number | Counted::Seconds => None,
    };
    text.unwrap_or_else(|| number.to_string())
}

/// The labels that typed columns give to the date or the length of time in `text`, if it is one:
/// a date with 0, 3, 6 and 9 decimal places, where those hold it exactly.
///
/// # Examples
///
/// ```
/// let labels = tgraph_core::io::typed_labels("2024-01-31 10:00:00.000001+01:00");
/// assert_eq!(labels[0], "2024-01-31T09:00:00.000001Z");
/// ```
pub fn typed_labels(text: &str) -> Vec<String> {
    let dates = [0, 3, 6, 9].map(|places| typed_label(text, places, Counted::Date));
    let lengths = [0, 9].map(|places| typed_label(text, places, Counted::Seconds));
    let mut labels: Vec<_> = dates.into_iter().chain(lengths).flatten().collect();
    labels.dedup();
    labels
}

/// The label that one such column gives to `text`, if it can hold it.
pub(super) fn typed_label(text: &str, places: u8, counted: Counted) -> Option<String> {
    let value = match (counted, TimeKind::read(text.as_bytes())) {
        (Counted::Date, Some((TimeKind::Date, value))) => value,
        (Counted::Seconds, _) => clock_length(text.as_bytes())?,
        _ => return None,
    };
    let ticks = value
        .scaled(10_u64.checked_pow(places.into())?, 1)?
        .as_whole()?;
    Some(written(ticks, places, counted))
}
