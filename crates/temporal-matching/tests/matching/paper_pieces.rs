//! ν and the postfix trees against their definitions, and the claims that fail as printed.

use std::collections::BTreeSet;

use temporal_matching::paper::{self, Node, PostfixTree};
use temporal_matching::tgraph_core::{Budget, Contact, ContactGraph, Time, generate};
use temporal_matching::{Algorithm, Error, solve};

use crate::brute_force::{clash, graph, options, small};

fn cover_number_by_subsets(graph: &ContactGraph, delta: Time) -> usize {
    let of_window = |start: Time| {
        let window = graph
            .contacts()
            .iter()
            .filter(|c| (start..start + delta).contains(&c.time));
        let edges: Vec<u32> = window.map(|c| 1 << c.u.id() | 1 << c.v.id()).collect();
        let covers =
            (0u32..1 << graph.vertex_count()).filter(|set| edges.iter().all(|e| e & set != 0));
        covers.map(u32::count_ones).min().unwrap() as usize
    };
    (0..12).map(of_window).max().unwrap()
}

#[test]
fn cover_number_agrees_with_brute_force() {
    for seed in 0..1_000 {
        let (graph, delta) = small(seed, 11, 60, 12);
        let nu = paper::vertex_cover_number(&graph, delta, &Budget::new());
        assert_eq!(
            nu,
            Ok(cover_number_by_subsets(&graph, delta)),
            "seed {seed}"
        );
    }
}

#[test]
fn a_hopeless_cover_search_is_refused_with_a_lower_bound() {
    let graph = generate::uniform_contacts(3_000, 15_000, 1, 1).unwrap();
    let refused = paper::vertex_cover_number(&graph, 1, &Budget::new());
    assert!(matches!(refused, Err(Error::CoverTooLarge { at_least, .. }) if at_least > 1_000));
}

#[test]
fn independence_is_the_absence_of_a_clash() {
    let (graph, _) = small(7, 5, 40, 9);
    for (&a, delta) in graph.contacts().iter().zip((1..5).cycle()) {
        for &b in graph.contacts() {
            assert_eq!(paper::are_independent(a, b, delta), !clash(a, b, delta));
        }
    }
}

#[test]
fn separators_meet_definition_2_and_lemma_1() {
    for delta in 2..=33 {
        let tree = PostfixTree::new(delta as Time).unwrap();
        let path = |leaf| tree.path(leaf).unwrap();
        let log = (delta as f64).log2().ceil() as usize;
        assert_eq!(
            (1..=delta).map(|leaf| path(leaf).len() - 1).max(),
            Some(log)
        );
        assert_eq!(tree.depth() as usize, log);
        for (a, b) in (1..=delta).flat_map(|a| (a..=delta).map(move |b| (a, b))) {
            let separator: BTreeSet<Node> = tree.separator(a..=b).unwrap().into_iter().collect();
            for leaf in 1..=delta {
                let is_cut = path(leaf).iter().any(|node| separator.contains(node));
                assert_eq!(is_cut, (a..=b).contains(&leaf));
            }
            if (a, b) != (1, delta) {
                let outside: BTreeSet<Node> = (1..a).chain(b + 1..=delta).flat_map(path).collect();
                let children = outside.iter().filter_map(|node| node.children()).flatten();
                assert_eq!(
                    separator,
                    children.filter(|node| !outside.contains(node)).collect()
                );
            }
            assert!(separator.len() <= log || (a != 1 && b != delta));
        }
    }
}

#[test]
fn trees_exist_for_every_delta() {
    let huge = PostfixTree::new(Time::MAX).unwrap();
    assert_eq!(huge.separator(2..=Time::MAX as u64).unwrap().len(), 63);
    let single = PostfixTree::new(1).unwrap();
    assert_eq!(single.path(1), Ok(vec![single.root()]));
    assert!(single.path(0).is_err() && single.separator(1..=2).is_err());
    assert!(PostfixTree::new(0).is_err());
}

#[test]
fn paths_differ_in_length_unless_delta_is_a_power_of_two() {
    let tree = PostfixTree::new(3).unwrap();
    assert_eq!(
        [1, 2, 3].map(|leaf| tree.path(leaf).unwrap().len()),
        [3, 3, 2]
    );
}

#[test]
fn the_printed_interval_of_lemma_3_misses_a_blocked_step() {
    let (delta, d, t) = (2, 2, 2);
    let first_step_of_window = Contact::new(0, 2, delta * (d - 1) + 1);
    assert!(!paper::are_independent(
        Contact::new(0, 1, t),
        first_step_of_window,
        delta
    ));
    assert!(!(1..=t - delta * d).contains(&1));
    assert!((1..t - delta * (d - 2)).contains(&1));
}

#[test]
fn a_layer_need_not_be_bipartite() {
    // Flow on the double cover of a triangle has value 3, which would mean one and a half edges.
    let triangle = graph([(0, 1, 1), (1, 2, 1), (0, 2, 1)]);
    let found = solve(&triangle, 1, &options(Algorithm::Representative)).unwrap();
    assert_eq!((found.size(), found.upper_bound()), (1, 1));
}

#[test]
fn the_vectors_of_proposition_1_are_too_long_to_use() {
    assert_eq!(paper::family_size_bound(0, 2), Ok(1));
    assert_eq!(paper::family_size_bound(2, 2), Ok(30_045_015));
    assert_eq!(paper::family_size_bound(2, 8), Ok(96_926_348_578_605));
    assert_eq!(paper::family_size_bound(usize::MAX, 8), Ok(u128::MAX));
}
