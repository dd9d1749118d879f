//! The usual ISO form of a date, whose fixed widths make it quick to read.

use super::calendar::{SECONDS_PER_DAY, days_since_1970};

/// Nanoseconds are the finest that data frames write.
const MOST_PLACES: usize = 9;

/// A date at the start of some text.
pub(crate) struct IsoDate {
    /// Since 1970: in UTC if the date has an offset, and else on its own clocks.
    pub seconds: i64,
    /// In seconds east of UTC.
    pub offset: Option<i32>,
    /// In ticks of `places` decimals, the last of which is not zero.
    pub fraction: i64,
    pub places: usize,
    /// How many bytes it takes.
    pub length: usize,
}

impl IsoDate {
    /// Reads as much of `2024-01-31T13:04:05.25+01:00` as is there. Where that is a whole field, the
    /// general parser gives the same. A space may stand for the `T` if it `allows_space`.
    #[inline]
    pub(crate) fn leading(text: &[u8], allows_space: bool) -> Option<Self> {
        let &[y0, y1, y2, y3, b'-', m0, m1, b'-', d0, d1, ref rest @ ..] = text else {
            return None;
        };
        let year = 100 * pair(y0, y1)? + pair(y2, y3)?;
        let mut seconds = days_since_1970(year, pair(m0, m1)?, pair(d0, d1)?)? * SECONDS_PER_DAY;
        let (mut fraction, mut places, mut rest) = (0, 0, rest);
        let mut offset = None;
        if let &[joint, h0, h1, b':', m0, m1, b':', s0, s1, ref after @ ..] = rest
            && (joint == b'T' || (joint == b' ' && allows_space))
        {
            let second = pair(s0, s1).filter(|&second| second < 60)?;
            seconds += hours_and_minutes([h0, h1, m0, m1], 24)? + second;
            (fraction, places, rest) = decimals(after)?;
            match *rest {
                [b'Z', ref after @ ..] => {
                    offset = Some(0);
                    rest = after;
                }
                [sign @ (b'+' | b'-'), h0, h1, b':', m0, m1, ref after @ ..] => {
                    let size = hours_and_minutes([h0, h1, m0, m1], 18)?;
                    let east = if sign == b'-' { -size } else { size };
                    seconds -= east;
                    offset = Some(east as i32);
                    rest = after;
                }
                _ => {}
            }
        }
        Some(Self {
            seconds,
            offset,
            fraction,
            places,
            length: text.len() - rest.len(),
        })
    }
}

#[inline]
fn pair(tens: u8, ones: u8) -> Option<i64> {
    let (tens, ones) = (tens.wrapping_sub(b'0'), ones.wrapping_sub(b'0'));
    (tens.max(ones) < 10).then(|| i64::from(10 * tens + ones))
}

/// In seconds, if they come to under `limit` hours.
#[inline]
fn hours_and_minutes([h0, h1, m0, m1]: [u8; 4], limit: i64) -> Option<i64> {
    let (hours, minutes) = (pair(h0, h1)?, pair(m0, m1)?);
    (hours < limit && minutes < 60).then_some(3600 * hours + 60 * minutes)
}

/// Any decimals that start `text`, their places, and what follows them.
#[inline]
fn decimals(text: &[u8]) -> Option<(i64, usize, &[u8])> {
    let Some(text) = text.strip_prefix(b".") else {
        return Some((0, 0, text));
    };
    let (digits, rest) = text.split_at(text.iter().take_while(|b| b.is_ascii_digit()).count());
    (1..=MOST_PLACES).contains(&digits.len()).then_some(())?;
    let places = (digits.iter().rposition(|&b| b != b'0')).map_or(0, |last| last + 1);
    let value = (digits[..places].iter()).fold(0, |value, b| 10 * value + i64::from(b - b'0'));
    Some((value, places, rest))
}
