//! Adjacency lists in one array.

use tgraph_core::groups::Groups;

use crate::Model;

/// A way out of a vertex.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hop {
    pub(crate) to: u32,
    /// The edge's position in the list from which the adjacency was built.
    pub(crate) edge: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Adjacency(Groups<Hop>);

impl Adjacency {
    /// From the tail and head of each edge.
    pub(crate) fn new(
        vertex_count: usize,
        edges: impl Iterator<Item = (u32, u32)> + Clone,
        directed: bool,
    ) -> Self {
        let arcs = (0..).zip(edges).flat_map(|(edge, (u, v))| {
            let both = [(u, Hop { to: v, edge }), (v, Hop { to: u, edge })];
            both.into_iter().take(if directed { 1 } else { 2 })
        });
        Self(Groups::new(
            vertex_count,
            arcs.map(|(from, hop)| (from as usize, hop)),
        ))
    }

    /// The ways out of each of a model's vertices.
    pub(crate) fn exits(model: &Model) -> Self {
        let ends = model.edges().iter().map(|e| (e.u().id(), e.v().id()));
        Self::new(model.vertex_count(), ends, model.is_directed())
    }

    /// The ways into each of a model's vertices.
    pub(crate) fn entrances(model: &Model) -> Self {
        let ends = model.edges().iter().map(|e| (e.v().id(), e.u().id()));
        Self::new(model.vertex_count(), ends, model.is_directed())
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.0.count()
    }

    pub(crate) fn from(&self, vertex: u32) -> &[Hop] {
        self.0.get(vertex as usize)
    }

    pub(crate) fn sort_each_by_key(&mut self, key: impl Fn(&Hop) -> u32) {
        self.0.sort_each_by_key(key);
    }

    /// The fewest hops from `start` to each vertex, or `u32::MAX`. `allowed` sees each hop with the
    /// number that it would have in its route.
    pub(crate) fn hop_counts(&self, start: u32, allowed: impl Fn(Hop, u32) -> bool) -> Vec<u32> {
        let mut counts = vec![u32::MAX; self.vertex_count()];
        counts[start as usize] = 0;
        let mut queue = std::collections::VecDeque::from([start]);
        while let Some(vertex) = queue.pop_front() {
            let count = counts[vertex as usize] + 1;
            for &hop in self.from(vertex) {
                if counts[hop.to as usize] == u32::MAX && allowed(hop, count) {
                    counts[hop.to as usize] = count;
                    queue.push_back(hop.to);
                }
            }
        }
        counts
    }
}
