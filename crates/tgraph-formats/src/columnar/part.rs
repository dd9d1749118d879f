//! A typed file with the columns that it does not store: a range index, and its folders' values.

use std::sync::Arc;

use tgraph_core::Budget;
use tgraph_core::io::{Error, ErrorKind, write_table_row};

use super::batch::with_cells;
use super::{Batch, Column, Counting, Field, MOST_COLUMNS, Room, Run, Table, Values};
use crate::fault::{check_memory, check_stop};

const CSV_BATCH_ROWS: u64 = 1 << 12;

pub(crate) struct Part {
    pub(super) table: Box<dyn Table>,
    /// Those of the table, and then one for each of `implied`.
    pub(super) fields: Vec<Field>,
    implied: Vec<Implied>,
    /// The number of rows in each group.
    pub(super) groups: Vec<u64>,
    first_rows: Vec<u64>,
}

#[derive(Clone)]
enum Implied {
    Range { next: i128, step: i64 },
    Constant(Arc<Values>),
}

impl Part {
    pub(crate) fn new(table: Box<dyn Table>) -> Result<Self, Error> {
        let groups = table.groups();
        let mut rows = 0_u64;
        let first_row = |&count: &u64| {
            let first = rows;
            rows = rows.saturating_add(count);
            first
        };
        let mut part = Self {
            fields: table.fields(),
            implied: Vec::new(),
            first_rows: groups.iter().map(first_row).collect(),
            groups,
            table,
        };
        if part.fields.len() > MOST_COLUMNS {
            let cause = "the table has over 4,096 columns";
            return Err(Error::new(ErrorKind::Limit, cause));
        }
        let pandas = part.table.metadata("pandas");
        if let Some((name, index)) = pandas.and_then(|json| range_index(json, rows)) {
            part.imply(name, index);
        }
        Ok(part)
    }

    /// Adds a column that has one value, unless the file has a column of that name.
    pub(crate) fn add_constant(&mut self, name: String, value: &str) {
        let values = Values::Texts(std::iter::once(value).collect());
        self.imply(name, Implied::Constant(Arc::new(values)));
    }

    fn imply(&mut self, name: String, implied: Implied) {
        if !self.names().any(|other| other == name) {
            let unreadable = None;
            self.fields.push(Field { name, unreadable });
            self.implied.push(implied);
        }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| field.name.as_str())
    }

    pub(crate) fn rows(&self) -> u64 {
        (self.groups.iter()).fold(0, |sum, &rows| sum.saturating_add(rows))
    }

    pub(super) fn column<'a>(
        &'a self,
        group: usize,
        field: usize,
        room: Room<'a>,
    ) -> Result<Box<dyn Column + 'a>, Error> {
        let stored = self.fields.len() - self.implied.len();
        let Some(index) = field.checked_sub(stored) else {
            return self.table.column(group, field, room);
        };
        let mut implied = self.implied[index].clone();
        if let Implied::Range { next, step } = &mut implied {
            *next += i128::from(*step) * i128::from(self.first_rows[group]);
        }
        Ok(Box::new(implied))
    }

    /// The columns that can be read, as CSV, for a table that is no graph.
    pub(crate) fn to_csv(&self, budget: &Budget) -> Result<Vec<u8>, Error> {
        let mut readable: Vec<usize> = (0..self.fields.len()).collect();
        readable.retain(|&field| self.fields[field].unreadable.is_none());
        let names: Vec<&str> = (readable.iter().map(|&field| &*self.fields[field].name)).collect();
        let mut csv = Vec::new();
        write_table_row(&mut csv, &names)?;
        let room = Room::new(budget, 2 * readable.len() as u128);
        for (group, &rows) in self.groups.iter().enumerate() {
            let open = |&field: &usize| self.column(group, field, room);
            let mut columns = readable.iter().map(open).collect::<Result<Vec<_>, _>>()?;
            for first in (0..rows).step_by(CSV_BATCH_ROWS as usize) {
                check_stop(budget)?;
                let count = CSV_BATCH_ROWS.min(rows - first) as usize;
                let batches = (columns.iter_mut())
                    .map(|column| Ok(Some(column.next(count)?.finish())))
                    .collect::<Result<Vec<_>, Error>>()?;
                with_cells(&batches, |cells| {
                    (0..count).try_for_each(|row| {
                        let texts: Vec<_> = cells.iter().map(|cells| cells.text(row)).collect();
                        let texts: Vec<&str> = texts.iter().map(AsRef::as_ref).collect();
                        write_table_row(&mut csv, &texts)?;
                        check_memory(budget, 4 * csv.len() as u128)
                    })
                })?;
            }
        }
        Ok(csv)
    }
}

/// An index of evenly spaced integers, which pandas stores only as its bounds. One without a name
/// merely numbers the rows, and one of another length was left behind by a filter.
fn range_index(json: &[u8], rows: u64) -> Option<(String, Implied)> {
    #[derive(serde::Deserialize)]
    struct Metadata {
        index_columns: [Range; 1],
    }
    #[derive(serde::Deserialize)]
    struct Range {
        name: String,
        start: i64,
        stop: i64,
        step: i64,
    }
    let [range] = serde_json::from_slice::<Metadata>(json).ok()?.index_columns;
    let next = i128::from(range.start);
    let distance = (i128::from(range.stop) - next) * i128::from(range.step.signum());
    let stride = Some(range.step.unsigned_abs()).filter(|&stride| stride > 0)?;
    let length = (distance.max(0) as u128).div_ceil(stride.into());
    let step = range.step;
    (length == rows.into()).then_some((range.name, Implied::Range { next, step }))
}

impl Column for Implied {
    fn next(&mut self, rows: usize) -> Result<Batch, Error> {
        let run = match self {
            Self::Range { next, step } => {
                let at = |row: usize| *next + i128::from(*step) * row as i128;
                let values = Values::Integers((0..rows).map(|row| at(row) as i64).collect());
                *next = at(rows);
                Run::new(Arc::new(values), None, None)
            }
            Self::Constant(value) => Run::new(Arc::clone(value), Some(vec![0; rows]), None),
        };
        Ok(Batch::of_run(Counting::Number(0), run))
    }
}
