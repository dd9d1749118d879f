//! Why a file could not be read, and where.

use std::fmt;

use super::{Message, OptionName};
use crate::{message, timetable};

/// Values longer than this are cut short in an error.
const SHOWN_CHARACTERS: usize = 60;
/// The options that can settle a fault, as [`Error::flag`] returns them.
const FLAGS: [&str; 13] = [
    "--bipartite",
    "--columns",
    "--date",
    "--date-order",
    "--decimal",
    "--encoding",
    "--half-open",
    "--memory-limit",
    "--no-comments",
    "--round-times",
    "--skip-bad-rows",
    "--table",
    "--timezone",
];

/// The class of fault behind an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The system could not open or read the file.
    Io,
    /// The file has no rows.
    Empty,
    /// The file ends before its content does.
    Truncated,
    /// A checksum or the structure of a compressed or binary file is wrong.
    Corrupt,
    /// A later release wrote the file.
    NewerVersion,
    /// The format is not one that is read, or the file holds another kind of value.
    Unsupported,
    /// The bytes are not text in the encoding.
    Encoding,
    /// The file can be read in more than one way; [`Error::flag`] settles it.
    Ambiguous,
    /// A needed column is missing.
    Columns,
    /// A row has too few or too many fields, or breaks the syntax.
    Row,
    /// A field does not hold what its column needs.
    Value,
    /// An option cannot be parsed.
    Option,
    /// The file is over a stated limit or the budget's memory limit.
    Limit,
    /// The budget's stop flag was raised.
    Stopped,
}

/// A fault in a file, with its place and, where an option would settle it, that option.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    cause: Message,
    file: String,
    line: Option<u64>,
    /// Whether `line` counts the rows of a table that has no lines.
    counts_rows: bool,
    column: Option<usize>,
    value: Option<String>,
    /// The flag that settles the fault.
    flag: Option<&'static str>,
    advice: Option<Message>,
}

impl Error {
    /// The class of fault.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The file's name; empty for a fault in an option.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line, counted from 1; for a [`RowSink`](super::RowSink), the row.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The column, counted from 1: fields in a table, bytes in JSON.
    pub fn column(&self) -> Option<usize> {
        self.0.column
    }

    /// The value found, cut short if it is long.
    pub fn value(&self) -> Option<&str> {
        self.0.value.as_deref()
    }

