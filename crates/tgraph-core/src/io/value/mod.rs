//! What one field means: its characters, and its value as a label, a number, a time or an event.

mod calendar;
pub(super) mod characters;
mod date;
mod evidence;
mod exact_time;
mod iso;
pub(super) mod marks;
mod number;
pub(super) mod quantity;
mod time;
mod written;

pub(super) use self::calendar::days_since_1970;
pub(super) use calendar::iso_date;
pub(super) use date::midnight;
pub(super) use evidence::Evidence;
pub use exact_time::ExactTime;
pub(super) use iso::IsoDate;
pub(super) use number::Decimal;
pub(super) use time::{TimeKind, TimeStyle, Unreadable, unknown_zone};
pub(super) use written::Written;
