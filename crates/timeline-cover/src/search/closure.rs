//! A closed set of greatest weight in a directed graph, by Dinic's maximum flow.
//!
//! Nodes of positive weight supply flow, those of negative weight absorb it, and arcs carry any
//! amount. What the leftover supply can still reach is the answer.

use tgraph_core::Budget;
use tgraph_core::groups::Groups;

const UNREACHED: u32 = u32::MAX;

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

/// Which nodes are in the set, given that `(a, b)` puts `b` in it if `a` is. `None` on a stop.
pub(super) fn heaviest_closure(
    weights: Vec<i128>,
    arcs: &[(u32, u32)],
    budget: &Budget,
) -> Option<Vec<bool>> {
    let mut network = Network::new(weights, arcs);
    let mut sources: Vec<u32> = (0..network.supply.len() as u32).collect();
    let mut reached = Vec::new();
    let mut next_way = vec![0; network.supply.len()];
    let mut path = Vec::new();
    loop {
        sources.retain(|&node| network.supply[node as usize] > 0);
        if !network.assign_levels(&sources, &mut reached) {
            return Some(
                network
                    .levels
                    .iter()
                    .map(|&level| level != UNREACHED)
                    .collect(),
            );
        }
        for (count, &source) in sources.iter().enumerate() {
            if count % 1024 == 0 && budget.is_exhausted() {
                return None;
            }
            network.drain(source, &mut next_way, &mut path);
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
    fn drain(&mut self, source: u32, next_way: &mut [usize], path: &mut Vec<Way>) {
        path.clear();
        while self.supply[source as usize] > 0 {
            let node = path.last().map_or(source, |way| way.to) as usize;
            if self.supply[node] < 0 {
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
                return;
            }
        }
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

#[test]
fn the_closure_is_the_heaviest_of_all_closed_sets() {
    use rand::RngExt;

    for seed in 0..2000 {
        let mut random = tgraph_core::random::stream(seed, 0);
        let weights: Vec<i128> = (0..9).map(|_| random.random_range(-9..=9)).collect();
        let arcs: Vec<(u32, u32)> = (0..seed % 20)
            .map(|_| (random.random_range(0..9), random.random_range(0..9)))
            .collect();
        let is_closed = |set: &u32| arcs.iter().all(|&(a, b)| set >> a & 1 <= set >> b & 1);
        let weight = |set: u32| {
            (0..9)
                .filter(|node| set >> node & 1 == 1)
                .map(|node| weights[node])
                .sum::<i128>()
        };

        let found = heaviest_closure(weights.clone(), &arcs, &Budget::new()).unwrap();
        let found = found
            .iter()
            .rev()
            .fold(0, |set, &has| set << 1 | u32::from(has));
        assert!(is_closed(&found));
        assert_eq!(
            Some(weight(found)),
            (0..1 << 9).filter(is_closed).map(weight).max()
        );
    }
}
