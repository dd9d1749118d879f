//! Graphs from tables in memory, through the same sink as any typed file.

use std::sync::Arc;

use arrow_array::ffi_stream::RecordBatchStreamReader;
use arrow_array::{Array, ArrayRef, NullArray, RecordBatchReader};
use arrow_schema::ArrowError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use tgraph_api::load::{Graph, Reading};
use tgraph_api::tgraph_core::io::{self, Cells, Columns, Reader, RowSink};
use tgraph_api::tgraph_core::{self, ClockUnit, Progress};
use tgraph_api::{Budget, Error, Result};

use crate::buffers::Buffers;
use crate::cells::{Column, Kind, kind};
use crate::error::{options, raised};
use crate::subject::Subject;
use crate::work::Limits;

/// What messages call a table.
const NAME: &str = "the table";
/// As many as the sink looks at to find the roles.
const SAMPLED_ROWS: usize = 4096;
/// Few enough for Ctrl-C to be heard at once, and for copies of columns to stay small.
const BATCH_ROWS: usize = 1 << 18;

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

fn open(
    reader: &Reader,
    names: &[String],
    sample: &[ArrayRef],
    counted: &[bool],
) -> Result<RowSink> {
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let columns =
        (sample.iter().zip(counted)).map(|(array, &counted)| Column::of(array).counted_if(counted));
    Ok(with_cells(&columns.collect::<Vec<_>>(), |cells| {
        reader.sink(NAME, &names, cells)
    })?)
}

/// If the times are durations from some origin: the roles, and which columns hold those times.
///
/// The reader would take them for times of day, which are neither negative nor months long.
fn elapsed_times(
    reader: &Reader,
    names: &[String],
    sample: &[ArrayRef],
) -> Option<(Columns, Vec<bool>)> {
    let is_duration = |array: &ArrayRef| kind(array.data_type()).0 == "timedelta";
    let durations: Vec<_> = sample.iter().map(is_duration).collect();
    durations.contains(&true).then_some(())?;
    let as_typed = open(reader, names, sample, &vec![false; sample.len()]);
    let mut sink = as_typed
        .or_else(|_| open(reader, names, sample, &durations))
        .ok()?;
    // Only a finished sink tells its roles, and one with a unit may finish empty.
    sink.set_unit(tgraph_core::TimeUnit::default());
    let roles = sink.finish().ok()?.1.columns()?.clone();
    let listed = roles.to_string();
    let is_time = |role| matches!(role, "t" | "start" | "end" | "departure" | "arrival");
    let mut counted: Vec<_> = (listed.split(',').zip(durations))
        .map(|(role, is_duration)| is_duration && is_time(role))
        .collect();
    counted.resize(sample.len(), false);
    let has_day = listed
        .split(',')
        .any(|role| matches!(role, "date" | "year"));
    (counted.contains(&true) && !has_day).then_some((roles, counted))
}

impl Filling {
    fn new(plan: Plan, first: &[ArrayRef], budget: &Budget) -> Result<Self> {
        let reading: Reading = options(&plan.reading)?;
        let mut reader = reading.reader()?.with_budget(budget.clone());
        let head = |array: &ArrayRef| array.slice(0, array.len().min(SAMPLED_ROWS));
        let sample: Vec<_> = first.iter().map(head).collect();
        let mut counted = vec![false; plan.names.len()];
        if let Some((roles, times)) = elapsed_times(&reader, &plan.names, &sample) {
            reader = reader.with_columns(roles).with_time_unit(ClockUnit::Second);
            counted = times;
        }
        Ok(Self {
            sink: open(&reader, &plan.names, &sample, &counted)?,
            plan,
            reading,
            counted,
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
            for ((part, name), &counted) in parts.iter().zip(&self.plan.names).zip(&self.counted) {
                let column = part.as_deref().map_or(Column::UNUSED, Column::of);
                if let Some(part) = part.as_ref().filter(|_| column.is_unused()) {
                    return Err(unreadable(format!(
                        "the column `{name}` holds {}, and no text, number, date or duration",
                        part.data_type()
                    )));
                }
                columns.push(column.counted_if(counted));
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
    let kinds = schema.fields().iter().map(|field| kind(field.data_type()));
    let kinds = kinds.collect();
    let graph = limits.run(py, move |budget| {
        let mut batches = stream.filter(|batch| !batch.as_ref().is_ok_and(|it| it.num_rows() == 0));
        let first = batches.next().transpose().map_err(broken)?;
        let first = first.as_ref().map_or(&[][..], |batch| batch.columns());
        let mut filling = Filling::new(plan, first, budget)?;
        filling.push(first, None, budget)?;
        for batch in batches {
            filling.push(batch.map_err(broken)?.columns(), None, budget)?;
        }
        filling.finish(budget)
    })?;
    Ok((graph, kinds))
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
    let sample: Vec<_> = sample.iter().map(Buffers::array).collect::<PyResult<_>>()?;
    let mut filling =
        Filling::new(plan, &sample, work.budget()).map_err(|error| raised(py, &error))?;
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
