//! Takes the rows of a typed table.

use std::fmt;

use super::cells::{Cells, Counted, typed_label};
use super::rows::{BatchRow, HeldRow};
use super::typed::TypedRows;
use crate::io::collect::{Collector, Declared, Fault, Meaning, Row};
use crate::io::columns::Role;
use crate::io::infer::{Header, Survey, is_duration, is_travel};
use crate::io::value::{Evidence, Unreadable};
use crate::io::{DecimalMark, Delimiter, Error, ErrorKind, OptionName, Reader, Report, limits};
use crate::{Dataset, TimeUnit, Zone, message};

const SAMPLED_ROWS: usize = 4096;

/// Builds a data set from a table with named, typed columns, such as a Parquet file or a data frame.
///
/// It finds the roles, checks the labels, keeps the limits and follows the options just as the reader
/// of text does. Errors name the row, counted from 1.
///
/// # Examples
///
/// ```
/// use tgraph_core::io::{Cells, Reader};
///
/// let batch = [
///     Cells::dates(&[1_700_000_000_500, 1_700_000_060_000], 3),
///     Cells::texts(&["ann", "bo"]),
///     Cells::texts(&["bo", "cy"]),
/// ];
/// let mut sink = Reader::new().sink("calls", &["when", "from", "to"], &batch)?;
/// sink.push(&batch)?;
/// let (dataset, report) = sink.finish()?;
/// assert_eq!((dataset.labels().len(), dataset.unit().decimals()), (3, 1));
/// assert_eq!(report.columns().unwrap().to_string(), "t,u,v");
/// # Ok::<(), tgraph_core::io::Error>(())
/// ```
pub struct RowSink {
    options: Reader,
    report: Report,
    collector: Collector,
    /// The columns that have a role, in order.
    columns: Vec<usize>,
    /// The decimal places of the labels and what they count, if they are typed.
    label_ticks: Option<(u8, Counted)>,
    rows: u64,
    waiting: Option<Waiting>,
}

/// Rows that are held until one shows the order of day and month, or the decimal mark.
struct Waiting {
    evidence: Evidence,
    rows: Vec<HeldRow>,
    bytes: usize,
}

