//! Graphs with time running backwards.

use crate::graph::connection_sort::gather;
use crate::graph::prefetch::prefetch;
use crate::{
    AnyGraph, AnyGraphRef, Connection, ConnectionGraph, GraphRef, Interval, IntervalGraph,
};

impl AnyGraphRef<'_> {
    /// The graph with every edge turned round and each time `t` replaced by `!t`, which is `-t - 1`.
    ///
    /// Its journeys are those of this graph, read from their end.
    pub fn mirrored(self) -> AnyGraph {
        match self {
            Self::Temporal(GraphRef::Contacts(graph)) => graph.mirrored().into(),
            Self::Temporal(GraphRef::Intervals(graph)) => {
                let mirror = |arc: Interval| Interval::new(arc.v, arc.u, !arc.end, !arc.start);
                let arcs = graph.arcs().map(mirror).collect();
                IntervalGraph::from_checked(graph.vertex_count(), arcs).into()
            }
            Self::Connections(graph) => {
                let mirror = |c: &Connection| {
                    Connection::new(c.to, c.from, c.arrivals().mirrored(), c.travel)
                };
                let all = graph.connections();
                let load = |index| prefetch::<false>(all, index);
                let connections = gather(all.len(), |index| mirror(&all[index]), load);
                let (vertex_count, is_directed) = (graph.vertex_count(), graph.is_directed());
                ConnectionGraph::from_checked(vertex_count, connections, is_directed).into()
            }
        }
    }
}
