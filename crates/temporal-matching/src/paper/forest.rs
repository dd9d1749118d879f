//! The postfix trees of one window, as the sets and obstacles of a sieve.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use tgraph_core::Time;
use tgraph_core::work::{Halt, Meter};

use super::cost::{Refusal, sieve_bytes};
use super::sieve::{Quotas, Sieve};
use super::windows::Surroundings;
use super::{Node, PostfixTree};
use crate::conflicts::Conflicts;
use crate::tuning::{FEW_OFFERS, MOST_MEMBERS, STEPS_PER_TEST};

/// A vertex has three blockers: a separator of its first steps, one of its last steps, and its root.
const KINDS: usize = 3;

/// The postfix trees of a window's vertices. Nodes on no contact's path are left out: nothing meets them.
pub(super) struct Forest<'a> {
    window: &'a Conflicts,
    is_outer: &'a [bool],
    node_count: usize,
    /// For each slot, the path from its vertex's root to its step.
    paths: Vec<Vec<usize>>,
    /// For each slot, the largest blockers of its vertex that avoid its path.
    around_slot: Vec<[Vec<usize>; KINDS]>,
    /// For each vertex, its largest blockers.
    of_vertex: Vec<[Vec<usize>; KINDS]>,
}

impl<'a> Forest<'a> {
    pub(super) fn new(
        window: &'a Conflicts,
        start: Time,
        around: &'a Surroundings,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let delta = window.rests.greatest();
        let tree = PostfixTree::with_leaves(delta);
        let leaf = |slot: usize| window.times[slot].abs_diff(start) + 1;
        let mut forest = Self {
            window,
            is_outer: &around.is_outer,
            node_count: 0,
            paths: Vec::new(),
            around_slot: Vec::new(),
            of_vertex: Vec::new(),
        };
        // Within one window, each vertex is one track.
        for (vertex, exposure) in around.exposures.iter().enumerate() {
            let slots = window.track(vertex);
            let mut ids: HashMap<Node, usize> = HashMap::new();
            let root = forest.node_count;
            for slot in slots.clone() {
                let path = tree.descend(leaf(slot)).map(|node| {
                    let unused = root + ids.len();
                    *ids.entry(node).or_insert(unused)
                });
                forest.paths.push(path.collect());
            }
            forest.node_count += ids.len();
            let separator = |leaves| {
                let nodes = tree.cut_off(leaves);
                nodes.filter_map(|node| ids.get(&node).copied()).collect()
            };
            let (until, from) = (exposure.until, exposure.from);
            for leaf in slots.map(leaf) {
                meter.spend(50 * u64::from(tree.depth()))?;
                let earlier = separator(1..=until.min(leaf - 1));
                let later = separator(from.max(leaf + 1)..=delta);
                forest.around_slot.push([earlier, later, vec![]]);
            }
            // Whatever takes an outer vertex with one partner takes that too, whose root then serves.
            let ends = &window.slots[window.track(vertex)];
            let is_pendant = ends.iter().all(|end| end.partner() == ends[0].partner());
            let taken = if is_pendant && around.is_outer[vertex] {
                vec![]
            } else {
                vec![root]
            };
            let largest = [separator(1..=until), separator(from..=delta), taken];
            forest.of_vertex.push(largest);
        }
        Ok(forest)
    }

    /// The `offers`, largest first, that are needed against obstacles within `quotas`.
    pub(super) fn thin(
        &self,
        mut offers: Vec<Vec<u32>>,
        quotas: Quotas<KINDS>,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<u32>>, Refusal> {
        if offers.len() > FEW_OFFERS {
            offers = self.thin_alike(offers, quotas.outer, meter)?;
        }
        if offers.len() as u64 > MOST_MEMBERS {
            return Err(Refusal::TOO_LONG);
        }
        meter
            .budget()
            .check_memory(sieve_bytes(self.window, offers.len()))?;
        Ok(self.sift(offers, quotas, meter)?)
    }

    /// Thins apart each group of offers that use the cover's vertices at the same steps. Only outer
    /// blockers tell those apart, so the searches are small; and a set that its own group makes
    /// needless is so in the whole.
    fn thin_alike(
        &self,
        mut offers: Vec<Vec<u32>>,
        outer: [usize; KINDS],
        meter: &mut Meter,
    ) -> Result<Vec<Vec<u32>>, Halt> {
        let steps_at_cover = |offer: &Vec<u32>| {
            let inner = self
                .ends(offer)
                .filter(|&(vertex, _)| !self.is_outer[vertex]);
            let mut steps: Vec<_> = inner
                .map(|(vertex, slot)| (vertex, self.window.times[slot]))
                .collect();
            steps.sort_unstable();
            steps
        };
        let mut groups: BTreeMap<_, Vec<Vec<u32>>> = BTreeMap::new();
        for offer in offers.drain(..) {
            meter.spend(150)?;
            groups
                .entry(steps_at_cover(&offer))
                .or_default()
                .push(offer);
        }
        for group in groups.into_values() {
            if group.len() == 1 {
                offers.extend(group);
            } else {
                meter.spend(4 * self.node_count as u64)?;
                offers.extend(self.sift(group, Quotas { all: outer, outer }, meter)?);
            }
        }
        sort_largest_first(&mut offers);
        Ok(offers)
    }

    /// The vertex and the slot at each end of each contact.
    fn ends(&self, matching: &[u32]) -> impl Iterator<Item = (usize, usize)> {
        let contacts = matching.iter().map(|&contact| contact as usize);
        contacts.flat_map(|c| self.window.tracks(c).into_iter().zip(self.window.ends(c)))
    }

    fn sift(
        &self,
        offers: Vec<Vec<u32>>,
        quotas: Quotas<KINDS>,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<u32>>, Halt> {
        let are_outer = self.is_outer.iter().flat_map(|&is_outer| [is_outer; KINDS]);
        let mut sieve = Sieve::new(self.node_count, are_outer, quotas);
        let mut kept = Vec::new();
        for offer in offers {
            let ends: Vec<(usize, usize)> = self.ends(&offer).collect();
            let elements_of = |blocker: usize| {
                let vertex = blocker / KINDS;
                let blockers = match ends.iter().find(|&&(held, _)| held == vertex) {
                    Some(&(_, slot)) => &self.around_slot[slot],
                    None => &self.of_vertex[vertex],
                };
                blockers[blocker % KINDS].as_slice()
            };
            let test = &mut Meter::new(meter.budget(), STEPS_PER_TEST);
            let is_needed = sieve.needs(&elements_of, test);
            meter.spend(200 + test.spent())?;
            if is_needed != Ok(false) {
                let nodes = ends.iter().flat_map(|&(_, slot)| &self.paths[slot]);
                let threats = ends.iter().flat_map(|&(v, _)| KINDS * v..KINDS * (v + 1));
                sieve.keep(nodes.copied(), threats.collect());
                kept.push(offer);
            }
        }
        Ok(kept)
    }
}

pub(super) fn sort_largest_first(matchings: &mut [Vec<u32>]) {
    matchings.sort_unstable_by(|a, b| (Reverse(a.len()), a).cmp(&(Reverse(b.len()), b)));
}
