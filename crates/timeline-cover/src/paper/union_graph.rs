//! Definition 2: the static graph whose edges are labelled with their times.

use tgraph_core::{ContactGraph, Time, Vertex};

/// Each pair of vertices that ever meets, labelled with the times at which it does (Definition 2).
///
/// # Examples
///
/// ```
/// use timeline_cover::paper::UnionGraph;
/// use timeline_cover::tgraph_core::{ContactGraph, Vertex};
///
/// let union = UnionGraph::new(&ContactGraph::from_triples([(0, 1, 7), (1, 2, 3), (1, 0, 2)])?);
/// assert_eq!(union.edges().next(), Some((Vertex::new(0), Vertex::new(1), &[2, 7][..])));
/// assert_eq!(union.global_degree(Vertex::new(1)), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnionGraph {
    pairs: Vec<(Vertex, Vertex)>,
    offsets: Vec<usize>,
    labels: Vec<Time>,
    degrees: Vec<u32>,
}

impl UnionGraph {
    /// The union graph of `graph`, in O(n + m log m) time.
    pub fn new(graph: &ContactGraph) -> Self {
        let mut contacts = graph.contacts().to_vec();
        contacts.sort_unstable_by_key(|contact| (contact.u, contact.v, contact.time));
        let mut union = Self {
            pairs: Vec::new(),
            offsets: vec![0],
            labels: Vec::with_capacity(contacts.len()),
            degrees: vec![0; graph.vertex_count()],
        };
        for run in contacts.chunk_by(|a, b| (a.u, a.v) == (b.u, b.v)) {
            let (u, v) = (run[0].u, run[0].v);
            union.pairs.push((u, v));
            union.labels.extend(run.iter().map(|contact| contact.time));
            union.offsets.push(union.labels.len());
            union.degrees[u.index()] += run.len() as u32;
            union.degrees[v.index()] += run.len() as u32;
        }
        union
    }

    /// The edges in order, each with its smaller end first and its labels in rising order.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = (Vertex, Vertex, &[Time])> {
        self.pairs
            .iter()
            .zip(self.offsets.array_windows())
            .map(|(&(u, v), &[start, end])| (u, v, &self.labels[start..end]))
    }

    /// How many contacts the vertex has: 0 if it is not in the graph.
    pub fn global_degree(&self, vertex: Vertex) -> usize {
        self.degrees
            .get(vertex.index())
            .map_or(0, |&degree| degree as usize)
    }
}
