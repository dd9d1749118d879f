//! Neighbour lists for the static graphs that the algorithms derive: trees and sparse subgraphs.

use tgraph_core::Vertex;
use tgraph_core::groups::{Groups, neighbour_lists};

/// An undirected edge.
pub(crate) type Edge = (Vertex, Vertex);

/// For each vertex, its neighbours and the index of the edge that leads to each.
#[derive(Clone, Debug)]
pub(crate) struct Adjacency(Groups<(Vertex, u32)>);

impl Adjacency {
    pub(crate) fn new(vertex_count: usize, edges: &[Edge]) -> Self {
        Self(neighbour_lists(vertex_count, edges))
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.0.count()
    }

    pub(crate) fn neighbours(&self, vertex: Vertex) -> &[(Vertex, u32)] {
        self.0.get(vertex.index())
    }

    /// Searches depth first from `root`, through the vertices that `seen` does not yet mark.
    pub(crate) fn depth_first(&self, root: Vertex, seen: &mut [bool], mut on: impl FnMut(Move)) {
        seen[root.index()] = true;
        let mut stack = vec![(root, u32::MAX, self.neighbours(root).iter())];
        while let Some((from, entry, rest)) = stack.last_mut() {
            let (from, entry) = (*from, *entry);
            match rest.next() {
                Some(&(_, edge)) if edge == entry => {}
                Some(&(to, _)) if seen[to.index()] => on(Move::Glance { from, to }),
                Some(&(to, edge)) => {
                    seen[to.index()] = true;
                    on(Move::Down { from, to, edge });
                    stack.push((to, edge, self.neighbours(to).iter()));
                }
                None => {
                    stack.pop();
                    if let Some(&(to, ..)) = stack.last() {
                        on(Move::Up {
                            from,
                            to,
                            edge: entry,
                        });
                    }
                }
            }
        }
    }
}

/// One event of a depth-first search.
#[derive(Clone, Copy)]
pub(crate) enum Move {
    /// Along a tree edge, to a new vertex.
    Down { from: Vertex, to: Vertex, edge: u32 },
    /// Back along a tree edge, from a finished vertex.
    Up { from: Vertex, to: Vertex, edge: u32 },
    /// Any other edge to a vertex already seen.
    Glance { from: Vertex, to: Vertex },
}

/// A depth-first tree with Tarjan's low points, which expose bridges and cut vertices.
pub(crate) struct LowPoints {
    /// The tree edges as `(parent, child)`, in order of discovery.
    pub(crate) tree: Vec<Edge>,
    depth: Vec<u32>,
    low: Vec<u32>,
}

impl LowPoints {
    pub(crate) fn new(graph: &Adjacency, root: Vertex) -> Self {
        let n = graph.vertex_count();
        let (mut tree, mut depth, mut low) = (Vec::new(), vec![0; n], vec![0; n]);
        graph.depth_first(root, &mut vec![false; n], |event| match event {
            Move::Down { from, to, .. } => {
                tree.push((from, to));
                depth[to.index()] = depth[from.index()] + 1;
                low[to.index()] = depth[to.index()];
            }
            Move::Up { from, to, .. } => low[to.index()] = low[to.index()].min(low[from.index()]),
            Move::Glance { from, to } => {
                low[from.index()] = low[from.index()].min(depth[to.index()]);
            }
        });
        Self { tree, depth, low }
    }

    pub(crate) fn is_bridge(&self, (parent, child): Edge) -> bool {
        self.low[child.index()] > self.depth[parent.index()]
    }

    /// Whether every path from the root to the child passes the parent.
    pub(crate) fn opens_block(&self, (parent, child): Edge) -> bool {
        self.low[child.index()] >= self.depth[parent.index()]
    }
}
