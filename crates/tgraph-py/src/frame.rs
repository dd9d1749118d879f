//! Graphs from tables in memory, through the same sink as any typed file.

use std::iter::Fuse;
use std::sync::Arc;

use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::{Array, ArrayRef, NullArray, RecordBatch, RecordBatchReader};
use arrow_schema::ArrowError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use tgraph_api::load::{Graph, Reading};
use tgraph_api::tgraph_core::io::{self, Cells, Columns, Reader, RowSink};
use tgraph_api::tgraph_core::{self, ClockUnit, Progress, Zone};
use tgraph_api::{Budget, Error, Result};

use crate::buffers::Buffers;
use crate::cells::{Column, Extension, Kind, field_kind, kind};
use crate::error::{options, raised};
use crate::subject::Subject;
use crate::work::Limits;

/// What messages call a table.
const NAME: &str = "the table";
/// As many as the sink looks at to find the roles.
const SAMPLED_ROWS: usize = 4096;
/// Few enough for Ctrl-C to be heard at once, and for copies of columns to stay small.
const BATCH_ROWS: usize = 1 << 18;
/// A stream may send its rows one to a batch.
const MOST_BATCHES: usize = 1 << 10;

/// The attributes of `pytgraph._reading.Plan`.
#[derive(FromPyObject)]
pub(crate) struct Plan {
    names: Vec<String>,
    reading: String,
    iso_times: bool,
    /// Labels that are vertices whether or not they have edges.
    vertices: Vec<String>,
}

/// A graph that is being filled.
struct Filling {
    sink: RowSink,
    plan: Plan,
    reading: Reading,
    /// For each column, whether its durations are read as numbers.
    counted: Vec<bool>,
    extensions: Vec<Extension>,
    rows: u64,
}

fn unreadable(cause: impl Into<String>) -> Error {
    io::Error::new(io::ErrorKind::Columns, cause)
        .in_file(NAME)
        .into()
}

fn broken(error: ArrowError) -> Error {
    unreadable(format!("its Arrow stream cannot be read: {error}"))
}

fn with_cells<T>(columns: &[Column<'_>], take: impl FnOnce(&[Cells<'_>]) -> T) -> T {
    let written: Vec<_> = columns.iter().map(Column::written).collect();
    let cells = (columns.iter().zip(&written)).map(|(column, written)| column.cells(written));
    take(&cells.collect::<Vec<_>>())
}

/// The first rows of a table.
struct Sample<'a> {
    names: &'a [String],
    arrays: Vec<ArrayRef>,
    extensions: &'a [Extension],
}

impl Sample<'_> {
    /// A column that cannot be read is no fault until it has a role.
    fn open(&self, reader: &Reader, counted: &[bool]) -> Result<RowSink> {
        let names: Vec<_> = self.names.iter().map(String::as_str).collect();
        let mut first_unread = None;
        let mut columns = Vec::new();
        for (index, array) in self.arrays.iter().enumerate() {
            let column = Column::of(array, self.extensions[index]).unwrap_or_else(|values| {
                first_unread.get_or_insert(unread(names[index], &values));
                Column::UNUSED
            });
            columns.push(column.counted_if(counted[index]));
        }
        let sink = with_cells(&columns, |cells| reader.sink(NAME, &names, cells));
        Ok(sink.map_err(|error| first_unread.iter().fold(error, |error, it| error.and(it)))?)
    }
}

fn unread(name: &str, values: &str) -> String {
    format!("the column `{name}` holds {values}, and no text, number, date or duration")
}

