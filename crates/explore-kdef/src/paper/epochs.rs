//! Epochs, and the single explorer who follows one agent in each: Lahtin and Zamaraev, 2.2 and 2.3.

use std::ops::Range;

use rayon::prelude::*;
use tgraph_core::require;
use tgraph_core::{Budget, IntervalGraph, Time, Vertex, Walk, Window};

use super::outages::{absences, changes};
use super::{Agent, DfsTour, Roundabout, SpanningTree};
use crate::Error;
use crate::walking::router::Router;
use crate::walking::times::Times;
use crate::walking::trail::{Route, Trail, lifetime, nth_time};

/// ρ = ⌈18k ln 6k⌉.
pub(super) fn required_epochs(k: usize) -> usize {
    (18.0 * k as f64 * (6.0 * k as f64).ln()).ceil() as usize
}

/// τ = ⌈ρ(Δ + n / k)⌉: how many k-edge-deficient snapshots Theorem 1.1 asks for.
pub(super) fn required_snapshots(n: usize, k: usize, delta: u64) -> u128 {
    let epochs = required_epochs(k) as u128;
    (epochs * u128::from(delta)).saturating_add((epochs * n as u128).div_ceil(k as u128))
}

/// One run of the [`Roundabout`], after a pause in which the explorer gets to its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Epoch {
    repositioning: Window,
    roundabout: Window,
    pub(super) states: usize,
    agents: Vec<Agent>,
}

impl Epoch {
    /// The first Δ time steps.
    pub fn repositioning(&self) -> Window {
        self.repositioning
    }

    /// The rest, which holds ⌊N / 2k⌋ deficient snapshots, or fewer where the lifetime ends.
    pub fn roundabout(&self) -> Window {
        self.roundabout
    }

    /// The agents still active at the end.
    pub fn agents(&self) -> &[Agent] {
        &self.agents
    }
}

/// The division of a graph's lifetime into epochs, for a tree, a deficiency k and a time Δ.
///
/// # Examples
///
/// Theorem 1.1, piece by piece:
///
/// ```
/// use explore_kdef::paper::{Epochs, Refinement};
/// use explore_kdef::tgraph_core::{Budget, Vertex, petgraph::graph::UnGraph};
///
/// let ring = UnGraph::<(), ()>::from_edges((0..20).map(|v| (v, (v + 1) % 20)));
/// let budget = Budget::new();
/// let (graph, tree) = explore_kdef::generate::blocking_adversary(&ring, 1, 1300)?;
/// let epochs = Epochs::new(&graph, &tree, 1, 19)?;
/// let runs = epochs.simulate(0..epochs.required(), &budget)?;
/// let agents = Refinement::new(&runs).choose_greedily();
/// let walk = epochs.follow(Vertex::new(0), &agents, &budget)?;
/// explore_kdef::verify(&graph, &walk, true, 20, walk.arrival()).unwrap();
/// assert!(walk.arrival() <= epochs.guarantee());
/// # Ok::<(), explore_kdef::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Epochs<'a> {
    graph: &'a IntervalGraph,
    tour: DfsTour,
    /// The graph's index of each edge of the tree.
    tree_edges: Vec<usize>,
    /// When at most k of them are absent.
    deficient: Times,
    k: usize,
    pub(super) delta: u64,
}

impl<'a> Epochs<'a> {
    /// Finds the snapshots that lack at most `k` edges of `tree`; the process skips the others.
    /// A `k` above n − 1 counts as n − 1.
    ///
    /// # Errors
    ///
    /// If `tree` is not a spanning tree of `graph`, or `k` or `delta` is 0.
    pub fn new(
        graph: &'a IntervalGraph,
        tree: &SpanningTree,
        k: usize,
        delta: u64,
    ) -> Result<Self, Error> {
        require(k > 0, "deficiency k", k, "at least 1")?;
        require(delta > 0, "time Δ", delta, "at least 1")?;
        let tree_edges = tree.locate(graph)?;
        let k = k.min(tree_edges.len().max(1));
        let parts = absences(graph, tree_edges.iter().copied(), lifetime(graph));
        let deficient = Times::new(parts.iter().filter(|part| part.1 <= k).map(|part| part.0));
        Ok(Self {
            graph,
            tour: DfsTour::new(tree),
            tree_edges,
            deficient,
            k,
            delta,
        })
    }

    /// The tour that the agents run on.
    pub fn tour(&self) -> &DfsTour {
        &self.tour
    }

    /// How many epochs Lemma 2.9 needs: ρ = ⌈18k ln 6k⌉.
    pub fn required(&self) -> usize {
        required_epochs(self.k)
    }

    /// The time of the ⌈ρ(Δ + n / k)⌉-th deficient snapshot, if there are so many. Theorem 1.1
    /// promises a complete walk by then, provided that the graph is Δ-temporally connected.
    pub fn guarantee(&self) -> Option<Time> {
        let snapshots = required_snapshots(self.graph.vertex_count(), self.k, self.delta);
        self.deficient
            .nth_from(lifetime(self.graph).start, snapshots)
    }

