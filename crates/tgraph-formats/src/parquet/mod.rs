//! Parquet, for the flat columns that a table of edges has.
//!
//! The `parquet` crate takes over a minute of CPU time to compile, needs a C compiler for zstd, and
//! has no memory limit. So the container is read here, and only the codecs are other crates'.

mod bytes;
mod codec;
mod codes;
mod column;
mod footer;
mod packing;
mod page;
mod schema;
mod storing;
mod table;
mod thrift;
mod values;
mod write;

pub(crate) use table::Parquet;
pub use write::{bytes_to_write_parquet, write_parquet};

const MAGIC: &[u8] = b"PAR1";
