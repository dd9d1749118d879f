use tgraph_core::journeys::{fastest, fewest_hops, foremost, latest, reach_counts};
use tgraph_core::{
    Budget, Contact, ContactGraph, Error, GraphRef, Interval, IntervalGraph, Rules, StopFlag,
    Vertex, Window, generate,
};

use crate::{Path, all_paths, small_graph};

type Cost = fn(&Path) -> i128;

const MODES: [(bool, bool); 4] = [(true, false), (true, true), (false, false), (false, true)];

fn check_source(graph: GraphRef<'_>, source: Vertex, rules: Rules, paths: &[Path]) {
    let budget = Budget::new();
    let kinds: [(_, Cost); 4] = [
        (foremost(graph, source, rules), |p| p.arrival.into()),
        (latest(graph, source, rules, &budget), |p| {
            -i128::from(p.departure)
        }),
        (fastest(graph, source, rules, &budget), |p| {
            (p.arrival - p.departure).into()
        }),
        (fewest_hops(graph, source, rules), |p| p.hops as i128),
    ];
    for (journeys, cost) in kinds {
        let journeys = journeys.unwrap();
        assert!(journeys.walk_to(source).unwrap().steps().is_empty());
        for target in (0..graph.vertex_count()).filter(|&v| v != source.index()) {
            let vertex = Vertex::from_index(target);
            let found = journeys.walk_to(vertex).map(|walk| {
                walk.verify(graph, rules).unwrap();
                assert_eq!((walk.start(), walk.end()), (source, vertex));
                assert_eq!(journeys.arrival(vertex), walk.arrival());
                assert_eq!(journeys.departure(vertex), walk.departure());
                assert_eq!(journeys.hops(vertex), Some(walk.steps().len()));
                cost(&Path {
                    target,
                    departure: walk.departure().unwrap(),
                    arrival: walk.arrival().unwrap(),
                    hops: walk.steps().len(),
                })
            });
            assert_eq!(
                found,
                paths.iter().filter(|p| p.target == target).map(cost).min(),
                "{graph:?} {rules:?}"
            );
        }
    }
}

#[test]
fn every_kind_of_journey_equals_brute_force() {
    for seed in 0..1500 {
        let (intervals, mut written) = small_graph(seed, 9);
        let contacts = ContactGraph::new(intervals.vertex_count(), written.clone()).unwrap();
        let window = match intervals.lifetime() {
            Some(life) if seed % 2 == 0 => Window::new(life.start + 1, life.end - 1),
            _ => Window::ALL,
        };
        written.retain(|contact| window.contains(contact.time));
        for (strict, directed) in MODES {
            let rules = Rules::new()
                .with_strict(strict)
                .with_directed(directed)
                .with_window(window);
            for graph in [GraphRef::from(&contacts), GraphRef::from(&intervals)] {
                let counts = reach_counts(graph, rules, &Budget::new()).unwrap();
                assert_eq!(counts.len(), graph.vertex_count());
                for (source, count) in counts.into_iter().enumerate() {
                    let paths = all_paths(&written, source, strict, directed);
                    check_source(graph, Vertex::from_index(source), rules, &paths);
                    assert_eq!(
                        count,
                        (0..5)
                            .filter(|&v| paths.iter().any(|p| p.target == v))
                            .count()
                    );
                }
            }
        }
    }
}

#[test]
fn lanes_agree_with_single_sources_over_several_passes() {
    let graph = generate::uniform_contacts(1100, 4000, 12, 1).unwrap();
    for (strict, directed) in MODES {
        let rules = Rules::new().with_strict(strict).with_directed(directed);
        let single: Vec<_> = (0..1100)
            .map(|s| {
                foremost(&graph, Vertex::new(s), rules)
                    .unwrap()
                    .reached()
                    .count()
            })
            .collect();
        assert_eq!(reach_counts(&graph, rules, &Budget::new()).unwrap(), single);
    }
}

#[test]
fn a_long_path_needs_no_stack() {
    let n = 300_000;
    let graph = ContactGraph::new(
        n as usize + 1,
        (0..n).map(|v| Contact::new(v, v + 1, 0)).collect(),
    )
    .unwrap();
    let rules = Rules::new().with_strict(false);
    for journeys in [
        foremost(&graph, Vertex::new(0), rules),
        fewest_hops(&graph, Vertex::new(0), rules),
    ] {
        assert_eq!(
            journeys
                .unwrap()
                .walk_to(Vertex::new(n))
                .unwrap()
                .steps()
                .len(),
            n as usize
        );
    }
}

#[test]
fn long_intervals_are_searched_or_refused_but_never_expanded() {
    let Window { start, end } = Window::ALL;
    let graph = IntervalGraph::new(
        3,
        vec![
            Interval::new(0, 1, start, end),
            Interval::new(1, 2, start, end),
        ],
    )
    .unwrap();
    let (source, rules, budget) = (Vertex::new(0), Rules::new(), Budget::new());
    assert_eq!(
        foremost(&graph, source, rules)
            .unwrap()
            .arrival(Vertex::new(2)),
        Some(start + 1)
    );
    assert_eq!(reach_counts(&graph, rules, &budget).unwrap(), [2, 2, 2]);
    assert!(matches!(
        fastest(&graph, source, rules, &budget),
        Err(Error::TooManyContacts { .. })
    ));
    let narrow = rules.with_window(Window::new(0, 9));
    assert_eq!(
        latest(&graph, source, narrow, &budget)
            .unwrap()
            .departure(Vertex::new(2)),
        Some(8)
    );
}

#[test]
fn an_unknown_source_and_a_stop_are_errors() {
    let graph = ContactGraph::from_triples([(0, 1, 1)]).unwrap();
    assert!(matches!(
        foremost(&graph, Vertex::new(2), Rules::new()),
        Err(Error::UnknownVertex { .. })
    ));
    let flag = StopFlag::new();
    flag.stop();
    assert_eq!(
        reach_counts(&graph, Rules::new(), &Budget::new().with_stop(flag)),
        Err(Error::Stopped)
    );
}
