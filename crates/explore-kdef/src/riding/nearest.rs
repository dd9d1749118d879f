//! Foremost paths among the events, and the round that always goes to the nearest new station.

use tgraph_core::work::Meter;
use tgraph_core::{Time, Vertex};

use super::events::{EventId, EventSet, Events};
use super::problem::{Path, Problem};
use super::tuning::EVENT_WORK;
use crate::tuning::UNSTOPPABLE_WORK;

/// A search in order of time, whose tables are used again.
pub(super) struct Foremost<'a> {
    problem: &'a Problem<'a>,
    seen: EventSet,
    queue: EventSet,
    /// The event before each that was seen. A source is its own.
    parents: Vec<EventId>,
}

impl<'a> Foremost<'a> {
    pub(super) fn new(problem: &'a Problem<'a>) -> Self {
        Self {
            problem,
            seen: EventSet::new(problem.events),
            queue: EventSet::new(problem.events),
            parents: vec![0; problem.events.len()],
        }
    }

    /// A path from one of the `sources` to the first living event that `is_goal`.
    pub(super) fn path(
        &mut self,
        sources: &[EventId],
        mut is_goal: impl FnMut(EventId) -> bool,
        meter: &mut Meter<'_>,
    ) -> Option<Vec<EventId>> {
        self.seen.clear();
        self.queue.clear();
        for &source in sources {
            self.reach(source, source);
        }
        while let Some(id) = self.queue.pop_first() {
            if is_goal(id) {
                return Some(trace(&self.parents, id));
            }
            meter.charge(EVENT_WORK);
            for &next in self.problem.events.after(id) {
                self.reach(next, id);
            }
        }
        None
    }

    #[inline]
    fn reach(&mut self, id: EventId, parent: EventId) {
        if self.problem.is_alive(id) && self.seen.insert(id) {
            self.parents[id as usize] = parent;
            self.queue.insert(id);
        }
    }

    /// The round from `start` that goes to each of `stations` as soon as it can, unless it has been
    /// there already or would take longer than its `patience`.
    pub(super) fn follow(
        &mut self,
        start: Vertex,
        stations: &[Vertex],
        patience: u64,
        meter: &mut Meter<'_>,
    ) -> Path {
        let problem = self.problem;
        let mut path = vec![Events::start_of(start)];
        let mut lacks = problem.lacking(&path);
        for &station in stations {
            if !lacks[station.index()] || meter.left() == 0 {
                continue;
            }
            let here = path[path.len() - 1];
            // The first visit may take any time, since the service may not have begun.
            let now = (path.len() > 1).then(|| problem.events.get(here).time);
            let limit = now.map_or(Time::MAX, |now| now.saturating_add_unsigned(patience));
            let is_late = |id| problem.events.get(id).time > limit;
            let is_there = |id| problem.target_at(id) == Some(station) && problem.goes_on(id);
            let way = self.path(&[here], |id| is_there(id) || is_late(id), meter);
            if let Some(way) = way.filter(|way| !is_late(way[way.len() - 1])) {
                for passed in way.iter().filter_map(|&id| problem.target_at(id)) {
                    lacks[passed.index()] = false;
                }
                path.extend(&way[1..]);
            }
        }
        problem.complete(path)
    }

    /// Goes on from the last new station of `round`, while a new one is left and the meter allows.
    pub(super) fn extend(&mut self, round: &Path, meter: &mut Meter<'_>) -> Path {
        let problem = self.problem;
        let mut path = round.events[..round.outward].to_vec();
        let mut lacks = problem.lacking(&path);
        let mut left = lacks.iter().filter(|&&lacks| lacks).count();
        while left > 0 && (!meter.is_over() || meter.spent() < UNSTOPPABLE_WORK) {
            let here = [path[path.len() - 1]];
            let is_new = |id| problem.target_at(id).is_some_and(|v| lacks[v.index()]);
            // A visit that nothing can follow is kept for last.
            let goes_on = |id| left == 1 || problem.goes_on(id);
            let Some(way) = (self.path(&here, |id| is_new(id) && goes_on(id), meter))
                .or_else(|| self.path(&here, is_new, meter))
            else {
                break;
            };
            for station in way.iter().filter_map(|&id| problem.target_at(id)) {
                left -= usize::from(std::mem::take(&mut lacks[station.index()]));
            }
            path.extend(&way[1..]);
        }
        let mut extended = problem.complete(path);
        extended.improve(round.clone());
        extended
    }
}

/// The path that `parents` give to `end`, from an event that is its own parent.
pub(super) fn trace(parents: &[EventId], end: EventId) -> Vec<EventId> {
    let parent = |&id: &EventId| Some(parents[id as usize]).filter(|&parent| parent != id);
    let mut path: Vec<_> = std::iter::successors(Some(end), parent).collect();
    path.reverse();
    path
}
