//! Each construction of the paper against its own claim.

use timeline_cover::paper::{self, Kernel, Relaxation, UnionGraph};
use timeline_cover::tgraph_core::petgraph::unionfind::UnionFind;
use timeline_cover::tgraph_core::{Budget, ContactGraph, Vertex};
use timeline_cover::{Algorithm, Objective, Options, generate, solve, verify};

use crate::brute_force::{one_per_time, optima, random_graph, run, small_graph, total};

fn duration(graph: &ContactGraph) -> u128 {
    graph
        .lifetime()
        .map_or(0, |lifetime| u128::from(lifetime.steps() - 1))
}

#[test]
fn preprocessing_keeps_the_optimum_and_lifts_it() {
    for graph in (0..1000)
        .map(small_graph)
        .chain((0..1000).map(one_per_time))
    {
        let (least, _) = optima(&graph);
        for phase in [
            paper::remove_leaves,
            paper::remove_cycles,
            paper::preprocess,
        ] {
            let reduction = phase(&graph);
            let lifted = reduction
                .lift(run(reduction.graph(), Algorithm::Exact).timeline())
                .unwrap();
            assert_eq!(
                verify(&graph, Objective::Total, &lifted, least),
                Ok(()),
                "{graph:?}"
            );
        }
        let union = UnionGraph::new(paper::preprocess(&graph).graph());
        assert!((0..graph.vertex_count()).all(|v| union.global_degree(Vertex::from_index(v)) != 1));
    }
}

#[test]
fn the_second_phase_removes_a_pair_that_meets_twice_but_not_a_cycle_with_a_chord() {
    let pair = ContactGraph::from_triples([(0, 1, 1), (0, 1, 9)]).unwrap();
    assert!(paper::remove_cycles(&pair).graph().contacts().is_empty());
    let chorded =
        ContactGraph::from_triples([(0, 1, 1), (1, 2, 2), (2, 3, 3), (0, 3, 4), (0, 2, 5)])
            .unwrap();
    let reduction = paper::preprocess(&chorded);
    assert_eq!(reduction.graph().contacts(), chorded.contacts());
    assert!(reduction.lift(&[]).is_err());
}

#[test]
fn the_two_sat_test_decides_every_length() {
    for graph in (0..2000).map(small_graph) {
        let least = optima(&graph).1 as u64;
        let cover = paper::cover_within(&graph, least).unwrap();
        assert_eq!(verify(&graph, Objective::Max, &cover, least.into()), Ok(()));
        assert!(least == 0 || paper::cover_within(&graph, least - 1).is_none());
        assert_eq!(paper::cover_within(&graph, 0).is_some(), least == 0);
        assert!(paper::cover_within(&graph, u64::MAX).is_some());
    }
}

#[test]
fn the_first_phase_covers_frequent_pairs_within_lemma_4() {
    for graph in (0..2000).map(small_graph) {
        let chosen = paper::frequent_pair_cover(&graph);
        assert!(chosen.len() as u128 <= 2 * optima(&graph).0);
        for (u, v, labels) in UnionGraph::new(&graph).edges() {
            assert!(labels.len() < 3 || chosen.contains(&u) || chosen.contains(&v));
        }
    }
}

#[test]
fn both_roundings_cover_and_report_a_true_bound() {
    for graph in (0..2000).map(small_graph) {
        let (least, _) = optima(&graph);
        for algorithm in [Algorithm::Rounding, Algorithm::Derandomized] {
            let cover = run(&graph, algorithm);
            assert!(
                cover.lower_bound() <= least && least <= cover.span(),
                "{graph:?}"
            );
            assert_eq!(cover.span() == 0, least == 0);
        }
    }
}

#[test]
fn the_program_is_a_relaxation_and_derandomizing_keeps_its_promise() {
    for seed in 0..1500 {
        let graph = random_graph(8, 14, [2, 3, 20][seed as usize % 3], seed);
        let relaxation = Relaxation::new(&graph, &Budget::new()).unwrap();
        assert!(relaxation.value() <= optima(&graph).0 as f64 + 1e-6);
        let cover = relaxation.derandomize();
        assert_eq!(
            verify(&graph, Objective::Total, &cover, total(&cover)),
            Ok(())
        );
        if paper::frequent_pair_cover(&graph).is_empty() {
            assert!(total(&cover) as f64 <= 1.5 * relaxation.expected_span() + 1e-6);
        }
    }
}

