//! A table of any columns, read with the same care as a graph.

mod of_vertices;

use std::borrow::Cow;

pub(super) use self::of_vertices::Expected;
use super::bytes::source::Source;
use super::collect::labels::{self, composed};
use super::columns::Role;
use super::error::counted;
use super::infer::{self, Header, vocabulary};
use super::rows::{Content, Sample, SampleRow};
use super::value::characters::{decode, decode_label, plain, windows_1252_warning};
use super::value::quantity::{Notation, clock_length};
use super::{DecimalMark, Error, ErrorKind, Reader, Report, limits};
use crate::{Budget, Labels};

/// A text table with a header, from [`Input::table`](super::Input::table).
///
/// # Examples
///
/// ```
/// let file = "P;To;From\n0,25;bo;ann\n".as_bytes();
/// let (table, _) = tgraph_core::io::Reader::new().open(file, "model.csv")?.table()?;
/// let ((source, _), p) = (table.ends()?, table.column(&["p"])?);
/// let row = table.rows().next().unwrap();
/// assert_eq!((row.label(source)?, row.number(p)?), ("ann", 0.25));
/// # Ok::<(), tgraph_core::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Table {
    file: String,
    names: Vec<String>,
    /// None for a list without a header.
    header_line: Option<u64>,
    notation: Notation,
    cells: String,
    /// Where each cell starts, row by row, and where the last ends.
    bounds: Vec<usize>,
    lines: Vec<u64>,
}

/// One row of a [`Table`]. Columns count from 0.
#[derive(Clone, Copy, Debug)]
pub struct TableRow<'a> {
    table: &'a Table,
    index: usize,
}

impl Table {
    /// The names that the column of vertices may have in a [table of vertices](super::Input::vertex_table).
    pub const VERTEX_NAMES: &[&str] = &[
        "vertex",
        "node",
        "label",
        "id",
        "vertex_id",
        "node_id",
        "stop_id",
        "stop",
        "station",
    ];

