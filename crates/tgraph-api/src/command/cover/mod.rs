//! `cover`: activity intervals that explain all contacts.

pub(crate) mod check;
mod curve_picture;
mod picture;
pub(crate) mod report;
pub(crate) mod request;
