//! The conclusion of the survey: where the data starts, and what each column holds.

use super::header::Header;
use super::plan::{Plan, Survey};
use super::positions::Positions;
use super::profile::{Profile, commonest};
use super::top::{self, Top};
use super::{by_value, events, family, vocabulary};
use crate::io::error::counted;
use crate::io::rows::{Dialect, Sample, SampleRow};
use crate::io::{Delimiter, Error, OptionName, Reader, Report};
use crate::message;

/// Enough to tell vertices from times in most files, and in the rest.
const SAMPLED_ROWS: usize = 4096;
const SAMPLED_ROWS_IN_DOUBT: usize = 1 << 16;
/// What a sampled row may take, with the profiles of its columns.
const BYTES_PER_SAMPLED_ROW: u64 = 2048;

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
    pub plan: Plan,
    /// How many fields a row has.
    pub width: usize,
    /// How many of those are ever filled or named.
    pub filled_width: usize,
    pub ragged: Ragged,
    has_only_pairs: bool,
    /// The header's fields, to know it again where files were joined.
    pub header: Option<Vec<String>>,
    /// The line at which parsing starts.
    pub first_line: u64,
    /// The line of the first row, if that row may be at fault through the guesses made here.
    pub guessed_line: Option<u64>,
}

impl Layout {
    /// Whether the rows are mere pairs.
    pub(crate) fn lacks_time(&self) -> bool {
        self.has_only_pairs && self.ragged != Ragged::Any
    }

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

        let run = events_run(sample, first.as_ref(), &mut rows)?;

        let mut names = Vec::new();
        if let Some(header) = &top.header {
            (names, width) = fit_header(header, (width, filled_width), &rows, report);
            filled_width = names.len();
        }
        let on_header = |error: Error| match &top.header {
            Some(header) => error.on_line(header.line),
            None => error,
        };
        let known = survey(&names, &rows, &run, options);
        let stated = known.stated().map_err(on_header)?;
        let named = match stated {
            None if top.header.is_some() => known.named(&mut report.warnings).map_err(on_header)?,
            _ => None,
        };
        let found = (stated.map(|positions| (positions, "as given")))
            .or(named.map(|positions| (positions, "by name")))
            .or_else(|| family::positions(sample, &rows, &run).filter(|_| top.header.is_none()));
        let (positions, basis) = if let Some(found) = found {
            found
        } else {
            let has_index = names.first().is_some_and(|name| vocabulary::is_index(name));
            let columns = usize::from(has_index)..width;
            let guess =
                guess_positions(sample, first.as_ref(), &mut rows, columns, options, report)?;
            let header = Header {
                names: &names,
                rows: &rows,
            };
            report.warnings.extend(family::quadruples(&rows, guess));
            let guess = events::with_event(header, &run, guess, &mut report.warnings);
            (guess, "by their values")
        };
        if top.has_count_line && width == 4 && stated.is_none() {
            report.warnings.push(message!(
                "the first line counts the vertices, as in TGLib's files, but no travel time was \
                 read; if the fourth column holds it, give {} u,v,t,travel",
                OptionName("columns")
            ));
        }

