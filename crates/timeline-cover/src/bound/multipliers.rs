//! The Lagrangian relaxation of a whole component, with one interval for each vertex.

use tgraph_core::work::Meter;

use super::branch::BranchAndBound;
use super::certificate::{Certificate, suggested_cover};
use super::prices::raise_prices;
use super::subproblem::Subproblem;
use crate::instance::{Instance, Ranks};

/// A Lagrangian multiplier, or *price*, for each contact.
pub(crate) struct Multipliers(Subproblem);

impl Multipliers {
    pub(crate) fn new(instance: &Instance) -> Self {
        Self(Subproblem::whole(instance))
    }

    /// Makes this many passes, given the span of a cover and the best bound so far.
    pub(crate) fn raise(&mut self, span: u128, bound: u128, passes: u64, meter: &mut Meter<'_>) {
        let per_vertex = |total: u128| total as f64 / self.0.members.len() as f64;
        // The span of a poor cover says little about the precision needed; the bound says more.
        let precision = per_vertex(bound.max(span.div_ceil(16)));
        // A longer run can end with narrower smoothing.
        let last_width = (0.5 / passes as f64).min(0.05) * precision;
        let widths = (0.2 * per_vertex(span), last_width);
        raise_prices(&mut self.0, passes, widths, meter);
    }

    /// No cover is shorter, in units.
    pub(crate) fn bound(&self) -> u128 {
        Certificate::new(&self.0).bound()
    }

    /// The cover that they suggest.
    pub(crate) fn suggestion(&self, instance: &Instance) -> Vec<Ranks> {
        suggested_cover(instance, &self.0)
    }

    /// Branch and bound, with these multipliers at its root.
    pub(crate) fn into_search(self) -> BranchAndBound {
        BranchAndBound::new(self.0)
    }
}
