//! `auto`, `exact` and the least maximum span.

use timeline_cover::tgraph_core::{Contact, ContactGraph, Interval, IntervalGraph, Window};
use timeline_cover::{Activity, Algorithm, Objective, Options, solve};

use crate::brute_force::{
    one_per_time, optima, optimum_by_intervals, random_graph, run, small_graph,
};

#[test]
fn auto_and_exact_prove_the_optimum_of_small_graphs() {
    for graph in (0..3000)
        .map(small_graph)
        .chain((0..1000).map(one_per_time))
    {
        let (least, _) = optima(&graph);
        for algorithm in [Algorithm::Auto, Algorithm::Exact] {
            let cover = run(&graph, algorithm);
            assert_eq!(
                (cover.span(), cover.lower_bound()),
                (least, least),
                "{graph:?}"
            );
            assert_eq!(cover.algorithm(), algorithm);
        }
    }
}

#[test]
fn dense_graphs_get_their_optimum() {
    for seed in 0..300 {
        let graph = random_graph(
            4 + seed as u32 % 3,
            60,
            [5, 9, 14][seed as usize / 3 % 3],
            seed,
        );
        let least = optimum_by_intervals(&graph);
        for algorithm in [Algorithm::Auto, Algorithm::Exact] {
            let cover = run(&graph, algorithm);
            assert_eq!(
                (cover.span(), cover.is_optimal()),
                (least, true),
                "{graph:?}"
            );
        }
    }
}

#[test]
fn the_optimum_survives_reversing_time_and_renaming_vertices() {
    for seed in 0..30 {
        let graph = random_graph(24, 80, [6, 1000][seed as usize % 2], seed);
        let mirrored = graph
            .contacts()
            .iter()
            .map(|c| Contact::new(23 - c.u.id(), 23 - c.v.id(), -c.time));
        let mirrored = ContactGraph::new(24, mirrored.collect()).unwrap();
        let (one, other) = (
            run(&graph, Algorithm::Auto),
            run(&mirrored, Algorithm::Exact),
        );
        assert!(one.is_optimal() && other.is_optimal());
        assert_eq!(one.span(), other.span());
    }
}

#[test]
fn the_least_maximum_span_is_exact() {
    let options = Options::new().with_objective(Objective::Max);
    for graph in (0..4000)
        .map(small_graph)
        .chain((0..1000).map(one_per_time))
    {
        let cover = solve(&graph, &options).unwrap();
        assert_eq!(cover.verify(&graph), Ok(()));
        assert_eq!(
            (cover.span(), cover.is_optimal()),
            (optima(&graph).1, true),
            "{graph:?}"
        );
        assert_eq!(cover.algorithm(), Algorithm::Exact);
    }
}

#[test]
fn a_span_can_exceed_64_bits() {
    let Window { start, end } = Window::ALL;
    let pairs =
        (0..4).flat_map(|pair| [start, -1, 0, end].map(|time| (2 * pair, 2 * pair + 1, time)));
    let cover = run(&ContactGraph::from_triples(pairs).unwrap(), Algorithm::Auto);
    assert_eq!(cover.span(), 4 * u128::from(end.unsigned_abs() + 1));
    assert!(cover.is_optimal());
}

#[test]
fn every_vertex_with_a_contact_gets_one_interval() {
    let graph = ContactGraph::new(5, vec![Contact::new(1, 3, 7)]).unwrap();
    let expected = [Activity::new(1, 7, 7), Activity::new(3, 7, 7)];
    assert_eq!(run(&graph, Algorithm::Auto).timeline(), expected);
}

#[test]
fn a_graph_of_intervals_is_covered_at_every_step() {
    let graph = IntervalGraph::new(
        3,
        vec![Interval::new(0, 1, 0, 9), Interval::new(1, 2, 5, 14)],
    )
    .unwrap();
    let cover = solve(&graph, &Options::new()).unwrap();
    assert_eq!(cover.verify(&graph), Ok(()));
    assert_eq!(cover.span(), 4 + 4 + 4);
}

#[test]
fn long_paths_and_big_stars_need_no_deep_recursion() {
    let path = (0..100_000).map(|v| (v, v + 1, i64::from(v)));
    let star = (1..50_000).map(|leaf| (0, leaf, i64::from(leaf)));
    for graph in [
        ContactGraph::from_triples(path),
        ContactGraph::from_triples(star),
    ] {
        let graph = graph.unwrap();
        for algorithm in [
            Algorithm::Auto,
            Algorithm::Rounding,
            Algorithm::Feedback,
            Algorithm::Kernel,
        ] {
            assert_eq!(run(&graph, algorithm).span(), 0);
        }
    }
}

#[test]
fn cliques_bound_a_dense_graph_beyond_branch_and_bound() {
    // Prices on contacts alone prove at most half of the vertices' whole lifetimes.
    let graph = random_graph(20, 2500, 100_000, 0);
    let cover = run(&graph, Algorithm::Auto);
    assert!(
        cover.lower_bound() <= cover.span() && cover.lower_bound() > 20 * 80_000,
        "{cover:?}"
    );
}
