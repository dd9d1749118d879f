//! How a file writes its times, and what is still open about that.

use super::characters::{decode, plain};
use super::{Decimal, Written, date, number};
use crate::io::error::counted;
use crate::io::{DateOrder, DecimalMark, Error, ErrorKind, OptionName};
use crate::{Zone, message};

/// One file holds times of one kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum TimeKind {
    #[default]
    Number,
    Date,
    /// A time of day without a date.
    Clock,
}

impl TimeKind {
    pub(crate) const ALL: [Self; 3] = [Self::Number, Self::Date, Self::Clock];

    /// The kind of `text` and its value by the likeliest convention, if any convention reads it.
    pub(crate) fn read(text: &[u8]) -> Option<(Self, Decimal)> {
        let text = plain(text);
        if !text.iter().any(u8::is_ascii_digit) {
            return None;
        }
        Self::ALL.into_iter().find_map(|kind| {
            let style = TimeStyle {
                kind,
                ..TimeStyle::default()
            };
            let mut values = style
                .conventions(&text)
                .filter_map(|way| way.read_plain(&text));
            values.next().map(|time| (kind, time.value))
        })
    }

    pub(crate) fn of(text: &[u8]) -> Option<Self> {
        Self::read(text).map(|(kind, _)| kind)
    }

    fn noun(self) -> &'static str {
        match self {
            Self::Number => "number",
            Self::Date => "date",
            Self::Clock => "time of day",
        }
    }
}

/// Why a field gave no time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unreadable {
    Invalid,
    /// The result depends on a convention that is not settled.
    Unsettled,
}

/// The conventions of a file's times; `None` is one that no value has needed yet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct TimeStyle {
    pub kind: TimeKind,
    pub date_order: Option<DateOrder>,
    pub decimal_mark: Option<DecimalMark>,
    pub rounding: Option<u8>,
    /// The zone of dates without an offset, if one was stated.
    pub zone: Option<Zone>,
}

impl TimeStyle {
    pub(crate) fn read(self, text: &[u8]) -> Result<Written, Unreadable> {
        let text = plain(text);
        let mut values = self.conventions(&text).map(|way| way.read_plain(&text));
        let value = values.next().flatten();
        if values.any(|other| other != value) {
            return Err(Unreadable::Unsettled);
        }
        let mut time = value.ok_or(Unreadable::Invalid)?;
        if let Some(places) = self.rounding {
            time.value = time.value.rounded(places.into());
        }
        Ok(time)
    }

    /// The ways to settle this style that could matter to `text`, likeliest first.
    pub(crate) fn conventions(self, text: &[u8]) -> impl Iterator<Item = Self> + use<> {
        use DateOrder::{DayFirst, MonthFirst, YearFirst};
        use DecimalMark::{Comma, Point};
        let ordered = |order| {
            Some(Self {
                date_order: Some(order),
                ..self
            })
        };
        let marked = |mark| {
            Some(Self {
                decimal_mark: Some(mark),
                ..self
            })
        };
        let starts_with_year = text
            .get(..4)
            .is_some_and(|start| start.iter().all(u8::is_ascii_digit));
        let ways = match self.kind {
            TimeKind::Date if self.date_order.is_none() && !starts_with_year => {
                // `24-01-31` may well start with its year; `24/01/31` hardly ever does.
                let is_dashed = matches!(text, [_, _, b'-', _, _, b'-', ..]);
                [
                    ordered(DayFirst),
                    ordered(MonthFirst),
                    ordered(YearFirst).filter(|_| is_dashed),
                ]
            }
            TimeKind::Number
                if self.decimal_mark.is_none() && text.iter().any(|b| matches!(b, b'.' | b',')) =>
            {
                [marked(Point), marked(Comma), None]
            }
            _ => [Some(self), None, None],
        };
        ways.into_iter().flatten()
    }

    fn read_plain(self, text: &[u8]) -> Option<Written> {
        match self.kind {
            TimeKind::Number => {
                number::parse(text, self.decimal_mark.unwrap_or(DecimalMark::Point))
                    .map(Written::bare)
            }
            TimeKind::Date => date::parse(text, self.date_order.unwrap_or(DateOrder::DayFirst)),
            TimeKind::Clock => date::parse_clock(text).map(Written::bare),
        }
    }

