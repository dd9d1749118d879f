//! The rounding of Algorithm 1 by conditional expectations, as the end of section 3 suggests.
//!
//! Let E be the expected span of the random rounding. Each variable takes the value that does not
//! raise `expected span / 2E + expected uncovered contacts`. That sum starts at no more than
//! 1/2 + 1/4, so at the end no contact is uncovered and the span is at most 3E/2.

use tgraph_core::{Budget, ContactGraph, Time};

use super::Relaxation;
use super::relaxation::{Share, ends_of};
use super::rounding::two_phases;
use crate::timeline::Timeline;
use crate::{Activity, Error};

/// What random rounding makes of a vertex's variables after a given time.
#[derive(Clone, Copy)]
struct Future {
    /// The probability that none is chosen.
    empty: f64,
    /// The expected wait for the first one chosen, counted as 0 if there is none.
    wait: f64,
    /// The expected span of the chosen ones.
    span: f64,
    /// The expected distance to the last one chosen, counted as 0 if there is none.
    reach: f64,
}

impl Future {
    const NONE: Self = Self {
        empty: 1.0,
        wait: 0.0,
        span: 0.0,
        reach: 0.0,
    };

    /// The view from `gap` before a variable that is missed with probability `miss`.
    fn before(self, gap: f64, miss: f64) -> Self {
        let empty = miss * self.empty;
        let lead = (1.0 - empty) * gap;
        Self {
            empty,
            wait: lead + miss * self.wait,
            span: (1.0 - miss) * self.reach + miss * self.span,
            reach: lead + self.reach,
        }
    }
}

impl Relaxation {
    /// The expected span of [`round`](Self::round), whether or not it covers the graph.
    pub fn expected_span(&self) -> f64 {
        self.by_vertex()
            .map(|shares| self.futures(shares)[0].span)
            .sum()
    }

    /// A cover, found without randomness. If no pair meets more than twice, its span is at most
    /// 3/2 of [`expected_span`](Self::expected_span).
    pub fn derandomize(&self) -> Vec<Activity> {
        self.derandomized().activities().collect()
    }

    /// The probability that no round chooses this variable.
    fn miss(&self, share: &Share) -> f64 {
        (1.0 - share.value).powi(self.rounds)
    }

    /// Entry `i` describes `shares[i..]`, seen from the variable before them.
    fn futures(&self, shares: &[Share]) -> Vec<Future> {
        let mut futures = vec![Future::NONE; shares.len() + 1];
        for (index, share) in shares.iter().enumerate().rev() {
            let gap = share.time.abs_diff(shares[index.saturating_sub(1)].time);
            futures[index] = futures[index + 1].before(gap as f64, self.miss(share));
        }
        futures
    }

    fn derandomized(&self) -> Timeline {
        let mut partners = vec![Vec::new(); self.shares.len()];
        for contact in &self.contacts {
            let [u, v] = ends_of(&self.shares, contact);
            partners[u].push(v);
            partners[v].push(u);
        }
        let mut misses: Vec<f64> = self.shares.iter().map(|share| self.miss(share)).collect();
        let cost_of_uncovered = 2.0 * self.expected_span();
        let mut timeline = Timeline::idle(self.vertex_count);
        let mut variable = 0;
        for shares in self.by_vertex() {
            let mut last_chosen: Option<Time> = None;
            for (share, future) in shares.iter().zip(&self.futures(shares)[1..]) {
                let added_span = match last_chosen {
                    Some(last) => future.empty * share.time.abs_diff(last) as f64,
                    None => future.wait,
                };
                let uncovered: f64 = partners[variable].iter().map(|&other| misses[other]).sum();
                // The first test follows from the analysis; it also holds where pairs meet often.
                let is_chosen = partners[variable].iter().any(|&other| misses[other] >= 1.0)
                    || added_span <= cost_of_uncovered * uncovered;
                misses[variable] = f64::from(!is_chosen);
                if is_chosen {
                    timeline.include(share.vertex, share.time);
                    last_chosen = Some(share.time);
                }
                variable += 1;
            }
        }
        timeline
    }
}

pub(crate) fn derandomized_cover(graph: &ContactGraph, budget: &Budget) -> Result<Timeline, Error> {
    two_phases(graph, budget, |relaxation| Ok(relaxation.derandomized()))
}
