//! Bad arguments, refusals, budgets and progress.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use temporal_matching::tgraph_core::{
    self, Budget, ContactGraph, Interval, IntervalGraph, StopFlag, generate,
};
use temporal_matching::tgraph_search::Settings;
use temporal_matching::{Algorithm, CoverNumber, Error, Matching, Options, paper, solve};

use crate::brute_force::{graph, options};

fn hard() -> ContactGraph {
    generate::uniform_contacts(120, 4_000, 100, 3).unwrap()
}

/// A budget that is stopped when `stage` is first reported.
fn stopping_at(stage: &'static str) -> Budget {
    let flag = StopFlag::new();
    (Budget::new().with_stop(flag.clone())).with_progress(move |progress| {
        if progress.stage == stage {
            flag.stop();
        }
    })
}

#[test]
fn delta_must_be_positive() {
    let graph = graph([(0, 1, 0)]);
    for value in [0, -1, i64::MIN] {
        let refused = Error::NotPositive { name: "Δ", value };
        assert_eq!(solve(&graph, value, &Options::new()), Err(refused.clone()));
        let nu = paper::vertex_cover_number(&graph, value, &Budget::new());
        assert_eq!(nu, Err(refused));
    }
}

#[test]
fn representative_refuses_with_nu_and_an_alternative() {
    let graph = temporal_matching::generate::hubs(9, 60, 2, 40, 1).unwrap();
    let error = solve(&graph, 8, &options(Algorithm::Representative)).unwrap_err();
    let Error::FamiliesTooLarge { cover_number, .. } = error else {
        panic!("{error}");
    };
    assert_eq!(cover_number, CoverNumber::Exactly(9));
    let message = error.to_string();
    assert!(message.contains("ν = 9") && message.contains("`auto`"));
}

#[test]
fn exact_refuses_a_proof_out_of_reach() {
    let error = solve(&hard(), 10, &options(Algorithm::Exact)).unwrap_err();
    assert!(
        matches!(error, Error::ProofOutOfReach { size, upper_bound, .. } if size < upper_bound)
    );
    assert!(error.to_string().contains("ν"));
}

#[test]
fn a_stopped_search_returns_its_best_and_names_what_ran() {
    let graph = hard();
    let greedy = solve(&graph, 10, &options(Algorithm::Greedy)).unwrap();
    for algorithm in [Algorithm::Auto, Algorithm::Exact] {
        let stages = [
            ("reducing", Algorithm::Greedy),
            ("pricing", algorithm),
            ("searching", algorithm),
        ];
        for (stage, ran) in stages {
            let found = solve(
                &graph,
                10,
                &options(algorithm).with_budget(stopping_at(stage)),
            )
            .unwrap();
            assert_eq!((found.algorithm(), found.verify(&graph)), (ran, Ok(())));
            assert!(found.size() >= greedy.size() && !found.is_optimal());
        }
    }
}

#[test]
fn a_time_limit_ends_exact_without_an_error() {
    let budget = Budget::new().with_time_limit(Duration::from_millis(50));
    let found = solve(&hard(), 10, &options(Algorithm::Exact).with_budget(budget)).unwrap();
    assert!(!found.is_optimal());
}

#[test]
fn representative_reports_progress_and_has_no_partial_answer() {
    let graph = temporal_matching::generate::hubs(1, 5, 1, 1_200, 1).unwrap();
    let run = |budget| {
        solve(
            &graph,
            2,
            &options(Algorithm::Representative).with_budget(budget),
        )
    };
    assert_eq!(run(stopping_at("building families")), Err(Error::Stopped));

    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&seen);
    run(Budget::new().with_progress(move |p| log.lock().unwrap().push((p.done, p.total)))).unwrap();
    assert_eq!(seen.lock().unwrap().last(), Some(&(600, Some(600))));
}

#[test]
fn the_memory_limit_is_respected() {
    let tight = |algorithm| options(algorithm).with_budget(Budget::new().with_memory_limit(1_000));
    let found = solve(&hard(), 10, &tight(Algorithm::Auto)).unwrap();
    assert_eq!(found.algorithm(), Algorithm::Greedy);
    let exact = solve(&hard(), 10, &tight(Algorithm::Exact));
    assert!(matches!(
        exact,
        Err(Error::Core(tgraph_core::Error::OverLimit(_)))
    ));

    let hubs = temporal_matching::generate::hubs(2, 9, 1, 50, 1).unwrap();
    let refused = solve(&hubs, 8, &tight(Algorithm::Representative));
    assert!(matches!(
        refused,
        Err(Error::FamiliesTooLarge {
            memory: Some(_),
            ..
        })
    ));
}