    /// The flag of the `tgraph` command that settles the fault, such as `--date-order`. The
    /// [`Reader`](super::Reader) has a method for each.
    pub fn flag(&self) -> Option<&'static str> {
        self.0.flag
    }

    /// What `Display` writes, with the options that it names as data.
    pub fn message(&self) -> Message {
        match self.0.advice.clone() {
            Some(advice) => message!("{}. {}", self.without_advice(), advice.for_terminal()),
            None => self.without_advice(),
        }
    }

    /// A fault that a reader of another format has found. If the error gets a value, `cause`
    /// continues a sentence that starts with it.
    pub fn new(kind: ErrorKind, cause: impl Into<Message>) -> Self {
        Self(Box::new(Details {
            kind,
            cause: cause.into(),
            file: String::new(),
            line: None,
            counts_rows: false,
            column: None,
            value: None,
            flag: None,
            advice: None,
        }))
    }

    pub(super) fn newer_version(found: u64, known: u64) -> Self {
        let cause = format!(
            "the file has format version {found}, and this release reads up to version {known}; \
             upgrade tgraph"
        );
        Self::new(ErrorKind::NewerVersion, cause)
    }

    /// Names the file.
    #[must_use]
    pub fn in_file(mut self, file: &str) -> Self {
        file.clone_into(&mut self.0.file);
        self
    }

    pub(super) fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Adds a clause to the cause.
    #[must_use]
    pub fn and(mut self, more: &str) -> Self {
        self.0.cause = message!("{}; {more}", self.0.cause.clone());
        self
    }

    pub(super) fn is_of_one_row(&self) -> bool {
        matches!(self.kind(), ErrorKind::Row | ErrorKind::Value)
    }

    /// Names `--skip-bad-rows` if the fault is one row's, after any advice that the error has.
    pub(super) fn skippable(mut self) -> Self {
        if !self.is_of_one_row() {
            return self;
        }
        let skip = message!(
            "To leave out such rows, give {}",
            OptionName("skip-bad-rows")
        );
        match self.0.advice.take() {
            Some(advice) => self.advising(message!("{}. {}", advice, skip)),
            None => self.advising(skip),
        }
    }

    /// The place, the value and the cause.
    pub(super) fn without_advice(&self) -> Message {
        let details = &self.0;
        let noun = if details.counts_rows { "row" } else { "line" };
        let place: Vec<String> = [
            Some(details.file.clone()).filter(|file| !file.is_empty()),
            details.line.map(|line| format!("{noun} {line}")),
            details.column.map(|column| format!("column {column}")),
        ]
        .into_iter()
        .flatten()
        .collect();
        let place = place.join(", ") + if place.is_empty() { "" } else { ": " };
        let value = details.value.as_ref().map(|value| format!("`{value}` "));
        message!(
            "{place}{}{}",
            value.unwrap_or_default(),
            details.cause.clone()
        )
        .for_terminal()
    }

    pub(super) fn counting_rows(mut self) -> Self {
        self.0.counts_rows = true;
        self
    }

    /// Gives the line, counted from 1, unless the error has one.
    #[must_use]
    pub fn on_line(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Gives the column, counted from 0, unless the error has one.
    #[must_use]
    pub fn in_column(mut self, index: usize) -> Self {
        self.0.column.get_or_insert(index + 1);
        self
    }

    /// Replaces the place; `index` counts from 0.
    pub(super) fn placed(mut self, line: u64, index: usize) -> Self {
        (self.0.line, self.0.column) = (Some(line), Some(index + 1));
        self
    }

    /// Replaces the file and the line, for a table that was joined from several files.
    #[must_use]
    pub fn relocated(mut self, file: &str, line: u64) -> Self {
        self.0.line = Some(line);
        self.in_file(file)
    }

    /// Gives the value at fault.
    #[must_use]
    pub fn found(mut self, value: &str) -> Self {
        self.0.value = Some(shortened(value));
        self
    }

    /// Gives a sentence on how to settle the fault. The first option that it or the cause names
    /// becomes the [`flag`](Self::flag), if that is an option for reading and there is no flag yet.
    #[must_use]
    pub fn advising(mut self, advice: Message) -> Self {
        let option = advice.options().chain(self.0.cause.options()).next();
        let flag = FLAGS
            .into_iter()
            .find(|flag| flag.strip_prefix("--") == option);
        self.0.flag = self.0.flag.or(flag);
        self.0.advice = Some(advice);
        self
    }

    /// As [`advising`](Self::advising), with a flag of any name.
    #[must_use]
    pub fn settled_by(mut self, flag: &'static str, advice: impl Into<Message>) -> Self {
        self.0.flag = Some(flag);
        self.advising(advice.into())
    }
}

impl From<timetable::Error> for Error {
    fn from(error: timetable::Error) -> Self {
        let raise = || message!("Raise it with {}", OptionName("memory-limit"));
        match error {
            timetable::Error::Other(crate::Error::Stopped) => {
                Self::new(ErrorKind::Stopped, "reading was stopped")
            }
            timetable::Error::Other(crate::Error::OverLimit(_))
            | timetable::Error::TooManyWalks { .. } => {
                Self::new(ErrorKind::Limit, format!("too large to read: {error}")).advising(raise())
            }
            _ => Self::new(
                ErrorKind::Corrupt,
                format!("the timetable is invalid: {error}"),
            ),
        }
    }
}

pub(super) fn shortened(value: &str) -> String {
    match value.char_indices().nth(SHOWN_CHARACTERS) {
        Some((cut, _)) => format!("{}…", &value[..cut]),
        None => value.to_owned(),
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

impl std::error::Error for Error {}

/// Adapters over `Read` wrap an [`Error`] in an `io::Error`; this takes it out again.
pub(super) fn from_io(error: std::io::Error) -> Error {
    error
        .downcast::<Error>()
        .unwrap_or_else(|error| Error::new(ErrorKind::Io, format!("cannot be read: {error}")))
}

/// An [`Error`] that a stream wrapped in an `io::Error` comes out as it went in.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        from_io(error)
    }
}

/// `1 row`, `2 rows`.
pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
