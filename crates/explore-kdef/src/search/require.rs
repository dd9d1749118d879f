//! The exact method: require a few targets, solve for those alone, and add one that the walk
//! missed. Each round bounds the optimum, and a walk that misses none attains it. This is decremental
//! state-space relaxation.

use std::cmp::Reverse;

use tgraph_core::work::{Halt, Meter};
use tgraph_core::{Leg, Progress, Vertex};
use tgraph_search::{Bid, Tactic, Turn};

use super::incumbent::{Finding, Incumbent};
use super::nearest::nearest_first;
use crate::bound::Bounds;
use crate::exact::subsets::{self, MOST_REQUIRED};
use crate::reduce::instance::Instance;
use crate::tuning::{FEW_TARGETS, SUPPORTING_SHARE, TRIAL_TARGETS, UNLIKELY_SHARE};
use crate::walking::trail::Route;

#[derive(Default)]
pub(super) struct Required {
    vertices: Vec<Vertex>,
    /// How many targets the last round's walk missed.
    missed: usize,
    /// The work that the next round is thought to need, or 0 before a first turn.
    cost: u64,
}

impl Tactic<Incumbent<'_>> for Required {
    fn name(&self) -> &'static str {
        "required-set"
    }

    fn bid(&self, incumbent: &Incumbent<'_>) -> Option<Bid> {
        let few_journeys = 64 * incumbent.instance.network.ends.len() as u64;
        Some(
            if self.cost == 0 && few_journeys <= incumbent.short_turn() {
                Bid::fixed(incumbent.short_turn())
            } else if self.is_promising() {
                Bid::share(SUPPORTING_SHARE)
                    .at_least(self.cost)
                    .steady_if(true)
            } else {
                Bid::share(UNLIKELY_SHARE).at_least(self.cost.max(few_journeys))
            },
        )
    }

    fn run(&mut self, incumbent: &Incumbent<'_>, turn: &mut Turn<'_>) -> Option<Finding> {
        let mut best = incumbent.best.clone();
        let mut bounds = incumbent.bounds.clone();
        let memory = incumbent.job.memory / 4;
        // A round that is cut off is lost, and is tried again with more work.
        self.grow(
            incumbent.instance,
            usize::MAX,
            &mut best,
            &mut bounds,
            memory,
            &mut turn.meter,
        )
        .ok();
        self.cost = turn.meter.allowance().saturating_mul(2);
        Some(Finding {
            route: Some(best),
            ..bounds.into()
        })
    }
}

impl Required {
    /// Whether the last walk missed so few that the method may come to an end.
    pub(super) fn is_promising(&self) -> bool {
        self.vertices.len() > 1 && self.missed <= 2 * TRIAL_TARGETS
    }

    /// Adds targets until `best` is proved optimal, or `most` are required.
    pub(super) fn grow(
        &mut self,
        instance: &Instance<'_>,
        most: usize,
        best: &mut Route,
        bounds: &mut Bounds,
        memory: u64,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        if self.vertices.is_empty() {
            let count = if instance.targets.len() <= FEW_TARGETS {
                FEW_TARGETS
            } else {
                1
            };
            self.vertices
                .extend(instance.target_vertices().iter().rev().take(count));
        }
        while !bounds.are_met_by(best) && self.vertices.len() <= most.min(MOST_REQUIRED) {
            meter.budget().report(Progress::new(
                "requiring vertices",
                self.vertices.len() as u64,
                None,
            ));
            let (start, legs) = subsets::solve(
                instance,
                &self.vertices,
                best.quality(),
                bounds,
                memory,
                meter,
            )?;
            let route = instance.route(start, &legs);
            let mut patient = Meter::new(meter.budget(), meter.left());
            let completed = nearest_first(instance, instance.reopen(&route), None, &mut patient);
            let hardest = self.hardest_missed(instance, (start, &legs), &completed);
            best.improve(route);
            // Whether `exact` takes a graph on should not hang on the luck of a heuristic.
            if most > TRIAL_TARGETS || most >= instance.targets.len() {
                best.improve(completed);
            }
            match hardest {
                Some(vertex) => self.vertices.push(vertex),
                None => break,
            }
            meter.charge(patient.spent());
        }
        Ok(())
    }

    /// Of the targets that `walk` misses, the one that its completion reaches last, or never.
    fn hardest_missed(
        &mut self,
        instance: &Instance<'_>,
        (start, legs): (Vertex, &[Leg]),
        completed: &Route,
    ) -> Option<Vertex> {
        let mut first_visits = vec![usize::MAX; instance.counts.len()];
        for (index, leg) in completed.legs.iter().enumerate().rev() {
            first_visits[leg.to.index()] = index;
        }
        let trail = instance.trail(start, legs);
        let mut missed = instance.target_vertices();
        missed.retain(|&vertex| trail.lacks(vertex) && !self.vertices.contains(&vertex));
        self.missed = missed.len();
        let lateness = |&vertex: &Vertex| match first_visits[vertex.index()] {
            usize::MAX => (usize::MAX, Reverse(presence(instance, vertex))),
            index => (index, Reverse(0)),
        };
        missed.into_iter().max_by_key(lateness)
    }
}

/// At how many times an arc into `vertex` can be entered.
fn presence(instance: &Instance<'_>, vertex: Vertex) -> u128 {
    let arcs = instance.network.arcs_into(vertex).iter();
    let openings = arcs.flat_map(|&(_, arc)| instance.network.openings(arc));
    openings
        .map(|opening| u128::from(opening.window.steps()))
        .sum()
}
