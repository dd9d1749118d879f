//! The quality of the default solvers: their instances, the ablation of their tactics, and the
//! figures that CI holds them to. Work is fixed, so no result depends on the machine.

pub mod ablation;
pub mod figures;
mod instance;
mod instances;

pub use instance::{Instance, Run, Score, Sense, Source};
pub use instances::all as instances;
