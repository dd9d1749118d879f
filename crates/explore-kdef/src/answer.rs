//! The answer, with what is proved about it.

use tgraph_core::timetable::{Journey, Timetable};
use tgraph_core::{AnyGraphRef, GraphRef, Itinerary, Time, Vertex, Walk};
use tgraph_search::{Ledger, TacticStatistics};

use crate::verify::{Violation, verify_journey, verify_round};
use crate::{Algorithm, Round};

/// A walk that ends at its last new vertex, or with its return, and bounds on the best possible.
///
/// Where the [`Round`] lists vertices to visit, "vertices" below means those. Bounds are about the
/// walks that the round allows: from any start if it gives none, and back to it if it must return.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exploration {
    pub(crate) round: Round,
    pub(crate) walk: Walk,
    pub(crate) itinerary: Itinerary,
    pub(crate) journey: Option<Journey>,
    /// How many vertices count.
    pub(crate) wanted: usize,
    /// The time from which the walk's duration is measured.
    pub(crate) origin: Time,
    pub(crate) vertex_count: usize,
    pub(crate) visited: usize,
    pub(crate) visited_bound: usize,
    pub(crate) lower_bound: Option<Time>,
    pub(crate) guarantee: Option<Time>,
    pub(crate) algorithm: Algorithm,
    pub(crate) ledger: Ledger,
}

impl Exploration {
    /// The walk, with the departure and arrival of each leg.
    pub fn itinerary(&self) -> &Itinerary {
        &self.itinerary
    }

    /// The walk, with departures alone. That is all there is to a graph without travel times.
    pub fn walk(&self) -> &Walk {
        &self.walk
    }

    /// The rides and walks, if it was [planned on a timetable](crate::plan_on_timetable).
    pub fn journey(&self) -> Option<&Journey> {
        self.journey.as_ref()
    }

    /// Whether the walk visits every vertex.
    pub fn is_complete(&self) -> bool {
        self.visited == self.wanted
    }

    /// How many vertices the walk visits, its start among them if that counts.
    pub fn visited(&self) -> usize {
        self.visited
    }

    /// The vertices that the walk leaves out, in order.
    pub fn unvisited(&self) -> Vec<Vertex> {
        let mut lacks = self.round.counts(self.vertex_count).unwrap_or_default();
        lacks[self.walk.start().index()] = false;
        for step in self.walk.steps() {
            lacks[step.to.index()] = false;
        }
        (0..self.vertex_count)
            .filter(|&v| lacks[v])
            .map(Vertex::from_index)
            .collect()
    }

    /// When the last new vertex is reached, or the return. `None` if the walk never leaves its start.
    pub fn arrival_time(&self) -> Option<Time> {
        (self.journey.as_ref()).map_or(self.itinerary.arrival(), Journey::arrival)
    }

    /// Proved: no walk visits as many vertices before this time. `None` if the
    /// walk never leaves its start.
    pub fn lower_bound(&self) -> Option<Time> {
        self.lower_bound
    }

    /// Proved: no walk visits more vertices than this.
    pub fn visited_bound(&self) -> usize {
        self.visited_bound
    }

    /// Whether it is proved that no walk visits more vertices, or as many sooner.
    pub fn is_optimal(&self) -> bool {
        self.visited == self.visited_bound && self.arrival_time() == self.lower_bound
    }

    /// From 0 to 1: the share of [`visited_bound`](Self::visited_bound) that the walk falls short of.
    /// If it meets that, the share of its duration that a better walk could save at most. Durations
    /// count from the first departure in the graph, and a step takes one unit of time.
    pub fn gap(&self) -> f64 {
        if self.visited < self.visited_bound {
            return (self.visited_bound - self.visited) as f64 / self.visited_bound as f64;
        }
        self.arrival_time()
            .zip(self.lower_bound)
            .map_or(0.0, |(arrival, bound)| {
                arrival.abs_diff(bound) as f64 / arrival.abs_diff(self.origin).max(1) as f64
            })
    }

    /// The time by which a theorem promises a complete walk on this input. `None` where its
    /// premises fail or were not established, or the lifetime is shorter than it asks for.
    pub fn guarantee(&self) -> Option<Time> {
        self.guarantee
    }

    /// The algorithm that produced the walk, which after a fallback is not the one asked for.
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// What each tactic of the search spent and gained. It is empty if no search was needed.
    pub fn statistics(&self) -> &[TacticStatistics] {
        self.ledger.statistics()
    }

    /// Checks the walk as [`verify_round`] does, and that it agrees with its bounds.
    ///
    /// # Errors
    ///
    /// The first thing that is wrong.
    pub fn verify<'a>(&self, graph: impl Into<GraphRef<'a>>) -> Result<(), Violation> {
        self.verify_on(graph.into())
    }

    /// As [`verify`](Self::verify), on a graph of any kind.
    ///
    /// # Errors
    ///
    /// The first thing that is wrong.
    pub fn verify_on<'a>(&self, graph: impl Into<AnyGraphRef<'a>>) -> Result<(), Violation> {
        let (arrival, walk) = (self.arrival_time(), &self.itinerary);
        verify_round(
            graph,
            &self.round,
            walk,
            self.is_complete(),
            self.visited,
            arrival,
        )?;
        self.verify_bounds()
    }

    /// Checks its journey as [`verify_journey`] does, and that it agrees with its bounds.
    ///
    /// # Errors
    ///
    /// The first thing that is wrong. A walk that was planned on a plain graph has no journey.
    pub fn verify_on_timetable(&self, timetable: &Timetable) -> Result<(), Violation> {
        verify_journey(
            timetable,
            &self.round,
            &self.itinerary,
            &self.journey.clone().unwrap_or_default(),
            self.is_complete(),
            self.visited,
            self.arrival_time(),
        )?;
        self.verify_bounds()
    }

    fn verify_bounds(&self) -> Result<(), Violation> {
        let arrival = self.arrival_time();
        if self.lower_bound > arrival || self.visited > self.visited_bound {
            return Err(Violation::BeatsBound);
        }
        match self.guarantee {
            Some(guarantee) if !self.is_complete() || arrival > Some(guarantee) => {
                Err(Violation::MissesGuarantee { guarantee })
            }
            _ => Ok(()),
        }
    }
}
