//! Limits on time, memory and counted work.

mod budget;
pub mod work;

pub use budget::{Budget, OverLimit, Progress, StopFlag};
