//! The SVG pictures of `--plot`. Their size follows the pixels, not the input.

mod axis;
mod chart;
mod distribution;
mod exploration;
mod timelines;

pub(crate) use chart::Chart;
pub(crate) use distribution::distribution;
pub(crate) use exploration::{Bounds, exploration};
pub(crate) use timelines::{cover, matching};
