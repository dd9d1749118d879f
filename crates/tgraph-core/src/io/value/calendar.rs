//! The Gregorian calendar.

use crate::time::offset_text;
use crate::{Time, Zone};

pub(super) const SECONDS_PER_DAY: i64 = 86_400;

/// `None` for a day that does not exist.
pub(crate) fn days_since_1970(year: i64, month: i64, day: i64) -> Option<i64> {
    const DAYS_BEFORE: [i64; 13] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
    const YEAR_1_TO_1970: i64 = 719_162;
    if !(1..=12).contains(&month) || year < 1 {
        return None;
    }
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let before = |month: i64| DAYS_BEFORE[month as usize - 1] + i64::from(is_leap && month > 2);
    let past = year - 1;
    let before_year = past * 365 + past / 4 - past / 100 + past / 400;
    (1..=before(month + 1) - before(month))
        .contains(&day)
        .then(|| before_year + before(month) + day - 1 - YEAR_1_TO_1970)
}

/// The ISO form of a time in ticks of `decimals` places, if its year has four digits. With a zone,
/// `time` is an instant and is written with the zone's offset; without one, it is a local time.
pub(crate) fn iso_date(time: Time, decimals: u8, zone: Option<Zone>) -> Option<String> {
    let scale = 10_i64.pow(decimals.into());
    let (seconds, fraction) = (time.div_euclid(scale), time.rem_euclid(scale));
    // ISO 8601 has no form for the odd seconds of local mean time, so those instants stay in UTC.
    let offset = zone.map(|zone| zone.offset(seconds));
    let offset = offset.map(|offset| if offset % 60 == 0 { offset } else { 0 });
    let seconds = seconds.checked_add(offset.unwrap_or(0).into())?;
    let suffix = match offset {
        None => String::new(),
        Some(0) => "Z".to_owned(),
        Some(offset) => offset_text(offset),
    };
    let (days, second) = (
        seconds.div_euclid(SECONDS_PER_DAY),
        seconds.rem_euclid(SECONDS_PER_DAY),
    );
    // Four hundred years have 146,097 days, so this is off by one year at most.
    let about = 1970 + (days * 400).div_euclid(146_097);
    let since = |year, month| {
        days_since_1970(year, month, 1)
            .map(|first| days - first)
            .filter(|&days| days >= 0)
    };
    let year = (about - 1..=about + 1)
        .rev()
        .find(|&year| since(year, 1).is_some())
        .filter(|&year| year <= 9999)?;
    let (month, day) = (1..=12)
        .rev()
        .find_map(|month| Some((month, since(year, month)? + 1)))?;
    let (hour, minute, second) = (second / 3600, second / 60 % 60, second % 60);
    let places = usize::from(decimals);
    let fraction = if places == 0 {
        String::new()
    } else {
        format!(".{fraction:0places$}")
    };
    Some(format!(
        "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{fraction}{suffix}"
    ))
}
