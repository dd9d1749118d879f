//! From a timetable to its [events](super::events).

use std::iter;

use tgraph_core::groups::Groups;
use tgraph_core::timetable::{Call, CallId, Run, StopId, Timetable};
use tgraph_core::{Time, Vertex, Window, require};

use super::events::{Event, EventId, Events, Kind};
use super::tuning::{BYTES_PER_ARC, BYTES_PER_EVENT};
use crate::Error;

const NONE: EventId = EventId::MAX;

/// The bytes for searching the events of `timetable`, if their ids suffice.
pub(super) fn bytes(timetable: &Timetable) -> Result<u128, Error> {
    let mut events = timetable.station_count() as u128;
    let mut arcs = 0;
    for (id, call) in timetable.runs().flat_map(numbered) {
        let walks = timetable.walks_from(call.stop).len() as u128;
        let changes = changes(timetable, id).count() as u128;
        events += 2 + walks;
        arcs += 3 + walks + changes;
    }
    let fits = events + arcs < u128::from(NONE / 2);
    require(fits, "number of calls and changes", arcs, "below 2^31")?;
    Ok(events * BYTES_PER_EVENT + arcs * BYTES_PER_ARC)
}

/// The events in `window`. A journey ends on foot only at the stations for which that `is_useful`.
pub(super) fn expand(
    timetable: &Timetable,
    window: Window,
    is_useful: impl Fn(Vertex) -> bool,
) -> Events {
    let mut expansion = Expansion {
        timetable,
        window,
        is_useful: &is_useful,
        events: Vec::new(),
        arcs: Vec::new(),
        aboard: vec![NONE; timetable.calls().len()],
        departures: Groups::new(0, iter::empty()),
        longest_changes: vec![0; timetable.station_count()],
    };
    expansion.add_starts();
    expansion.add_calls();
    for run in timetable.runs() {
        expansion.link_run(&run);
    }
    let slots = expansion.slots_by_stop();
    for station in (0..timetable.station_count()).map(Vertex::from_index) {
        expansion.link_start(station, &slots);
    }
    expansion.finish()
}

fn numbered(run: Run<'_>) -> impl Iterator<Item = (CallId, Call)> {
    let ids = (run.first_call.index()..).map(CallId::new);
    ids.zip(run.calls.iter().copied())
}

/// The departure slots to which one may change after alighting at `call`, with the times.
fn changes(timetable: &Timetable, call: CallId) -> impl Iterator<Item = (usize, u64)> {
    let slot = timetable.arrival_slot(call).into_iter();
    slot.flat_map(|slot| timetable.changes_from(slot))
}

struct Expansion<'a> {
    timetable: &'a Timetable,
    window: Window,
    is_useful: &'a dyn Fn(Vertex) -> bool,
    /// Each with its rank among the events of the same time. Until the end, ids are positions here.
    events: Vec<(Event, u32)>,
    arcs: Vec<(EventId, EventId)>,
    /// For each call, the event of arriving at it.
    aboard: Vec<EventId>,
    /// For each departure slot, the times, ranks and ids of its waiting events, in order.
    departures: Groups<(Time, u32, EventId)>,
    longest_changes: Vec<u64>,
}

