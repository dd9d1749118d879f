//! One pass over edges that each leave at one instant, for any metric and any longest wait.
//!
//! Journeys under way lie in a heap. Those that have arrived wait at their vertex, which keeps each
//! for as long as it is the best that has not run out of patience.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::tree::{NodeId, ROOT};
use super::{Journeys, Metric, Query};
use crate::work::Meter;
use crate::{Budget, ConnectionGraph, ContactGraph, Error, Time, Vertex};

/// Smaller is better: the hops, the departure with its bits flipped, or zero if all are equal.
type Cost = i64;

const SOURCE: Cost = Cost::MIN;

/// An edge of one instant: its ends, and its travel time.
type Hop = (Vertex, Vertex, u64);

pub(super) fn contacts(
    graph: &ContactGraph,
    query: &Query,
    budget: &Budget,
) -> Result<Journeys, Error> {
    let rules = query.rules;
    let mut sweep = Sweep::new(graph.vertex_count(), query, rules.strict, budget)?;
    for snapshot in graph.snapshot_ranges(rules.window) {
        let time = graph.contacts()[snapshot.start].time;
        sweep.charge(snapshot.len())?;
        sweep.cross(time, || {
            let arcs = graph.arcs_in(snapshot.clone(), rules.directed);
            arcs.map(|arc| (arc.u, arc.v, 0))
        });
    }
    Ok(sweep.finish())
}

pub(super) fn timetable(
    graph: &ConnectionGraph,
    query: &Query,
    budget: &Budget,
) -> Result<Journeys, Error> {
    let mut sweep = Sweep::new(graph.vertex_count(), query, false, budget)?;
    let connections = &graph.connections()[graph.leaving_in(query.rules.window)];
    for instant in connections.chunk_by(|a, b| a.start == b.start) {
        sweep.charge(instant.len())?;
        sweep.cross(instant[0].start, || {
            instant.iter().map(|c| (c.from, c.to, c.travel))
        });
    }
    Ok(sweep.finish())
}

/// A journey that has arrived.
#[derive(Clone, Copy)]
struct Label {
    cost: Cost,
    /// The last time at which it may go on.
    expiry: Time,
    node: NodeId,
}

const NOBODY: Label = Label {
    cost: Cost::MAX,
    expiry: Time::MIN,
    node: ROOT,
};

/// A journey under way.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Flight {
    arrival: Time,
    cost: Cost,
    to: Vertex,
    parent: NodeId,
    departure: Time,
}

struct Sweep<'a> {
    query: &'a Query,
    is_strict: bool,
    meter: Meter<'a>,
    /// The best label at each vertex.
    fronts: Vec<Label>,
    /// The labels behind it, each worse than the one before but of later expiry. Empty where no
    /// label can outlast a better one.
    queues: Vec<VecDeque<Label>>,
    /// The metric of each vertex's best journey, so that smaller is better.
    scores: Vec<i128>,
    flights: BinaryHeap<Reverse<Flight>>,
    /// The sorted edges of this instant that chain.
    chaining: Vec<(Vertex, Vertex)>,
    journeys: Journeys,
}

impl<'a> Sweep<'a> {
    /// A front, a queue with its first allocation, a score and a place in the tree.
    const BYTES_PER_VERTEX: u128 = 24 + 32 + 96 + 16 + 4;

    fn new(
        vertex_count: usize,
        query: &'a Query,
        is_strict: bool,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        budget.check_memory(Self::BYTES_PER_VERTEX * vertex_count as u128)?;
        let journeys = Journeys::with_travel(vertex_count, &query.anchors);
        let mut fronts = vec![NOBODY; vertex_count];
        for &source in &query.anchors {
            fronts[source.index()] = Label {
                cost: SOURCE,
                expiry: Time::MAX,
                node: journeys.best(source),
            };
        }
        let has_queues = query.max_wait.is_some() && query.metric != Metric::Foremost;
        Ok(Self {
            query,
            is_strict,
            meter: Meter::unlimited(budget),
            fronts,
            queues: vec![VecDeque::new(); if has_queues { vertex_count } else { 0 }],
            scores: vec![i128::MAX; vertex_count],
            flights: BinaryHeap::new(),
            chaining: Vec::new(),
            journeys,
        })
    }

    /// Checks the budget before an instant with this many edges.
    #[inline]
    fn charge(&mut self, edges: usize) -> Result<(), Error> {
        self.meter.spend(edges as u64).or(Err(Error::Stopped))?;
        let flights = (self.flights.len() + 4 * edges) * size_of::<Flight>();
        let nodes = self.journeys.node_count() + self.flights.len() + 2 * edges;
        let bytes = Self::BYTES_PER_VERTEX * self.fronts.len() as u128
            + (Journeys::BYTES_PER_NODE + size_of::<Label>() as u128) * nodes as u128
            + flights as u128;
        Ok(self.meter.budget().check_memory(bytes)?)
    }

