#![doc = include_str!("../README.md")]

mod closure;
mod ledger;
pub mod lp;
mod portfolio;
mod settings;

pub use tgraph_core;

pub use closure::heaviest_closure;
pub use ledger::{Gain, Ledger, TacticStatistics};
pub use portfolio::{Bid, Part, Phases, Plan, Portfolio, Tactic, Turn};
pub use settings::Settings;
