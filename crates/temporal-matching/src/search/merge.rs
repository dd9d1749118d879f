//! The heaviest matching within the union of two.
//!
//! The contacts of one never conflict with each other, so the conflicts in the union are bipartite.
//! The lightest set to leave out is then a minimum cut. Aggarwal, Orlin and Tai call this the optimised
//! crossover.

use tgraph_core::groups::Groups;

use super::walk::Walk;
use crate::tuning::MERGE_STEPS_PER_NODE;

const UNREACHED: u32 = u32::MAX;
const SOURCE: u32 = u32::MAX - 1;

/// Flow runs from the old contacts, which are the first nodes, to the new ones.
struct Network {
    old_count: usize,
    /// How much more may pass each node.
    spare: Vec<u64>,
    /// Each conflict's old and new node, and the flow along it.
    edges: Vec<([u32; 2], u64)>,
    edges_at: Groups<u32>,
    /// The edge by which the latest search reached each node.
    entries: Vec<u32>,
}

/// Moves `best` to the heaviest matching within it and the matching `new`. A tie goes to `new`, which
/// gives the next search a new place to start. Returns the steps that it took.
pub(super) fn merge(best: &mut Walk, new: &[u32]) -> u64 {
    let mut steps = 5 * new.len() as u64;
    let new: Vec<u32> = new.iter().copied().filter(|&c| !best.has(c)).collect();
    let mut clashes: Vec<[u32; 2]> = Vec::new();
    for (place, &contact) in (0..).zip(&new) {
        clashes.extend(best.blockers_of(contact).map(|old| [old, place]));
    }
    steps += 25 * clashes.len() as u64;
    clashes.sort_unstable();
    clashes.dedup();
    let by_old = || clashes.chunk_by(|a, b| a[0] == b[0]);
    let old_count = by_old().count();
    let mut edges = Vec::with_capacity(clashes.len());
    for (old, clashes) in (0..).zip(by_old()) {
        edges.extend(
            clashes
                .iter()
                .map(|&[_, new]| ([old, old_count as u32 + new], 0)),
        );
    }
    let nodes = by_old()
        .map(|clashes| clashes[0][0])
        .chain(new.iter().copied());
    let spare: Vec<u64> = nodes.map(|contact| best.weight_of(contact)).collect();
    let ends =
        (edges.iter().zip(0..)).flat_map(|((ends, _), edge)| ends.map(|n| (n as usize, edge)));
    let mut network = Network {
        old_count,
        edges_at: Groups::new(spare.len(), ends),
        entries: vec![UNREACHED; spare.len()],
        spare,
        edges,
    };
    // Past this, the heavier of the two is taken whole.
    let limit = MERGE_STEPS_PER_NODE * network.spare.len() as u64 + steps;
    while network.augment(&mut steps) {
        if steps > limit {
            let total = |spare: &[u64]| spare.iter().copied().map(u128::from).sum::<u128>();
            let (old, new) = network.spare.split_at(old_count);
            network.entries.fill(if total(new) >= total(old) {
                UNREACHED
            } else {
                SOURCE
            });
            break;
        }
    }
    for (&contact, &entry) in new.iter().zip(&network.entries[old_count..]) {
        if entry == UNREACHED {
            best.force(contact);
        }
    }
    steps
}

impl Network {
    /// Searches breadth first from all old nodes with room, and pushes flow along the paths found.
    /// Says whether there were any.
    fn augment(&mut self, steps: &mut u64) -> bool {
        self.entries.fill(UNREACHED);
        let sources = (0..self.old_count).filter(|&node| self.spare[node] > 0);
        let mut queue: Vec<(usize, usize)> = sources.map(|node| (node, node)).collect();
        for &(source, _) in &queue {
            self.entries[source] = SOURCE;
        }
        let (mut scanned, mut grew) = (0, false);
        while let Some(&(node, source)) = queue.get(scanned) {
            scanned += 1;
            let is_old = node < self.old_count;
            for place in 0..self.edges_at.get(node).len() {
                let edge = self.edges_at.get(node)[place];
                let (ends, flow) = self.edges[edge as usize];
                let next = ends[usize::from(is_old)] as usize;
                if self.spare[source] > 0 && self.entries[next] == UNREACHED && (is_old || flow > 0)
                {
                    self.entries[next] = edge;
                    queue.push((next, source));
                    if is_old && self.spare[next] > 0 {
                        self.push(source, next);
                        grew = true;
                    }
                }
            }
        }
        *steps += (self.spare.len() / 2 + 12 * scanned) as u64;
        grew
    }

    /// The edges of the path back from the new node `sink`, and whether each is passed forward.
    fn path_to(&self, sink: usize) -> Vec<(usize, bool)> {
        let (mut path, mut node) = (Vec::new(), sink);
        while self.entries[node] != SOURCE {
            let (edge, is_forward) = (self.entries[node] as usize, node >= self.old_count);
            path.push((edge, is_forward));
            node = self.edges[edge].0[usize::from(!is_forward)] as usize;
        }
        path
    }

    fn push(&mut self, source: usize, sink: usize) {
        let path = self.path_to(sink);
        let backward = path
            .iter()
            .filter(|step| !step.1)
            .map(|step| self.edges[step.0].1);
        let amount = backward.fold(self.spare[source].min(self.spare[sink]), u64::min);
        self.spare[source] -= amount;
        self.spare[sink] -= amount;
        for (edge, is_forward) in path {
            let flow = &mut self.edges[edge].1;
            *flow = if is_forward {
                *flow + amount
            } else {
                *flow - amount
            };
        }
    }
}
