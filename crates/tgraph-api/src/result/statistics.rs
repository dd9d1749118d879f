//! What each tactic of a search spent and gained.

use serde::{Deserialize, Deserializer, Serialize};
use timeline_cover::tgraph_search;

use super::Summary;
use crate::quantity::grouped;

/// What one tactic spent and gained in a whole search.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TacticStatistics {
    /// Its name, which may change from one release to the next.
    pub tactic: String,
    /// The steps that it took, on all threads together.
    pub work: u64,
    /// How many of its turns improved the answer.
    pub answer_gains: u64,
    /// How many of its turns improved the bound.
    pub bound_gains: u64,
}

impl TacticStatistics {
    /// The totals of each tactic, in the order in which they first appear.
    pub(crate) fn totals<'a>(
        entries: impl IntoIterator<Item = &'a tgraph_search::TacticStatistics>,
    ) -> Vec<Self> {
        let mut totals: Vec<Self> = Vec::new();
        for entry in entries {
            let known = totals.iter().position(|total| total.tactic == entry.tactic);
            let index = known.unwrap_or_else(|| {
                totals.push(Self {
                    tactic: entry.tactic.to_owned(),
                    ..Self::default()
                });
                totals.len() - 1
            });
            let total = &mut totals[index];
            total.work = total.work.saturating_add(entry.work);
            total.answer_gains += entry.answer_gains;
            total.bound_gains += entry.bound_gains;
        }
        totals
    }

    /// Another program's result may hold anything under `statistics`, and is no less true for it.
    pub(crate) fn if_ours<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<Vec<Self>>, D::Error> {
        let value = serde_json::Value::deserialize(deserializer)?;
        Ok(serde_json::from_value(value).ok())
    }
}

impl Summary {
    pub(crate) fn statistics(self, statistics: Option<&[TacticStatistics]>) -> Self {
        let Some(statistics) = statistics else {
            return self;
        };
        let Some(width) = statistics.iter().map(|row| row.tactic.len()).max() else {
            return self.fact("statistics", "no tactic had to run");
        };
        // Names are padded here, since a table aligns its cells to the right.
        let name = |text: &str| format!("{text:0$}", width.max("tactic".len()));
        let rows = statistics.iter().map(|row| {
            [
                name(&row.tactic),
                grouped(row.work),
                grouped(row.answer_gains),
                grouped(row.bound_gains),
            ]
        });
        self.table(
            "statistics",
            [&name("tactic"), "work", "answer gains", "bound gains"],
            rows,
        )
    }
}

#[cfg(test)]
mod tests {
    use tgraph_search::{Gain, Ledger};

    use super::*;

    #[test]
    fn searches_are_summed_by_tactic() {
        let mut first = Ledger::default();
        first.record("greedy", 5, Gain::new(1.0, 0.0));
        first.record("lp", 70, Gain::new(0.0, 1.0));
        let mut second = Ledger::default();
        second.record("lp", 30, Gain::new(1.0, 1.0));
        let totals =
            TacticStatistics::totals([&first, &second].into_iter().flat_map(Ledger::statistics));
        let expected = serde_json::json!([
            {"tactic": "greedy", "work": 5, "answer_gains": 1, "bound_gains": 0},
            {"tactic": "lp", "work": 100, "answer_gains": 1, "bound_gains": 2},
        ]);
        assert_eq!(serde_json::json!(totals), expected);
    }
}
