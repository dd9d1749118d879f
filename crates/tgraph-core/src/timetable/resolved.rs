//! What the rules come to, for a search outside this crate.

use super::slots::CLOSED;
use super::{CallId, RunId, StopId, Timetable};
use crate::{Connection, ConnectionGraph, Time, Window};

impl Timetable {
    /// The slot in which passengers alight at `call`, or None if nobody does.
    ///
    /// A slot holds the calls at one platform that no rule tells apart.
    #[inline]
    pub fn arrival_slot(&self, call: CallId) -> Option<usize> {
        let exit = self.forward.hops[call.index().checked_sub(1)?].exit;
        (exit != CLOSED).then_some(exit as usize)
    }

    /// The slot in which passengers board at `call`, or None if nobody does.
    #[inline]
    pub fn departure_slot(&self, call: CallId) -> Option<usize> {
        let gate = self.forward.hops[call.index()].gate;
        (gate != CLOSED).then_some(gate as usize)
    }

    /// Every arrival slot is below this number.
    pub fn arrival_slot_count(&self) -> usize {
        self.forward.exits.len()
    }

    /// Every departure slot is below this number.
    pub fn departure_slot_count(&self) -> usize {
        self.forward.gates.count()
    }

    /// Each departure slot to which one may change from an arrival slot, with the time that it takes.
    pub fn changes_from(&self, arrival_slot: usize) -> impl Iterator<Item = (usize, u64)> {
        (self.forward.changes.get(arrival_slot).iter()).flat_map(|change| {
            let slots = self.forward.gates.leaves(change.gate);
            slots.map(|slot| (slot as usize, change.time))
        })
    }

    /// The time needed between alighting at one call and boarding at another, whatever their own
    /// times. None if that change is not possible.
    pub fn time_to_change(&self, from: CallId, to: CallId) -> Option<u64> {
        let gates = (self.forward.gates).ancestors(self.departure_slot(to)? as u32);
        let mut changes = self.forward.changes.get(self.arrival_slot(from)?).iter();
        let change = changes.find(|change| gates.clone().any(|gate| gate == change.gate))?;
        Some(change.time)
    }

    /// The platforms of other stations to which a journey's first or last leg may walk, with the times.
    pub fn walks_from(&self, stop: StopId) -> &[(StopId, u64)] {
        self.forward.walks.get(stop.index())
    }

    /// The runs on which the passengers of `run` may stay seated.
    pub fn continuations(&self, run: RunId) -> &[RunId] {
        self.forward.continuations.get(run.index())
    }

    /// A plain graph on the stations that has every journey of the timetable, and more.
    ///
    /// In it one may get on and off anywhere, change at once, and walk again and again. So its
    /// earliest arrivals are lower bounds.
    pub fn relaxation(&self) -> ConnectionGraph {
        let network = &self.forward;
        let mut rows = Vec::new();
        for hop in &network.by_departure {
            let from = network.stations[hop.id as usize];
            let to = network.stations[hop.id as usize + 1];
            let travel = hop.arrival.abs_diff(hop.departure);
            rows.push(Connection::at(from, to, hop.departure, travel));
        }
        for run in self.runs() {
            for &next in self.continuations(run.id) {
                let last = run.calls[run.calls.len() - 1];
                let first = self.run(next).calls[0];
                let (from, to) = (self.station_of(last.stop), self.station_of(first.stop));
                let travel = first.departure.abs_diff(last.arrival);
                rows.push(Connection::at(from, to, last.arrival, travel));
            }
        }
        let mut add_walk = |from, to, time: u64| {
            let last_start = (Time::MAX - 1).saturating_sub_unsigned(time);
            let always = Window::new(Window::ALL.start, last_start);
            rows.push(Connection::new(from, self.station_of(to), always, time));
        };
        for (exit, &(_, station)) in network.exits.iter().enumerate() {
            for change in network.changes.get(exit).iter().filter(|it| it.is_walk) {
                add_walk(station, network.gates.stop(change.gate), change.time);
            }
        }
        for (stop, &station) in network.stop_stations.iter().enumerate() {
            for &(to, time) in network.walks.get(stop) {
                add_walk(station, to, time);
            }
        }
        let rows = rows.into_iter().filter_map(|row| row.within(self.window()));
        ConnectionGraph::from_checked(self.station_count(), rows.collect(), true)
    }
}
