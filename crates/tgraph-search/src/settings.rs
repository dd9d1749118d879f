//! What a user can change about a search.

/// How much work a search does, and with which tactics. Its answer and bound are valid with any.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    effort: f64,
    left_out: Vec<String>,
}

impl Settings {
    /// The solver's usual work, with all of its tactics.
    pub fn new() -> Self {
        Self {
            effort: 1.0,
            left_out: Vec::new(),
        }
    }

    /// Multiplies the fixed work of a search that has no time limit. A factor that is not positive
    /// leaves it no work.
    #[must_use]
    pub fn with_effort(self, factor: f64) -> Self {
        Self {
            effort: factor.max(0.0),
            ..self
        }
    }

    /// Leaves out the tactic of this [name](crate::TacticStatistics::tactic), if the solver has one.
    /// The others share its work.
    #[must_use]
    pub fn without(mut self, tactic: impl Into<String>) -> Self {
        self.left_out.push(tactic.into());
        self
    }

    /// Whether the tactic of this name may run.
    pub fn allows(&self, tactic: &str) -> bool {
        self.left_out.iter().all(|name| name != tactic)
    }

    /// The fixed work of a search whose usual work is `steps`.
    pub fn work(&self, steps: u64) -> u64 {
        (steps as f64 * self.effort) as u64
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self::new()
    }
}
