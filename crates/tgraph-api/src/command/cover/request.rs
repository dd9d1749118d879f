//! `cover`.

use serde::Deserialize;
use tgraph_core::Budget;
use tgraph_core::io::OptionName;
use timeline_cover::{Algorithm, Objective, Options};

use super::report;
use crate::error::usage;
use crate::load::Graph;
use crate::question::{Request, by_name};
use crate::result::TacticStatistics;
use crate::{Error, Result};

/// Which shortest activity intervals explain all contacts?
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Cover {
    /// What to keep small.
    #[serde(deserialize_with = "by_name")]
    pub objective: Objective,
    /// How many intervals each vertex may have: 1 by default.
    pub intervals: usize,
    /// Whether to solve for fewer intervals too, and give the span against their number.
    pub curve: bool,
    /// How to search.
    #[serde(deserialize_with = "by_name")]
    pub algorithm: Algorithm,
    /// Seeds the random choices.
    pub seed: u64,
    /// Whether the result says what each tactic spent and gained.
    pub stats: bool,
}

impl Default for Cover {
    fn default() -> Self {
        Self {
            objective: Objective::default(),
            intervals: 1,
            curve: false,
            algorithm: Algorithm::default(),
            seed: 0,
            stats: false,
        }
    }
}

impl Request for Cover {
    type Subject = Graph;
    type Report = report::Cover;

    fn run(&self, graph: &Graph, budget: &Budget) -> Result<report::Cover> {
        let edges = graph.temporal("cover")?;
        let names = graph.names();
        let scale = graph.scale();
        if self.intervals == 0 {
            return Err(usage!(
                "{} is 0, but must be at least 1",
                OptionName("intervals")
            ));
        }
        if self.curve && self.intervals == 1 {
            return Err(usage!(
                "{} needs the most intervals to try, as in {} 8",
                OptionName("curve"),
                OptionName("intervals")
            ));
        }
        let options = Options::new()
            .with_intervals(self.intervals)
            .with_objective(self.objective)
            .with_algorithm(self.algorithm)
            .with_seed(self.seed)
            .with_budget(graph.beside(budget));
        let covers = if self.curve {
            timeline_cover::span_curve(edges, &options)
        } else {
            timeline_cover::solve(edges, &options).map(|cover| vec![cover])
        };
        let covers = covers.map_err(Error::described(names))?;
        for cover in &covers {
            cover.verify(edges).map_err(Error::failed_check(names))?;
        }
        let cover = &covers[covers.len() - 1];
        graph.afford_rows(cover.timeline().len(), budget)?;
        let timeline = cover.timeline().iter().map(|activity| report::Activity {
            vertex: graph.label(activity.vertex),
            start: scale.moment(activity.start),
            end: scale.moment(activity.end),
        });
        // Fewer than 2^63 lengths, each below 2^64, fit an i128.
        let length = |ticks: u128| scale.length(ticks as i128);
        let curve = covers.iter().map(|cover| report::CurvePoint {
            intervals: cover.intervals(),
            span: length(cover.span()),
            lower_bound: length(cover.lower_bound()),
            gap: cover.gap(),
            optimal: cover.is_optimal(),
        });
        let statistics = covers.iter().flat_map(timeline_cover::Cover::statistics);
        Ok(report::Cover {
            algorithm: cover.algorithm().to_string(),
            objective: cover.objective().to_string(),
            intervals: self.intervals,
            span: length(cover.span()),
            lower_bound: length(cover.lower_bound()),
            gap: cover.gap(),
            optimal: cover.is_optimal(),
            curve: self.curve.then(|| curve.collect()),
            statistics: self.stats.then(|| TacticStatistics::totals(statistics)),
            input: graph.reading().clone(),
            timeline: timeline.collect(),
        })
    }
}
