use stochastic_journeys::arrival::{Algorithm, Answer, Options, solve};
use stochastic_journeys::tgraph_core::Budget;
use stochastic_journeys::{Error, ModelBuilder, generate, paper};

use crate::{Case, assert_close, brute_force, case, holds, model, on_threads, random_case};

fn run((model, source, target): &Case, algorithm: Algorithm) -> Result<Answer, Error> {
    solve(
        model,
        *source,
        *target,
        &Options::new().with_algorithm(algorithm),
    )
}

fn sample((model, source, target): &Case, epsilon: f64, seed: u64) -> Answer {
    let options = Options::new()
        .with_algorithm(Algorithm::Sampling)
        .with_confidence(1.0 - 1e-6);
    solve(
        model,
        *source,
        *target,
        &options.with_epsilon(epsilon).with_seed(seed),
    )
    .unwrap()
}

#[test]
fn known_values() {
    for (rows, columns, table, truth) in [
        (2, 2, &[0.5][..], 80.0 / 27.0),
        (2, 2, &[0.2, 0.7], 5.962_412_20),
        (2, 3, &[0.2, 0.7], 8.199_478_49),
    ] {
        let grid = case(generate::grid(rows, columns, table));
        assert_close(
            run(&grid, Algorithm::Exact).unwrap().expected(),
            truth,
            1e-8,
        );
        assert_close(run(&grid, Algorithm::Auto).unwrap().expected(), truth, 1e-7);
    }
}

#[test]
fn every_algorithm_agrees_with_brute_force() {
    let (mut infinite, mut series_parallel) = (0, 0);
    for seed in 0..400 {
        let case = random_case(seed, (seed / 6 % 4) as u32, (seed % 7) as u32);
        let (truth, tail) = brute_force::arrival(&case);
        infinite += u32::from(truth.is_infinite());
        for algorithm in [Algorithm::Auto, Algorithm::Exact, Algorithm::SeriesParallel] {
            let answer = match run(&case, algorithm) {
                Err(Error::HasMemory { .. } | Error::NotSeriesParallel { .. })
                    if algorithm == Algorithm::SeriesParallel =>
                {
                    continue;
                }
                answer => answer.unwrap(),
            };
            series_parallel += u32::from(answer.algorithm() == Algorithm::SeriesParallel);
            assert_close(answer.expected(), truth, 1e-6);
            assert!(
                holds(answer.estimate(), truth),
                "seed {seed}: {truth} {answer:?}"
            );
            let computed = answer.distribution().samples().is_none();
            for (time, left) in (0..).zip(&tail) {
                let error = answer.distribution().at_most(time) + left - 1.0;
                assert!(
                    error.abs() < if computed { 1e-6 } else { 0.05 },
                    "seed {seed}"
                );
            }
        }
        assert!(holds(
            run(&case, Algorithm::RouteBounds).unwrap().estimate(),
            truth
        ));
        let sampled = sample(&case, 0.03, seed);
        assert!(
            holds(sampled.estimate(), truth),
            "seed {seed}: {truth} {sampled:?}"
        );
        assert_close(sampled.expected(), truth, 0.03);
    }
    assert!((50..300).contains(&infinite) && series_parallel > 50);
}

#[test]
fn series_parallel_agrees_with_the_exact_chain_and_the_quadratic_recurrence() {
    for seed in 0..40 {
        let range = [0.05..=1.0, 0.01..=0.05][seed as usize % 2].clone();
        let case = case(generate::series_parallel(
            2 + seed as usize % 11,
            range,
            seed,
        ));
        let answer = run(&case, Algorithm::SeriesParallel).unwrap();
        let truth = run(&case, Algorithm::Exact).unwrap().expected();
        assert!(holds(answer.estimate(), truth) && answer.upper() - answer.lower() < 1e-6);
        let tail = paper::series_parallel_tail(&case.0, case.1, case.2, 300, &Budget::new());
        for (time, left) in (0..).zip(tail.unwrap()) {
            assert!((answer.distribution().at_most(time) + left - 1.0).abs() < 1e-8);
        }
    }
}

#[test]
fn series_parallel_ignores_what_lies_on_no_route() {
    let mut builder = ModelBuilder::new();
    for pair in ["sa", "ay", "sb", "by"] {
        builder.memoryless(&pair[..1], &pair[1..], 0.5).unwrap();
    }
    for pair in ["ap", "aq", "ar", "pq", "qr", "pr", "yz", "wx", "ss"] {
        builder.markov(&pair[..1], &pair[1..], 0.1, 0.2).unwrap();
    }
    builder.memoryless("a", "b", 0.0).unwrap();
    let (s, y) = (builder.vertex("s"), builder.vertex("y"));
    let answer = run(&(builder.clone().build(), s, y), Algorithm::SeriesParallel).unwrap();
    assert_close(answer.expected(), 80.0 / 27.0, 1e-7);

    let bridge = (builder.memoryless("a", "b", 0.5).unwrap().build(), s, y);
    let refusal = run(&bridge, Algorithm::SeriesParallel).unwrap_err();
    assert!(
        matches!(refusal, Error::NotSeriesParallel { .. }),
        "{refusal}"
    );
    assert_eq!(
        run(&bridge, Algorithm::Auto).unwrap().algorithm(),
        Algorithm::Exact
    );
}

