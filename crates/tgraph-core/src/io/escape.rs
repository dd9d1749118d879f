//! Labels come from files, so they must stay plain text wherever they are shown.

use std::borrow::Cow;

/// The text with control characters and direction overrides spelled out, as in `\u{1b}`.
///
/// # Examples
///
/// ```
/// assert_eq!(tgraph_core::io::for_terminal("\x1b[2Jo\n"), r"\u{1b}[2Jo\n");
/// ```
pub fn for_terminal(text: &str) -> Cow<'_, str> {
    if !text.contains(acts_on_terminal) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for character in text.chars() {
        if acts_on_terminal(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

fn acts_on_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text as one CSV field that a spreadsheet will not run.
///
/// Text that starts like a formula gets a leading apostrophe, unless it is a plain number. The
/// field is quoted where it needs to be.
///
/// # Examples
///
/// ```
/// use tgraph_core::io::for_csv;
///
/// assert_eq!(for_csv("=SUM(A1,A2)"), "\"'=SUM(A1,A2)\"");
/// assert_eq!(for_csv("-7"), "-7");
/// ```
pub fn for_csv(text: &str) -> Cow<'_, str> {
    if starts_like_formula(text) {
        Cow::Owned(quoted(&format!("'{text}")).into_owned())
    } else {
        quoted(text)
    }
}

fn starts_like_formula(text: &str) -> bool {
    let is_number = text
        .strip_prefix('-')
        .is_some_and(|rest| !rest.is_empty() && rest.bytes().all(|b| b.is_ascii_digit()));
    let first = text.trim_start().chars().next();
    let is_operator = matches!(
        first,
        Some('=' | '+' | '-' | '@' | '＝' | '＋' | '－' | '＠')
    );
    text.starts_with(['\t', '\r', '\n']) || (is_operator && !is_number)
}

/// The text as a field that reads back unchanged, whichever delimiter a reader tries.
pub(super) fn quoted(text: &str) -> Cow<'_, str> {
    let is_special =
        |c: char| matches!(c, ',' | ';' | '|' | '"') || is_padding(c) || c.is_control();
    if text.contains(is_special) || text.starts_with(['#', '%', '`']) {
        Cow::Owned(format!("\"{}\"", text.replace('"', "\"\"")))
    } else {
        Cow::Borrowed(text)
    }
}

/// What is trimmed from an unquoted field: spaces, and the invisible leftovers of exports.
pub(super) fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\0' | '\u{1a}' | '\u{200b}' | '\u{feff}')
}
