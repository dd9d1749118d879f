//! Every algorithm against the optimum.

use temporal_matching::tgraph_core::{ContactGraph, Time, generate, petgraph};
use temporal_matching::{Algorithm, Options, paper, solve};

use crate::brute_force::{graph, is_matching, optimum, options, small};

const EXACT: [Algorithm; 3] = [Algorithm::Auto, Algorithm::Exact, Algorithm::Representative];

#[track_caller]
fn assert_finds(algorithms: &[Algorithm], graph: &ContactGraph, delta: Time, size: usize) {
    for &algorithm in algorithms {
        let found = solve(graph, delta, &options(algorithm)).unwrap();
        let outcome = (found.size(), found.upper_bound(), found.algorithm());
        assert_eq!(outcome, (size, size, algorithm), "Δ = {delta}, {graph:?}");
        assert_eq!(found.verify(graph), Ok(()));
    }
}

#[test]
fn exact_algorithms_agree_with_brute_force() {
    for seed in 0..3_000 {
        let (graph, delta) = small(seed, 9, 24, 14);
        assert_finds(&EXACT, &graph, delta, optimum(&graph, delta));
    }
}

#[test]
fn search_is_optimal_where_reductions_do_little() {
    for seed in 0..600 {
        let (graph, delta) = small(seed, 13, 110, 14);
        assert_finds(&EXACT[..2], &graph, delta, optimum(&graph, delta));
    }
}

#[test]
fn representative_and_search_agree_on_long_graphs() {
    for (seed, (hubs, draws, delta)) in (0..).zip([(1, 3, 64), (2, 1, 8), (2, 4, 5), (3, 1, 3)]) {
        let graph = temporal_matching::generate::hubs(hubs, 4, draws, 500, seed).unwrap();
        let size = solve(&graph, delta, &options(Algorithm::Exact))
            .unwrap()
            .size();
        assert_finds(&EXACT, &graph, delta, size);
    }
}

#[test]
fn greedy_finds_half_and_bounds_the_optimum() {
    for seed in 0..2_000 {
        let (graph, delta) = small(seed, 9, 30, 14);
        let found = solve(&graph, delta, &options(Algorithm::Greedy)).unwrap();
        assert!(is_matching(found.contacts(), delta));
        assert!(optimum(&graph, delta) <= found.upper_bound(), "seed {seed}");
        assert!(found.upper_bound() <= 2 * found.size(), "seed {seed}");
    }
}

#[test]
fn static_cases_agree_with_petgraph() {
    for seed in 0..120 {
        let n = 10 + seed as usize;
        let graph =
            generate::uniform_contacts(n, n + n * (seed as usize % 4) / 2, 3, seed).unwrap();
        let edges = graph.contacts().iter().map(|c| (c.u.id(), c.v.id()));
        let union = petgraph::graph::UnGraph::<(), ()>::from_edges(edges);
        assert_finds(
            &EXACT,
            &graph,
            3,
            petgraph::algo::maximum_matching(&union).len(),
        );
    }
}

#[test]
fn delta_one_matches_inside_odd_cycles() {
    let pentagons = (0..3).flat_map(|time| (0..5).map(move |v| (v, (v + 1) % 5, time)));
    assert_finds(&EXACT, &graph(pentagons), 1, 6);
}

#[test]
fn empty_graph_has_the_empty_matching() {
    assert_finds(&EXACT, &ContactGraph::default(), 5, 0);
    assert_finds(&[Algorithm::Greedy], &ContactGraph::default(), 5, 0);
}

#[test]
fn extreme_times_do_not_wrap() {
    // Stretching time and Δ alike changes nothing; 14 steps of this length span nearly all times.
    let stretch = Time::MAX / 7;
    for seed in 0..300 {
        let (plain, delta) = small(seed, 7, 20, 14);
        let far = |time: Time| {
            (i128::from(Time::MIN + 1) + i128::from(time) * i128::from(stretch)) as Time
        };
        let stretched = graph((plain.contacts().iter()).map(|c| (c.u.id(), c.v.id(), far(c.time))));
        assert_finds(&EXACT, &stretched, delta * stretch, optimum(&plain, delta));
    }
    let ends = graph([
        (0, 1, Time::MIN + 1),
        (0, 1, -1),
        (0, 1, 0),
        (0, 1, Time::MAX - 1),
    ]);
    assert_finds(&EXACT, &ends, Time::MAX, 2);
}

#[test]
fn intervals_give_the_answer_of_their_contacts() {
    let budget = temporal_matching::tgraph_core::Budget::new();
    for seed in 0..100 {
        let intervals = generate::uniform_intervals(6, 8, 20, 6, seed).unwrap();
        let best = optimum(&intervals.to_contacts(&budget).unwrap(), 3);
        let found = solve(&intervals, 3, &Options::new()).unwrap();
        assert_eq!((found.size(), found.verify(&intervals)), (best, Ok(())));
        assert_eq!(paper::has_matching(&intervals, 3, best, &budget), Ok(true));
        assert_eq!(
            paper::has_matching(&intervals, 3, best + 1, &budget),
            Ok(false)
        );
    }
}

#[test]
fn long_paths_and_large_stars_are_solved() {
    let star = graph((1..=50_000).map(|leaf| (0, leaf, leaf.into())));
    for (delta, size) in [(1, 50_000), (7, 7_143), (20_000, 3), (1 << 40, 1)] {
        assert_finds(&EXACT[..2], &star, delta, size);
    }
    let path = graph((0..100_000).map(|v| (v, v + 1, Time::from(v * 7 % 5))));
    assert_finds(&EXACT, &path, 5, 50_000);
}

#[test]
fn reductions_are_safe_across_stretches_of_time() {
    // Long enough to be reduced in several stretches, each cut in the middle of its conflicts.
    for seed in 0..3 {
        let graph = temporal_matching::generate::hubs(2, 6, 1, 20_000, seed).unwrap();
        let size = solve(&graph, 3, &options(Algorithm::Representative))
            .unwrap()
            .size();
        assert_finds(&EXACT[1..2], &graph, 3, size);
    }
}

#[test]
fn a_seed_gives_one_answer_on_any_number_of_threads() {
    let graph = generate::uniform_contacts(30, 1_500, 150, 1).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        (pool.unwrap()).install(|| solve(&graph, 8, &Options::new().with_seed(5)).unwrap())
    });
    assert!(
        !one.is_optimal(),
        "the local search must have had work to do"
    );
    assert_eq!(one, three);
    assert_eq!(one.verify(&graph), Ok(()));
}
