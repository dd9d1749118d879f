//! Tables that say something of each vertex, and plain lists of vertices.

use std::borrow::Cow;

use super::{Table, names_over_data};
use crate::io::bytes::source::Source;
use crate::io::collect::labels::composed;
use crate::io::infer::{MARKED_DELIMITERS, vocabulary};
use crate::io::rows::{Content, Dialect, Sample, SampleRow, line_end, next_line};
use crate::io::value::characters::{decode, trim};
use crate::io::{Delimiter, Error, Reader, Report, limits};

/// A header further down than this is more likely a stray row.
const MOST_TITLE_ROWS: usize = 50;
/// A table that was pasted from Markdown stands between two of these.
const FENCE: &str = "```";
/// What a short label takes once its reader has copied it, beyond its own bytes.
const BYTES_PER_LISTED_LABEL: usize = 64;

/// What the caller knows of the table.
#[derive(Clone, Copy)]
pub(in crate::io) struct Expected<'a> {
    /// The names of the columns that may stand beside the vertex.
    pub columns: &'a [&'a str],
    pub is_vertex: &'a dyn Fn(&str) -> bool,
}

impl Expected<'_> {
    fn has_vertex(self, text: &str) -> bool {
        (self.is_vertex)(&composed(text.into()))
    }

    /// How surely `row` is the header: the share of its fields that are known names, in percent.
    fn claim(
        self,
        row: &SampleRow,
        next: Option<&SampleRow>,
        delimiter: Delimiter,
    ) -> Option<usize> {
        let count = |names| (row.fields.iter().filter(|field| is_among(field, names))).count();
        let vertex_columns = count(Table::VERTEX_NAMES);
        let others = count(self.columns);
        let is_header = match &row.fields[..] {
            _ if vertex_columns == 0 => false,
            [only] => !self.has_vertex(only),
            // `Bus stop` is a label.
            _ if delimiter == Delimiter::Space => others > 0,
            // `Central, station` is one too, unless a vertex stands under `station`.
            names => {
                let cells = names.iter().zip(next.iter().flat_map(|next| &next.fields));
                let mut under = cells.filter(|(name, _)| is_among(name, Table::VERTEX_NAMES));
                others > 0
                    || under.any(|(name, cell)| self.has_vertex(cell) && !self.has_vertex(name))
            }
        };
        is_header.then(|| 100 * (vertex_columns + others) / row.fields.len())
    }

    /// The likeliest header among `rows`, after its claim. Of equals it is the first.
    fn header(self, rows: &[SampleRow], delimiter: Delimiter) -> Option<(usize, SampleRow)> {
        let is_data = |row: &SampleRow| row.fields.iter().any(|field| self.has_vertex(field));
        let rows = &rows[..rows.len().min(MOST_TITLE_ROWS)];
        // Below the first vertex, a lone `stop` is a misspelt label rather than a header.
        let first_data = rows.iter().position(is_data).unwrap_or(rows.len());
        let claims = (rows.iter().enumerate())
            .filter(|&(index, row)| index <= first_data || row.fields.len() > 1)
            .filter_map(|(index, row)| {
                Some((self.claim(row, rows.get(index + 1), delimiter)?, row))
            });
        let best = (claims.rev()).max_by_key(|&(claim, row)| (row.fields.len() > 1, claim));
        best.map(|(claim, row)| (claim, row.clone()))
    }

    /// The dialect under which some row is most like a header of several columns.
    fn dialect(self, sample: &Sample<'_>, given: Option<Delimiter>) -> Dialect {
        let dialect = |delimiter| Dialect {
            delimiter,
            ..sample.dialect
        };
        let claim = |&delimiter: &Delimiter| {
            let header = self.header(&sample.first_rows(dialect(delimiter)), delimiter);
            header.map(|(claim, row)| (row.fields.len() > 1, claim))
        };
        let all = MARKED_DELIMITERS.into_iter().chain([Delimiter::Space]);
        dialect(
            given
                .or_else(|| all.rev().max_by_key(claim))
                .unwrap_or(Delimiter::Tab),
        )
    }

    /// The label on a line of a list. A line that is no vertex as it stands may be a comment, or
    /// have the quotes and the empty cells that a spreadsheet writes.
    fn listed(self, line: &[u8]) -> Option<Cow<'_, [u8]>> {
        let line = trim(line);
        let is_marked = |byte: &u8| b"#%`\",;|".contains(byte);
        let is_plain = !(line.first().is_some_and(is_marked) || line.last().is_some_and(is_marked));
        if is_plain || self.has_vertex(&decode(line)) {
            return (!line.is_empty()).then_some(line.into());
        }
        if matches!(line, [b'#' | b'%'] | [b'#' | b'%', b' ' | b'#', ..])
            || line.starts_with(FENCE.as_bytes())
        {
            return None;
        }
        let mut fields = Vec::new();
        for delimiter in MARKED_DELIMITERS {
            let dialect = Dialect {
                delimiter,
                has_comments: false,
                has_spaced_dates: false,
            };
            let Ok(row) = dialect.split(line, 0, &mut fields) else {
                continue;
            };
            fields.retain(|field| !field.is_missing(line));
            match (&fields[..], row.content) {
                (_, Content::Blank) => return None,
                ([only], _) if only.of(line) != line => return Some(only.of(line)),
                _ => {}
            }
        }
        Some(line.into())
    }
}

