//! The front door.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use tgraph_core::Dataset;
use tgraph_core::io::{Error, Reader, Report};

use crate::choice::Wish;
use crate::opened::{Opened, Origin};
use crate::signature::Signature;
use crate::storage::Storage;
use crate::unwrap::Layers;

/// Opens a path or a stream in any format, which it finds from the content.
///
/// # Examples
///
/// ```no_run
/// use tgraph_formats::Opener;
/// use tgraph_formats::tgraph_core::io::Reader;
///
/// let opener = Opener::new(Reader::new());
/// let (calls, _) = opener.clone().with_table("May").read_path("calls.xlsx")?;
/// let (buses, _) = opener.with_date("2024-05-02".parse()?).read_path("gtfs.zip")?;
/// # Ok::<(), tgraph_formats::tgraph_core::io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Opener {
    reader: Reader,
    table: Option<String>,
    #[cfg(feature = "gtfs")]
    feed: crate::gtfs::FeedOptions,
}

impl Opener {
    /// An opener that reads with the options and the budget of `reader`.
    pub fn new(reader: Reader) -> Self {
        Self {
            reader,
            ..Self::default()
        }
    }

    /// Chooses a file or a folder in an archive or a folder, or a sheet of a workbook (`--table`).
    /// `book.xlsx/May` chooses both. For a file of any other format it is an error.
    #[must_use]
    pub fn with_table(mut self, name: impl Into<String>) -> Self {
        self.table = Some(name.into());
        self
    }

    /// Chooses the service day of a GTFS feed (`--date`). For any other graph it is an error.
    #[cfg(feature = "gtfs")]
    #[must_use]
    pub fn with_date(mut self, date: crate::Date) -> Self {
        self.feed.date = Some(date);
        self
    }

    /// Reads this many service days of a GTFS feed from its [date](Self::with_date) on (`--days`):
    /// from 1 to 366. For any other graph it is an error.
    #[cfg(feature = "gtfs")]
    #[must_use]
    pub fn with_days(mut self, days: u32) -> Self {
        self.feed.days = Some(days);
        self
    }

    /// Reads a GTFS feed as the connections of the day's own trips, with no
    /// [timetable](Dataset::timetable) (`--bare`).
    #[cfg(feature = "gtfs")]
    #[must_use]
    pub fn with_bare(mut self, is_bare: bool) -> Self {
        self.feed.is_bare = is_bare;
        self
    }

    /// States the metres per second at which a GTFS feed's pathways are walked, where it gives only
    /// their lengths (`--walk-speed`). [`Dataset::with_changes`] adds walks between stations.
    #[cfg(feature = "gtfs")]
    #[must_use]
    pub fn with_walk_speed(mut self, speed: f64) -> Self {
        self.feed.walk_speed = Some(speed);
        self
    }

    /// Reads the graph in the file at `path`, or in the folder: a GTFS feed, or like tables.
    ///
    /// # Errors
    ///
    /// If it cannot be read, is damaged or ambiguous, has a faulty row, or is over a limit.
    pub fn read_path(&self, path: impl AsRef<Path>) -> Result<(Dataset, Report), Error> {
        self.open_path(path)?.dataset()
    }

    /// Reads the graph in a stream, which needs no buffer. `name` stands for it in messages.
    ///
    /// An archive, a workbook, a Parquet file or an Arrow file is held in memory.
    ///
    /// # Errors
    ///
    /// As for [`read_path`](Self::read_path).
    pub fn read(&self, stream: impl Read, name: &str) -> Result<(Dataset, Report), Error> {
        self.open(stream, name)?.dataset()
    }

    /// Opens the file or the folder at `path`, whatever it holds.
    ///
    /// # Errors
    ///
    /// If it cannot be opened, is in a format that is not read, or holds several tables.
    pub fn open_path(&self, path: impl AsRef<Path>) -> Result<Opened<'static>, Error> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let mut layers = self.layers(&name);
        if path.is_dir() {
            let inner = layers.folder(path)?;
            return layers.finish(inner);
        }
        let failed = |error| Error::from(error).in_file(&name);
        let file = File::open(path).map_err(failed)?;
        let metadata = file.metadata().map_err(failed)?;
        // A pipe can be opened and read only once.
        if !metadata.is_file() || metadata.len() == 0 {
            return self.open(file, &name);
        }
        let storage = Storage::of_file(file, metadata.len());
        match Signature::of_storage(&storage).map_err(|error| error.in_file(&name))? {
            None => layers.plain_file(path),
            signature => {
                let inner = layers.stored(signature, storage)?;
                layers.finish(inner)
            }
        }
    }

    /// Opens a stream, whatever it holds.
    ///
    /// # Errors
    ///
    /// As for [`open_path`](Self::open_path).
    pub fn open<'a>(&self, stream: impl Read + 'a, name: &str) -> Result<Opened<'a>, Error> {
        let mut layers = self.layers(name);
        let inner = layers.stream(Box::new(stream))?;
        layers.finish(inner)
    }

    fn layers(&self, name: &str) -> Layers {
        let origin = Origin {
            reader: self.reader.clone(),
            #[cfg(feature = "gtfs")]
            feed: self.feed,
            name: name.to_owned(),
            ..Origin::default()
        };
        let wish = Wish::new(self.table.as_deref());
        Layers {
            origin,
            wish,
            is_part: false,
        }
    }
}
