//! Walks whose steps have a departure and an arrival.

use std::cell::OnceCell;

use serde::{Deserialize, Serialize};

use crate::{AnyGraphRef, ConnectionGraph, Rules, Step, Time, Vertex, Walk, WalkViolation};

/// One crossing of an [`Itinerary`]. A contact or an interval is left and entered at the same time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Leg {
    /// The vertex left.
    pub from: Vertex,
    /// The vertex entered.
    pub to: Vertex,
    /// When `from` is left.
    pub departure: Time,
    /// When `to` is entered.
    pub arrival: Time,
}

impl Leg {
    /// The leg that leaves `from` at `departure` and enters `to` at `arrival`.
    pub fn new(
        from: impl Into<Vertex>,
        to: impl Into<Vertex>,
        departure: Time,
        arrival: Time,
    ) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            departure,
            arrival,
        }
    }

    /// The leg without its arrival.
    pub fn step(self) -> Step {
        Step::new(self.from, self.to, self.departure)
    }
}

impl From<Step> for Leg {
    fn from(step: Step) -> Self {
        Self::new(step.from, step.to, step.time, step.time)
    }
}

/// A walk in a graph of any kind: a start, and the legs taken from it.
///
/// # Examples
///
/// ```
/// use tgraph_core::{Connection, ConnectionGraph, Itinerary, Leg, Rules, Vertex};
///
/// // The second bus has left before the first one arrives.
/// let buses = vec![Connection::at(0, 1, 480, 60), Connection::at(1, 2, 490, 10)];
/// let graph = ConnectionGraph::new(3, buses)?;
/// let legs = vec![Leg::new(0, 1, 480, 540), Leg::new(1, 2, 490, 500)];
/// assert!(Itinerary::new(Vertex::new(0), legs).verify(&graph, Rules::new()).is_err());
/// # Ok::<(), tgraph_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Itinerary {
    start: Vertex,
    legs: Vec<Leg>,
}

impl Itinerary {
    /// The walk that takes `legs` from `start`. Nothing is checked until [`verify`](Self::verify).
    pub fn new(start: Vertex, legs: Vec<Leg>) -> Self {
        Self { start, legs }
    }

    /// The first vertex.
    pub fn start(&self) -> Vertex {
        self.start
    }

    /// The last vertex.
    pub fn end(&self) -> Vertex {
        self.legs.last().map_or(self.start, |leg| leg.to)
    }

    /// The legs, in order.
    pub fn legs(&self) -> &[Leg] {
        &self.legs
    }

    /// When the first leg leaves.
    pub fn departure(&self) -> Option<Time> {
        self.legs.first().map(|leg| leg.departure)
    }

    /// When the last leg arrives.
    pub fn arrival(&self) -> Option<Time> {
        self.legs.last().map(|leg| leg.arrival)
    }

    /// The walk without its arrivals.
    pub fn to_walk(&self) -> Walk {
        Walk::new(self.start, self.legs.iter().map(|leg| leg.step()).collect())
    }

    /// Checks that the walk exists in `graph` and keeps `rules`.
    ///
    /// On connections the rules give only the window, in which each leg must both leave and arrive.
    /// A leg may leave at the very time at which the one before arrives.
    ///
    /// # Errors
    ///
    /// The first thing that is wrong with it.
    pub fn verify<'a>(
        &self,
        graph: impl Into<AnyGraphRef<'a>>,
        rules: Rules,
    ) -> Result<(), WalkViolation> {
        match graph.into() {
            AnyGraphRef::Connections(graph) => self.verify_connections(graph, rules),
            AnyGraphRef::Temporal(graph) => {
                self.to_walk().verify(graph, rules)?;
                let mut legs = self.legs.iter().enumerate();
                match legs.find(|(_, leg)| leg.arrival != leg.departure) {
                    Some((index, &leg)) => Err(WalkViolation::MissingConnection { index, leg }),
                    None => Ok(()),
                }
            }
        }
    }

    /// Checks that each leg leaves at most `max_wait` after the one before arrives. Waiting at the
    /// start is free.
    ///
    /// # Errors
    ///
    /// [`WalkViolation::LongWait`], for the first leg that leaves too late.
    pub fn verify_waits(&self, max_wait: u64) -> Result<(), WalkViolation> {
        for (pair, index) in self.legs.windows(2).zip(1..) {
            let (since, step) = (pair[0].arrival, pair[1].step());
            if step.from != self.start && step.time > since.saturating_add_unsigned(max_wait) {
                return Err(WalkViolation::LongWait { index, step, since });
            }
        }
        Ok(())
    }

    fn verify_connections(
        &self,
        graph: &ConnectionGraph,
        rules: Rules,
    ) -> Result<(), WalkViolation> {
        if self.start.index() >= graph.vertex_count() {
            return Err(WalkViolation::UnknownStart { start: self.start });
        }
        let lookup = Lookup {
            graph,
            windows: OnceCell::new(),
        };
        let (mut at, mut previous) = (self.start, Time::MIN);
        for (index, &leg) in self.legs.iter().enumerate() {
            let step = leg.step();
            if leg.from != at {
                return Err(WalkViolation::Jump { index, step, at });
            }
            if leg.departure < previous {
                return Err(WalkViolation::OutOfOrder {
                    index,
                    step,
                    previous,
                });
            }
            if !lookup.has(leg) {
                return Err(WalkViolation::MissingConnection { index, leg });
            }
            for time in [leg.departure, leg.arrival] {
                if !rules.window.contains(time) {
                    let step = Step { time, ..step };
                    return Err(WalkViolation::OutsideWindow { index, step });
                }
            }
            (at, previous) = (leg.to, leg.arrival);
        }
        Ok(())
    }
}

impl From<Walk> for Itinerary {
    fn from(walk: Walk) -> Self {
        let legs = walk.steps().iter().map(|&step| step.into());
        Self::new(walk.start(), legs.collect())
    }
}

/// The two ends of a connection, and its travel time.
type Route = (Vertex, Vertex, u64);

/// Finds the connection of a leg. It shares nothing with the searches.
struct Lookup<'a> {
    graph: &'a ConnectionGraph,
    /// The windows of more than an instant, sorted, each with the latest end so far on its route.
    windows: OnceCell<Vec<(Route, Time, Time)>>,
}

impl Lookup<'_> {
    fn has(&self, leg: Leg) -> bool {
        if leg.arrival < leg.departure {
            return false;
        }
        let travel = leg.arrival.abs_diff(leg.departure);
        let opens_then = (self.graph.connections())
            .binary_search_by_key(&(leg.departure, travel, leg.from, leg.to), |c| {
                (c.start, c.travel, c.from, c.to)
            });
        opens_then.is_ok() || self.is_open((leg.from, leg.to, travel), leg.departure)
    }

    fn is_open(&self, route: Route, time: Time) -> bool {
        let windows = self.windows.get_or_init(|| {
            let lasting = self.graph.connections().iter().filter(|c| c.start < c.end);
            let mut windows: Vec<_> = lasting
                .map(|c| ((c.from, c.to, c.travel), c.start, c.end))
                .collect();
            windows.sort_unstable();
            for index in 1..windows.len() {
                if windows[index].0 == windows[index - 1].0 {
                    windows[index].2 = windows[index].2.max(windows[index - 1].2);
                }
            }
            windows
        });
        let opened = windows.partition_point(|&(other, start, _)| (other, start) <= (route, time));
        (windows[..opened].last()).is_some_and(|&(other, _, end)| other == route && time <= end)
    }
}
