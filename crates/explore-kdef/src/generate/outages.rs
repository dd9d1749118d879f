//! A static graph, some of whose edges fail.

use std::cmp::Reverse;

use petgraph::EdgeType;
use petgraph::graph::Graph;
use petgraph::unionfind::UnionFind;
use rand::RngExt;
use rand::seq::SliceRandom;
use tgraph_core::require;
use tgraph_core::{Interval, IntervalGraph, Time, Vertex, Window, random};

use super::cuts::CutLabels;
use super::{check_size, check_steps};
use crate::Error;
use crate::paper::{DfsTour, Roundabout, SpanningTree};
use crate::walking::adjacency::Edge;

/// Every `period` steps, draws `k` edges of `graph` to be absent that leave it connected, or as
/// many as can be. Directions, loops and repeated edges of `graph` are ignored.
///
/// # Errors
///
/// If `graph` is not connected, `period` or `steps` is not positive, or the result is too large.
///
/// # Complexity
///
/// About O(k²) for each period up to k = 64, and linear in the edges beyond.
pub fn random_outages<N, E, Ty: EdgeType>(
    graph: &Graph<N, E, Ty>,
    k: usize,
    period: Time,
    steps: Time,
    seed: u64,
) -> Result<IntervalGraph, Error> {
    require(period > 0, "period", period, "at least 1")?;
    let (mut log, _) = OutageLog::new(graph, steps)?;
    let (n, edges) = (graph.node_count(), log.edges.clone());
    let k = k.min(edges.len() + 1 - n);
    let periods = if k == 0 { 0 } else { (steps - 1) / period + 1 };
    check_size(edges.len() as u128 + k as u128 * periods as u128)?;

    let mut rng = random::stream(seed, 0);
    let labels = CutLabels::new(n, &edges, &mut rng);
    let mut candidates: Vec<_> = (0..edges.len())
        .filter(|&edge| !labels.is_bridge(edge))
        .collect();
    for time in (0..periods).map(|index| index * period) {
        let absent = if k <= CutLabels::MOST_EDGES {
            let shuffled = (0..candidates.len()).map(|next| {
                let drawn = rng.random_range(next..candidates.len());
                candidates.swap(next, drawn);
                candidates[next]
            });
            labels.choose(shuffled, k)
        } else {
            // The same draw, seen from the other end: the last edges that a random tree leaves out.
            candidates.shuffle(&mut rng);
            let mut parts = UnionFind::new(n);
            let is_spare = |&edge: &usize| !parts.union(edges[edge].0.id(), edges[edge].1.id());
            let mut spare: Vec<_> = candidates.iter().copied().filter(is_spare).collect();
            spare.split_off(spare.len().saturating_sub(k))
        };
        log.set_absent(time, absent);
    }
    log.finish()
}

/// Outages aimed at the roundabout on the tree returned, with this `k` and Δ = n − 1.
///
/// At each step of each epoch it removes the edges ahead of the `k` agents that have come furthest,
/// as far as `graph` stays connected. That keeps many agents active, and the walk long.
///
/// # Errors
///
/// If `graph` is not connected, `k` is not from 1 to 64, `steps` is not positive, or the result
/// is too large.
pub fn blocking_adversary<N, E, Ty: EdgeType>(
    graph: &Graph<N, E, Ty>,
    k: usize,
    steps: Time,
) -> Result<(IntervalGraph, SpanningTree), Error> {
    require(
        (1..=CutLabels::MOST_EDGES).contains(&k),
        "deficiency k",
        k,
        "from 1 to 64",
    )?;
    let (mut log, tree) = OutageLog::new(graph, steps)?;
    check_size(log.edges.len() as u128 + steps as u128)?;
    let labels = CutLabels::new(graph.node_count(), &log.edges, &mut random::stream(0, 0));
    let index_of = |edge: &Edge| log.edges.partition_point(|other| other < edge);
    let tour = DfsTour::new(&tree);
    let edge_after: Vec<_> = tour
        .tree_edges()
        .iter()
        .map(|&e| index_of(&tree.edges()[e]))
        .collect();

    let delta = tree.edges().len() as Time;
    let length = (delta / k as Time).max(1);
    for first in (delta..steps).step_by((delta + length) as usize) {
        let mut process = Roundabout::new(&tour);
        for time in first..steps.min(first + length) {
            let mut agents = process.agents().to_vec();
            agents.sort_by_key(|agent| Reverse(agent.visited()));
            let absent = labels.choose(agents.iter().map(|agent| edge_after[agent.state()]), k);
            process.step(|state| !absent.contains(&edge_after[state]));
            log.set_absent(time, absent);
        }
    }
    Ok((log.finish()?, tree))
}

/// Turns a sequence of sets of absent edges into intervals.
struct OutageLog {
    vertex_count: usize,
    edges: Vec<Edge>,
    last: Time,
    present_since: Vec<Option<Time>>,
    absent: Vec<usize>,
    intervals: Vec<Interval>,
}

impl OutageLog {
    /// The log of a graph with all its edges present, and the tree that shows it to be connected.
    fn new<N, E, Ty: EdgeType>(
        graph: &Graph<N, E, Ty>,
        steps: Time,
    ) -> Result<(Self, SpanningTree), Error> {
        check_steps(steps)?;
        Error::check_vertex(Vertex::new(0), graph.node_count())?;
        let instant = Window::new(0, 0);
        let simple = IntervalGraph::from_petgraph(graph, |_| [instant])?;
        let log = Self {
            vertex_count: simple.vertex_count(),
            edges: simple.edges().to_vec(),
            last: steps - 1,
            present_since: vec![Some(0); simple.edges().len()],
            absent: Vec::new(),
            intervals: Vec::new(),
        };
        Ok((log, SpanningTree::most_stable(&simple, instant)?))
    }

    fn set_absent(&mut self, time: Time, absent: Vec<usize>) {
        for &edge in &self.absent {
            self.present_since[edge] = Some(time);
        }
        for &edge in &absent {
            self.close(edge, time - 1);
        }
        self.absent = absent;
    }

    fn close(&mut self, edge: usize, end: Time) {
        let (u, v) = self.edges[edge];
        let start = self.present_since[edge]
            .take()
            .filter(|&start| start <= end);
        self.intervals
            .extend(start.map(|start| Interval::new(u, v, start, end)));
    }

    fn finish(mut self) -> Result<IntervalGraph, Error> {
        for edge in 0..self.edges.len() {
            self.close(edge, self.last);
        }
        Ok(IntervalGraph::new(self.vertex_count, self.intervals)?)
    }
}
