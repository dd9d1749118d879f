//! One file of a feed, row by row. Its dialect is fixed by the standard, so nothing is guessed.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Cursor, Read};

use csv_core::ReadRecordResult;
use tgraph_core::Budget;
use tgraph_core::io::{Error, ErrorKind};

use super::Date;
use crate::decompress::Stream;
use crate::fault::check_stop;

const BUFFER_BYTES: usize = 1 << 17;
const ROW_BYTES: usize = 1 << 20;
const COLUMNS: usize = 4096;
const FILES_WITH_PROSE: [&str; 4] = ["/agency.txt", "/routes.txt", "/stops.txt", "/trips.txt"];

/// Seconds after the midnight of the service day.
pub(super) type Seconds = u32;

/// A column that the file may lack, in which case its cells are empty.
#[derive(Clone, Copy)]
pub(super) struct Column {
    name: &'static str,
    index: Option<usize>,
}

impl Column {
    pub(super) fn is_present(self) -> bool {
        self.index.is_some()
    }
}

/// A file, positioned at one of its rows.
pub(super) struct Rows {
    file: String,
    source: BufReader<Stream<'static>>,
    parser: csv_core::Reader,
    budget: Budget,
    header: Vec<String>,
    /// Elsewhere a line break within quotes is a stray quote that swallows rows unnoticed.
    may_break_lines: bool,
    bytes: Vec<u8>,
    ends: Vec<usize>,
    width: usize,
    line: u64,
}

impl Rows {
    pub(super) fn open(
        mut stream: Stream<'static>,
        file: String,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut start = Vec::new();
        let read = stream.by_ref().take(3).read_to_end(&mut start);
        read.map_err(|error| Error::from(error).in_file(&file))?;
        if let [0xff, 0xfe, ..] | [0xfe, 0xff, ..] = start[..] {
            let cause = "the file is in UTF-16, and GTFS asks for UTF-8";
            return Err(Error::new(ErrorKind::Encoding, cause).in_file(&file));
        }
        if start == b"\xef\xbb\xbf" {
            start.clear();
        }
        let stream = Box::new(Cursor::new(start).chain(stream));
        let mut rows = Self {
            may_break_lines: FILES_WITH_PROSE.iter().any(|name| file.ends_with(name)),
            file,
            source: BufReader::with_capacity(BUFFER_BYTES, stream),
            parser: csv_core::Reader::new(),
            budget: budget.clone(),
            header: Vec::new(),
            bytes: vec![0; 1024],
            ends: vec![0; COLUMNS],
            width: 0,
            line: 1,
        };
        if rows.advance()? {
            let name = |index| decode(rows.field(index)).to_ascii_lowercase();
            rows.header = (0..rows.width).map(name).collect();
        }
        Ok(rows)
    }

    pub(super) fn file(&self) -> &str {
        &self.file
    }

    pub(super) fn optional(&self, name: &'static str) -> Column {
        let index = self.header.iter().position(|found| found == name);
        Column { name, index }
    }

    /// A file of no bytes has no rows, and so lacks no column.
    pub(super) fn required(&self, name: &'static str) -> Result<Column, Error> {
        let column = self.optional(name);
        if column.index.is_none() && !self.header.is_empty() {
            let advice = if self.header.len() == 1 {
                "; GTFS asks for commas, and for the header first"
            } else {
                ""
            };
            let cause = format!("is a header with no column `{name}`{advice}");
            let error = Error::new(ErrorKind::Columns, cause).found(&self.header.join(","));
            return Err(error.on_line(self.line).in_file(&self.file));
        }
        Ok(column)
    }

