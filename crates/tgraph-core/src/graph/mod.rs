//! The kinds of graph, their elements, and how they are sorted and stored.

mod any_graph;
mod connection_graph;
pub(crate) mod connection_sort;
mod contact_graph;
mod contact_sort;
pub(crate) mod elements;
pub(crate) mod footprint;
pub mod groups;
mod interval_graph;
mod mirror;
pub(crate) mod prefetch;
mod static_graphs;
mod temporal_graph;
mod weighted_graph;

pub use any_graph::{AnyGraph, AnyGraphRef};
pub use connection_graph::{Connection, ConnectionGraph};
pub use contact_graph::ContactGraph;
pub use elements::{Contact, Interval, Vertex};
pub use interval_graph::IntervalGraph;
pub use temporal_graph::{GraphRef, TemporalGraph};
pub use weighted_graph::WeightedGraph;
