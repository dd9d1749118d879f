//! The plain graph that relaxes a timetable's rules: a change within a station takes no time, and
//! a walk that some change allows may be taken at any time, also after another.
//!
//! Every journey is a walk in it that visits the same stations at the same times or sooner. So the
//! bounds for that graph hold for the timetable.

use rustc_hash::{FxHashMap, FxHashSet};
use tgraph_core::timetable::{CallId, StopId, Timetable};
use tgraph_core::{Connection, ConnectionGraph, Vertex, Window};

use super::events::{Events, Kind};
use crate::Error;
use crate::reduce::network::Network;

pub(super) fn relax(
    timetable: &Timetable,
    events: &Events,
    window: Window,
) -> Result<Network, Error> {
    let mut connections = rides(timetable, events);
    let first = events.list.first().map_or(0, |event| event.time);
    let last = events.list.last().map_or(0, |event| event.time);
    for ((from, to), time) in walks(timetable, events) {
        // No journey holds a walk that ends after the last event.
        if time <= last.abs_diff(first) {
            let latest = last.saturating_sub_unsigned(time);
            connections.push(Connection::new(from, to, Window::new(first, latest), time));
        }
    }
    connections.retain(|connection| connection.from != connection.to);
    let graph = ConnectionGraph::new(events.station_count(), connections)?;
    Ok(Network::new((&graph).into(), true, window))
}

/// A connection from each departure to each visit that can be the next one.
fn rides(timetable: &Timetable, events: &Events) -> Vec<Connection> {
    let mut connections = Vec::new();
    let mut stack = Vec::new();
    // The departure from which each event was last seen, since in-seat transfers may form a cycle.
    let mut seen_from = vec![None; events.len()];
    for (event, id) in events.list.iter().zip(0..) {
        let boards = match event.kind {
            Kind::Waiting(_) => true,
            // A visit aboard has a waiting event beside it, except at the end of a run.
            Kind::Aboard(call) => event.visits && is_last(timetable, call),
            _ => false,
        };
        for &first in events.after(id).iter().filter(|_| boards) {
            let Kind::Aboard(call) = events.get(first).kind else {
                continue;
            };
            let departure = timetable.call(CallId::new(call.index() - 1)).departure;
            stack.push(first);
            while let Some(next) = stack.pop() {
                let reached = events.get(next);
                if reached.visits {
                    let travel = reached.time.abs_diff(departure);
                    let to = reached.station;
                    connections.push(Connection::at(event.station, to, departure, travel));
                } else if seen_from[next as usize].replace((id, first)) != Some((id, first)) {
                    stack.extend(events.after(next));
                }
            }
        }
    }
    connections
}

fn is_last(timetable: &Timetable, call: CallId) -> bool {
    let run = timetable.run_of(call);
    call.index() + 1 == run.first_call.index() + run.calls.len()
}

/// The least time of a change or a walk from one station to another.
fn walks(timetable: &Timetable, events: &Events) -> FxHashMap<(Vertex, Vertex), u64> {
    let mut quickest = FxHashMap::default();
    let mut add = |from: Vertex, to: Vertex, time: u64| {
        let least = quickest.entry((from, to)).or_insert(time);
        *least = time.min(*least);
    };
    for stop in (0..timetable.stops().len()).map(StopId::new) {
        for &(end, time) in timetable.walks_from(stop) {
            add(timetable.station_of(stop), timetable.station_of(end), time);
        }
    }
    let mut arrivals = FxHashSet::default();
    let mut departures = FxHashMap::default();
    for event in &events.list {
        match event.kind {
            Kind::Waiting(call) => {
                departures.extend(timetable.departure_slot(call).zip(Some(event.station)));
            }
            Kind::Aboard(call) | Kind::Alighted(call) => {
                arrivals.extend(timetable.arrival_slot(call).zip(Some(event.station)));
            }
            _ => {}
        }
    }
    for (arrival, from) in arrivals {
        for (slot, time) in timetable.changes_from(arrival) {
            if let Some(&to) = departures.get(&slot) {
                add(from, to, time);
            }
        }
    }
    quickest
}
