//! Erlebach and Spooner, section 3.

use explore_kdef::Algorithm;
use explore_kdef::generate::{blocking_adversary, random_outages, rotating_stars};
use explore_kdef::paper::{BalancedCover, SpanningTree, Subtree};
use explore_kdef::tgraph_core::{Vertex, Window, random};
use rand::RngExt;

use crate::support::{checked, connected, using};

fn edges(subtree: &Subtree) -> Vec<(Vertex, Vertex)> {
    let tour = subtree.tour();
    let crossings = tour
        .iter()
        .copied()
        .zip(tour.iter().copied().cycle().skip(1));
    crossings.filter(|(u, v)| u < v).collect()
}

#[test]
fn splits_and_covers_are_balanced() {
    for seed in 0..300 {
        let mut rng = random::stream(seed, 0);
        let n = rng.random_range(2..40);
        let graph = random_outages(&connected(n, 0, &mut rng), 0, 1, 1, 0).unwrap();
        let mut cover =
            BalancedCover::new(&SpanningTree::most_stable(&graph, Window::ALL).unwrap());
        loop {
            let mut covered: Vec<_> = cover.subtrees().iter().flat_map(edges).collect();
            covered.sort_unstable();
            assert_eq!(covered, graph.edges());
            let sizes = || cover.subtrees().iter().map(Subtree::size);
            assert!(
                sizes().max().unwrap() <= 3 * sizes().min().unwrap(),
                "Lemma 3.2"
            );
            for subtree in cover.subtrees() {
                let Some((first, second)) = subtree.split() else {
                    continue;
                };
                assert!(
                    3 * first.size().min(second.size()) >= subtree.size(),
                    "Lemma 3.1"
                );
            }
            if !cover.refine() {
                break;
            }
        }
        assert_eq!(cover.subtrees().len(), n as usize - 1);
    }
}

#[test]
fn the_walk_keeps_its_guarantee() {
    for seed in 0..80 {
        let mut rng = random::stream(seed, 0);
        let (n, k) = (rng.random_range(2..60), rng.random_range(1..5));
        let (base, steps) = (connected(n, n, &mut rng), 200 * i64::from(n));
        let graph = match seed % 2 {
            0 => random_outages(&base, k, rng.random_range(1..50), steps, seed).unwrap(),
            _ => blocking_adversary(&base, k, steps).unwrap().0,
        };
        assert!(
            checked(&graph, 1, &using(Algorithm::SubtreeCover))
                .guarantee()
                .is_some()
        );
    }
}

#[test]
fn a_large_deficiency_costs_at_most_n_squared() {
    let answer = checked(
        &rotating_stars(12, 200).unwrap(),
        0,
        &using(Algorithm::SubtreeCover),
    );
    assert_eq!(answer.guarantee(), Some(11 * 11 - 1));
}
