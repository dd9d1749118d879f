//! What one field means: its characters, and its value as a number or a time.

mod calendar;
pub(super) mod characters;
mod date;
mod evidence;
mod number;
mod time;

pub(super) use calendar::iso_date;
pub(super) use evidence::Evidence;
pub(super) use number::Decimal;
pub(super) use time::{TimeKind, TimeStyle, Unreadable};