    /// The two parts of each epoch that has a deficient snapshot after its first part.
    fn parts(&self) -> impl Iterator<Item = (Window, Window)> {
        let mut rest = lifetime(self.graph);
        std::iter::from_fn(move || {
            let arrived = nth_time(rest, self.delta.into())?;
            let wanted = (self.tour.vertices().len() / (2 * self.k)) as u64;
            let snapshots = wanted.min(self.deficient.count_from(arrived + 1));
            let end = self.deficient.nth_from(arrived + 1, snapshots.into())?;
            let start = std::mem::replace(&mut rest.start, end + 1);
            Some((Window::new(start, arrived), Window::new(arrived + 1, end)))
        })
    }

    /// Runs the process in those of the first [`required`](Self::required) epochs, counted from
    /// 0, that lie in `range` and in the lifetime.
    ///
    /// # Errors
    ///
    /// If the epochs exceed the memory limit, or the budget runs out.
    ///
    /// # Complexity
    ///
    /// O(n log n) for each epoch, and a sort of the tree's outages in it. Epochs run in parallel.
    pub fn simulate(&self, range: Range<usize>, budget: &Budget) -> Result<Vec<Epoch>, Error> {
        let states = self.tour.vertices().len();
        let end = range.end.min(self.required());
        // A walk needs about k epochs to cover the tour, and the earlier ones are still held.
        self.check_memory(end.max(self.k), budget)?;
        let parts: Vec<_> = self.parts().take(end).skip(range.start).collect();
        let run = |(repositioning, roundabout)| {
            let agents = self.survivors(roundabout, budget)?;
            Ok(Epoch {
                repositioning,
                roundabout,
                states,
                agents,
            })
        };
        parts.into_par_iter().map(run).collect()
    }

    /// Whether all the epochs together start with at most so many agents.
    pub(super) fn has_at_most(&self, agents: usize) -> bool {
        let epochs = agents / self.tour.vertices().len().max(1);
        self.required() <= epochs || self.parts().nth(epochs).is_none()
    }

    /// Checks that so many epochs fit, or as many of them as the lifetime holds.
    fn check_memory(&self, epochs: usize, budget: &Budget) -> Result<(), Error> {
        let agents = self.tour.vertices().len().min(6 * self.k);
        let bytes_each = (size_of::<Epoch>() + agents * size_of::<Agent>()) as u128;
        // Counting stops once the answer is no.
        let too_many = (u128::from(budget.memory_limit()) / bytes_each + 1) as usize;
        let held = self.parts().take(epochs.min(too_many.max(self.k))).count();
        Ok(budget.check_memory(held as u128 * bytes_each)?)
    }

    fn survivors(&self, window: Window, budget: &Budget) -> Result<Vec<Agent>, Error> {
        let changes = changes(self.graph, self.tree_edges.iter().copied(), window);
        let mut changes = changes.into_iter().peekable();
        let mut present = vec![true; self.tree_edges.len()];
        let mut process = Roundabout::new(&self.tour);
        let edge_after = self.tour.tree_edges();
        let times = self
            .deficient
            .within(window)
            .flat_map(|part| part.start..=part.end);
        for (step, time) in times.enumerate() {
            if step % 256 == 0 {
                Error::check_budget(budget)?;
            }
            while let Some(change) = changes.next_if(|change| change.time <= time) {
                present[change.member] = change.present;
            }
            process.step(|state| present[edge_after[state]]);
        }
        Ok(process.agents().to_vec())
    }

    /// Lemma 2.10: in each epoch, takes a foremost journey to the start of its agent, and copies
    /// that agent's moves. The walk ends at its last new vertex.
    ///
    /// # Errors
    ///
    /// [`Error::NoJourney`] where Δ steps do not suffice, [`Error::Stopped`], or an error for a
    /// `start` or an agent that belongs to another graph.
    pub fn follow(&self, start: Vertex, agents: &[Agent], budget: &Budget) -> Result<Walk, Error> {
        Ok(self.route(start, agents, budget)?.walk())
    }

    pub(super) fn route(
        &self,
        start: Vertex,
        agents: &[Agent],
        budget: &Budget,
    ) -> Result<Route, Error> {
        Error::check_vertex(start, self.graph.vertex_count())?;
        let vertices = self.tour.vertices();
        let (mut trail, mut router) = (Trail::new(self.graph, start), Router::new(self.graph));
        for ((window, roundabout), agent) in self.parts().zip(agents) {
            Error::check_budget(budget)?;
            let mut state = agent.start();
            require(
                state < vertices.len(),
                "agent's start",
                state,
                "on the tour",
            )?;
            let (from, to) = (trail.position(), vertices[state]);
            let journey = router.journey(from, to, window);
            trail.extend(journey.ok_or(Error::NoJourney { from, to, window })?);
            for time in self
                .deficient
                .within(roundabout)
                .flat_map(|part| part.start..=part.end)
            {
                let edge = self.tree_edges[self.tour.tree_edges()[state]];
                if self.graph.next_presence(edge, time) == Some(time) {
                    state = (state + 1) % vertices.len();
                    trail.push(vertices[state], time);
                }
            }
            if trail.is_complete() {
                break;
            }
        }
        Ok(trail.finish())
    }
}
