//! How a file was read.

use std::fmt;

use super::error::counted;
use super::escape::for_terminal;
use super::notes::Notes;
use super::value::{ExactTime, TimeStyle};
use super::{Columns, Delimiter, Encoding, Error, Format, Message, OptionName};
use crate::message;

/// How a file was read, and what was done to its rows. `Display` says it in a line or a few.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub(super) file: String,
    pub(super) format: Format,
    /// The name of a format that another crate read, and what it unpacked on the way.
    form: Option<String>,
    wrappings: Vec<String>,
    pub(super) style: TimeStyle,
    pub(super) unfollowed_offset: Option<String>,
    pub(super) skipped: u64,
    pub(super) is_compressed: bool,
    pub(super) encoding: Option<Encoding>,
    pub(super) delimiter: Option<Delimiter>,
    pub(super) columns: Option<Columns>,
    /// The choices made, each a short phrase.
    pub(super) choices: Notes,
    pub(super) rows: u64,
    pub(super) loops: u64,
    pub(super) merged: u64,
    pub(super) was_unsorted: bool,
    pub(super) warnings: Notes,
}

impl Report {
    /// A report on a file that another crate read, with its [rows](Self::rows), and how many of
    /// them were [loops](Self::loops) and [merged](Self::merged).
    pub fn new(file: &str, rows: u64, loops: u64, merged: u64) -> Self {
        Self {
            file: file.to_owned(),
            rows,
            loops,
            merged,
            ..Self::default()
        }
    }

    /// The format that the content turned out to have.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The name of a format that another crate read, as [`with_form`](Self::with_form) gave it.
    pub fn form(&self) -> Option<&str> {
        self.form.as_deref()
    }

    /// The delimiter of a text file.
    pub fn delimiter(&self) -> Option<Delimiter> {
        self.delimiter
    }

    /// The roles of a text file's columns, by position.
    pub fn columns(&self) -> Option<&Columns> {
        self.columns.as_ref()
    }

    /// How many rows of data there were.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// How many rows were dropped for joining a vertex to itself.
    pub fn loops(&self) -> u64 {
        self.loops
    }

    /// How many rows were merged into another: repeats, the reverse direction, and intervals that
    /// overlap or touch.
    pub fn merged(&self) -> u64 {
        self.merged
    }

    /// How many rows could not be read, and were left out as the reader was told to.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }

    /// Reads a time as this file would hold it: with the date order and decimal mark that it showed.
    ///
    /// # Errors
    ///
    /// As for [`Reader::parse_time`](super::Reader::parse_time).
    pub fn parse_time(&self, text: &str) -> Result<ExactTime, Error> {
        ExactTime::parse(text, self.style)
    }

    /// An offset such as `-07:00` that the file's dates were written with, if no zone was stated.
    /// Days then end at midnight in UTC, and not where the file was written.
    pub fn unfollowed_offset(&self) -> Option<&str> {
        self.unfollowed_offset.as_deref()
    }

    /// Whether contacts had to be put in time order.
    pub fn was_unsorted(&self) -> bool {
        self.was_unsorted
    }

    /// Guesses and oddities that the file's owner should check. They may quote the file.
    pub fn warnings(&self) -> &[String] {
        self.warnings.texts()
    }

    /// The [warnings](Self::warnings), with the options that they name as data.
    pub fn hints(&self) -> &[Message] {
        self.warnings.messages()
    }

    /// Adds a phrase on what the caller made of the content, for `Display` to show with the others.
    #[must_use]
    pub fn with_remark(mut self, remark: impl Into<Message>) -> Self {
        self.choices.push(remark);
        self
    }

    /// Adds a warning.
    #[must_use]
    pub fn with_warning(mut self, warning: impl Into<Message>) -> Self {
        self.warnings.push(warning);
        self
    }

    /// Names the format, such as `Parquet`, in place of the one through which its rows were read.
    #[must_use]
    pub fn with_form(mut self, form: impl Into<String>) -> Self {
        self.form = Some(form.into());
        self
    }

    /// Names what the content was packed in, such as `zstd`, before any named earlier.
    #[must_use]
    pub fn with_wrapping(mut self, wrapping: impl Into<String>) -> Self {
        self.wrappings.insert(0, wrapping.into());
        self
    }

    /// Warns that `option` has left a graph without its timetable.
    pub(super) fn warn_of_lost_trips(&mut self, option: OptionName) {
        self.warnings.push(message!(
            "{} applies to connections and not to trips, so the file's trips and rules for \
             changing were left out",
            option
        ));
    }

    /// Records how the times were read.
    pub(super) fn note_style(&mut self, style: TimeStyle) {
        self.style = style;
        self.choices.extend(style.description());
    }

    /// The format, after what it was packed and encoded in.
    fn layers(&self) -> String {
        let format = match (self.format, self.delimiter) {
            (Format::Json, _) => "JSON".to_owned(),
            (Format::Binary, _) => "tgraph binary".to_owned(),
            (_, Some(delimiter)) => format!("{delimiter}-separated"),
            (_, None) => "text".to_owned(),
        };
        let compression = self.is_compressed.then(|| "gzip".to_owned());
        let encoding = self.encoding.map(|encoding| encoding.to_string());
        let parts: Vec<_> = (self.wrappings.iter().cloned())
            .chain(compression)
            .chain(encoding)
            .chain([self.form.clone().unwrap_or(format)])
            .collect();
        parts.join(", ")
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changes: Vec<String> = [
            (self.rows > 0).then(|| counted(self.rows, "row")),
            (self.loops > 0).then(|| format!("{} dropped", counted(self.loops, "self-loop"))),
            (self.merged > 0).then(|| format!("{} merged", counted(self.merged, "repeat"))),
            (self.skipped > 0).then(|| format!("{} skipped", counted(self.skipped, "bad row"))),
            self.was_unsorted.then(|| "sorted by time".to_owned()),
        ]
        .into_iter()
        .flatten()
        .collect();
        let mut parts = vec![self.layers()];
        parts.extend(self.choices.texts().iter().cloned());
        parts.extend((!changes.is_empty()).then(|| changes.join(", ")));
        write!(
            f,
            "read {}: {}",
            for_terminal(&self.file),
            for_terminal(&parts.join("; "))
        )?;
        (self.warnings().iter())
            .try_for_each(|warning| write!(f, "\nwarning: {}", for_terminal(warning)))
    }
}
