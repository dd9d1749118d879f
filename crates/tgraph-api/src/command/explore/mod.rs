//! `explore`: a walk through every vertex.

pub(crate) mod check;
mod picture;
pub(crate) mod report;
pub(crate) mod request;
