//! Few circuits through all the vertices of a 2-edge-connected component.
//!
//! This stands in for Theorem 4.4 of Erlebach and Spooner, whose three circuits need not exist.

use tgraph_core::Vertex;

use super::path_search::{Path, PathSearch};
use super::ring::Ring;
use super::{Circuit, ComponentTree};

impl ComponentTree {
    /// At most `limit` circuits that together pass every vertex in the component of `vertex`,
    /// which is all that the proof of Theorem 4.6 uses of a cover of its edges.
    ///
    /// Each circuit is grown greedily, so `None` does not prove that no such cover exists.
    ///
    /// # Complexity
    ///
    /// O(n) for each circuit.
    pub fn circuit_cover(&self, vertex: Vertex, limit: usize) -> Option<Vec<Circuit>> {
        let members = self.members(vertex);
        let mut covered = vec![false; self.adjacency.vertex_count()];
        let mut circuits = Vec::new();
        while let Some(&first) = members.iter().find(|member| !covered[member.index()]) {
            if circuits.len() == limit {
                return None;
            }
            let mut neighbours = self
                .adjacency
                .neighbours(first)
                .iter()
                .map(|&(other, _)| other);
            let second = neighbours.find(|&other| self.same_component(first, other));
            let mut ring = Ring::new(self, &self.closed_path(first, second.unwrap_or(first)));
            ring.grow(&members, &covered);
            let circuit = ring.into_circuit(first);
            for member in circuit.vertices() {
                covered[member.index()] = true;
            }
            circuits.push(circuit);
        }
        (!circuits.is_empty()).then_some(circuits)
    }

    /// A circuit through two vertices of one component.
    pub(super) fn circuit_through(&self, u: Vertex, v: Vertex) -> Circuit {
        Circuit {
            vertices: self
                .closed_path(u, v)
                .into_iter()
                .map(|(to, _)| to)
                .collect(),
        }
    }

    /// From `u` to `v` and back over other edges, by a flow of two units.
    fn closed_path(&self, u: Vertex, v: Vertex) -> Path {
        if u == v {
            return vec![(u, u32::MAX)];
        }
        let mut search = PathSearch::new(self, usize::MAX);
        let mut flows_into: Vec<Option<Vertex>> = vec![None; self.edges().len()];
        for _ in 0..2 {
            let has_room = |to, edge: u32| flows_into[edge as usize] != Some(to);
            for (to, edge) in search.path(u, has_room, |at| at == v).unwrap_or_default() {
                let flow = &mut flows_into[edge as usize];
                *flow = if flow.is_some() { None } else { Some(to) };
            }
        }
        let with_flow = |to, edge: u32| flows_into[edge as usize] == Some(to);
        let mut path = search.path(u, with_flow, |at| at == v).unwrap_or_default();
        for &(_, edge) in &path {
            flows_into[edge as usize] = None;
        }
        let against_flow = |to, edge: u32| flows_into[edge as usize].is_some_and(|head| head != to);
        path.extend(
            search
                .path(v, against_flow, |at| at == u)
                .unwrap_or_default(),
        );
        path
    }
}
