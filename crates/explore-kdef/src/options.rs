//! The choice of algorithm, and its settings.

use std::fmt;

use tgraph_core::support::require;
use tgraph_core::{Budget, IntervalGraph};

use crate::Error;
use crate::paper::{AgentChoice, SpanningTree};

/// A way to explore.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Practical search on any graph: the most vertices, then the earliest finish. It is exact
    /// where at most 20 vertices can be reached, and never later than the guarantee it reports.
    #[default]
    Auto,
    /// Lahtin and Zamaraev, Theorems 1.1 and 1.2: O((kΔ + n) log k) steps on a Δ-temporally
    /// connected graph whose snapshots lack at most k edges of a spanning tree.
    Roundabout,
    /// Erlebach and Spooner, Theorem 3.3: O(kn log n) steps where every snapshot is connected and
    /// lacks at most k edges of the underlying graph.
    SubtreeCover,
    /// Erlebach and Spooner, Theorem 4.6: 164n steps where every snapshot is connected and lacks
    /// at most one edge. Where it finds no cover of a component by three circuits,
    /// [`Roundabout`](Self::Roundabout) runs instead, and the answer says so.
    Circuits,
    /// The optimum, by search over visited sets: O(2ʳ r²) time for r reachable vertices.
    Exact,
}

impl Algorithm {
    /// The name as the `tgraph` command spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Roundabout => "roundabout",
            Self::SubtreeCover => "subtree-cover",
            Self::Circuits => "circuits",
            Self::Exact => "exact",
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// Settings for [`solve`](crate::solve). What the papers' algorithms are not told, they measure.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) seed: u64,
    pub(crate) budget: Budget,
    pub(crate) tree: Option<SpanningTree>,
    pub(crate) tree_deficiency: Option<usize>,
    pub(crate) delta: Option<u64>,
    pub(crate) agent_choice: AgentChoice,
}

impl Options {
    /// [`Algorithm::Auto`], seed 0 and no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the algorithm.
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Seeds the random choices.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the limits on time and memory, the stop flag and the progress callback.
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// The tree that the roundabout tours (Theorem 1.1). By default it finds one by Lemma 3.2.
    pub fn with_tree(self, tree: SpanningTree) -> Self {
        Self {
            tree: Some(tree),
            ..self
        }
    }

    /// The roundabout's k, at least 1: how many edges of a spanning tree a snapshot may lack.
    ///
    /// With a tree, snapshots that lack more are skipped (Theorem 1.1). Without one, it is a claim
    /// about some unknown tree, and the process runs with 2k (Theorem 1.2). By default k is the
    /// value that gives the earliest guarantee.
    pub fn with_tree_deficiency(self, k: usize) -> Self {
        Self {
            tree_deficiency: Some(k),
            ..self
        }
    }

    /// The roundabout's Δ, at least 1: the time steps in which any vertex can reach any other.
    ///
    /// It is checked on the journeys that the walk needs, not on all. By default it is n − 1 if
    /// every snapshot is connected, and otherwise the least value that holds, or on a large graph
    /// a bound from the longest outages.
    pub fn with_delta(self, delta: u64) -> Self {
        Self {
            delta: Some(delta),
            ..self
        }
    }

    /// How the roundabout picks the agent to follow in each epoch.
    pub fn with_agent_choice(self, agent_choice: AgentChoice) -> Self {
        Self {
            agent_choice,
            ..self
        }
    }

    pub(crate) fn check(&self, graph: &IntervalGraph) -> Result<(), Error> {
        require(
            self.tree_deficiency != Some(0),
            "deficiency k",
            0,
            "at least 1",
        )?;
        require(self.delta != Some(0), "time Δ", 0, "at least 1")?;
        self.tree
            .as_ref()
            .map_or(Ok(()), |tree| tree.locate(graph).map(drop))
    }
}
