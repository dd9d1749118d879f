//! Few circuits through all the vertices of a 2-edge-connected component.
//!
//! This stands in for Theorem 4.4 of Erlebach and Spooner, whose three circuits need not exist.

use tgraph_core::Vertex;

use super::{Circuit, ComponentTree};

/// Each hop of a path: the vertex entered, and the edge.
type Path = Vec<(Vertex, u32)>;

/// How many edges a search may look at for each vertex of the component, before it gets this
/// many alone. That keeps the growth of a circuit linear.
const SEARCH_ALLOWANCE: usize = 256;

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

/// Breadth-first searches that stay inside a component.
struct PathSearch<'a> {
    tree: &'a ComponentTree,
    entered_by: Vec<Option<(Vertex, u32)>>,
    queue: Vec<Vertex>,
    allowance: usize,
}

impl<'a> PathSearch<'a> {
    fn new(tree: &'a ComponentTree, allowance: usize) -> Self {
        let entered_by = vec![None; tree.adjacency.vertex_count()];
        Self {
            tree,
            entered_by,
            queue: Vec::new(),
            allowance,
        }
    }

    fn path(
        &mut self,
        from: Vertex,
        may_enter: impl Fn(Vertex, u32) -> bool,
        is_target: impl Fn(Vertex) -> bool,
    ) -> Option<Path> {
        for vertex in self.queue.drain(..) {
            self.entered_by[vertex.index()] = None;
        }
        self.queue.push(from);
        self.allowance = self.allowance.max(SEARCH_ALLOWANCE);
        let mut next = 0;
        while let Some(&at) = self.queue.get(next) {
            next += 1;
            for &(to, edge) in self.tree.adjacency.neighbours(at) {
                self.allowance = self.allowance.checked_sub(1)?;
                let is_new = to != from && self.entered_by[to.index()].is_none();
                if is_new && self.tree.same_component(at, to) && may_enter(to, edge) {
                    self.entered_by[to.index()] = Some((at, edge));
                    self.queue.push(to);
                    if is_target(to) {
                        return Some(self.path_to(to));
                    }
                }
            }
        }
        None
    }

    fn path_to(&self, mut at: Vertex) -> Path {
        let mut path = Vec::new();
        while let Some((previous, edge)) = self.entered_by[at.index()] {
            path.push((at, edge));
            at = previous;
        }
        path.reverse();
        path
    }
}

/// One visit of a circuit to a vertex, with its neighbours and the edges to them, ahead and behind.
#[derive(Clone, Copy)]
struct Node {
    vertex: Vertex,
    links: [(usize, u32); 2],
}

/// A circuit as a linked list, so that a detour can replace a stretch of it.
struct Ring<'a> {
    tree: &'a ComponentTree,
    nodes: Vec<Node>,
    /// One visit to each vertex on the circuit.
    node_of: Vec<Option<usize>>,
    used: Vec<bool>,
}

impl<'a> Ring<'a> {
    fn new(tree: &'a ComponentTree, closed: &Path) -> Self {
        let vertex = closed[closed.len() - 1].0;
        let mut ring = Self {
            tree,
            nodes: vec![Node {
                vertex,
                links: [(0, u32::MAX); 2],
            }],
            node_of: vec![None; tree.adjacency.vertex_count()],
            used: vec![false; tree.edges().len()],
        };
        ring.node_of[vertex.index()] = Some(0);
        if closed.len() > 1 {
            ring.splice(0, 0, 0, closed);
        }
        ring
    }

    /// Takes in as many as it can of the `members` that no earlier circuit has `covered`.
    fn grow(&mut self, members: &[Vertex], covered: &[bool]) {
        let mut search = PathSearch::new(self.tree, SEARCH_ALLOWANCE * members.len());
        // Working outwards from the circuit keeps the searches short.
        let mut outwards = vec![self.nodes[0].vertex];
        let mut listed = vec![false; covered.len()];
        listed[outwards[0].index()] = true;
        let mut next = 0;
        while let Some(&vertex) = outwards.get(next) {
            next += 1;
            for &(other, _) in self.tree.adjacency.neighbours(vertex) {
                let is_member = self.tree.same_component(vertex, other);
                if is_member && !std::mem::replace(&mut listed[other.index()], true) {
                    outwards.push(other);
                }
            }
        }
        for _ in 0..3 {
            for &vertex in &outwards {
                if !covered[vertex.index()] && self.node_of[vertex.index()].is_none() {
                    self.take_in(vertex, covered, &mut search);
                }
            }
        }
    }

