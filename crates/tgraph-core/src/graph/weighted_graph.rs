//! Graphs whose edges have weights.

use std::num::NonZeroU64;

use rayon::prelude::*;

use crate::graph::elements::{check_counts, check_edge, step_of};
use crate::{Error, Interval, TimeUnit, Window};

/// An undirected temporal graph with an exact weight for each contact.
///
/// It is a list of intervals, of which a contact is one that lasts a single time. Where intervals of
/// one edge overlap, a contact has the greatest of their weights. Weights are whole ticks of
/// 10<sup>-decimals</sup>.
///
/// # Examples
///
/// ```
/// use tgraph_core::{Interval, WeightedGraph};
///
/// let rows = vec![(Interval::new(1, 0, 5, 5), 25), (Interval::new(0, 1, 5, 5), 10)];
/// let graph = WeightedGraph::new(2, rows)?.with_decimals(1)?;
/// assert_eq!(graph.rows(), [(Interval::new(0, 1, 5, 5), 25)]);
/// assert_eq!(graph.format_weight(25), "2.5");
/// # Ok::<(), tgraph_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WeightedGraph {
    vertex_count: usize,
    rows: Vec<(Interval, i64)>,
    scale: TimeUnit,
}

impl WeightedGraph {
    /// The graph with these intervals and whole weights, given in any order.
    ///
    /// # Errors
    ///
    /// As for [`IntervalGraph::new`](crate::IntervalGraph::new).
    pub fn new(vertex_count: usize, rows: Vec<(Interval, i64)>) -> Result<Self, Error> {
        check_counts(vertex_count, rows.len())?;
        for &(interval, _) in &rows {
            check_edge(interval, vertex_count)?;
        }
        Ok(Self {
            vertex_count,
            rows: normalized(rows),
            scale: TimeUnit::default(),
        })
    }

    /// Records that weights count ticks of 10<sup>-decimals</sup>.
    ///
    /// # Errors
    ///
    /// Beyond 18 places.
    pub fn with_decimals(self, decimals: u8) -> Result<Self, Error> {
        let scale = TimeUnit::new(decimals)?;
        Ok(Self { scale, ..self })
    }

    /// How many vertices there are, isolated ones included.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// The distinct intervals with their weights, each with `u < v`, sorted by edge and then by time.
    pub fn rows(&self) -> &[(Interval, i64)] {
        &self.rows
    }

    /// The decimal places of the weights.
    pub fn decimals(&self) -> u8 {
        self.scale.decimals()
    }

    /// A weight, or a sum of weights, as an exact decimal.
    pub fn format_weight(&self, ticks: i128) -> String {
        self.scale.format(ticks)
    }

    /// The same vertices, with the intervals cut to `window`.
    #[must_use]
    pub fn within(&self, window: Window) -> Self {
        self.with_windows(|old| old.intersection(window))
    }

    /// The graph with each time `t` replaced by `floor(t / step)`.
    #[must_use]
    pub fn coarsened(&self, step: NonZeroU64) -> Self {
        self.retimed(|time| step_of(time, step))
    }

    /// See [`ContactGraph::retimed`](crate::ContactGraph::retimed).
    pub(crate) fn retimed(&self, new: impl Fn(crate::Time) -> crate::Time) -> Self {
        self.with_windows(|old| Some(old.retimed(&new)))
    }

    fn with_windows(&self, change: impl Fn(Window) -> Option<Window>) -> Self {
        let changed = self.rows.iter().filter_map(|&(old, weight)| {
            let Window { start, end } = change(old.window())?;
            Some((Interval { start, end, ..old }, weight))
        });
        Self {
            rows: normalized(changed.collect()),
            ..*self
        }
    }
}

fn normalized(mut rows: Vec<(Interval, i64)>) -> Vec<(Interval, i64)> {
    rows.retain(|(interval, _)| interval.u != interval.v);
    for (interval, _) in &mut rows {
        (interval.u, interval.v) = (interval.u.min(interval.v), interval.u.max(interval.v));
    }
    rows.par_sort_unstable_by_key(|&(interval, weight)| (interval, std::cmp::Reverse(weight)));
    rows.dedup_by_key(|&mut (interval, _)| interval);
    rows
}
