//! The result that `arrival`, `policy` and `follow --simulate` share.

pub(crate) mod check;
mod picture;
mod precision;
pub(crate) mod report;

pub use precision::Precision;
pub(crate) use report::Expectation;
