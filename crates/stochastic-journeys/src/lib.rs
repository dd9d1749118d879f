#![doc = include_str!("../README.md")]
#![allow(
    clippy::float_cmp,
    reason = "probabilities of exactly 0 or 1, and whole steps, are compared on purpose"
)]

mod absorbing;
pub mod arrival;
mod check;
mod distribution;
mod error;
mod estimate;
pub mod generate;
mod model;
mod options;
pub mod paper;
pub mod policy;
mod routes;
mod simulation;
mod table;

pub use tgraph_core;

pub use check::{Claim, Violation};
pub use distribution::Distribution;
pub use error::{EdgeFault, Error};
pub use estimate::Estimate;
pub use model::{Edge, Model, ModelBuilder, fit};
pub use options::Options;
pub use policy::Policy;
