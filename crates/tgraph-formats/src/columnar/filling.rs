//! Feeds the columns that have a role to the core's row sink, from one file or from several.

use rayon::prelude::*;
use tgraph_core::io::{Error, ErrorKind, Reader, Report, RowSink};
use tgraph_core::{Budget, Dataset, Progress};

use super::batch::with_cells;
use super::{Batch, Column, Counting, Part, Room, Values};
use crate::fault::{check_memory, check_stop};
use crate::notes::{self, Notes};

const SAMPLE_ROWS: u64 = 1024;
/// Enough to make the hand-over between threads cheap, and few enough to stay in the cache.
const BATCH_ROWS: u64 = 1 << 16;
/// The sink looks up a dictionary's labels once for each batch, so these are longer.
const CODED_BATCH_ROWS: u64 = 1 << 20;
/// A batch is cut so that its rows could be this long each before they pass the memory limit.
const ROOM_PER_ROW: u64 = 1 << 13;
/// The pages in use may together take one part in this many of the memory limit.
const PAGES_SHARE: u128 = 2;

/// For each column of the table, its rows if it is read.
type Batches = Vec<Option<Batch>>;

/// A graph that is being filled.
pub(crate) struct Filling {
    sink: RowSink,
    names: Vec<String>,
    /// Whether a column that has a role holds text.
    has_text: bool,
    form: &'static str,
    notes: Option<Notes>,
    rows: u64,
}

fn notes_of(part: &Part, budget: &Budget) -> Result<Option<Notes>, Error> {
    let parse = |json: &[u8]| {
        check_memory(budget, 16 * json.len() as u128)?;
        Notes::parse(json)
    };
    part.table.metadata(notes::KEY).map(parse).transpose()
}

impl Filling {
    /// Reads a graph from one file.
    pub(crate) fn read(
        part: &Part,
        name: &str,
        reader: &Reader,
    ) -> Result<(Dataset, Report), Error> {
        let mut filling = Self::new(part, name, reader)?;
        filling.add(part, part.rows(), reader.budget())?;
        filling.finish()
    }

    /// The graph in the first rows of a file, if they give one.
    pub(crate) fn first_rows(part: &Part, reader: &Reader) -> Option<Dataset> {
        let names: Vec<&str> = part.names().collect();
        let reader = reader.clone().with_skip_bad_rows(true);
        with_cells(&sample(part, reader.budget()).ok()?.0, |cells| {
            let mut sink = reader.sink("", &names, cells).ok()?;
            sink.push(cells).ok()?;
            Some(sink.finish().ok()?.0)
        })
    }

    /// Finds the roles from the first rows of `lead`, and adds none of them.
    pub(crate) fn new(lead: &Part, name: &str, reader: &Reader) -> Result<Self, Error> {
        let notes = notes_of(lead, reader.budget())?;
        let reader = match &notes {
            Some(notes) => notes.adjust(reader.clone()),
            None => reader.clone(),
        };
        let names: Vec<&str> = lead.names().collect();
        let (batches, fault) = sample(lead, reader.budget())?;
        // A column that could not be sampled may be the one that is missed.
        let sink = with_cells(&batches, |cells| reader.sink(name, &names, cells));
        let mut sink =
            sink.map_err(|error| fault.unwrap_or_else(|| with_unreadable(error, lead)))?;
        if let Some(notes) = &notes {
            notes.declare_times(&mut sink)?;
        }
        let is_text = |&column: &usize| batches[column].as_ref().is_some_and(Batch::is_text);
        Ok(Self {
            has_text: sink.columns().iter().any(is_text),
            sink,
            names: names.into_iter().map(str::to_owned).collect(),
            form: lead.table.form(),
            notes,
            rows: 0,
        })
    }

    /// Adds the rows of a file. `total` counts those of all the files, to show progress.
    pub(crate) fn add(&mut self, part: &Part, total: u64, budget: &Budget) -> Result<(), Error> {
        let notes = notes_of(part, budget)?;
        Notes::check_alike(self.notes.as_ref(), notes.as_ref())?;
        if let Some((all, own)) = self.notes.as_mut().zip(notes) {
            (own.isolated.iter()).try_for_each(|label| self.sink.declare(label))?;
            all.add_titles(own);
        }
        let used = self.sink.columns();
        let mut fields = vec![None; self.names.len()];
        for &column in &used {
            fields[column] = Some(self.field(part, column)?);
        }
        let mut scan = Scan {
            part,
            fields,
            room: Room::new(budget, PAGES_SHARE * used.len() as u128),
            next_group: 0,
            columns: Vec::new(),
            rows_left: 0,
            batch_rows: if self.has_text {
                CODED_BATCH_ROWS
            } else {
                BATCH_ROWS
            },
        };
        let mut next = scan.next()?;
        while let Some((batches, rows)) = next {
            check_stop(budget)?;
            let push = || with_cells(&batches, |cells| self.sink.push(cells));
            let (pushed, decoded) = rayon::join(push, || scan.next());
            pushed?;
            next = decoded?;
            self.rows += rows;
            budget.report(Progress::new("reading", self.rows, Some(total)));
        }
        Ok(())
    }

