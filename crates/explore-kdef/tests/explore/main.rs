//! The crate's tests, in one binary.

mod circuits;
mod errors;
mod generators;
mod optimum;
mod roundabout;
mod search;
mod subtree_cover;
mod support;
