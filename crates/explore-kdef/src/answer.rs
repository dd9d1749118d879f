//! The answer, with what is proved about it.

use tgraph_core::{GraphRef, Time, Vertex, Walk};

use crate::{Algorithm, Violation};

/// A strict walk that ends at its last new vertex, with bounds on the best possible.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exploration {
    pub(crate) walk: Walk,
    pub(crate) vertex_count: usize,
    pub(crate) visited: usize,
    pub(crate) visited_bound: usize,
    pub(crate) lower_bound: Option<Time>,
    pub(crate) guarantee: Option<Time>,
    pub(crate) algorithm: Algorithm,
}

impl Exploration {
    /// The walk.
    pub fn walk(&self) -> &Walk {
        &self.walk
    }

    /// Whether the walk visits every vertex.
    pub fn is_complete(&self) -> bool {
        self.visited == self.vertex_count
    }

    /// How many vertices the walk visits, its start among them.
    pub fn visited(&self) -> usize {
        self.visited
    }

    /// The vertices that the walk leaves out, in order.
    pub fn unvisited(&self) -> Vec<Vertex> {
        let mut seen = vec![false; self.vertex_count];
        seen[self.walk.start().index()] = true;
        for step in self.walk.steps() {
            seen[step.to.index()] = true;
        }
        (0..self.vertex_count)
            .filter(|&v| !seen[v])
            .map(Vertex::from_index)
            .collect()
    }

    /// When the last new vertex is reached. `None` if the walk never leaves its start.
    pub fn arrival_time(&self) -> Option<Time> {
        self.walk.arrival()
    }

    /// Proved: no walk from this start visits as many vertices before this time. `None` if the
    /// walk never leaves its start.
    pub fn lower_bound(&self) -> Option<Time> {
        self.lower_bound
    }

    /// Proved: no walk from this start visits more vertices than this.
    pub fn visited_bound(&self) -> usize {
        self.visited_bound
    }

    /// Whether it is proved that no walk visits more vertices, or as many sooner.
    pub fn is_optimal(&self) -> bool {
        self.visited == self.visited_bound && self.arrival_time() == self.lower_bound
    }

    /// The time by which a theorem promises a complete walk on this input. `None` where its
    /// premises fail or were not established, or the lifetime is shorter than it asks for.
    pub fn guarantee(&self) -> Option<Time> {
        self.guarantee
    }

    /// The algorithm that produced the walk, which after a fallback is not the one asked for.
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// Checks the walk as [`verify`](crate::verify) does, and that it agrees with its bounds.
    ///
    /// # Errors
    ///
    /// The first thing that is wrong.
    pub fn verify<'a>(&self, graph: impl Into<GraphRef<'a>>) -> Result<(), Violation> {
        let arrival = self.arrival_time();
        crate::verify(graph, &self.walk, self.is_complete(), self.visited, arrival)?;
        if self.lower_bound > arrival || self.visited > self.visited_bound {
            return Err(Violation::BeatsBound);
        }
        match self.guarantee {
            Some(guarantee) if !self.is_complete() || arrival > Some(guarantee) => {
                Err(Violation::MissesGuarantee { guarantee })
            }
            _ => Ok(()),
        }
    }
}
