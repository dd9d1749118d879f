//! The way in for tables that are not text: batches of typed columns, read as text would be.

mod cells;
mod period;
mod row_sink;
mod rows;
mod typed;

pub use cells::{Cells, typed_labels};
pub use period::Period;
pub use row_sink::RowSink;
