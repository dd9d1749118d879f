//! The best journeys by a timetable's rules.

mod between;
mod boardings;
mod breadth_first;
mod frame;
mod lanes;
mod query;
mod scan;
mod values;

pub use query::{Metric, Query};
