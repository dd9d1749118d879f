//! Erlebach and Spooner, section 4.

use std::collections::HashSet;

use explore_kdef::Algorithm;
use explore_kdef::generate::{blocking_adversary, glued_trees, grid, random_outages};
use explore_kdef::paper::ComponentTree;
use explore_kdef::tgraph_core::petgraph::unionfind::UnionFind;
use explore_kdef::tgraph_core::{IntervalGraph, Rules, Vertex, random};
use rand::RngExt;

use crate::support::{Static, checked, connected, intervals, ring, using};

type Edge = (Vertex, Vertex);

fn unchanging(base: &Static) -> IntervalGraph {
    random_outages(base, 0, 1, 1, 0).unwrap()
}

fn parts(n: usize, edges: impl Iterator<Item = Edge>) -> Vec<usize> {
    let mut parts = UnionFind::new(n);
    for (u, v) in edges {
        parts.union(u.index(), v.index());
    }
    parts.into_labeling()
}

fn bridges(n: usize, edges: &[Edge]) -> Vec<Edge> {
    let separates = |&(u, v): &Edge| {
        let labels = parts(n, edges.iter().copied().filter(|&other| other != (u, v)));
        labels[u.index()] != labels[v.index()]
    };
    edges.iter().copied().filter(separates).collect()
}

#[test]
fn components_roots_and_covers_match_their_definitions() {
    for seed in 0..400 {
        let mut rng = random::stream(seed, 0);
        let n = rng.random_range(1..40);
        let graph = unchanging(&connected(
            n,
            rng.random_range(0..=n * (seed as u32 % 4 + 1)) / 2,
            &mut rng,
        ));
        let (n, tree) = (n as usize, ComponentTree::new(&graph).unwrap());
        assert!(tree.edges().len() < 2 * n);
        assert_eq!(
            bridges(n, tree.edges()),
            bridges(n, graph.edges()),
            "Lemma 4.2"
        );
        assert_eq!(
            tree.bridges().collect::<Vec<_>>(),
            bridges(n, graph.edges())
        );

        let root = tree.balanced_root();
        let outside = |v| !tree.same_component(root, v);
        let labels = parts(
            n,
            graph
                .edges()
                .iter()
                .copied()
                .filter(|&(u, v)| outside(u) && outside(v)),
        );
        for vertex in (0..n).filter(|&v| outside(Vertex::from_index(v))) {
            let size = labels
                .iter()
                .filter(|&&label| label == labels[vertex])
                .count();
            assert!(2 * size <= n, "Lemma 4.5");
        }

        let mut covered = HashSet::new();
        for circuit in tree.circuit_cover(root, n).unwrap() {
            let around = circuit.vertices();
            let hops = around
                .iter()
                .zip(around.iter().cycle().skip(1))
                .take(circuit.size());
            let edges: HashSet<Edge> = hops.map(|(&u, &v)| (u.min(v), u.max(v))).collect();
            assert_eq!(edges.len(), circuit.size(), "no edge repeats");
            assert!(edges.iter().all(|edge| tree.edges().contains(edge)));
            covered.extend(around.iter().copied());
        }
        assert_eq!(
            covered,
            (0..n)
                .map(Vertex::from_index)
                .filter(|&v| !outside(v))
                .collect()
        );
    }
}

#[test]
fn a_circuit_is_explored_without_waiting() {
    for seed in 0..100 {
        let base = if seed % 2 == 0 {
            ring(3 + seed as u32)
        } else {
            grid(3, 4).unwrap()
        };
        let graph = random_outages(&base, 1, 1, 300, seed).unwrap();
        let tree = ComponentTree::new(&graph).unwrap();
        for circuit in tree.circuit_cover(Vertex::new(0), 3).unwrap() {
            let walk = circuit.explore(&graph, 10).unwrap();
            walk.verify(&graph, Rules::new()).unwrap();
            assert_eq!(walk.arrival(), Some(10 + circuit.size() as i64 - 2));
            let seen: HashSet<_> = walk
                .steps()
                .iter()
                .map(|s| s.to)
                .chain([walk.start()])
                .collect();
            assert_eq!(seen, circuit.vertices().iter().copied().collect());
        }
    }
}

/// Long outages make the two agents meet on a circuit or inside a child.
#[test]
fn the_recursion_keeps_its_guarantee() {
    let mut own = 0;
    for seed in 0..1200 {
        let mut rng = random::stream(seed, 0);
        let n = rng.random_range(2..70);
        let base = connected(n, rng.random_range(0..=n / 2), &mut rng);
        let steps = 164 * i64::from(n);
        let graph = match seed % 12 {
            0 => blocking_adversary(&base, 1, steps).unwrap().0,
            period => random_outages(&base, 1, 2 * period.pow(2) as i64, steps, seed).unwrap(),
        };
        let answer = checked(&graph, 0, &using(Algorithm::Circuits));
        assert!(answer.guarantee().is_some(), "seed {seed}");
        own += usize::from(answer.algorithm() == Algorithm::Circuits);
    }
    assert!(own > 1100, "{own}");
}

/// The root needs several circuits, and each can leave a child behind.
#[test]
fn several_children_left_behind_are_reduced_to_one() {
    let ring_at = |middle: u32| {
        let first = 7 + 6 * (middle - 2);
        let ring = (0..6).map(move |v| (first + v, first + (v + 1) % 6));
        ring.chain([(0, middle), (1, middle), (middle, first)])
    };
    let base = Static::from_edges((2..7).flat_map(ring_at));
    for seed in 0..1000 {
        let graph = random_outages(&base, 1, 20 + seed as i64 % 30, 164 * 37, seed).unwrap();
        let answer = checked(&graph, 0, &using(Algorithm::Circuits));
        assert!(answer.algorithm() == Algorithm::Circuits && answer.guarantee().is_some());
    }
}

#[test]
fn agents_blocked_on_a_circuit_wait_or_go_round() {
    // A ring of 8 with a leaf. Its far edge fails from time 3, briefly or for good.
    for (back_at, far_edge_used) in [(7, true), (1990, false)] {
        let mut rows: Vec<_> = (0..8)
            .filter(|&v| v != 4)
            .map(|v| (v, (v + 1) % 8, 0, 2000))
            .collect();
        rows.extend([(0, 8, 0, 2000), (4, 5, 0, 2), (4, 5, back_at, 2000)]);
        let answer = checked(&intervals(9, &rows), 0, &using(Algorithm::Circuits));
        let crosses = answer
            .walk()
            .steps()
            .iter()
            .any(|s| s.from.id() * s.to.id() == 20);
        assert!(answer.is_complete());
        assert_eq!(crosses, far_edge_used);
    }
}

#[test]
fn the_roundabout_takes_over_where_three_circuits_are_too_few() {
    let base = glued_trees(3).unwrap();
    assert_eq!((base.node_count(), base.edge_count()), (22, 28));
    assert!(bridges(22, unchanging(&base).edges()).is_empty());
    let graph = random_outages(&base, 1, 3, 164 * 22, 0).unwrap();
    let answer = checked(&graph, 0, &using(Algorithm::Circuits));
    assert_eq!(answer.algorithm(), Algorithm::Roundabout);
    assert_eq!(answer.guarantee(), Some(33 * (2 * 22 - 1) - 1));
}
