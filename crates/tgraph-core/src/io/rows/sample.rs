//! The first rows of a text file.

use super::chunks::Chunks;
use super::split::{Content, Dialect, Field, count_lines, line_end, next_line, whole_lines};
use crate::io::bytes::source::Source;
use crate::io::value::characters::decode;
use crate::io::value::{TimeKind, unknown_zone};
use crate::io::{Delimiter, Error, ErrorKind, Reader, limits};

const FIRST_BYTES: usize = 1 << 18;
/// How far to look for rows behind comments, or for evidence that the first bytes lack.
const MOST_BYTES: usize = 1 << 25;
/// The sample takes at most one part in this many of the memory limit, where that leaves it a row.
const PARTS_OF_MEMORY: u64 = 8;
/// Enough to find the delimiter and the header.
const FIRST_ROWS: usize = 200;

/// Later columns are never guessed to have a role.
const SPREAD_COLUMNS: usize = 32;
const MOST_COMMENTS: usize = 1000;

#[derive(Clone, Debug)]
pub(crate) struct SampleRow {
    pub line: u64,
    start: usize,
    /// The fields, without empty ones at the end.
    pub fields: Vec<String>,
    pub width: usize,
}

impl SampleRow {
    /// The line after the row's last.
    pub(crate) fn next_line(&self) -> u64 {
        self.line
            + 1
            + self
                .fields
                .iter()
                .map(|field| count_lines(field.as_bytes()))
                .sum::<u64>()
    }

    pub(crate) fn has_number_or_date(&self) -> bool {
        self.fields
            .iter()
            .any(|field| TimeKind::of(field.as_bytes()).is_some())
    }

    pub(crate) fn could_be_data(&self) -> bool {
        self.fields.iter().filter(|field| !field.is_empty()).count() >= 3
            && (self.has_number_or_date()
                || (self.fields.iter()).any(|field| unknown_zone(field.as_bytes()).is_some()))
    }
}

pub(crate) struct Sample<'a> {
    source: Source<'a>,
    bytes: Vec<u8>,
    has_more: bool,
    most_bytes: usize,
    /// The place and line at which the skipped lines end.
    start: (usize, u64),
    pub dialect: Dialect,
    pub rows: Vec<SampleRow>,
    /// The comments above the first row, with their lines and marks.
    pub comments: Vec<(u64, String)>,
}

