//! The options for reading.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::time::Duration;

use super::error::from_io;
use super::value::TimeStyle;
use super::{
    Columns, DateOrder, DecimalMark, Delimiter, Encoding, Error, ErrorKind, Input, Report,
};
use crate::{Budget, Network};

/// Reads graphs from text, JSON and binary files, compressed with gzip or not.
///
/// It finds the format, encoding, delimiter, header, columns and form of the times from the content.
/// The options are for files that leave one of them open.
///
/// Vertices are numbered in the order of their labels (`9`, `10`, `v2`, `v10`), so the result does
/// not depend on the order of the rows, nor on the number of threads in rayon's pool. A binary file
/// keeps the numbering that it was written with.
///
/// # Examples
///
/// ```
/// use tgraph_core::io::{DateOrder, Reader};
///
/// let file = "ann,bo,01/02/1970\n".as_bytes();
/// assert_eq!(Reader::new().read(file, "a.csv").unwrap_err().flag(), Some("--date-order"));
///
/// let (network, _) = Reader::new().with_date_order(DateOrder::MonthFirst).read(file, "a.csv")?;
/// assert_eq!(network.graph().view().lifetime().unwrap().start, 86_400);
/// # Ok::<(), tgraph_core::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reader {
    pub(super) columns: Option<Columns>,
    pub(super) delimiter: Option<Delimiter>,
    pub(super) encoding: Option<Encoding>,
    pub(super) has_header: Option<bool>,
    pub(super) has_comments: bool,
    pub(super) skipped_lines: u64,
    pub(super) style: TimeStyle,
    pub(super) budget: Budget,
}

impl Default for Reader {
    fn default() -> Self {
        Self::new()
    }
}

impl Reader {
    /// A reader that finds everything from the content.
    pub fn new() -> Self {
        Self {
            columns: None,
            delimiter: None,
            encoding: None,
            has_header: None,
            has_comments: true,
            skipped_lines: 0,
            style: TimeStyle::default(),
            budget: Budget::new(),
        }
    }

    /// States the roles of the columns (`--columns`). Rows may then differ in length.
    #[must_use]
    pub fn with_columns(mut self, columns: Columns) -> Self {
        self.columns = Some(columns);
        self
    }

    /// States the delimiter (`--delimiter`).
    #[must_use]
    pub fn with_delimiter(mut self, delimiter: Delimiter) -> Self {
        self.delimiter = Some(delimiter);
        self
    }

    /// States the encoding (`--encoding`). A byte-order mark overrules it.
    #[must_use]
    pub fn with_encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// States whether there is a header (`--header`, `--no-header`).
    #[must_use]
    pub fn with_header(mut self, has_header: bool) -> Self {
        self.has_header = Some(has_header);
        self
    }

    /// With `false`, lines that start with `#` or `%` are rows like any other (`--no-comments`).
    #[must_use]
    pub fn with_comments(mut self, has_comments: bool) -> Self {
        self.has_comments = has_comments;
        self
    }

    /// Skips this many lines at the top (`--skip-lines`).
    #[must_use]
    pub fn with_skipped_lines(mut self, count: u64) -> Self {
        self.skipped_lines = count;
        self
    }

    /// States the order of day and month (`--date-order`).
    #[must_use]
    pub fn with_date_order(mut self, order: DateOrder) -> Self {
        self.style.date_order = Some(order);
        self
    }

    /// States the decimal mark (`--decimal`).
    #[must_use]
    pub fn with_decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.style.decimal_mark = Some(mark);
        self
    }

    /// Rounds times to this many decimal places, a half upwards (`--round-times`). Without it,
    /// times that cannot all be held exactly are an error.
    #[must_use]
    pub fn with_rounded_times(mut self, places: u8) -> Self {
        self.style.rounding = Some(places);
        self
    }

    /// Sets the memory limit (`--memory-limit`), the stop flag and the progress callback. The time
    /// limit does not apply, because half a file is no answer.
    #[must_use]
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = budget.with_time_limit(Duration::MAX);
        self
    }

    /// Reads the graph in the file at `path`.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, is ambiguous, has a faulty row, or is over a limit.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<(Network, Report), Error> {
        self.open_path(path)?.network()
    }

    /// Reads the graph in a stream, which needs no buffer. `name` stands for it in messages.
    ///
    /// # Errors
    ///
    /// As for [`read_path`](Self::read_path).
    pub fn read(&self, stream: impl Read, name: &str) -> Result<(Network, Report), Error> {
        self.open(stream, name)?.network()
    }

    /// Opens the file at `path`, whatever it holds.
    ///
    /// # Errors
    ///
    /// If the file cannot be opened, or is in a format that is not read.
    pub fn open_path(&self, path: impl AsRef<Path>) -> Result<Input<'static>, Error> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|error| from_io(error).in_file(&name))?;
        let metadata = file.metadata().ok();
        if metadata.as_ref().is_some_and(std::fs::Metadata::is_dir) {
            return Err(Error::new(ErrorKind::Io, "is a folder, not a file").in_file(&name));
        }
        let length = metadata
            .filter(std::fs::Metadata::is_file)
            .map(|metadata| metadata.len());
        Input::open(file, length, &name, self)
    }

    /// Opens a stream, whatever it holds.
    ///
    /// # Errors
    ///
    /// As for [`open_path`](Self::open_path).
    pub fn open<'a>(&self, stream: impl Read + 'a, name: &str) -> Result<Input<'a>, Error> {
        Input::open(stream, None, name, self)
    }
}
