//! Several like files as one table, with the columns that Hive and Spark keep in folders' names.

mod joined;
mod layout;
mod places;
#[cfg(feature = "arrow")]
mod typed;

use std::io::Read;

use tgraph_core::Dataset;
use tgraph_core::io::{Error, ErrorKind};

use crate::archive::Archive;
use crate::choice::percent_decoded;
use crate::decompress::Stream;
use crate::signature::HEAD_BYTES;
use crate::unwrap::{Inner, Layers};
use joined::Joined;
use layout::Layout;
pub(crate) use places::Places;
#[cfg(feature = "arrow")]
pub(crate) use typed::TypedParts;

/// What writers call the folder of the rows whose value is null.
const NULLS: [&str; 2] = ["__HIVE_DEFAULT_PARTITION__", "NULL"];

/// The names of partitions that cut a table by the calendar.
const CALENDAR: [&str; 8] = ["date", "dt", "time", "year", "month", "week", "day", "hour"];
/// In 1973. Numbers from here on are taken for Unix times.
const FIRST_UNIX_TIME: i64 = 100_000_000;

/// Some files of an archive, each of which is opened when it is needed.
pub(crate) struct Parts {
    archive: Archive,
    files: Vec<usize>,
    /// Those of the archive, from which each file's start.
    layers: Layers,
    /// Whether the rows say which day they are on, so that the folders' dates only round theirs.
    is_dated: bool,
}

/// Whether the times in a file's first rows need no day beside them.
fn is_dated(sample: &Dataset) -> bool {
    let unit = sample.unit();
    let is_unix = |start: i64| start / 10_i64.pow(unit.decimals().into()) >= FIRST_UNIX_TIME;
    unit.has_dates()
        || sample
            .graph()
            .lifetime()
            .is_some_and(|all| is_unix(all.start))
}

fn is_of_calendar(name: &str) -> bool {
    CALENDAR.iter().any(|word| name.eq_ignore_ascii_case(word))
}

/// The names and values in folders such as `date=2024-05-01`.
pub(crate) fn partitions(path: &str) -> Vec<(String, String)> {
    let folders = path.split('/').rev().skip(1);
    let pairs = folders.filter_map(|folder| folder.split_once('='));
    let decoded = |(name, value)| {
        let value = if NULLS.contains(&value) { "" } else { value };
        (percent_decoded(name), percent_decoded(value))
    };
    let mut partitions: Vec<_> = pairs.map(decoded).collect();
    partitions.reverse();
    partitions
}

impl Parts {
    pub(crate) fn new(archive: Archive, files: Vec<usize>, layers: Layers) -> Self {
        Self {
            archive,
            files,
            layers,
            is_dated: false,
        }
    }

    fn name(&self, part: usize) -> &str {
        self.archive.name(self.files[part])
    }

    /// As messages name it.
    fn path(&self, part: usize) -> String {
        format!("{}/{}", self.layers.origin.name, self.name(part))
    }

    /// The columns that a file's folders add. A rounded date would rival the file's own times.
    fn added(&self, part: usize) -> Vec<(String, String)> {
        let mut added = partitions(self.name(part));
        added.retain(|(name, _)| !(self.is_dated && is_of_calendar(name)));
        added
    }

    fn is_cut_by_calendar(&self, part: usize) -> bool {
        (partitions(self.name(part)).iter()).any(|(name, _)| is_of_calendar(name))
    }

    /// The graph in the first lines of a text, if they give one by themselves.
    fn text_sample(&self, part: usize) -> Option<Dataset> {
        let mut head = Vec::new();
        self.text(part)
            .ok()?
            .take(HEAD_BYTES)
            .read_to_end(&mut head)
            .ok()?;
        if head.len() as u64 == HEAD_BYTES {
            head.truncate(head.iter().rposition(|&byte| byte == b'\n')?);
        }
        let input = self.layers.origin.reader.open(head.as_slice(), "");
        Some(input.ok()?.dataset().ok()?.0)
    }

    fn open(&self, part: usize) -> Result<Inner<'static>, Error> {
        let mut layers = self.layers.clone();
        layers.is_part = true;
        let inner = layers.member(&self.archive, self.files[part])?;
        if layers.wish.name().is_some() {
            return Err(self.unsettled());
        }
        Ok(inner)
    }

    fn text(&self, part: usize) -> Result<Stream<'static>, Error> {
        match self.open(part)? {
            Inner::Text(stream) => self.layers.without_gzip(stream),
            Inner::Sheet(stream) => Ok(stream),
            _ => Err(self.unlike(part, 0)),
        }
    }

    fn unsettled(&self) -> Error {
        let names: Vec<&str> = (0..self.files.len()).map(|part| self.name(part)).collect();
        let error = (self.layers.wish).unsettled(self.archive.noun, "table", &names);
        error.in_file(&self.layers.origin.name)
    }

    fn unlike(&self, part: usize, other: usize) -> Error {
        let (name, other) = (self.name(part), self.name(other));
        self.unsettled().and(&if name == other {
            format!("they are not one table, since `{name}` is in a form that is not joined")
        } else {
            format!("they are not one table, since `{name}` is not like `{other}`")
        })
    }

    /// A file that cannot be joined to anything is read as it is, if it is the only one.
    fn alone(&self, part: usize) -> Result<Inner<'static>, Error> {
        match self.files.len() {
            1 => self.open(part),
            _ => Err(self.unlike(part, 0)),
        }
    }

    /// Checks that the files are alike, before any is read to its end.
    pub(crate) fn join(mut self, places: &Places) -> Result<Inner<'static>, Error> {
        let mut layouts = Vec::new();
        for part in 0..self.files.len() {
            let stream = match self.open(part) {
                Ok(Inner::Text(stream)) => self.layers.without_gzip(stream)?,
                Ok(Inner::Sheet(stream)) => stream,
                #[cfg(feature = "arrow")]
                Ok(Inner::Typed(_)) if part == 0 => {
                    return Ok(Inner::TypedParts(Box::new(TypedParts::survey(self)?)));
                }
                Err(error) if error.kind() != ErrorKind::Unsupported => return Err(error),
                _ => return self.alone(part),
            };
            let budget = self.layers.origin.reader.budget();
            let layout = Layout::of(stream, self.name(part), budget);
            let layout = layout.map_err(|error| error.in_file(&self.path(part)))?;
            let Some(layout) = layout else {
                return self.alone(part);
            };
            if layout.is_empty() {
                continue;
            }
            if let Some((first, lead)) = layouts.first()
                && !layout.is_like(lead)
            {
                return Err(self.unlike(part, *first));
            }
            layouts.push((part, layout));
            crate::fault::check_memory(budget, layouts.len() as u128 * layouts[0].1.bytes())?;
        }
        if let Some(&(first, _)) = layouts.first()
            && self.is_cut_by_calendar(first)
        {
            self.is_dated = self.text_sample(first).as_ref().is_some_and(is_dated);
        }
        Ok(Inner::Text(Box::new(Joined::new(
            self,
            layouts,
            places.clone(),
        ))))
    }
}
