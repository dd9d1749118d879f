//! One interval for each vertex, on contacts.

mod anneal;
mod fuse;
mod local;
mod max_span;
mod moves;
mod tactics;

pub(crate) use max_span::{Decision, decide_span, least_maximum_span, timeline_of};
pub(super) use tactics::tactics;

use rayon::prelude::*;
use tgraph_core::work::Meter;
use tgraph_core::{Budget, ContactGraph, Progress};
use tgraph_search::{Ledger, Part as _};

use super::goal::Goal;
use super::part::Part;
use crate::bound::Multipliers;
use crate::instance::Instance;
use crate::reduce::{Component, Contraction, Leaf, components, peel};
use crate::timeline::{Bounded, Timeline};
use crate::tuning::memory::{BYTES_PER_CONTACT, BYTES_PER_VERTEX};
use crate::tuning::prices::BOUND_PASSES;
use crate::{Error, Options};
use moves::trimmed;
use tactics::Branching;

/// The best cover that the budget allows.
pub(crate) fn least_total_span(
    graph: &ContactGraph,
    goal: Goal,
    options: &Options,
) -> Result<Bounded, Error> {
    options.budget.report(Progress::new("reducing", 0, None));
    let (reduction, parts) = Reduction::new(graph, &options.budget);
    let spare_bytes = reduction.spare_bytes;
    let tactics = move |part: &_| tactics(part, goal, spare_bytes);
    let searched = goal.search(parts, |_| Branching::new(goal), tactics, options)?;
    Ok(Bounded {
        timeline: reduction.lift(&searched.parts),
        lower_bound: searched.lower_bound,
        ledger: searched.ledger,
    })
}

/// `timeline`, unchanged, with a quick Lagrangian bound.
pub(crate) fn with_bound(graph: &ContactGraph, timeline: Timeline, budget: &Budget) -> Bounded {
    let bound = |mut part: Part<Instance>| {
        if part.is_open() && !budget.is_exhausted() {
            let meter = &mut Meter::unlimited(budget);
            let mut multipliers = Multipliers::new(&part.instance);
            multipliers.raise(part.span, part.bound, BOUND_PASSES, meter);
            part.bound = part.bound.max(multipliers.bound());
        }
        part.lower_bound()
    };
    let mut lower_bound = 0;
    if timeline.total_span() > 0 && !budget.is_exhausted() {
        budget.report(Progress::new("reducing", 0, None));
        let (_, parts) = Reduction::new(graph, budget);
        lower_bound = parts.into_par_iter().map(bound).sum();
    }
    Bounded {
        timeline,
        lower_bound,
        ledger: Ledger::default(),
    }
}

/// What was taken out of a graph to leave its components.
pub(super) struct Reduction {
    /// The vertices that cover their contacts for nothing.
    leaves: Timeline,
    contraction: Contraction,
    /// The memory that is left for stronger bounds, for each contact of the components.
    pub(super) spare_bytes: u64,
}

impl Reduction {
    pub(super) fn new(graph: &ContactGraph, budget: &Budget) -> (Self, Vec<Part<Instance>>) {
        let leaves = peel(&Instance::of(graph), Leaf::OneTime);
        let mut contacts = leaves.uncovered(graph.contacts());
        let contraction = Contraction::apply(graph.vertex_count(), &mut contacts, u64::MAX);
        let components = components(graph.vertex_count(), &contacts);
        let needed = graph.contacts().len() as u128 * BYTES_PER_CONTACT
            + graph.vertex_count() as u128 * BYTES_PER_VERTEX;
        let spare = u128::from(budget.memory_limit()).saturating_sub(needed) as u64;
        let reduction = Self {
            leaves,
            contraction,
            spare_bytes: spare / contacts.len().max(1) as u64,
        };
        drop(contacts);
        let parts = components.into_par_iter().map(|one| start(one, budget));
        (reduction, parts.collect())
    }

    /// The cover of the graph that the best covers of its components give.
    pub(super) fn lift(&self, parts: &[Part<Instance>]) -> Timeline {
        let mut timeline = self.leaves.clone();
        for part in parts {
            for (&vertex, &ranks) in part.vertices.iter().zip(&part.best) {
                if let Some(window) = part.instance.window(ranks) {
                    timeline.include_window(vertex, window);
                }
            }
        }
        self.contraction.lift(&mut timeline);
        timeline
    }
}

/// A component with a greedy cover, or one of span 0 if that exists.
fn start(component: Component, budget: &Budget) -> Part<Instance> {
    let Component { vertices, contacts } = component;
    let instance = Instance::new(vertices.len(), &contacts);
    drop(contacts);
    let greedy = || trimmed(&instance, &instance.full_cover());
    let (cover, bound) = match decide_span(&instance, 0, budget) {
        Decision::Possible(cover) => (cover, 0),
        Decision::Impossible => (greedy(), 1),
        Decision::Stopped => (greedy(), 0),
    };
    Part::new(vertices, instance, cover, bound)
}
