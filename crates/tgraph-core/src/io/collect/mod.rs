//! The last layer: gathers the rows of any format into a data set.

mod build;
mod collector;
mod edges;
pub(super) mod labels;
mod meaning;
mod moments;
mod numbering;
mod oddities;
mod rides;
mod row;
mod select;
mod series;
mod sides;
mod spells;
mod spreadsheet;
mod trips;
mod vertices;
mod weights;
mod zones;

pub(super) use build::{Declared, apply_options};
pub(super) use collector::Collector;
pub(super) use edges::Edges;
pub(super) use meaning::Meaning;
pub use numbering::label_order;
pub(super) use oddities::{Oddities, is_summary};
pub(super) use row::{Fault, Row};
pub(super) use series::PLAIN_NUMBERS;
pub(super) use vertices::{Code, NameKey, Vertices};
pub(super) use weights::Weight;
pub(super) use zones::Offsets;
