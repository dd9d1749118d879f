//! Workbooks of Excel 97 to 2003: `.xls`, a run of binary records.

use std::iter::Peekable;
use std::rc::Rc;
use std::vec;

use tgraph_core::Budget;
use tgraph_core::io::Error;

use super::cell::Styles;
use super::formulas::Stored;
use super::merges::Merge;
use super::sheet::{Row, Sheet};
use super::{Book, Tab, broken};
use crate::fault::{check_memory, unsupported};
use crate::texts::Texts;

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000a;
const DATE_MODE: u16 = 0x0022;
const PASSWORD: u16 = 0x002f;
const CONTINUE: u16 = 0x003c;
const SHEET: u16 = 0x0085;
const PACKED_NUMBERS: u16 = 0x00bd;
const RICH_LABEL: u16 = 0x00d6;
const STYLE: u16 = 0x00e0;
const MERGED_CELLS: u16 = 0x00e5;
const STRINGS: u16 = 0x00fc;
const SHARED_LABEL: u16 = 0x00fd;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const TRUTH_OR_ERROR: u16 = 0x0205;
const FORMULA_TEXT: u16 = 0x0207;
const PACKED_NUMBER: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
const BEGIN: u16 = 0x0809;
const EXCEL_97: u16 = 0x0600;

/// A cursor within one record, which passes on into the records that continue it.
struct Records<'a> {
    body: &'a [u8],
    rest: &'a [u8],
}

fn ends_early() -> Error {
    broken("a record ends early")
}

impl<'a> Records<'a> {
    fn new(rest: &'a [u8]) -> Self {
        Self { body: &[], rest }
    }

    /// Moves to the next record, and returns its kind.
    fn advance(&mut self) -> Result<u16, Error> {
        let (&[a, b, c, d], rest) = self.rest.split_first_chunk().ok_or_else(ends_early)?;
        let length = usize::from(u16::from_le_bytes([c, d]));
        (self.body, self.rest) = rest.split_at_checked(length).ok_or_else(ends_early)?;
        Ok(u16::from_le_bytes([a, b]))
    }

    fn byte(&mut self) -> Result<u8, Error> {
        while self.body.is_empty() {
            if self.advance()? != CONTINUE {
                return Err(ends_early());
            }
        }
        self.body.split_off_first().copied().ok_or_else(ends_early)
    }

    fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.byte()?;
        }
        Ok(bytes)
    }

    fn u16(&mut self) -> Result<u16, Error> {
        self.bytes().map(u16::from_le_bytes)
    }

    fn u32(&mut self) -> Result<u32, Error> {
        self.bytes().map(u32::from_le_bytes)
    }

    fn text(&mut self) -> Result<String, Error> {
        let length = self.u16()?;
        self.text_of(length)
    }

    /// Characters take one byte or two, and each continuing record says anew which.
    fn text_of(&mut self, length: u16) -> Result<String, Error> {
        let flags = self.byte()?;
        let runs = if flags & 8 == 0 { 0 } else { self.u16()? };
        let phonetic = if flags & 4 == 0 { 0 } else { self.u32()? };
        let (mut is_wide, mut units) = (flags & 1 == 1, Vec::new());
        for _ in 0..length {
            if self.body.is_empty() {
                is_wide = self.byte()? & 1 == 1;
            }
            units.push(if is_wide {
                self.u16()?
            } else {
                self.byte()?.into()
            });
        }
        (0..4 * u64::from(runs) + u64::from(phonetic)).try_for_each(|_| self.byte().map(drop))?;
        Ok(String::from_utf16_lossy(&units))
    }
}

pub(super) struct Xls {
    stream: Vec<u8>,
    /// Each worksheet's name, whether it is hidden, and where its records start.
    sheets: Vec<(String, bool, usize)>,
    strings: Rc<Texts>,
    styles: Styles,
    budget: Budget,
}

enum Cell {
    Shared(u32),
    Text(String),
    Formula(String, Stored),
}

