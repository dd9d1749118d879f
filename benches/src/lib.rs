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