    /// Moves to the next row that is not blank, and says whether there was one.
    pub(super) fn advance(&mut self) -> Result<bool, Error> {
        while self.parse().map_err(|error| error.in_file(&self.file))? {
            if !self.bytes[..self.ends[self.width - 1]]
                .trim_ascii()
                .is_empty()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn parse(&mut self) -> Result<bool, Error> {
        let (mut length, mut width) = (0, 0);
        let first_line = self.parser.line();
        let too_long = || {
            let cause = "the row is over 1 MiB or 4,096 columns; a quote may be left open";
            Error::new(ErrorKind::Limit, cause).on_line(first_line)
        };
        let ends_line = loop {
            if self.source.buffer().is_empty() {
                check_stop(&self.budget)?;
            }
            let input = self.source.fill_buf()?;
            let (bytes, ends) = (&mut self.bytes[length..], &mut self.ends[width..]);
            let (state, read, written, ended) = self.parser.read_record(input, bytes, ends);
            let ends_line = input[..read].ends_with(b"\n");
            self.source.consume(read);
            (length, width) = (length + written, width + ended);
            match state {
                ReadRecordResult::InputEmpty => {}
                ReadRecordResult::OutputFull if length < ROW_BYTES => {
                    self.bytes.resize(2 * self.bytes.len(), 0);
                }
                ReadRecordResult::OutputFull | ReadRecordResult::OutputEndsFull => {
                    return Err(too_long());
                }
                ReadRecordResult::Record => break ends_line,
                ReadRecordResult::End => return Ok(false),
            }
        };
        let breaks = memchr::memchr_iter(b'\n', &self.bytes[..length]).count() as u64;
        self.line = self.parser.line() - u64::from(ends_line) - breaks;
        self.width = width;
        if breaks > 0 && !self.may_break_lines {
            return Err(Error::new(ErrorKind::Row, "a quote is left open").on_line(self.line));
        }
        Ok(true)
    }

    pub(super) fn line(&self) -> u64 {
        self.line
    }

    fn field(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        self.bytes[start..self.ends[index]].trim_ascii()
    }

    pub(super) fn cell(&self, column: Column) -> &[u8] {
        match column.index {
            Some(index) if index < self.width => self.field(index),
            _ => &[],
        }
    }

    pub(super) fn id(&self, column: Column) -> Result<&[u8], Error> {
        match self.cell(column) {
            [] => Err(self.fault(column, "")),
            id => Ok(id),
        }
    }

    /// `None` for an empty cell. `what` completes "is not".
    fn value<T>(
        &self,
        column: Column,
        what: &str,
        parse: impl Fn(&[u8]) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        match self.cell(column) {
            [] => Ok(None),
            cell => {
                (parse(cell).map(Some)).ok_or_else(|| self.fault(column, &format!("is not {what}")))
            }
        }
    }

    pub(super) fn number(&self, column: Column) -> Result<Option<u32>, Error> {
        self.value(
            column,
            "a whole number from 0 to 4,294,967,295",
            whole_number,
        )
    }

    /// A length or a duration, which need not be whole.
    pub(super) fn amount(&self, column: Column) -> Result<Option<f64>, Error> {
        let parse = |cell: &[u8]| real_number(cell).filter(|&number| number >= 0.0);
        self.value(column, "a number from 0 up", parse)
    }

    pub(super) fn text(&self, column: Column) -> String {
        decode(self.cell(column)).into_owned()
    }

    /// One of the codes from 0 to `last`; an empty cell is 0.
    pub(super) fn code(&self, column: Column, last: u32) -> Result<u32, Error> {
        match self.number(column)?.unwrap_or(0) {
            code if code <= last => Ok(code),
            _ => Err(self.fault(column, &format!("is not a code from 0 to {last}"))),
        }
    }

    pub(super) fn time(&self, column: Column) -> Result<Option<Seconds>, Error> {
        self.value(column, "a time such as 08:30:00", clock_time)
    }

    pub(super) fn date(&self, column: Column) -> Result<Date, Error> {
        self.needed(
            column,
            self.value(column, "a date such as 20240131", Date::parse)?,
        )
    }

    pub(super) fn needed<T>(&self, column: Column, value: Option<T>) -> Result<T, Error> {
        value.ok_or_else(|| self.fault(column, ""))
    }

    /// An error at this cell. `cause` follows its text; an empty cell is said to be missing.
    pub(super) fn fault(&self, column: Column, cause: &str) -> Error {
        let mut error = match self.cell(column) {
            [] => Error::new(ErrorKind::Value, format!("the {} is missing", column.name)),
            cell => Error::new(ErrorKind::Value, cause).found(&decode(cell)),
        };
        if let Some(index) = column.index {
            error = error.in_column(index);
        }
        error.on_line(self.line).in_file(&self.file)
    }
}

/// UTF-8, as the standard asks, or else Windows-1252, as older feeds have it.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => {
            encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(bytes)
                .0
        }
    }
}

/// Data frames write a column of whole numbers with gaps as `180.0`.
pub(super) fn whole_number(text: &[u8]) -> Option<u32> {
    let digits = text.strip_suffix(b".0").unwrap_or(text);
    digits.first()?;
    digits.iter().try_fold(0_u32, |number, &byte| {
        let digit = char::from(byte).to_digit(10)?;
        number.checked_mul(10)?.checked_add(digit)
    })
}

pub(super) fn real_number(cell: &[u8]) -> Option<f64> {
    cell.first()?;
    let number: f64 = str::from_utf8(cell).ok()?.parse().ok()?;
    number.is_finite().then_some(number)
}

/// `H:MM:SS` or `H:MM`, with up to four digits of hours.
pub(super) fn clock_time(text: &[u8]) -> Option<Seconds> {
    let sixtieths = |tens, ones| whole_number(&[tens, ones]).filter(|&count| count < 60);
    let (hours, minutes, seconds) = match *text {
        [ref hours @ .., b':', m1, m2, b':', s1, s2] => {
            (hours, sixtieths(m1, m2)?, sixtieths(s1, s2)?)
        }
        [ref hours @ .., b':', m1, m2] => (hours, sixtieths(m1, m2)?, 0),
        _ => return None,
    };
    let hours = whole_number(hours).filter(|&hours| hours < 10_000)?;
    Some(hours * 3600 + minutes * 60 + seconds)
}
