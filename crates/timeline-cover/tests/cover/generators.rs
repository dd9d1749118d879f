//! Generated graphs have the covers that they promise.

use timeline_cover::generate::{Accuracy, odd_cycle, planted, small_span};
use timeline_cover::{Activity, Algorithm, Error, Objective, verify};

use crate::brute_force::{optima, run};

#[test]
fn planted_intervals_cover_their_graph_and_are_recovered() {
    let truth = planted(200, 6000, 100_000, 2000, 3).unwrap();
    assert_eq!(truth, planted(200, 6000, 100_000, 2000, 3).unwrap());
    assert_eq!(
        verify(
            truth.graph(),
            Objective::Total,
            truth.timeline(),
            200 * 2000
        ),
        Ok(())
    );
    let cover = run(truth.graph(), Algorithm::Auto);
    assert!(cover.span() <= 200 * 2000 && cover.gap() < 0.01);
    let accuracy = Accuracy::new(cover.timeline(), truth.timeline());
    assert!(
        accuracy.precision() > 0.95 && accuracy.recall() > 0.95,
        "{accuracy:?}"
    );
}

#[test]
fn small_span_has_exactly_that_optimum() {
    for seed in 0..300 {
        let vertices = 3 + seed as usize % 10;
        let span = seed as usize / 10 % (vertices / 2 + 1);
        let truth = small_span(vertices, span, seed).unwrap();
        assert_eq!(
            verify(
                truth.graph(),
                Objective::Total,
                truth.timeline(),
                span as u128
            ),
            Ok(())
        );
        assert_eq!(optima(truth.graph()).0, span as u128);
    }
    let large = small_span(50_000, 40, 1).unwrap().into_graph();
    for algorithm in [Algorithm::Kernel, Algorithm::Auto] {
        let cover = run(&large, algorithm);
        assert_eq!((cover.span(), cover.is_optimal()), (40, true));
    }
}

#[test]
fn bad_arguments_are_refused() {
    for result in [
        planted(1, 5, 10, 2, 0),
        planted(5, 5, 10, 10, 0),
        planted(5, 5, u64::MAX, 2, 0),
        small_span(2, 0, 0),
        small_span(10, 6, 0),
    ] {
        assert!(matches!(
            result,
            Err(Error::Core(tgraph_core::Error::InvalidArgument { .. }))
        ));
    }
    assert!(matches!(
        odd_cycle(4),
        Err(Error::Core(tgraph_core::Error::InvalidArgument { .. }))
    ));
    assert!(matches!(
        planted(5, usize::MAX, 10, 2, 0),
        Err(Error::Core(tgraph_core::Error::OverLimit(_)))
    ));
}

#[test]
fn accuracy_of_empty_and_disjoint_timelines() {
    let truth = [Activity::new(0, 1, 4)];
    let nothing = Accuracy::new(&[], &truth);
    assert_eq!((nothing.precision(), nothing.recall()), (1.0, 0.0));
    let elsewhere = Accuracy::new(&[Activity::new(1, 1, 4), Activity::new(0, 5, 9)], &truth);
    assert_eq!((elsewhere.precision(), elsewhere.recall()), (0.0, 0.0));
}
