use std::num::NonZeroU64;

use tgraph_core::{
    Budget, Contact, ContactGraph, Error, Interval, IntervalGraph, Network, Rules, Step, TimeUnit,
    Vertex, Walk, WalkViolation, Window, generate,
};

use crate::small_graph;

#[test]
fn both_kinds_hold_the_same_graph() {
    let expand = |graph: &IntervalGraph| graph.to_contacts(&Budget::new()).unwrap();
    for seed in 0..600 {
        let (intervals, written) = small_graph(seed, 12);
        let n = intervals.vertex_count();
        let contacts = ContactGraph::new(n, written.clone()).unwrap();
        assert_eq!(expand(&intervals), contacts);
        assert_eq!(contacts.to_intervals(), intervals);
        assert_eq!(intervals.contact_count(), contacts.contacts().len() as u128);
        assert_eq!(intervals.lifetime(), contacts.lifetime());
        assert_eq!(
            intervals.underlying().edge_count(),
            contacts.underlying().edge_count()
        );

        let step = NonZeroU64::new(3).unwrap();
        let floored = written
            .iter()
            .map(|c| Contact::new(c.u, c.v, c.time.div_euclid(3)))
            .collect();
        assert_eq!(
            contacts.coarsened(step),
            ContactGraph::new(n, floored).unwrap()
        );
        assert_eq!(expand(&intervals.coarsened(step)), contacts.coarsened(step));

        let window = Window::new(-1, 2);
        let inside = written
            .iter()
            .filter(|c| window.contains(c.time))
            .copied()
            .collect();
        assert_eq!(
            contacts.within(window),
            ContactGraph::new(n, inside).unwrap()
        );
        assert_eq!(expand(&intervals.within(window)), contacts.within(window));
        assert_eq!(
            intervals.snapshot(0).edge_count(),
            contacts.snapshot(0).edge_count()
        );
    }
}

#[test]
fn serde_and_petgraph_round_trip() {
    for seed in 0..100 {
        let (intervals, _) = small_graph(seed, 12);
        let contacts = intervals.to_contacts(&Budget::new()).unwrap();
        let back = ContactGraph::from_petgraph(&contacts.to_petgraph(), Clone::clone).unwrap();
        assert_eq!(back.contacts(), contacts.contacts());
        let back = IntervalGraph::from_petgraph(&intervals.to_petgraph(), Clone::clone).unwrap();
        assert!(back.intervals().eq(intervals.intervals()));
        for network in [Network::numbered(contacts), Network::numbered(intervals)] {
            assert_eq!(
                network,
                serde_json::from_str(&serde_json::to_string(&network).unwrap()).unwrap()
            );
            let json = serde_json::to_string(network.graph()).unwrap();
            assert_eq!(*network.graph(), serde_json::from_str(&json).unwrap());
        }
    }
}

#[test]
fn bad_parts_are_refused() {
    assert!(matches!(
        ContactGraph::new(1, vec![Contact::new(0, 1, 0)]),
        Err(Error::UnknownVertex { .. })
    ));
    assert!(matches!(
        ContactGraph::from_triples([(0, 1, i64::MAX)]),
        Err(Error::TimeOutOfRange { .. })
    ));
    assert!(matches!(
        IntervalGraph::new(2, vec![Interval::new(0, 1, 5, 4)]),
        Err(Error::StartAfterEnd { .. })
    ));
    assert!(
        serde_json::from_str::<ContactGraph>(
            r#"{"vertex_count":1,"edges":[{"time":0,"u":0,"v":1}]}"#
        )
        .is_err()
    );
    assert!(generate::uniform_contacts(1, 5, 5, 0).is_err());
    assert!(generate::bursty_contacts(5, usize::MAX, 5, 0).is_err());
    assert!(generate::uniform_intervals(5, 5, 5, 0, 0).is_err());
}

#[test]
fn generators_follow_their_seed_and_range() {
    let bursty = |seed| generate::bursty_contacts(20, 300, 50, seed).unwrap();
    let intervals = |seed| generate::uniform_intervals(20, 300, 50, 9, seed).unwrap();
    assert!(bursty(1) == bursty(1) && bursty(1) != bursty(2));
    assert!(intervals(1) == intervals(1) && intervals(1) != intervals(2));
    for life in [
        bursty(1).lifetime().unwrap(),
        intervals(1).lifetime().unwrap(),
    ] {
        assert!(life.start >= 0 && life.end < 50);
    }
}

#[test]
fn each_fault_of_a_walk_is_named() {
    let graph = ContactGraph::from_triples([(0, 1, 5), (2, 1, 5), (2, 1, 6)]).unwrap();
    let verify = |second, rules| {
        Walk::new(Vertex::new(0), vec![Step::new(0, 1, 5), second]).verify(&graph, rules)
    };
    let (good, rules) = (Step::new(1, 2, 6), Rules::new());
    assert_eq!(verify(good, rules), Ok(()));
    assert!(matches!(
        verify(Step::new(2, 1, 6), rules),
        Err(WalkViolation::Jump { index: 1, .. })
    ));
    assert!(matches!(
        verify(Step::new(1, 2, 5), rules),
        Err(WalkViolation::OutOfOrder { .. })
    ));
    assert!(matches!(
        verify(Step::new(1, 9, 6), rules),
        Err(WalkViolation::MissingEdge { .. })
    ));
    assert!(matches!(
        verify(good, rules.with_directed(true)),
        Err(WalkViolation::MissingEdge { .. })
    ));
    assert!(matches!(
        verify(good, rules.with_window(Window::new(0, 5))),
        Err(WalkViolation::OutsideWindow { .. })
    ));
}

#[test]
fn times_are_written_exactly() {
    let unit = TimeUnit::new(3).unwrap();
    assert_eq!(
        [-5, 0, 1500, 2000].map(|ticks| unit.format(ticks)),
        ["-0.005", "0", "1.5", "2"]
    );
    assert_eq!(unit.with_step(NonZeroU64::new(20)).format(1500), "1500");
}
