//! The practical solvers behind `auto` and `exact`. Each is a list of tactics for a portfolio.

mod cooling;
mod goal;
pub(crate) mod longest;
mod needs;
mod part;
mod room;
pub(crate) mod several;
pub(crate) mod single;
mod tournament;

pub(crate) use goal::Goal;