/// If the times are durations from some origin: the roles, and which columns hold those times.
///
/// The reader would take them for times of day, which are neither negative nor months long.
fn elapsed_times(reader: &Reader, sample: &Sample<'_>) -> Option<(Columns, Vec<bool>)> {
    let width = sample.arrays.len();
    let is_duration = |array: &ArrayRef| kind(array.data_type()).0 == "timedelta";
    let durations: Vec<_> = sample.arrays.iter().map(is_duration).collect();
    durations.contains(&true).then_some(())?;
    let as_typed = sample.open(reader, &vec![false; width]);
    let mut sink = as_typed.or_else(|_| sample.open(reader, &durations)).ok()?;
    // Only a finished sink tells its roles, and one with a unit may finish empty.
    sink.set_unit(tgraph_core::TimeUnit::default());
    let roles = sink.finish().ok()?.1.columns()?.clone();
    let listed = roles.to_string();
    let is_time = |role| matches!(role, "t" | "start" | "end" | "departure" | "arrival");
    let mut counted: Vec<_> = (listed.split(',').zip(durations))
        .map(|(role, is_duration)| is_duration && is_time(role))
        .collect();
    counted.resize(width, false);
    let has_day = listed
        .split(',')
        .any(|role| matches!(role, "date" | "year"));
    (counted.contains(&true) && !has_day).then_some((roles, counted))
}

impl Filling {
    fn new(
        plan: Plan,
        first: &[ArrayRef],
        extensions: Vec<Extension>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut reading: Reading = options(&plan.reading)?;
        let mut reader = reading.reader()?.with_budget(budget.clone());
        let head = |array: &ArrayRef| array.slice(0, array.len().min(SAMPLED_ROWS));
        let sample = Sample {
            names: &plan.names,
            arrays: first.iter().map(head).collect(),
            extensions: &extensions,
        };
        let mut counted = vec![false; plan.names.len()];
        if let Some((roles, times)) = elapsed_times(&reader, &sample) {
            reader = reader.with_columns(roles).with_time_unit(ClockUnit::Second);
            counted = times;
        }
        let mut sink = sample.open(&reader, &counted)?;
        // The zone of the times is the default, and results record it as if it had been given.
        let times = sink.time_column().and_then(|column| first.get(column));
        let zone = times.and_then(|times| kind(times.data_type()).1?.parse::<Zone>().ok());
        if let Some(zone) = zone.filter(|&zone| zone != Zone::UTC && reading.timezone.is_none()) {
            sink.set_zone(zone);
            reading.timezone = Some(zone.to_string());
        }
        Ok(Self {
            sink,
            plan,
            reading,
            counted,
            extensions,
            rows: 0,
        })
    }

    fn push(&mut self, arrays: &[ArrayRef], total: Option<u64>, budget: &Budget) -> Result<()> {
        let used = self.sink.columns();
        let rows = (used.iter().filter_map(|&index| arrays.get(index))).map(Array::len);
        let rows = rows.min().unwrap_or(0);
        for first in (0..rows).step_by(BATCH_ROWS) {
            let count = BATCH_ROWS.min(rows - first);
            let part = |(index, array): (usize, &ArrayRef)| {
                used.contains(&index).then(|| array.slice(first, count))
            };
            let parts: Vec<_> = arrays.iter().enumerate().map(part).collect();
            let mut columns = Vec::new();
            for (index, part) in parts.iter().enumerate() {
                let column = part
                    .as_deref()
                    .map(|part| Column::of(part, self.extensions[index]));
                let column = (column.unwrap_or(Ok(Column::UNUSED)))
                    .map_err(|values| unreadable(unread(&self.plan.names[index], &values)))?;
                columns.push(column.counted_if(self.counted[index]));
            }
            with_cells(&columns, |cells| self.sink.push(cells))?;
            self.rows += count as u64;
            budget.report(Progress::new("reading", self.rows, total));
        }
        Ok(())
    }

    fn finish(mut self, budget: &Budget) -> Result<Subject> {
        if self.rows == 0 {
            // A file with no rows is a mistake, but a filter may well leave a frame empty.
            self.sink.set_unit(tgraph_core::TimeUnit::default());
        }
        for label in &self.plan.vertices {
            self.sink.declare(label)?;
        }
        let (dataset, report) = self.sink.finish()?;
        let graph = Graph::from_rows_within(dataset, report, &self.reading, budget)?;
        Ok(graph.with_iso_times(self.plan.iso_times).into())
    }
}

