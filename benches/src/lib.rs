//! The benchmarks of every crate. `cargo xtask bench` prints them as one table, and
//! `cargo bench` runs the quick ones under criterion alone.

mod case;
mod cases;
mod inputs;
mod peer;

pub use case::{Case, Job, Outcome, sample};
pub use cases::all as cases;
pub use inputs::{cached_input, data_file, work_directory};
pub use peer::{Agreement, PeerCall, PeerEnvironment, PeerResult, last_line_as_json};

/// Runs the workspace README's example as a doctest. This is the one library that sees every crate.
#[cfg(all(doctest, feature = "matching"))]
#[doc = include_str!("../../README.md")]
struct Readme;