    /// The names in the header.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The first column with one of these names, in any letter case.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn column(&self, names: &[&str]) -> Result<usize, Error> {
        let has_name = |name: &&str| {
            let same = |found: &String| vocabulary::words(found) == vocabulary::words(name);
            vocabulary::position(&self.names, name).or_else(|| self.names.iter().position(same))
        };
        let wanted = names.first().copied().unwrap_or_default();
        names
            .iter()
            .find_map(has_name)
            .ok_or_else(|| self.lacks(&format!("column `{wanted}`")))
    }

    /// The columns of an edge's ends: `source` and `target`, or their like.
    ///
    /// # Errors
    ///
    /// If the header names no such pair, or several.
    pub fn ends(&self) -> Result<(usize, usize), Error> {
        let ends = Header {
            names: &self.names,
            rows: &[],
        }
        .named_ends();
        ends.ok()
            .flatten()
            .ok_or_else(|| self.lacks("single pair of columns `source` and `target`"))
    }

    /// The rows under the header.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = TableRow<'_>> {
        (0..self.lines.len()).map(|index| TableRow { table: self, index })
    }

    fn lacks(&self, what: &str) -> Error {
        let Some(line) = self.header_line else {
            let cause = format!("the table needs a header with a column `vertex` and a {what}");
            return Error::new(ErrorKind::Columns, cause).in_file(&self.file);
        };
        let error = Error::new(ErrorKind::Columns, format!("is a header with no {what}"));
        (error.found(&self.names.join(",")).on_line(line)).in_file(&self.file)
    }

    pub(super) fn read(
        source: Source<'_>,
        options: &Reader,
        report: &mut Report,
    ) -> Result<Self, Error> {
        let sample = infer::sample(source, options)?;
        let header = find_header(&sample.rows)?.clone();
        let names = names_over_data(&header, &sample.rows);
        Self::read_under(sample, &header, names, |_| false, options, report)
    }

    fn empty(
        names: Vec<String>,
        header_line: Option<u64>,
        options: &Reader,
        report: &Report,
    ) -> Self {
        Self {
            file: report.file.clone(),
            names,
            header_line,
            notation: Notation {
                stated: options.style.decimal_mark,
                usual: DecimalMark::Point,
            },
            cells: String::new(),
            bounds: vec![0],
            lines: Vec::new(),
        }
    }

    /// Reads the rows below `header`, but for its repeats and those that `is_comment` finds.
    fn read_under(
        sample: Sample<'_>,
        header: &SampleRow,
        names: Vec<String>,
        is_comment: impl Fn(&[Cow<'_, [u8]>]) -> bool,
        options: &Reader,
        report: &mut Report,
    ) -> Result<Self, Error> {
        let mut table = Self::empty(names, Some(header.line), options, report);
        let dialect = sample.dialect;
        table.notation.usual = dialect.delimiter.usual_decimal_mark();
        let mut chunks = sample.into_chunks(header.next_line());
        let mut first_in_1252 = None;
        for chunk in chunks.by_ref() {
            chunk.for_each_row(dialect, |line, row, fields| {
                if !matches!(row.content, Content::Fields) {
                    return Ok(());
                }
                let cells: Vec<_> = fields.iter().map(|field| field.of(&chunk.bytes)).collect();
                let texts = cells.iter().map(|cell| decode(cell));
                if texts.eq(header.fields.iter().map(String::as_str)) || is_comment(&cells) {
                    return Ok(());
                }
                table.push(line, &cells, &mut first_in_1252)
            })?;
            limits::check_memory(
                &options.budget,
                4 * (table.cells.len() + 8 * table.bounds.len()) as u128,
            )?;
        }
        chunks.check_complete()?;
        if table.lines.is_empty() {
            return Err(Error::new(
                ErrorKind::Empty,
                "the file has a header but no rows",
            ));
        }
        report.delimiter = Some(dialect.delimiter);
        report.rows = table.lines.len() as u64;
        report
            .warnings
            .extend(first_in_1252.as_deref().map(windows_1252_warning));
        report
            .warnings
            .extend(labels::warnings(&table.labels(), false, None));
        Ok(table)
    }

    /// The vertices, if the table has any.
    fn labels(&self) -> Labels {
        let mut labels = Labels::new();
        if let Ok((u, v)) = self.ends() {
            for label in self.rows().flat_map(|row| [row.text(u), row.text(v)]) {
                labels.intern(label);
            }
        }
        labels
    }

    fn push(
        &mut self,
        line: u64,
        cells: &[Cow<'_, [u8]>],
        first_in_1252: &mut Option<String>,
    ) -> Result<(), Error> {
        let width = self.names.len();
        if let Some(extra) = cells.get(width) {
            let cause = format!(
                "lies beyond the header's {}; quote values that hold the delimiter",
                counted(width as u64, "column")
            );
            return Err(Error::new(ErrorKind::Row, cause)
                .found(&decode(extra))
                .in_column(width));
        }
        limits::reserve(&mut self.bounds, width)?;
        for column in 0..width {
            let text = decode_label(cells.get(column).map_or(&[], |cell| cell))
                .map_err(|error| error.in_column(column))?;
            if let Cow::Owned(text) = &text {
                first_in_1252.get_or_insert_with(|| text.clone());
            }
            self.cells.push_str(&composed(text));
            self.bounds.push(self.cells.len());
        }
        self.lines.push(line);
        Ok(())
    }
}

impl<'a> TableRow<'a> {
    /// The line at which the row starts, counted from 1.
    pub fn line(self) -> u64 {
        self.table.lines[self.index]
    }

    /// The text in a column; empty if the row has none there.
    pub fn text(self, column: usize) -> &'a str {
        let Table {
            names,
            cells,
            bounds,
            ..
        } = self.table;
        if column >= names.len() {
            return "";
        }
        let cell = self.index * names.len() + column;
        &cells[bounds[cell]..bounds[cell + 1]]
    }

    /// The label of a vertex.
    ///
    /// # Errors
    ///
    /// If the cell is empty.
    pub fn label(self, column: usize) -> Result<&'a str, Error> {
        let text = self.text(column);
        if text.is_empty() {
            Err(self.fault(column, "a vertex is missing"))
        } else {
            Ok(text)
        }
    }

    /// A finite number, such as `0.25`, `0,25`, `2.5e-1` or `25%`. No mark separates thousands.
    ///
    /// # Errors
    ///
    /// If the cell holds anything else.
    pub fn number(self, column: usize) -> Result<f64, Error> {
        let bytes = plain(self.text(column).as_bytes());
        let mut text = decode(&bytes).into_owned();
        if self.table.notation.stated != Some(DecimalMark::Point) {
            text = text.replace(',', ".");
        }
        if let Some(percent) = text.strip_suffix('%') {
            text = format!("{}e-2", percent.trim_end());
        }
        let cause = if text.is_empty() {
            "a number is missing"
        } else {
            "is not a number"
        };
        text.parse()
            .ok()
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| self.fault(column, cause))
    }

    /// The cell as a flag would give a length of time: `2,5` becomes `2.5`, and `0:05:00` becomes
    /// `300s`. Text that is no number, such as `5m`, stays as it is.
    ///
    /// # Errors
    ///
    /// If a mark in the number may be a decimal mark or a thousands mark.
    pub fn length(self, column: usize) -> Result<String, Error> {
        let text = self.text(column);
        match self.table.notation.number(text.as_bytes(), "length") {
            Ok(number) => Ok(number.to_string()),
            Err(error) if error.kind() == ErrorKind::Ambiguous => Err(self.fault(
                column,
                "may hold a decimal mark or a thousands mark; write it without that mark",
            )),
            Err(_) => Ok(clock_length(text.as_bytes())
                .map_or_else(|| text.to_owned(), |seconds| format!("{seconds}s"))),
        }
    }

    /// An error at this cell. Unless the cell is empty, `cause` follows its text: "is negative".
    pub fn fault(self, column: usize, cause: &str) -> Error {
        let error = Error::new(ErrorKind::Value, cause).in_file(&self.table.file);
        let error = error.on_line(self.line()).in_column(column);
        match self.text(column) {
            "" => error,
            text => error.found(text),
        }
    }
}