#[test]
fn the_expected_span_is_the_mean_of_the_rounding() {
    let triangle = [(0, 1), (1, 2), (0, 2)].into_iter();
    let graph =
        ContactGraph::from_triples(triangle.flat_map(|(u, v)| [0, 3, 10].map(|t| (u, v, t))))
            .unwrap();
    let relaxation = Relaxation::new(&graph, &Budget::new()).unwrap();
    let mean = (0..20_000)
        .map(|seed| total(&relaxation.round(seed)))
        .sum::<u128>() as f64
        / 20_000.0;
    assert!((mean - relaxation.expected_span()).abs() < 0.2, "{mean}");
    assert!((relaxation.value() - 1.5).abs() < 1e-9);
}

#[test]
fn an_odd_cycle_refutes_lemma_5() {
    let graph = generate::odd_cycle(301).unwrap();
    assert_eq!(run(&graph, Algorithm::Exact).span(), 1);
    for seed in 0..5 {
        let options = Options::new()
            .with_algorithm(Algorithm::Rounding)
            .with_seed(seed);
        assert!(solve(&graph, &options).unwrap().span() > 290);
    }
}

#[test]
fn the_kernel_is_small_and_equivalent() {
    for graph in (0..2000).map(one_per_time) {
        let (least, _) = optima(&graph);
        let near = u64::try_from(least).unwrap_or(u64::MAX);
        for k in [
            0,
            2,
            near.saturating_sub(1),
            near,
            near.saturating_add(3),
            u64::MAX,
        ] {
            let Some(kernel) = Kernel::new(&graph, k).unwrap() else {
                assert!(least > k.into());
                continue;
            };
            let (small, k) = (kernel.graph(), u128::from(k));
            assert!(
                small.vertex_count() as u128 <= 8 * k && small.contacts().len() as u128 <= 9 * k
            );
            assert!(duration(small) <= (9 * k).saturating_mul(k + 1));
            let cover = run(small, Algorithm::Exact);
            assert_eq!(cover.span().min(k + 1), least.min(k + 1), "{graph:?}");
            let lifted = kernel.lift(cover.timeline()).unwrap();
            let span = if least <= k { least } else { total(&lifted) };
            assert_eq!(verify(&graph, Objective::Total, &lifted, span), Ok(()));
        }
        let cover = run(&graph, Algorithm::Kernel);
        assert_eq!(
            (cover.span(), cover.is_optimal()),
            (least, true),
            "{graph:?}"
        );
    }
}

fn is_feedback_set(graph: &ContactGraph, has: impl Fn(Vertex) -> bool) -> bool {
    let mut trees = UnionFind::new(graph.vertex_count());
    graph
        .contacts()
        .iter()
        .all(|c| has(c.u) || has(c.v) || trees.union(c.u.id(), c.v.id()))
}

#[test]
fn the_feedback_set_is_within_twice_the_least() {
    for seed in 0..2000 {
        let graph = random_graph(9, seed as usize % 24, 50, seed);
        let set = paper::feedback_vertex_set(&graph);
        assert!(is_feedback_set(&graph, |v| set.contains(&v)));
        let feasible =
            (0..1u32 << 9).filter(|mask| is_feedback_set(&graph, |v| mask >> v.id() & 1 == 1));
        assert!(set.len() as u32 <= 2 * feasible.map(u32::count_ones).min().unwrap());
    }
}

#[test]
fn the_feedback_cover_keeps_the_ratio_of_theorem_4() {
    for graph in (0..3000).map(one_per_time) {
        let (least, _) = optima(&graph);
        let cover = run(&graph, Algorithm::Feedback);
        assert!(cover.span() <= (4 * duration(&graph)).saturating_mul(least));
        assert!(cover.lower_bound() <= least, "{graph:?}");
    }
}
