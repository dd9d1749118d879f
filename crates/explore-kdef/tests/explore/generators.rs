//! The families have the properties that they are named for.

use explore_kdef::generate::{
    blocking_adversary, crossing_rails, grid, random_outages, rotating_stars,
};
use explore_kdef::tgraph_core::properties::{edge_deficiency, is_always_connected};
use explore_kdef::tgraph_core::{Time, random};
use explore_kdef::{Algorithm, Error};

use crate::support::{Static, checked, connected, ring, using};

#[test]
fn outages_never_disconnect() {
    for (seed, k) in (0..).zip([0, 1, 2, 7, 64, 65, 90]) {
        let base = connected(120, 150, &mut random::stream(seed, 0));
        let graph = random_outages(&base, k, 3, 900, seed).unwrap();
        assert!(is_always_connected(&graph));
        assert_eq!(edge_deficiency(&graph), k.min(graph.edges().len() - 119));
        assert_eq!(graph, random_outages(&base, k, 3, 900, seed).unwrap());
        let (graph, _) = blocking_adversary(&base, k.clamp(1, 64), 900).unwrap();
        assert!(is_always_connected(&graph));
        assert!((1..=k.max(1)).contains(&edge_deficiency(&graph)));
    }
}

#[test]
fn the_rails_have_their_deficiency() {
    for rail in [1, 2, 4, 8, 16] {
        let graph = crossing_rails(80, rail, 1000).unwrap();
        assert!(is_always_connected(&graph));
        assert_eq!(edge_deficiency(&graph), 2 * (rail - 1));
    }
}

#[test]
fn rotating_stars_need_quadratic_time() {
    for half in 2..8 {
        let graph = rotating_stars(2 * half, 200).unwrap();
        assert!(is_always_connected(&graph));
        let best = checked(&graph, 0, &using(Algorithm::Exact));
        assert!(best.arrival_time().unwrap() >= (half * (half - 1)) as Time);
    }
}

#[test]
fn bad_sizes_are_refused() {
    let apart = Static::from_edges([(0, 1), (2, 3)]);
    assert!(matches!(
        random_outages(&apart, 1, 1, 9, 0),
        Err(Error::Disconnected { .. })
    ));
    assert!(matches!(
        random_outages(&ring(5), 1, 0, 9, 0),
        Err(Error::Core(tgraph_core::Error::InvalidArgument { .. }))
    ));
    assert!(matches!(
        random_outages(&ring(5), 1, 1, Time::MAX, 0),
        Err(Error::Core(tgraph_core::Error::OverLimit(_)))
    ));
    assert!(random_outages(&Static::default(), 1, 1, 9, 0).is_err());
    assert!(matches!(
        blocking_adversary(&ring(5), 0, 9),
        Err(Error::Core(tgraph_core::Error::InvalidArgument { .. }))
    ));
    assert!(matches!(
        crossing_rails(80, 3, 9),
        Err(Error::Core(tgraph_core::Error::InvalidArgument { .. }))
    ));
    assert!(matches!(
        crossing_rails(16, 8, 9),
        Err(Error::Core(tgraph_core::Error::InvalidArgument { .. }))
    ));
    assert!(matches!(
        rotating_stars(usize::MAX, Time::MAX),
        Err(Error::Core(tgraph_core::Error::OverLimit(_)))
    ));
    assert!(matches!(
        grid(usize::MAX, usize::MAX),
        Err(Error::Core(tgraph_core::Error::OverLimit(_)))
    ));
}
