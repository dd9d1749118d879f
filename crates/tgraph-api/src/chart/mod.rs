//! The frame, axes and shapes from which each command draws its picture.

mod axis;
mod frame;
mod rows;

use tgraph_core::Budget;

pub(crate) use axis::Axis;
pub use frame::Chart;
pub(crate) use frame::{BLUE, GREEN, GREY, ORANGE, PALE_BLUE, Shapes, WIDTH, shortened};
pub(crate) use rows::{MOST_ROWS, Rows, contact_width, ends};

use crate::Result;

/// A result that has a picture, drawn over what it is about.
pub trait Draw<Subject> {
    /// The picture.
    ///
    /// # Errors
    ///
    /// If the result is about another subject, or drawing is over the memory limit.
    fn picture(&self, subject: &Subject, budget: &Budget) -> Result<Chart>;
}
