//! The third layer: what the columns of a table mean, from its header and its first rows.

mod by_name;
mod by_value;
mod delimiter;
mod ends;
mod events;
mod family;
mod header;
mod layout;
mod leading_time;
mod lengths;
mod plan;
mod positions;
mod profile;
mod sides;
mod split_date;
mod top;
mod trips;
pub(super) mod vocabulary;
mod weight;

pub(super) use delimiter::{MARKED_DELIMITERS, sample};
pub(super) use header::Header;
pub(super) use layout::{Layout, Ragged, has_row_names};
pub(super) use lengths::{is_duration, is_travel};
pub(super) use plan::{Plan, Survey};
pub(super) use positions::Positions;
pub(super) use sides::Sides;
pub(super) use trips::RideSigns;
