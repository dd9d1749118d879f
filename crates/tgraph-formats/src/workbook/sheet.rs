//! A sheet as a stream of CSV, so that it is read with all the care that text gets.

use std::collections::VecDeque;
use std::io::{self, Read};

use tgraph_core::io::Error;

use super::formulas::{Formulas, Stored};
use super::merges::{Merge, Merges};
use super::{WHAT, broken};
use crate::xml::{TEXT_BYTES, text_too_long};

/// The most that any spreadsheet program has.
const MOST_ROWS: u64 = 1 << 24;
const MOST_COLUMNS: u64 = 1 << 14;
/// The first rows, within these bounds, settle how wide the table is.
const TELLING_ROWS: usize = 1000;
const TELLING_BYTES: usize = 1 << 18;

pub(super) trait Sheet {
    /// The next row that has a cell.
    fn next_row(&mut self) -> Result<Option<Row>, Error>;
}

/// Rows and columns count from 0.
#[derive(Clone, Default)]
pub(super) struct Row {
    number: u64,
    /// From left to right, and none of them blank.
    cells: Vec<(u64, String)>,
    /// The columns that have a formula.
    formulas: Vec<(u64, Stored)>,
    /// The blocks that begin here, in a format that tells them with its rows.
    merges: Vec<Merge>,
    bytes: usize,
}

