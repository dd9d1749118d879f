//! The options for reading.

use std::time::Duration;

use super::value::{ExactTime, TimeStyle};
use super::{
    Columns, DateOrder, DecimalMark, Delimiter, Encoding, Error, OptionName, Report, collect,
};
use crate::{Budget, ClockUnit, Dataset, Zone};

/// Reads graphs from text, JSON and binary files, compressed with gzip or not.
///
/// It finds the format, encoding, delimiter, header, columns and form of the times from the content.
/// The options are for files that leave one of them open.
///
/// Vertices are numbered in the order of their labels (`9`, `10`, `v2`, `v10`), so the result does
/// not depend on the order of the rows, nor on the number of threads in rayon's pool. A binary file
/// keeps the numbering that it was written with.
///
/// # Examples
///
/// ```
/// use tgraph_core::io::{DateOrder, Reader};
///
/// let file = "ann,bo,01/02/1970\n".as_bytes();
/// assert_eq!(Reader::new().read(file, "a.csv").unwrap_err().flag(), Some("--date-order"));
///
/// let (network, _) = Reader::new().with_date_order(DateOrder::MonthFirst).read(file, "a.csv")?;
/// assert_eq!(network.graph().view().lifetime().unwrap().start, 86_400);
/// # Ok::<(), tgraph_core::io::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reader {
    pub(super) columns: Option<Columns>,
    pub(super) delimiter: Option<Delimiter>,
    pub(super) encoding: Option<Encoding>,
    pub(super) has_header: Option<bool>,
    pub(super) has_comments: bool,
    pub(super) skipped_lines: u64,
    pub(super) style: TimeStyle,
    pub(super) budget: Budget,
    pub(super) is_bipartite: Option<bool>,
    pub(super) is_half_open: Option<bool>,
    pub(super) bad_rows: BadRows,
    pub(super) left_out: Vec<String>,
    pub(super) time_unit: Option<ClockUnit>,
    pub(super) travel: Travel,
    pub(super) reads_weights: bool,
    pub(super) reads_trips: bool,
}

impl Default for Reader {
    fn default() -> Self {
        Self::new()
    }
}

impl Reader {
    /// A reader that finds everything from the content.
    pub fn new() -> Self {
        Self {
            columns: None,
            delimiter: None,
            encoding: None,
            has_header: None,
            has_comments: true,
            skipped_lines: 0,
            style: TimeStyle::default(),
            budget: Budget::new(),
            is_bipartite: None,
            is_half_open: None,
            bad_rows: BadRows::Refused,
            left_out: Vec::new(),
            time_unit: None,
            travel: Travel::Directed,
            reads_weights: false,
            reads_trips: false,
        }
    }

    /// States the roles of the columns (`--columns`). Rows may then differ in length.
    #[must_use]
    pub fn with_columns(mut self, columns: Columns) -> Self {
        self.columns = Some(columns);
        self
    }

    /// States the delimiter (`--delimiter`).
    #[must_use]
    pub fn with_delimiter(mut self, delimiter: Delimiter) -> Self {
        self.delimiter = Some(delimiter);
        self
    }

    /// States the encoding (`--encoding`). A byte-order mark overrules it.
    #[must_use]
    pub fn with_encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// States whether there is a header (`--header`, `--no-header`).
    #[must_use]
    pub fn with_header(mut self, has_header: bool) -> Self {
        self.has_header = Some(has_header);
        self
    }

    /// With `false`, lines that start with `#` or `%` are rows like any other (`--no-comments`).
    #[must_use]
    pub fn with_comments(mut self, has_comments: bool) -> Self {
        self.has_comments = has_comments;
        self
    }

    /// Skips this many lines at the top (`--skip-lines`).
    #[must_use]
    pub fn with_skipped_lines(mut self, count: u64) -> Self {
        self.skipped_lines = count;
        self
    }

    /// States the order of day and month (`--date-order`).
    #[must_use]
    pub fn with_date_order(mut self, order: DateOrder) -> Self {
        self.style.date_order = Some(order);
        self
    }

    /// States the decimal mark (`--decimal`).
    #[must_use]
    pub fn with_decimal_mark(mut self, mark: DecimalMark) -> Self {
        self.style.decimal_mark = Some(mark);
        self
    }

    /// Rounds times to this many decimal places, a half upwards (`--round-times`). Without it,
    /// times that cannot all be held exactly are an error.
    #[must_use]
    pub fn with_rounded_times(mut self, places: u8) -> Self {
        self.style.rounding = Some(places);
        self
    }

