//! The best journeys by a timetable's rules.

mod between;
mod breadth_first;
mod frame;
mod lanes;
mod query;
mod scan;
mod untaken;
mod values;

pub use query::{Metric, Query};
