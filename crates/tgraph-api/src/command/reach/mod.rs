//! `reach`: the best journeys.

pub(crate) mod check;
pub(crate) mod matrix;
pub(crate) mod profile;
pub(crate) mod report;
pub(crate) mod request;
pub(crate) mod rides;
mod router;