    /// Where a file keeps a column that has a role. Files may differ in their order.
    fn field(&self, part: &Part, column: usize) -> Result<usize, Error> {
        let name = &self.names[column];
        let refuse = |cause: String| Error::new(ErrorKind::Columns, cause).found(name);
        let is_at = |&field: &usize| part.fields.get(field).is_some_and(|it| it.name == *name);
        let field = (std::iter::once(column).chain(0..part.fields.len())).find(is_at);
        let field = field.ok_or_else(|| refuse("is a column that only other files have".into()))?;
        match part.fields[field].unreadable {
            Some(values) => Err(refuse(format!(
                "is a column of {values}, which are no labels and no times"
            ))),
            None => Ok(field),
        }
    }

    pub(crate) fn finish(self) -> Result<(Dataset, Report), Error> {
        let (mut dataset, report) = self.sink.finish()?;
        if let Some(notes) = self.notes {
            dataset = notes.restore(dataset)?;
        }
        Ok((dataset, report.with_form(self.form)))
    }
}

/// Adds to an error on the roles that a column was passed over for its type.
fn with_unreadable(error: Error, part: &Part) -> Error {
    let mut unreadable = (part.fields.iter()).filter_map(|it| Some((&it.name, it.unreadable?)));
    match unreadable.next() {
        Some((name, values)) => error.and(&format!("`{name}` holds {values}, which are not read")),
        None => error,
    }
}

/// The first rows of each column, from which the sink tells their roles, and the first fault among
/// them. That is no error yet, since its column may have no role.
fn sample(part: &Part, budget: &Budget) -> Result<(Batches, Option<Error>), Error> {
    let mut room = Room::new(budget, PAGES_SHARE);
    let mut first_rows = |field| {
        let Some(rows) = part.groups.first() else {
            return Ok(Batch::new(
                Counting::Number(0),
                &Values::Integers(Vec::new()),
            ));
        };
        let batch = (part.column(0, field, room)?).next(SAMPLE_ROWS.min(*rows) as usize)?;
        let mut left = room;
        left.take(batch.detached_bytes() as u128)?;
        room = left;
        Ok::<_, Error>(batch.detached().finish())
    };
    let (mut batches, mut first_fault) = (Vec::new(), None);
    for (index, field) in part.fields.iter().enumerate() {
        check_stop(budget)?;
        let batch = field.unreadable.is_none().then(|| first_rows(index));
        batches.push(match batch.transpose() {
            Ok(batch) => batch,
            Err(error) if matches!(error.kind(), ErrorKind::Corrupt | ErrorKind::Io) => {
                return Err(error);
            }
            Err(error) => {
                first_fault.get_or_insert(error.in_column(index));
                None
            }
        });
    }
    Ok((batches, first_fault))
}

struct Scan<'a> {
    part: &'a Part,
    /// For each column of the table, the file's field if it is read.
    fields: Vec<Option<usize>>,
    room: Room<'a>,
    next_group: usize,
    columns: Vec<Option<Box<dyn Column + 'a>>>,
    rows_left: u64,
    batch_rows: u64,
}

impl Scan<'_> {
    /// The next rows, and how many they are.
    fn next(&mut self) -> Result<Option<(Batches, u64)>, Error> {
        if self.rows_left == 0 {
            self.columns.clear();
            let Some(&rows) = self.part.groups.get(self.next_group) else {
                return Ok(None);
            };
            let open = |field| self.part.column(self.next_group, field, self.room);
            let columns = self.fields.iter().map(|field| field.map(open).transpose());
            self.columns = columns.collect::<Result<_, _>>()?;
            self.rows_left = rows;
            self.next_group += 1;
        }
        let most = (self.room.budget.memory_limit() / ROOM_PER_ROW).clamp(64, self.batch_rows);
        let rows = self.rows_left.div_ceil(self.rows_left.div_ceil(most));
        self.rows_left -= rows;
        let mut outcomes = Vec::new();
        let decode = |(index, column): (usize, &mut Option<Box<dyn Column + '_>>)| {
            let batch = column.as_mut().map(|column| column.next(rows as usize));
            let batch = batch.transpose().map_err(|error| error.in_column(index))?;
            Ok(batch.map(Batch::finish))
        };
        (self.columns.par_iter_mut().enumerate().map(decode)).collect_into_vec(&mut outcomes);
        let batches: Batches = outcomes.into_iter().collect::<Result<_, Error>>()?;
        // Long batches pay only while they have dictionaries.
        if rows > BATCH_ROWS && !batches.iter().flatten().any(Batch::is_coded) {
            self.batch_rows = BATCH_ROWS;
        }
        Ok(Some((batches, rows)))
    }
}
