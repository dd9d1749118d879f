//! From a name or an offset to its zone. Nothing else in the core knows jiff.

use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use jiff::Timestamp;
use jiff::tz::{TimeZone, TimeZoneDatabase};

use super::zone::{Change, DAY, HORIZON, Offsets, Zone};
use crate::Error;

const NAMES_OF_UTC: [&str; 6] = ["z", "utc", "gmt", "etc/utc", "etc/gmt", "zulu"];
const MOST_HOURS: i32 = 18;

/// Each zone is tabulated once and never freed, so that a `Zone` can be copied. There are only some
/// 600 names and 2,200 offsets.
static TABULATED: Mutex<Vec<Zone>> = Mutex::new(Vec::new());

impl FromStr for Zone {
    type Err = Error;

    /// Reads an IANA name in any letter case; `UTC` or `Z`; or an offset such as `+05`, `-0700`,
    /// `+05:30` or `UTC+5`, which counts east of Greenwich.
    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.trim().to_ascii_lowercase();
        if NAMES_OF_UTC.contains(&name.as_str()) {
            return Ok(Self::UTC);
        }
        match minutes_east(&name) {
            Some(0) => return Ok(Self::UTC),
            Some(minutes) => {
                let name = offset_text(60 * minutes);
                return Ok(tabulated(&name, || (60 * minutes, Vec::new())));
            }
            None => {}
        }
        // The system's database is the more recent, but may be absent or lack the older names.
        let found = (jiff::tz::db().get(&name)).or_else(|_| TimeZoneDatabase::bundled().get(&name));
        let zone = found.ok().and_then(|rules| {
            // `localtime` is another zone on another machine.
            let name = rules.iana_name().filter(|&name| name != "localtime")?;
            Some(tabulated(name, || changes(&rules)))
        });
        zone.ok_or_else(|| {
            let expected = "an IANA name such as America/New_York, or an offset such as +05:30";
            Error::invalid("time zone", format!("{text:?}"), expected)
        })
    }
}

/// An offset in seconds as `+05:30`, with its seconds only if it has any.
pub(crate) fn offset_text(offset: i32) -> String {
    let sign = if offset < 0 { '-' } else { '+' };
    let size = offset.unsigned_abs();
    let text = format!("{sign}{:02}:{:02}", size / 3600, size / 60 % 60);
    match size % 60 {
        0 => text,
        seconds => format!("{text}:{seconds:02}"),
    }
}

fn minutes_east(name: &str) -> Option<i32> {
    let bare = (name.strip_prefix("utc").or(name.strip_prefix("gmt"))).unwrap_or(name);
    let (sign, digits) = match bare.split_at_checked(1)? {
        ("+", digits) => (1, digits),
        ("-", digits) => (-1, digits),
        _ => return None,
    };
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() == 4 => digits.split_at_checked(2)?,
        None => (digits, "00"),
    };
    let number = |part: &str| {
        let is_plain = part.len() <= 2 && part.bytes().all(|byte| byte.is_ascii_digit());
        part.parse::<i32>().ok().filter(|_| is_plain)
    };
    let past_hour = number(minutes).filter(|&count| minutes.len() == 2 && count < 60)?;
    let total = 60 * number(hours)? + past_hour;
    (total <= 60 * MOST_HOURS).then_some(sign * total)
}

/// The first offset, and every change of it.
fn changes(rules: &TimeZone) -> (i32, Vec<Change>) {
    let initial = rules.to_offset(Timestamp::MIN).seconds();
    let all = rules.following(Timestamp::MIN).map(|transition| Change {
        instant: transition.timestamp().as_second(),
        offset: transition.offset().seconds(),
    });
    let mut changes: Vec<_> = all
        .take_while(|change| change.instant < HORIZON + 2 * DAY)
        .collect();
    // Some transitions change only the zone's abbreviation.
    changes.dedup_by_key(|change| change.offset);
    (initial, changes)
}

fn tabulated(name: &str, tabulate: impl FnOnce() -> (i32, Vec<Change>)) -> Zone {
    let mut known = TABULATED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&zone) = known.iter().find(|zone| zone.name() == name) {
        return zone;
    }
    let (initial, changes) = tabulate();
    let offsets = Offsets::new(name.to_owned().leak(), initial, changes);
    let zone = Zone(Box::leak(Box::new(offsets)));
    known.push(zone);
    zone
}

#[cfg(test)]
mod tests {
    use jiff::tz::{AmbiguousOffset, Offset};

    use super::*;
    use crate::time::Instants;

    /// Half hours, a change at 00:01, a lost day, negative and irregular summer time.
    const AWKWARD: [&str; 7] = [
        "America/New_York",
        "America/St_Johns",
        "Australia/Lord_Howe",
        "Pacific/Apia",
        "Europe/Dublin",
        "Africa/Casablanca",
        "Asia/Kolkata",
    ];

    #[test]
    fn the_tables_agree_with_jiff_around_changes_up_to_the_year_9000() {
        for name in AWKWARD {
            let zone: Zone = name.parse().unwrap();
            let rules = TimeZone::get(name).unwrap();
            let changes = rules.following(Timestamp::MIN).take(14_000).enumerate();
            for (_, change) in changes.filter(|(index, _)| *index < 300 || index % 97 == 0) {
                let changed = change.timestamp().as_second();
                for distance in [-DAY, -3601, -3600, -1, 0, 1799, 1800, 3599, 3600, DAY] {
                    let instant = Timestamp::from_second(changed + distance).unwrap();
                    let offset = rules.to_offset(instant).seconds();
                    assert_eq!(zone.offset(changed + distance), offset, "{name} {instant}");

                    let shown = change.offset().to_datetime(instant);
                    let local = changed + distance + i64::from(change.offset().seconds());
                    let by = |offset: Offset| local - i64::from(offset.seconds());
                    let expected = match rules.to_ambiguous_timestamp(shown).offset() {
                        AmbiguousOffset::Unambiguous { offset } => Instants::Once(by(offset)),
                        AmbiguousOffset::Gap { before, .. } => Instants::Skipped(by(before)),
                        AmbiguousOffset::Fold { before, after } => {
                            Instants::Twice(by(before), by(after))
                        }
                    };
                    assert_eq!(zone.instants(local), expected, "{name} {shown}");
                }
            }
            for extreme in [i64::MIN, i64::MAX] {
                assert!(zone.local(zone.instant(extreme)).abs_diff(extreme) < DAY as u64);
            }
        }
    }

    #[test]
    fn names_and_offsets_are_read_in_their_usual_spellings() {
        for (text, name) in [
            ("utc", "UTC"),
            ("Z", "UTC"),
            ("-00:00", "UTC"),
            ("+05", "+05:00"),
            ("+0530", "+05:30"),
            ("UTC-7", "-07:00"),
            (" europe/paris", "Europe/Paris"),
            ("US/Eastern", "US/Eastern"),
        ] {
            assert_eq!(text.parse::<Zone>().unwrap().name(), name);
        }
        assert_eq!("-03:30".parse::<Zone>().unwrap().offset(0), -12_600);
        let wrong = [
            "",
            "5",
            "+",
            "+19",
            "+5:3",
            "+05:60",
            "+-5",
            "+é5",
            "Mars",
            "localtime",
        ];
        for text in wrong {
            assert!(text.parse::<Zone>().is_err(), "{text}");
        }
    }
}
