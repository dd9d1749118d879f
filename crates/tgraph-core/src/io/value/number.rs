//! Decimal numbers, read exactly.

use std::fmt;

use crate::io::DecimalMark;

/// The number `digits / 10^places`, with no zero at the end of its decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decimal {
    pub digits: i128,
    pub places: u32,
}

impl Decimal {
    pub(crate) fn new(mut digits: i128, mut places: u32) -> Self {
        while places > 0 && digits % 10 == 0 {
            digits /= 10;
            places -= 1;
        }
        Self { digits, places }
    }

    pub(crate) fn whole(number: i64) -> Self {
        Self::new(number.into(), 0)
    }

    pub(crate) fn as_whole(self) -> Option<i64> {
        i64::try_from(self.digits).ok().filter(|_| self.places == 0)
    }

    pub(crate) fn floor(self) -> Option<i64> {
        let whole = self.digits.div_euclid(10_i128.checked_pow(self.places)?);
        whole.try_into().ok()
    }

    pub(crate) fn minus(self, other: Self) -> Self {
        self.plus(Self {
            digits: other.digits.saturating_neg(),
            ..other
        })
    }

    /// The number times `times / over`, if a decimal can hold that exactly.
    pub(crate) fn scaled(self, times: u64, over: u64) -> Option<Self> {
        if times == over {
            return Some(self);
        }
        let (digits, over) = (self.digits.checked_mul(times.into())?, i128::from(over));
        (0..=18).find_map(|more| {
            let digits = digits.checked_mul(10_i128.pow(more))?;
            (digits % over == 0).then(|| Self::new(digits / over, self.places + more))
        })
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let places = self.places.max(other.places);
        let scaled = |term: Self| {
            term.digits
                .checked_mul(10_i128.checked_pow(places - term.places)?)
        };
        let sum = scaled(self)
            .zip(scaled(other))
            .and_then(|(a, b)| a.checked_add(b));
        sum.map_or(TOO_LONG, |digits| Self::new(digits, places))
    }

    /// Rounds to the nearest, and a half upwards, so that shifting all times changes nothing.
    pub(crate) fn rounded(self, places: u32) -> Self {
        if self.places <= places {
            return self;
        }
        match 10_i128.checked_pow(self.places - places) {
            Some(unit) => {
                let rounds_up = self.digits.rem_euclid(unit) >= unit / 2;
                Self::new(self.digits.div_euclid(unit) + i128::from(rounds_up), places)
            }
            None => Self::new(0, 0),
        }
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = self.places as usize;
        let digits = format!("{:0width$}", self.digits.unsigned_abs(), width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        let sign = if self.digits < 0 { "-" } else { "" };
        let point = if places > 0 { "." } else { "" };
        write!(f, "{sign}{whole}{point}{fraction}")
    }
}

/// More significant digits than this would overflow `Decimal`.
const MOST_DIGITS: usize = 37;
/// Stands for a number that cannot be held. No time is as large.
const TOO_LONG: Decimal = Decimal {
    digits: i128::MAX,
    places: 0,
};

/// Reads forms such as `-12`, `1,234.5`, `1 234,5`, `.5` and `1.7e9`.
pub(crate) fn parse(text: &[u8], mark: DecimalMark) -> Option<Decimal> {
    let (point, thousands) = match mark {
        DecimalMark::Point => (b'.', b','),
        DecimalMark::Comma => (b',', b'.'),
    };
    let (is_negative, text) = split_sign(text);
    let (text, exponent) = match text.iter().position(|b| matches!(b, b'e' | b'E')) {
        Some(at) => (&text[..at], parse_exponent(&text[at + 1..])?),
        None => (text, 0),
    };
    let (whole, fraction) = match text.iter().position(|&b| b == point) {
        Some(at) => (&text[..at], &text[at + 1..]),
        None => (text, &text[..0]),
    };
    if (whole.is_empty() && fraction.is_empty())
        || !are_digits(fraction)
        || !(are_digits(whole) || is_grouped(whole, thousands))
    {
        return None;
    }

    let zeros = fraction.iter().rev().take_while(|&&b| b == b'0').count();
    let fraction = &fraction[..fraction.len() - zeros];
    let significant = (whole.iter().chain(fraction))
        .filter(|b| b.is_ascii_digit())
        .skip_while(|&&b| b == b'0');
    let mut digits = 0_i128;
    for (count, digit) in significant.enumerate() {
        if count == MOST_DIGITS {
            return Some(TOO_LONG);
        }
        digits = digits * 10 + i128::from(digit - b'0');
    }
    if digits == 0 {
        return Some(Decimal::new(0, 0));
    }
    let digits = if is_negative { -digits } else { digits };
    let places = fraction.len() as i64 - exponent;
    Some(if places >= 0 {
        Decimal::new(digits, places as u32)
    } else {
        (10_i128.checked_pow(places.unsigned_abs() as u32))
            .and_then(|scale| digits.checked_mul(scale))
            .map_or(TOO_LONG, |digits| Decimal::new(digits, 0))
    })
}

fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

fn parse_exponent(text: &[u8]) -> Option<i64> {
    let (is_negative, digits) = split_sign(text);
    if !(1..=3).contains(&digits.len()) || !are_digits(digits) {
        return None;
    }
    let size = (digits.iter()).fold(0, |size, digit| size * 10 + i64::from(digit - b'0'));
    Some(if is_negative { -size } else { size })
}

fn are_digits(text: &[u8]) -> bool {
    text.iter().all(u8::is_ascii_digit)
}

/// Whether `whole` is digits in groups of three, as in `12,345,678`.
fn is_grouped(whole: &[u8], thousands: u8) -> bool {
    [thousands, b' ', b'\''].into_iter().any(|separator| {
        let mut groups = whole.split(|&b| b == separator);
        let leads = |group: &[u8]| matches!(group, [b'1'..=b'9', ..]) && group.len() <= 3;
        groups
            .next()
            .is_some_and(|first| leads(first) && are_digits(first))
            && groups.all(|group| group.len() == 3 && are_digits(group))
    })
}
