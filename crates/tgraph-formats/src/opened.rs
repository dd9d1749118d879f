//! An opened file whose content is yet to be read.

use std::fmt;

use tgraph_core::Dataset;
use tgraph_core::io::{Error, Input, Kind, Reader, Report};

use crate::fault::unsupported;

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
pub(crate) struct Origin {
    /// Its budget counts the layers that are held in memory.
    pub reader: Reader,
    #[cfg(feature = "gtfs")]
    pub feed: crate::gtfs::FeedOptions,
    /// With the names of archives' members appended, as if they were folders.
    pub name: String,
    /// The outermost first.
    pub wrappings: Vec<&'static str>,
}

pub(crate) enum Content<'a> {
    Core(Box<Input<'a>>),
    Sheet(Box<Input<'a>>),
    #[cfg(feature = "parquet")]
    Parquet(crate::storage::Storage),
    #[cfg(feature = "gtfs")]
    Feed(crate::gtfs::Files),
}

impl<'a> Opened<'a> {
    /// What the file holds, as [`Input::kind`] tells it. A Parquet file or a feed is a graph.
    ///
    /// # Errors
    ///
    /// If the start of the file cannot be read.
    pub fn kind(&mut self) -> Result<Kind, Error> {
        match &mut self.content {
            Content::Core(input) | Content::Sheet(input) => input.kind(),
            _ => Ok(Kind::Graph),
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
        if !matches!(self.content, Content::Feed(_)) {
            (origin.feed.check_unused()).map_err(|error| error.in_file(&origin.name))?;
        }
        let (dataset, report) = match self.content {
            Content::Core(input) => input.dataset()?,
            Content::Sheet(input) => {
                let (dataset, report) = input.dataset()?;
                (dataset, report.with_form("workbook"))
            }
            #[cfg(feature = "parquet")]
            Content::Parquet(storage) => {
                crate::parquet::read(&storage, &origin.name, &origin.reader)
                    .map_err(|error| error.in_file(&origin.name))?
            }
            #[cfg(feature = "gtfs")]
            Content::Feed(files) => {
                crate::gtfs::read(&files, &origin.name, origin.feed, &origin.reader)?
            }
        };
        let wrappings = origin.wrappings.into_iter().rev();
        Ok((dataset, wrappings.fold(report, Report::with_wrapping)))
    }

    /// The core's view of the file, for values other than graphs. A sheet is a text table.
    ///
    /// # Errors
    ///
    /// For a Parquet file or a GTFS feed, which are read only as graphs.
    pub fn into_input(self) -> Result<Input<'a>, Error> {
        match self.content {
            Content::Core(input) | Content::Sheet(input) => Ok(*input),
            _ => Err(
                unsupported("a Parquet file or a GTFS feed is read only as a graph")
                    .in_file(&self.origin.name),
            ),
        }
    }
}

impl fmt::Debug for Opened<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Opened")
            .field("name", &self.origin.name)
            .finish_non_exhaustive()
    }
}