impl Xls {
    pub(super) fn open(stream: Vec<u8>, budget: &Budget) -> Result<Self, Error> {
        let mut records = Records::new(&stream);
        if records.advance()? != BEGIN || records.u16()? != EXCEL_97 {
            return Err(unsupported(super::ANCIENT));
        }
        let (mut sheets, mut strings, mut styles) =
            (Vec::new(), Texts::default(), Styles::default());
        loop {
            match records.advance()? {
                END => break,
                PASSWORD => return Err(unsupported(super::LOCKED)),
                DATE_MODE => styles.counts_from_1904 = records.u16()? == 1,
                FORMAT => styles.add_format(records.u16()?.into(), &records.text()?),
                STYLE => styles.add_style(records.u32()? >> 16),
                SHEET => {
                    let (start, [visibility, kind, length]) = (records.u32()?, records.bytes()?);
                    if kind == 0 {
                        sheets.push((
                            records.text_of(length.into())?,
                            visibility & 3 != 0,
                            start as usize,
                        ));
                    }
                }
                STRINGS => {
                    let (_uses, count) = (records.u32()?, records.u32()?);
                    for _ in 0..count {
                        strings.push(&records.text()?);
                        check_memory(budget, (stream.len() + 2 * strings.bytes()) as u128)?;
                    }
                }
                _ => {}
            }
        }
        Ok(Self {
            stream,
            sheets,
            strings: Rc::new(strings),
            styles,
            budget: budget.clone(),
        })
    }

    /// Visits the records of a sheet, each with its kind, for as long as `visit` asks for more.
    fn each_record(
        &self,
        index: usize,
        mut visit: impl FnMut(u16, &mut Records<'_>) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let mut records = Records::new(self.stream.get(self.sheets[index].2..).unwrap_or_default());
        if records.advance()? != BEGIN {
            return Err(broken("a sheet is not where it should be"));
        }
        // A chart on the sheet has records of its own, between a beginning and an end.
        let mut depth = 1;
        while depth > 0 {
            match records.advance()? {
                BEGIN => depth += 1,
                END => depth -= 1,
                kind if depth == 1 && !visit(kind, &mut records)? => break,
                _ => {}
            }
        }
        Ok(())
    }

    /// The first `most` cells of a sheet, or a few more, each with its row and column.
    fn cells(&self, index: usize, most: usize) -> Result<Vec<(u16, u16, Cell)>, Error> {
        let mut cells = Vec::new();
        self.each_record(index, |kind, records| {
            if matches!(
                kind,
                FORMULA
                    | PACKED_NUMBERS
                    | RICH_LABEL
                    | SHARED_LABEL
                    | NUMBER
                    | LABEL
                    | TRUTH_OR_ERROR
                    | PACKED_NUMBER
            ) {
                let (row, mut column) = (records.u16()?, records.u16()?);
                cells.push((row, column, self.cell(kind, records)?));
                while kind == PACKED_NUMBERS && records.body.len() >= 6 {
                    column = column.saturating_add(1);
                    cells.push((row, column, self.cell(kind, records)?));
                }
                check_memory(
                    &self.budget,
                    (2 * self.stream.len() + 112 * cells.len()) as u128,
                )?;
            }
            Ok(cells.len() < most)
        })?;
        Ok(cells)
    }

    fn cell(&self, kind: u16, records: &mut Records<'_>) -> Result<Cell, Error> {
        let look = self.styles.look(records.u16()?.into());
        let spell = |number| self.styles.spell(number, look);
        // A zero and an empty text, as results.
        let placeholders: [&[u8]; 2] = [&[0; 8], &[3, 0, 0, 0, 0, 0, 0xff, 0xff]];
        let is_placeholder = placeholders
            .iter()
            .any(|result| records.body.starts_with(result));
        let text = match kind {
            SHARED_LABEL => return Ok(Cell::Shared(records.u32()?)),
            LABEL | RICH_LABEL => records.text()?,
            PACKED_NUMBER | PACKED_NUMBERS => spell(unpacked(records.u32()?)),
            TRUTH_OR_ERROR => match records.bytes()? {
                [truth, 0] => super::truth(truth != 0).to_owned(),
                [code, _] => error_name(code).to_owned(),
            },
            // A formula's result is a number, unless it ends like this.
            _ => match records.bytes::<8>()? {
                [0, .., 0xff, 0xff] if kind == FORMULA => {
                    while records.advance()? != FORMULA_TEXT {}
                    records.text()?
                }
                [1, _, truth, .., 0xff, 0xff] => super::truth(truth != 0).to_owned(),
                [2, _, code, .., 0xff, 0xff] => error_name(code).to_owned(),
                [.., 0xff, 0xff] => String::new(),
                number => spell(f64::from_le_bytes(number)),
            },
        };
        Ok(match kind {
            FORMULA if is_placeholder => Cell::Formula(text, Stored::Placeholder),
            FORMULA => Cell::Formula(text, Stored::Value),
            _ => Cell::Text(text),
        })
    }
}

/// Thirty bits of an integer or of a double, which may count hundredths.
fn unpacked(bits: u32) -> f64 {
    let number = match bits & 2 {
        0 => f64::from_bits(u64::from(bits & !3) << 32),
        _ => f64::from(bits as i32 >> 2),
    };
    if bits & 1 == 0 {
        number
    } else {
        number / 100.0
    }
}

fn error_name(code: u8) -> &'static str {
    match code {
        0x00 => "#NULL!",
        0x07 => "#DIV/0!",
        0x17 => "#REF!",
        0x1d => "#NAME?",
        0x24 => "#NUM!",
        0x2a => "#N/A",
        _ => "#VALUE!",
    }
}

