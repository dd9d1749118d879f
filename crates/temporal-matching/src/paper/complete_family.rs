//! Algorithm 1: a small family of matchings that can stand for all matchings of one window.
//!
//! A matching is the set of nodes on the postfix-tree paths of its contacts. What the windows either
//! side can forbid is a union of separators, as in Lemma 3, and only such obstacles are put to the
//! sieve. As in Proposition 1, the family grows by one contact at a time and is thinned after each; until the last,
//! obstacles also hold the roots that later contacts may need. Smaller matchings stay on offer, which
//! does the work of the paper's dummy sets.

use std::collections::HashSet;

use tgraph_core::work::Meter;
use tgraph_core::{Budget, Contact, GraphRef, Time};

use super::PostfixTree;
use super::cost::{Refusal, check_cost};
use super::forest::{Forest, sort_largest_first};
use super::sieve::Quotas;
use super::windows::{Frame, contacts_from, static_matching};
use crate::Error;
use crate::conflicts::{Conflicts, Picker};
use crate::error::positive;
use crate::instance::{Instance, Values};
use crate::tuning::{BYTES_PER_OFFER, MOST_OFFERS, WINDOW_STEPS};

/// A family of matchings of the `delta` steps from `start` that is complete for `graph` (Theorem 2).
///
/// In any Δ-temporal matching of `graph`, the part in this window can be exchanged for a member of the
/// family without loss. The paper's d-th window has `start` = Δ(d − 1) + 1. The family has at most
/// [`family_size_bound`] members, largest first.
///
/// # Errors
///
/// If `delta` is not positive, the family is too large, or the budget ends.
///
/// # Complexity
///
/// Each matching on offer takes a search tree of ν^O(ν) nodes, each linear in the family so far.
///
/// # Examples
///
/// ```
/// use temporal_matching::paper::complete_family;
/// use temporal_matching::tgraph_core::{Budget, ContactGraph};
///
/// // Vertex 0 can meet a hundred others at step 3. The one earlier contact can block only two of them.
/// let offers = (1..=100).map(|other| (0, other, 3));
/// let graph = ContactGraph::from_triples(offers.chain([(1, 2, 2)]))?;
/// let family = complete_family(&graph, 2, 3, &Budget::new())?;
/// assert_eq!(family.iter().map(Vec::len).collect::<Vec<_>>(), [1, 1, 1]);
/// # Ok::<(), temporal_matching::Error>(())
/// ```
pub fn complete_family<'a>(
    graph: impl Into<GraphRef<'a>>,
    delta: Time,
    start: Time,
    budget: &Budget,
) -> Result<Vec<Vec<Contact>>, Error> {
    let delta = positive("Δ", delta)?;
    let graph = graph.into().to_contacts(budget)?;
    let contacts = graph.contacts();
    let rests = Values::same(delta);
    let mut picker = Picker::new(Instance::unweighted(&graph, &rests));
    let [before, own, after] = [-1, 0, 1].map(|shift| {
        contacts_from(
            contacts,
            i128::from(start) + shift * i128::from(delta),
            delta,
        )
    });
    if own.is_empty() {
        return Ok(vec![Vec::new()]);
    }
    let mut number = |window| static_matching(&mut picker, window, budget).map(|found| found.len());
    let frame = Frame {
        start,
        contacts: own.clone(),
        matching_numbers: [number(before)?, number(own)?, number(after)?],
    };
    check_cost(&graph, delta, std::slice::from_ref(&frame), budget)?;
    let family = Family::new(contacts, &frame, &mut picker, budget)
        .map_err(|refusal| refusal.at(&frame, &graph, delta, budget))?;
    let resolve = |member: &Vec<u32>| member.iter().map(|&c| contacts[c as usize]).collect();
    Ok(family.members.iter().map(resolve).collect())
}

/// The size bound of Proposition 1 as Algorithm 1 uses it: C(3νγ, νγ) with γ = 2⌈log₂ Δ⌉ + 3.
///
/// It saturates at `u128::MAX`.
///
/// # Errors
///
/// If `delta` is not positive.
///
/// # Examples
///
/// ```
/// assert_eq!(temporal_matching::paper::family_size_bound(1, 2), Ok(3_003));
/// ```
pub fn family_size_bound(nu: usize, delta: Time) -> Result<u128, Error> {
    let p = nu as u128 * u128::from(2 * PostfixTree::new(delta)?.depth() + 3);
    // C(n, k) = C(n - 1, k - 1) · n / k, divided first so that only a true overflow saturates.
    let next = |binomial: u128, k: u128| {
        let n = 2 * p + k;
        (binomial / k)
            .checked_mul(n)?
            .checked_add(binomial % k * n / k)
    };
    Ok((1..=p).try_fold(1, next).unwrap_or(u128::MAX))
}

/// The complete family of one window.
pub(super) struct Family {
    /// Matchings, as indices of the graph's contacts.
    pub(super) members: Vec<Vec<u32>>,
    /// How many different matchings were offered in the last round of thinning.
    pub(super) candidates: usize,
    pub(super) steps: u64,
}

impl Family {
    pub(super) fn new(
        contacts: &[Contact],
        frame: &Frame,
        picker: &mut Picker,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let meter = &mut Meter::new(budget, WINDOW_STEPS);
        let window = frame.pick(picker, meter)?;
        let around = frame.surroundings(contacts, &window, meter)?;
        let forest = Forest::new(&window, frame.start, &around, meter)?;
        let [before, most, after] = frame.matching_numbers;

        let mut members = vec![Vec::new()];
        let mut singles: Vec<u32> = (0..window.len() as u32).collect();
        let mut candidates = 0;
        for size in 1..=most {
            let offers = extend(&window, members, &singles, meter)?;
            candidates = offers.len();
            let quotas = Quotas {
                all: [2 * before, 2 * after, 2 * (most - size)],
                outer: [around.outer_quotas[0], around.outer_quotas[1], most - size],
            };
            members = forest.thin(offers, quotas, meter)?;
            if size == 1 {
                singles = members.concat();
            }
        }
        Ok(Self {
            members: members.iter().map(|m| window.origins(m)).collect(),
            candidates,
            steps: meter.spent(),
        })
    }
}

/// The `members`, and each with one of `singles` added, largest first.
fn extend(
    window: &Conflicts,
    members: Vec<Vec<u32>>,
    singles: &[u32],
    meter: &mut Meter,
) -> Result<Vec<Vec<u32>>, Refusal> {
    // Most offers arise in several ways, so repeats are dropped as they come.
    let mut offers: HashSet<Vec<u32>> = members.iter().cloned().collect();
    let mut offer = Vec::new();
    for member in members {
        meter.spend(40 * singles.len() as u64)?;
        for &single in singles {
            let clashes = |&held: &u32| window.in_conflict(held as usize, single as usize);
            if !member.iter().any(clashes) {
                offer.clone_from(&member);
                offer.insert(member.partition_point(|&c| c < single), single);
                if !offers.contains(&offer) {
                    offers.insert(offer.clone());
                }
            }
        }
        if offers.len() > MOST_OFFERS {
            return Err(Refusal::TOO_LONG);
        }
        meter
            .budget()
            .check_memory(BYTES_PER_OFFER * offers.len() as u128)?;
    }
    let mut offers: Vec<_> = offers.into_iter().collect();
    sort_largest_first(&mut offers);
    Ok(offers)
}
