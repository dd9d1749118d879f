//! A feedback vertex set of at most twice the least size, by the method of Becker and Geiger.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tgraph_core::groups::Groups;
use tgraph_core::petgraph::unionfind::UnionFind;
use tgraph_core::{Budget, ContactGraph, Vertex};

use super::UnionGraph;
use crate::Error;

/// Vertices that meet every cycle of the union graph, where two labels on one edge count as a
/// cycle. There are at most twice as many as needed. These are steps 1 and 2 of Algorithm 3.
///
/// It runs the modified greedy algorithm of Becker and Geiger (1996) on the subdivided graph of
/// Lemma 9.
///
/// # Complexity
///
/// O(n + m log m).
///
/// # Examples
///
/// ```
/// use timeline_cover::paper::feedback_vertex_set;
/// use timeline_cover::tgraph_core::{ContactGraph, Vertex};
///
/// // Vertex 1 meets each of the others twice.
/// let graph = ContactGraph::from_triples([(0, 1, 1), (0, 1, 2), (1, 2, 3), (1, 2, 4)])?;
/// assert_eq!(feedback_vertex_set(&graph), [Vertex::new(1)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn feedback_vertex_set(graph: &ContactGraph) -> Vec<Vertex> {
    // Only a budget that can run out gives an error.
    feedback_set_within(graph, &Budget::new()).unwrap_or_default()
}

pub(super) fn feedback_set_within(
    graph: &ContactGraph,
    budget: &Budget,
) -> Result<Vec<Vertex>, Error> {
    Error::if_stopped(budget)?;
    let simple = SimpleGraph::subdividing(graph);
    let chosen = Greedy::new(&simple).choose(budget)?;
    // A subdivision vertex gives way to one of its ends, which lies on all of its cycles.
    let original = |vertex: u32| {
        let is_original = (vertex as usize) < graph.vertex_count();
        Vertex::new(if is_original {
            vertex
        } else {
            simple.neighbours(vertex)[0]
        })
    };
    let mut set: Vec<_> = drop_redundant(&simple, &chosen)
        .into_iter()
        .map(original)
        .collect();
    set.sort_unstable();
    set.dedup();
    Ok(set)
}

struct SimpleGraph(Groups<u32>);

impl SimpleGraph {
    /// The union graph, with a new vertex on each label of every edge that has several.
    fn subdividing(graph: &ContactGraph) -> Self {
        let mut vertex_count = graph.vertex_count() as u32;
        let mut edges = Vec::new();
        for (u, v, labels) in UnionGraph::new(graph).edges() {
            if labels.len() == 1 {
                edges.push((u.id(), v.id()));
                continue;
            }
            for _ in labels {
                edges.extend([(u.id(), vertex_count), (v.id(), vertex_count)]);
                vertex_count += 1;
            }
        }
        let arcs = edges
            .iter()
            .flat_map(|&(u, v)| [(u as usize, v), (v as usize, u)]);
        Self(Groups::new(vertex_count as usize, arcs))
    }

    fn vertices(&self) -> std::ops::Range<u32> {
        0..self.0.count() as u32
    }

    fn neighbours(&self, vertex: u32) -> &[u32] {
        self.0.get(vertex as usize)
    }
}

/// The first phase: take the vertex of least weight per edge, and charge that price to both ends
/// of every edge that then drops out of the cyclic part of the graph.
struct Greedy<'a> {
    graph: &'a SimpleGraph,
    weights: Vec<f64>,
    degrees: Vec<u32>,
    removed: Vec<bool>,
}

impl<'a> Greedy<'a> {
    fn new(graph: &'a SimpleGraph) -> Self {
        let degrees: Vec<_> = graph
            .vertices()
            .map(|v| graph.neighbours(v).len() as u32)
            .collect();
        Self {
            graph,
            weights: vec![1.0; degrees.len()],
            removed: vec![false; degrees.len()],
            degrees,
        }
    }

    fn price(&self, vertex: u32) -> f64 {
        self.weights[vertex as usize].max(0.0) / f64::from(self.degrees[vertex as usize])
    }

    /// Removes `pending`, then every vertex that is left with fewer than two edges.
    fn remove(&mut self, mut pending: Vec<u32>, price: f64) {
        while let Some(vertex) = pending.pop() {
            if std::mem::replace(&mut self.removed[vertex as usize], true) {
                continue;
            }
            for &other in self.graph.neighbours(vertex) {
                self.weights[other as usize] -= price;
                self.degrees[other as usize] -= 1;
                if self.degrees[other as usize] == 1 {
                    pending.push(other);
                }
            }
        }
    }

    fn choose(mut self, budget: &Budget) -> Result<Vec<u32>, Error> {
        let leaves = self
            .graph
            .vertices()
            .filter(|&v| self.degrees[v as usize] < 2);
        self.remove(leaves.collect(), 0.0);
        // The bits of a float that is not negative sort as the float does.
        let mut heap: BinaryHeap<_> = self
            .graph
            .vertices()
            .filter(|&vertex| !self.removed[vertex as usize])
            .map(|vertex| Reverse((self.price(vertex).to_bits(), vertex)))
            .collect();
        let mut chosen = Vec::new();
        while let Some(Reverse((listed, vertex))) = heap.pop() {
            if vertex % 1024 == 0 {
                Error::if_stopped(budget)?;
            }
            if self.removed[vertex as usize] {
                continue;
            }
            // Prices only rise, so an outdated entry can wait until it comes to the top.
            let price = self.price(vertex);
            if price.to_bits() > listed {
                heap.push(Reverse((price.to_bits(), vertex)));
            } else {
                chosen.push(vertex);
                self.remove(vec![vertex], price);
            }
        }
        Ok(chosen)
    }
}

/// The second phase: from the last chosen to the first, put back each vertex that closes no cycle.
fn drop_redundant(graph: &SimpleGraph, chosen: &[u32]) -> Vec<u32> {
    let mut in_set = vec![false; graph.vertices().len()];
    for &vertex in chosen {
        in_set[vertex as usize] = true;
    }
    let mut trees = UnionFind::<u32>::new(in_set.len());
    for vertex in graph.vertices().filter(|&v| !in_set[v as usize]) {
        for &other in graph
            .neighbours(vertex)
            .iter()
            .filter(|&&v| !in_set[v as usize])
        {
            trees.union(vertex, other);
        }
    }
    let mut needed = Vec::new();
    for &vertex in chosen.iter().rev() {
        let outside = graph
            .neighbours(vertex)
            .iter()
            .filter(|&&v| !in_set[v as usize]);
        let mut roots: Vec<_> = outside.map(|&other| trees.find_mut(other)).collect();
        roots.sort_unstable();
        if roots.array_windows().any(|[a, b]| a == b) {
            needed.push(vertex);
            continue;
        }
        in_set[vertex as usize] = false;
        for root in roots {
            trees.union(vertex, root);
        }
    }
    needed
}
