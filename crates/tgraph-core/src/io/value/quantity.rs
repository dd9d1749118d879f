//! Numbers on an edge that are not points in time: weights, lengths of time, and parts of a date.

use super::characters::{decode, plain};
use super::date::parse_clock;
use super::number::{self, Decimal};
use crate::io::{DecimalMark, Error, ErrorKind, OptionName};
use crate::{ClockUnit, message};

/// How a file writes such numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Notation {
    pub stated: Option<DecimalMark>,
    /// The mark of a number such as `1.234`, which either convention reads.
    pub usual: DecimalMark,
}

impl Notation {
    /// `noun` names what the number is, for an error.
    pub(crate) fn number(self, text: &[u8], noun: &str) -> Result<Decimal, Error> {
        let bare = plain(text);
        let read = |mark| number::parse(&bare, mark);
        let value = match self.stated {
            Some(mark) => read(mark),
            None if !bare.contains(&b',') && self.usual == DecimalMark::Point => read(self.usual),
            None => match (read(DecimalMark::Point), read(DecimalMark::Comma)) {
                (Some(a), Some(b)) if a != b && !bare.contains(&self.usual.byte()) => {
                    let cause = "may hold a decimal mark or a thousands mark";
                    let error = Error::new(ErrorKind::Ambiguous, cause).found(&decode(text));
                    let advice = message!(
                        "Give {} point or {} comma",
                        OptionName("decimal"),
                        OptionName("decimal")
                    );
                    return Err(error.advising(advice));
                }
                (point, comma) => read(self.usual).or(point).or(comma),
            },
        };
        value.ok_or_else(|| match text {
            [] => Error::new(ErrorKind::Value, format!("the {noun} is missing")),
            _ => Error::new(
                ErrorKind::Value,
                format!("is not a {noun}: expected a number"),
            )
            .found(&decode(text)),
        })
    }

    /// A length of time, with its unit if its form shows one: `90`, `0:01:30`, `2 days 00:01:30`.
    pub(crate) fn length(
        self,
        text: &[u8],
        noun: &str,
    ) -> Result<(Decimal, Option<ClockUnit>), Error> {
        let length = match text.contains(&b':').then(|| clock_length(text)).flatten() {
            Some(seconds) => (seconds, Some(ClockUnit::Second)),
            None => (self.number(text, noun)?, None),
        };
        if length.0.digits < 0 {
            let cause = format!("is a negative {noun}");
            return Err(Error::new(ErrorKind::Value, cause).found(&decode(text)));
        }
        Ok(length)
    }
}

/// The seconds in `1:30:00`, or in `2 days 01:30:00` as data frames write it.
pub(crate) fn clock_length(text: &[u8]) -> Option<Decimal> {
    let text = plain(text);
    let words: Vec<_> = text.split(|&byte| byte == b' ').collect();
    match words[..] {
        [clock] => parse_clock(clock),
        [days, b"day" | b"days" | b"day," | b"days,", clock] => {
            Some(Decimal::whole(whole(days)?.checked_mul(86_400)?).plus(parse_clock(clock)?))
        }
        _ => None,
    }
}

pub(crate) fn whole(text: &[u8]) -> Option<i64> {
    number::parse(&plain(text), DecimalMark::Point)?.as_whole()
}

/// The seconds since midnight at `610` or `0610`, which is how flight tables write 06:10.
pub(crate) fn hours_and_minutes(text: &[u8]) -> Option<Decimal> {
    let digits = whole(text).filter(|digits| (0..=2400).contains(digits) && digits % 100 < 60)?;
    Some(Decimal::whole(digits / 100 * 3600 + digits % 100 * 60))
}
