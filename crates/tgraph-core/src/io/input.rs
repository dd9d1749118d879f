//! An opened file whose content is yet to be read.

use std::fmt;
use std::io::Read;

use serde::de::DeserializeOwned;

use super::source::Source;
use super::{Error, ErrorKind, Format, Kind, Reader, Report, Table, binary, json, text};
use crate::Network;

/// How much of a text or JSON file shows what it holds.
const TELLING_BYTES: usize = 1 << 20;

/// An opened file of known [`Format`], from [`Reader::open`] or [`Reader::open_path`].
///
/// # Examples
///
/// ```
/// use tgraph_core::io::{Format, Kind, Reader, write_stored};
///
/// let mut file = Vec::new();
/// write_stored(&mut file, Kind::Result, &("span", 12))?;
///
/// let mut input = Reader::new().open(file.as_slice(), "answer.tgb")?;
/// assert_eq!((input.format(), input.kind()?), (Format::Binary, Kind::Result));
/// assert_eq!(input.stored::<(String, i32)>(Kind::Result)?.0, ("span".to_owned(), 12));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Input<'a> {
    source: Source<'a>,
    options: Reader,
    report: Report,
}

impl<'a> Input<'a> {
    pub(super) fn open(
        stream: impl Read + 'a,
        length: Option<u64>,
        name: &str,
        options: &Reader,
    ) -> Result<Self, Error> {
        let (source, mut report) =
            Source::open(stream, length, options).map_err(|error| error.in_file(name))?;
        name.clone_into(&mut report.file);
        Ok(Self {
            source,
            options: options.clone(),
            report,
        })
    }

    /// The format that the content has.
    pub fn format(&self) -> Format {
        self.report.format
    }

    /// What the file holds. A binary file says so; for others this is a guess from the first names
    /// in them, and [`Kind::Graph`] where they show nothing.
    ///
    /// # Errors
    ///
    /// If the start of the file cannot be read.
    pub fn kind(&mut self) -> Result<Kind, Error> {
        let kind = self
            .source
            .peek(TELLING_BYTES)
            .and_then(|head| match self.report.format {
                Format::Binary => binary::kind(&head),
                Format::Json => Ok(json::kind(&head)),
                Format::Text if super::table::is_model(&head, &self.options) => Ok(Kind::Model),
                Format::Text => Ok(Kind::Graph),
            });
        kind.map_err(|error| error.in_file(&self.report.file))
    }

    /// Reads a graph, in any format.
    ///
    /// # Errors
    ///
    /// As for [`Reader::read_path`].
    pub fn network(self) -> Result<(Network, Report), Error> {
        self.finish(None, |source, options, report| match report.format {
            Format::Text => text::read(source, options, report),
            Format::Json => json::read_network(source, options, report),
            Format::Binary => binary::read_network(source, &options.budget),
        })
    }

    /// Reads a text table with a header.
    ///
    /// # Errors
    ///
    /// If the file is not text, has no header or no rows, or has a row longer than the header.
    pub fn table(self) -> Result<(Table, Report), Error> {
        self.finish(Some(Format::Text), Table::read)
    }

    /// Reads a JSON value, nested at most 128 deep.
    ///
    /// # Errors
    ///
    /// If the file is not JSON, or not a `T`.
    pub fn json<T: DeserializeOwned>(self) -> Result<(T, Report), Error> {
        self.finish(Some(Format::Json), |source, _, _| json::read_value(source))
    }

    /// Reads the value that [`write_stored`](super::write_stored) wrote.
    ///
    /// # Errors
    ///
    /// If the file is not binary, holds another kind, or is cut off, damaged or of a later version.
    pub fn stored<T: DeserializeOwned>(self, kind: Kind) -> Result<(T, Report), Error> {
        self.finish(Some(Format::Binary), |source, options, _| {
            binary::read_value(source, kind, &options.budget)
        })
    }

    fn finish<T>(
        self,
        expected: Option<Format>,
        read: impl FnOnce(Source<'a>, &Reader, &mut Report) -> Result<T, Error>,
    ) -> Result<(T, Report), Error> {
        let Self {
            source,
            options,
            mut report,
        } = self;
        let value = match expected.filter(|&format| format != report.format) {
            None => read(source, &options, &mut report),
            Some(Format::Text) => Err(Error::new(
                ErrorKind::Unsupported,
                "the file is not a table",
            )),
            Some(Format::Json) => Err(Error::new(ErrorKind::Unsupported, "the file is not JSON")),
            Some(Format::Binary) => Err(Error::new(
                ErrorKind::Unsupported,
                "the file is not a tgraph binary file",
            )),
        };
        match value {
            Ok(value) => Ok((value, report)),
            Err(error) => Err(error.in_file(&report.file)),
        }
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input")
            .field("report", &self.report)
            .finish_non_exhaustive()
    }
}
