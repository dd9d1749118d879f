//! Graphs as a file holds them: with labels for their vertices and a unit for their times.

mod dataset;
mod labels;
mod names;
mod network;
mod serialization;

pub use dataset::Dataset;
pub use labels::Labels;
pub use names::{Describe, Names};
pub use network::{Network, NetworkBuilder};