impl Expansion<'_> {
    fn add(&mut self, event: Event, rank: u32) -> EventId {
        self.events.push((event, rank));
        self.events.len() as EventId - 1
    }

    fn visit(&self, kind: Kind, stop: StopId, time: Time) -> Event {
        Event {
            time,
            station: self.timetable.station_of(stop),
            kind,
            visits: true,
        }
    }

    /// They lie before every other event, and early enough for a walk to the first departure.
    fn add_starts(&mut self) {
        let timetable = self.timetable;
        let stops = (0..timetable.stops().len()).map(StopId::new);
        let walks = stops.flat_map(|stop| timetable.walks_from(stop));
        let longest_walk = walks.map(|&(_, time)| time).max().unwrap_or(0);
        let first_calls = timetable.runs().filter_map(|run| run.calls.first());
        let time = first_calls
            .map(|call| call.departure.saturating_sub_unsigned(longest_walk))
            .fold(timetable.walk_hours().start, Time::min)
            .max(self.window.start);
        for station in (0..timetable.station_count()).map(Vertex::from_index) {
            let start = Event {
                time,
                station,
                kind: Kind::Start,
                visits: true,
            };
            self.add(start, 0);
        }
    }

    /// Adds the events of arriving and of waiting, and the arcs from one departure to the next.
    fn add_calls(&mut self) {
        let timetable = self.timetable;
        let mut departures = Vec::new();
        for run in timetable.runs() {
            // Ranks grow along a run while no time passes, so that its arcs lead forwards.
            let mut rank = 1;
            let mut left_at = None;
            for (index, (id, call)) in numbered(run).enumerate() {
                let is_last = index + 1 == run.calls.len();
                rank = if left_at == Some(call.arrival) {
                    rank + 3
                } else {
                    1
                };
                if index > 0 && self.window.contains(call.arrival) {
                    let event = Event {
                        visits: call.may_alight && (call.may_board || is_last),
                        ..self.visit(Kind::Aboard(id), call.stop, call.arrival)
                    };
                    self.aboard[id.index()] = self.add(event, rank);
                }
                if call.departure > call.arrival {
                    rank = 1;
                }
                if let Some(slot) = timetable.departure_slot(id)
                    && self.window.contains(call.departure)
                {
                    let event = self.visit(Kind::Waiting(id), call.stop, call.departure);
                    let waiting = self.add(event, rank + 2);
                    departures.push((slot, (call.departure, rank, waiting)));
                }
                left_at = Some(call.departure);
            }
        }
        self.departures = Groups::new(timetable.departure_slot_count(), departures.iter().copied());
        self.departures.sort_each_by_key(|&departure| departure);
        for slot in 0..self.departures.count() {
            let pairs = self.departures.get(slot).windows(2);
            self.arcs.extend(pairs.map(|pair| (pair[0].2, pair[1].2)));
        }
        for (_, (_, _, waiting)) in departures {
            if let Kind::Waiting(call) = self.events[waiting as usize].0.kind {
                self.ride_on(waiting, call);
            }
        }
    }

    /// Adds the arc from an event to the arrival at the call after `call`.
    fn ride_on(&mut self, from: EventId, call: CallId) {
        let next = self.aboard[call.index() + 1];
        if next != NONE {
            self.arcs.push((from, next));
        }
    }

    /// Adds the arcs that leave each arrival of the run.
    fn link_run(&mut self, run: &Run<'_>) {
        let timetable = self.timetable;
        for (index, (id, call)) in numbered(*run).enumerate() {
            let aboard = self.aboard[id.index()];
            if aboard == NONE {
                continue;
            }
            if index + 1 < run.calls.len() {
                self.ride_on(aboard, id);
            } else {
                for &next in timetable.continuations(run.id) {
                    let next = timetable.run(next);
                    if next.calls.len() > 1 {
                        self.ride_on(aboard, next.first_call);
                    }
                }
            }
            let (arrival, rank) = self.events[aboard as usize];
            if arrival.visits {
                self.alight(aboard, id);
            } else if call.may_alight {
                let event = self.visit(Kind::Alighted(id), call.stop, call.arrival);
                let alighted = self.add(event, rank + 1);
                self.arcs.push((aboard, alighted));
                self.alight(alighted, id);
            }
        }
    }

    /// Adds the changes and the last walks that follow alighting at a call.
    fn alight(&mut self, from: EventId, id: CallId) {
        let timetable = self.timetable;
        let call = timetable.call(id);
        let station = timetable.station_of(call.stop);
        for (slot, time) in changes(timetable, id) {
            let next = self.wait(from, slot, call.arrival.saturating_add_unsigned(time));
            if next.is_some_and(|next| next.station == station) {
                let longest = &mut self.longest_changes[station.index()];
                *longest = time.max(*longest);
            }
        }
        self.end_on_foot(from, call.stop, call.arrival);
    }

    /// Adds the arc to the first departure of `slot` for a passenger who is `ready` then.
    fn wait(&mut self, from: EventId, slot: usize, ready: Time) -> Option<Event> {
        let departures = self.departures.get(slot);
        let missed = departures.partition_point(|&(time, ..)| time < ready);
        let &(_, _, waiting) = departures.get(missed)?;
        self.arcs.push((from, waiting));
        Some(self.events[waiting as usize].0)
    }

    fn end_on_foot(&mut self, from: EventId, stop: StopId, departure: Time) {
        for &(end, time) in self.timetable.walks_from(stop) {
            let arrival = departure.saturating_add_unsigned(time);
            let event = self.visit(Kind::OnFoot(end), end, arrival);
            if (self.is_useful)(event.station) && self.window.contains(arrival) {
                let on_foot = self.add(event, u32::MAX);
                self.arcs.push((from, on_foot));
            }
        }
    }

    fn link_start(&mut self, station: Vertex, slots: &Groups<usize>) {
        let timetable = self.timetable;
        let start = Events::start_of(station);
        let time = self.events[start as usize].0.time;
        for &platform in timetable.platforms(station) {
            for &(stop, walk) in iter::once(&(platform, 0)).chain(timetable.walks_from(platform)) {
                for &slot in slots.get(stop.index()) {
                    self.wait(start, slot, time.saturating_add_unsigned(walk));
                }
            }
            if let Some(hours) = timetable.walk_hours().intersection(self.window) {
                self.end_on_foot(start, platform, hours.start);
            }
        }
    }

    /// For each stop, its departure slots.
    fn slots_by_stop(&self) -> Groups<usize> {
        let stop_of = |slot: usize| {
            let &(_, _, first) = self.departures.get(slot).first()?;
            let Kind::Waiting(call) = self.events[first as usize].0.kind else {
                return None;
            };
            Some((self.timetable.call(call).stop.index(), slot))
        };
        let slots = (0..self.departures.count()).filter_map(stop_of);
        Groups::new(self.timetable.stops().len(), slots)
    }

    /// Numbers the events in order of time.
    fn finish(mut self) -> Events {
        let keys = self.events.iter().zip(0..);
        let mut order: Vec<(Time, u32, EventId)> = keys
            .map(|((event, rank), id)| (event.time, *rank, id))
            .collect();
        order.sort_unstable();
        let mut new_ids = vec![0; order.len()];
        for (&(.., old), new) in order.iter().zip(0..) {
            new_ids[old as usize] = new;
        }
        for arc in &mut self.arcs {
            *arc = (new_ids[arc.0 as usize], new_ids[arc.1 as usize]);
        }
        let arcs = self.arcs.iter();
        let list = order.iter().map(|&(.., old)| self.events[old as usize].0);
        Events {
            list: list.collect(),
            successors: Groups::new(order.len(), arcs.clone().map(|&(u, v)| (u as usize, v))),
            predecessors: Groups::new(order.len(), arcs.map(|&(u, v)| (v as usize, u))),
            arc_count: self.arcs.len(),
            longest_changes: self.longest_changes,
        }
    }
}
