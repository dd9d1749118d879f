//! Many foremost journeys on one graph, each at a cost that follows the part searched.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tgraph_core::{IntervalGraph, Leg, Time, Vertex, Window};

const UNREACHED: Time = Time::MAX;

/// A graph in which leaving later never means arriving sooner.
pub(crate) trait Arcs {
    fn vertex_count(&self) -> usize;

    /// The least time from an arrival to the next departure: 1 for a strict walk, or else 0.
    fn pause(&self) -> Time;

    /// The heads of the arcs that leave `vertex`, in order, each with the index of its arc.
    fn arcs_from(&self, vertex: Vertex) -> &[(Vertex, u32)];

    /// The departure and arrival of the soonest crossing for one who is `ready` at a time.
    fn cross(&self, arc: u32, ready: Time) -> Option<(Time, Time)>;

    fn arc_between(&self, from: Vertex, to: Vertex) -> Option<u32> {
        let arcs = self.arcs_from(from);
        Some(arcs[arcs.binary_search_by_key(&to, |arc| arc.0).ok()?].1)
    }
}

impl Arcs for IntervalGraph {
    fn vertex_count(&self) -> usize {
        self.vertex_count()
    }

    fn pause(&self) -> Time {
        1
    }

    fn arcs_from(&self, vertex: Vertex) -> &[(Vertex, u32)] {
        self.neighbours(vertex)
    }

    #[inline]
    fn cross(&self, arc: u32, ready: Time) -> Option<(Time, Time)> {
        let time = self.next_presence(arc as usize, ready)?;
        Some((time, time))
    }
}

/// Dijkstra's algorithm, with tables that are kept between searches. A journey inside a window
/// leaves at its start or later, and arrives by its end.
pub(crate) struct Router<'a, G> {
    graph: &'a G,
    arrival: Vec<Time>,
    /// For each vertex, the one before it and the departure from there.
    parent: Vec<(Vertex, Time)>,
    touched: Vec<Vertex>,
    heap: BinaryHeap<Reverse<(Time, Vertex)>>,
    journey: Vec<Leg>,
    /// How many arcs all searches so far have looked at.
    pub(crate) work: u64,
}

impl<'a, G: Arcs> Router<'a, G> {
    pub(crate) fn new(graph: &'a G) -> Self {
        Self {
            graph,
            arrival: vec![UNREACHED; graph.vertex_count()],
            parent: vec![Default::default(); graph.vertex_count()],
            touched: Vec::new(),
            heap: BinaryHeap::new(),
            journey: Vec::new(),
            work: 0,
        }
    }

    /// Passes `reached` each vertex and its foremost arrival, in order of time, until it returns
    /// `false`. The first is `from` itself, one pause before the window.
    pub(crate) fn spread(
        &mut self,
        from: Vertex,
        window: Window,
        mut reached: impl FnMut(Vertex, Time) -> bool,
    ) {
        self.reset(from, window, no_estimate);
        while let Some((vertex, time)) = self.settle(no_estimate)
            && reached(vertex, time)
        {
            self.relax_all(vertex, window, no_estimate);
        }
    }

    /// A foremost journey inside `window`, if there is one.
    pub(crate) fn journey(&mut self, from: Vertex, to: Vertex, window: Window) -> Option<&[Leg]> {
        self.a_star_journey(from, to, window, no_estimate)
    }

    /// The same by A*: no journey from a vertex takes less than its `estimate`.
    pub(crate) fn a_star_journey(
        &mut self,
        from: Vertex,
        to: Vertex,
        window: Window,
        estimate: impl Fn(Vertex) -> Time + Copy,
    ) -> Option<&[Leg]> {
        self.arrival(from, to, window, estimate)?;
        self.journey.clear();
        let mut at = to;
        while at != from {
            let (parent, departure) = self.parent[at.index()];
            self.journey
                .push(Leg::new(parent, at, departure, self.arrival[at.index()]));
            at = parent;
        }
        self.journey.reverse();
        Some(&self.journey)
    }

    fn arrival(
        &mut self,
        from: Vertex,
        to: Vertex,
        window: Window,
        estimate: impl Fn(Vertex) -> Time + Copy,
    ) -> Option<Time> {
        self.reset(from, window, estimate);
        loop {
            let (vertex, soonest) = self.settle(estimate)?;
            // Trying the target first spares the scan of a hub's other neighbours.
            if let Some(arc) = self.graph.arc_between(vertex, to) {
                self.relax(vertex, to, arc, window, estimate);
            }
            let (known, next) = (
                self.arrival[to.index()],
                self.arrival[vertex.index()] + self.graph.pause(),
            );
            if known != UNREACHED && known <= soonest.max(next) {
                return Some(known);
            }
            self.relax_all(vertex, window, estimate);
        }
    }

    fn reset(&mut self, from: Vertex, window: Window, estimate: impl Fn(Vertex) -> Time) {
        for vertex in self.touched.drain(..) {
            self.arrival[vertex.index()] = UNREACHED;
        }
        self.heap.clear();
        let arrival = window.start - self.graph.pause();
        self.improve(from, arrival, arrival.saturating_add(estimate(from)));
    }

    #[inline]
    fn settle(&mut self, estimate: impl Fn(Vertex) -> Time) -> Option<(Vertex, Time)> {
        loop {
            let Reverse((key, vertex)) = self.heap.pop()?;
            if self.arrival[vertex.index()].saturating_add(estimate(vertex)) == key {
                return Some((vertex, key));
            }
        }
    }

    #[inline]
    fn relax_all(
        &mut self,
        from: Vertex,
        window: Window,
        estimate: impl Fn(Vertex) -> Time + Copy,
    ) {
        for &(to, arc) in self.graph.arcs_from(from) {
            self.relax(from, to, arc, window, estimate);
        }
    }

    #[inline]
    fn relax(
        &mut self,
        from: Vertex,
        to: Vertex,
        arc: u32,
        window: Window,
        estimate: impl Fn(Vertex) -> Time,
    ) {
        self.work += 1;
        let ready = self.arrival[from.index()] + self.graph.pause();
        let known = self.arrival[to.index()];
        if ready < known
            && let Some((departure, arrival)) = self.graph.cross(arc, ready)
            && arrival < known
            && let key = arrival.saturating_add(estimate(to))
            && key <= window.end
        {
            self.parent[to.index()] = (from, departure);
            self.improve(to, arrival, key);
        }
    }

    fn improve(&mut self, vertex: Vertex, arrival: Time, key: Time) {
        if std::mem::replace(&mut self.arrival[vertex.index()], arrival) == UNREACHED {
            self.touched.push(vertex);
        }
        self.heap.push(Reverse((key, vertex)));
    }
}

fn no_estimate(_: Vertex) -> Time {
    0
}
