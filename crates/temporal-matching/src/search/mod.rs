//! The search behind `auto` and `exact`.
//!
//! Reductions settle most of a real graph and split the rest into parts. Each part gets prices, which
//! bound it and guide the tactics that then work on it in rounds: local search, belief propagation,
//! the LP with odd sets, a sweep through time, and branch and bound.

mod anneal;
mod branch;
mod decompose;
mod merge;
mod part;
mod rounds;
mod sweep;
mod tactic;
#[cfg(test)]
mod tests;
mod walk;

use tgraph_core::random::Stream;
use tgraph_core::work::{Halt, Meter};

use self::decompose::decompose;
use self::part::Part;
use self::rounds::Rounds;
use crate::conflicts::Picker;
use crate::instance::{Bounded, Instance};
use crate::options::{Algorithm, Options};
use crate::tuning::{
    BYTES_PER_CONTACT, CONTENT_GAP_PARTS, LEAST_STEPS, MOST_STEPS, PROOF_STEPS, PROPOSALS_PER_USE,
    STEPS_PER_CONTACT,
};

/// The best matching that the work finds. `None` if the budget ends during the reductions.
///
/// The caller has checked that the memory limit allows [`bytes_needed`].
pub(crate) fn run(instance: Instance, options: &Options) -> Option<Bounded> {
    let (settled, parts) = decompose(instance, options.budget()).ok()?;
    let mut rounds = Rounds::new(parts, options.seed(), options.budget());
    let open_contacts: usize = rounds.open_parts().iter().map(Part::len).sum();
    let steps = (STEPS_PER_CONTACT * open_contacts as u64).clamp(LEAST_STEPS, MOST_STEPS);
    let needs_proof = options.algorithm() == Algorithm::Exact;
    // With weights the last units of a gap are seldom closed, and matter little.
    let is_content =
        instance.weights.uniform().is_none() && !needs_proof && !options.budget().is_timed();
    rounds.run(steps, |weight, gap| {
        is_content && gap * CONTENT_GAP_PARTS <= weight + settled.weight
    });
    if needs_proof && rounds.open_parts().iter().all(Part::is_in_reach) {
        rounds.run(PROOF_STEPS, |_, _| false);
    }
    let mut found = rounds.finish();
    settled.complete(instance, &mut found.chosen);
    found.weight += settled.weight;
    found.bound += settled.weight;
    debug_assert_eq!(found.weight, instance.weights.sum(&found.chosen));
    Some(found)
}

pub(crate) fn bytes_needed(contacts: usize) -> u128 {
    BYTES_PER_CONTACT * contacts as u128
}

/// Local search alone, until the meter runs out. The result is no lighter than `start`.
pub(crate) fn improve(
    instance: Instance,
    start: &[u32],
    rng: &mut Stream,
    meter: &mut Meter,
) -> Result<Vec<u32>, Halt> {
    let unmetered = &mut Meter::unlimited(meter.budget());
    let conflicts = Picker::new(instance).pick_range(0..instance.contacts.len(), unmetered)?;
    let once_each = vec![PROPOSALS_PER_USE.recip(); conflicts.len()];
    anneal::anneal(&conflicts, &once_each, start, rng, meter)
}
