//! Failed premises name their witness, and `verify` rejects what is false.

use explore_kdef::generate::{grid, random_outages};
use explore_kdef::paper::SpanningTree;
use explore_kdef::tgraph_core::{Budget, IntervalGraph, Step, StopFlag, Vertex, Walk, Window};
use explore_kdef::{Algorithm, Error, Options, Violation, solve, verify};

use crate::support::{intervals, using};

fn error(graph: &IntervalGraph, options: &Options) -> Error {
    solve(graph, Vertex::new(0), options).unwrap_err()
}

fn tree(n: usize, edges: &[(u32, u32)]) -> Result<SpanningTree, Error> {
    SpanningTree::new(
        n,
        edges.iter().map(|&(u, v)| (Vertex::new(u), Vertex::new(v))),
    )
}

#[test]
fn a_disconnected_snapshot_is_named() {
    let graph = intervals(3, &[(0, 1, 0, 20), (1, 2, 0, 6), (1, 2, 8, 20)]);
    let witness = Error::DisconnectedSnapshot {
        time: 7,
        u: Vertex::new(0),
        v: Vertex::new(2),
    };
    assert_eq!(error(&graph, &using(Algorithm::SubtreeCover)), witness);
    assert_eq!(error(&graph, &using(Algorithm::Circuits)), witness);
    assert!(
        witness
            .to_string()
            .starts_with("the snapshot at 7 is disconnected")
    );
}

#[test]
fn a_missing_journey_is_named() {
    let one_way = intervals(3, &[(0, 1, 1, 1), (1, 2, 2, 2)]);
    let (from, to) = (Vertex::new(2), Vertex::new(0));
    let witness = Error::NoJourney {
        from,
        to,
        window: Window::new(1, 2),
    };
    assert_eq!(error(&one_way, &using(Algorithm::Roundabout)), witness);

    let path = random_outages(&grid(1, 40).unwrap(), 0, 1, 9000, 0).unwrap();
    let hasty = using(Algorithm::Roundabout)
        .with_delta(1)
        .with_tree_deficiency(3);
    assert!(matches!(error(&path, &hasty), Error::NoJourney { window, .. } if window.steps() == 1));
}

#[test]
fn too_many_absent_edges_are_named() {
    let graph = random_outages(&grid(9, 9).unwrap(), 40, 1, 100, 0).unwrap();
    let witness = Error::TooManyAbsent {
        time: 0,
        absent: 40,
        allowed: 1,
    };
    assert_eq!(error(&graph, &using(Algorithm::Circuits)), witness);
    let options = using(Algorithm::Roundabout).with_tree_deficiency(2);
    assert!(matches!(
        error(&graph, &options),
        Error::NoStableTree {
            k: 2,
            absent: 5..,
            ..
        }
    ));
}

#[test]
fn bad_arguments_are_refused() {
    let path = intervals(3, &[(0, 1, 0, 9), (1, 2, 0, 9)]);
    let unknown = solve(&path, Vertex::new(3), &Options::new());
    assert!(matches!(
        unknown,
        Err(Error::Core(tgraph_core::Error::UnknownVertex {
            vertex_count: 3,
            ..
        }))
    ));
    for options in [
        Options::new().with_delta(0),
        Options::new().with_tree_deficiency(0),
    ] {
        assert!(matches!(
            error(&path, &options),
            Error::Core(tgraph_core::Error::InvalidArgument { .. })
        ));
    }
    assert!(matches!(
        tree(3, &[(0, 1), (1, 0)]),
        Err(Error::TreeHasCycle { .. })
    ));
    assert!(matches!(
        tree(3, &[(0, 1)]),
        Err(Error::TreeDoesNotSpan { .. })
    ));
    assert!(matches!(
        tree(2, &[(0, 2)]),
        Err(Error::Core(tgraph_core::Error::UnknownVertex { .. }))
    ));
    let foreign = Options::new().with_tree(tree(3, &[(0, 1), (0, 2)]).unwrap());
    assert!(matches!(error(&path, &foreign), Error::UnknownEdge { .. }));
    let extreme = using(Algorithm::Roundabout)
        .with_delta(u64::MAX)
        .with_tree_deficiency(usize::MAX);
    assert_eq!(
        solve(&path, Vertex::new(0), &extreme).unwrap().guarantee(),
        None
    );
}

#[test]
fn exact_refuses_before_it_allocates() {
    let graph = random_outages(&grid(10, 10).unwrap(), 1, 5, 500, 0).unwrap();
    let witness = Error::TooLargeForExact {
        reachable: 100,
        limit: 27,
    };
    assert_eq!(error(&graph, &using(Algorithm::Exact)), witness);
}

#[test]
fn the_stop_flag_ends_named_algorithms() {
    use Algorithm::{Circuits, Exact, Roundabout, SubtreeCover};
    let graph = random_outages(&grid(4, 4).unwrap(), 1, 5, 5000, 0).unwrap();
    let flag = StopFlag::new();
    flag.stop();
    for algorithm in [Roundabout, SubtreeCover, Circuits, Exact] {
        let options = using(algorithm).with_budget(Budget::new().with_stop(flag.clone()));
        assert_eq!(error(&graph, &options), Error::Stopped);
    }
}

#[test]
fn verify_rejects_each_false_claim() {
    let graph = intervals(3, &[(0, 1, 0, 9), (1, 2, 0, 9)]);
    let walk = |second| Walk::new(Vertex::new(0), vec![Step::new(0, 1, 3), second]);
    let back = walk(Step::new(1, 0, 4));
    assert_eq!(verify(&graph, &back, false, 2, Some(3)), Ok(()));
    let check =
        |complete, visited, time| verify(&graph, &back, complete, visited, time).unwrap_err();
    assert!(matches!(
        check(true, 3, Some(3)),
        Violation::WrongCount { actual: 2, .. }
    ));
    assert!(matches!(
        check(true, 2, Some(3)),
        Violation::WrongCompleteness { .. }
    ));
    assert!(matches!(
        check(false, 2, Some(4)),
        Violation::WrongArrival {
            actual: Some(3),
            ..
        }
    ));
    for step in [Step::new(1, 2, 3), Step::new(1, 2, 10), Step::new(0, 1, 4)] {
        let outcome = verify(&graph, &walk(step), true, 3, Some(step.time));
        assert!(matches!(outcome, Err(Violation::Walk(_))));
    }
}

#[test]
fn a_large_log_is_refused_before_its_epochs_are_simulated() {
    let leaves = 60_000;
    let star: Vec<_> = (1..=leaves)
        .map(|leaf| (0, leaf, leaf.into(), leaf.into()))
        .collect();
    let graph = intervals(leaves as usize + 1, &star);
    let roundabout = using(Algorithm::Roundabout);
    assert!(
        matches!(error(&graph, &roundabout), Error::NoJourney { from, .. } if from.id() == leaves)
    );
    assert!(matches!(
        error(&graph, &roundabout.with_delta(1)),
        Error::Core(tgraph_core::Error::OverLimit(_))
    ));
}
