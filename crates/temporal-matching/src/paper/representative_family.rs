//! Max q-representative families of any sets.

use std::cmp::Reverse;

use tgraph_core::Budget;
use tgraph_core::work::Meter;

use super::sieve::{Quotas, Sieve};
use crate::Error;
use crate::tuning::SEARCH_TREE_STEPS;

/// A max `q`-representative of a family of sets with weights (Definition 3), as indices into
/// `family`, heaviest first.
///
/// Whenever a set of the family avoids some `q` or fewer elements, a chosen set that is at least as
/// heavy avoids them too. If no set has more than p elements, at most C(p + q, p) are chosen, as in
/// Proposition 1. The method is not the paper's linear algebra: a set is chosen only if some `q`
/// elements avoid it and meet all that were chosen before.
///
/// # Errors
///
/// If the budget ends, or the search passes a fixed limit of some ten seconds' work.
///
/// # Complexity
///
/// For each set, a search tree of O(p^q) nodes, each linear in the chosen sets.
///
/// # Examples
///
/// ```
/// use temporal_matching::paper::max_representative;
/// use temporal_matching::tgraph_core::Budget;
///
/// // No single element meets both of the two heaviest sets.
/// let family = [(vec![1, 2], 5), (vec![2, 3], 1), (vec![3, 4], 7)];
/// assert_eq!(max_representative(&family, 1, &Budget::new())?, [2, 0]);
/// # Ok::<(), temporal_matching::Error>(())
/// ```
pub fn max_representative<T: Ord>(
    family: &[(Vec<T>, u64)],
    q: usize,
    budget: &Budget,
) -> Result<Vec<usize>, Error> {
    let mut universe: Vec<&T> = family.iter().flat_map(|(set, _)| set).collect();
    universe.sort_unstable();
    universe.dedup();
    budget.check_memory(universe.len() as u128 * (family.len() as u128 / 4 + 100))?;
    let ids: Vec<usize> = (0..universe.len()).collect();

    let mut order: Vec<usize> = (0..family.len()).collect();
    order.sort_by_key(|&index| Reverse(family[index].1));
    let mut sieve = Sieve::new(
        ids.len(),
        ids.iter().map(|_| false),
        Quotas {
            all: [q],
            outer: [0],
        },
    );
    let meter = &mut Meter::new(budget, SEARCH_TREE_STEPS);
    let mut chosen = Vec::new();
    for index in order {
        let id = |element: &T| universe.partition_point(|&other| other < element);
        let mut set: Vec<usize> = family[index].0.iter().map(id).collect();
        set.sort_unstable();
        set.dedup();
        // Each element is a blocker of its own, unless the set has it.
        let elements_of = |id: usize| match set.binary_search(&id) {
            Ok(_) => &[][..],
            Err(_) => &ids[id..=id],
        };
        let is_needed = sieve.needs(&elements_of, meter);
        if is_needed
            .map_err(|halt| Error::from_halt(halt, || Error::RepresentativeTooLarge { q }))?
        {
            sieve.keep(set.iter().copied(), set.clone());
            chosen.push(index);
        }
    }
    Ok(chosen)
}
