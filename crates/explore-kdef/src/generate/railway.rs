//! A timetable to make a round of.

use rand::RngExt;
use tgraph_core::require;
use tgraph_core::{Connection, ConnectionGraph, Time, random};

use super::check_size;
use crate::Error;

const MINUTE: Time = 60;
const HEADWAYS: [Time; 4] = [15 * MINUTE, 20 * MINUTE, 30 * MINUTE, 60 * MINUTE];

/// A railway of lines with 3 to 8 new stations each, which branch off earlier lines. Times are
/// seconds from 0 to `duration`.
///
/// Trains run both ways between a branch's end and the first station of the line that it leaves,
/// every 15 to 60 minutes. Every third is an express, which passes every other station.
///
/// # Errors
///
/// If there are fewer than two stations, `duration` is not positive, or the result is too large.
pub fn branching_railway(
    stations: usize,
    duration: Time,
    seed: u64,
) -> Result<ConnectionGraph, Error> {
    require(stations >= 2, "number of stations", stations, "at least 2")?;
    require(duration > 0, "duration", duration, "at least 1")?;
    check_size((stations as u128 * 12).saturating_mul(1 + (duration / HEADWAYS[0]) as u128))?;
    let (mut rng, mut connections) = (random::stream(seed, 0), Vec::new());
    // For each station: the one before it, the time from there, and where its line branches off.
    let mut tracks: Vec<(u32, u64, u32)> = vec![(0, 0, 0)];
    while tracks.len() < stations {
        let junction = rng.random_range(0..tracks.len() as u32);
        let mut end = junction;
        for _ in 0..rng.random_range(3..=8).min(stations - tracks.len()) {
            tracks.push((end, rng.random_range(2..=6) * MINUTE as u64, junction));
            end = tracks.len() as u32 - 1;
        }
        let mut calls = vec![(end, 0)];
        while end != tracks[junction as usize].2 {
            let (before, travel, _) = tracks[end as usize];
            calls.push((before, calls[calls.len() - 1].1 + travel));
            end = before;
        }
        let headway = HEADWAYS[rng.random_range(0..HEADWAYS.len())];
        for _ in 0..2 {
            let first = rng.random_range(0..headway / MINUTE) * MINUTE;
            for (train, time) in (first..duration).step_by(headway as usize).enumerate() {
                run(&calls, time, train % 3 == 2, &mut connections);
            }
            calls.reverse();
        }
    }
    connections.retain(|connection| connection.arrival(connection.end) <= duration);
    Ok(ConnectionGraph::new(stations, connections)?)
}

/// Adds one train's connections. `calls` are stations with their times along the line.
fn run(calls: &[(u32, u64)], mut time: Time, is_express: bool, connections: &mut Vec<Connection>) {
    let (mut at, last) = (0, calls.len() - 1);
    while at < last {
        let next = last.min(at + 1 + usize::from(is_express));
        let saved = (next - at - 1) as u64 * MINUTE as u64;
        let travel = calls[next].1.abs_diff(calls[at].1) - saved;
        connections.push(Connection::at(calls[at].0, calls[next].0, time, travel));
        (at, time) = (next, time + travel as Time);
    }
}
