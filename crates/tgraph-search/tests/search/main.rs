//! The engine's tests, on problems that are small enough to solve by other means.

mod closure;
mod lp;
mod portfolio;
