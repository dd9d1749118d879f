//! What an algorithm is told besides the graph and the start.

use tgraph_core::require;
use tgraph_core::{Budget, IntervalGraph};

use super::{AgentChoice, SpanningTree};
use crate::Error;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(crate) seed: u64,
    pub(crate) budget: Budget,
    pub(crate) tree: Option<SpanningTree>,
    pub(crate) tree_deficiency: Option<usize>,
    pub(crate) delta: Option<u64>,
    pub(crate) agent_choice: AgentChoice,
    /// Whether it only tries to beat the search, and so spends little where nothing is promised.
    pub(crate) is_rival: bool,
}

impl Settings {
    /// The `graph` is asked for only if there is a tree to find in it.
    pub(crate) fn check<'a>(
        &self,
        graph: impl FnOnce() -> Option<&'a IntervalGraph>,
    ) -> Result<(), Error> {
        require(
            self.tree_deficiency != Some(0),
            "deficiency k",
            0,
            "at least 1",
        )?;
        require(self.delta != Some(0), "time Δ", 0, "at least 1")?;
        if let Some(tree) = &self.tree
            && let Some(graph) = graph()
        {
            tree.locate(graph)?;
        }
        Ok(())
    }
}
