//! A graph of any kind, with or without travel times.

use crate::{ConnectionGraph, ContactGraph, GraphRef, IntervalGraph, TemporalGraph, Window};

/// A graph of any kind. Unlike [`TemporalGraph`], it can gain kinds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AnyGraph {
    /// Contacts or intervals, which are crossed in an instant.
    Temporal(TemporalGraph),
    /// Edges that take time to cross.
    Connections(ConnectionGraph),
}

impl AnyGraph {
    /// The graph, borrowed.
    pub fn view(&self) -> AnyGraphRef<'_> {
        match self {
            Self::Temporal(graph) => graph.into(),
            Self::Connections(graph) => graph.into(),
        }
    }
}

/// A borrowed graph of any kind.
///
/// A function that takes `impl Into<AnyGraphRef>` accepts a reference to any of the graph types.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum AnyGraphRef<'a> {
    /// Contacts or intervals, which are crossed in an instant.
    Temporal(GraphRef<'a>),
    /// Edges that take time to cross.
    Connections(&'a ConnectionGraph),
}

impl<'a> AnyGraphRef<'a> {
    /// How many vertices there are, isolated ones included.
    pub fn vertex_count(self) -> usize {
        match self {
            Self::Temporal(graph) => graph.vertex_count(),
            Self::Connections(graph) => graph.vertex_count(),
        }
    }

    /// The first and last time at which anything happens.
    pub fn lifetime(self) -> Option<Window> {
        match self {
            Self::Temporal(graph) => graph.lifetime(),
            Self::Connections(graph) => graph.lifetime(),
        }
    }

    /// The contacts or intervals, unless the graph has travel times.
    pub fn temporal(self) -> Option<GraphRef<'a>> {
        match self {
            Self::Temporal(graph) => Some(graph),
            Self::Connections(_) => None,
        }
    }

    /// The connections, if the graph has travel times.
    pub fn connections(self) -> Option<&'a ConnectionGraph> {
        match self {
            Self::Temporal(_) => None,
            Self::Connections(graph) => Some(graph),
        }
    }
}

macro_rules! without_travel {
    ($($graph:ty),*) => {$(
        impl From<$graph> for AnyGraph {
            fn from(graph: $graph) -> Self {
                Self::Temporal(graph.into())
            }
        }

        impl<'a> From<&'a $graph> for AnyGraphRef<'a> {
            fn from(graph: &'a $graph) -> Self {
                Self::Temporal(graph.into())
            }
        }
    )*};
}

without_travel!(ContactGraph, IntervalGraph, TemporalGraph);

impl From<ConnectionGraph> for AnyGraph {
    fn from(graph: ConnectionGraph) -> Self {
        Self::Connections(graph)
    }
}

impl<'a> From<&'a ConnectionGraph> for AnyGraphRef<'a> {
    fn from(graph: &'a ConnectionGraph) -> Self {
        Self::Connections(graph)
    }
}

impl<'a> From<GraphRef<'a>> for AnyGraphRef<'a> {
    fn from(graph: GraphRef<'a>) -> Self {
        Self::Temporal(graph)
    }
}

impl<'a> From<&'a AnyGraph> for AnyGraphRef<'a> {
    fn from(graph: &'a AnyGraph) -> Self {
        graph.view()
    }
}
