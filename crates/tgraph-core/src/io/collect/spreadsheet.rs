//! Labels that a spreadsheet, or a column of floating-point numbers, has probably changed.

use crate::Labels;
use crate::io::error::shortened;

const FAILED_FORMULAS: [&str; 6] = ["#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"];
const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];
/// A spreadsheet keeps this many digits of a number.
const KEPT_DIGITS: usize = 15;
/// Long ids are taken to be rounded once the odds of their ending so by chance are 2^-10.
const TELLING_BITS: u32 = 10;
/// `07` beside `7` is a common pair of names. `02134` beside `2134` is a code that lost its zero.
const PADDED_DIGITS: usize = 4;

/// A warning of the first sign of damage. `prefix` is the length of `u:`, if labels start so.
pub(super) fn warning(labels: &Labels, prefix: usize) -> Option<String> {
    let bare = || labels.iter().map(|label| &label[prefix..]);
    let sign = (labels
        .iter()
        .find_map(|label| sign_in(label, prefix, labels)))
    .or_else(|| rounded_id(bare()).map(rounded))
    .or_else(|| stray_date(bare()).map(|label| format!("`{label}` looks like a date")))?;
    Some(advice(&sign))
}

/// The warning for a typed column of ids that no float can hold exactly.
pub(super) fn float_warning(example: &str) -> String {
    advice(&format!(
        "`{}` is held as a floating-point number above 2^53, so different ids may have become one",
        shortened(example)
    ))
}

fn advice(sign: &str) -> String {
    format!("a spreadsheet or a data frame may have changed the labels: {sign}; store them as text")
}

fn rounded(label: &str) -> String {
    format!(
        "`{}` looks like a rounded number, so different ids may have become one",
        shortened(label)
    )
}

fn sign_in(whole: &str, prefix: usize, labels: &Labels) -> Option<String> {
    let (side, label) = whole.split_at(prefix);
    if !label.starts_with(|first: char| first.is_ascii_digit()) {
        return (FAILED_FORMULAS.contains(&label))
            .then(|| format!("`{label}` is a failed formula"));
    }
    if is_scientific(label) {
        return Some(rounded(label));
    }
    let twin = without_zeros(label).filter(|twin| twin.len() < label.len())?;
    labels.vertex(&format!("{side}{twin}"))?;
    Some(format!(
        "`{}` and `{}` were read as different vertices",
        shortened(twin),
        shortened(label)
    ))
}

fn are_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `1.23457E+17`, with a point or a comma. A hash such as `12e45678` has no sign.
fn is_scientific(label: &str) -> bool {
    let Some((number, exponent)) = label.split_once('+') else {
        return false;
    };
    let digits = number.strip_suffix(['E', 'e']).unwrap_or_default();
    let (whole, fraction) = digits.split_once(['.', ',']).unwrap_or((digits, "0"));
    whole.len() == 1
        && are_digits(fraction)
        && (exponent.parse::<usize>()).is_ok_and(|exponent| exponent > fraction.len().max(9))
}

/// The label as a spreadsheet would write it back, if it is a decimal or a padded code.
fn without_zeros(label: &str) -> Option<&str> {
    if label.starts_with('0') && label.len() >= PADDED_DIGITS && are_digits(label) {
        return Some(label.trim_start_matches('0'));
    }
    let (whole, fraction) = label.strip_suffix('0').and(label.split_once(['.', ',']))?;
    let kept = fraction.trim_end_matches('0').len();
    // `2.0` beside `2` has its own warning.
    (are_digits(whole) && are_digits(fraction) && kept > 0)
        .then(|| &label[..whole.len() + 1 + kept])
}

/// One of the long numbers among the labels, if all of them end as rounded ones do.
fn rounded_id<'a>(labels: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let mut example = None;
    let mut bits = 0_u32;
    for label in labels.filter(|label| label.len() > KEPT_DIGITS) {
        let digits = label.strip_suffix(".0").unwrap_or(label);
        let significant = digits.trim_end_matches('0').len();
        // Round numbers such as 10^18 were made up.
        if digits.len() <= KEPT_DIGITS || !are_digits(digits) || significant < 10 {
            continue;
        }
        let number: f64 = digits.parse().ok()?;
        let spacing = (number.next_up() - number).log2().max(0.0) as u32;
        let evidence = if significant <= KEPT_DIGITS {
            3 * (digits.len() - KEPT_DIGITS) as u32
        } else if number.to_string() != digits {
            return None;
        } else if digits.len() < label.len() && spacing > 0 {
            // Only a float is written with `.0`.
            TELLING_BITS
        } else if spacing == 0 && digits.len() == label.len() {
            return None;
        } else {
            spacing
        };
        bits = bits.saturating_add(evidence);
        example.get_or_insert(label);
    }
    example.filter(|_| bits >= TELLING_BITS)
}

/// `2-Sep` or `Sep-02`, which was the gene SEPT2, among labels that are mostly no such thing.
fn stray_date<'a>(labels: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let is_date = |label: &str| {
        let is_pair = |month, day: &str| MONTHS.contains(&month) && are_digits(day);
        (label.split_once('-')).is_some_and(|(a, b)| is_pair(a, b) || is_pair(b, a))
    };
    let mut dates = Vec::new();
    let mut others = 0;
    for label in labels {
        if (5..=6).contains(&label.len()) && is_date(label) {
            dates.push(label);
        } else {
            others += 1;
        }
    }
    dates.first().copied().filter(|_| dates.len() < others)
}
