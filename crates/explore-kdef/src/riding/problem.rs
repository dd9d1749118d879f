//! A round on the events: where its paths start, where they end, and what they are worth.

use std::cmp::Reverse;

use tgraph_core::{Time, Vertex};

use super::events::{EventId, EventSet, Events, Kind};
use crate::bound::Bounds;
use crate::walking::trail::Quality;

/// A whole round: a path from a start to its last new station, and on to the earliest end.
#[derive(Clone, Debug)]
pub(super) struct Path {
    pub(super) events: Vec<EventId>,
    /// How many of the stations that count it visits.
    pub(super) visited: usize,
    /// How many events lead up to its last new station, with that one.
    pub(super) outward: usize,
    /// `None` if it stays at its start.
    pub(super) arrival: Option<Time>,
}

impl Path {
    pub(super) fn start(&self) -> Vertex {
        Vertex::from_index(self.events[0] as usize)
    }

    pub(super) fn quality(&self) -> Quality {
        (self.visited, Reverse(self.arrival))
    }

    /// Becomes `other` if that is better.
    pub(super) fn improve(&mut self, other: Self) {
        if other.quality() > self.quality() {
            *self = other;
        }
    }

    pub(super) fn meets(&self, bounds: &Bounds) -> bool {
        let most = bounds.most_visited();
        (most, Reverse(bounds.earliest(most))) <= self.quality()
    }
}

/// The way from an event to the earliest end of a round.
#[derive(Clone, Copy)]
struct Exit {
    /// The next event on it, or the event itself if it is that end.
    next: EventId,
    end: EventId,
}

pub(super) struct Problem<'a> {
    pub(super) events: &'a Events,
    /// For each station, whether it counts.
    pub(super) counts: &'a [bool],
    /// `None` if any station will do.
    pub(super) start: Option<Vertex>,
    /// The start, if the round must return to it.
    pub(super) home: Option<Vertex>,
    pub(super) starts: Vec<EventId>,
    /// The stations that count and that a round can visit, other than a given start. Each has the
    /// earliest end of a round that comes to it, and they are in that order.
    pub(super) targets: Vec<(Vertex, Time)>,
    /// How many of the targets a round can visit only by starting or ending there.
    dead_ends: usize,
    /// For each event on some round. A search that keeps to these need not think of the return.
    exits: Vec<Option<Exit>>,
}

impl<'a> Problem<'a> {
    /// A round that `returns` has a start.
    pub(super) fn new(
        events: &'a Events,
        counts: &'a [bool],
        start: Option<Vertex>,
        returns: bool,
    ) -> Self {
        let home = start.filter(|_| returns);
        let starts = match start {
            Some(start) => vec![Events::start_of(start)],
            None => (0..events.station_count() as EventId).collect(),
        };
        let mut problem = Self {
            events,
            counts,
            start,
            home,
            exits: exits(events, &starts, home),
            starts,
            targets: Vec::new(),
            dead_ends: 0,
        };
        let mut soonest = vec![Time::MAX; counts.len()];
        let mut can_pass = vec![false; counts.len()];
        for id in 0..events.len() as EventId {
            if let Some(station) = problem.target_at(id).filter(|_| problem.is_alive(id)) {
                let soonest = &mut soonest[station.index()];
                *soonest = problem.finish(id).min(*soonest);
                let can_pass = &mut can_pass[station.index()];
                *can_pass = *can_pass || events.get(id).kind != Kind::Start && problem.goes_on(id);
            }
        }
        let stations = (0..).map(Vertex::from_index).zip(soonest);
        problem.targets = stations.filter(|&(_, time)| time < Time::MAX).collect();
        problem.targets.sort_by_key(|&(_, time)| time);
        problem.dead_ends = problem.targets.len() - can_pass.iter().filter(|&&it| it).count();
        problem
    }

    /// The station that the event visits, if it counts and is not the given start.
    #[inline]
    pub(super) fn target_at(&self, id: EventId) -> Option<Vertex> {
        let event = self.events.get(id);
        let is_target = self.counts[event.station.index()] && Some(event.station) != self.start;
        (event.visits && is_target).then_some(event.station)
    }

    /// Whether some round passes through the event.
    #[inline]
    pub(super) fn is_alive(&self, id: EventId) -> bool {
        self.exits[id as usize].is_some()
    }

