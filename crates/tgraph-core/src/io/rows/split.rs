//! Splits a row into fields.

use std::borrow::Cow;
use std::ops::Range;

use crate::io::value::TimeKind;
use crate::io::value::characters::{decode, trim};
use crate::io::{Delimiter, Error, ErrorKind, limits};

/// The most words in a date: `Wed Oct 10 8:19:24 PM +0000 2018`.
const DATE_WORDS: usize = 7;

/// The syntax of a file's rows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    pub delimiter: Delimiter,
    pub has_comments: bool,
    /// Whether spaces separate fields, and yet unquoted dates hold spaces.
    pub has_spaced_dates: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    range: Range<usize>,
    is_quoted: bool,
}

impl Field {
    /// The content, without quotes or padding. `bytes` is what was split.
    pub(crate) fn of<'a>(&self, bytes: &'a [u8]) -> Cow<'a, [u8]> {
        let raw = &bytes[self.range.clone()];
        if !self.is_quoted {
            return Cow::Borrowed(trim(raw));
        }
        if !raw.contains(&b'"') {
            return Cow::Borrowed(raw);
        }
        let mut is_second = true;
        let is_kept = |&byte: &u8| {
            is_second ^= byte == b'"';
            byte != b'"' || is_second
        };
        Cow::Owned(raw.iter().copied().filter(is_kept).collect())
    }

    pub(crate) fn is_missing(&self, bytes: &[u8]) -> bool {
        self.range.is_empty() || (!self.is_quoted && trim(&bytes[self.range.clone()]).is_empty())
    }
}

pub(crate) enum Content {
    /// Nothing but padding and delimiters.
    Blank,
    /// The place of the comment, with its mark.
    Comment(Range<usize>),
    Fields,
}

pub(crate) struct Row {
    pub content: Content,
    /// Where the next row starts.
    pub next: usize,
    /// How many fields the row has, with any empty ones that delimiters mark at its end.
    pub width: usize,
    /// How many lines the row covers: more than one if a quoted field holds line ends.
    pub lines: u64,
}

impl Dialect {
    /// Splits the row that starts at `start`. Empty fields at its end are left out.
    pub(crate) fn split(
        self,
        bytes: &[u8],
        start: usize,
        fields: &mut Vec<Field>,
    ) -> Result<Row, Error> {
        fields.clear();
        let first = skip_while(bytes, start, is_blank);
        let mut width = 0;
        let (content, end) = if self.starts_comment(&bytes[first..]) {
            let end = line_end(bytes, first);
            (Content::Comment(first..end), end)
        } else {
            let end = self.split_fields(bytes, start, fields)?;
            width = fields.len();
            while fields.pop_if(|field| field.is_missing(bytes)).is_some() {}
            if self.has_spaced_dates {
                join_dates(bytes, fields);
            }
            if self.delimiter == Delimiter::Space {
                width = fields.len();
            }
            (
                if fields.is_empty() {
                    Content::Blank
                } else {
                    Content::Fields
                },
                end,
            )
        };
        if end - start > limits::ROW_BYTES {
            return Err(limits::row_too_long());
        }
        let quoted = fields.iter().filter(|field| field.is_quoted);
        let inner_lines: u64 = quoted
            .map(|field| count_lines(&bytes[field.range.clone()]))
            .sum();
        Ok(Row {
            content,
            next: next_line(bytes, end),
            width,
            lines: 1 + inner_lines,
        })
    }

    /// A Markdown code fence counts as a comment, but a spreadsheet's `#N/A` does not.
    fn starts_comment(self, line: &[u8]) -> bool {
        const FAILED_CELLS: [&[u8]; 5] = [b"#N/A", b"#REF!", b"#VALUE!", b"#NAME?", b"#DIV/0!"];
        self.has_comments
            && (matches!(line.first(), Some(b'#' | b'%')) || line.starts_with(b"```"))
            && !FAILED_CELLS.iter().any(|cell| line.starts_with(cell))
    }

