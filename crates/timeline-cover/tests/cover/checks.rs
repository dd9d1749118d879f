//! `verify` rejects each kind of fault.

use timeline_cover::tgraph_core::{Contact, ContactGraph, Describe, NetworkBuilder, Vertex};
use timeline_cover::{Activity, Algorithm, Objective, Violation, verify};

use crate::brute_force::{random_graph, run, total};

#[test]
fn each_fault_is_named() {
    let graph = ContactGraph::from_triples([(0, 1, 1), (1, 2, 5)]).unwrap();
    let check =
        |timeline: &[Activity], span| verify(&graph, Objective::Total, timeline, span).unwrap_err();
    let (whole, reversed) = (Activity::new(1, 1, 5), Activity::new(1, 5, 1));
    assert_eq!(
        check(&[Activity::new(3, 1, 1)], 0),
        Violation::UnknownVertex {
            vertex: Vertex::new(3)
        }
    );
    assert_eq!(
        check(&[whole, whole], 8),
        Violation::RepeatedVertex {
            vertex: Vertex::new(1)
        }
    );
    assert_eq!(
        check(&[reversed], 4),
        Violation::StartAfterEnd { activity: reversed }
    );
    assert_eq!(
        check(&[], 0),
        Violation::Uncovered {
            contact: Contact::new(0, 1, 1)
        }
    );
    assert_eq!(
        check(&[whole], 3),
        Violation::WrongSpan {
            claimed: 3,
            actual: 4
        }
    );
}

#[test]
fn the_widest_interval_does_not_overflow() {
    let graph = ContactGraph::from_triples([(0, 1, 1)]).unwrap();
    let timeline = [0, 1].map(|vertex| Activity::new(vertex, i64::MIN, i64::MAX));
    assert_eq!(
        verify(
            &graph,
            Objective::Total,
            &timeline,
            2 * u128::from(u64::MAX)
        ),
        Ok(())
    );
    assert_eq!(
        verify(&graph, Objective::Max, &timeline, u64::MAX.into()),
        Ok(())
    );
}

#[test]
fn shortening_an_optimal_cover_is_caught_on_both_kinds_of_graph() {
    for seed in 0..200 {
        let graph = random_graph(4, 30, 8, seed);
        let intervals = graph.to_intervals();
        let cover = run(&graph, Algorithm::Auto);
        assert_eq!(cover.verify(&intervals), Ok(()));
        for index in (0..cover.timeline().len()).filter(|&index| cover.timeline()[index].span() > 0)
        {
            let mut timeline = cover.timeline().to_vec();
            if seed % 2 == 0 {
                timeline[index].start += 1;
            } else {
                timeline[index].end -= 1;
            }
            let span = total(&timeline);
            for result in [
                verify(&graph, Objective::Total, &timeline, span),
                verify(&intervals, Objective::Total, &timeline, span),
            ] {
                assert!(
                    matches!(result, Err(Violation::Uncovered { contact: c }) if graph.contains(c.u, c.v, c.time))
                );
            }
        }
    }
}

#[test]
fn messages_use_the_labels() {
    let network = NetworkBuilder::new()
        .contact("ann", "bo", 5)
        .build()
        .unwrap();
    let violation = verify(network.graph(), Objective::Total, &[], 0).unwrap_err();
    assert_eq!(
        violation.describe(&network.names()),
        "the edge between ann and bo at 5 is not covered: neither is active then"
    );
}
