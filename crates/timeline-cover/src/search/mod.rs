//! The practical solver behind `auto` and `exact`.
//!
//! The graph is reduced and split into parts. Then come rounds of growing effort, in which each part
//! that is not yet proved works on its cover and its bound side by side. Effort is counted in
//! contacts looked at, so that only a time limit makes the result depend on the machine.

mod local;
mod part;
mod proof;

pub(crate) use local::trimmed;

use std::time::Instant;

use rayon::prelude::*;
use tgraph_core::{Budget, ContactGraph, Progress};

use crate::Error;
use crate::components::components;
use crate::instance::Instance;
use crate::paper::{Contraction, Leaf, peel};
use crate::timeline::{Bounded, Timeline};
use part::Part;

/// The work per contact of the first round, and how it grows from round to round.
const FIRST_EFFORT: u64 = 48;
const GROWTH: u64 = 4;
/// The work per contact behind the bound that comes with an approximation.
const BOUND_EFFORT: u64 = 320;
/// An exact search refuses a component with more contacts than this.
const MOST_EXACT_CONTACTS: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    Cover,
    /// The optimum, or a proof that it exceeds `ceiling`.
    Proof {
        ceiling: u128,
    },
}

impl Goal {
    fn ceiling(self) -> u128 {
        match self {
            Self::Cover => u128::MAX,
            Self::Proof { ceiling } => ceiling,
        }
    }

    /// The work per contact of all rounds together, when there is no time limit.
    fn fixed_effort(self, contacts: usize) -> u64 {
        match self {
            Self::Cover => ((1 << 30) / contacts as u64).clamp(240, 1 << 20),
            Self::Proof { .. } => ((1 << 33) / contacts as u64).max(10_000),
        }
    }
}

/// The best cover that the budget allows.
pub(crate) fn best_cover(graph: &ContactGraph, seed: u64, budget: &Budget) -> Bounded {
    let mut search = Search::new(graph, budget);
    search.run(Goal::Cover, seed, budget);
    search.finish()
}

/// An optimal cover, unless the budget runs out or the bound passes `ceiling` first.
pub(crate) fn optimal_cover(
    graph: &ContactGraph,
    ceiling: u128,
    seed: u64,
    budget: &Budget,
) -> Result<Bounded, Error> {
    let mut search = Search::new(graph, budget);
    let contacts = search.open_sizes().max().unwrap_or(0);
    if contacts > MOST_EXACT_CONTACTS {
        return Err(Error::ComponentTooLarge {
            contacts,
            limit: MOST_EXACT_CONTACTS,
        });
    }
    search.run(Goal::Proof { ceiling }, seed, budget);
    let lower_bound = search.lower_bound();
    if search.open_sizes().next().is_some() && lower_bound <= ceiling && !budget.is_exhausted() {
        return Err(Error::WorkLimit { lower_bound });
    }
    Ok(search.finish())
}

/// `timeline`, unchanged, with a quick price bound.
pub(crate) fn with_bound(graph: &ContactGraph, timeline: Timeline, budget: &Budget) -> Bounded {
    let mut lower_bound = 0;
    if timeline.total_span() > 0 && !budget.is_exhausted() {
        let mut search = Search::new(graph, budget);
        search
            .open_parts()
            .for_each(|part| part.raise_bound(BOUND_EFFORT, budget));
        lower_bound = search.lower_bound();
    }
    Bounded {
        timeline,
        lower_bound,
    }
}

struct Search {
    /// The vertices that cover their contacts for nothing.
    leaves: Timeline,
    contraction: Contraction,
    parts: Vec<Part>,
}

impl Search {
    fn new(graph: &ContactGraph, budget: &Budget) -> Self {
        budget.report(Progress::new("reducing", 0, None));
        let leaves = peel(&Instance::of(graph), Leaf::OneTime);
        let mut contacts = leaves.uncovered(graph.contacts());
        let contraction = Contraction::apply(graph.vertex_count(), &mut contacts, u64::MAX);
        let components = components(graph.vertex_count(), &contacts);
        drop(contacts);
        let parts = components
            .into_par_iter()
            .map(|component| Part::new(component, budget));
        Self {
            leaves,
            contraction,
            parts: parts.collect(),
        }
    }

    fn open_parts(&mut self) -> impl ParallelIterator<Item = &mut Part> {
        self.parts.par_iter_mut().filter(|part| part.is_open())
    }

    fn open_sizes(&self) -> impl Iterator<Item = usize> {
        self.parts
            .iter()
            .filter(|part| part.is_open())
            .map(Part::contact_count)
    }

    fn lower_bound(&self) -> u128 {
        self.parts.iter().map(Part::lower_bound).sum()
    }

    fn run(&mut self, goal: Goal, seed: u64, budget: &Budget) {
        let mut effort = FIRST_EFFORT;
        let mut spent: u64 = 0;
        let mut seconds_per_effort = 0.0;
        for round in 0.. {
            let contacts: usize = self.open_sizes().sum();
            if contacts == 0 || self.lower_bound() > goal.ceiling() || budget.is_exhausted() {
                return;
            }
            let total = (!budget.is_timed()).then(|| goal.fixed_effort(contacts));
            let left = match budget.remaining() {
                // Aim a little short: a round that is cut off loses most of its work.
                Some(time) => {
                    ((0.9 * time.as_secs_f64() / seconds_per_effort) as u64).max(FIRST_EFFORT)
                }
                None => goal.fixed_effort(contacts).saturating_sub(spent),
            };
            if left < FIRST_EFFORT {
                return;
            }
            if left / 2 < effort {
                effort = left;
            }
            budget.report(Progress::new("searching", spent, total));
            let started = Instant::now();
            self.open_parts().for_each(|part| {
                if !budget.is_exhausted() {
                    part.advance(goal, effort, seed, round, budget);
                }
            });
            seconds_per_effort = started.elapsed().as_secs_f64() / effort as f64;
            spent = spent.saturating_add(effort);
            effort = effort.saturating_mul(GROWTH);
        }
    }

    fn finish(self) -> Bounded {
        let lower_bound = self.lower_bound();
        let mut timeline = self.leaves;
        for part in &self.parts {
            part.write_into(&mut timeline);
        }
        self.contraction.lift(&mut timeline);
        Bounded {
            timeline,
            lower_bound,
        }
    }
}
