//! The answer of a solver.

use std::fmt;

use tgraph_core::{GraphRef, Time, Vertex};
use tgraph_search::{Ledger, TacticStatistics};

use crate::timeline::{Found, rows_of};
use crate::{Activity, Algorithm, Objective, Options, Violation, verify_intervals};

/// A timeline that covers every contact, with a proved bound on how much better one could be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cover {
    timeline: Vec<Activity>,
    span: u128,
    lower_bound: u128,
    objective: Objective,
    algorithm: Algorithm,
    intervals: usize,
    ledger: Ledger,
}

impl Cover {
    pub(crate) fn new(graph: GraphRef<'_>, found: Found, options: &Options) -> Self {
        let mut timeline = found.timeline;
        let mut first_times = vec![Time::MAX; graph.vertex_count()];
        rows_of(graph).for_each(|row| {
            for end in [row.u, row.v] {
                first_times[end.index()] = first_times[end.index()].min(row.start);
            }
        });
        for activity in &timeline {
            first_times[activity.vertex.index()] = Time::MAX;
        }
        let idle = (0..)
            .zip(first_times)
            .filter(|&(_, time)| time != Time::MAX);
        timeline.extend(idle.map(|(id, time)| Activity::new(Vertex::new(id), time, time)));
        timeline.sort();

        let spans = timeline.iter().map(|one| u128::from(one.span()));
        let (span, algorithm) = match options.objective {
            Objective::Total => (spans.sum(), options.algorithm),
            Objective::Max if options.intervals == 1 => {
                (spans.max().unwrap_or(0), Algorithm::Exact)
            }
            Objective::Max => (spans.max().unwrap_or(0), options.algorithm),
        };
        Self {
            timeline,
            span,
            lower_bound: found.lower_bound,
            objective: options.objective,
            algorithm,
            intervals: options.intervals,
            ledger: found.ledger,
        }
    }

    /// A cover with fewer intervals is one with more, too.
    pub(crate) fn learn_from_fewer(&mut self, fewer: &Self) {
        if fewer.span < self.span {
            self.timeline.clone_from(&fewer.timeline);
            self.span = fewer.span;
        }
    }

    /// A bound for more intervals holds for fewer, too.
    pub(crate) fn learn_from_more(&mut self, more: &Self) {
        self.lower_bound = self.lower_bound.max(more.lower_bound);
    }

    /// The intervals, by vertex and then by time. Each vertex that has a contact has at least one,
    /// and at most [`intervals`](Self::intervals), which share no time.
    ///
    /// A vertex that the cover does not need is active at its first contact, which costs nothing.
    pub fn timeline(&self) -> &[Activity] {
        &self.timeline
    }

    /// How many intervals each vertex was allowed.
    pub fn intervals(&self) -> usize {
        self.intervals
    }

    /// The value of the objective: the sum of the intervals' spans, or the largest of them.
    pub fn span(&self) -> u128 {
        self.span
    }

    /// No cover has a smaller span than this. It is proved in exact arithmetic.
    pub fn lower_bound(&self) -> u128 {
        self.lower_bound
    }

    /// The share of the span that a better cover could save at most: from 0 to 1.
    pub fn gap(&self) -> f64 {
        (self.span - self.lower_bound) as f64 / self.span.max(1) as f64
    }

    /// Whether the span is proved to be the least.
    pub fn is_optimal(&self) -> bool {
        self.span == self.lower_bound
    }

    /// What [`span`](Self::span) measures.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The algorithm that ran. For [`Objective::Max`] with one interval it is always [`Algorithm::Exact`].
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// What each tactic of the search spent and gained. It is empty if no search was needed.
    pub fn statistics(&self) -> &[TacticStatistics] {
        self.ledger.statistics()
    }

    /// Checks the timeline and its span against the graph, by [`verify_intervals`].
    ///
    /// # Errors
    ///
    /// The first fault found.
    pub fn verify<'a>(&self, graph: impl Into<GraphRef<'a>>) -> Result<(), Violation> {
        verify_intervals(
            graph,
            self.objective,
            self.intervals,
            &self.timeline,
            self.span,
        )
    }
}

impl fmt::Display for Cover {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} span {}, ", self.objective, self.span)?;
        if self.is_optimal() {
            return f.write_str("optimal");
        }
        write!(f, "gap {:.1}%", 100.0 * self.gap())
    }
}