/// The first row that names an edge's ends, or else the last before any number.
fn find_header(rows: &[SampleRow]) -> Result<&SampleRow, Error> {
    let names_ends = |row: &&SampleRow| {
        let ends = Header {
            names: &row.fields,
            rows: &[],
        }
        .named_ends();
        !row.has_number_or_date() && row.fields.len() > 2 && !matches!(ends, Ok(None))
    };
    let first = rows
        .first()
        .ok_or_else(|| Error::new(ErrorKind::Empty, "the file is empty: it has no rows"))?;
    let data = rows
        .iter()
        .position(|row| row.fields.len() > 2 && row.has_number_or_date());
    let last_of_words = rows[..data.unwrap_or(1)].last();
    // A title may hold a number too, but has no header's worth of rows to show for it.
    let named = rows.iter().take(50).find(names_ends).filter(|header| {
        rows.iter()
            .filter(|row| {
                row.line < header.line && row.width == header.width && row.has_number_or_date()
            })
            .count()
            < 2
    });
    named.or(last_of_words).ok_or_else(|| {
        let error = Error::new(
            ErrorKind::Columns,
            "is no header, and a table needs one, such as source,target,p",
        );
        error.found(&first.fields.join(",")).on_line(first.line)
    })
}

/// The header's names, with one more in front if it stands over R's row names.
fn names_over_data(header: &SampleRow, rows: &[SampleRow]) -> Vec<String> {
    let data: Vec<_> = rows
        .iter()
        .filter(|row| row.line > header.line)
        .map(|row| row.fields.clone())
        .collect();
    let mut names = header.fields.clone();
    if data.iter().all(|row| row.len() == header.width + 1) && infer::has_row_names(&data) {
        names.insert(0, String::new());
    } else {
        names.resize(header.width, String::new());
    }
    names
}

/// Whether the start of a text file has a header with a probability and no time.
pub(super) fn is_model(head: &[u8], options: &Reader) -> bool {
    let options = Reader {
        encoding: None,
        budget: Budget::new(),
        ..options.clone()
    };
    let sample =
        Source::open(head, None, &options).and_then(|(source, _)| infer::sample(source, &options));
    let is_time = |name: &String| {
        vocabulary::claim(name).is_some_and(|claim| matches!(claim.role, Role::Time | Role::Start))
    };
    sample.is_ok_and(|sample| {
        find_header(&sample.rows).is_ok_and(|header| {
            header
                .fields
                .iter()
                .any(|name| vocabulary::is_probability(name))
                && !header.fields.iter().any(is_time)
        })
    })
}
