//! The result of `verify`.

use serde::{Deserialize, Serialize};

use crate::result::{Report, Summary};

/// Whether a saved result holds, and how far each of its keys was checked.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Verification {
    /// Whether nothing false was found.
    pub valid: bool,
    /// What was found true, or why the result is rejected.
    pub message: String,
    /// The keys that were checked exactly, or computed again.
    pub proved: Vec<String>,
    /// The keys that agree with a simulation, which is no proof.
    pub tested: Vec<String>,
    /// The keys that could be neither proved nor refuted.
    pub trusted: Vec<String>,
}

impl Report for Verification {
    fn command(&self) -> &'static str {
        "verify"
    }

    fn summary(&self) -> Summary {
        let listed = |keys: &[String]| (!keys.is_empty()).then(|| keys.join(", "));
        let verdict = if self.valid { "Valid" } else { "Rejected" };
        Summary::new(format!("{verdict}: {}", self.message))
            .fact_if("proved", listed(&self.proved))
            .fact_if("tested", listed(&self.tested))
            .fact_if("taken on trust", listed(&self.trusted))
    }
}
