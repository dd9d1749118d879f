//! What Parquet and Arrow files share: typed columns, in groups of rows, on their way to a graph.

mod batch;
mod filling;
mod part;
mod values;

use tgraph_core::io::Error;

pub(crate) use batch::{Batch, Counting, Run};
pub(crate) use filling::Filling;
pub(crate) use part::Part;
pub(crate) use values::{
    Room, Values, day_ticks, half_float, interval_ticks, short_float, write_uuid,
};

const MOST_COLUMNS: usize = 4096;

/// An opened file of typed columns.
pub(crate) trait Table: Sync {
    /// The name of its format.
    fn form(&self) -> &'static str;

    fn fields(&self) -> Vec<Field>;

    /// The number of rows in each group. None is empty.
    fn groups(&self) -> Vec<u64>;

    /// What the writer left under this key.
    fn metadata(&self, key: &str) -> Option<&[u8]>;

    /// The values of a readable field in one group.
    fn column<'a>(
        &'a self,
        group: usize,
        field: usize,
        room: Room<'a>,
    ) -> Result<Box<dyn Column + 'a>, Error>;
}

pub(crate) struct Field {
    pub name: String,
    /// What it holds, such as "lists", if that can be no label and no time.
    pub unreadable: Option<&'static str>,
}

pub(crate) trait Column: Send {
    /// The next `rows` rows, which the group must have.
    fn next(&mut self, rows: usize) -> Result<Batch, Error>;
}
