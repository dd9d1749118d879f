//! The growth of one circuit by detours.

use tgraph_core::Vertex;

use super::path_search::{LEAST_ALLOWANCE, Path, PathSearch};
use super::{Circuit, ComponentTree};

/// The most edges that one detour replaces.
const LONGEST_STRETCH: usize = 32;
/// How often each vertex is tried. A detour frees edges, so a second try may succeed.
const PASSES: usize = 3;

/// One visit of a circuit to a vertex, with its neighbours and the edges to them, ahead and behind.
#[derive(Clone, Copy)]
struct Node {
    vertex: Vertex,
    links: [(usize, u32); 2],
}

/// A circuit as a linked list, so that a detour can replace a stretch of it.
pub(super) struct Ring<'a> {
    tree: &'a ComponentTree,
    nodes: Vec<Node>,
    /// One visit to each vertex on the circuit.
    node_of: Vec<Option<usize>>,
    used: Vec<bool>,
}

impl<'a> Ring<'a> {
    pub(super) fn new(tree: &'a ComponentTree, closed: &Path) -> Self {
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
    pub(super) fn grow(&mut self, members: &[Vertex], covered: &[bool]) {
        // An allowance in proportion to the component keeps the growth linear.
        let mut search = PathSearch::new(self.tree, LEAST_ALLOWANCE * members.len());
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
        for _ in 0..PASSES {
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
            for _ in 0..LONGEST_STRETCH {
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
    pub(super) fn into_circuit(self, kept: Vertex) -> Circuit {
        let first = self.node_of[kept.index()].unwrap_or(0);
        let next = |&node: &usize| Some(self.nodes[node].links[0].0).filter(|&next| next != first);
        let nodes = std::iter::successors(Some(first), next);
        Circuit {
            vertices: nodes.map(|node| self.nodes[node].vertex).collect(),
        }
    }
}
