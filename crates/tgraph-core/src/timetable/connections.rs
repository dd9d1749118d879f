//! A timetable's rides and walks as a plain graph, for whatever knows nothing of trips.

use super::{Call, Error, Scope, Timetable, TransferKind};
use crate::graph::footprint::BYTES_PER_CONNECTION;
use crate::{Budget, Connection, ConnectionGraph, Vertex};

impl Timetable {
    /// The rides and walks between stations, without the rules for changing from one to the next.
    ///
    /// A connection joins each boarding to each later alighting, up to the next call that allows
    /// both. Two stations are joined, during the [walk hours](Self::walk_hours), by the quickest walk
    /// between them that is for all routes and trips.
    ///
    /// # Errors
    ///
    /// If the graph would not fit in the memory limit beside the timetable.
    pub fn connections(&self, budget: &Budget) -> Result<ConnectionGraph, Error> {
        let may_board = |call: &Call| call.may_board;
        let may_alight = |call: &Call| call.may_alight;
        let walks = self.station_walks();
        let mut count = walks.len() as u128;
        for run in self.runs() {
            each_alighting(run.calls, may_board, may_alight, |boardings, _| {
                count += boardings.len() as u128;
            });
        }
        budget.check_memory(self.bytes() + count * BYTES_PER_CONNECTION)?;

        let mut rows = Vec::with_capacity(count as usize);
        for run in self.runs() {
            each_alighting(run.calls, may_board, may_alight, |boardings, alighting| {
                let to = self.station_of(alighting.stop);
                rows.extend(boardings.iter().filter_map(|boarding| {
                    let from = self.station_of(boarding.stop);
                    let travel = alighting.arrival.abs_diff(boarding.departure);
                    Connection::at(from, to, boarding.departure, travel).within(self.window())
                }));
            });
        }
        rows.extend(walks.into_iter().filter_map(|(from, to, time)| {
            Connection::new(from, to, self.walk_hours(), time).within(self.window())
        }));
        Ok(ConnectionGraph::new(self.station_count(), rows)?)
    }

    /// The least time for each ordered pair of stations that a walk joins.
    fn station_walks(&self) -> Vec<(Vertex, Vertex, u64)> {
        let mut walks = Vec::new();
        for transfer in self.transfers() {
            let time = match transfer.kind {
                _ if [transfer.from_scope, transfer.to_scope] != [Scope::Any; 2] => continue,
                TransferKind::Forbidden => continue,
                TransferKind::Timed => 0,
                TransferKind::Minimum(time) => time.unwrap_or(self.change_time()),
            };
            let [from, to] = [transfer.from, transfer.to].map(|place| self.station_at(place));
            walks.push((from, to, time / self.step()));
        }
        for from in (0..self.station_count()).map(Vertex::from_index) {
            for &platform in self.platforms(from) {
                let near = self.walks_from(platform).iter();
                walks.extend(near.map(|&(to, time)| (from, self.station_of(to), time)));
            }
        }
        walks.sort_unstable();
        walks.dedup_by_key(|&mut (from, to, _)| (from, to));
        walks
    }
}

/// Visits each call at which one may alight, with the calls from which a connection leads to it.
///
/// Where a call between two others allows both boarding and alighting, the ride is two shorter
/// ones, so only those are made. This is for the workspace's own crates.
#[doc(hidden)]
pub fn each_alighting<'a, T>(
    calls: &'a [T],
    may_board: impl Fn(&T) -> bool,
    may_alight: impl Fn(&T) -> bool,
    mut visit: impl FnMut(&[&'a T], &'a T),
) {
    let mut boardings = Vec::new();
    for call in calls {
        if may_alight(call) {
            visit(&boardings, call);
        }
        if may_board(call) && may_alight(call) {
            boardings.clear();
        }
        if may_board(call) {
            boardings.push(call);
        }
    }
}
