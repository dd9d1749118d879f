//! When journeys circulate at each vertex, by a sweep over the openings and closings of ways.
//!
//! A vertex is active while a way from an active vertex feeds it. So the vertices of an open cycle
//! keep each other active, as laps do, and fall idle one after another once the cycle is broken.

use super::Frontier;
use crate::{Time, Vertex, Window};

/// The sweep ends after looking at each way this many times on average. That bounds its cost where
/// a vertex with many ways falls idle again and again.
const LOOKS_PER_WAY: usize = 8;

/// Visits each spell in which a vertex is active, from the frontier's time up to `end` at most.
/// A `lap` is the time that one lap takes.
pub(super) fn for_each_spell(
    frontier: &Frontier<'_>,
    lap: u64,
    end: Time,
    visit: impl FnMut(Vertex, Window),
) {
    let mut sweep = Sweep::new(frontier, visit);
    let near = Window::new(
        frontier.now.saturating_sub_unsigned(lap),
        frontier.now.saturating_add_unsigned(lap),
    );
    let seeds = frontier
        .stretches
        .iter()
        .filter(|(times, _)| near.contains(times.start));
    // Each seed is fed from outside for a moment, and stays active only if a cycle takes over.
    for &(_, vertex) in seeds.clone() {
        sweep.feed(vertex);
    }
    sweep.settle();
    for &(_, vertex) in seeds {
        sweep.starve(vertex);
    }
    sweep.settle();

    for (time, is_closing, from, index) in events(frontier, end) {
        if sweep.looks > LOOKS_PER_WAY * frontier.departures.way_count() {
            break;
        }
        sweep.now = time;
        if is_closing {
            sweep.close(from, index as usize);
        } else if sweep.active_since[from.index()].is_some() {
            sweep.open(from, index as usize);
        }
        sweep.settle();
    }
    if sweep.looks <= LOOKS_PER_WAY * frontier.departures.way_count() {
        sweep.now = end;
    }
    for vertex in (0..sweep.feeds.len()).map(Vertex::from_index) {
        sweep.end_spell(vertex);
    }
}

/// Each event's time, whether it is a closing, and the vertex and position of its way, in order.
fn events(frontier: &Frontier<'_>, end: Time) -> Vec<(Time, bool, Vertex, u32)> {
    let ahead = Window::new(frontier.now, end);
    let mut events = Vec::new();
    for from in (0..frontier.departures.vertex_count()).map(Vertex::from_index) {
        for (way, index) in frontier.departures.ways_from(from).iter().zip(0..) {
            // The last to cross can wait for the next way to open.
            let closing = way
                .window
                .end
                .saturating_add_unsigned(frontier.query.patience());
            for (time, is_closing) in [(way.window.start, false), (closing, true)] {
                if ahead.contains(time) {
                    events.push((time, is_closing, from, index));
                }
            }
        }
    }
    events.sort_unstable();
    events
}

struct Sweep<'a, Visit> {
    frontier: &'a Frontier<'a>,
    visit: Visit,
    now: Time,
    /// For each vertex, the position of its first way in `is_feeding`.
    first_ways: Vec<usize>,
    is_feeding: Vec<bool>,
    /// For each vertex, how many ways feed it.
    feeds: Vec<u32>,
    active_since: Vec<Option<Time>>,
    /// Vertices that gained their first feed or lost their last.
    changed: Vec<Vertex>,
    looks: usize,
}

impl<'a, Visit: FnMut(Vertex, Window)> Sweep<'a, Visit> {
    fn new(frontier: &'a Frontier<'a>, visit: Visit) -> Self {
        let vertex_count = frontier.departures.vertex_count();
        let mut first_ways = Vec::with_capacity(vertex_count);
        let mut way_count = 0;
        for vertex in (0..vertex_count).map(Vertex::from_index) {
            first_ways.push(way_count);
            way_count += frontier.departures.ways_from(vertex).len();
        }
        Self {
            frontier,
            visit,
            now: frontier.now,
            first_ways,
            is_feeding: vec![false; way_count],
            feeds: vec![0; vertex_count],
            active_since: vec![None; vertex_count],
            changed: Vec::new(),
            looks: 0,
        }
    }

    fn feed(&mut self, vertex: Vertex) {
        self.feeds[vertex.index()] += 1;
        if self.feeds[vertex.index()] == 1 {
            self.changed.push(vertex);
        }
    }

    fn starve(&mut self, vertex: Vertex) {
        self.feeds[vertex.index()] -= 1;
        if self.feeds[vertex.index()] == 0 {
            self.changed.push(vertex);
        }
    }

    /// Lets a way of an active vertex feed its end, if it is open now and for a crossing and a wait
    /// more. Journeys could miss a shorter one.
    fn open(&mut self, from: Vertex, index: usize) {
        let query = self.frontier.query;
        let way = self.frontier.departures.ways_from(from)[index];
        let needed = self
            .now
            .saturating_add_unsigned(way.travel.saturating_add(query.patience()));
        let is_usable =
            way.window.start <= self.now && needed <= way.window.end && !query.is_source(way.to);
        let is_feeding = &mut self.is_feeding[self.first_ways[from.index()] + index];
        if is_usable && !std::mem::replace(is_feeding, true) {
            self.feed(way.to);
        }
    }

    fn close(&mut self, from: Vertex, index: usize) {
        if std::mem::take(&mut self.is_feeding[self.first_ways[from.index()] + index]) {
            self.starve(self.frontier.departures.ways_from(from)[index].to);
        }
    }

    /// Passes on the changes, until exactly the vertices that are fed are active.
    fn settle(&mut self) {
        while let Some(vertex) = self.changed.pop() {
            let ways = 0..self.frontier.departures.ways_from(vertex).len();
            self.looks += ways.len();
            if self.feeds[vertex.index()] > 0 {
                self.active_since[vertex.index()].get_or_insert(self.now);
                ways.for_each(|index| self.open(vertex, index));
            } else {
                self.end_spell(vertex);
                ways.for_each(|index| self.close(vertex, index));
            }
        }
    }

    fn end_spell(&mut self, vertex: Vertex) {
        if let Some(since) = self.active_since[vertex.index()].take() {
            (self.visit)(vertex, Window::new(since, self.now));
        }
    }
}
