//! `follow --simulate`: whole journeys under a policy. Its result is an `Expectation`.

pub(crate) mod check;
pub(crate) mod request;
