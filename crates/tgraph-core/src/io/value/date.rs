//! Dates and times of day, as exact Unix seconds.

use super::calendar::{SECONDS_PER_DAY, days_since_1970};
use super::characters::plain;
use super::iso::IsoDate;
use super::number::{self, Decimal};
use super::written::Written;
use crate::io::{DateOrder, DecimalMark};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];
/// Hours east of UTC. Names with several meanings, such as CST and IST, are left out.
const ZONES: &[(&str, i64)] = &[
    ("z", 0),
    ("ut", 0),
    ("wet", 0),
    ("west", 1),
    ("eet", 2),
    ("eest", 3),
    ("hkt", 8),
    ("sgt", 8),
    ("jst", 9),
    ("kst", 9),
    ("aest", 10),
    ("aedt", 11),
    ("nzst", 12),
    ("nzdt", 13),
    ("akst", -9),
    ("akdt", -8),
    ("hst", -10),
    ("utc", 0),
    ("gmt", 0),
    ("cet", 1),
    ("cest", 2),
    ("est", -5),
    ("edt", -4),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
];

const SHARED_ZONES: [&str; 10] = [
    "ACT", "AMT", "AST", "BST", "CDT", "CST", "ECT", "GST", "IST", "MST",
];

/// Whether places with different offsets all call their zone so.
pub(super) fn is_shared_zone(name: &str) -> bool {
    SHARED_ZONES.contains(&name)
}

/// Reads a date with an optional time of day and zone. `order` applies where the text leaves it open.
pub(crate) fn parse(text: &[u8], order: DateOrder) -> Option<Written> {
    if let Some(date) = IsoDate::leading(text, true).filter(|date| date.length == text.len()) {
        let clock = Clock {
            seconds: date.seconds,
            fraction: date.fraction,
            places: date.places as u32,
            offset: date.offset,
        };
        return Some(clock.after(0));
    }
    let mut cursor = Cursor(text);
    if cursor.attempt(|c| c.name(&WEEKDAYS)).is_some() {
        cursor.skip(b",. ");
    }
    let (day, clock) = (cursor.attempt(Cursor::compact))
        .or_else(|| cursor.attempt(|c| c.day_then_clock(order)))
        .or_else(|| cursor.attempt(Cursor::clock_before_year))?;
    cursor
        .0
        .is_empty()
        .then(|| clock.after(day * SECONDS_PER_DAY))
}

/// Reads a time of day alone, as seconds since midnight. Hours may pass 24, as in timetables.
pub(crate) fn parse_clock(text: &[u8]) -> Option<Decimal> {
    let mut cursor = Cursor(text);
    // Without seconds, `8080:80` is likelier a label than a time.
    let has_seconds = text.iter().filter(|&&byte| byte == b':').nth(1).is_some();
    let clock = cursor.clock(if has_seconds {
        i64::MAX / 3600 - 1
    } else {
        999
    })?;
    cursor.0.is_empty().then(|| clock.after(0).value)
}

#[derive(Clone, Copy, Default)]
struct Clock {
    seconds: i64,
    fraction: i64,
    places: u32,
    /// The offset that `seconds` were corrected by, if one was written.
    offset: Option<i32>,
}

impl Clock {
    fn after(self, midnight: i64) -> Written {
        let whole = i128::from(midnight + self.seconds) * 10_i128.pow(self.places);
        Written {
            value: Decimal::new(whole + i128::from(self.fraction), self.places),
            offset: self.offset,
        }
    }
}

/// One of the three parts of a date.
#[derive(Clone, Copy)]
enum Part {
    /// One or two digits.
    Short(i64),
    Year(i64),
    MonthName(i64),
}

impl Part {
    fn year(self) -> Option<i64> {
        match self {
            Self::Year(year) => Some(year),
            // The POSIX rule: 1969 to 2068.
            Self::Short(year) => Some(year + if year < 69 { 2000 } else { 1900 }),
            Self::MonthName(_) => None,
        }
    }
}