    /// The error for a field that [`read`](Self::read) refused.
    pub(crate) fn explain(self, text: &[u8], why: Unreadable) -> Error {
        let shown = decode(text);
        if why == Unreadable::Unsettled {
            return self.ambiguity().found(&shown);
        }
        let invalid = |cause: String| Error::new(ErrorKind::Value, cause).found(&shown);
        if let Some(zone) = unknown_zone(text) {
            let what = if date::is_shared_zone(&zone) {
                "is the name of several zones"
            } else {
                "is not a zone that is known"
            };
            return invalid(format!(
                "has no certain time: `{zone}` {what}; write its offset, such as -06:00"
            ));
        }
        match (TimeKind::of(text), self.date_order, self.decimal_mark) {
            _ if text.is_empty() => Error::new(ErrorKind::Value, "the time is missing"),
            (Some(kind), ..) if kind != self.kind => invalid(format!(
                "is a {}, but elsewhere each time is a {}",
                kind.noun(),
                self.kind.noun()
            )),
            (Some(TimeKind::Date), Some(order), _) => invalid(format!(
                "is no date in the order {order}, which this file is read in"
            )),
            (Some(TimeKind::Number), _, Some(mark)) => invalid(format!(
                "is no number with a decimal {mark}, which this file is read with"
            )),
            _ if self.kind == TimeKind::Date => {
                invalid("is not a time: expected a date such as 2024-01-31 13:04:05".into())
            }
            _ => invalid("is not a time: expected a number or a date".into()),
        }
    }

    /// How the times were read, in a phrase or two.
    pub(crate) fn description(self) -> impl Iterator<Item = String> {
        let zone = self.zone.unwrap_or_default();
        let reading = match (self.kind, self.date_order, self.decimal_mark) {
            (TimeKind::Date, Some(order), _) => {
                Some(format!("dates ({order}) as Unix seconds, {zone}"))
            }
            (TimeKind::Date, None, _) => Some(format!("dates as Unix seconds, {zone}")),
            (TimeKind::Clock, ..) => Some("times of day as seconds since midnight".to_owned()),
            (_, _, Some(DecimalMark::Comma)) => Some("decimal commas".to_owned()),
            _ => None,
        };
        let rounding = |places: u8| format!("times rounded to {}", counted(places.into(), "place"));
        reading.into_iter().chain(self.rounding.map(rounding))
    }

    fn ambiguity(self) -> Error {
        if self.kind == TimeKind::Date {
            let cause = "has no evident order of day and month, and no other row settles it";
            let advice = message!(
                "Give {} dmy (day first), mdy (month first) or ymd",
                OptionName("date-order")
            );
            Error::new(ErrorKind::Ambiguous, cause).advising(advice)
        } else {
            let cause = "may hold a decimal mark or a thousands mark, and no other row settles it";
            let advice = message!(
                "Give {} point or {} comma",
                OptionName("decimal"),
                OptionName("decimal")
            );
            Error::new(ErrorKind::Ambiguous, cause).advising(advice)
        }
    }
}

/// The name of the zone, if `text` is a date and time but for that name.
pub(crate) fn unknown_zone(text: &[u8]) -> Option<String> {
    if !text.contains(&b':') || text.len() > 80 {
        return None;
    }
    let text = decode(text);
    let words: Vec<_> = text.split_whitespace().collect();
    let is_name = |word: &&str| {
        word.starts_with(|c: char| c.is_ascii_uppercase())
            && (word.contains('/') || word.bytes().all(|b| b.is_ascii_uppercase()))
    };
    let at = words.iter().rposition(is_name).filter(|&at| at >= 2)?;
    let rest = [&words[..at], &words[at + 1..]].concat().join(" ");
    let is_date = |text: &str| TimeKind::of(text.as_bytes()) == Some(TimeKind::Date);
    (is_date(&rest) && !is_date(&text)).then(|| words[at].to_owned())
}
