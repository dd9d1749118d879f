//! `policy`: the best routing of one traveller. Its result is an `Expectation`.

pub(crate) mod check;
pub(crate) mod request;
