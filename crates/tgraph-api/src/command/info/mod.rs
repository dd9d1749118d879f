//! `info`: the size and the connectivity of a graph.

pub(crate) mod check;
pub(crate) mod report;
pub(crate) mod request;
