//! The check accepts matchings and nothing else.

use temporal_matching::tgraph_core::{Contact, Describe, NetworkBuilder};
use temporal_matching::{Violation, verify};

use crate::brute_force::{graph, is_matching, small};

#[test]
fn accepts_exactly_the_matchings() {
    for seed in 0..200 {
        let (graph, delta) = small(seed, 5, 8, 9);
        for subset in 0..1 << graph.contacts().len() {
            let listed = graph.contacts().iter().enumerate().rev();
            let picked: Vec<_> = listed
                .filter(|(i, _)| subset >> i & 1 == 1)
                .map(|(_, &c)| c)
                .collect();
            assert_eq!(
                verify(&graph, delta, &picked).is_ok(),
                is_matching(&picked, delta)
            );
        }
    }
}

#[test]
fn rejects_missing_and_repeated_contacts() {
    let graph = graph([(0, 1, 5)]);
    for contact in [
        Contact::new(0, 1, 6),
        Contact::new(0, 9, 5),
        Contact::new(0, 0, 5),
    ] {
        assert_eq!(
            verify(&graph, 1, &[contact]),
            Err(Violation::MissingContact { contact })
        );
    }
    let twice = [Contact::new(0, 1, 5), Contact::new(1, 0, 5)];
    assert_eq!(verify(&graph, 1, &twice[1..]), Ok(()));
    assert!(matches!(
        verify(&graph, 1, &twice),
        Err(Violation::TooClose { .. })
    ));
    assert_eq!(
        verify(&graph, 0, &[]),
        Err(Violation::DeltaNotPositive { delta: 0 })
    );
}

#[test]
fn names_the_vertex_that_is_matched_too_soon() {
    let builder = NetworkBuilder::new()
        .contact("ann", "bo", 5)
        .contact("bo", "cy", 7)
        .build();
    let network = builder.unwrap();
    let both = [Contact::new(0, 1, 5), Contact::new(1, 2, 7)];
    assert_eq!(
        verify(network.graph(), 3, &both)
            .unwrap_err()
            .describe(&network.names()),
        "bo is matched with ann at 5 and with cy at 7, less than 3 apart"
    );
}
