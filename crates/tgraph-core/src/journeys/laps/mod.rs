//! Looks ahead from a search by stretches that has a longest wait.
//!
//! Such a journey can pass time only by going round a cycle of open ways, and the search stores a
//! link for each vertex of each lap. So its work follows the length of the windows, and not their
//! number. Two questions can be answered without following any lap: until when laps can be of use,
//! which is a proved bound, and how many links they will take, which is an estimate.

mod circulation;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::departures::{Departures, Way};
use super::envelope::Envelope;
use super::trail::Trails;
use super::{Metric, Query};
use crate::{Time, Vertex, Window};

/// Fewer links than this take too little time to be worth an estimate, and are a poor sample.
const LEAST_SAMPLE: usize = 1 << 16;

/// The most memory that looking ahead takes, with so many stretches in the queue.
pub(super) fn bytes(departures: &Departures, queued: usize) -> u128 {
    let ways = departures.way_count() as u128;
    64 * ways + 40 * departures.vertex_count() as u128 + 40 * queued as u128
}

/// The state of a search between two stretches.
pub(super) struct Frontier<'a> {
    pub(super) departures: &'a Departures,
    pub(super) query: &'a Query,
    pub(super) trails: &'a Trails,
    pub(super) envelopes: &'a [Envelope],
    /// The stretches that are yet to be passed on, each with its vertex.
    pub(super) stretches: Vec<(Window, Vertex)>,
    /// The start of the best of them.
    pub(super) now: Time,
    /// Its cost, which no later journey betters: see [`Worth::Fixed`](super::envelope::Worth).
    pub(super) cost: i64,
}

/// What the rest of a search can still achieve.
pub(super) struct Prospect {
    /// No departure after this time betters any vertex's journey.
    pub(super) last_useful: Time,
    /// Until this time, some vertex still waits for its first chance of a better journey.
    pub(super) soonest_end: Time,
}

impl Frontier<'_> {
    /// Dijkstra's algorithm from all the stretches, with no longest wait. It finds every way that
    /// the search can still cross, since to wait at will only adds journeys.
    pub(super) fn prospect(&self) -> Prospect {
        let mut ready = vec![Time::MAX; self.departures.vertex_count()];
        for &(times, vertex) in &self.stretches {
            ready[vertex.index()] = ready[vertex.index()].min(times.start);
        }
        let entry = |(index, &time)| Reverse((time, Vertex::from_index(index)));
        let started = ready
            .iter()
            .enumerate()
            .filter(|(_, time)| **time < Time::MAX);
        let mut queue: BinaryHeap<_> = started.map(entry).collect();
        let mut first_chances = vec![Time::MAX; ready.len()];
        let mut last_useful = Time::MIN;
        while let Some(Reverse((time, from))) = queue.pop() {
            if time > ready[from.index()] {
                continue;
            }
            let onward = Window::new(time, Time::MAX);
            self.departures.for_each_open(from, onward, |way| {
                if self.query.is_source(way.to) {
                    return;
                }
                let to = way.to.index();
                if let Some(last) = self.last_useful_departure(way) {
                    last_useful = last_useful.max(last);
                    // Laps add hops, so they may soon be of no use to a vertex that has a journey.
                    if self.query.metric != Metric::Hops || self.trails.finishes[to].is_none() {
                        first_chances[to] = first_chances[to].min(way.window.start);
                    }
                }
                let arrival = way.window.start.saturating_add_unsigned(way.travel);
                let next = arrival.saturating_add_unsigned(self.departures.rest);
                if next < ready[to] {
                    ready[to] = next;
                    queue.push(Reverse((next, way.to)));
                }
            });
        }
        let chances = first_chances.into_iter().filter(|&time| time < Time::MAX);
        Prospect {
            last_useful,
            soonest_end: chances.max().unwrap_or(Time::MIN),
        }
    }

    /// The last time at which crossing `way` could better the journey to its end, if there is any.
    fn last_useful_departure(&self, way: Way) -> Option<Time> {
        let Some(finish) = self.trails.finishes[way.to.index()] else {
            return Some(way.window.end);
        };
        let (score, _) = finish.rank;
        let left_source = i128::from(!self.cost);
        let last = match self.query.metric {
            Metric::Foremost => score - 1 - i128::from(way.travel),
            Metric::Fastest => left_source + score - 1 - i128::from(way.travel),
            Metric::Latest if -left_source < score => i128::MAX,
            Metric::Hops if i128::from(self.cost) + 1 < score => i128::MAX,
            Metric::Latest | Metric::Hops => return None,
        };
        let last = last.min(way.window.end.into());
        (last >= way.window.start.into()).then_some(last as Time)
    }

    /// About how many more links the laps that are under way will take, up to the time `end`. It
    /// errs towards too few.
    pub(super) fn links_until(&self, end: Time) -> u128 {
        if end <= self.now || self.trails.links.len() < LEAST_SAMPLE {
            return 0;
        }
        let Some(lap) = self.lap_time() else {
            return 0;
        };
        // Laps stop where a wide stretch gets there without them. One that is still queued may
        // spread to any vertex.
        let queued = self.queued_times();
        let mut time_in_laps = 0;
        circulation::for_each_spell(self, lap, end, |vertex, spell| {
            let held = self.envelopes[vertex.index()].within(spell);
            let held: u64 = held.map(|(times, _)| times.steps()).sum();
            let spared = held.saturating_add(queued.steps_in(spell));
            time_in_laps += u128::from(spell.steps().saturating_sub(spared));
        });
        time_in_laps / u128::from(lap)
    }

    /// The median time between two links to one vertex, among the latest links. It is at least the
    /// longest wait, which is what a single link gains.
    fn lap_time(&self) -> Option<u64> {
        let links = &self.trails.links;
        let sample = (links.len() / 2).min(self.departures.way_count() + LEAST_SAMPLE);
        let mut last_times = vec![Time::MAX; self.departures.vertex_count()];
        let mut gaps = Vec::new();
        for link in &links[links.len() - sample..] {
            let time = link.departures.end;
            let last = std::mem::replace(&mut last_times[link.to.index()], time);
            if last < time {
                gaps.push(time.abs_diff(last));
            }
        }
        gaps.sort_unstable();
        Some((*gaps.get(gaps.len() / 2)?).max(self.query.patience()))
    }

    fn queued_times(&self) -> TimeSet {
        TimeSet::new(self.stretches.iter().map(|&(times, _)| times).collect())
    }
}

/// A union of windows: disjoint ones in order, each with the number of steps before it.
struct TimeSet(Vec<(Window, u64)>);

impl TimeSet {
    fn new(mut windows: Vec<Window>) -> Self {
        windows.sort_unstable();
        windows.dedup_by(|next, last| {
            let overlaps = next.start <= last.end;
            if overlaps {
                last.end = last.end.max(next.end);
            }
            overlaps
        });
        let mut steps = 0;
        let counted = windows.into_iter().map(|window| {
            steps += window.steps();
            (window, steps - window.steps())
        });
        Self(counted.collect())
    }

    fn steps_in(&self, window: Window) -> u64 {
        self.steps_up_to(window.end) - self.steps_up_to(window.start - 1)
    }

    fn steps_up_to(&self, time: Time) -> u64 {
        let started = self.0.partition_point(|(window, _)| window.start <= time);
        self.0[..started].last().map_or(0, |&(window, before)| {
            before + Window::new(window.start, window.end.min(time)).steps()
        })
    }
}