    /// Returns where the row's line end is.
    fn split_fields(
        self,
        bytes: &[u8],
        start: usize,
        fields: &mut Vec<Field>,
    ) -> Result<usize, Error> {
        let is_spaced = self.delimiter == Delimiter::Space;
        let delimiter = self.delimiter.byte();
        let separates = |byte: u8| byte == delimiter || (is_spaced && byte == b'\t');
        let pads = |byte: u8| is_blank(byte) && (is_spaced || byte != delimiter);
        let is_doubled = self.delimiter == Delimiter::DoubleColon;
        let field_end = |mut at: usize| loop {
            at = skip_while(bytes, at, |byte| !separates(byte) && !is_line_end(byte));
            if !is_doubled || bytes.get(at) != Some(&delimiter) || bytes[at..].starts_with(b"::") {
                return at;
            }
            at += 1;
        };
        let mut at = start;
        loop {
            at = skip_while(bytes, at, pads);
            if is_spaced && self.has_comments && fields.len() >= 3 && bytes[at..].starts_with(b"# ")
            {
                return Ok(line_end(bytes, at));
            }
            let field = if bytes.get(at) == Some(&b'"') {
                let broken = |cause| broken_quote(bytes, at, cause).in_column(fields.len());
                let close = closing_quote(bytes, at + 1)
                    .ok_or_else(|| broken("opens a quote that is never closed"))?;
                let after = field_end(close + 1);
                if !trim(&bytes[close + 1..after]).is_empty() {
                    return Err(broken(
                        "has text after its closing quote; write a quote as \"\"",
                    ));
                }
                Field {
                    range: std::mem::replace(&mut at, after) + 1..close,
                    is_quoted: true,
                }
            } else {
                let after = field_end(at);
                Field {
                    range: std::mem::replace(&mut at, after)..after,
                    is_quoted: false,
                }
            };
            if fields.len() < limits::COLUMNS {
                fields.push(field);
            } else if !field.is_missing(bytes) {
                return Err(limits::too_many_columns());
            }
            if bytes.get(at).is_none_or(|&byte| is_line_end(byte)) {
                return Ok(at);
            }
            at += 1 + usize::from(is_doubled);
        }
    }

    /// The length of the whole rows at the start of `bytes`, given that more bytes follow.
    pub(crate) fn whole_rows(self, bytes: &[u8]) -> usize {
        let lines = &bytes[..whole_lines(bytes)];
        if memchr::memchr(b'"', lines).is_none() {
            return lines.len();
        }
        let plain = Self {
            has_spaced_dates: false,
            ..self
        };
        let (mut start, mut fields) = (0, Vec::new());
        while start < lines.len() {
            match plain.split(lines, start, &mut fields) {
                Ok(row) => start = row.next,
                Err(error) if error.kind() == ErrorKind::Truncated => return start,
                // Whoever parses the rows will meet the fault, and knows its line.
                Err(_) => break,
            }
        }
        lines.len()
    }
}

fn broken_quote(bytes: &[u8], open: usize, cause: &str) -> Error {
    let is_closed = closing_quote(bytes, open + 1).is_some();
    let kind = if is_closed {
        ErrorKind::Row
    } else {
        ErrorKind::Truncated
    };
    Error::new(kind, cause).found(&decode(&bytes[open..line_end(bytes, open)]))
}

fn closing_quote(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at += bytes[at..].iter().position(|&byte| byte == b'"')?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// Makes one field of each run of words that is a date or a time of day, while three fields remain.
fn join_dates(bytes: &[u8], fields: &mut Vec<Field>) {
    let mut first = 0;
    while first + 1 < fields.len() && fields.len() > 3 {
        let unquoted = fields[first..]
            .iter()
            .take(DATE_WORDS)
            .take_while(|f| !f.is_quoted)
            .count();
        let span = |words: usize| fields[first].range.start..fields[first + words - 1].range.end;
        let is_date = |&words: &usize| {
            TimeKind::of(&bytes[span(words)]).is_some_and(|kind| kind != TimeKind::Number)
        };
        if let Some(words) = (2..=unquoted.min(fields.len() - 2)).rev().find(is_date) {
            fields[first].range = span(words);
            fields.drain(first + 1..first + words);
        }
        first += 1;
    }
}

#[inline]
fn skip_while(bytes: &[u8], start: usize, skipped: impl Fn(u8) -> bool) -> usize {
    start
        + bytes[start..]
            .iter()
            .take_while(|&&byte| skipped(byte))
            .count()
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Where the line that holds `at` ends.
pub(crate) fn line_end(bytes: &[u8], at: usize) -> usize {
    memchr::memchr2(b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |length| at + length)
}

/// The start of the line after the one that ends at `end`.
pub(crate) fn next_line(bytes: &[u8], end: usize) -> usize {
    (end + if bytes[end..].starts_with(b"\r\n") {
        2
    } else {
        1
    })
    .min(bytes.len())
}

/// The length up to the last line end. A final CR may be half of a CRLF, and does not count.
pub(crate) fn whole_lines(bytes: &[u8]) -> usize {
    let certain = bytes.strip_suffix(b"\r").unwrap_or(bytes);
    memchr::memrchr2(b'\n', b'\r', certain).map_or(0, |last| last + 1)
}

/// LF, CRLF and CR each end one line.
pub(crate) fn count_lines(bytes: &[u8]) -> u64 {
    let lone_returns =
        memchr::memchr_iter(b'\r', bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n'));
    (memchr::memchr_iter(b'\n', bytes).count() + lone_returns.count()) as u64
}
