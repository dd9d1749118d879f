//! `reach`: the best journeys.

pub(crate) mod check;
pub(crate) mod report;
pub(crate) mod request;
