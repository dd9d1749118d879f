//! An opened file whose content is yet to be read.

use std::fmt;

use tgraph_core::Dataset;
use tgraph_core::io::{Error, Input, Kind, Reader, Report};

use crate::fault::unsupported;
use crate::parts::Places;
use crate::unwrap::Inner;

/// What [`Opener::open`](crate::Opener::open) found, once all compression and archives are off.
///
/// # Examples
///
/// ```
/// use tgraph_formats::Opener;
/// use tgraph_formats::tgraph_core::io::Kind;
///
/// let mut opened = Opener::default().open("source,target,p\na,b,0.5\n".as_bytes(), "model")?;
/// assert_eq!(opened.kind()?, Kind::Model);
/// assert_eq!(opened.into_input()?.table()?.0.rows().len(), 1);
/// # Ok::<(), tgraph_formats::tgraph_core::io::Error>(())
/// ```
pub struct Opened<'a> {
    pub(crate) content: Content<'a>,
    pub(crate) origin: Origin,
}

/// The way from a file to what is being opened, and the options for reading that.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    /// Its budget counts the layers that are held in memory.
    pub reader: Reader,
    #[cfg(feature = "gtfs")]
    pub feed: crate::gtfs::FeedOptions,
    /// With the names of archives' members appended, as if they were folders.
    pub name: String,
    /// The outermost first.
    pub wrappings: Vec<String>,
    pub places: Places,
    #[cfg(feature = "workbook")]
    pub formulas: crate::workbook::Formulas,
}

pub(crate) enum Content<'a> {
    Core(Box<Input<'a>>),
    Sheet(Box<Input<'a>>),
    /// What this crate reads by itself.
    Other(Inner<'a>),
}

impl<'a> Opened<'a> {
    /// What the file holds, as [`Input::kind`] tells it. What is no text, JSON, binary file or sheet
    /// is a graph.
    ///
    /// # Errors
    ///
    /// If the start of the file cannot be read.
    pub fn kind(&mut self) -> Result<Kind, Error> {
        match &mut self.content {
            Content::Core(input) | Content::Sheet(input) => {
                (input.kind()).map_err(|error| self.origin.places.locate(error))
            }
            Content::Other(_) => Ok(Kind::Graph),
        }
    }

    /// Reads a graph.
    ///
    /// # Errors
    ///
    /// As for [`Opener::read_path`](crate::Opener::read_path).
    pub fn dataset(self) -> Result<(Dataset, Report), Error> {
        let origin = self.origin;
        #[cfg(feature = "gtfs")]
        if !matches!(self.content, Content::Other(Inner::Feed(_))) {
            (origin.feed.check_unused()).map_err(|error| error.in_file(&origin.name))?;
        }
        let outcome = match self.content {
            Content::Core(input) => input.dataset(),
            Content::Sheet(input) => {
                (input.dataset()).map(|(dataset, report)| (dataset, report.with_form("workbook")))
            }
            Content::Other(inner) => origin.read(inner),
        };
        let outcome = outcome.map_err(|error| origin.places.locate(error));
        #[cfg(feature = "workbook")]
        let outcome = origin.formulas.judge(outcome);
        let (dataset, report) = outcome?;
        let wrappings = origin.wrappings.into_iter().rev();
        Ok((dataset, wrappings.fold(report, Report::with_wrapping)))
    }

    /// The core's view of the file, for values other than graphs. A sheet, a Parquet file or an
    /// Arrow file is a text table.
    ///
    /// # Errors
    ///
    /// For the formats that hold only graphs, and if a typed table cannot be read.
    pub fn into_input(self) -> Result<Input<'a>, Error> {
        let Origin { reader, name, .. } = &self.origin;
        match self.content {
            #[cfg(feature = "workbook")]
            Content::Sheet(input) => {
                let warnings = self.origin.formulas.warnings().into_iter();
                Ok(warnings.fold(*input, Input::with_warning))
            }
            #[allow(unreachable_patterns, reason = "it depends on the features")]
            Content::Core(input) | Content::Sheet(input) => Ok(*input),
            #[cfg(feature = "arrow")]
            Content::Other(Inner::Typed(part)) => {
                let csv = (part.to_csv(reader.budget())).map_err(|error| error.in_file(name))?;
                let reader = reader
                    .clone()
                    .with_delimiter(tgraph_core::io::Delimiter::Comma);
                reader.open(std::io::Cursor::new(csv), name)
            }
            Content::Other(_) => Err(unsupported("can be read only as a graph").in_file(name)),
        }
    }
}

impl Origin {
    fn read(&self, inner: Inner<'_>) -> Result<(Dataset, Report), Error> {
        let Self { reader, name, .. } = self;
        let outcome = match inner {
            Inner::Text(stream) | Inner::Sheet(stream) => reader.open(stream, name)?.dataset(),
            Inner::ContactPlan(stream) => crate::contact_plan::read(stream, name, reader),
            #[cfg(feature = "gexf")]
            Inner::Gexf(stream) => crate::gexf::read(stream, name, reader),
            #[cfg(feature = "arrow")]
            Inner::Typed(part) => crate::columnar::Filling::read(&part, name, reader),
            // These name the file at fault themselves.
            #[cfg(feature = "arrow")]
            Inner::TypedParts(parts) => return parts.read(&self.places),
            #[cfg(feature = "gtfs")]
            Inner::Feed(files) => return crate::gtfs::read(&files, name, self.feed, reader),
        };
        outcome.map_err(|error| error.in_file(name))
    }
}

impl fmt::Debug for Opened<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Opened")
            .field("name", &self.origin.name)
            .finish_non_exhaustive()
    }
}
