//! Why a file could not be read, and where.

use std::fmt;

use super::escape::for_terminal;

/// Values longer than this are cut short in an error.
const SHOWN_CHARACTERS: usize = 60;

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
    cause: String,
    file: String,
    line: Option<u64>,
    column: Option<usize>,
    value: Option<String>,
    remedy: Option<Remedy>,
}

#[derive(Debug)]
struct Remedy {
    flag: &'static str,
    advice: String,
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

    /// The line, counted from 1.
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
        self.0.remedy.as_ref().map(|remedy| remedy.flag)
    }

    /// If the error gets a value, `cause` continues a sentence that starts with it.
    pub(super) fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            cause: cause.into(),
            file: String::new(),
            line: None,
            column: None,
            value: None,
            remedy: None,
        }))
    }

    pub(super) fn newer_version(found: u64, known: u64) -> Self {
        let cause = format!(
            "the file has format version {found}, and this release reads up to version {known}; \
             upgrade tgraph"
        );
        Self::new(ErrorKind::NewerVersion, cause)
    }

    pub(super) fn in_file(mut self, file: &str) -> Self {
        file.clone_into(&mut self.0.file);
        self
    }

    pub(super) fn on_line(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// `index` counts from 0.
    pub(super) fn in_column(mut self, index: usize) -> Self {
        self.0.column.get_or_insert(index + 1);
        self
    }

    /// Replaces the place; `index` counts from 0.
    pub(super) fn placed(mut self, line: u64, index: usize) -> Self {
        (self.0.line, self.0.column) = (Some(line), Some(index + 1));
        self
    }

    pub(super) fn found(mut self, value: &str) -> Self {
        self.0.value = Some(shortened(value));
        self
    }

    pub(super) fn settled_by(mut self, flag: &'static str, advice: impl Into<String>) -> Self {
        let advice = advice.into();
        self.0.remedy = Some(Remedy { flag, advice });
        self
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
        let details = &self.0;
        let place: Vec<String> = [
            Some(details.file.clone()).filter(|file| !file.is_empty()),
            details.line.map(|line| format!("line {line}")),
            details.column.map(|column| format!("column {column}")),
        ]
        .into_iter()
        .flatten()
        .collect();
        if !place.is_empty() {
            write!(f, "{}: ", for_terminal(&place.join(", ")))?;
        }
        if let Some(value) = &details.value {
            write!(f, "`{}` ", for_terminal(value))?;
        }
        write!(f, "{}", for_terminal(&details.cause))?;
        if let Some(remedy) = &details.remedy {
            write!(f, ". {}", for_terminal(&remedy.advice))?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// Adapters over `Read` wrap an [`Error`] in an `io::Error`; this takes it out again.
pub(super) fn from_io(error: std::io::Error) -> Error {
    error
        .downcast::<Error>()
        .unwrap_or_else(|error| Error::new(ErrorKind::Io, format!("cannot be read: {error}")))
}
