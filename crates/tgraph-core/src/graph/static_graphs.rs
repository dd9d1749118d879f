//! Snapshots, underlying graphs and conversions, all as petgraph graphs whose node `i` is vertex `i`.

use petgraph::EdgeType;
use petgraph::graph::{Graph, NodeIndex, UnGraph};

use crate::{Contact, ContactGraph, Error, Interval, IntervalGraph, Time, Vertex, Window};

fn static_graph<E>(
    vertex_count: usize,
    edges: impl Iterator<Item = (Vertex, Vertex, E)>,
) -> UnGraph<(), E> {
    let mut graph = UnGraph::with_capacity(vertex_count, edges.size_hint().0);
    for _ in 0..vertex_count {
        graph.add_node(());
    }
    for (u, v, weight) in edges {
        graph.add_edge(NodeIndex::new(u.index()), NodeIndex::new(v.index()), weight);
    }
    graph
}

fn weighted_edges<N, E, Ty: EdgeType>(
    graph: &Graph<N, E, Ty>,
) -> impl Iterator<Item = (Vertex, Vertex, &E)> {
    let vertex = |node: NodeIndex| Vertex::from_index(node.index());
    graph
        .raw_edges()
        .iter()
        .map(move |edge| (vertex(edge.source()), vertex(edge.target()), &edge.weight))
}

impl ContactGraph {
    /// The static graph of the edges present at `time`.
    pub fn snapshot(&self, time: Time) -> UnGraph<(), ()> {
        let present = &self.contacts()[self.range(Window::new(time, time))];
        static_graph(
            self.vertex_count(),
            present.iter().map(|contact| (contact.u, contact.v, ())),
        )
    }

    /// The static graph of the edges that are ever present.
    pub fn underlying(&self) -> UnGraph<(), ()> {
        let mut edges: Vec<_> = self
            .contacts()
            .iter()
            .map(|contact| (contact.u, contact.v, ()))
            .collect();
        edges.sort_unstable();
        edges.dedup();
        static_graph(self.vertex_count(), edges.into_iter())
    }

    /// The underlying graph, with each edge's sorted times as its weight.
    pub fn to_petgraph(&self) -> UnGraph<(), Vec<Time>> {
        let mut contacts = self.contacts().to_vec();
        contacts.sort_unstable_by_key(|contact| (contact.u, contact.v, contact.time));
        let edges = contacts
            .chunk_by(|a, b| (a.u, a.v) == (b.u, b.v))
            .map(|of_edge| {
                (
                    of_edge[0].u,
                    of_edge[0].v,
                    of_edge.iter().map(|contact| contact.time).collect(),
                )
            });
        static_graph(self.vertex_count(), edges)
    }

    /// The temporal graph in which each edge of `graph` is present at the `times` of its weight.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    ///
    /// # Examples
    ///
    /// ```
    /// use tgraph_core::{ContactGraph, petgraph::graph::UnGraph};
    ///
    /// let path = UnGraph::<(), i64>::from_edges([(0, 1, 5), (1, 2, 7)]);
    /// let graph = ContactGraph::from_petgraph(&path, |&time| [time, time + 10])?;
    /// assert_eq!(graph.snapshot(17).edge_count(), 1);
    /// # Ok::<(), tgraph_core::Error>(())
    /// ```
    pub fn from_petgraph<N, E, Ty: EdgeType, I: IntoIterator<Item = Time>>(
        graph: &Graph<N, E, Ty>,
        mut times: impl FnMut(&E) -> I,
    ) -> Result<Self, Error> {
        let contacts = weighted_edges(graph).flat_map(|(u, v, weight)| {
            times(weight)
                .into_iter()
                .map(move |time| Contact::new(u, v, time))
        });
        Self::new(graph.node_count(), contacts.collect())
    }
}

impl IntervalGraph {
    /// The static graph of the edges present at `time`.
    pub fn snapshot(&self, time: Time) -> UnGraph<(), ()> {
        let present = self
            .intervals()
            .filter(|interval| interval.window().contains(time));
        static_graph(
            self.vertex_count(),
            present.map(|interval| (interval.u, interval.v, ())),
        )
    }

    /// The static graph of the edges that are ever present, in the order of [`edges`](Self::edges).
    pub fn underlying(&self) -> UnGraph<(), ()> {
        static_graph(
            self.vertex_count(),
            self.edges().iter().map(|&(u, v)| (u, v, ())),
        )
    }

    /// The underlying graph, with each edge's [`presence`](Self::presence) as its weight.
    pub fn to_petgraph(&self) -> UnGraph<(), Vec<Window>> {
        let edges = self
            .edges()
            .iter()
            .enumerate()
            .map(|(edge, &(u, v))| (u, v, self.presence(edge).to_vec()));
        static_graph(self.vertex_count(), edges)
    }

    /// The temporal graph in which each edge of `graph` is present in the `windows` of its weight.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn from_petgraph<N, E, Ty: EdgeType, I: IntoIterator<Item = Window>>(
        graph: &Graph<N, E, Ty>,
        mut windows: impl FnMut(&E) -> I,
    ) -> Result<Self, Error> {
        let intervals = weighted_edges(graph).flat_map(|(u, v, weight)| {
            windows(weight)
                .into_iter()
                .map(move |window| Interval::new(u, v, window.start, window.end))
        });
        Self::new(graph.node_count(), intervals.collect())
    }
}