impl<'a> Sample<'a> {
    /// Reads the first rows. `choose` picks their dialect, given any delimiter that is stated.
    pub(crate) fn take(
        source: Source<'a>,
        options: &Reader,
        choose: impl FnOnce(&Self, Option<Delimiter>) -> Dialect,
    ) -> Result<Self, Error> {
        let share = options.budget.memory_limit() / PARTS_OF_MEMORY;
        let mut sample = Self {
            source,
            bytes: Vec::new(),
            has_more: true,
            most_bytes: share.clamp(2 * limits::ROW_BYTES as u64, MOST_BYTES as u64) as usize,
            start: (0, 1),
            dialect: Dialect {
                delimiter: Delimiter::Space,
                has_comments: options.has_comments,
                has_spaced_dates: false,
            },
            rows: Vec::new(),
            comments: Vec::new(),
        };
        let mut stated = None;
        while sample.rows.len() < FIRST_ROWS && sample.grow()? {
            stated = sample.skip_lines(options.skipped_lines);
            sample.rows = sample.first_rows(sample.dialect);
        }
        if sample.rows.is_empty() && sample.has_more {
            let cause = format!(
                "there is no row in the first {} MiB",
                sample.most_bytes >> 20
            );
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        // If every line is a comment, they may be rows after all, and the error should say so.
        sample.dialect.has_comments &= !sample.rows.is_empty();
        let dialect = choose(&sample, options.delimiter.or(stated));
        sample.set_dialect(Dialect {
            has_comments: options.has_comments,
            ..dialect
        });
        if let Some(row) = sample.rows.iter().find(|row| row.width > limits::COLUMNS) {
            return Err(limits::too_many_columns().on_line(row.line));
        }
        sample.comments = sample.leading_comments();
        Ok(sample)
    }

    pub(crate) fn set_dialect(&mut self, dialect: Dialect) {
        self.dialect = dialect;
        self.rows = self.first_rows(dialect);
    }

    /// Reads four times as far, and says whether it could.
    pub(crate) fn grow(&mut self) -> Result<bool, Error> {
        let length = self.bytes.len();
        if !self.has_more || length >= self.most_bytes {
            return Ok(false);
        }
        let count = (3 * length).max(FIRST_BYTES).min(self.most_bytes - length);
        let read = self.source.read_up_to(count, &mut self.bytes);
        let on_last_line = |error: Error| error.on_line(1 + count_lines(&self.bytes));
        self.has_more = read.map_err(on_last_line)?;
        if self.bytes.len() - whole_lines(&self.bytes) > limits::ROW_BYTES + 1 {
            return Err(on_last_line(limits::row_too_long()));
        }
        Ok(true)
    }

    /// Moves past `count` lines, and past Excel's `sep=;`, whose delimiter is returned.
    fn skip_lines(&mut self, count: u64) -> Option<Delimiter> {
        let text = self.text();
        let (mut at, mut line) = (0, 1);
        while line <= count && at < text.len() {
            (at, line) = (next_line(text, line_end(text, at)), line + 1);
        }
        let end = line_end(text, at);
        let stated = (decode(&text[at..end])
            .trim_matches('"')
            .strip_prefix("sep="))
        .and_then(|rest| rest.get(..1)?.parse().ok());
        self.start = if stated.is_some() {
            (next_line(text, end), line + 1)
        } else {
            (at, line)
        };
        stated
    }

    /// The bytes read, without a line that is not yet whole.
    fn text(&self) -> &[u8] {
        if self.has_more {
            &self.bytes[..whole_lines(&self.bytes)]
        } else {
            &self.bytes
        }
    }

    /// Calls `visit` for each row with fields, until it returns false. A row that breaks the syntax
    /// has none here: if it is data, the parser will say what is wrong with it.
    fn scan(
        &self,
        dialect: Dialect,
        (mut start, mut line): (usize, u64),
        mut visit: impl FnMut(SampleRow, &[Field]) -> bool,
    ) {
        let (text, mut fields) = (self.text(), Vec::new());
        while start < text.len() {
            let (width, next, lines) = if let Ok(row) = dialect.split(text, start, &mut fields) {
                (
                    matches!(row.content, Content::Fields).then_some(row.width),
                    row.next,
                    row.lines,
                )
            } else {
                // A row past the limit on columns keeps those within it, so that its delimiter shows.
                let is_too_wide = fields.len() == limits::COLUMNS;
                if !is_too_wide {
                    fields.clear();
                }
                (
                    Some(fields.len() + usize::from(is_too_wide)),
                    next_line(text, line_end(text, start)),
                    1,
                )
            };
            let place = |width| SampleRow {
                line,
                start,
                fields: Vec::new(),
                width,
            };
            if width.is_some_and(|width| !visit(place(width), &fields)) {
                return;
            }
            (start, line) = (next, line + lines);
        }
    }

    fn decoded(&self, fields: &[Field]) -> Vec<String> {
        fields
            .iter()
            .map(|field| decode(&field.of(&self.bytes)).into_owned())
            .collect()
    }

    /// The fields that may have a role. In a large sample, that is only the first few.
    fn leading(&self, fields: &[Field]) -> Vec<String> {
        let is_large = self.bytes.len() > 4 * FIRST_BYTES;
        self.decoded(if is_large {
            &fields[..fields.len().min(SPREAD_COLUMNS)]
        } else {
            fields
        })
    }

    pub(crate) fn first_rows(&self, dialect: Dialect) -> Vec<SampleRow> {
        let mut rows = Vec::new();
        self.scan(dialect, self.start, |row, fields| {
            rows.push(SampleRow {
                fields: self.decoded(fields),
                ..row
            });
            rows.len() < FIRST_ROWS
        });
        rows
    }

    /// At most `count` rows from `first` on, evenly spread over all that was read.
    pub(crate) fn spread(&self, first: &SampleRow, count: usize) -> Vec<Vec<String>> {
        let stride = (count_lines(self.text()) as usize).div_ceil(count).max(1);
        let (mut rows, mut seen) = (Vec::new(), 0);
        self.scan(self.dialect, (first.start, first.line), |_, fields| {
            if seen % stride == 0 {
                rows.push(self.leading(fields));
            }
            seen += 1;
            true
        });
        rows
    }

    /// Up to `count` rows from `first` on, with none left out between them.
    pub(crate) fn run(&self, first: &SampleRow, count: usize) -> Vec<Vec<String>> {
        let mut rows = Vec::new();
        self.scan(self.dialect, (first.start, first.line), |_, fields| {
            rows.push(self.leading(fields));
            rows.len() < count
        });
        rows
    }

    fn leading_comments(&self) -> Vec<(u64, String)> {
        let text = &self.text()[..self.rows.first().map_or(self.text().len(), |row| row.start)];
        let ((mut start, mut line), mut comments) = (self.start, Vec::new());
        while start < text.len() && comments.len() < MOST_COMMENTS {
            let end = line_end(text, start);
            let comment = decode(text[start..end].trim_ascii());
            if comment.starts_with(['#', '%']) {
                comments.push((line, comment.into_owned()));
            }
            (start, line) = (next_line(text, end), line + 1);
        }
        comments
    }

    /// The fields of a comment, as if it had no mark.
    pub(crate) fn uncommented(&self, comment: &str) -> Vec<String> {
        let text = comment.trim_start_matches(['#', '%', ' ']).as_bytes();
        let mut fields = Vec::new();
        if self.dialect.split(text, 0, &mut fields).is_err() {
            fields.clear();
        }
        fields
            .iter()
            .map(|field| decode(&field.of(text)).into_owned())
            .collect()
    }

    /// The rest of the file from `first_line` on, which must lie within the sample.
    pub(crate) fn into_chunks(mut self, first_line: u64) -> Chunks<'a> {
        let (mut start, mut line) = self.start;
        while line < first_line && start < self.bytes.len() {
            (start, line) = (
                next_line(&self.bytes, line_end(&self.bytes, start)),
                line + 1,
            );
        }
        self.bytes.drain(..start);
        self.source.unread(self.bytes);
        Chunks::new(self.source, self.dialect, line)
    }
}
