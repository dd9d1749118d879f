//! How a file was read.

use std::fmt;

use super::escape::for_terminal;
use super::{Columns, Delimiter, Encoding, Format};

/// How a file was read, and what was done to its rows. `Display` says it in a line or a few.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub(super) file: String,
    pub(super) format: Format,
    pub(super) is_compressed: bool,
    pub(super) encoding: Option<Encoding>,
    pub(super) delimiter: Option<Delimiter>,
    pub(super) columns: Option<Columns>,
    /// The choices made, each a short phrase.
    pub(super) choices: Vec<String>,
    pub(super) rows: u64,
    pub(super) loops: u64,
    pub(super) merged: u64,
    pub(super) was_unsorted: bool,
    pub(super) warnings: Vec<String>,
}

impl Report {
    /// The format that the content turned out to have.
    pub fn format(&self) -> Format {
        self.format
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

    /// Whether contacts had to be put in time order.
    pub fn was_unsorted(&self) -> bool {
        self.was_unsorted
    }

    /// Guesses and oddities that the file's owner should check. They may quote the file.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Adds a phrase on what the caller made of the content, for `Display` to show with the others.
    #[must_use]
    pub fn with_remark(mut self, remark: impl Into<String>) -> Self {
        self.choices.push(remark.into());
        self
    }

    fn form(&self) -> String {
        let format = match (self.format, self.delimiter) {
            (Format::Json, _) => "JSON".to_owned(),
            (Format::Binary, _) => "tgraph binary".to_owned(),
            (_, Some(delimiter)) => format!("{delimiter}-separated"),
            (_, None) => "text".to_owned(),
        };
        let compression = self.is_compressed.then(|| "gzip".to_owned());
        let encoding = self.encoding.map(|encoding| encoding.to_string());
        let parts: Vec<_> = compression
            .into_iter()
            .chain(encoding)
            .chain([format])
            .collect();
        parts.join(", ")
    }
}

/// `1 row`, `2 rows`.
pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changes: Vec<String> = [
            (self.rows > 0).then(|| counted(self.rows, "row")),
            (self.loops > 0).then(|| format!("{} dropped", counted(self.loops, "self-loop"))),
            (self.merged > 0).then(|| format!("{} merged", counted(self.merged, "repeat"))),
            self.was_unsorted.then(|| "sorted by time".to_owned()),
        ]
        .into_iter()
        .flatten()
        .collect();
        let mut parts = vec![self.form()];
        parts.extend(self.choices.iter().cloned());
        parts.extend((!changes.is_empty()).then(|| changes.join(", ")));
        write!(
            f,
            "read {}: {}",
            for_terminal(&self.file),
            for_terminal(&parts.join("; "))
        )?;
        (self.warnings.iter())
            .try_for_each(|warning| write!(f, "\nwarning: {}", for_terminal(warning)))
    }
}