impl Reader {
    /// Starts on a table whose columns have these `names`. `name` stands for it in messages.
    ///
    /// `sample` is its first rows, a column for each name; a few thousand serve. They only help to
    /// find the roles, and must be [pushed](RowSink::push) like any others.
    ///
    /// # Errors
    ///
    /// If the names and the sample leave the roles open, or lack those of the options.
    pub fn sink(&self, name: &str, names: &[&str], sample: &[Cells<'_>]) -> Result<RowSink, Error> {
        RowSink::new(self, name, names, sample).map_err(|error| error.in_file(name))
    }
}

impl RowSink {
    fn new(
        options: &Reader,
        name: &str,
        names: &[&str],
        sample: &[Cells<'_>],
    ) -> Result<Self, Error> {
        let names: Vec<String> = names.iter().map(|&name| name.to_owned()).collect();
        let count = sample.iter().filter_map(Cells::len).max().unwrap_or(0);
        let row = |row| {
            sample
                .iter()
                .map(|cells| cells.text(row).into_owned())
                .collect()
        };
        let rows: Vec<Vec<String>> = (0..count.min(SAMPLED_ROWS)).map(row).collect();
        let survey = Survey {
            header: Header {
                names: &names,
                rows: &rows,
            },
            run: &rows,
            options,
        };
        let mut report = Report::new(name, 0, 0, 0).with_form("table");
        let plan = survey.plan_by_name(&mut report)?;
        if plan.positions.needed() > names.len() {
            let needed = plan.positions.needed();
            let width = names.len();
            let cause = message!(
                "{} needs {needed} columns, and the table has {width}",
                OptionName("columns")
            );
            return Err(Error::new(ErrorKind::Columns, cause));
        }
        let mut columns: Vec<_> = plan
            .positions
            .roles()
            .into_iter()
            .map(|(_, column)| column)
            .collect();
        columns.sort_unstable();
        columns.dedup();
        // Without its values, such a column is not recognised, and its edges would lose their length.
        for (column, (name, cells)) in names.iter().zip(sample).enumerate() {
            let is_length = (is_duration(name) || is_travel(name)) && !columns.contains(&column);
            if is_length && cells.len().is_none() && options.columns.is_none() {
                let warning = format!("the values of `{name}` cannot be read, so it was not used");
                report.warnings.push(warning);
            }
        }

        let is_numeric = |&(role, column): &(Role, usize)| {
            matches!(role, Role::U | Role::V | Role::Event | Role::Trip)
                || sample.get(column).is_some_and(Cells::is_numeric)
        };
        let mut options = options.clone();
        if plan.positions.roles().iter().all(is_numeric) {
            options.style.decimal_mark = Some(DecimalMark::Point);
        }
        let meaning = Meaning::new(plan, &options, DecimalMark::Point);
        Ok(Self {
            options,
            report,
            collector: Collector::new(meaning, Declared::default()),
            columns,
            label_ticks: (sample.get(plan.positions.ends()[0]))
                .and_then(|ids| ids.as_labels().counts()),
            rows: 0,
            waiting: None,
        })
    }

    /// The columns that are read, counted from 0. The others may be [unused](Cells::unused).
    pub fn columns(&self) -> Vec<usize> {
        self.columns.clone()
    }

    /// The column of a row's first time, unless that is spread over several.
    pub fn time_column(&self) -> Option<usize> {
        self.collector.meaning.plan.positions.first()
    }

    /// States the unit that a table of our own writing stores. Its labels are then kept exactly as
    /// they are, and draw no warnings.
    pub fn set_unit(&mut self, unit: TimeUnit) {
        self.collector.declared.unit = unit;
        self.collector.vertices.is_verbatim = true;
    }

    /// States the zone that the table itself records, which the reader's own zone overrules.
    pub fn set_zone(&mut self, zone: Zone) {
        self.collector.declared.zone = Some(zone);
        self.collector.meaning.style.zone.get_or_insert(zone);
    }

    /// Makes `label` a vertex, whether or not it has edges.
    ///
    /// # Errors
    ///
    /// If it is over the limit on length.
    pub fn declare(&mut self, label: &str) -> Result<(), Error> {
        let typed =
            (self.label_ticks).and_then(|(places, counted)| typed_label(label, places, counted));
        let label = typed.as_deref().unwrap_or(label);
        let declared = self.collector.vertices.declare(label.as_bytes());
        declared
            .map(drop)
            .map_err(|error| error.in_file(&self.report.file))
    }

    /// Adds a batch of rows, with a column for each name.
    ///
    /// # Errors
    ///
    /// If a row is faulty, the columns that are read differ in length, the rows so far are over the
    /// memory limit, or the stop flag is raised.
    pub fn push(&mut self, batch: &[Cells<'_>]) -> Result<(), Error> {
        (self.push_rows(batch)).map_err(|error| error.counting_rows().in_file(&self.report.file))
    }

    fn push_rows(&mut self, batch: &[Cells<'_>]) -> Result<(), Error> {
        if self.options.budget.is_exhausted() {
            return Err(Error::new(ErrorKind::Stopped, "reading was stopped"));
        }
        let mut lengths = self
            .columns
            .iter()
            .map(|&column| batch.get(column).and_then(Cells::len));
        let count = lengths.next().flatten();
        let Some(count) = count.filter(|_| lengths.all(|length| length == count)) else {
            let cause =
                "a column that has a role is of a type that is not read, or of another length";
            return Err(Error::new(ErrorKind::Columns, cause));
        };
        self.collector.check_room(count, &self.options.budget)?;
        limits::reserve(&mut self.collector.edges.contacts, count)?;
        let batch = &mut batch.to_vec()[..];
        for end in self.collector.meaning.plan.positions.ends() {
            batch[end] = batch[end].as_labels();
            let inexact = batch[end]
                .first_inexact_float()
                .map(|row| batch[end].text(row).into_owned());
            self.collector.inexact_id = self.collector.inexact_id.take().or(inexact);
        }
        let typed = TypedRows::new(batch, &mut self.collector);
        let (columns, mut index) = (self.columns.clone(), 0);
        while index < count {
            if let Some(typed) = typed.as_ref().filter(|_| self.waiting.is_none()) {
                index = typed.read(index, &mut self.collector.edges);
            }
            if index < count {
                let number = self.rows + index as u64 + 1;
                self.add(&BatchRow {
                    batch,
                    columns: &columns,
                    index,
                    number,
                })?;
                index += 1;
            }
        }
        self.rows += count as u64;
        let held = self.waiting.as_ref().map_or(0, |waiting| waiting.bytes);
        self.collector.check_memory(held, &self.options.budget)
    }

    fn add(&mut self, row: &BatchRow<'_, '_>) -> Result<(), Error> {
        if self.waiting.is_none() && self.try_add(row)? {
            return Ok(());
        }
        let Meaning { style, plan, .. } = self.collector.meaning;
        let times: Vec<_> = plan
            .positions
            .styled()
            .into_iter()
            .map(|column| row.cell(column))
            .collect();
        let waiting = self.waiting.get_or_insert_with(|| {
            let first = times
                .iter()
                .find(|time| style.read(time) == Err(Unreadable::Unsettled));
            Waiting {
                evidence: Evidence::new(style, first.map_or(&[], |time| time), Delimiter::Comma),
                rows: Vec::new(),
                bytes: 0,
            }
        });
        for time in &times {
            waiting.evidence.weigh(time);
        }
        let held = row.held();
        let bytes = |cell: &(usize, String)| 2 * size_of_val(cell) + cell.1.len();
        waiting.bytes += size_of_val(&held) + held.cells.iter().map(bytes).sum::<usize>();
        waiting.rows.push(held);
        let has_waited = waiting.rows.len() > SAMPLED_ROWS && waiting.evidence.fallback().is_some();
        if waiting.evidence.is_conclusive() || has_waited {
            self.release()?;
        }
        Ok(())
    }

    /// Says whether the row is done with, and need not wait.
    fn try_add<'a>(&mut self, row: &impl Row<'a>) -> Result<bool, Error> {
        match self.collector.add(row) {
            Ok(()) => {}
            Err(Fault::Unsettled) => return Ok(false),
            Err(Fault::Error(error)) => {
                let oddities = &mut self.collector.oddities;
                (oddities.bad_row(
                    error.on_line(row.line()).counting_rows(),
                    self.options.bad_rows,
                ))
                .map_err(Error::skippable)?;
            }
        }
        Ok(true)
    }

    /// Settles what the waiting rows left open, and adds them.
    fn release(&mut self) -> Result<(), Error> {
        let Some(Waiting { evidence, rows, .. }) = self.waiting.take() else {
            return Ok(());
        };
        let settled = evidence.conclude(&mut self.report.warnings);
        self.collector.meaning.style = settled.map_err(|error| error.on_line(rows[0].number))?;
        rows.iter().try_for_each(|row| self.try_add(&row).map(drop))
    }

    /// Numbers the vertices and builds the graph.
    ///
    /// # Errors
    ///
    /// If there were no rows, no row settled the order of day and month, or the graph is over a limit.
    pub fn finish(mut self) -> Result<(Dataset, Report), Error> {
        let released = self.release();
        let Self {
            options,
            mut report,
            mut collector,
            ..
        } = self;
        let dataset = released.and_then(|()| {
            if collector.is_empty() && !collector.vertices.is_verbatim {
                return Err(collector.oddities.explain_emptiness(true));
            }
            collector.finish(&options, &mut report)
        });
        match dataset {
            Ok(dataset) => Ok((dataset, report)),
            Err(error) => Err(error.counting_rows().in_file(&report.file)),
        }
    }
}

impl fmt::Debug for RowSink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RowSink")
            .field("report", &self.report)
            .field("rows", &self.rows)
            .finish_non_exhaustive()
    }
}
