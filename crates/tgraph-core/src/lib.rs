#![doc = include_str!("../README.md")]

mod any_graph;
mod budget;
mod clock;
mod connection_graph;
mod connection_sort;
mod contact_graph;
mod contact_sort;
mod dataset;
mod elements;
mod error;
mod footprint;
pub mod generate;
mod graph;
pub mod groups;
mod interval_graph;
#[cfg(feature = "io")]
pub mod io;
mod itinerary;
pub mod journeys;
mod labels;
mod mirror;
mod names;
mod network;
mod prefetch;
pub mod properties;
pub mod random;
mod serialization;
mod static_graphs;
mod time;
mod walk;
mod weighted_graph;
pub mod work;

pub use petgraph;

pub use any_graph::{AnyGraph, AnyGraphRef};
pub use budget::{Budget, OverLimit, Progress, StopFlag};
pub use clock::{Clock, ClockUnit};
pub use connection_graph::{Connection, ConnectionGraph};
pub use contact_graph::ContactGraph;
pub use dataset::Dataset;
pub use elements::{Contact, Interval, Vertex};
pub use error::{Error, require};
pub use graph::{GraphRef, TemporalGraph};
pub use interval_graph::IntervalGraph;
pub use itinerary::{Itinerary, Leg};
pub use labels::Labels;
pub use names::{Describe, Names};
pub use network::{Network, NetworkBuilder};
pub use time::{Time, TimeUnit, Window};
pub use walk::{Rules, Step, Walk, WalkViolation};
pub use weighted_graph::WeightedGraph;
