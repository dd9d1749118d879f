//! `fit`: a model of random edges from a log.

pub(crate) mod check;
mod picture;
pub(crate) mod report;
pub(crate) mod request;
