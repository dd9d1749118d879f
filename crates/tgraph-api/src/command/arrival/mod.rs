//! `arrival`: the expected time of a flooded message. Its result is an `Expectation`.

pub(crate) mod check;
pub(crate) mod request;
