//! The best journeys between the stations that count, found when they are needed and remembered.
//!
//! Arriving first is not always best: a later train may run on, where the first needs a change. So
//! the state after a visit is a *frontier*, the events at the station that are reached before a
//! change could make up for the difference. A search over orders of visits sees only frontiers and
//! [`Journeys::visit`]. It is a heuristic, since an event beyond the frontier may still avoid a ban.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tgraph_core::{Time, Vertex};

use super::events::{EventId, EventSet};
use super::goals::Goals;
use super::nearest::trace;
use super::problem::{Path, Problem};
use super::tuning::{LOOKUP_WORK, REMEMBERED_JOURNEYS, SEARCH_WORK};

/// The events at which a round may be after a visit. Equal sets of events have equal frontiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Frontier {
    id: u32,
    /// Whether a further leg can follow.
    goes_on: bool,
    /// The time of its first event.
    pub(super) time: Time,
}

impl Frontier {
    /// The latest next visit for one who waits only so long. The first visit may take any time, since
    /// the service may not have begun.
    #[inline]
    pub(super) fn limit(self, patience: u64) -> Time {
        match self.id {
            0 => Time::MAX,
            _ => self.time.saturating_add_unsigned(patience),
        }
    }
}

/// What is known of the journey from a frontier to a station.
#[derive(Clone, Copy)]
enum Outcome {
    Reaches(Frontier),
    /// None arrives by this time.
    LaterThan(Time),
}

pub(super) struct Journeys<'a> {
    problem: &'a Problem<'a>,
    /// The events of each frontier, and the way back from those to its id.
    frontiers: Vec<Arc<[EventId]>>,
    ids: FxHashMap<Arc<[EventId]>, u32>,
    outcomes: FxHashMap<(u32, Vertex), Outcome>,
    seen: EventSet,
    parents: Vec<EventId>,
    queue: BinaryHeap<Reverse<(Time, EventId)>>,
    found: Vec<EventId>,
    work: u64,
}

impl<'a> Journeys<'a> {
    pub(super) fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            problem,
            frontiers: Vec::new(),
            ids: FxHashMap::default(),
            outcomes: FxHashMap::default(),
            seen: EventSet::new(problem.events),
            parents: vec![0; problem.events.len()],
            queue: BinaryHeap::new(),
            found: Vec::new(),
            work: 0,
        }
    }

    /// The work done since the last call.
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// Whether it holds so much that it should be replaced by a new one.
    pub(super) fn is_full(&self) -> bool {
        self.outcomes.len() > REMEMBERED_JOURNEYS
    }

    /// The frontier before the first visit.
    pub(super) fn start(&mut self) -> Frontier {
        self.found.clone_from(&self.problem.starts);
        self.intern()
    }

    /// The earliest end of a round that has come to `frontier`.
    pub(super) fn finish(&self, frontier: Frontier) -> Time {
        self.problem.finish(self.best_event(frontier))
    }

    /// The frontier of the next visit to a target, if that begins by `limit`. Only the last visit of
    /// an order may be a dead end.
    #[inline]
    pub(super) fn visit(
        &mut self,
        goals: &Goals,
        from: Frontier,
        station: Vertex,
        limit: Time,
        is_last: bool,
    ) -> Option<Frontier> {
        self.work += LOOKUP_WORK;
        let frontier = match self.outcomes.get(&(from.id, station)) {
            Some(&Outcome::Reaches(to)) => (to.time <= limit).then_some(to),
            Some(&Outcome::LaterThan(time)) if time >= limit => None,
            _ => {
                self.search(goals, from, station, limit);
                let to = (!self.found.is_empty()).then(|| self.intern());
                let outcome = to.map_or(Outcome::LaterThan(limit), Outcome::Reaches);
                self.outcomes.insert((from.id, station), outcome);
                to
            }
        };
        frontier.filter(|frontier| is_last || frontier.goes_on)
    }

    /// The round that visits `stations` in order, and passes over those that take too long.
    pub(super) fn follow(&mut self, goals: &Goals, stations: &[Vertex], patience: u64) -> Path {
        let mut frontier = self.start();
        let mut stages = Vec::new();
        for (&station, number) in stations.iter().zip(1..) {
            let is_last = number == stations.len();
            if let Some(next) =
                self.visit(goals, frontier, station, frontier.limit(patience), is_last)
            {
                stages.push((frontier, station));
                frontier = next;
            }
        }
        // Which event of a frontier is best shows only at the end, so the path is traced backwards.
        let mut backwards = vec![self.best_event(frontier)];
        for (from, station) in stages.into_iter().rev() {
            self.search(goals, from, station, Time::MAX);
            let way = trace(&self.parents, backwards[backwards.len() - 1]);
            backwards.extend(way.iter().rev().skip(1));
        }
        backwards.reverse();
        self.problem.complete(backwards)
    }

    fn best_event(&self, frontier: Frontier) -> EventId {
        let events = self.frontiers[frontier.id as usize].iter().copied();
        let best = events.min_by_key(|&id| self.problem.finish(id));
        best.unwrap_or_default()
    }

    /// The frontier of the events that were found, of which there is one at least.
    fn intern(&mut self) -> Frontier {
        self.found.sort_unstable();
        let time = self.problem.events.get(self.found[0]).time;
        let goes_on = self.found.iter().any(|&id| self.problem.goes_on(id));
        if let Some(&id) = self.ids.get(self.found.as_slice()) {
            return Frontier { id, goes_on, time };
        }
        let id = self.frontiers.len() as u32;
        let events: Arc<[EventId]> = self.found.as_slice().into();
        self.frontiers.push(events.clone());
        self.ids.insert(events, id);
        Frontier { id, goes_on, time }
    }

    /// Finds the events of the next frontier by A*, or none if the first lies beyond `limit`. The
    /// limit does not change which events are found otherwise.
    fn search(&mut self, goals: &Goals, from: Frontier, station: Vertex, limit: Time) {
        let longest_change = self.problem.events.longest_changes[station.index()];
        self.seen.clear();
        self.queue.clear();
        self.found.clear();
        for &id in &*self.frontiers[from.id as usize] {
            self.seen.insert(id);
            self.parents[id as usize] = id;
            self.queue
                .push(Reverse((goals.soonest(goals.node(id), station), id)));
        }

        let mut horizon = goals.last_visits[station.index()];
        while let Some(Reverse((soonest, id))) = self.queue.pop() {
            if self.found.is_empty() && soonest > limit.min(horizon) {
                return;
            }
            self.work += SEARCH_WORK;
            let node = goals.node(id);
            if node.visits(station) {
                // An event that is found stays, however late: it may be the only one at its platform.
                self.found.push(id);
                horizon = horizon.min(match goals.after(id) {
                    [] => goals.last_onward[station.index()],
                    _ => node.time.saturating_add_unsigned(longest_change),
                });
                continue;
            }
            for &next in goals.after(id).iter().filter(|_| soonest <= horizon) {
                if !self.seen.insert(next) {
                    continue;
                }
                let node = goals.node(next);
                let soonest = soonest.max(goals.soonest(node, station));
                if soonest <= horizon || node.visits(station) {
                    self.parents[next as usize] = id;
                    self.queue.push(Reverse((soonest, next)));
                }
            }
        }
    }
}
