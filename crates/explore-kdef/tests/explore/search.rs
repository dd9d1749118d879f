//! `auto` on graphs too large for brute force over every set.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use explore_kdef::generate::{crossing_rails, grid, random_outages};
use explore_kdef::tgraph_core::generate::{bursty_contacts, uniform_contacts, uniform_intervals};
use explore_kdef::tgraph_core::{Budget, StopFlag, Time, random};
use explore_kdef::tgraph_search::Settings;
use explore_kdef::{Algorithm, Exploration, Options};

use crate::support::{brute_force, checked, connected, intervals, shifted, using};

#[test]
fn the_search_and_its_proofs_agree_with_brute_force() {
    let mut searched = 0;
    for seed in 0..60 {
        let graph = match seed % 3 {
            0 => uniform_contacts(30, 120, 60, seed).unwrap().to_intervals(),
            1 => bursty_contacts(30, 330, 400, seed).unwrap().to_intervals(),
            _ => uniform_intervals(26, 75, 60, 4, seed).unwrap(),
        };
        let graph = shifted(
            &graph,
            [0, Time::MIN + 1, Time::MAX - 400, -9][seed as usize % 4],
        );
        let answer = checked(&graph, 0, &Options::new().with_seed(seed));
        assert_eq!(
            (answer.visited(), answer.arrival_time()),
            brute_force(&graph, 0),
            "seed {seed}"
        );
        searched += usize::from(answer.algorithm() == Algorithm::Auto && answer.visited() > 8);
    }
    assert!(searched > 20, "{searched}");
}

/// A memory limit too low for `exact` leaves small graphs to the heuristics and their bounds.
#[test]
fn bounds_hold_where_the_search_is_not_exact() {
    let cramped = Options::new().with_budget(Budget::new().with_memory_limit(60_000));
    for seed in 0..12 {
        let base = connected(14, seed as u32, &mut random::stream(seed, 0));
        let graph = random_outages(&base, 4, 3, 14 + 2 * seed as Time, seed).unwrap();
        let (answer, best) = (
            checked(&graph, 0, &cramped),
            checked(&graph, 0, &using(Algorithm::Exact)),
        );
        assert_eq!(answer.visited(), best.visited(), "seed {seed}");
        assert!(answer.lower_bound() <= best.arrival_time(), "seed {seed}");
    }
}

#[test]
fn a_grid_with_outages_takes_little_more_than_a_step_per_vertex() {
    let graph = random_outages(&grid(14, 14).unwrap(), 4, 7, 1000, 3).unwrap();
    let answer = checked(&graph, 30, &Options::new());
    assert!(answer.is_complete() && answer.arrival_time() < Some(200));
}

#[test]
fn times_at_the_limits_do_not_wrap_in_local_search() {
    for shift in [Time::MIN + 1, Time::MAX - 60] {
        let graph = shifted(
            &random_outages(&grid(8, 8).unwrap(), 30, 4, 60, 1).unwrap(),
            shift,
        );
        assert!(checked(&graph, 0, &Options::new()).visited() > 50);
    }
}

#[test]
fn a_seed_gives_the_same_answer_on_any_number_of_threads() {
    let graphs = [
        crossing_rails(60, 8, 900).unwrap(),
        uniform_intervals(60, 500, 900, 9, 1).unwrap(),
    ];
    for graph in graphs {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .unwrap();
            pool.install(|| checked(&graph, 0, &Options::new().with_seed(5)))
        });
        assert_eq!(one, three);
    }
}

#[test]
fn an_endless_search_reports_progress_and_returns_its_best_when_stopped() {
    let graph = uniform_contacts(300, 9000, 5000, 0).unwrap().to_intervals();
    let (flag, reports) = (StopFlag::new(), Arc::new(AtomicUsize::new(0)));
    let budget = Budget::new()
        .with_time_limit(Duration::MAX)
        .with_stop(flag.clone());
    let counter = Arc::clone(&reports);
    let budget = budget.with_progress(move |progress| {
        if progress.stage == "searching" && counter.fetch_add(1, Ordering::Relaxed) == 2 {
            flag.stop();
        }
    });
    assert!(checked(&graph, 0, &Options::new().with_budget(budget)).visited() > 100);
    assert_eq!(reports.load(Ordering::Relaxed), 3);
}

#[test]
fn statistics_name_the_tactics_that_ran_and_settings_leave_them_out() {
    let graph = uniform_contacts(90, 1000, 500, 2).unwrap().to_intervals();
    let brief = Settings::new().with_effort(0.1);
    let [priced, unpriced] = [brief.clone(), brief.without("price-bound")]
        .map(|settings| checked(&graph, 0, &Options::new().with_search(settings)));
    let bound_gains = |answer: &Exploration| {
        let mut entries = answer.statistics().iter();
        entries.find_map(|entry| (entry.tactic == "price-bound").then_some(entry.bound_gains))
    };
    assert!(bound_gains(&priced) > Some(0));
    assert_eq!(bound_gains(&unpriced), None);
    assert!(priced.visited_bound() < unpriced.visited_bound());
}

#[test]
fn no_time_at_all_still_gives_a_valid_answer() {
    let graph = random_outages(&grid(4, 4).unwrap(), 3, 2, 999, 0).unwrap();
    let options = Options::new().with_budget(Budget::new().with_time_limit(Duration::ZERO));
    assert!(checked(&graph, 0, &options).is_complete());
}

#[test]
fn a_false_delta_promises_nothing() {
    let graph = intervals(3, &[(0, 1, 0, 9000), (1, 2, 8000, 9000)]);
    assert_eq!(
        checked(&graph, 0, &Options::new().with_delta(2)).guarantee(),
        None
    );
}

#[test]
fn trees_are_explored_optimally() {
    for seed in 0..30 {
        let tree = random_outages(
            &connected(300, 0, &mut random::stream(seed, 0)),
            0,
            1,
            600,
            0,
        );
        assert!(checked(&tree.unwrap(), 5, &Options::new()).is_optimal());
    }
}

#[test]
fn hubs_and_long_paths_are_ordinary() {
    let n = 50_000;
    let shapes: [fn(u32) -> _; 4] = [
        |v| (0, v, 0, 1 << 40),
        |v| (0, v, i64::from(v), i64::from(v)),
        |v| (0, v, 2 * i64::from(v), 2 * i64::from(v) + 1),
        |v| (v - 1, v, 0, 1 << 40),
    ];
    for (shape, visited) in shapes.into_iter().zip([n, 2, n, n]) {
        let graph = intervals(n as usize, &(1..n).map(shape).collect::<Vec<_>>());
        let answer = checked(&graph, 0, &Options::new());
        assert!(answer.visited() == visited as usize && answer.is_optimal());
    }
}
