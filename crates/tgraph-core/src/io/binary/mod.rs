//! The binary format: an envelope of our own around a bincode payload. See `docs/formats.md`.
//!
//! Nothing outside this module knows bincode.

mod blocks;
mod dataset;
mod envelope;
mod graph;
mod packed;
mod payload;
mod schedule;
mod value;

pub(super) use dataset::{bytes_to_write, read_dataset, write_content};
pub(super) use envelope::kind;
pub(super) use value::read_value;
pub use value::write_stored;
