//! The conclusion of the survey: where the data starts, and what each column holds.

use super::by_name::Header;
use super::header::{self, Top};
use super::positions::{Positions, stated_positions};
use super::profile::Profile;
use super::sample::{Sample, SampleRow, commonest};
use super::{by_value, vocabulary};
use crate::io::columns::{Assignment, Role};
use crate::io::report::counted;
use crate::io::text::Dialect;
use crate::io::value::TimeKind;
use crate::io::{Columns, Delimiter, Error, Reader, Report};

/// Enough to tell vertices from times in most files, and in the rest.
const SAMPLED_ROWS: usize = 4096;
const SAMPLED_ROWS_IN_DOUBT: usize = 1 << 16;

/// Which rows of another width are read, with a warning. Others are errors: a lost or extra
/// delimiter moves values into the wrong columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ragged {
    None,
    /// Spreadsheets leave out empty cells at the end of a row.
    Shorter,
    /// The user named the columns.
    Any,
}

#[derive(Debug)]
pub(crate) struct Layout {
    pub positions: Positions,
    /// How many fields a row has.
    pub width: usize,
    /// How many of those are ever filled or named.
    pub filled_width: usize,
    pub ragged: Ragged,
    pub kind: TimeKind,
    /// The header's fields, to know it again where files were joined.
    pub header: Option<Vec<String>>,
    /// The line at which parsing starts.
    pub first_line: u64,
    /// The line of the first row, if that row may be at fault through the guesses made here.
    pub guessed_line: Option<u64>,
}

impl Layout {
    pub(crate) fn survey(
        sample: &mut Sample<'_>,
        options: &Reader,
        report: &mut Report,
    ) -> Result<Self, Error> {
        let top = find_top(sample, options);
        let data = &sample.rows[top.first_data.min(sample.rows.len())..];
        let first = data.first().cloned();
        let widths = data
            .iter()
            .filter(|row| row.could_be_data())
            .map(|row| row.width);
        let mut width = commonest(widths).map_or(3, |(width, _)| width);
        let mut filled_width = data
            .iter()
            .map(|row| row.fields.len())
            .max()
            .unwrap_or(0)
            .min(width);
        let mut rows = first
            .as_ref()
            .map_or_else(Vec::new, |row| sample.spread(row, SAMPLED_ROWS));

        let mut names = top.header.as_ref().map(|header| header.fields.clone());
        if let (Some(header), Some(names)) = (&top.header, &mut names) {
            // R writes no name above its row names.
            if width == header.width + 1 && filled_width == width && has_row_names(&rows) {
                names.insert(0, String::new());
            } else {
                width = header.width;
            }
            filled_width = names.len();
        }
        let on_header = |error: Error| match &top.header {
            Some(header) => error.on_line(header.line),
            None => error,
        };
        let stated =
            stated_positions(options.columns.as_ref(), names.as_deref()).map_err(on_header)?;
        let named = match (stated, &names) {
            (None, Some(names)) => Header { names, rows: &rows }
                .positions(&mut report.warnings)
                .map_err(on_header)?,
            _ => None,
        };
        let konect = if names.is_none() {
            konect_positions(sample, report)
        } else {
            None
        };
        let has_index = names
            .iter()
            .flatten()
            .next()
            .is_some_and(|name| vocabulary::is_index(name));
        let (positions, basis) = match (stated, named, konect) {
            (Some(positions), ..) => (positions, "as given"),
            (_, Some(positions), _) => (positions, "by name"),
            (.., Some(positions)) => (positions, "by its KONECT header"),
            _ => (
                guess_positions(
                    sample,
                    first.as_ref(),
                    &mut rows,
                    usize::from(has_index)..width,
                    report,
                )?,
                "by their values",
            ),
        };

        describe(positions, names.as_deref(), basis, report);
        describe_top(sample, &top, basis, report);
        Ok(Self {
            positions,
            width,
            filled_width,
            ragged: match (stated, &names) {
                (Some(_), _) => Ragged::Any,
                (None, Some(_)) if sample.dialect.delimiter != Delimiter::Space => Ragged::Shorter,
                _ => Ragged::None,
            },
            kind: Profile::of(&rows[..rows.len().min(200)], positions.start)
                .kind
                .unwrap_or_default(),
            // Comments are parsed too: they may declare vertices, or be rows that look like comments.
            first_line: top
                .first_data
                .checked_sub(1)
                .and_then(|last| sample.rows.get(last))
                .map_or(0, SampleRow::next_line),
            header: top.header.map(|header| header.fields),
            guessed_line: first
                .map(|row| row.line)
                .filter(|_| named.is_none() && stated.is_none()),
        })
    }
}