    /// Sets the memory limit (`--memory-limit`), the stop flag and the progress callback. The time
    /// limit does not apply, because half a file is no answer.
    #[must_use]
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.budget = budget.with_time_limit(Duration::MAX);
        self
    }

    /// States whether the two columns of vertices name different things, such as users and items
    /// (`--bipartite`, `--no-bipartite`). Their labels then become `u:LABEL` and `v:LABEL`.
    ///
    /// Unstated, they are kept apart if the header says that they differ and a label is in both.
    #[must_use]
    pub fn with_bipartite(mut self, is_bipartite: bool) -> Self {
        self.is_bipartite = Some(is_bipartite);
        self
    }

    /// States whether an interval's end is excluded (`--half-open`, `--closed`). Unstated, it is
    /// for durations, events and `onset,terminus`. An interval whose ends are equal is that one time.
    #[must_use]
    pub fn with_half_open(mut self, is_half_open: bool) -> Self {
        self.is_half_open = Some(is_half_open);
        self
    }

    /// Leaves out the rows that cannot be read, and reports them (`--skip-bad-rows`).
    #[must_use]
    pub fn with_skip_bad_rows(mut self, skips: bool) -> Self {
        self.bad_rows = if skips {
            BadRows::Skipped
        } else {
            BadRows::Refused
        };
        self
    }

    /// Leaves out this vertex and its rows (`--without`). It may be called again.
    #[must_use]
    pub fn without(mut self, label: impl Into<String>) -> Self {
        self.left_out.push(label.into());
        self
    }

    /// States what the file's numbers count (`--time-unit`).
    #[must_use]
    pub fn with_time_unit(mut self, unit: ClockUnit) -> Self {
        self.time_unit = Some(unit);
        self
    }

    /// States the zone of dates that have no offset (`--timezone`), which is otherwise UTC. A
    /// [`Dataset`](crate::Dataset) keeps it, for its steps and for the dates that are shown.
    ///
    /// A time that the clocks repeat is the earlier one, unless that puts an end before its start.
    #[must_use]
    pub fn with_timezone(mut self, zone: Zone) -> Self {
        self.style.zone = Some(zone);
        self
    }

    /// The zone that was stated, if any.
    pub fn timezone(&self) -> Option<Zone> {
        self.style.zone
    }

    /// Lets edges with travel times be crossed both ways (`--undirected`).
    #[must_use]
    pub fn with_undirected(mut self, is_undirected: bool) -> Self {
        self.travel = if is_undirected {
            Travel::Undirected
        } else {
            Travel::Directed
        };
        self
    }

    /// Reads the edges' weights too (`--weighted`). A file without them is then an error.
    #[must_use]
    pub fn with_weights(mut self, reads_weights: bool) -> Self {
        self.reads_weights = reads_weights;
        self
    }

    /// Makes a [timetable](Dataset::timetable) of any table with a column `trip`. Without this, one
    /// is made only if the column is [stated](Self::with_columns), or a row continues another.
    #[must_use]
    pub fn with_trips(mut self, reads_trips: bool) -> Self {
        self.reads_trips = reads_trips;
        self
    }

    /// The memory limit, stop flag and progress callback of reading.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// Whether rows that cannot be read are left out.
    pub fn skips_bad_rows(&self) -> bool {
        self.bad_rows == BadRows::Skipped
    }

    /// The first option given that makes other edges of a table's rows, which a timetable cannot
    /// follow. This is for the workspace's own crates.
    #[doc(hidden)]
    pub fn option_for_rows(&self) -> Option<OptionName> {
        let options = [
            (self.columns.is_some(), "columns"),
            (self.travel == Travel::Undirected, "undirected"),
            (self.is_bipartite == Some(true), "bipartite"),
            (self.is_half_open == Some(true), "half-open"),
        ];
        (options.into_iter()).find_map(|(is_given, name)| is_given.then_some(OptionName(name)))
    }

    /// Applies the options to a graph that was not read from rows, as to a binary file's. This is
    /// for the workspace's own crates.
    ///
    /// # Errors
    ///
    /// If an option applies only to rows, or the result is over a limit.
    #[doc(hidden)]
    pub fn finish(&self, dataset: Dataset, mut report: Report) -> Result<(Dataset, Report), Error> {
        let dataset = collect::apply_options(dataset, self, &mut report);
        let dataset = dataset.map_err(|error| error.in_file(&report.file))?;
        Ok((dataset, report))
    }

    /// Reads a time in any form that a file may hold, with this reader's date order, decimal mark
    /// and zone.
    ///
    /// # Errors
    ///
    /// If `text` is no time, or leaves the order of day and month open.
    pub fn parse_time(&self, text: &str) -> Result<ExactTime, Error> {
        ExactTime::parse(text, self.style)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum BadRows {
    Refused,
    Skipped,
}

/// How edges that take time are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Travel {
    Directed,
    Undirected,
    /// The caller wants a `Network`, which cannot hold travel times.
    Unwanted,
}
