//! `follow`: the next move of a policy.

pub(crate) mod check;
pub(crate) mod report;
pub(crate) mod request;
