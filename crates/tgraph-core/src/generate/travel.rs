//! Seeded graphs whose edges take time to cross.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{checked_stream, uniform_pair};
use crate::require;
use crate::{Connection, ConnectionGraph, Error, Time, Window};

/// The hops from one end of a line to the other.
const LINE_HOPS: usize = 12;
/// A timetable's span is read as a day of this many minutes.
const MINUTES: Time = 1440;
/// How often a pair of a contact plan comes into view.
const PASSES: Time = 4;

/// Draws a bus timetable of `connections` connections, whose `steps` stand for a day.
///
/// Lines of 12 hops join all the stops in a chain, and as many others cross it at random. Vehicles
/// set out at uniform times, in either direction. A hop takes up to three minutes, and a quarter of
/// the hops take no time, as when a real timetable is rounded to minutes.
///
/// # Errors
///
/// As for [`uniform_contacts`](super::uniform_contacts).
pub fn timetable(
    stops: usize,
    connections: usize,
    steps: Time,
    seed: u64,
) -> Result<ConnectionGraph, Error> {
    let mut rng = checked_stream(stops, connections, steps, seed)?;
    let minute = (steps / MINUTES).max(1);
    let mut lines: Vec<Vec<(u32, u32, Time)>> = Vec::new();
    let mut order: Vec<u32> = (0..stops as u32).collect();
    for _ in 0..2 {
        order.shuffle(&mut rng);
        for first in (0..stops - 1).step_by(LINE_HOPS) {
            let calls = order[first..stops.min(first + LINE_HOPS + 1)].windows(2);
            let hop = |pair: &[u32]| (pair[0], pair[1], minute * rng.random_range(0..4));
            lines.push(calls.map(hop).collect());
        }
    }
    let mut drawn = Vec::with_capacity(connections);
    while drawn.len() < connections {
        let mut hops = lines[rng.random_range(0..lines.len())].clone();
        if rng.random() {
            hops = (hops.iter().rev().map(|&(u, v, travel)| (v, u, travel))).collect();
        }
        let mut time = minute * rng.random_range(0..steps / minute);
        for (from, to, travel) in hops.into_iter().take(connections - drawn.len()) {
            let travel = travel.min(steps - 1 - time);
            drawn.push(Connection::at(from, to, time, travel as u64));
            time += travel;
        }
    }
    ConnectionGraph::new(stops, drawn)
}

/// Draws a contact plan of `contacts` windows, as of satellites that pass each other.
///
/// A uniform pair is in view four times, at even distances, for 1 to `longest` steps and in both
/// directions. Its signals take from no time to a tenth of `longest`.
///
/// # Errors
///
/// As for [`uniform_intervals`](super::uniform_intervals).
pub fn contact_plan(
    nodes: usize,
    contacts: usize,
    steps: Time,
    longest: Time,
    seed: u64,
) -> Result<ConnectionGraph, Error> {
    let mut rng = checked_stream(nodes, contacts, steps, seed)?;
    require(longest >= 1, "longest window", longest, "at least 1")?;
    let period = (steps / PASSES).max(1);
    let mut drawn = Vec::with_capacity(contacts);
    while drawn.len() < contacts {
        let (u, v) = uniform_pair(nodes, &mut rng);
        let (phase, length) = (rng.random_range(0..period), rng.random_range(0..longest));
        let travel = rng.random_range(0..=longest / 10).min(steps - 1 - phase);
        let last = steps - 1 - travel;
        let starts = (0..PASSES).map(|pass| phase + pass * period);
        let passes = starts.filter(|&start| start <= last).flat_map(|start| {
            let window = Window::new(start, start.saturating_add(length).min(last));
            [(u, v), (v, u)].map(|(from, to)| Connection::new(from, to, window, travel as u64))
        });
        drawn.extend(passes.take(contacts - drawn.len()));
    }
    ConnectionGraph::new(nodes, drawn)
}
