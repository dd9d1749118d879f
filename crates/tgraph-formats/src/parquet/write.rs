//! Writes a graph as a Parquet table.

use std::io::{self, Write};

use tgraph_core::io::{Cells, StoredColumn, StoredRow, stored_rows};
use tgraph_core::{Dataset, Labels, Vertex};

use super::MAGIC;
use super::codes::{codec, encoding, page};
use super::packing::write_hybrid;
use super::storing::{Storing, as_integer, ticks};
use super::thrift::Struct;
use crate::notes::{self, Notes};

/// Readers work on a row group to a thread, and hold a page of each column.
const GROUP_ROWS: usize = 1 << 20;
const PAGE_ROWS: usize = 1 << 15;
/// A group ends early rather than let a dictionary of long labels grow past this.
const DICTIONARY_BYTES: usize = 1 << 24;
const LABEL_BYTES: usize = 1 << 16;

/// Writes a graph as Parquet, with the columns that CSV would have, compressed with Snappy.
///
/// Labels are integers if all of them are, and otherwise strings.
/// Dates are timestamps in UTC, and other times are integers or decimals. The
/// footer keeps what rows cannot say, such as isolated vertices, so the graph reads back whole.
///
/// # Errors
///
/// The stream's own; or, before anything is written, `InvalidInput` for what could not be read back:
/// a label that is empty or over 64 KiB, or weights on connections.
pub fn write_parquet(stream: impl Write, dataset: &Dataset) -> io::Result<()> {
    write_table(&mut io::BufWriter::new(stream), dataset)
}

/// About how much memory [`write_parquet`] needs beside the graph: one row group, and its labels.
pub fn bytes_to_write_parquet(dataset: &Dataset) -> u128 {
    let rows = stored_rows(dataset).take(GROUP_ROWS).count();
    let labels = dataset.labels().iter().map(|label| 4 * label.len() + 48);
    (rows * (size_of::<StoredRow>() + 32) + labels.sum::<usize>()) as u128
}

fn write_table(stream: &mut dyn Write, dataset: &Dataset) -> io::Result<()> {
    let labels = dataset.labels();
    let refuse = |why: &str| {
        let cause = format!("{why}; the binary format can hold it");
        Err(io::Error::new(io::ErrorKind::InvalidInput, cause))
    };
    if labels
        .iter()
        .any(|label| label.is_empty() || label.len() > LABEL_BYTES)
    {
        return refuse("a label is empty or longer than 64 KiB");
    }
    if dataset
        .weights()
        .and(dataset.graph().connections())
        .is_some()
    {
        return refuse("the graph has both weights and travel times");
    }
    let (of_labels, columns) = (Storing::of_labels(labels), Storing::of_columns(dataset));
    let mut file = File {
        stream,
        position: 0,
    };
    file.put(MAGIC)?;

    let (mut groups, mut total, mut has_row) = (Vec::new(), 0, vec![false; labels.len()]);
    let mut ends = [(); 2].map(|()| Dictionary::new(labels, of_labels));
    let mut rows = stored_rows(dataset).peekable();
    while rows.peek().is_some() {
        let mut group = Vec::new();
        while group.len() < GROUP_ROWS
            && ends.iter().all(|end| end.plain.len() < DICTIONARY_BYTES)
            && let Some(row) = rows.next()
        {
            for (end, vertex) in ends.iter_mut().zip([row.edge.u, row.edge.v]) {
                end.push(vertex);
                has_row[vertex.index()] = true;
            }
            group.push(row);
        }
        let mut chunks = Vec::new();
        for (end, name) in ends.iter_mut().zip(ENDS) {
            chunks.push(end.take_chunk(name)?);
        }
        for &(column, storing) in &columns {
            chunks.push(number_chunk(&group, column, storing)?);
        }
        groups.push(file.put_group(chunks, group.len() as u64)?);
        total += group.len() as u64;
    }

    let mut schema = vec![
        Struct::new()
            .text(4, "schema")
            .i32(5, 2 + columns.len() as i32),
    ];
    schema.extend(ENDS.map(|name| of_labels.element(name)));
    schema.extend(
        columns
            .iter()
            .map(|(column, storing)| storing.element(column.name())),
    );
    let notes = serde_json::to_string(&Notes::of(dataset, &has_row))?;
    let footer = Struct::new()
        .i32(1, 2)
        .children(2, schema)
        .i64(3, total)
        .children(4, groups)
        .children(5, vec![Struct::new().text(1, notes::KEY).text(2, &notes)])
        .text(6, concat!("tgraph version ", env!("CARGO_PKG_VERSION")))
        .finish();
    file.put(&footer)?;
    file.put(&length(footer.len())?.to_le_bytes())?;
    file.put(MAGIC)?;
    file.stream.flush()
}

const ENDS: [&str; 2] = ["source", "target"];

fn length(bytes: usize) -> io::Result<i32> {
    i32::try_from(bytes)
        .map_err(|_| io::Error::other("a part of the Parquet file would be over 2 GiB"))
}

fn put_string(out: &mut Vec<u8>, text: &str) {
    out.extend((text.len() as u32).to_le_bytes());
    out.extend_from_slice(text.as_bytes());
}

struct File<'a> {
    stream: &'a mut dyn Write,
    position: u64,
}

