//! Writes graphs so that they read back the same.

mod json;
mod rows;
mod text;

use std::io::{self, BufWriter, Write};

pub use rows::{Column as StoredColumn, Row as StoredRow};

use super::content::Content;
use super::escape::quoted;
use super::{Format, binary, limits};
use crate::timetable::Timetable;
use crate::{Dataset, Network};

const BUFFER_BYTES: usize = 1 << 16;

/// Writes a [`Dataset`] whole, in the earliest version of a format that can hold it.
///
/// Text is CSV with a row for each direction in which an edge was written. What rows cannot say goes
/// into `#tgraph:` comments, only where needed. Labels are written as they are, even those that a
/// spreadsheet would take for formulas. Text and JSON are read back with the vertices in the order
/// of their labels; the binary format keeps their numbers too. Text holds only the connections of a
/// [timetable](Dataset::timetable), and leaves out its trips and rules.
///
/// # Examples
///
/// ```
/// use tgraph_core::io::{Format, Writer};
/// use tgraph_core::{Connection, ConnectionGraph, Dataset, Labels, TimeUnit};
///
/// let graph = ConnectionGraph::new(2, vec![Connection::at(0, 1, 480, 60)])?;
/// let dataset = Dataset::new(graph, Labels::numbered(2), TimeUnit::default())?;
/// let mut file = Vec::new();
/// Writer::new(Format::Text).write(&mut file, &dataset)?;
/// assert_eq!(file, b"source,target,departure,arrival\n0,1,480,540\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Writer {
    format: Format,
    has_iso_times: bool,
}

impl Writer {
    /// A writer of this format.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            has_iso_times: false,
        }
    }

    /// Writes times that are dates as ISO 8601 in JSON too, as text always does. Steps, and years
    /// outside 0 to 9999, stay numbers.
    #[must_use]
    pub fn with_iso_times(self, has_iso_times: bool) -> Self {
        Self {
            has_iso_times,
            ..self
        }
    }

    /// About how much memory [`write`](Self::write) takes beside the data set itself.
    pub fn bytes(&self, dataset: &Dataset) -> u128 {
        match self.format {
            Format::Binary => binary::bytes_to_write(dataset.into()),
            Format::Json => {
                let timetable = dataset.timetable().map_or(0, Timetable::bytes);
                rows::Fields::bytes(dataset.labels()) + timetable
            }
            Format::Text => rows::Fields::bytes(dataset.labels()),
        }
    }

    /// Writes `dataset`, buffered.
    ///
    /// # Errors
    ///
    /// The stream's own; or, before anything is written, `InvalidInput` for what could not be read
    /// back: an empty label in text, and a label of over 64 KiB or weighted connections in text or
    /// JSON.
    pub fn write(&self, stream: impl Write, dataset: &Dataset) -> io::Result<()> {
        self.write_content(stream, dataset.into())
    }

    fn write_content(&self, stream: impl Write, content: Content<'_>) -> io::Result<()> {
        if let Some(obstacle) = self.obstacle(content) {
            let cause = format!("{obstacle}; the binary format can hold it");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
        }
        let mut out = BufWriter::with_capacity(BUFFER_BYTES, stream);
        match self.format {
            Format::Text => text::write(&mut out, content)?,
            Format::Json => json::write(&mut out, content, self.has_iso_times)?,
            Format::Binary => binary::write_content(&mut out, content)?,
        }
        out.flush()
    }

    fn obstacle(&self, content: Content<'_>) -> Option<&'static str> {
        let is_long = |text: &str| text.len() > limits::LABEL_BYTES;
        let is_unreadable =
            |label| is_long(label) || (self.format == Format::Text && label.is_empty());
        if self.format == Format::Binary {
            None
        } else if content.labels.iter().any(is_unreadable) || content.titles().any(is_long) {
            Some("a label is empty or longer than 64 KiB")
        } else {
            (content.weights.and(content.graph.connections()))
                .map(|_| "the graph has both weights and travel times")
        }
    }
}

/// Writes a network as a [`Writer`] does, with its labels, isolated vertices, directions and time
/// unit.
///
/// # Errors
///
/// The writer's; or `InvalidInput` for a label that could not be read back: an empty one in text,
/// or one of over 64 KiB in text or JSON.
pub fn write_network(writer: impl Write, network: &Network, format: Format) -> io::Result<()> {
    Writer::new(format).write_content(writer, network.into())
}

/// Writes one row of CSV, quoted so that a [`Table`](super::Table) reads back the same cells. For
/// results that are meant for a spreadsheet, see [`for_csv`](super::for_csv).
///
/// # Errors
///
/// The writer's.
pub fn write_table_row(mut writer: impl Write, cells: &[&str]) -> io::Result<()> {
    let cells: Vec<_> = cells.iter().map(|cell| quoted(cell)).collect();
    writeln!(writer, "{}", cells.join(","))
}

/// The columns after the two ends that text would have, for the workspace's writers of other tables.
pub fn stored_columns(dataset: &Dataset) -> Vec<StoredColumn> {
    StoredColumn::all(dataset.into())
}

/// The rows that text would have.
pub fn stored_rows(dataset: &Dataset) -> impl Iterator<Item = StoredRow> {
    rows::rows(dataset.into())
}
