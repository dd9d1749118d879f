//! The sort behind every contact graph, against a plain ordered set.

use std::collections::BTreeSet;

use rand::RngExt;
use tgraph_core::random::stream;
use tgraph_core::{Contact, ContactGraph, Window};

#[test]
fn large_graphs_come_out_sorted_and_merged() {
    let mut rng = stream(3, 0);
    let Window {
        start: first,
        end: last,
    } = Window::ALL;
    for (vertices, times, outlier) in [
        (40, 0..=0, 0),
        (40, -3..=300, 0),
        (5000, 0..=1_000_000, 0),
        (300, 0..=1 << 40, 0),
        (300, 0..=1000, 1 << 50),
        (16, first..=last, 0),
        (1 << 30, 0..=2000, 0),
        (1 << 30, first..=last, 0),
    ] {
        let mut end = || rng.random_range(0..vertices);
        let ends: Vec<(u32, u32)> = (0..70_000).map(|_| (end(), end())).collect();
        let mut contacts: Vec<_> = (ends.into_iter())
            .map(|(u, v)| Contact::new(u, v, rng.random_range(times.clone())))
            .collect();
        contacts[7].time = outlier;
        let arcs: BTreeSet<_> = contacts.iter().copied().filter(|c| c.u != c.v).collect();
        let edges: BTreeSet<_> = arcs
            .iter()
            .map(|c| Contact::new(c.u.min(c.v), c.u.max(c.v), c.time))
            .collect();

        let graph = ContactGraph::new(vertices as usize, contacts).unwrap();
        assert!(
            graph.contacts().iter().eq(&edges),
            "{vertices} vertices, times {times:?}"
        );
        assert!(
            graph.arcs().collect::<BTreeSet<_>>() == arcs,
            "{vertices} vertices, times {times:?}"
        );
    }
}
