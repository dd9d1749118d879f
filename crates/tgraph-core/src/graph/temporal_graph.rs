//! A graph of either kind.

use std::borrow::Cow;
use std::num::NonZeroU64;

use serde::{Deserialize, Serialize};

use crate::{Budget, Contact, ContactGraph, Error, IntervalGraph, Time, Vertex, Window};

/// Contacts or intervals. [`view`](Self::view) offers what both can do.
///
/// [`AnyGraph`](crate::AnyGraph) wraps it, and also holds graphs with travel times.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum TemporalGraph {
    /// Edges at single times.
    Contacts(ContactGraph),
    /// Edges over intervals.
    Intervals(IntervalGraph),
}

impl TemporalGraph {
    /// The graph, borrowed.
    pub fn view(&self) -> GraphRef<'_> {
        match self {
            Self::Contacts(graph) => GraphRef::Contacts(graph),
            Self::Intervals(graph) => GraphRef::Intervals(graph),
        }
    }

    pub(crate) fn coarsened(&self, step: NonZeroU64) -> Self {
        match self {
            Self::Contacts(graph) => graph.coarsened(step).into(),
            Self::Intervals(graph) => graph.coarsened(step).into(),
        }
    }
}

/// A borrowed graph of either kind.
///
/// A function that takes `impl Into<GraphRef>` accepts a reference to a [`ContactGraph`], an
/// [`IntervalGraph`] or a [`TemporalGraph`].
#[derive(Clone, Copy, Debug)]
pub enum GraphRef<'a> {
    /// Edges at single times.
    Contacts(&'a ContactGraph),
    /// Edges over intervals.
    Intervals(&'a IntervalGraph),
}

impl<'a> GraphRef<'a> {
    /// How many vertices there are, isolated ones included.
    pub fn vertex_count(self) -> usize {
        match self {
            Self::Contacts(graph) => graph.vertex_count(),
            Self::Intervals(graph) => graph.vertex_count(),
        }
    }

    /// How many distinct contacts there are, with one for every time in an interval.
    pub fn contact_count(self) -> u128 {
        match self {
            Self::Contacts(graph) => graph.contacts().len() as u128,
            Self::Intervals(graph) => graph.contact_count(),
        }
    }

    /// The first and last time at which any edge is present.
    pub fn lifetime(self) -> Option<Window> {
        match self {
            Self::Contacts(graph) => graph.lifetime(),
            Self::Intervals(graph) => graph.lifetime(),
        }
    }

    /// Whether `u` and `v` are adjacent at `time`, in either direction.
    pub fn contains(self, u: Vertex, v: Vertex, time: Time) -> bool {
        match self {
            Self::Contacts(graph) => graph.contains(u, v, time),
            Self::Intervals(graph) => graph.contains(u, v, time),
        }
    }

    pub(crate) fn contains_arc(self, from: Vertex, to: Vertex, time: Time) -> bool {
        match self {
            Self::Contacts(graph) => graph.contains_arc(Contact::new(from, to, time)),
            Self::Intervals(graph) => graph.next_arc(from, to, time) == Some(time),
        }
    }

    /// Checks that the graph has this vertex.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownVertex`] if it has not.
    pub fn check_vertex(self, vertex: Vertex) -> Result<(), Error> {
        let vertex_count = self.vertex_count();
        if vertex.index() >= vertex_count {
            return Err(Error::UnknownVertex {
                vertex,
                vertex_count,
            });
        }
        Ok(())
    }

    /// The graph as contacts, expanded if need be.
    ///
    /// # Errors
    ///
    /// As for [`IntervalGraph::to_contacts`].
    pub fn to_contacts(self, budget: &Budget) -> Result<Cow<'a, ContactGraph>, Error> {
        match self {
            Self::Contacts(graph) => Ok(Cow::Borrowed(graph)),
            Self::Intervals(graph) => graph.to_contacts(budget).map(Cow::Owned),
        }
    }

    /// The graph as intervals, converted if need be.
    pub fn to_intervals(self) -> Cow<'a, IntervalGraph> {
        match self {
            Self::Contacts(graph) => Cow::Owned(graph.to_intervals()),
            Self::Intervals(graph) => Cow::Borrowed(graph),
        }
    }
}

impl From<ContactGraph> for TemporalGraph {
    fn from(graph: ContactGraph) -> Self {
        Self::Contacts(graph)
    }
}

impl From<IntervalGraph> for TemporalGraph {
    fn from(graph: IntervalGraph) -> Self {
        Self::Intervals(graph)
    }
}

impl<'a> From<&'a ContactGraph> for GraphRef<'a> {
    fn from(graph: &'a ContactGraph) -> Self {
        Self::Contacts(graph)
    }
}

impl<'a> From<&'a IntervalGraph> for GraphRef<'a> {
    fn from(graph: &'a IntervalGraph) -> Self {
        Self::Intervals(graph)
    }
}

impl<'a> From<&'a TemporalGraph> for GraphRef<'a> {
    fn from(graph: &'a TemporalGraph) -> Self {
        graph.view()
    }
}