fn find_top(sample: &mut Sample<'_>, options: &Reader) -> Top {
    let top = header::find(sample, options);
    let first = sample.rows.get(top.first_data);
    // Under `u v date time` the date and the time of day are two columns.
    if sample.dialect.has_spaced_dates
        && top
            .header
            .as_ref()
            .zip(first)
            .is_some_and(|(header, row)| header.width > row.width)
    {
        sample.set_dialect(Dialect {
            has_spaced_dates: false,
            ..sample.dialect
        });
        return header::find(sample, options);
    }
    top
}

pub(crate) fn has_row_names(rows: &[Vec<String>]) -> bool {
    let first = Profile::of(rows, 0);
    first.is_index()
        || (rows.len() == 1 && rows[0].first().is_some_and(|name| name == "1"))
        || (rows.len() > 50
            && first.rises()
            && first.distinct() == rows.len()
            && first.least < 100.0)
}

/// KONECT's files start with a comment such as `% asym positive`, and are always `u v weight t`.
fn konect_positions(sample: &Sample<'_>, report: &mut Report) -> Option<Positions> {
    let (_, comment) = sample.comments.first()?;
    let words: Vec<_> = comment.strip_prefix('%')?.split_whitespace().collect();
    let [format @ ("sym" | "asym" | "bip"), _] = words[..] else {
        return None;
    };
    if format == "bip" {
        let warning =
            "the file is bipartite, but equal numbers on its two sides were read as one vertex";
        report.warnings.push(warning.to_owned());
    }
    // With three columns the values must say whether the third is a weight.
    let is_timed = |row: &SampleRow| row.fields.len() == 3 && row.fields[2].len() >= 9;
    (!sample.rows.iter().any(is_timed)).then_some(Positions::contacts(0, 1, 3))
}

/// Reads on if the guess is in doubt: the start of a sorted file is not like the whole.
fn guess_positions(
    sample: &mut Sample<'_>,
    first: Option<&SampleRow>,
    rows: &mut Vec<Vec<String>>,
    columns: std::ops::Range<usize>,
    report: &mut Report,
) -> Result<Positions, Error> {
    let Some(first) = first else {
        return Ok(Positions::contacts(0, 1, 2));
    };
    let mut guess = by_value::guess(rows, columns.clone());
    if !guess.as_ref().is_ok_and(|guess| !guess.is_doubtful) {
        while sample.grow()? {}
        *rows = sample.spread(first, SAMPLED_ROWS_IN_DOUBT);
        guess = by_value::guess(rows, columns);
    }
    let guess = guess.map_err(|error| error.on_line(first.line))?;
    let time = Profile::of(rows, guess.positions.start);
    if guess.is_doubtful || (time.distinct() == 1 && time.rows() >= 20) {
        report.warnings.push(format!(
            "the values do not clearly show that column {} is the time; if it is not, give --columns",
            guess.positions.start + 1
        ));
    }
    Ok(guess.positions)
}

fn describe(positions: Positions, names: Option<&[String]>, basis: &str, report: &mut Report) {
    let columns = Columns(Assignment::ByPosition(positions.roles()));
    let name = |(role, column): (Role, usize)| {
        Some((
            role,
            names?.get(column).filter(|name| !name.is_empty())?.clone(),
        ))
    };
    let by_name: Option<Vec<_>> = positions.roles().into_iter().map(name).collect();
    let shown = by_name.map_or_else(
        || columns.clone(),
        |roles| Columns(Assignment::ByName(roles)),
    );
    report.choices.push(format!("columns {shown} ({basis})"));
    report.columns = Some(columns);
}

fn describe_top(sample: &Sample<'_>, top: &Top, basis: &str, report: &mut Report) {
    let above = &sample.rows[..top.first_data.min(sample.rows.len())];
    let is_header = |row: &SampleRow| {
        top.header
            .as_ref()
            .is_some_and(|header| header.line == row.line)
    };
    let titles: Vec<_> = above.iter().filter(|row| !is_header(row)).collect();
    if !titles.is_empty() {
        report.choices.push(format!(
            "{} skipped",
            counted(titles.len() as u64, "title line")
        ));
    }
    if let Some(row) = titles.iter().find(|row| {
        top.header
            .as_ref()
            .map_or(row.has_number_or_date(), |header| {
                row.could_be_data() && row.width == header.width
            })
    }) {
        report.warnings.push(format!(
            "line {} was skipped as a title, but could be data",
            row.line
        ));
    }
    if let Some(header) = top
        .header
        .as_ref()
        .filter(|_| top.is_header_guessed && basis != "by name")
    {
        report
            .choices
            .push(format!("line {} taken as a header", header.line));
    }
}
