//! A closed set of greatest weight in a directed graph, by Dinic's maximum flow.
//!
//! Nodes of positive weight supply flow, those of negative weight absorb it, and arcs carry any
//! amount. What the leftover supply can still reach is the answer.

use tgraph_core::groups::Groups;
use tgraph_core::work::{Halt, Meter};

const UNREACHED: u32 = u32::MAX;
/// The work of reaching a node, and of looking for a path through it.
const NODE_STEPS: u64 = 16;

/// One direction of an arc. Forwards it is always open; backwards, as far as the arc has flow.
#[derive(Clone, Copy)]
struct Way {
    to: u32,
    arc: u32,
    is_forward: bool,
}

struct Network {
    supply: Vec<i128>,
    flow: Vec<i128>,
    ways: Groups<Way>,
    levels: Vec<u32>,
}

/// The smallest of the heaviest closed sets, as a flag for each node. An arc `(a, b)` puts `b` in the
/// set if `a` is in it.
///
/// Two answers to a problem are merged this way: a node is a place where they differ, its weight is
/// what changing it gains, and an arc is a change that forces another (Picard's reduction).
///
/// # Errors
///
/// If the meter ends the work.
///
/// # Panics
///
/// If an arc names a node that has no weight.
///
/// # Complexity
///
/// O(n²m) for n nodes and m arcs at worst, and near-linear on the shallow graphs of merges.
///
/// # Examples
///
/// ```
/// use tgraph_search::heaviest_closure;
/// use tgraph_search::tgraph_core::{Budget, work::Meter};
///
/// // Node 0 pays for node 2, which it needs. Node 1 does not pay for node 3.
/// let budget = Budget::new();
/// let set = heaviest_closure(vec![5, 2, -3, -4], &[(0, 2), (1, 3)], &mut Meter::unlimited(&budget));
/// assert_eq!(set, Ok(vec![true, false, true, false]));
/// ```
pub fn heaviest_closure(
    weights: Vec<i128>,
    arcs: &[(u32, u32)],
    meter: &mut Meter<'_>,
) -> Result<Vec<bool>, Halt> {
    let mut network = Network::new(weights, arcs);
    let mut sources: Vec<u32> = (0..network.supply.len() as u32).collect();
    let mut reached = Vec::new();
    let mut next_way = vec![0; network.supply.len()];
    let mut path = Vec::new();
    loop {
        sources.retain(|&node| network.supply[node as usize] > 0);
        if !network.assign_levels(&sources, &mut reached) {
            return Ok(network
                .levels
                .iter()
                .map(|&level| level != UNREACHED)
                .collect());
        }
        meter.spend(NODE_STEPS * reached.len() as u64)?;
        for &source in &sources {
            network.drain(source, &mut next_way, &mut path, meter)?;
        }
        for &node in &reached {
            network.levels[node as usize] = UNREACHED;
            next_way[node as usize] = 0;
        }
    }
}

impl Network {
    fn new(supply: Vec<i128>, arcs: &[(u32, u32)]) -> Self {
        let ways = arcs.iter().zip(0..).flat_map(|(&(tail, head), arc)| {
            [(tail, head, true), (head, tail, false)].map(|(from, to, is_forward)| {
                (
                    from as usize,
                    Way {
                        to,
                        arc,
                        is_forward,
                    },
                )
            })
        });
        Self {
            levels: vec![UNREACHED; supply.len()],
            flow: vec![0; arcs.len()],
            ways: Groups::new(supply.len(), ways),
            supply,
        }
    }

    fn is_open(&self, way: Way) -> bool {
        way.is_forward || self.flow[way.arc as usize] > 0
    }

    /// Breadth-first search from all sources. True if it reaches a node that can absorb flow.
    fn assign_levels(&mut self, sources: &[u32], reached: &mut Vec<u32>) -> bool {
        reached.clear();
        reached.extend(sources);
        for &source in sources {
            self.levels[source as usize] = 0;
        }
        let mut visited = 0;
        while let Some(&node) = reached.get(visited) {
            let node = node as usize;
            for &way in self.ways.get(node) {
                if self.levels[way.to as usize] == UNREACHED && self.is_open(way) {
                    self.levels[way.to as usize] = self.levels[node] + 1;
                    reached.push(way.to);
                }
            }
            visited += 1;
        }
        reached.iter().any(|&node| self.supply[node as usize] < 0)
    }

    /// Sends the source's supply along rising levels, until it is spent or no such path is left.
    fn drain(
        &mut self,
        source: u32,
        next_way: &mut [usize],
        path: &mut Vec<Way>,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        path.clear();
        while self.supply[source as usize] > 0 {
            let node = path.last().map_or(source, |way| way.to) as usize;
            if self.supply[node] < 0 {
                meter.spend(2 * path.len() as u64)?;
                self.augment(source as usize, node, path);
                path.clear();
            } else if let Some(&way) = self.ways.get(node).get(next_way[node]) {
                if self.levels[way.to as usize] == self.levels[node] + 1 && self.is_open(way) {
                    path.push(way);
                } else {
                    next_way[node] += 1;
                }
            } else if path.pop().is_some() {
                next_way[path.last().map_or(source, |way| way.to) as usize] += 1;
            } else {
                break;
            }
        }
        Ok(())
    }

    fn augment(&mut self, source: usize, sink: usize, path: &[Way]) {
        let backward = path.iter().filter(|way| !way.is_forward);
        let amount = backward
            .map(|way| self.flow[way.arc as usize])
            .fold(self.supply[source].min(-self.supply[sink]), i128::min);
        self.supply[source] -= amount;
        self.supply[sink] += amount;
        for way in path {
            self.flow[way.arc as usize] += if way.is_forward { amount } else { -amount };
        }
    }
}
