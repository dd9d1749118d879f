//! What a walk is asked to do.

use tgraph_core::require;
use tgraph_core::{AnyGraphRef, Vertex, Window};

use crate::Error;

/// The walk that [`plan`](crate::plan) looks for. The options combine freely.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Round {
    pub(crate) start: Option<Vertex>,
    pub(crate) visits: Option<Vec<Vertex>>,
    pub(crate) returns: bool,
    pub(crate) directed: bool,
    pub(crate) window: Window,
}

impl Round {
    /// Every vertex, from whichever start is best, at any time, with no return.
    pub fn new() -> Self {
        Self {
            start: None,
            visits: None,
            returns: false,
            directed: false,
            window: Window::ALL,
        }
    }

    /// Starts here.
    pub fn with_start(mut self, start: Vertex) -> Self {
        self.start = Some(start);
        self
    }

    /// Counts only these vertices, and the start only if it is among them. Others may be passed.
    pub fn with_visits(mut self, vertices: impl IntoIterator<Item = Vertex>) -> Self {
        self.visits = Some(vertices.into_iter().collect());
        self
    }

    /// Whether the walk must end at its start. It then visits only what leaves a way back.
    pub fn with_return(mut self, returns: bool) -> Self {
        self.returns = returns;
        self
    }

    /// Whether contacts and intervals are crossed only as they were written. Connections always are.
    pub fn with_directed(mut self, directed: bool) -> Self {
        self.directed = directed;
        self
    }

    /// Leaves at the window's start or later, and arrives by its end.
    pub fn with_window(mut self, window: Window) -> Self {
        self.window = window;
        self
    }

    /// For each vertex, whether it counts.
    pub(crate) fn counts(&self, vertex_count: usize) -> Result<Vec<bool>, Error> {
        let mut counts = vec![self.visits.is_none(); vertex_count];
        for &vertex in self.visits.iter().flatten() {
            Error::check_vertex(vertex, vertex_count)?;
            counts[vertex.index()] = true;
        }
        match self.start {
            Some(start) => Error::check_vertex(start, vertex_count)?,
            None => require(vertex_count > 0, "number of vertices", 0, "at least 1")?,
        }
        Ok(counts)
    }

    /// What, if anything, the papers' theorems do not cover. They hold from any start.
    pub(crate) fn beyond_theorems(
        &self,
        graph: AnyGraphRef<'_>,
        counts: &[bool],
    ) -> Option<&'static str> {
        let options = [
            (graph.temporal().is_none(), "travel times"),
            (self.directed, "directed edges"),
            (self.returns, "a return to the start"),
            (counts.contains(&false), "a subset of the vertices"),
        ];
        options
            .into_iter()
            .find_map(|(is_asked, option)| is_asked.then_some(option))
    }
}

impl Default for Round {
    fn default() -> Self {
        Self::new()
    }
}
