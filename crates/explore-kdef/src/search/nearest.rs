//! Nearest-first: always a foremost journey to whichever unvisited target comes soonest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use tgraph_core::random::Stream;
use tgraph_core::work::Meter;
use tgraph_core::{Connection, Leg, Time, Vertex};

use super::slots::Slots;
use crate::reduce::blocks::Blocks;
use crate::reduce::instance::{Deadlines, Instance};
use crate::tuning::{MOST_TIES, UNSTOPPABLE_WORK};
use crate::walking::router::Arcs;
use crate::walking::trail::{Route, Trail};

/// Walks on from `trail` until no target is left within reach.
pub(super) fn nearest_first(
    instance: &Instance<'_>,
    trail: Trail,
    rng: Option<&mut Stream>,
    meter: &mut Meter<'_>,
) -> Route {
    let mut walker = Walker::new(instance, trail, rng, meter);
    walker.walk_on(&Deadlines::default(), meter);
    instance.finish(walker.trail)
}

/// A target, one leg from a vertex that the search has settled. Smaller is better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Target {
    arrival: Time,
    rank: (i32, u32, u32),
    from: Vertex,
    to: Vertex,
    departure: Time,
}

/// What happens next to the search, at its time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Event {
    time: Time,
    from: Vertex,
    slot: u32,
    /// Whether a crossing of the slot ends. Otherwise it can begin.
    is_arrival: bool,
}

pub(super) struct Walker<'a> {
    instance: &'a Instance<'a>,
    pub(super) trail: Trail,
    slots: Slots<'a>,
    /// For each vertex, what decides between equally near ones: its urgency, how many targets
    /// beside it are unvisited, and a lot.
    ranks: Vec<(i32, u32, u32)>,
    /// How many neighbours of each vertex are still of use, or `None` once it is not itself.
    useful_degree: Vec<Option<u32>>,
    /// For each settled vertex: its arrival, the vertex before it, and the departure from there.
    settled: Vec<Option<(Time, Vertex, Time)>>,
    touched: Vec<Vertex>,
    events: BinaryHeap<Reverse<Event>>,
    /// No earlier part of the timeline leads to an unvisited target any more.
    first_fresh: usize,
}

impl<'a> Walker<'a> {
    /// With `rng`, it takes of equally near targets one in a side branch, then one with the fewest
    /// unvisited neighbours (Warnsdorff's rule). Without, it takes the lowest.
    pub(super) fn new(
        instance: &'a Instance<'a>,
        trail: Trail,
        rng: Option<&mut Stream>,
        meter: &mut Meter<'_>,
    ) -> Self {
        let network = instance.network;
        let vertices = (0..network.vertex_count()).map(Vertex::from_index);
        let ranks = match rng {
            None => vertices.clone().map(|v| (0, 0, v.id())).collect(),
            Some(rng) => {
                let own = (instance.blocks.is_none())
                    .then(|| Blocks::new(network, trail.position(), false));
                let blocks = instance.blocks.as_ref().or(own.as_ref());
                let rank = |vertex: Vertex| {
                    let beside = network.links.neighbours(vertex).iter();
                    let unvisited = beside.filter(|&&(other, _)| trail.lacks(other)).count();
                    let urgency = blocks.map_or(0, |blocks| blocks.urgency[vertex.index()]);
                    (urgency, unvisited as u32, rng.random())
                };
                vertices.clone().map(rank).collect()
            }
        };
        meter.charge(8 * network.size());
        let degree = |vertex| Some(network.links.neighbours(vertex).len() as u32);
        Self {
            instance,
            trail,
            slots: Slots::new(network),
            ranks,
            useful_degree: vertices.map(degree).collect(),
            settled: vec![None; network.vertex_count()],
            touched: Vec::new(),
            events: BinaryHeap::new(),
            first_fresh: 0,
        }
    }

    /// Visits targets for as long as one can be reached within `caution`. Once the allowance is
    /// spent, it settles for near ones.
    pub(super) fn walk_on(&mut self, caution: &Deadlines, meter: &mut Meter<'_>) {
        let grace = meter.spent() + UNSTOPPABLE_WORK;
        while !self.trail.is_complete()
            && (!meter.is_stopped() || meter.spent() < grace)
            && let Some(target) = self.nearest(caution, meter)
        {
            self.go_to(target);
        }
    }

    /// Dijkstra's algorithm, which looks at an opening only when its time has come.
    fn nearest(&mut self, caution: &Deadlines, meter: &mut Meter<'_>) -> Option<Target> {
        for vertex in self.touched.drain(..) {
            self.settled[vertex.index()] = None;
        }
        self.events.clear();
        let (here, pause) = (self.trail.position(), self.instance.network.pause());
        let (now, first_opening) = (self.trail.ready() - pause, self.first_opening()?);
        let (mut best, mut ties, is_patient) = (None, 0, meter.left() > 0);
        let mut work = self.settle(Leg::new(here, here, now, now), caution, &mut best);
        while let Some(Reverse(event)) = self.events.pop() {
            if let Some(Target { arrival, .. }) = best {
                ties += usize::from(event.time + pause == arrival || !is_patient);
                if event.time >= arrival || ties > 4 * MOST_TIES || arrival == first_opening {
                    break;
                }
            }
            let (mut slot, from) = (event.slot as usize, event.from);
            if event.is_arrival {
                let part = self.slots.get(from, slot)?;
                let departure = event.time.wrapping_sub_unsigned(part.travel);
                work += self.settle(
                    Leg::new(from, part.to, departure, event.time),
                    caution,
                    &mut best,
                );
                continue;
            }
            // A hub's slots take turns with the check above, so that it costs less than its degree.
            for turn in 0.. {
                let Some((departure, part)) = self.next_open(from, &mut slot, &mut work) else {
                    break;
                };
                let (time, is_arrival) = (part.arrival(departure), true);
                if departure > event.time || turn == 4 {
                    self.queue(departure, from, slot, false);
                    break;
                } else if time > departure {
                    self.queue(time, from, slot, is_arrival);
                } else {
                    work += self.settle(Leg::new(from, part.to, time, time), caution, &mut best);
                }
                slot += 1;
            }
        }
        meter.charge(work);
        best
    }

