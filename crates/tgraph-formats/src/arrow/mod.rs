//! Arrow's IPC files and streams, of which Feather is the first under another name.
//!
//! The format is a list of buffers, so it takes less code to read than its crates take to compile.

mod array;
mod flatbuffers;
mod message;
mod schema;
mod table;

use tgraph_core::io::Error;

#[cfg(feature = "parquet")]
pub(crate) use schema::{Kind, Schema};
pub(crate) use table::Arrow;

fn broken(detail: impl std::fmt::Display) -> Error {
    crate::fault::damaged("Arrow file", detail)
}
