//! Finds the delimiter: the one under which most rows have the same width and hold a time.

use super::profile::commonest;
use super::top;
use crate::io::bytes::source::Source;
use crate::io::rows::{Dialect, Sample, SampleRow};
use crate::io::value::TimeKind;
use crate::io::{Delimiter, Error, Reader};

/// On a tie the earlier wins, because the later are more often part of a value.
pub(crate) const MARKED_DELIMITERS: [Delimiter; 5] = [
    Delimiter::Tab,
    Delimiter::Semicolon,
    Delimiter::Comma,
    Delimiter::Pipe,
    Delimiter::DoubleColon,
];

struct Trial {
    dialect: Dialect,
    /// The rows that could be data and have the commonest width of such rows.
    regular: Vec<SampleRow>,
    /// How many rows were split at all: the last resort, which keeps error messages to the point.
    split: usize,
    /// Whether the first row names both ends of an edge, and the others are as wide.
    is_headed: bool,
}

impl Trial {
    fn run(sample: &Sample<'_>, dialect: Dialect) -> Self {
        let mut rows = sample.first_rows(dialect);
        let split = rows.iter().filter(|row| row.width > 1).count();
        let is_headed = rows.split_first().is_some_and(|(first, rest)| {
            let as_wide = rest.iter().filter(|row| row.width == first.width);
            let holds_mark = |name: &String| name.contains([',', ';', '|']);
            top::names_both_ends(&first.fields)
                && !(dialect.delimiter == Delimiter::Space && first.fields.iter().any(holds_mark))
                && 2 * as_wide.count() > rest.len()
        });
        // In `a, b, 5` the spaces are padding.
        let is_padding = |row: &SampleRow| {
            matches!(dialect.delimiter, Delimiter::Space | Delimiter::Tab)
                && row
                    .fields
                    .iter()
                    .filter(|field| field.ends_with([',', ';', '|']))
                    .count()
                    >= 2
        };
        rows.retain(|row| row.could_be_data() && !is_padding(row));
        let width = commonest(rows.iter().map(|row| row.width)).map(|(width, _)| width);
        rows.retain(|row| Some(row.width) == width);
        Self {
            dialect,
            regular: rows,
            split,
            is_headed,
        }
    }

    fn score(&self) -> usize {
        self.regular.len()
    }

    fn width(&self) -> usize {
        self.regular.first().map_or(0, |row| row.width)
    }

    fn fields(&self) -> impl Iterator<Item = &str> {
        self.regular
            .iter()
            .flat_map(|row| &row.fields)
            .map(String::as_str)
    }
}

/// The first rows of a text file, in the dialect that they show.
pub(crate) fn sample<'a>(source: Source<'a>, options: &Reader) -> Result<Sample<'a>, Error> {
    Sample::take(source, options, choose)
}

fn choose(sample: &Sample<'_>, given: Option<Delimiter>) -> Dialect {
    let dialect = |delimiter| Dialect {
        delimiter,
        has_spaced_dates: false,
        ..sample.dialect
    };
    if let Some(delimiter) = given.filter(|&delimiter| delimiter != Delimiter::Space) {
        return dialect(delimiter);
    }
    let words = Trial::run(sample, dialect(Delimiter::Space));
    let joined = Trial::run(
        sample,
        Dialect {
            has_spaced_dates: true,
            ..words.dialect
        },
    );
    let has_spaced_dates = joined.score() >= words.score() && joined.width() < words.width();
    let spaced = if has_spaced_dates { joined } else { words };

    let trials = MARKED_DELIMITERS
        .into_iter()
        .rev()
        .map(|delimiter| Trial::run(sample, dialect(delimiter)));
    match trials.max_by_key(|trial| {
        (
            trial.score(),
            if trial.score() == 0 { trial.split } else { 0 },
        )
    }) {
        Some(marked) if given.is_none() && !spaces_win(&spaced, &marked) => marked.dialect,
        _ => spaced.dialect,
    }
}

fn spaces_win(spaced: &Trial, marked: &Trial) -> bool {
    if marked.is_headed && !spaced.is_headed {
        return false;
    }
    // Addresses such as `fe80::1` hold two colons too.
    if marked.dialect.delimiter == Delimiter::DoubleColon && spaced.score() >= marked.score().max(1)
    {
        return true;
    }
    if spaced.score() == 0 && marked.score() == 0 {
        return spaced.split > 2 * marked.split;
    }
    if spaced.score() > 2 * marked.score() {
        return true;
    }
    if spaced.score() < marked.score() {
        return false;
    }
    let is_time = |text: &str| TimeKind::of(text.as_bytes()).is_some();
    if marked.dialect.delimiter == Delimiter::Tab {
        // Tabs and spaces are mixed, from row to row or within each.
        let is_several = |field: &&str| {
            field
                .split_once(' ')
                .is_some_and(|(first, _)| is_time(first))
                && !is_time(field)
        };
        (spaced.score() > marked.score() && spaced.width() <= marked.width())
            || marked.fields().filter(is_several).count() >= marked.score()
    } else {
        // The commas may all be inside numbers, as in `a b 1,234,567`.
        let mark = char::from(marked.dialect.delimiter.byte());
        spaced
            .fields()
            .filter(|field| field.contains(mark))
            .all(is_time)
    }
}
