//! `match`: pairings with rests between them.

pub(crate) mod check;
mod hints;
mod picture;
pub(crate) mod report;
pub(crate) mod request;
