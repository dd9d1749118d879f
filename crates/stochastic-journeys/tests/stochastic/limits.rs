use stochastic_journeys::policy::Algorithm::{
    Lp, Memoryless, Orderings, PolicyIteration, ValueIteration,
};
use stochastic_journeys::tgraph_core::{Budget, Describe, StopFlag, Vertex};
use stochastic_journeys::{Error, arrival, generate, policy};

use crate::{case, holds};

#[test]
fn named_algorithms_refuse_with_the_cause_and_a_way_out() {
    let (model, s, y) = case(generate::grid(5, 5, &[0.2, 0.7]));
    let refusal = |algorithm| {
        let options = arrival::Options::new()
            .with_algorithm(algorithm)
            .with_epsilon(1e-9);
        arrival::solve(&model, s, y, &options)
            .unwrap_err()
            .describe(&model.names())
    };
    assert!(
        refusal(arrival::Algorithm::SeriesParallel)
            .ends_with("from 0 to 1 has memory: use exact or sampling")
    );
    assert!(refusal(arrival::Algorithm::Exact).ends_with("use sampling"));
    assert!(refusal(arrival::Algorithm::Sampling).starts_with("too many samples"));

    let (model, s, y) = case(generate::grid(3, 4, &[0.2, 0.7]));
    let refusal = |algorithm, bytes| {
        let budget = Budget::new().with_memory_limit(bytes);
        let options = policy::Options::new()
            .with_algorithm(algorithm)
            .with_budget(budget);
        policy::solve(&model, s, y, &options)
            .unwrap_err()
            .to_string()
    };
    for algorithm in [Memoryless, PolicyIteration, Lp, Orderings] {
        assert!(refusal(algorithm, 1 << 30).ends_with("use value-iteration"));
    }
    assert!(refusal(ValueIteration, 1 << 20).ends_with("the limit is 1 MiB; use ranking"));
}

#[test]
fn bad_arguments_are_errors() {
    let (model, s, y) = case(generate::path(2, &[0.5]));
    let new = arrival::Options::new;
    for options in [
        new().with_epsilon(0.0),
        new().with_epsilon(f64::NAN),
        new().with_confidence(1.0),
    ] {
        assert!(matches!(
            arrival::solve(&model, s, y, &options),
            Err(Error::Core(_))
        ));
    }
    let unknown = Vertex::new(3);
    for (s, y) in [(s, unknown), (unknown, y), (unknown, unknown)] {
        assert!(arrival::solve(&model, s, y, &new()).is_err());
        assert!(policy::solve(&model, s, y, &policy::Options::new()).is_err());
    }
    let answer = policy::solve(&model, s, y, &policy::Options::new()).unwrap();
    assert!(answer.policy().next_move(s, &[1]).is_err());
    assert!(answer.policy().next_move(unknown, &[1, 1]).is_err());
    assert!(generate::grid(0, 3, &[0.5]).is_err() && generate::path(usize::MAX, &[0.5]).is_err());
    assert!(generate::random(3, 4, &[0.5], 0).is_err() && generate::gap(2).is_err());
}

#[test]
fn a_wait_beyond_floating_point_is_not_called_infinite() {
    let (model, s, y) = case(generate::path(2, &[5e-324]));
    assert_eq!(
        arrival::solve(&model, s, y, &arrival::Options::new()),
        Err(Error::TooRare)
    );
    assert_eq!(
        policy::solve(&model, s, y, &policy::Options::new()),
        Err(Error::TooRare)
    );
}

#[test]
fn a_raised_stop_flag_still_leaves_true_bounds() {
    let flag = StopFlag::new();
    flag.stop();
    let budget = Budget::new().with_stop(flag);
    let (model, s, y) = case(generate::grid(2, 3, &[0.2, 0.7]));
    let flood = arrival::solve(
        &model,
        s,
        y,
        &arrival::Options::new().with_budget(budget.clone()),
    )
    .unwrap();
    assert_eq!(flood.algorithm(), arrival::Algorithm::RouteBounds);
    assert!(holds(flood.estimate(), 8.199_478));
    let parcel = policy::solve(&model, s, y, &policy::Options::new().with_budget(budget)).unwrap();
    assert!(holds(parcel.estimate(), 9.719_480) && !parcel.is_optimal());
    assert_eq!(
        (flood.verify(&model), parcel.verify(&model)),
        (Ok(()), Ok(()))
    );
}

#[test]
fn value_iteration_can_be_stopped_at_any_sweep() {
    let (model, s, y) = case(generate::grid(2, 3, &[0.2, 0.7]));
    for last in [1, 5, 20, 40] {
        let flag = StopFlag::new();
        let budget = Budget::new()
            .with_stop(flag.clone())
            .with_progress(move |progress| {
                if progress.done == last {
                    flag.stop();
                }
            });
        let options = policy::Options::new().with_algorithm(policy::Algorithm::ValueIteration);
        let answer = policy::solve(&model, s, y, &options.with_budget(budget)).unwrap();
        assert!(holds(answer.estimate(), 9.719_480_48) && !answer.is_optimal());
        assert_eq!(answer.verify(&model), Ok(()));
    }
}