/// Reads an Arrow C stream. `plan` is given the names of its columns.
#[pyfunction]
pub(crate) fn from_arrow(
    py: Python<'_>,
    capsule: &Bound<'_, PyCapsule>,
    plan: &Bound<'_, PyAny>,
    limits: Limits,
) -> PyResult<(Subject, Vec<Kind>)> {
    let pointer = capsule.pointer_checked(Some(c"arrow_array_stream"))?;
    #[expect(unsafe_code, reason = "Arrow's C interface has no safe way in")]
    // SAFETY: By the Arrow PyCapsule interface, a capsule of this name holds a valid stream, which
    // its consumer may move out. `from_raw` does so, and leaves a released one to the destructor.
    let stream = unsafe { RecordBatchStreamReader::from_raw(pointer.as_ptr().cast()) };
    let stream = stream.map_err(|error| raised(py, &broken(error)))?;
    let schema = stream.schema();
    let names: Vec<_> = schema.fields().iter().map(|field| field.name()).collect();
    let plan: Plan = plan.call1((names,))?.extract()?;
    let kinds = schema
        .fields()
        .iter()
        .map(|field| field_kind(field))
        .collect();
    let extensions = schema
        .fields()
        .iter()
        .map(|field| Extension::of(field))
        .collect();
    let work = limits.start(py)?;
    let mut stream = stream.fuse();
    let mut batches = next_batches(py, &mut stream)?;
    let first = batches.first().map_or(&[][..], RecordBatch::columns);
    let mut filling =
        Filling::new(plan, first, extensions, work.budget()).map_err(|error| raised(py, &error))?;
    while !batches.is_empty() {
        filling = work.run(py, move |budget| {
            for batch in batches {
                filling.push(batch.columns(), None, budget)?;
            }
            Ok(filling)
        })?;
        batches = next_batches(py, &mut stream)?;
    }
    Ok((work.run(py, |budget| filling.finish(budget))?, kinds))
}

/// Enough of the next batches to be worth starting threads for; none at the end of the stream.
///
/// They are fetched on the caller's thread, since a generator behind the stream may use what belongs
/// to that thread, such as a database connection.
fn next_batches(
    py: Python<'_>,
    stream: &mut Fuse<RecordBatchStreamReader>,
) -> PyResult<Vec<RecordBatch>> {
    let mut batches = Vec::new();
    let mut rows = 0;
    while rows < BATCH_ROWS
        && batches.len() < MOST_BATCHES
        && let Some(batch) = py.detach(|| stream.next())
    {
        py.check_signals()?;
        let batch = batch.map_err(|error| raised(py, &broken(error)))?;
        rows += batch.num_rows();
        batches.extend(Some(batch).filter(|batch| batch.num_rows() > 0));
    }
    Ok(batches)
}

/// Reads columns that Python has laid out. `whole` gives all of one, and is asked only for those
/// that `sample` shows to have a role.
#[pyfunction]
pub(crate) fn from_columns(
    py: Python<'_>,
    sample: Vec<Buffers<'_>>,
    whole: &Bound<'_, PyAny>,
    plan: Plan,
    limits: Limits,
) -> PyResult<Subject> {
    let work = limits.start(py)?;
    let extensions = sample.iter().map(Buffers::extension).collect();
    let sample: Vec<_> = sample.iter().map(Buffers::array).collect::<PyResult<_>>()?;
    let mut filling = Filling::new(plan, &sample, extensions, work.budget())
        .map_err(|error| raised(py, &error))?;
    let mut arrays = vec![Arc::new(NullArray::new(0)) as ArrayRef; sample.len()];
    for index in filling.sink.columns() {
        arrays[index] = whole.call1((index,))?.extract::<Buffers<'_>>()?.array()?;
    }
    work.run(py, move |budget| {
        let total = arrays.iter().map(|array| array.len() as u64).max();
        filling.push(&arrays, total, budget)?;
        filling.finish(budget)
    })
}
