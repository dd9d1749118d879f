//! `exact` and the bounds, against brute force.

use explore_kdef::tgraph_core::generate::{uniform_contacts, uniform_intervals};
use explore_kdef::tgraph_core::{ContactGraph, IntervalGraph, Time, Vertex, random};
use explore_kdef::{Algorithm, Options, generate, solve};
use rand::RngExt;

use crate::support::{brute_force, checked, connected, intervals, shifted, using};

fn small_graph(seed: u64) -> IntervalGraph {
    let mut rng = random::stream(seed, 1);
    let (n, edges, steps) = (
        rng.random_range(2..9),
        rng.random_range(0..30),
        rng.random_range(1..20),
    );
    match seed % 3 {
        0 => uniform_contacts(n, edges, steps, seed)
            .unwrap()
            .to_intervals(),
        1 => uniform_intervals(n, edges, steps, 6, seed).unwrap(),
        _ => {
            let base = connected(n as u32, rng.random_range(0..5), &mut rng);
            generate::random_outages(&base, 2, 2, steps, seed).unwrap()
        }
    }
}

#[test]
fn exact_and_auto_equal_brute_force() {
    for seed in 0..1500 {
        let shift = [0, -7, Time::MIN + 1, Time::MAX - 20][seed as usize % 4];
        let graph = shifted(&small_graph(seed), shift);
        let expected = brute_force(&graph, 0);
        for algorithm in [Algorithm::Exact, Algorithm::Auto] {
            let answer = checked(&graph, 0, &using(algorithm));
            assert_eq!(
                (answer.visited(), answer.arrival_time()),
                expected,
                "seed {seed}"
            );
            assert!(answer.is_optimal());
        }
    }
}

#[test]
fn the_bounds_of_the_papers_algorithms_hold() {
    let mut answers = 0;
    for seed in 0..900 {
        let graph = small_graph(seed);
        let (visited, arrival) = brute_force(&graph, 0);
        for algorithm in [
            Algorithm::Roundabout,
            Algorithm::SubtreeCover,
            Algorithm::Circuits,
        ] {
            let Ok(answer) = solve(&graph, Vertex::new(0), &using(algorithm)) else {
                continue;
            };
            answer.verify(&graph).unwrap();
            assert!(answer.visited_bound() >= visited, "seed {seed}");
            assert!(answer.lower_bound() <= arrival, "seed {seed}");
            answers += 1;
        }
    }
    assert!(answers > 600);
}

#[test]
fn a_lone_vertex_is_explored_at_once_by_every_algorithm() {
    use Algorithm::{Auto, Circuits, Exact, Roundabout, SubtreeCover};
    for algorithm in [Auto, Roundabout, SubtreeCover, Circuits, Exact] {
        let answer = checked(&intervals(1, &[]), 0, &using(algorithm));
        assert!(answer.is_complete() && answer.is_optimal());
        assert_eq!(answer.arrival_time(), None);
    }
}

#[test]
fn simultaneous_edges_do_not_chain() {
    let graph = ContactGraph::from_triples([(1, 2, 5), (0, 1, 5)]).unwrap();
    let answer = solve(&graph, Vertex::new(0), &Options::new()).unwrap();
    assert_eq!(answer.unvisited(), [Vertex::new(2)]);
    assert!(answer.is_optimal() && !answer.is_complete());
}

#[test]
fn the_widest_lifetime_does_not_wrap() {
    use Algorithm::{Auto, Circuits, Exact, Roundabout, SubtreeCover};
    let (first, last) = (Time::MIN + 1, Time::MAX - 1);
    let mut rows: Vec<_> = (1..6).map(|v| (v - 1, v, first, last)).collect();
    rows.push((0, 5, 0, last));
    for algorithm in [Auto, Roundabout, SubtreeCover, Circuits, Exact] {
        let answer = checked(&intervals(6, &rows), 2, &using(algorithm));
        assert!(
            answer.is_complete() && answer.guarantee().is_some(),
            "{algorithm}"
        );
    }
    let ends = intervals(3, &[(0, 1, first, first), (1, 2, last, last)]);
    assert_eq!(
        checked(&ends, 0, &Options::new()).arrival_time(),
        Some(last)
    );
}
