//! One component in a search for the least total span, with its best cover and its best bound.

use tgraph_core::{Budget, Vertex};
use tgraph_search::Gain;

use super::cooling::{Dice, Schedule};
use super::goal::Component;

/// The covers of one component. Spans are in its own units.
pub(super) trait Covers: Send + Sync {
    type Cover: Clone + Default + Send + Sync;

    /// With less work for each row than this, a run from high temperature cannot beat a fair cover.
    const SHORTEST_RUN: u64;

    fn row_count(&self) -> usize;

    /// The length of time in one unit.
    fn unit(&self) -> u64;

    fn span(&self, cover: &Self::Cover) -> u128;

    /// The length of each interval, and 0 for each vertex that has none.
    fn lengths(&self, cover: &Self::Cover) -> Vec<f64>;

    /// The cover in which an annealing ends. It can be longer than `start`.
    fn anneal(
        &self,
        start: &Self::Cover,
        schedule: Schedule,
        random: &mut Dice,
        budget: &Budget,
    ) -> Self::Cover;

    /// A cover no longer than either of these.
    fn fuse(&self, first: Self::Cover, second: Self::Cover, budget: &Budget) -> Self::Cover;
}

pub(super) struct Part<C: Covers> {
    /// The graph's vertex for each of the component's.
    pub(super) vertices: Vec<Vertex>,
    pub(super) instance: C,
    pub(super) best: C::Cover,
    pub(super) span: u128,
    pub(super) bound: u128,
}

/// Valid covers, which need not be short, and a valid bound.
pub(super) struct Finding<C: Covers> {
    pub(super) covers: Vec<C::Cover>,
    pub(super) bound: u128,
}

impl<C: Covers> Finding<C> {
    pub(super) fn new(covers: impl IntoIterator<Item = C::Cover>, bound: u128) -> Self {
        Self {
            covers: covers.into_iter().collect(),
            bound,
        }
    }
}

impl<C: Covers> Part<C> {
    pub(super) fn new(vertices: Vec<Vertex>, instance: C, cover: C::Cover, bound: u128) -> Self {
        Self {
            span: instance.span(&cover),
            best: cover,
            vertices,
            instance,
            bound,
        }
    }

    /// The bound as a length of time.
    pub(super) fn lower_bound(&self) -> u128 {
        self.bound * u128::from(self.instance.unit())
    }
}

impl<C: Covers> tgraph_search::Part for Part<C> {
    type Finding = Finding<C>;

    fn size(&self) -> u64 {
        self.instance.row_count() as u64
    }

    fn is_open(&self) -> bool {
        self.bound < self.span
    }

    fn accept(&mut self, finding: Finding<C>, budget: &Budget) -> Gain {
        let old_span = self.span;
        for cover in finding.covers {
            self.best = (self.instance).fuse(std::mem::take(&mut self.best), cover, budget);
            self.span = self.instance.span(&self.best);
        }
        let raised = finding.bound.saturating_sub(self.bound);
        self.bound += raised;
        Gain::new((old_span - self.span) as f64, raised as f64)
    }
}

impl<C: Covers> Component for Part<C> {
    fn join_bounds(parts: &mut [Self]) -> u128 {
        parts.iter().map(Self::lower_bound).sum()
    }
}