#[test]
fn endless_intervals_are_refused() {
    let graph = IntervalGraph::new(2, vec![Interval::new(0, 1, 0, 1 << 60)]).unwrap();
    let refused = solve(&graph, 5, &Options::new());
    assert!(matches!(
        refused,
        Err(Error::Core(tgraph_core::Error::TooManyContacts { .. }))
    ));
}

/// Disjoint pairs that are together for `steps`.
fn long_intervals(pairs: u32, steps: i64) -> IntervalGraph {
    let rows = (0..pairs).map(|pair| Interval::new(2 * pair, 2 * pair + 1, 1, steps));
    IntervalGraph::new(2 * pairs as usize, rows.collect()).unwrap()
}

#[test]
fn a_matching_too_large_for_memory_is_refused_by_its_estimate() {
    let refused = solve(&long_intervals(1_000, 1_000_000), 1, &Options::new());
    assert!(matches!(
        refused,
        Err(Error::Core(tgraph_core::Error::TooManyContacts {
            contacts: 1_000_000_000,
            ..
        }))
    ));
}

#[test]
fn a_matching_too_large_to_list_in_time_is_refused() {
    let graph = long_intervals(2, 30_000_000);
    let late = Budget::new().with_time_limit(Duration::ZERO);
    let flag = StopFlag::new();
    flag.stop();
    for algorithm in [
        Algorithm::Auto,
        Algorithm::Greedy,
        Algorithm::Exact,
        Algorithm::Representative,
    ] {
        let run = |budget| solve(&graph, 1, &options(algorithm).with_budget(budget));
        assert!(matches!(
            run(late.clone()),
            Err(Error::TooLargeForTimeLimit {
                pairings: 60_000_000,
                ..
            })
        ));
        assert_eq!(
            run(Budget::new().with_stop(flag.clone())),
            Err(tgraph_core::Error::Stopped.into())
        );
    }
    // A short pass is finished, however late.
    let found = solve(
        &long_intervals(2, 1_000),
        1,
        &Options::new().with_budget(late),
    );
    let found = found.unwrap();
    assert_eq!(found.size(), 2_000);
    assert!(!found.is_cut_short());
}

#[test]
fn a_slow_first_pass_stops_with_what_it_has_and_a_true_bound() {
    // The pass uses up its events while it still has few pairings.
    let pairs = (0..400).flat_map(|u| (0..u).map(move |v| Interval::new(u, v, 0, 4_999)));
    let graph = IntervalGraph::new(400, pairs.collect()).unwrap();
    let late = Budget::new().with_time_limit(Duration::ZERO);
    let found = solve(&graph, 1, &Options::new().with_budget(late)).unwrap();
    assert_eq!(
        (found.upper_bound(), found.verify(&graph)),
        (1_000_000, Ok(()))
    );
    assert!((1..=100_000).contains(&found.size()));
    assert!(found.is_cut_short());
}

#[test]
fn the_statistics_name_the_tactics_that_ran() {
    let search = Settings::new().with_effort(0.1);
    let run = |search| solve(&hard(), 10, &Options::new().with_search(search)).unwrap();
    let entry = |found: &Matching| {
        let mut entries = found.statistics().iter().copied();
        entries.find(|entry| entry.tactic == "annealing")
    };
    let annealing = entry(&run(search.clone())).unwrap();
    assert!(annealing.work > 0 && annealing.answer_gains > 0 && annealing.bound_gains == 0);
    assert_eq!(entry(&run(search.without("annealing"))), None);
}

#[test]
fn the_generator_checks_its_arguments() {
    use temporal_matching::generate::hubs;
    assert!(hubs(0, 5, 1, 10, 0).is_err());
    assert!(hubs(1, 5, 1, -1, 0).is_err());
    assert!(hubs(1 << 29, 5, 1 << 29, 1 << 29, 0).is_err());
    assert_eq!(hubs(2, 5, 1, 10, 4), hubs(2, 5, 1, 10, 4));
}
