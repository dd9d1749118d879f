//! The one check on labels, and warnings of those that are probably not what their author meant.

use std::borrow::Cow;
use std::collections::HashMap;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::spreadsheet;
use crate::io::error::shortened;
use crate::io::escape::is_padding;
use crate::io::value::TimeKind;
use crate::io::value::characters::decode_label;
use crate::io::{Error, ErrorKind, Message, OptionName, Report};
use crate::{Labels, message};

/// Hand-edited files, where such slips happen, have fewer labels than this.
const MOST_COMPARED: usize = 50_000;
const MISSING_VALUES: [&str; 9] = [
    "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NULL", "null", "None",
];

/// Numbers that data sets put where there is nobody.
const SENTINELS: [&str; 6] = ["-1", "-2", "-9", "-99", "-999", "-9999"];

/// A label as every reader holds it: with its accents composed (Unicode NFC), so that two spellings
/// are one vertex.
///
/// # Errors
///
/// If it is empty, or longer than 64 KiB.
///
/// # Examples
///
/// ```
/// assert_eq!(tgraph_core::io::check_label("Zoe\u{308}")?, "Zoë");
/// # Ok::<(), tgraph_core::io::Error>(())
/// ```
pub fn check_label(label: &str) -> Result<Cow<'_, str>, Error> {
    if label.is_empty() {
        return Err(Error::new(ErrorKind::Value, "a vertex has an empty label"));
    }
    decode_label(label.as_bytes()).map(composed)
}

pub(crate) fn composed(label: Cow<'_, str>) -> Cow<'_, str> {
    if label.is_ascii() || is_nfc(&label) {
        label
    } else {
        Cow::Owned(label.nfc().collect())
    }
}

/// Warnings of labels that are probably slips: `Bob` beside `bob`, `NA`, `-1`, a list of others, or
/// a number that a spreadsheet has rounded.
pub fn label_warnings(labels: &Labels) -> Vec<String> {
    warnings(labels, false, None)
        .iter()
        .map(Message::to_string)
        .collect()
}

impl Report {
    /// Adds the [warnings of these labels](label_warnings) that it lacks.
    #[must_use]
    pub fn with_label_warnings(mut self, labels: &Labels) -> Self {
        let mut hints = warnings(labels, false, None);
        hints.retain(|hint| !self.hints().contains(hint));
        self.warnings.extend(hints);
        self
    }
}

/// With `has_sides`, every label starts with `u:` or `v:`. `inexact_id` is one that came as a large float.
pub(crate) fn warnings(labels: &Labels, has_sides: bool, inexact_id: Option<&str>) -> Vec<Message> {
    let bare = || {
        labels
            .iter()
            .map(|label| &label[if has_sides { 2 } else { 0 }..])
    };
    let stray = if has_sides {
        ["u:", "v:"].into_iter().find_map(|side| {
            stray(|| {
                labels
                    .iter()
                    .filter_map(move |label| label.strip_prefix(side))
            })
        })
    } else {
        stray(bare)
    };
    let stray = stray.map(shortened).map(|label| {
        let joint = if label.starts_with('-') { '=' } else { ' ' };
        message!(
            "`{label}` was read as a vertex, but may stand for a missing or faulty value; to \
             leave out its rows, give {}{joint}{label}",
            OptionName("without")
        )
    });
    let alike = first_pair(labels).map(|(first, second)| {
        format!(
            "`{}` and `{}` were read as different vertices",
            shortened(first),
            shortened(second)
        )
    });
    let list = bare().find(|label| is_list(label, labels)).map(|label| {
        format!(
            "`{}` was read as one vertex, but looks like a list; write a row for each of its members",
            shortened(label)
        )
    });
    let damaged = (inexact_id.map(spreadsheet::float_warning))
        .or_else(|| spreadsheet::warning(labels, if has_sides { 2 } else { 0 }));
    let others = (damaged.into_iter().chain(alike).chain(list)).map(Message::from);
    stray.into_iter().chain(others).collect()
}

/// A mark for a missing value, or one of a few words among numbers.
fn stray<'a, I: Iterator<Item = &'a str>>(labels: impl Fn() -> I) -> Option<&'a str> {
    let is_word = |label: &&str| {
        !label
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'-')
    };
    let is_rare = 4 * labels().filter(is_word).count() <= labels().count();
    let word = (labels().filter(is_word)).find(|label| is_rare || MISSING_VALUES.contains(label));
    let mut negatives = labels().filter(|label| label.starts_with('-'));
    word.or_else(|| {
        let first = negatives.next().filter(|first| SENTINELS.contains(first))?;
        negatives
            .all(|label| SENTINELS.contains(&label))
            .then_some(first)
    })
}

/// Whether the label is several with marks between them. `Lee, Ann` is not, unless `Lee` or `Ann` is a
/// vertex too.
fn is_list(label: &str, labels: &Labels) -> bool {
    if !label.contains([',', ';', '|']) {
        return false;
    }
    let members = || {
        let members = label
            .trim_matches(['[', ']', '{', '}'])
            .split([',', ';', '|']);
        members.map(|member| member.trim_matches([' ', '\'', '"']))
    };
    members().filter(|member| member.contains('@')).count() > 1
        || members().any(|member| labels.vertex(member).is_some())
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