#[test]
fn rare_edges_keep_their_digits() {
    for p in [1e-4, 1e-9, 1e-15, 1e-40] {
        // In the limit the waits are exponential, and the mean is 5/4p.
        let square = case(generate::grid(2, 2, &[p]));
        assert_close(
            run(&square, Algorithm::Auto).unwrap().expected(),
            1.25 / p,
            1e-3,
        );
        assert!(holds(sample(&square, 0.05, 0).estimate(), 1.25 / p));
        for table in [&[p, 0.5][..], &[p, 0.5, p, 0.25]] {
            let bursty = case(generate::path(2, table));
            assert_close(
                run(&bursty, Algorithm::Auto).unwrap().expected(),
                2.0 / p,
                1e-3,
            );
            assert!(holds(sample(&bursty, 0.05, 0).estimate(), 2.0 / p));
        }
    }
}

#[test]
fn a_late_look_at_an_edge_finds_it_in_the_right_state() {
    // The first edge is present at times 1, 5, 9, ...; the others are slow to forget.
    let periodic = [1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
    for table in [
        &periodic[..],
        &[0.01, 0.98],
        &[0.9, 0.02],
        &[0.02, 0.9, 0.7, 0.1],
    ] {
        let case = model(&[
            ("s", "a", &[0.0, 1.0, 0.0, 0.97], "11"),
            ("s", "a", &[0.3], ""),
            ("a", "y", table, ""),
        ]);
        let late = model(&[("s", "a", &[0.04], ""), ("a", "y", table, "")]);
        for case in [case, late] {
            let truth = run(&case, Algorithm::Exact).unwrap().expected();
            assert!(
                holds(sample(&case, 0.005, 1).estimate(), truth),
                "{table:?}"
            );
        }
    }
}

#[test]
fn searching_from_both_ends_draws_each_edge_once() {
    for (vertices, edges, table) in [
        (10, 22, &[0.03][..]),
        (10, 16, &[0.6]),
        (6, 8, &[0.002, 0.6]),
        (4, 5, &[0.002, 0.5, 0.2, 0.6]),
    ] {
        let case = case(generate::random(vertices, edges, table, 2));
        let truth = run(&case, Algorithm::Exact).unwrap().expected();
        assert!(holds(sample(&case, 0.01, 3).estimate(), truth), "{table:?}");
    }
}

#[test]
fn series_parallel_stops_where_many_routes_end_the_tail() {
    let answer = run(&case(generate::gap(30_000)), Algorithm::Auto).unwrap();
    let none_present = (1.0 - 30_000.0_f64.powf(-0.9)).powi(29_998);
    assert_eq!(answer.algorithm(), Algorithm::SeriesParallel);
    assert!(holds(answer.estimate(), 1.0 + 1.0 / (1.0 - none_present)));
}

#[test]
fn a_rare_slow_outcome_is_not_left_out_of_the_bounds() {
    // Once in a million the edge misses its first step, and then takes 1e9 more.
    let trap = model(&[("s", "y", &[1e-9, 1.0 - 1e-6], "1")]);
    let truth = run(&trap, Algorithm::Exact).unwrap().expected();
    assert_close(truth, 1001.0, 1e-6);
    let budget = Budget::new().with_time_limit(std::time::Duration::from_millis(100));
    let options = Options::new()
        .with_algorithm(Algorithm::Sampling)
        .with_budget(budget);
    let answer = solve(&trap.0, trap.1, trap.2, &options).unwrap();
    assert!(holds(answer.estimate(), truth) && !answer.estimate().is_precise());
    let refusal = run(&trap, Algorithm::Sampling);
    assert!(matches!(refusal, Err(Error::TooLarge { .. })));
}

#[test]
fn the_stepping_experiment_has_the_same_mean() {
    let (model, source, target) = case(generate::grid(2, 3, &[0.2, 0.7]));
    let times = (0..20_000).map(|seed| paper::experiment(&model, source, target, 999, seed));
    let total: u64 = times.map(|time| time.unwrap().unwrap()).sum();
    assert_close(total as f64 / 20_000.0, 8.199_478, 0.015);
}

#[test]
fn threads_do_not_change_a_sample() {
    let case = case(generate::random(30, 60, &[0.05, 0.5, 0.1, 0.7], 1));
    let [one, three] = [1, 3].map(|threads| on_threads(threads, || sample(&case, 0.1, 9)));
    assert_eq!(one, three);
    assert_ne!(one, sample(&case, 0.1, 10));
}

#[test]
fn a_long_path_needs_no_deep_stack() {
    let answer = run(&case(generate::path(200_000, &[0.25])), Algorithm::Auto).unwrap();
    assert_eq!(
        (answer.algorithm(), answer.expected()),
        (Algorithm::SeriesParallel, 800_000.0)
    );
}