    /// Looks for two paths of unused edges from `vertex` to the ends of a stretch that can go.
    fn take_in(
        &mut self,
        vertex: Vertex,
        covered: &[bool],
        search: &mut PathSearch<'_>,
    ) -> Option<()> {
        let unused = |_, edge: u32| !self.used[edge as usize];
        let inward = search.path(vertex, unused, |at| self.node_of[at.index()].is_some())?;
        let anchor = self.node_of[inward[inward.len() - 1].0.index()]?;
        let exits = self.exits(anchor, covered);
        self.mark(&inward, true);
        let exit_at = |at| {
            exits
                .iter()
                .find(|&&(node, _)| self.nodes[node].vertex == at)
        };
        let unused = |_, edge: u32| !self.used[edge as usize];
        let outward = search.path(vertex, unused, |at| exit_at(at).is_some());
        let found = outward.and_then(|path| Some((*exit_at(path.last()?.0)?, path)));
        self.mark(&inward, false);
        let ((exit, side), outward) = found?;

        let entered = inward
            .iter()
            .rev()
            .skip(1)
            .map(|&(at, _)| at)
            .chain([vertex]);
        let edges = inward.iter().rev().map(|&(_, edge)| edge);
        let detour: Path = entered.zip(edges).chain(outward).collect();
        self.replace(anchor, exit, side, &detour);
        Some(())
    }

    /// The nodes near `anchor`, with their sides, that only covered vertices separate from it.
    fn exits(&self, anchor: usize, covered: &[bool]) -> Vec<(usize, usize)> {
        let mut exits = vec![(anchor, 0)];
        for side in 0..2 {
            let mut node = self.nodes[anchor].links[side].0;
            for _ in 0..32 {
                if node == anchor {
                    break;
                }
                exits.push((node, side));
                if !covered[self.nodes[node].vertex.index()] {
                    break;
                }
                node = self.nodes[node].links[side].0;
            }
        }
        exits
    }

    fn mark(&mut self, path: &Path, used: bool) {
        for &(_, edge) in path {
            self.used[edge as usize] = used;
        }
    }

    /// Puts `detour` in place of the stretch from `anchor` to `exit`, which may be empty.
    fn replace(&mut self, anchor: usize, mut exit: usize, side: usize, detour: &Path) {
        if exit == anchor {
            let (next, edge) = self.nodes[anchor].links[side];
            exit = self.nodes.len();
            self.nodes.push(self.nodes[anchor]);
            self.link(exit, next, side, edge);
        } else {
            let mut node = anchor;
            while node != exit {
                let (next, edge) = self.nodes[node].links[side];
                self.used[edge as usize] = false;
                let vertex = self.nodes[next].vertex;
                self.node_of[vertex.index()].take_if(|&mut known| known == next && next != exit);
                node = next;
            }
        }
        self.splice(anchor, exit, side, detour);
    }

    fn splice(&mut self, mut node: usize, exit: usize, side: usize, path: &Path) {
        self.mark(path, true);
        for &(vertex, edge) in &path[..path.len() - 1] {
            let next = self.nodes.len();
            self.nodes.push(Node {
                vertex,
                links: [(next, edge); 2],
            });
            self.node_of[vertex.index()] = Some(next);
            self.link(node, next, side, edge);
            node = next;
        }
        self.link(node, exit, side, path[path.len() - 1].1);
    }

    fn link(&mut self, from: usize, to: usize, side: usize, edge: u32) {
        self.nodes[from].links[side] = (to, edge);
        self.nodes[to].links[1 - side] = (from, edge);
    }

    /// `kept` is a vertex that was not covered, and so cannot have been cut out.
    fn into_circuit(self, kept: Vertex) -> Circuit {
        let first = self.node_of[kept.index()].unwrap_or(0);
        let next = |&node: &usize| Some(self.nodes[node].links[0].0).filter(|&next| next != first);
        let nodes = std::iter::successors(Some(first), next);
        Circuit {
            vertices: nodes.map(|node| self.nodes[node].vertex).collect(),
        }
    }
}