impl File<'_> {
    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.position += bytes.len() as u64;
        self.stream.write_all(bytes)
    }

    /// Returns what the footer says of the group.
    fn put_group(&mut self, chunks: Vec<Chunk>, rows: u64) -> io::Result<Struct> {
        let (mut entries, mut plain_bytes) = (Vec::new(), 0);
        for chunk in chunks {
            let mut details = Struct::new()
                .i32(1, chunk.physical)
                .i32s(
                    2,
                    &[encoding::PLAIN, encoding::RLE, encoding::RLE_DICTIONARY]
                        [..chunk.encodings()],
                )
                .texts(3, &[chunk.name])
                .i32(4, codec::SNAPPY)
                .i64(5, rows)
                .i64(6, chunk.plain_bytes)
                .i64(7, chunk.pages.len() as u64)
                .i64(9, self.position + chunk.dictionary_bytes);
            if chunk.dictionary_bytes > 0 {
                details = details.i64(11, self.position);
            }
            entries.push(Struct::new().i64(2, 0).child(3, details));
            plain_bytes += chunk.plain_bytes;
            self.put(&chunk.pages)?;
        }
        Ok(Struct::new()
            .children(1, entries)
            .i64(2, plain_bytes)
            .i64(3, rows))
    }
}

/// The pages of one column in one row group.
#[derive(Default)]
struct Chunk {
    name: &'static str,
    physical: i32,
    pages: Vec<u8>,
    plain_bytes: u64,
    dictionary_bytes: u64,
}

impl Chunk {
    fn new(name: &'static str, storing: Storing) -> Self {
        Self {
            name,
            physical: storing.physical(),
            ..Self::default()
        }
    }

    fn encodings(&self) -> usize {
        if self.dictionary_bytes > 0 { 3 } else { 2 }
    }

    fn add_page(&mut self, kind: i32, code: i32, count: usize, plain: &[u8]) -> io::Result<()> {
        let packed = snap::raw::Encoder::new().compress_vec(plain)?;
        let details = Struct::new().i32(1, length(count)?).i32(2, code);
        let header = Struct::new()
            .i32(1, kind)
            .i32(2, length(plain.len())?)
            .i32(3, length(packed.len())?)
            .i32(4, crc32fast::hash(&packed) as i32);
        let header = match kind {
            page::DICTIONARY => header.child(7, details),
            _ => header.child(5, details.i32(3, encoding::RLE).i32(4, encoding::RLE)),
        };
        let header = header.finish();
        self.plain_bytes += (header.len() + plain.len()) as u64;
        self.pages.extend(header);
        self.pages.extend(packed);
        Ok(())
    }
}

fn number_chunk(rows: &[StoredRow], column: StoredColumn, storing: Storing) -> io::Result<Chunk> {
    let (mut chunk, mut plain) = (Chunk::new(column.name(), storing), Vec::new());
    for rows in rows.chunks(PAGE_ROWS) {
        plain.clear();
        for ticks in rows.iter().map(|row| ticks(row, column)) {
            match storing {
                Storing::Text(places) => {
                    put_string(&mut plain, &Cells::wide_decimals(&[ticks], places).text(0));
                }
                _ => plain.extend((ticks as i64 * storing.factor()).to_le_bytes()),
            }
        }
        chunk.add_page(page::DATA, encoding::PLAIN, rows.len(), &plain)?;
    }
    Ok(chunk)
}

/// The labels at one end of a group's rows, each written once.
struct Dictionary<'a> {
    labels: &'a Labels,
    storing: Storing,
    key_of_vertex: Vec<Option<u32>>,
    vertices: Vec<Vertex>,
    plain: Vec<u8>,
    keys: Vec<u32>,
}

impl<'a> Dictionary<'a> {
    fn new(labels: &'a Labels, storing: Storing) -> Self {
        Self {
            labels,
            storing,
            key_of_vertex: vec![None; labels.len()],
            vertices: Vec::new(),
            plain: Vec::new(),
            keys: Vec::new(),
        }
    }

    fn push(&mut self, vertex: Vertex) {
        let key = self.key_of_vertex[vertex.index()].get_or_insert_with(|| {
            let label = self.labels.get(vertex).unwrap_or_default();
            match (self.storing, as_integer(label)) {
                (Storing::Integer, Some(number)) => self.plain.extend(number.to_le_bytes()),
                _ => put_string(&mut self.plain, label),
            }
            self.vertices.push(vertex);
            self.vertices.len() as u32 - 1
        });
        self.keys.push(*key);
    }

    /// Leaves the dictionary empty, for the next group.
    fn take_chunk(&mut self, name: &'static str) -> io::Result<Chunk> {
        let mut chunk = Chunk::new(name, self.storing);
        chunk.add_page(
            page::DICTIONARY,
            encoding::PLAIN,
            self.vertices.len(),
            &self.plain,
        )?;
        chunk.dictionary_bytes = chunk.pages.len() as u64;
        let width = self.vertices.len().next_power_of_two().ilog2().max(1) as u8;
        for keys in self.keys.chunks(PAGE_ROWS) {
            let mut plain = vec![width];
            write_hybrid(&mut plain, keys, width);
            chunk.add_page(page::DATA, encoding::RLE_DICTIONARY, keys.len(), &plain)?;
        }
        for vertex in self.vertices.drain(..) {
            self.key_of_vertex[vertex.index()] = None;
        }
        self.plain.clear();
        self.keys.clear();
        Ok(chunk)
    }
}
