//! The heaviest matching within the union of two.
//!
//! The contacts of one never conflict with each other, so the conflicts in the union are bipartite.
//! The lightest set to leave out is then a minimum cut. Aggarwal, Orlin and Tai call this the optimised
//! crossover.

use tgraph_core::Budget;
use tgraph_core::work::Meter;
use tgraph_search::heaviest_closure;

use super::walk::Walk;

/// Moves `best` to the heaviest matching within it and the matching `new`, unless the budget ends
/// first. A tie goes to `new`, which gives the next search a new place to start. Returns the steps that
/// it took.
pub(super) fn merge(best: &mut Walk, new: &[u32], budget: &Budget) -> u64 {
    let added: Vec<u32> = new.iter().copied().filter(|&c| !best.has(c)).collect();
    let mut clashes: Vec<(u32, u32)> = Vec::new();
    for (node, &contact) in (0..).zip(&added) {
        clashes.extend(best.blockers_of(contact).map(|old| (old, node)));
    }
    clashes.sort_unstable();
    clashes.dedup();

    // The closure holds the old contacts that stay, and so the new ones that they keep out.
    let mut weights: Vec<i128> = added
        .iter()
        .map(|&c| -i128::from(best.weight_of(c)))
        .collect();
    for of_old in clashes.chunk_by_mut(|a, b| a.0 == b.0) {
        let node = weights.len() as u32;
        weights.push(best.weight_of(of_old[0].0).into());
        for clash in of_old {
            clash.0 = node;
        }
    }
    let gain = -weights.iter().sum::<i128>();
    let meter = &mut Meter::unlimited(budget);
    // After a stop, the heavier of the two is taken whole.
    let is_kept_out =
        heaviest_closure(weights, &clashes, meter).unwrap_or_else(|_| vec![gain < 0; added.len()]);
    for (&contact, is_kept_out) in added.iter().zip(is_kept_out) {
        if !is_kept_out {
            best.force(contact);
        }
    }
    meter.spent() + 5 * new.len() as u64 + 25 * clashes.len() as u64
}
