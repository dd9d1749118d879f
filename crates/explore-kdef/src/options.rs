//! The choice of algorithm, and its settings.

use std::fmt;
use std::str::FromStr;

use tgraph_core::Budget;
use tgraph_core::require;

use crate::Error;
use crate::paper::settings::Settings;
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
    /// The optimum. It requires a few vertices, solves for those, and adds one that the walk missed:
    /// O(2ʳ r²) time if r come to be required. On a railway those are little more than its ends.
    Exact,
}

impl Algorithm {
    /// Every algorithm, the default first.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Roundabout,
        Self::SubtreeCover,
        Self::Circuits,
        Self::Exact,
    ];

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

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        const NAMES: &str = "auto, roundabout, subtree-cover, circuits or exact";
        let found = Self::ALL.iter().find(|algorithm| algorithm.name() == name);
        require(found.is_some(), "algorithm", name, NAMES)?;
        Ok(found.copied().unwrap_or_default())
    }
}

/// Settings for [`solve`](crate::solve). What the papers' algorithms are not told, they measure.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) settings: Settings,
    pub(crate) search: tgraph_search::Settings,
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
    pub fn with_seed(mut self, seed: u64) -> Self {
        self.settings.seed = seed;
        self
    }

    /// Sets the limits on time and memory, the stop flag and the progress callback.
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.settings.budget = budget;
        self
    }

    /// Sets the effort and the tactics of the search behind [`Algorithm::Auto`].
    pub fn with_search(self, search: tgraph_search::Settings) -> Self {
        Self { search, ..self }
    }

    /// The tree that the roundabout tours (Theorem 1.1). By default it finds one by Lemma 3.2.
    pub fn with_tree(mut self, tree: SpanningTree) -> Self {
        self.settings.tree = Some(tree);
        self
    }

    /// The roundabout's k, at least 1: how many edges of a spanning tree a snapshot may lack.
    ///
    /// With a tree, snapshots that lack more are skipped (Theorem 1.1). Without one, it is a claim
    /// about some unknown tree, and the process runs with 2k (Theorem 1.2). By default k is the
    /// value that gives the earliest guarantee.
    pub fn with_tree_deficiency(mut self, k: usize) -> Self {
        self.settings.tree_deficiency = Some(k);
        self
    }

    /// The roundabout's Δ, at least 1: the time steps in which any vertex can reach any other.
    ///
    /// It is checked on the journeys that the walk needs, not on all. By default it is n − 1 if
    /// every snapshot is connected, and otherwise the least value that holds, or on a large graph
    /// a bound from the longest outages.
    pub fn with_delta(mut self, delta: u64) -> Self {
        self.settings.delta = Some(delta);
        self
    }

    /// How the roundabout picks the agent to follow in each epoch.
    pub fn with_agent_choice(mut self, agent_choice: AgentChoice) -> Self {
        self.settings.agent_choice = agent_choice;
        self
    }
}
