//! Rows that can be read, but perhaps not as they were meant.

use super::vertices::Vertices;
use super::zones::Offsets;
use crate::io::error::{counted, shortened};
use crate::io::reader::BadRows;
use crate::io::value::Decimal;
use crate::io::value::characters::decode;
use crate::io::{Error, ErrorKind, Message, OptionName, Report};
use crate::message;

const SUMMARY_WORDS: [&str; 7] = [
    "total",
    "totals",
    "grand total",
    "sum",
    "summe",
    "gesamt",
    "average",
];
const SHOWN_BAD_ROWS: usize = 3;

fn no_comments() -> Message {
    message!(
        "If labels may start with # or %, give {}",
        OptionName("no-comments")
    )
}

/// How often something happened, and its first instance.
#[derive(Debug, Default)]
pub(crate) struct Tally {
    count: u64,
    line: u64,
    text: String,
}

impl Tally {
    pub(crate) fn note(&mut self, line: u64, text: &[u8]) {
        if self.count == 0 {
            (self.line, self.text) = (line, shortened(&decode(text)));
        }
        self.count += 1;
    }

    fn absorb(&mut self, later: Self) {
        if self.count == 0 {
            *self = later;
        } else {
            self.count += later.count;
        }
    }

    fn happened(&self) -> Option<&Self> {
        (self.count > 0).then_some(self)
    }

    fn error(&self, kind: ErrorKind, cause: &str) -> Error {
        Error::new(kind, cause).found(&self.text).on_line(self.line)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Oddities {
    pub ragged_rows: Tally,
    pub commented_rows: Tally,
    pub headers: Tally,
    /// Rows that end at an earlier time of day than they start.
    pub overnight: Tally,
    /// Local times that the zone's clocks never showed.
    pub skipped_times: Tally,
    pub offsets: Offsets,
    skipped: u64,
    first_skipped: Vec<Error>,
    summaries: Tally,
    shortened_times: Tally,
}

impl Oddities {
    pub(crate) fn absorb(&mut self, later: Self) {
        self.ragged_rows.absorb(later.ragged_rows);
        self.commented_rows.absorb(later.commented_rows);
        self.headers.absorb(later.headers);
        self.overnight.absorb(later.overnight);
        self.skipped_times.absorb(later.skipped_times);
        self.offsets.absorb(later.offsets);
        self.skipped += later.skipped;
        self.first_skipped.extend(later.first_skipped);
        self.first_skipped.truncate(SHOWN_BAD_ROWS);
        self.summaries.absorb(later.summaries);
        self.shortened_times.absorb(later.shortened_times);
    }

    /// Counts a row that cannot be read, if it is to be skipped; or else returns its fault. A fault
    /// that is the whole file's is always returned.
    pub(crate) fn bad_row(&mut self, error: Error, bad_rows: BadRows) -> Result<(), Error> {
        if !error.is_of_one_row() || bad_rows == BadRows::Refused {
            return Err(error);
        }
        self.skipped += 1;
        if self.shows_next_bad_row() {
            self.first_skipped.push(error);
        }
        Ok(())
    }

    pub(crate) fn shows_next_bad_row(&self) -> bool {
        self.first_skipped.len() < SHOWN_BAD_ROWS
    }

    /// Looks for a spreadsheet's marks on a row: a line of totals, or a time cut to `1.70E+12`.
    pub(crate) fn examine(&mut self, line: u64, label: &[u8], time_text: &[u8], time: Decimal) {
        if is_summary(label) {
            self.summaries.note(line, label);
        }
        if time.digits >= 100_000_000_000 && time_text.len() <= 11 && time_text.contains(&b'E') {
            self.shortened_times.note(line, time_text);
        }
    }

    pub(crate) fn explain_emptiness(&mut self, has_header: bool) -> Error {
        if !self.first_skipped.is_empty() {
            return self
                .first_skipped
                .swap_remove(0)
                .and("no row could be read");
        }
        if let Some(rows) = self.commented_rows.happened() {
            let error = rows.error(
                ErrorKind::Empty,
                "was read as a comment, and so was every other row",
            );
            return error.advising(no_comments());
        }
        let cause = if has_header {
            "the file has a header but no rows"
        } else {
            "the file is empty: it has no rows"
        };
        Error::new(ErrorKind::Empty, cause)
    }

    pub(crate) fn report(&self, vertices: &Vertices, report: &mut Report) -> Result<(), Error> {
        report.skipped = self.skipped;
        if self.skipped > 0 {
            let shown: Vec<_> = self
                .first_skipped
                .iter()
                .map(|error| error.without_advice().to_string())
                .collect();
            report.warnings.push(format!(
                "skipped {} that could not be read: {}{}",
                counted(self.skipped, "row"),
                shown.join("; "),
                if self.skipped > shown.len() as u64 {
                    "; and so on"
                } else {
                    ""
                }
            ));
        }
        report
            .warnings
            .extend(self.overnight.happened().map(|rows| {
            format!(
                "{} ended at an earlier time of day than it began, first at `{}` on line {}; such \
                 an end was put on the next day",
                counted(rows.count, "row"),
                rows.text,
                rows.line
            )
        }));
        if let Some(times) = self.skipped_times.happened() {
            report.warnings.push(message!(
                "the clocks were put forward past {}, first `{}` on line {}; such a time was read \
                 as if they had not yet changed. Check that {} names the file's zone",
                counted(times.count, "time"),
                times.text.as_str(),
                times.line.to_string(),
                OptionName("timezone")
            ));
        }
        if let Some(rows) = self.commented_rows.happened() {
            let mark = rows.text.as_bytes()[0];
            if vertices.names().any(|label| label.first() == Some(&mark)) {
                let error = rows.error(
                    ErrorKind::Ambiguous,
                    "starts like a comment, but so do some labels",
                );
                return Err(error.advising(no_comments()));
            }
            report.warnings.push(message!(
                "skipped {} that could be data, first on line {}. {}",
                counted(rows.count, "comment"),
                rows.line.to_string(),
                no_comments()
            ));
        }
        if let Some(row) = self
            .summaries
            .happened()
            .filter(|rows| rows.count == 1 && !vertices.is_verbatim)
        {
            if vertices.kinds_of_word() == 1 {
                return Err(row.error(
                    ErrorKind::Row,
                    "starts a row of totals, not an edge; remove that row",
                ));
            }
            report.warnings.push(format!(
                "`{}` on line {} was read as a vertex",
                row.text, row.line
            ));
        }
        report
            .warnings
            .extend(self.ragged_rows.happened().map(|rows| {
                format!(
                    "{} had an unusual number of fields, first on line {}",
                    counted(rows.count, "row"),
                    rows.line
                )
            }));
        report
            .warnings
            .extend(self.shortened_times.happened().map(|times| {
                format!(
                    "times such as `{}` on line {} may have lost digits in a spreadsheet",
                    times.text, times.line
                )
            }));
        let repeated =
            |headers: &Tally| format!("{} skipped", counted(headers.count, "repeated header"));
        report.choices.extend(self.headers.happened().map(repeated));
        Ok(())
    }
}

/// Whether a spreadsheet's row of totals might start with this label.
pub(crate) fn is_summary(label: &[u8]) -> bool {
    let word = label.strip_suffix(b":").unwrap_or(label);
    SUMMARY_WORDS
        .iter()
        .any(|summary| word.eq_ignore_ascii_case(summary.as_bytes()))
}
