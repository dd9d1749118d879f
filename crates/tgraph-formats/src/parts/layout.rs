//! How a text file lays out its rows, as far as that decides whether it is like another.
//!
//! This only lines files up. What their columns mean is the core's to find, from the joined table.

use std::io::Read;

use tgraph_core::Budget;
use tgraph_core::io::{Error, Format, Reader};

use super::partitions;
use crate::choice::base_name;
use crate::decompress::Stream;
use crate::fault::check_stop;
use crate::signature::HEAD_BYTES;

pub(super) const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";
const DELIMITERS: [u8; 4] = [b'|', b';', b',', b'\t'];

#[derive(Default)]
pub(super) struct Layout {
    /// A space stands for any run of spaces and tabs.
    pub delimiter: u8,
    /// The number of fields in a row; 0 if there is no row.
    pub width: usize,
    /// The names in the header, in lower case; none if there is no header.
    pub names: Vec<String>,
    /// The header's line, counted from 1; 0 if there is no header.
    pub header_line: u64,
    /// The comments at the top that may say what the rows mean.
    comments: Vec<Vec<u8>>,
    /// The letters that the file's name starts with, and its extension.
    family: (String, String),
}

pub(super) fn is_comment(line: &[u8]) -> bool {
    line.starts_with(b"#") || line.starts_with(b"%")
}

/// The fields of a row as they are written, and whether it ends inside quotes.
pub(super) fn split(row: &[u8], delimiter: u8) -> (Vec<&[u8]>, bool) {
    let mut fields = Vec::new();
    let mut start = 0;
    let mut is_blank = true;
    let mut has_quotes = false;
    let mut is_inside = false;
    for (at, &byte) in row.iter().enumerate() {
        if byte == b'"' && (is_blank || has_quotes) {
            has_quotes = true;
            is_inside = !is_inside;
        } else if !is_inside && (byte == delimiter || (delimiter == b' ' && byte == b'\t')) {
            fields.push(&row[start..at]);
            start = at + 1;
            is_blank = true;
            has_quotes = false;
            continue;
        }
        is_blank &= byte == b' ';
    }
    fields.push(&row[start..]);
    if delimiter == b' ' {
        fields.retain(|field| !field.is_empty());
    }
    (fields, is_inside)
}

/// Whether some word of it starts as a number or a date does, which no column's name does.
fn has_number(line: &[u8]) -> bool {
    let mut words = line.split(|byte| b" \t,;|\"".contains(byte));
    words.any(|word| matches!(word, [b'0'..=b'9', ..] | [b'-' | b'.', b'0'..=b'9', ..]))
}