fn is_among(field: &str, names: &[&str]) -> bool {
    let words = vocabulary::words(field);
    names.iter().any(|name| vocabulary::words(name) == words)
}

impl Table {
    pub(in crate::io) fn read_vertices(
        source: Source<'_>,
        expected: Expected<'_>,
        options: &Reader,
        report: &mut Report,
    ) -> Result<Self, Error> {
        // A label may start with `#`, so comments are told from rows here, by their vertices.
        let options = &options.clone().with_comments(false);
        let sample = Sample::take(source, options, |sample, given| {
            expected.dialect(sample, given)
        })?;
        let header = expected.header(&sample.rows, sample.dialect.delimiter);
        let Some((_, header)) = header else {
            return Self::read_list(sample, None, expected, options, report);
        };
        if header.fields.len() == 1 {
            return Self::read_list(sample, Some(&header), expected, options, report);
        }
        let names = names_over_data(&header, &sample.rows);
        let is_comment = |cells: &[Cow<'_, [u8]>]| {
            let first = decode(&cells[0]);
            (first.starts_with(['#', '%']) || first.starts_with(FENCE))
                && !expected.has_vertex(&first)
        };
        Self::read_under(sample, &header, names, is_comment, options, report)
    }

    /// Each line is one label, whatever it holds.
    fn read_list(
        sample: Sample<'_>,
        header: Option<&SampleRow>,
        expected: Expected<'_>,
        options: &Reader,
        report: &Report,
    ) -> Result<Self, Error> {
        let names = vec![Self::VERTEX_NAMES[0].to_owned()];
        let mut table = Self::empty(names, header.map(|row| row.line), options, report);
        let mut chunks = sample.into_chunks(header.map_or(0, SampleRow::next_line));
        for chunk in chunks.by_ref() {
            let mut start = 0;
            let mut line = chunk.first_line;
            while start < chunk.bytes.len() {
                let end = line_end(&chunk.bytes, start);
                let is_header = |label: &[u8]| header.is_some_and(|h| h.fields[0] == decode(label));
                if let Some(label) = expected.listed(&chunk.bytes[start..end])
                    && !is_header(&label)
                {
                    (table.push(line, &[label], &mut None)).map_err(|error| error.on_line(line))?;
                }
                start = next_line(&chunk.bytes, end);
                line += 1;
            }
            let bytes = 2 * table.cells.len() + BYTES_PER_LISTED_LABEL * table.lines.len();
            limits::check_memory(&options.budget, bytes as u128)?;
        }
        chunks.check_complete()?;
        Ok(table)
    }
}
