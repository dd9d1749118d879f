#![doc = include_str!("../README.md")]
// The shared parts serve formats that a build may leave out.
#![cfg_attr(
    not(all(
        feature = "gexf",
        feature = "gtfs",
        feature = "parquet",
        feature = "workbook",
        feature = "xz"
    )),
    allow(
        unused,
        clippy::match_wildcard_for_single_variants,
        clippy::needless_pass_by_value
    )
)]

mod archive;
#[cfg(feature = "arrow")]
mod arrow;
mod choice;
#[cfg(feature = "arrow")]
mod columnar;
mod contact_plan;
mod decompress;
mod fault;
#[cfg(feature = "gexf")]
mod gexf;
#[cfg(feature = "gtfs")]
mod gtfs;
#[cfg(any(feature = "arrow", feature = "gexf"))]
mod notes;
mod opened;
mod opener;
#[cfg(feature = "parquet")]
mod parquet;
mod parts;
mod signature;
mod storage;
mod texts;
mod titles;
mod unwrap;
#[cfg(feature = "workbook")]
mod workbook;
#[cfg(any(feature = "gexf", feature = "workbook"))]
mod xml;

#[cfg(feature = "gexf")]
pub use gexf::{bytes_to_write_gexf, write_gexf};
#[cfg(feature = "gtfs")]
pub use gtfs::Date;
pub use opened::Opened;
pub use opener::Opener;
#[cfg(feature = "parquet")]
pub use parquet::{bytes_to_write_parquet, write_parquet};
pub use tgraph_core;
