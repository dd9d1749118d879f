//! Works out, from the start of a text file, how its rows are to be read.

mod by_name;
mod by_value;
mod delimiter;
mod header;
mod layout;
mod leading_time;
mod positions;
mod profile;
mod sample;
pub(super) mod vocabulary;

pub(super) use by_name::{Header, position};
pub(super) use layout::{Layout, Ragged, has_row_names};
pub(super) use positions::{Positions, stated_positions};
pub(super) use sample::{Sample, SampleRow};
