//! Policies that only rank the vertices: Algorithm 4, and its use on models with memory.

use tgraph_core::{Budget, Vertex};

use super::Policy;
use super::simulate::Journey;
use crate::absorbing::AbsorbingChain;
use crate::arrival::flood::Flood;
use crate::model::Chain;
use crate::options::share_of;
use crate::paper::memoryless::{Ranked, rank};
use crate::routes::Routes;
use crate::simulation::Goal;
use crate::{Distribution, Error, Estimate, Model};

/// Ranks a vertex that depends on an edge that may vanish for good below all that do not.
const LAST_RESORT: f64 = 1e-110;
/// How many steps of an edge's history are followed to find its typical wait.
const SETTLING_STEPS: usize = 64;

/// Algorithm 4, with each edge that has memory replaced by one without that takes as long to appear.
pub(super) fn ranked(model: &Model, target: Vertex) -> Ranked {
    let edges = model.edges().iter();
    let probabilities: Vec<_> = edges.map(|edge| equivalent(edge.chain())).collect();
    rank(model, target, &probabilities)
}

fn equivalent(chain: Chain<'_>) -> f64 {
    if chain.memory() == 0 || chain.is_never_present() {
        chain.p(0)
    } else if chain.worst_wait().is_infinite() {
        LAST_RESORT
    } else {
        1.0 / typical_wait(chain)
    }
}

/// The expected wait for the edge, from a random moment among its first steps. The share of steps
/// in which it is present would mislead: a long burst is only one chance to cross.
fn typical_wait(chain: Chain<'_>) -> f64 {
    let (mut histories, mut total) = (vec![(chain.start, 1.0)], 0.0);
    let mut next = Vec::new();
    for _ in 0..SETTLING_STEPS {
        for (history, weight) in histories.drain(..) {
            total += weight * chain.expected_wait(history);
            next.extend(chain.successors(history).map(|(h, p)| (h, weight * p)));
        }
        next.retain(|&(_, weight)| weight > 1e-4);
        next.sort_by_key(|&(history, _)| history);
        for same in next.chunk_by(|a, b| a.0 == b.0) {
            histories.push((same[0].0, same.iter().map(|&(_, weight)| weight).sum()));
        }
        next.clear();
    }
    (total / SETTLING_STEPS as f64).max(1.0)
}

/// The distribution of a ranking's journey over memoryless edges, if it is quick to compute.
pub(super) fn distribution(
    policy: &Policy,
    source: Vertex,
    expected: f64,
    budget: &Budget,
) -> Option<Distribution> {
    let mut states = vec![None; policy.model().vertex_count()];
    let (mut chain, mut moves) = (AbsorbingChain::new(), Vec::new());
    for &vertex in &policy.ranking()[1..] {
        let state = chain.len() as u32;
        let (mut arrive, mut stay) = (0.0, 1.0);
        for hop in policy.ranked_exits(vertex.id()) {
            let p = policy.model().edges()[hop.edge as usize].probabilities()[0];
            match states[hop.to as usize] {
                Some(next) => moves.push((next, stay * p)),
                None => arrive += stay * p,
            }
            stay *= 1.0 - p;
        }
        moves.push((state, stay));
        chain.push(arrive, &mut moves);
        states[vertex.index()] = Some(state);
        if vertex == source {
            return chain.distribution(state as usize, expected, budget);
        }
    }
    None
}

/// The simulated value of a ranking, which bounds the best policy from above, and a lower bound from
/// minimum arrival. The two share the risk of being wrong.
pub(super) fn bracket(
    policy: &Policy,
    routes: &Routes<'_>,
    goal: Goal<'_>,
) -> Result<Estimate, Error> {
    let half = Goal {
        confidence: goal.confidence.midpoint(1.0),
        ..goal
    };
    let first_half = Goal {
        budget: &share_of(goal.budget, 0.5),
        ..half
    };
    let journey = Journey::new(policy, routes.vertices[0], goal.budget).estimate(first_half)?;
    // The lower bound is far from the value anyway, so more digits of it would be wasted.
    let rough = Goal {
        epsilon: goal.epsilon.max(0.02),
        ..half
    };
    let flood = Flood::new(routes, goal.budget).estimate(rough)?;
    if flood.lower.is_infinite() {
        return Ok(flood);
    }
    let sampled = journey.samples + flood.samples > 0;
    Ok(Estimate {
        lower: flood.lower.min(journey.expected),
        confidence: if sampled { goal.confidence } else { 1.0 },
        precise: false,
        ..journey
    })
}