/// The text that is left to read.
#[derive(Clone, Copy)]
struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    /// Runs `read`, and goes back if it fails.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let value = read(&mut ahead)?;
        *self = ahead;
        Some(value)
    }

    fn take_while(&mut self, wanted: impl Fn(&u8) -> bool) -> &'a [u8] {
        let (taken, rest) = self
            .0
            .split_at(self.0.iter().take_while(|b| wanted(b)).count());
        self.0 = rest;
        taken
    }

    fn skip(&mut self, any_of: &[u8]) -> &'a [u8] {
        self.take_while(|b| any_of.contains(b))
    }

    fn one_of(&mut self, any_of: &[u8]) -> Option<u8> {
        let (&first, rest) = self.0.split_first().filter(|(b, _)| any_of.contains(b))?;
        self.0 = rest;
        Some(first)
    }

    /// A run of digits: its value and its length.
    fn digits(&mut self) -> Option<(i64, usize)> {
        let digits = self.take_while(u8::is_ascii_digit);
        let value = || (digits.iter()).fold(0, |value, digit| value * 10 + i64::from(digit - b'0'));
        (1..=18)
            .contains(&digits.len())
            .then(|| (value(), digits.len()))
    }

    fn exactly(&mut self, length: usize) -> Option<i64> {
        self.digits()
            .filter(|found| found.1 == length)
            .map(|found| found.0)
    }

    /// The index of the name that the next word, of three letters or more, starts.
    fn name(&mut self, names: &[&str]) -> Option<i64> {
        let word = self.take_while(u8::is_ascii_alphabetic);
        let starts = |name: &&str| {
            (name.as_bytes().get(..word.len()))
                .is_some_and(|start| start.eq_ignore_ascii_case(word))
        };
        (word.len() >= 3)
            .then(|| names.iter().position(starts))?
            .map(|index| index as i64)
    }

    fn word(&mut self, expected: &str) -> Option<()> {
        let (start, rest) = self.0.split_at_checked(expected.len())?;
        start
            .eq_ignore_ascii_case(expected.as_bytes())
            .then(|| self.0 = rest)
    }

    fn part(&mut self) -> Option<Part> {
        match self.attempt(Self::digits) {
            Some((year, 4)) => Some(Part::Year(year)),
            Some((number, 1 | 2)) => {
                if self.0.first().is_some_and(u8::is_ascii_lowercase) {
                    let _ = ["st", "nd", "rd", "th"]
                        .iter()
                        .find_map(|end| self.word(end));
                }
                Some(Part::Short(number))
            }
            Some(_) => None,
            None => self.name(&MONTHS).map(|index| Part::MonthName(index + 1)),
        }
    }

    /// Days since 1970.
    fn day(&mut self, order: DateOrder) -> Option<i64> {
        use Part::{MonthName, Short, Year};
        let first = self.part()?;
        let separator = self.skip(b"-/., ");
        let second = self.part()?;
        if let (Year(year), b"-" | b"/", Short(month), []) = (first, separator, second, self.0) {
            return days_since_1970(year, month, 1);
        }
        let second_separator = self.skip(b"-/., ");
        let left = self.0.len();
        let third = self.part()?;
        let is_one_digit = left - self.0.len() == 1;
        let is_punctuated = matches!(separator, b"-" | b"/" | b"." | b". ");
        let has_name = matches!(first, MonthName(_)) || matches!(second, MonthName(_));
        if !(has_name || (is_punctuated && separator == second_separator)) {
            return None;
        }
        let (year, month, day) = match (first, second, third, order) {
            (Year(_), Short(month) | MonthName(month), Short(day), _)
            | (Short(_), Short(month) | MonthName(month), Short(day), DateOrder::YearFirst) => {
                (first, month, day)
            }
            _ if is_one_digit => return None,
            (MonthName(month), Short(day), _, _)
            | (Short(day), MonthName(month), _, _)
            | (Short(day), Short(month), _, DateOrder::DayFirst)
            | (Short(month), Short(day), _, DateOrder::MonthFirst) => (third, month, day),
            _ => return None,
        };
        days_since_1970(year.year()?, month, day)
    }

    fn day_then_clock(&mut self, order: DateOrder) -> Option<(i64, Clock)> {
        let before = self.0;
        let day = self.day(order)?;
        // Web servers put a colon after the year; in `Jan 31 13:04:05` there is no year.
        let year = before[..before.len() - self.0.len()]
            .iter()
            .rev()
            .take_while(|b| b.is_ascii_digit());
        if self.0.starts_with(b":") && year.count() < 4 {
            return None;
        }
        if self.0.is_empty() {
            return Some((day, Clock::default()));
        }
        self.one_of(b"Tt ,:_")?;
        self.skip(b" ");
        let _ = self.word("at ");
        let clock = self.clock(24)?;
        Some((day, self.zoned(clock)?))
    }

    /// `Oct 10 20:19:24 +0000 2018`, as C's `ctime` and some web services write.
    fn clock_before_year(&mut self) -> Option<(i64, Clock)> {
        let month = self.name(&MONTHS)? + 1;
        self.skip(b" ");
        let (day, _) = self.digits()?;
        self.skip(b" ");
        let clock = self.clock(24)?;
        let clock = self.zoned(clock)?;
        self.skip(b" ");
        Some((days_since_1970(self.exactly(4)?, month, day)?, clock))
    }

    /// `20240131T130405Z`.
    fn compact(&mut self) -> Option<(i64, Clock)> {
        let date = self.exactly(8)?;
        self.one_of(b"T")?;
        let time = self.exactly(6)?;
        let mut clock = self.fraction()?;
        clock.seconds = seconds(time / 10_000, time / 100 % 100, time % 100, 24)?;
        let clock = self.zoned(clock)?;
        Some((
            days_since_1970(date / 10_000, date / 100 % 100, date % 100)?,
            clock,
        ))
    }

    fn clock(&mut self, last_hour: i64) -> Option<Clock> {
        let (mut hour, _) = self.digits()?;
        let (mut minute, mut second, mut clock) = (None, 0, Clock::default());
        if self.one_of(b":").is_some() {
            minute = Some(self.exactly(2)?);
            if self.one_of(b":").is_some() {
                second = self.exactly(2)?;
                clock = self.fraction()?;
            }
        }
        match self.attempt(Self::half_day) {
            Some(offset) if hour <= 12 => hour = hour % 12 + offset,
            None if minute.is_some() => {}
            _ => return None,
        }
        clock.seconds = seconds(hour, minute.unwrap_or(0), second, last_hour)?;
        Some(clock)
    }

    fn fraction(&mut self) -> Option<Clock> {
        let (fraction, places) = match self.one_of(b".,") {
            Some(_) => self.digits()?,
            None => (0, 0),
        };
        Some(Clock {
            seconds: 0,
            fraction,
            places: places as u32,
            offset: None,
        })
    }

    /// AM or PM, as the hours to add.
    fn half_day(&mut self) -> Option<i64> {
        self.skip(b" ");
        let half = self.one_of(b"AaPp")?;
        self.word("m").or_else(|| self.word(".m."))?;
        Some(if half.eq_ignore_ascii_case(&b'p') {
            12
        } else {
            0
        })
    }

    /// `clock`, corrected by any zone that follows.
    fn zoned(&mut self, clock: Clock) -> Option<Clock> {
        let in_zone = |east: i64| Clock {
            seconds: clock.seconds - east,
            offset: Some(east as i32),
            ..clock
        };
        if self.0.is_empty() {
            return Some(clock);
        }
        let named = self.attempt(|cursor| {
            cursor.skip(b" ");
            let word = cursor.take_while(u8::is_ascii_alphabetic);
            let zone = ZONES
                .iter()
                .find(|zone| word.eq_ignore_ascii_case(zone.0.as_bytes()));
            zone.map(|zone| zone.1 * 3600)
        });
        let sign = self.attempt(|cursor| {
            cursor.skip(b" ");
            cursor.one_of(b"+-").filter(|_| named.unwrap_or(0) == 0)
        });
        let Some(sign) = sign else {
            return Some(named.map_or(clock, in_zone));
        };
        let (hours, minutes) = match self.digits()? {
            (both, 4) => (both / 100, both % 100),
            (hours, 1 | 2) if self.one_of(b":").is_some() => (hours, self.exactly(2)?),
            (hours, 2) => (hours, 0),
            (hours, 1) if named.is_some() => (hours, 0),
            _ => return None,
        };
        // The offset says all that a name after it would: `+01:00[Europe/Paris]`, `-0700 (PDT)`.
        match self.0.trim_ascii_start() {
            [b'[', .., b']'] | [b'(', .., b')'] => self.0 = &[],
            name if (3..=5).contains(&name.len()) && name.iter().all(u8::is_ascii_uppercase) => {
                self.0 = &[];
            }
            _ => {}
        }
        let offset = seconds(hours, minutes, 0, 18)?;
        Some(in_zone(if sign == b'-' { -offset } else { offset }))
    }
}

fn seconds(hour: i64, minute: i64, second: i64, last_hour: i64) -> Option<i64> {
    let is_valid = hour <= last_hour && minute < 60 && second <= 60;
    let total = is_valid.then(|| hour * 3600 + minute * 60 + second)?;
    (total <= last_hour * 3600).then_some(total)
}

/// Unix seconds at the start of a day whose month may be a number or a name.
pub(crate) fn midnight(year: i64, month: &[u8], day: i64) -> Option<Decimal> {
    let mut cursor = Cursor(month);
    let month = match number::parse(&plain(month), DecimalMark::Point) {
        Some(number) => number.as_whole()?,
        None => cursor.name(&MONTHS).filter(|_| cursor.0.is_empty())? + 1,
    };
    let year = match year {
        0..100 => Part::Short(year).year()?,
        1000..10_000 => year,
        _ => return None,
    };
    let days = days_since_1970(year, month, day)?;
    Some(Decimal::whole(days * SECONDS_PER_DAY))
}