impl Row {
    pub(super) fn new(number: u64) -> Self {
        Self {
            number,
            ..Self::default()
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.cells.is_empty() && self.formulas.is_empty()
    }

    pub(super) fn number(&self) -> u64 {
        self.number
    }

    /// The number of cells that have a value.
    pub(super) fn len(&self) -> usize {
        self.cells.len()
    }

    fn position(&self, column: u64) -> Result<usize, usize> {
        self.cells.binary_search_by_key(&column, |cell| cell.0)
    }

    pub(super) fn get(&self, column: u64) -> Option<&str> {
        Some(&self.cells[self.position(column).ok()?].1)
    }

    /// Replaces a cell's value, or gives it one.
    pub(super) fn set(&mut self, column: u64, text: &str) -> Result<(), Error> {
        match self.position(column) {
            Ok(at) if self.cells[at].1 == text => return Ok(()),
            Ok(at) => text.clone_into(&mut self.cells[at].1),
            Err(at) => self.cells.insert(at, (column, text.to_owned())),
        }
        self.count(column, text.len())
    }

    pub(super) fn push_formula(&mut self, column: u64, stored: Stored) -> Result<(), Error> {
        self.formulas.push((column, stored));
        self.count(column, 0)
    }

    pub(super) fn push_merge(&mut self, merge: Merge) -> Result<(), Error> {
        self.merges.push(merge);
        self.count(merge.first_column, 0)
    }

    /// Keeps a row within its bounds.
    fn count(&mut self, column: u64, bytes: usize) -> Result<(), Error> {
        self.bytes += bytes + size_of::<(u64, String)>();
        if column >= MOST_COLUMNS {
            return Err(broken("a cell is out of place").on_line(self.number + 1));
        }
        if self.bytes > TEXT_BYTES {
            return Err(text_too_long(WHAT).on_line(self.number + 1));
        }
        Ok(())
    }

    /// The same cells, one row down.
    pub(super) fn repeated(&self) -> Self {
        Self {
            number: self.number + 1,
            ..self.clone()
        }
    }

    pub(super) fn push(&mut self, column: u64, text: &str) -> Result<(), Error> {
        let text = text.trim_ascii();
        if text.is_empty() {
            return Ok(());
        }
        if column < self.width() {
            return Err(broken("a cell is out of place").on_line(self.number + 1));
        }
        self.cells.push((column, text.to_owned()));
        self.count(column, text.len())
    }

    fn width(&self) -> u64 {
        self.cells.last().map_or(0, |(column, _)| column + 1)
    }

    /// Cells to the right of `width` are notes beside the table.
    fn write(&self, width: u64, out: &mut Vec<u8>) {
        let mut at = 0;
        for (column, text) in self.cells.iter().take_while(|(column, _)| *column < width) {
            out.resize(out.len() + (column - at) as usize, b',');
            at = *column;
            // A cell alone in its row may be a comment; beside others it is a label.
            let is_comment = self.cells.len() == 1 && *column == 0 && text.starts_with(['#', '%']);
            if is_comment {
                out.extend(text.replace(['\n', '\r'], " ").bytes());
                return out.push(b'\n');
            }
            if text.starts_with(char::is_alphanumeric) && !text.contains([',', '"', '\n', '\r']) {
                out.extend(text.bytes());
            } else {
                out.extend(format!("\"{}\"", text.replace('"', "\"\"")).bytes());
            }
        }
        out.resize(out.len() + (width - 1 - at) as usize, b',');
        out.push(b'\n');
    }
}

/// A sheet with its merged cells filled in, and its formulas noted.
struct Completed {
    sheet: Box<dyn Sheet>,
    name: String,
    merges: Merges,
    formulas: Formulas,
}

impl Sheet for Completed {
    fn next_row(&mut self) -> Result<Option<Row>, Error> {
        while let Some(mut row) = self.sheet.next_row()? {
            if row.number >= MOST_ROWS {
                return Err(broken("a row is out of place"));
            }
            self.merges.add(row.merges.drain(..).rev());
            self.merges.fill(&mut row)?;
            // A shorter row is no edge, but a title or a note.
            let unvalued = row.formulas.iter().filter(|it| row.get(it.0).is_none());
            if row.len() + unvalued.count() >= 3 {
                for &(column, stored) in &row.formulas {
                    self.formulas.note(&self.name, row.number, column, stored);
                }
            }
            if !row.cells.is_empty() {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }
}

/// Each row is on the line of its number, unless a cell above has a line break.
pub(super) struct Csv {
    sheet: Completed,
    ahead: VecDeque<Row>,
    width: u64,
    lines: u64,
    pending: Vec<u8>,
    taken: usize,
}

impl Csv {
    pub(super) fn new(
        sheet: Box<dyn Sheet>,
        merges: Vec<Merge>,
        name: &str,
        formulas: &Formulas,
    ) -> Result<Self, Error> {
        let mut sheet = Completed {
            sheet,
            name: name.to_owned(),
            merges: Merges::new(merges),
            formulas: formulas.clone(),
        };
        let (mut ahead, mut bytes) = (VecDeque::new(), 0);
        while ahead.len() < TELLING_ROWS
            && bytes < TELLING_BYTES
            && let Some(row) = sheet.next_row()?
        {
            bytes += row.bytes;
            ahead.push_back(row);
        }
        Ok(Self {
            width: ahead.iter().map(Row::width).max().unwrap_or(1),
            sheet,
            ahead,
            lines: 0,
            // The byte-order mark overrules `--encoding`, and hides any other format's signature.
            pending: "\u{feff}".into(),
            taken: 0,
        })
    }

    fn refill(&mut self) -> Result<(), Error> {
        const MOST_BLANK_LINES: u64 = 1 << 12;
        self.pending.clear();
        self.taken = 0;
        let row = self.ahead.pop_front();
        let Some(row) = row.map_or_else(|| self.sheet.next_row(), |row| Ok(Some(row)))? else {
            return Ok(());
        };
        let blank = row.number.saturating_sub(self.lines).min(MOST_BLANK_LINES);
        self.pending.resize(blank as usize, b'\n');
        self.lines += blank;
        if self.lines < row.number {
            self.ahead.push_front(row);
        } else {
            row.write(self.width, &mut self.pending);
            self.lines += 1;
        }
        Ok(())
    }
}

impl Read for Csv {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.pending.len() {
            self.refill().map_err(io::Error::other)?;
        }
        let count = (&self.pending[self.taken..]).read(buffer)?;
        self.taken += count;
        Ok(count)
    }
}