    fn cross<Hops: Iterator<Item = Hop>>(&mut self, now: Time, hops: impl Fn() -> Hops) {
        self.land_by(now - Time::from(self.is_strict), &[]);
        if !self.is_strict {
            let instant = || hops().filter(|hop| hop.2 == 0);
            instant().for_each(|hop| self.offer(hop, now));
            if self.next_arrival().is_some_and(|arrival| arrival == now) {
                let mut chaining = std::mem::take(&mut self.chaining);
                chaining.clear();
                chaining.extend(instant().map(|(from, to, _)| (from, to)));
                chaining.sort_unstable();
                self.land_by(now, &chaining);
                self.chaining = chaining;
            }
        }
        for hop in hops() {
            if self.is_strict || hop.2 > 0 {
                self.offer(hop, now);
            }
        }
    }

    fn finish(mut self) -> Journeys {
        self.land_by(Time::MAX, &[]);
        self.journeys
    }

    fn next_arrival(&self) -> Option<Time> {
        self.flights.peek().map(|flight| flight.0.arrival)
    }

    /// Lands what arrives by `time`. Each that becomes the best at its vertex goes on at once along
    /// `chaining`; the heap gives the cheapest first, so none goes on twice.
    fn land_by(&mut self, time: Time, chaining: &[(Vertex, Vertex)]) {
        while self.next_arrival().is_some_and(|arrival| arrival <= time)
            && let Some(Reverse(flight)) = self.flights.pop()
        {
            if self.land(flight) {
                for (from, to) in super::label_scan::leaving(chaining, flight.to) {
                    self.offer((from, to, 0), time);
                }
            }
        }
    }

    #[inline]
    fn offer(&mut self, (from, to, travel): Hop, departure: Time) {
        let front = &mut self.fronts[from.index()];
        while front.expiry < departure {
            let queue = self.queues.get_mut(from.index());
            let Some(next) = queue.and_then(VecDeque::pop_front) else {
                return;
            };
            *front = next;
        }
        let cost = match (self.query.metric, front.cost) {
            (Metric::Foremost, _) => 0,
            (Metric::Hops, SOURCE) => 1,
            (Metric::Hops, hops) => hops + 1,
            (_, SOURCE) => !departure,
            (_, cost) => cost,
        };
        let flight = Flight {
            arrival: departure.saturating_add_unsigned(travel),
            cost,
            to,
            parent: front.node,
            departure,
        };
        if flight.arrival <= self.query.rules.window.end && !self.is_outdone(flight) {
            self.flights.push(Reverse(flight));
        }
    }

    fn expiry(&self, flight: Flight) -> Time {
        (flight.arrival).saturating_add_unsigned(self.query.patience())
    }

    /// Whether a label at its end is as good, and lasts as long.
    #[inline]
    fn is_outdone(&self, flight: Flight) -> bool {
        let queue = self.queues.get(flight.to.index());
        let last = (queue.and_then(VecDeque::back)).unwrap_or(&self.fronts[flight.to.index()]);
        last.cost <= flight.cost && last.expiry >= self.expiry(flight)
    }

    /// Whether the flight is now the best at its vertex.
    fn land(&mut self, flight: Flight) -> bool {
        if self.is_outdone(flight) {
            return false;
        }
        let Flight { arrival, cost, .. } = flight;
        let (at, expiry) = (flight.to.index(), self.expiry(flight));
        let node = (self.journeys).travel(flight.parent, flight.to, flight.departure, arrival);
        let score = match self.query.metric {
            Metric::Foremost => arrival.into(),
            Metric::Fastest => arrival.abs_diff(!cost).into(),
            Metric::Latest | Metric::Hops => cost.into(),
        };
        if score < self.scores[at] {
            self.scores[at] = score;
            self.journeys.set_best(flight.to, node);
        }
        let label = Label { cost, expiry, node };
        let front = &mut self.fronts[at];
        let Some(queue) = self.queues.get_mut(at) else {
            *front = label;
            return true;
        };
        while queue.pop_back_if(|last| last.cost >= cost).is_some() {}
        while front.expiry < arrival {
            *front = queue.pop_front().unwrap_or(label);
        }
        if front.cost < cost {
            queue.push_back(label);
            return false;
        }
        *front = label;
        true
    }
}
