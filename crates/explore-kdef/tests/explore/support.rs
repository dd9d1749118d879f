//! Graphs to test on, and a brute force that shares nothing with the solvers.

use std::collections::{BTreeSet, HashSet};

use explore_kdef::tgraph_core::petgraph::graph::UnGraph;
use explore_kdef::tgraph_core::random::Stream;
use explore_kdef::tgraph_core::{Interval, IntervalGraph, Time, Vertex};
use explore_kdef::{Algorithm, Exploration, Options, solve};
use rand::RngExt;
use rand::seq::SliceRandom;

pub(crate) type Static = UnGraph<(), ()>;

/// Solves, verifies, and checks that the walk ends at a new vertex.
pub(crate) fn checked(graph: &IntervalGraph, start: u32, options: &Options) -> Exploration {
    let answer = solve(graph, Vertex::new(start), options).unwrap();
    answer.verify(graph).unwrap();
    assert_eq!(answer.walk().start(), Vertex::new(start));
    assert_eq!(
        answer.visited() + answer.unvisited().len(),
        graph.vertex_count()
    );
    answer
}

pub(crate) fn using(algorithm: Algorithm) -> Options {
    Options::new().with_algorithm(algorithm)
}

pub(crate) fn intervals(n: usize, rows: &[(u32, u32, Time, Time)]) -> IntervalGraph {
    let rows = rows
        .iter()
        .map(|&(u, v, start, end)| Interval::new(u, v, start, end));
    IntervalGraph::new(n, rows.collect()).unwrap()
}

pub(crate) fn shifted(graph: &IntervalGraph, by: Time) -> IntervalGraph {
    let rows = graph
        .intervals()
        .map(|i| Interval::new(i.u, i.v, i.start + by, i.end + by));
    IntervalGraph::new(graph.vertex_count(), rows.collect()).unwrap()
}

pub(crate) fn ring(n: u32) -> Static {
    Static::from_edges((0..n).map(|v| (v, (v + 1) % n)))
}

/// A random tree of varying depth with `chords` more edges, numbered at random.
pub(crate) fn connected(n: u32, chords: u32, rng: &mut Stream) -> Static {
    let mut ids: Vec<u32> = (0..n).collect();
    ids.shuffle(rng);
    let reach = rng.random_range(1..=n);
    let mut edges: Vec<_> = (1..n)
        .map(|v| (v, rng.random_range(v.saturating_sub(reach)..v)))
        .collect();
    for _ in 0..chords {
        let v = rng.random_range(0..n);
        edges.push((v, rng.random_range(v.saturating_sub(2 * reach)..=v)));
    }
    let mut graph = Static::from_edges(
        edges
            .iter()
            .map(|&(u, v)| (ids[u as usize], ids[v as usize])),
    );
    if n == 1 && chords == 0 {
        graph.add_node(());
    }
    graph
}

/// The most vertices and the earliest finish, from every (vertex, visited set) at every time.
pub(crate) fn brute_force(graph: &IntervalGraph, start: u32) -> (usize, Option<Time>) {
    let times: BTreeSet<Time> = graph.intervals().flat_map(|i| i.start..=i.end).collect();
    let mut states = HashSet::from([(start, 1_u64 << start)]);
    let mut best = (1, None);
    for time in times {
        let before: Vec<_> = states.iter().copied().collect();
        for edge in graph.intervals().filter(|i| i.window().contains(time)) {
            for (from, to) in [(edge.u.id(), edge.v.id()), (edge.v.id(), edge.u.id())] {
                for &(_, set) in before.iter().filter(|state| state.0 == from) {
                    let set = set | 1 << to;
                    states.insert((to, set));
                    if set.count_ones() as usize > best.0 {
                        best = (set.count_ones() as usize, Some(time));
                    }
                }
            }
        }
        if best.0 == graph.vertex_count() {
            break;
        }
    }
    best
}
