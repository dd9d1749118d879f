#![doc = include_str!("../README.md")]

mod adjacency;
mod answer;
mod blocks;
mod bounds;
mod error;
mod exact;
pub mod generate;
mod guarantee;
mod instance;
mod options;
pub mod paper;
mod router;
mod search;
mod solve;
mod times;
mod trail;
mod verify;

pub use tgraph_core;

pub use answer::Exploration;
pub use error::Error;
pub use options::{Algorithm, Options};
pub use solve::solve;
pub use verify::{Violation, verify};
