#![doc = include_str!("../README.md")]

mod error;
pub mod generate;
mod graph;
#[cfg(feature = "io")]
pub mod io;
pub mod journeys;
mod labelled;
mod limits;
pub mod properties;
pub mod random;
mod time;
pub mod timetable;
mod walk;

pub use petgraph;

pub use error::{Error, require};
pub use graph::{
    AnyGraph, AnyGraphRef, Connection, ConnectionGraph, Contact, ContactGraph, GraphRef, Interval,
    IntervalGraph, TemporalGraph, Vertex, WeightedGraph, groups,
};
pub use labelled::{Dataset, Describe, Labels, Names, Network, NetworkBuilder};
pub use limits::{Budget, OverLimit, Progress, StopFlag, work};
pub use time::{Clock, ClockUnit, Steps, Time, TimeUnit, Window, Zone};
pub use walk::{Itinerary, Leg, Rules, Step, Walk, WalkViolation};