    /// The first time at which any opening to an unvisited target can be entered.
    fn first_opening(&mut self) -> Option<Time> {
        let (network, trail) = (self.instance.network, &self.trail);
        let is_fresh = |part: &Connection| {
            part.end >= trail.ready()
                && (trail.lacks(part.to) || network.is_two_way() && trail.lacks(part.from))
        };
        self.first_fresh += network.timeline[self.first_fresh..]
            .iter()
            .position(is_fresh)?;
        Some(network.timeline[self.first_fresh].start.max(trail.ready()))
    }

    fn queue(&mut self, time: Time, from: Vertex, slot: usize, is_arrival: bool) {
        self.events.push(Reverse(Event {
            time,
            from,
            slot: slot as u32,
            is_arrival,
        }));
    }

    /// Settles the end of `leg`, and offers its first legs to targets. Returns the work done.
    fn settle(&mut self, leg: Leg, caution: &Deadlines, best: &mut Option<Target>) -> u64 {
        let from = leg.to;
        if self.settled[from.index()].is_some() {
            return 4;
        }
        self.settled[from.index()] = Some((leg.arrival, leg.from, leg.departure));
        self.touched.push(from);
        let ready = leg.arrival + self.instance.network.pause();
        let mut first = self.slots.first(from);
        let (mut slot, mut ties, mut work) = (self.slots.fresh.next(first), 0, 6);
        while let Some(part) = self.slots.get(from, slot) {
            let (to, departure) = (part.to, part.start.max(ready));
            let arrival = part.arrival(departure);
            let soonest = part.arrival(part.start.max(self.trail.ready()));
            let is_past = part.end < self.trail.ready() || soonest > self.instance.deadlines.at(to);
            if is_past || !self.trail.lacks(to) {
                self.slots.fresh.remove(slot);
            } else if best.is_some_and(|b| {
                b.arrival < departure || ties >= MOST_TIES && b.arrival == departure
            }) {
                break;
            } else if departure <= part.end
                && arrival <= caution.at(to).min(self.instance.deadlines.at(to))
            {
                let target = Target {
                    arrival,
                    rank: self.ranks[to.index()],
                    from,
                    to,
                    departure,
                };
                *best = Some(best.map_or(target, |best| best.min(target)));
                ties += 1;
                if ties >= MOST_TIES && departure == ready && self.slots.least_travel == part.travel
                {
                    break;
                }
            }
            slot = self.slots.fresh.next(slot + 1);
            work += 1;
        }
        if let Some((departure, _)) = self.next_open(from, &mut first, &mut work) {
            self.queue(departure, from, first, false);
        }
        work
    }

    /// Moves `slot` on to the first that the settled `vertex` can use, and returns its departure.
    fn next_open(
        &mut self,
        vertex: Vertex,
        slot: &mut usize,
        work: &mut u64,
    ) -> Option<(Time, Connection)> {
        let ready = self.settled[vertex.index()]?.0 + self.instance.network.pause();
        loop {
            *slot = self.slots.open.next(*slot);
            *work += 1;
            let part = self.slots.get(vertex, *slot)?;
            if part.end < self.trail.ready() || self.useful_degree[part.to.index()].is_none() {
                self.slots.open.remove(*slot);
            } else if part.end >= ready && self.settled[part.to.index()].is_none() {
                return Some((part.start.max(ready), part));
            }
            *slot += 1;
        }
    }

    fn go_to(&mut self, target: Target) {
        let mut legs = vec![Leg::new(
            target.from,
            target.to,
            target.departure,
            target.arrival,
        )];
        let mut at = target.from;
        while let Some((arrival, from, departure)) = self.settled[at.index()].filter(|s| s.1 != at)
        {
            legs.push(Leg::new(from, at, departure, arrival));
            at = from;
        }
        let links = &self.instance.network.links;
        for &leg in legs.iter().rev() {
            if self.trail.lacks(leg.to) {
                for &(neighbour, _) in links.neighbours(leg.to) {
                    let unvisited = &mut self.ranks[neighbour.index()].1;
                    *unvisited = unvisited.saturating_sub(1);
                }
            }
            self.trail.take(leg);
        }
        // A visited vertex that leads nowhere else is of no more use, so finished branches are
        // never searched again.
        let mut suspects: Vec<_> = legs.iter().map(|leg| leg.from).collect();
        while let Some(vertex) = suspects.pop() {
            let is_behind = !self.trail.lacks(vertex) && vertex != self.trail.position();
            let degree = &mut self.useful_degree[vertex.index()];
            if degree.take_if(|degree| is_behind && *degree <= 1).is_none() {
                continue;
            }
            for &(neighbour, _) in links.neighbours(vertex) {
                if let Some(degree) = &mut self.useful_degree[neighbour.index()] {
                    *degree -= 1;
                    suspects.push(neighbour);
                }
            }
        }
    }
}
