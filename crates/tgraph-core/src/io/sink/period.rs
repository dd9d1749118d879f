//! The periods of pandas, which Arrow and Parquet store as plain counts.

use crate::io::value::days_since_1970;

const SECONDS_PER_DAY: i64 = 86_400;
const MONTHS: [&str; 12] = [
    "JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC",
];
const WEEKDAYS: [&str; 7] = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];

/// The frequency of a column of periods, for the workspace's readers of typed tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Period {
    counted: Counted,
    /// Period `n` starts at `n * length + offset`.
    length: i64,
    offset: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Counted {
    /// Of so many decimal places of a second.
    Ticks(u8),
    Months,
    BusinessDays,
}

impl Period {
    /// The name of the extension type.
    pub const EXTENSION: &str = "pandas.period";

    /// From the extension's metadata, such as `{"freq": "Q-DEC"}`.
    pub fn of_metadata(json: &str) -> Option<Self> {
        let metadata: serde_json::Value = serde_json::from_str(json).ok()?;
        // A multiple, as in `15min`, does not change what is counted.
        let frequency = metadata["freq"].as_str()?;
        let frequency = frequency.trim_start_matches(|c: char| c.is_ascii_digit());
        let (unit, last) = frequency.split_once('-').unwrap_or((frequency, ""));
        let among = |names: &[&str], default| match last {
            "" => Some(default),
            _ => Some(names.iter().position(|&name| name == last)? as i64),
        };
        let (counted, length, offset) = match unit {
            "Y" | "A" => (Counted::Months, 12, among(&MONTHS, 11)? - 11),
            "Q" => (Counted::Months, 3, among(&MONTHS, 11)? - 11),
            "M" => (Counted::Months, 1, 0),
            "W" => {
                // Week 0, if it ends on a Sunday, starts ten days before 1970.
                let first_day = among(&WEEKDAYS, 0)? - 10;
                let week = 7 * SECONDS_PER_DAY;
                (Counted::Ticks(0), week, first_day * SECONDS_PER_DAY)
            }
            "B" => (Counted::BusinessDays, 1, 0),
            "D" => (Counted::Ticks(0), SECONDS_PER_DAY, 0),
            "h" | "H" => (Counted::Ticks(0), 3600, 0),
            "min" | "T" => (Counted::Ticks(0), 60, 0),
            "s" | "S" => (Counted::Ticks(0), 1, 0),
            "ms" | "L" => (Counted::Ticks(3), 1, 0),
            "us" | "U" => (Counted::Ticks(6), 1, 0),
            "ns" | "N" => (Counted::Ticks(9), 1, 0),
            _ => return None,
        };
        Some(Self {
            counted,
            length,
            offset,
        })
    }

    /// The decimal places of [`start`](Self::start).
    pub fn places(self) -> u8 {
        match self.counted {
            Counted::Ticks(places) => places,
            Counted::Months | Counted::BusinessDays => 0,
        }
    }

    /// When the period of this number starts on the local clock, in ticks since 1970. One that is
    /// out of range gets a time that no date has.
    pub fn start(self, number: i64) -> i64 {
        self.checked_start(number).unwrap_or(i64::MAX - 1)
    }

    fn checked_start(self, number: i64) -> Option<i64> {
        let count = number.checked_mul(self.length)?.checked_add(self.offset)?;
        let days = match self.counted {
            Counted::Ticks(_) => return Some(count),
            Counted::Months => {
                let year = Some(1970 + count.div_euclid(12)).filter(|y| (0..10_000).contains(y))?;
                days_since_1970(year, count.rem_euclid(12) + 1, 1)?
            }
            Counted::BusinessDays => {
                // 1970 starts on a Thursday, three days into its week.
                let since_monday = count.checked_add(3)?;
                let weeks = since_monday.div_euclid(5);
                (weeks.checked_mul(7)?).checked_add(since_monday.rem_euclid(5) - 3)?
            }
        };
        days.checked_mul(SECONDS_PER_DAY)
    }
}
