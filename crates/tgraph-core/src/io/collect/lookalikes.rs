//! Labels that are kept as written, but are probably not what the file's author meant.

use std::collections::HashMap;

use crate::Labels;
use crate::io::error::shortened;
use crate::io::escape::is_padding;

/// Hand-edited files, where such slips happen, have fewer labels than this.
const MOST_COMPARED: usize = 50_000;
const MISSING_VALUES: [&str; 9] = [
    "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None",
];

/// `names` counts the labels that are not small numbers, and so come last.
pub(super) fn warnings(labels: &Labels, names: usize) -> impl Iterator<Item = String> {
    let missing = (labels.iter().skip(labels.len().saturating_sub(names)))
        .find(|label| MISSING_VALUES.contains(label))
        .map(|label| format!("`{label}` was read as a vertex, but may stand for a missing value"));
    missing
        .into_iter()
        .chain(first_pair(labels).map(|(first, second)| {
            format!(
                "`{}` and `{}` were read as different vertices",
                shortened(first),
                shortened(second)
            )
        }))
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

/// Sets aside padding, a final `.` or `.0`, full-width forms, and the case of words.
fn folded(label: &str) -> String {
    use unicode_normalization::UnicodeNormalization;
    let label = label.trim_matches(is_padding);
    let label = label
        .strip_suffix(".0")
        .or(label.strip_suffix('.'))
        .unwrap_or(label);
    let label: String = label.nfkc().collect();
    // `a` and `A` are often distinct on purpose.
    if label.len() > 1 {
        label.to_lowercase()
    } else {
        label
    }
}
