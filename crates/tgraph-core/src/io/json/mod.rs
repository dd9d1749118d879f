//! JSON: any value through serde, and graphs with exact times.

mod graph;
mod kind;
mod outline;
mod record;
mod timetable;

pub(super) use graph::read_dataset;
pub(super) use kind::kind;
pub(super) use timetable::ListedTimetable;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::bytes::source::Source;
use super::rows::count_lines;
use super::{Error, ErrorKind, OptionName};
use crate::message;

/// A tree of values can take this many times the memory of its text.
const VALUE_EXPANSION: usize = 8;

pub(super) fn read_value<T: DeserializeOwned>(mut source: Source<'_>) -> Result<T, Error> {
    let bytes = source.read_all(VALUE_EXPANSION)?;
    let document = Document::new(&bytes)?;
    serde_json::from_str(document.0).map_err(|error| document.locate(&error, document.0))
}

/// A whole file. Errors find their line from where a part lies within it.
#[derive(Clone, Copy)]
struct Document<'a>(&'a str);

impl<'a> Document<'a> {
    fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        if bytes.starts_with(b"//") || bytes.starts_with(b"```") {
            let cause = "JSON has no comments or code fences; remove the line";
            return Err(Error::new(ErrorKind::Row, cause).on_line(1));
        }
        str::from_utf8(bytes).map(Self).map_err(|error| {
            Error::new(ErrorKind::Encoding, "the JSON is not UTF-8")
                .on_line(1 + count_lines(&bytes[..error.valid_up_to()]))
                .advising(message!(
                    "Name its encoding with {}, such as windows-1252",
                    OptionName("encoding")
                ))
        })
    }

    fn parse<T: Deserialize<'a>>(self, part: &'a str) -> Result<T, Error> {
        serde_json::from_str(part).map_err(|error| self.locate(&error, part))
    }

    /// The line at which `part` starts, and its byte in that line from 0.
    fn place(self, part: &str) -> (u64, usize) {
        let before = &self.0.as_bytes()[..part.as_ptr().addr() - self.0.as_ptr().addr()];
        let line_start = memchr::memrchr2(b'\n', b'\r', before).map_or(0, |end| end + 1);
        (1 + count_lines(before), before.len() - line_start)
    }

    fn blame(self, error: Error, part: &str) -> Error {
        let (line, column) = self.place(part);
        error.placed(line, column)
    }

    /// Translates an error that serde met in `part`.
    fn locate(self, error: &serde_json::Error, part: &str) -> Error {
        let message = error.to_string();
        let cause = message
            .rsplit_once(" at line ")
            .map_or(message.as_str(), |(cause, _)| cause);
        let mut cause: String = cause.chars().take(300).collect();
        if error.line() == 0 {
            return Error::new(ErrorKind::Value, cause);
        }
        if let Some(object) = object_around(part, error.line(), error.column()) {
            cause = format!("{cause}, in {object}");
        }
        let fault = if error.is_eof() {
            Error::new(
                ErrorKind::Truncated,
                format!("the JSON is cut off: {cause}"),
            )
        } else if error.is_data() {
            Error::new(ErrorKind::Value, cause)
        } else if cause.starts_with("recursion limit") {
            Error::new(
                ErrorKind::Limit,
                "the JSON is nested deeper than the limit of 128",
            )
        } else {
            Error::new(ErrorKind::Row, format!("this is not valid JSON: {cause}"))
        };
        let (line, column) = self.place(part);
        let (lines_down, within) = (
            error.line().saturating_sub(1),
            error.column().saturating_sub(1),
        );
        fault.placed(
            line + lines_down as u64,
            within + if lines_down == 0 { column } else { 0 },
        )
    }
}

/// The start of the innermost object at this place, on one line. In a list of edges it names the edge.
fn object_around(text: &str, line: usize, column: usize) -> Option<String> {
    const SHOWN_CHARACTERS: usize = 120;
    let line_start: usize = text
        .split_inclusive('\n')
        .take(line - 1)
        .map(str::len)
        .sum();
    let (before, _) = text.split_at_checked((line_start + column).saturating_sub(1))?;
    let rest = &text[before.rfind(['{', '}'])?..];
    let object = rest
        .split_inclusive('}')
        .next()
        .filter(|object| object.starts_with('{'))?;
    let spaced = object
        .split_whitespace()
        .flat_map(|word| word.chars().chain([' ']));
    Some(
        spaced
            .take(SHOWN_CHARACTERS)
            .collect::<String>()
            .trim_end()
            .to_owned(),
    )
}
