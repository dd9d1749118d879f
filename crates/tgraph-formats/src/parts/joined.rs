//! Text files as one stream, under the header of the first.

use std::io::{self, BufRead, BufReader, Read};
use std::vec;

use tgraph_core::io::{Error, ErrorKind};

use super::layout::{Layout, UTF8_MARK, is_comment, split};
use super::{Parts, Places};
use crate::decompress::Stream;

const BUFFER_BYTES: usize = 1 << 16;
const MOST_ROW_BYTES: usize = 1 << 20;
/// A quote that is never closed would have its row split anew for each further line.
const MOST_ROW_LINES: u64 = 1 << 10;

/// Every line of every file gives one line, so that [`Places`] can lead back to it.
pub(super) struct Joined {
    parts: Parts,
    waiting: vec::IntoIter<(usize, Layout)>,
    /// The columns of the first file, and those that its folders add.
    names: Vec<String>,
    added: Vec<String>,
    current: Option<Current>,
    lines: u64,
    places: Places,
    pending: Vec<u8>,
    taken: usize,
}

/// The file that is being read.
struct Current {
    stream: BufReader<Stream<'static>>,
    layout: Layout,
    is_first: bool,
    lines: u64,
    /// For each column of the first file, its place in this one.
    order: Vec<usize>,
    /// The fields to append to the header and to each row, each after a delimiter.
    added_names: Vec<u8>,
    added_values: Vec<u8>,
    /// Whether its rows can pass as they are.
    is_verbatim: bool,
}

fn appended<'a>(fields: impl Iterator<Item = &'a str>, delimiter: u8) -> Vec<u8> {
    let mut bytes = Vec::new();
    for field in fields {
        let field = field.replace('"', "\"\"").replace(['\n', '\r'], " ");
        bytes.push(delimiter);
        bytes.extend(format!("\"{field}\"").bytes());
    }
    bytes
}

impl Joined {
    pub(super) fn new(parts: Parts, layouts: Vec<(usize, Layout)>, places: Places) -> Self {
        let mut names = Vec::new();
        let mut added = Vec::new();
        if let Some((part, first)) = layouts.first() {
            names.clone_from(&first.names);
            // Without a header, a further column would change what the others are taken for.
            if !names.is_empty() || first.width < 3 {
                added.extend(parts.added(*part).into_iter().map(|(name, _)| name));
                added.retain(|name| !names.contains(&name.to_lowercase()));
            }
        }
        Self {
            parts,
            waiting: layouts.into_iter(),
            names,
            added,
            current: None,
            lines: 0,
            places,
            pending: Vec::new(),
            taken: 0,
        }
    }

    fn open(&self, part: usize, layout: Layout) -> Result<Current, Error> {
        self.places.start(self.parts.path(part), self.lines);
        let own = self.parts.added(part);
        let value = |name: &String| own.iter().find(|it| it.0 == *name).map_or("", |it| &it.1);
        let place = |name| layout.names.iter().position(|other| other == name);
        let is_in_order = layout.names == self.names;
        Ok(Current {
            stream: BufReader::with_capacity(BUFFER_BYTES, self.parts.text(part)?),
            is_first: self.lines == 0,
            lines: 0,
            order: if is_in_order {
                (0..layout.width).collect()
            } else {
                self.names.iter().filter_map(place).collect()
            },
            added_names: appended(self.added.iter().map(String::as_str), layout.delimiter),
            added_values: appended(self.added.iter().map(value), layout.delimiter),
            is_verbatim: is_in_order && self.added.is_empty(),
            layout,
        })
    }

    fn refill(&mut self) -> Result<(), Error> {
        self.pending.clear();
        self.taken = 0;
        while self.pending.len() < BUFFER_BYTES {
            if let Some(current) = &mut self.current {
                if !current.copy_row(&mut self.pending)? {
                    self.lines += current.lines;
                    self.current = None;
                }
            } else if let Some((part, layout)) = self.waiting.next() {
                self.current = Some(self.open(part, layout)?);
            } else {
                break;
            }
        }
        Ok(())
    }
}

impl Current {
    /// Appends the next line with its line break, if there is one. The row began at `start`.
    fn read_line(&mut self, out: &mut Vec<u8>, start: usize) -> Result<bool, Error> {
        let left = MOST_ROW_BYTES.saturating_sub(out.len() - start);
        let count = (self.stream.by_ref().take(left as u64)).read_until(b'\n', out)?;
        if count == left {
            let cause = "a row is over 1 MiB long, which is too long to join to other files";
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        if count > 0 && out.last() != Some(&b'\n') {
            out.push(b'\n');
        }
        self.lines += u64::from(count > 0);
        Ok(count > 0)
    }

    /// Appends the next row, and says whether there was one.
    fn copy_row(&mut self, out: &mut Vec<u8>) -> Result<bool, Error> {
        let mut start = out.len();
        if !self.read_line(out, start)? {
            return Ok(false);
        }
        let line = self.lines;
        if line == 1 && out[start..].starts_with(UTF8_MARK) {
            if self.is_first {
                start += UTF8_MARK.len();
            } else {
                out.drain(start..start + UTF8_MARK.len());
            }
        }
        if line <= self.layout.header_line && !self.is_first {
            out.truncate(start);
            out.push(b'\n');
            return Ok(true);
        }
        if self.is_verbatim || line < self.layout.header_line || is_comment(&out[start..]) {
            return Ok(true);
        }
        while split(&out[start..], self.layout.delimiter).1 {
            if self.lines - line == MOST_ROW_LINES || !self.read_line(out, start)? {
                let cause = format!("a quote that opens on line {line} is never closed");
                return Err(Error::new(ErrorKind::Corrupt, cause));
            }
        }
        let row = out.split_off(start);
        self.rewrite(&row, line == self.layout.header_line, out);
        out.push(b'\n');
        Ok(true)
    }

    fn rewrite(&self, row: &[u8], is_header: bool, out: &mut Vec<u8>) {
        let delimiter = self.layout.delimiter;
        let row = row.strip_suffix(b"\n").unwrap_or(row);
        let (fields, _) = split(row.strip_suffix(b"\r").unwrap_or(row), delimiter);
        if fields.iter().all(|field| field.trim_ascii().is_empty()) {
            return;
        }
        for (column, &place) in self.order.iter().enumerate() {
            out.extend((column > 0).then_some(delimiter));
            match fields.get(place) {
                // At the start of a line, this label would be a comment.
                Some(field) if column == 0 && is_comment(field) => {
                    out.extend(
                        &appended([&*String::from_utf8_lossy(field)].into_iter(), b' ')[1..],
                    );
                }
                Some(field) => out.extend(*field),
                None => out.extend(b"\"\""),
            }
        }
        out.extend(if is_header {
            &self.added_names
        } else {
            &self.added_values
        });
        // The reader is to see that the row is too long.
        for field in fields.iter().skip(self.order.len()) {
            out.push(delimiter);
            out.extend(*field);
        }
    }
}

impl Read for Joined {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.pending.len() {
            let refilled = self.refill().inspect_err(|_| self.places.fail());
            refilled.map_err(io::Error::other)?;
        }
        let count = (&self.pending[self.taken..]).read(buffer)?;
        self.taken += count;
        Ok(count)
    }
}
