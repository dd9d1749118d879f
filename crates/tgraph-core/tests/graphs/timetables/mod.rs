//! Timetables with rules for changing.

mod brute_force;
mod building;
mod draw;
mod searches;