impl Layout {
    /// `None` for what cannot be joined line by line, such as JSON or UTF-16.
    pub(super) fn of(
        stream: Stream<'_>,
        name: &str,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        check_stop(budget)?;
        let mut head = Vec::new();
        stream.take(HEAD_BYTES).read_to_end(&mut head)?;
        let text = head.strip_prefix(UTF8_MARK).unwrap_or(&head);
        if text.trim_ascii().is_empty() {
            return Ok(Some(Self::default()));
        }
        let is_text = (Reader::new().open(text, name)).is_ok_and(|it| it.format() == Format::Text);
        let mut lines: Vec<&[u8]> = text.split(|&byte| byte == b'\n').collect();
        if head.len() as u64 == HEAD_BYTES {
            lines.pop();
        }
        let has_bare_return = |line: &&[u8]| line.trim_ascii().contains(&b'\r');
        if !is_text || text.contains(&0) || lines.first().is_none_or(has_bare_return) {
            return Ok(None);
        }
        let is_row = |line: &&[u8]| !is_comment(line) && !line.trim_ascii().is_empty();
        let rows = || lines.iter().copied().filter(is_row).take(100);
        if rows().next().is_none() {
            return Ok(((head.len() as u64) < HEAD_BYTES).then(Self::default));
        }
        // All columns but one may be in the folders' names, and then there is no delimiter to find.
        let is_one_name = |row: &[u8]| {
            let is_delimiter = |byte: &u8| DELIMITERS.contains(byte) || *byte == b' ';
            !has_number(row) && !row.trim_ascii().iter().any(is_delimiter)
        };
        let has_one_column = !partitions(name).is_empty() && rows().next().is_some_and(is_one_name);
        let delimiter = if has_one_column {
            b','
        } else {
            delimiter(&rows().collect::<Vec<_>>())
        };

        // A header is the first of the widest rows above the data; any others there are titles.
        let widest = rows().map(|row| filled(row, delimiter)).max().unwrap_or(0);
        let is_data = |line: &&[u8]| {
            is_row(line) && has_number(line) && filled(line, delimiter) >= widest.min(3)
        };
        let top = &lines[..lines.iter().position(is_data).unwrap_or(lines.len())];
        let header = (0..top.len()).filter(|&at| is_row(&top[at]) && !has_number(top[at]));
        let header = header.rev().max_by_key(|&at| filled(top[at], delimiter));
        let header = header.filter(|&at| has_one_column || filled(top[at], delimiter) > 1);
        let first_row = header.map_or(lines.get(top.len()), |at| top.get(at));
        let first_row = first_row
            .map(|row| split(row.trim_ascii_end(), delimiter).0)
            .unwrap_or_default();

        let is_telling = |line: &&[u8]| {
            line.starts_with(b"#tgraph:file")
                || (header.is_none() && is_comment(line) && !has_number(line))
        };
        let file = base_name(name).to_lowercase();
        let extension = file
            .rsplit('.')
            .find(|part| !["gz", "zst", "xz", "bz2"].contains(part));
        Ok(Some(Self {
            delimiter,
            width: first_row.len().max(1),
            names: header.map_or(Vec::new(), |_| {
                first_row.iter().map(|it| column_name(it)).collect()
            }),
            header_line: header.map_or(0, |at| at as u64 + 1),
            comments: (top.iter().copied().filter(is_telling))
                .map(|line| line.trim_ascii().to_vec())
                .collect(),
            family: (
                file.chars().take_while(|c| c.is_alphabetic()).collect(),
                extension
                    .filter(|it| it.starts_with(char::is_alphabetic) && file.contains('.'))
                    .unwrap_or_default()
                    .to_owned(),
            ),
        }))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.width == 0
    }

    /// Files with a header must have the same names, in any order. Without one, only their own
    /// names can tell the parts of a table from two tables that are equally wide.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        let sorted = |names: &[String]| {
            let mut names = names.to_vec();
            names.sort_unstable();
            names
        };
        let names = sorted(&self.names);
        let is_distinct = names.windows(2).all(|pair| pair[0] != pair[1]);
        (self.delimiter, self.width, &self.comments)
            == (other.delimiter, other.width, &other.comments)
            && (self.names == other.names || (is_distinct && names == sorted(&other.names)))
            && (!names.is_empty() || self.family == other.family)
    }

    pub(super) fn bytes(&self) -> u128 {
        let names = self.names.iter().map(String::len);
        let texts = names.chain(self.comments.iter().map(Vec::len));
        512 + texts.map(|length| 32 + length as u128).sum::<u128>()
    }
}

/// The delimiter that the most rows have, and of those the one that the middle row has most often.
fn delimiter(rows: &[&[u8]]) -> u8 {
    // What stands in quotes says nothing, and may run over several lines.
    let text = rows.join(&b'\n');
    let unquoted = text
        .split(|&byte| byte == b'"')
        .step_by(2)
        .collect::<Vec<_>>()
        .concat();
    let rows: Vec<&[u8]> = unquoted.split(|&byte| byte == b'\n').collect();
    let rank = |&delimiter: &u8| {
        let mut widths: Vec<usize> = rows
            .iter()
            .map(|row| split(row, delimiter).0.len())
            .collect();
        widths.retain(|&width| width > 1);
        widths.sort_unstable();
        (widths.len(), widths.get(widths.len() / 2).copied())
    };
    let best = DELIMITERS.into_iter().max_by_key(rank);
    best.filter(|best| 2 * rank(best).0 >= rows.len())
        .unwrap_or(b' ')
}

fn filled(row: &[u8], delimiter: u8) -> usize {
    let (fields, _) = split(row.trim_ascii_end(), delimiter);
    fields.iter().filter(|field| !field.is_empty()).count()
}

fn column_name(field: &[u8]) -> String {
    let name = String::from_utf8_lossy(field.trim_ascii());
    name.trim_matches('"').to_lowercase()
}
