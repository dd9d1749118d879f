//! Journeys from one source, with their common beginnings shared.

use std::sync::OnceLock;

use crate::{Step, Time, Vertex, Walk};

/// A position in [`Journeys::nodes`]. It stands for the journey that ends there.
pub(super) type NodeId = u32;

/// The empty journey, at the source. As a vertex's best journey it means "not reached".
pub(super) const ROOT: NodeId = 0;

#[derive(Clone, Copy, Debug)]
struct Node {
    parent: NodeId,
    vertex: Vertex,
    time: Time,
}

/// A best journey from one source to each other vertex that it reaches.
#[derive(Clone, Debug)]
pub struct Journeys {
    nodes: Vec<Node>,
    best: Vec<NodeId>,
    /// The departure and hops of each node, which most queries never ask for.
    origins: OnceLock<Vec<(Time, u32)>>,
}

impl Journeys {
    pub(super) fn new(vertex_count: usize, source: Vertex) -> Self {
        let mut nodes = Vec::with_capacity(vertex_count);
        nodes.push(Node {
            parent: ROOT,
            vertex: source,
            time: Time::MIN,
        });
        Self {
            nodes,
            best: vec![ROOT; vertex_count],
            origins: OnceLock::new(),
        }
    }

    /// Stores the journey `parent` with one more step.
    #[inline]
    pub(super) fn extend(&mut self, parent: NodeId, vertex: Vertex, time: Time) -> NodeId {
        self.nodes.push(Node {
            parent,
            vertex,
            time,
        });
        (self.nodes.len() - 1) as NodeId
    }

    #[inline]
    pub(super) fn best(&self, vertex: Vertex) -> NodeId {
        self.best[vertex.index()]
    }

    #[inline]
    pub(super) fn set_best(&mut self, vertex: Vertex, node: NodeId) {
        self.best[vertex.index()] = node;
    }

    /// When the journey ends. The empty one ends before all times.
    #[inline]
    pub(super) fn time_of(&self, node: NodeId) -> Time {
        self.nodes[node as usize].time
    }

    fn node_of(&self, target: Vertex) -> Option<usize> {
        self.best
            .get(target.index())
            .filter(|&&node| node != ROOT)
            .map(|&node| node as usize)
    }

    fn origin(&self, target: Vertex) -> Option<(Time, u32)> {
        let origins = self.origins.get_or_init(|| {
            let mut origins = vec![(0, 0)];
            for node in &self.nodes[1..] {
                let (departure, hops) = origins[node.parent as usize];
                origins.push((if hops == 0 { node.time } else { departure }, hops + 1));
            }
            origins
        });
        self.node_of(target).map(|node| origins[node])
    }

    /// The vertex at which every journey starts.
    pub fn source(&self) -> Vertex {
        self.nodes[ROOT as usize].vertex
    }

    /// The vertices reached, other than the source, by rising id.
    pub fn reached(&self) -> impl Iterator<Item = Vertex> {
        (0..self.best.len())
            .map(Vertex::from_index)
            .filter(|&vertex| self.best(vertex) != ROOT)
    }

    /// The time of the last edge to `target`. None if it is the source or is not reached.
    pub fn arrival(&self, target: Vertex) -> Option<Time> {
        self.node_of(target).map(|node| self.nodes[node].time)
    }

    /// The time of the first edge to `target`. None if it is the source or is not reached.
    pub fn departure(&self, target: Vertex) -> Option<Time> {
        self.origin(target).map(|(departure, _)| departure)
    }

    /// The number of edges to `target`. None if it is the source or is not reached.
    pub fn hops(&self, target: Vertex) -> Option<usize> {
        self.origin(target).map(|(_, hops)| hops as usize)
    }

    /// The journey to `target`, which is empty for the source. None if it is not reached.
    pub fn walk_to(&self, target: Vertex) -> Option<Walk> {
        let mut steps = Vec::new();
        if target != self.source() {
            let mut at = self.node_of(target)?;
            while at != ROOT as usize {
                let node = self.nodes[at];
                at = node.parent as usize;
                steps.push(Step::new(self.nodes[at].vertex, node.vertex, node.time));
            }
            steps.reverse();
        }
        Some(Walk::new(self.source(), steps))
    }
}