        let known = survey(&names, &rows, &run, options);
        let mut plan = known.plan(positions, basis, report).map_err(on_header)?;
        if family::has_two_sides(sample) {
            plan.sides = known.sides(true);
        }
        describe_top(sample, &top, basis, report);
        Ok(Self {
            plan,
            has_only_pairs: sample.rows.iter().all(|row| row.fields.len() == 2),
            width,
            filled_width,
            ragged: match (stated, &top.header) {
                (Some(_), _) => Ragged::Any,
                (None, Some(_)) if sample.dialect.delimiter != Delimiter::Space => Ragged::Shorter,
                _ => Ragged::None,
            },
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
    let top = top::find(sample, options);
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
        return top::find(sample, options);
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

fn survey<'a>(
    names: &'a [String],
    rows: &'a [Vec<String>],
    run: &'a [Vec<String>],
    options: &'a Reader,
) -> Survey<'a> {
    Survey {
        header: Header { names, rows },
        run,
        options,
    }
}

/// The names over the columns of the data, and the width of a row. The rows have `width` fields,
/// of which `filled` are ever filled.
fn fit_header(
    header: &SampleRow,
    (width, filled): (usize, usize),
    rows: &[Vec<String>],
    report: &mut Report,
) -> (Vec<String>, usize) {
    let mut names = header.fields.clone();
    let last = names.last().map_or("", String::as_str);
    if width > header.width && vocabulary::has_word(last, &["features", "feature"]) {
        report
            .choices
            .push("a list of features left out at the end of each row".to_owned());
        return (names, width);
    }
    if width != header.width + 1 || filled != width || !has_row_names(rows) {
        return (names, header.width);
    }
    // R writes no name above its row names. But rows may be sorted by a first column of vertices.
    let is_like_vertices = Profile::of(rows, 0).shared_with(&Profile::of(rows, 1)) > 0.5;
    if is_like_vertices || rows.len() < 3 && Profile::of(rows, 1).kind.is_some() {
        report.warnings.push(message!(
            "every row is one field longer than the header, so its first field was left out \
             as a row name; if the last is the extra one, give {} by position, such as u,v,t",
            OptionName("columns")
        ));
    } else {
        report
            .choices
            .push("the first field of each row left out as a row name".to_owned());
    }
    names.insert(0, String::new());
    (names, width)
}

/// The first rows with no gaps, if a column may hold events. A trace may start with many edges
/// that come up, so this reads on until one goes down.
fn events_run(
    sample: &mut Sample<'_>,
    first: Option<&SampleRow>,
    rows: &mut Vec<Vec<String>>,
) -> Result<Vec<Vec<String>>, Error> {
    let columns = events::candidates(rows);
    let Some(first) = first.filter(|_| !columns.is_empty()) else {
        return Ok(Vec::new());
    };
    let only_rises = |rows: &[Vec<String>]| {
        (columns.iter()).any(|&c| events::is_spelled_out(rows, c) && !events::has_down(rows, c))
    };
    while only_rises(rows) && sample.grow()? {
        *rows = sample.spread(first, SAMPLED_ROWS);
    }
    Ok(sample.run(first, 4 * SAMPLED_ROWS))
}

/// Reads on if the guess is in doubt: the start of a sorted file is not like the whole.
fn guess_positions(
    sample: &mut Sample<'_>,
    first: Option<&SampleRow>,
    rows: &mut Vec<Vec<String>>,
    columns: std::ops::Range<usize>,
    options: &Reader,
    report: &mut Report,
) -> Result<Positions, Error> {
    let Some(first) = first else {
        return Ok(Positions::contacts(0, 1, 2));
    };
    let mut guess = by_value::guess(rows, columns.clone());
    if !guess.as_ref().is_ok_and(|guess| !guess.is_doubtful) {
        while sample.grow()? {}
        let affordable = options.budget.memory_limit() / BYTES_PER_SAMPLED_ROW;
        let count = affordable.clamp(SAMPLED_ROWS as u64, SAMPLED_ROWS_IN_DOUBT as u64);
        *rows = sample.spread(first, count as usize);
        guess = by_value::guess(rows, columns);
    }
    let guess = guess.map_err(|error| error.on_line(first.line))?;
    let column = guess.positions.first().unwrap_or_default();
    let time = Profile::of(rows, column);
    if guess.is_doubtful || (time.distinct() == 1 && time.rows() >= 20) {
        report.warnings.push(message!(
            "the values do not clearly show that column {} is the time; if it is not, give {}",
            (column + 1).to_string(),
            OptionName("columns")
        ));
    }
    Ok(guess.positions)
}

fn describe_top(sample: &Sample<'_>, top: &Top, basis: &str, report: &mut Report) {
    let above = &sample.rows[..top.first_data.min(sample.rows.len())];
    let is_header = |row: &SampleRow| {
        top.header
            .as_ref()
            .is_some_and(|header| header.line == row.line)
    };
    if top.has_count_line {
        report
            .choices
            .push("a count on the first line skipped".to_owned());
        return;
    }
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