impl Book for Xls {
    fn held(&self) -> usize {
        self.strings.bytes()
    }

    fn tabs(&self) -> Result<Vec<Tab>, Error> {
        let tab = |(index, (name, is_hidden, _)): (usize, &(String, bool, usize))| {
            Ok(Tab {
                name: name.clone(),
                is_hidden: *is_hidden,
                shows_cells: !is_hidden && !self.cells(index, 1)?.is_empty(),
            })
        };
        self.sheets.iter().enumerate().map(tab).collect()
    }

    fn merges(&self, index: usize) -> Result<Vec<Merge>, Error> {
        let mut merges = Vec::new();
        self.each_record(index, |kind, records| {
            let count = if kind == MERGED_CELLS {
                records.u16()?
            } else {
                0
            };
            for _ in 0..count {
                let mut next = || records.u16().map(u64::from);
                merges.push(Merge {
                    first_row: next()?,
                    last_row: next()?,
                    first_column: next()?,
                    last_column: next()?,
                });
            }
            check_memory(&self.budget, 4 * size_of_val(merges.as_slice()) as u128)?;
            Ok(true)
        })?;
        Ok(merges)
    }

    fn sheet(&self, index: usize) -> Result<Box<dyn Sheet>, Error> {
        let mut cells = self.cells(index, usize::MAX)?;
        cells.sort_by_key(|&(row, column, _)| (row, column));
        Ok(Box::new(Worksheet {
            cells: cells.into_iter().peekable(),
            strings: Rc::clone(&self.strings),
        }))
    }
}

struct Worksheet {
    cells: Peekable<vec::IntoIter<(u16, u16, Cell)>>,
    strings: Rc<Texts>,
}

impl Sheet for Worksheet {
    fn next_row(&mut self) -> Result<Option<Row>, Error> {
        while let Some(&(number, ..)) = self.cells.peek() {
            let mut row = Row::new(number.into());
            while let Some((_, column, cell)) = self.cells.next_if(|cell| cell.0 == number) {
                let text = match &cell {
                    Cell::Text(text) => text,
                    Cell::Formula(text, stored) => {
                        row.push_formula(column.into(), *stored)?;
                        text
                    }
                    Cell::Shared(index) => super::shared(&self.strings, Some(*index as usize))?,
                };
                row.push(column.into(), text)?;
            }
            if !row.is_empty() {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }
}