    /// Whether some round passes through the event and does not end there.
    pub(super) fn goes_on(&self, id: EventId) -> bool {
        self.events
            .after(id)
            .iter()
            .any(|&next| self.is_alive(next))
    }

    /// The earliest end of a round that passes through the event, or `Time::MAX`. Staying at the
    /// start ends at `Time::MIN`, sooner than any journey.
    #[inline]
    pub(super) fn finish(&self, id: EventId) -> Time {
        match self.exits[id as usize].map(|exit| self.events.get(exit.end)) {
            Some(end) if end.kind == Kind::Start => Time::MIN,
            Some(end) => end.time,
            None => Time::MAX,
        }
    }

    /// How many stations a round visits that misses no target.
    pub(super) fn total(&self) -> usize {
        let start_counts = self.start.is_some_and(|start| self.counts[start.index()]);
        self.targets.len() + usize::from(start_counts)
    }

    /// Records that a round visits only targets, and ends no sooner than each of them allows.
    pub(super) fn tighten(&self, bounds: &mut Bounds) {
        let free_ends = 1 + usize::from(self.start.is_none());
        bounds.cap(self.total() - self.dead_ends.saturating_sub(free_ends));
        let given = self.total() - self.targets.len();
        let mut proved = Time::MIN;
        for (index, &(_, finish)) in self.targets.iter().enumerate() {
            if std::mem::replace(&mut proved, finish) < finish {
                bounds.raise(given + index + 1, finish);
            }
        }
    }

    /// The best round that does not move.
    pub(super) fn at_rest(&self) -> Path {
        let first_target = self.targets.first().map(|&(station, _)| station);
        let start = self.start.or(first_target).unwrap_or_default();
        self.complete(vec![Events::start_of(start)])
    }

    /// Cuts a path of living events after its last new station, and adds the earliest end.
    pub(super) fn complete(&self, mut events: Vec<EventId>) -> Path {
        let last_new = self.first_visits(&events).last().copied();
        events.truncate(last_new.unwrap_or(0) + 1);
        let mut last = events[events.len() - 1];
        while let Some(exit) = self.exits[last as usize].filter(|exit| exit.end != last) {
            last = exit.next;
            events.push(last);
        }
        let first_visits = self.first_visits(&events);
        Path {
            visited: first_visits.len(),
            outward: first_visits.last().map_or(0, |&index| index) + 1,
            arrival: (events.len() > 1).then(|| self.events.get(last).time),
            events,
        }
    }

    /// The positions in `path` at which it first visits a station that counts.
    pub(super) fn first_visits(&self, path: &[EventId]) -> Vec<usize> {
        let mut lacks = self.counts.to_vec();
        let is_new = |&index: &usize| {
            let event = self.events.get(path[index]);
            event.visits && std::mem::take(&mut lacks[event.station.index()])
        };
        (0..path.len()).filter(is_new).collect()
    }

    /// For each station, whether it is a target that `path` does not visit.
    pub(super) fn lacking(&self, path: &[EventId]) -> Vec<bool> {
        let mut lacks = vec![false; self.counts.len()];
        for &(station, _) in &self.targets {
            lacks[station.index()] = true;
        }
        for station in path.iter().filter_map(|&id| self.target_at(id)) {
            lacks[station.index()] = false;
        }
        lacks
    }
}

/// Searches backwards from each end, the earliest first, among the events that a start leads to.
fn exits(events: &Events, starts: &[EventId], home: Option<Vertex>) -> Vec<Option<Exit>> {
    let mut reached = EventSet::new(events);
    let mut stack = starts.to_vec();
    while let Some(id) = stack.pop() {
        if reached.insert(id) {
            stack.extend(events.after(id));
        }
    }
    let mut exits = vec![None; events.len()];
    for (event, end) in events.list.iter().zip(0..) {
        let is_end = event.may_stop() && home.is_none_or(|home| home == event.station);
        if !is_end || !reached.contains(end) {
            continue;
        }
        // An end is its own exit, even if an arc that takes no time leads to an earlier one.
        exits[end as usize] = Some(Exit { next: end, end });
        stack.push(end);
        while let Some(next) = stack.pop() {
            for &id in events.before(next) {
                if reached.contains(id) && exits[id as usize].is_none() {
                    exits[id as usize] = Some(Exit { next, end });
                    stack.push(id);
                }
            }
        }
    }
    exits
}
