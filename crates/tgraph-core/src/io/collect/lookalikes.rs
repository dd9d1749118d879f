//! Labels that are kept as written, but are probably not what the file's author meant.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use crate::Labels;
use crate::io::error::shortened;
use crate::io::escape::is_padding;
use crate::io::value::TimeKind;

/// Hand-edited files, where such slips happen, have fewer labels than this.
const MOST_COMPARED: usize = 50_000;
const MISSING_VALUES: [&str; 9] = [
    "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None",
];

pub(crate) fn warnings(labels: &Labels) -> impl Iterator<Item = String> {
    let alike = first_pair(labels).map(|(first, second)| {
        format!(
            "`{}` and `{}` were read as different vertices",
            shortened(first),
            shortened(second)
        )
    });
    let stray = stray(labels).map(|label| {
        format!(
            "`{}` was read as a vertex, but may stand for a missing or faulty value",
            shortened(label)
        )
    });
    stray.into_iter().chain(alike)
}

/// A mark for a missing value, or one of a few words among numbers.
fn stray(labels: &Labels) -> Option<&str> {
    let is_word = |label: &&str| {
        !label
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'-')
    };
    let mut words = labels.iter().filter(is_word);
    let is_rare = 4 * labels.iter().filter(is_word).count() <= labels.len();
    words.find(|label| is_rare || MISSING_VALUES.contains(label))
}

fn first_pair(labels: &Labels) -> Option<(&str, &str)> {
    if labels.len() > MOST_COMPARED {
        return None;
    }
    let mut seen = HashMap::new();
    (labels.iter()).find_map(|label| {
        seen.insert(folded(label), label)
            .map(|first| (first, label))
    })
}

/// Sets aside padding, a final stop, full-width forms, the case of words, and `.0` or `E+00`.
fn folded(label: &str) -> String {
    let label = label.trim_matches(is_padding);
    let label: String = label.strip_suffix('.').unwrap_or(label).nfkc().collect();
    match label
        .contains(['.', '+'])
        .then(|| TimeKind::read(label.as_bytes()))
        .flatten()
    {
        Some((TimeKind::Number, number)) if number.places == 0 => number.digits.to_string(),
        // `a` and `A` are often distinct on purpose.
        _ if label.len() == 1 => label,
        _ => label.to_lowercase(),
    }
}
