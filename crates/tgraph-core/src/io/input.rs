//! An opened file whose content is yet to be read.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde::de::DeserializeOwned;

use super::bytes::source::Source;
use super::error::from_io;
use super::reader::Travel;
use super::table::Expected;
use super::{
    Error, ErrorKind, Format, Kind, OptionName, Reader, Report, Table, binary, collect, json, text,
};
use crate::{Dataset, Network, message};

/// How much of a text file shows what it holds.
const TELLING_BYTES: usize = 1 << 20;

impl Reader {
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
    fn open(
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

    /// Adds a warning to the report that reading it will give.
    #[must_use]
    pub fn with_warning(mut self, warning: impl Into<super::Message>) -> Self {
        self.report.warnings.push(warning);
        self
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
                Format::Json => json::kind(&mut self.source, &self.options.budget),
                Format::Text if super::table::is_model(&head, &self.options) => Ok(Kind::Model),
                Format::Text => Ok(Kind::Graph),
            });
        kind.map_err(|error| error.in_file(&self.report.file))
    }

    /// Reads a graph of contacts or intervals, in any format.
    ///
    /// # Errors
    ///
    /// As for [`Reader::read_path`]; and if its edges take time, which only
    /// [`dataset`](Self::dataset) can hold.
    pub fn network(mut self) -> Result<(Network, Report), Error> {
        self.options.travel = Travel::Unwanted;
        let (dataset, report) = self.dataset()?;
        let Some(network) = dataset.into_network() else {
            let cause = "the file has travel times, which a network of contacts cannot hold";
            let advice = message!(
                "To read the departures as contacts, give {} u=NAME,v=NAME,t=NAME",
                OptionName("columns")
            );
            let error = Error::new(ErrorKind::Unsupported, cause).advising(advice);
            return Err(error.in_file(&report.file));
        };
        Ok((network, report))
    }

    /// Reads a graph of any kind, in any format, with what its times mean and any weights asked for.
    ///
    /// # Errors
    ///
    /// As for [`Reader::read_path`].
    pub fn dataset(self) -> Result<(Dataset, Report), Error> {
        self.finish(None, |source, options, report| match report.format {
            Format::Text => text::read(source, options, report),
            Format::Json => json::read_dataset(source, options, report),
            Format::Binary => {
                let stored = binary::read_dataset(source, &options.budget)?;
                collect::apply_options(stored, options, report)
            }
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

    /// Reads a text table with a row for each of some vertices, or a list with a label on each line.
    ///
    /// The header is the row with one of [`Table::VERTEX_NAMES`], whatever stands above it; `columns`
    /// are the other names that it may have. A list is a table of the one column `vertex`, and may
    /// be empty. `is_vertex` tells labels such as `node` or `#5` from headers and comments.
    ///
    /// # Errors
    ///
    /// If the file is not text, or has a header but no rows, or a row longer than the header.
    pub fn vertex_table(
        self,
        columns: &[&str],
        is_vertex: impl Fn(&str) -> bool,
    ) -> Result<(Table, Report), Error> {
        let is_vertex = &is_vertex;
        // A list whose first label starts with a bracket looks like JSON.
        let format = (self.format() == Format::Binary).then_some(Format::Text);
        self.finish(format, |source, options, report| {
            Table::read_vertices(source, Expected { columns, is_vertex }, options, report)
        })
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
