//! Decoded values, the memory that they may take, and the conversions that both formats need.

use std::io::Write;

use tgraph_core::Budget;
use tgraph_core::io::{Error, ErrorKind};

use crate::fault::check_memory;
use crate::texts::Texts;

const SECONDS_PER_DAY: i64 = 86_400;

/// The memory that one column may use, as a share of the limit.
#[derive(Clone, Copy)]
pub(crate) struct Room<'a> {
    pub budget: &'a Budget,
    shares: u128,
    taken: u128,
}

impl<'a> Room<'a> {
    pub(crate) fn new(budget: &'a Budget, shares: u128) -> Self {
        Self {
            budget,
            shares,
            taken: 0,
        }
    }

    pub(crate) fn take(&mut self, bytes: u128) -> Result<(), Error> {
        self.taken += bytes;
        check_memory(self.budget, self.taken * self.shares)
    }
}

#[derive(Clone)]
pub(crate) enum Values {
    Integers(Vec<i64>),
    Wide(Vec<i128>),
    Reals(Vec<f64>),
    Texts(Texts),
}

impl Values {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Integers(values) => values.len(),
            Self::Wide(values) => values.len(),
            Self::Reals(values) => values.len(),
            Self::Texts(texts) => texts.len(),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::Integers(_) | Self::Reals(_) => 8 * self.len(),
            Self::Wide(_) => 16 * self.len(),
            Self::Texts(texts) => texts.bytes(),
        }
    }

    pub(crate) fn texts(&self) -> Option<&Texts> {
        match self {
            Self::Texts(texts) => Some(texts),
            _ => None,
        }
    }

    /// Appends more values of the same column.
    pub(crate) fn extend(&mut self, more: Self) {
        match (self, more) {
            (Self::Integers(own), Self::Integers(more)) => own.extend(more),
            (Self::Wide(own), Self::Wide(more)) => own.extend(more),
            (Self::Reals(own), Self::Reals(more)) => own.extend(more),
            (Self::Texts(own), Self::Texts(more)) => more.iter().for_each(|text| own.push(text)),
            _ => unreachable!("a column's values are all of its type"),
        }
    }
}

/// The seconds at which a day since 1970 starts. The extremes stay extremes, which mean infinity.
pub(crate) fn day_ticks(days: i32) -> i64 {
    if days.unsigned_abs() >= i32::MAX as u32 {
        return i64::from(days.signum()) * i64::MAX;
    }
    i64::from(days) * SECONDS_PER_DAY
}

/// The length of an SQL interval whose last part is in ticks of `places` decimals. A day is 24 hours.
pub(crate) fn interval_ticks(months: i64, days: i64, ticks: i64, places: u8) -> Result<i64, Error> {
    let refuse = |cause| Error::new(ErrorKind::Value, cause);
    if months != 0 {
        return Err(refuse("an interval of months has no fixed length"));
    }
    let per_day = SECONDS_PER_DAY * 10_i64.pow(places.into());
    let total = days
        .checked_mul(per_day)
        .and_then(|it| it.checked_add(ticks));
    total.ok_or_else(|| refuse("an interval is too long to count"))
}

/// 0.1 in single precision is 0.1, not 0.10000000149.
pub(crate) fn short_float(value: f32) -> f64 {
    if value.fract() == 0.0 {
        return value.into();
    }
    value.to_string().parse().unwrap_or(f64::NAN)
}

/// The exact value of a number in half precision.
pub(crate) fn half_float(bits: u16) -> f64 {
    let fraction = f64::from(bits & 0x3ff) / 1024.0;
    let size = match i32::from(bits >> 10 & 0x1f) {
        0 => fraction * 2_f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1.0 + fraction) * 2_f64.powi(exponent - 15),
    };
    if bits >> 15 == 0 { size } else { -size }
}

pub(crate) fn write_uuid(uuid: &[u8], text: &mut Vec<u8>) {
    for (index, byte) in uuid.iter().enumerate() {
        if [4, 6, 8, 10].contains(&index) {
            text.push(b'-');
        }
        // Writing to a vector cannot fail.
        let _ = write!(text, "{byte:02x}");
    }
}
