//! Graphs, journeys and properties against brute force.

mod journeys;
mod properties;
mod representation;
mod search;
mod timetables;

use rand::RngExt;
use tgraph_core::{Contact, Interval, IntervalGraph, random};

/// A small graph with many ties, and each of its contacts as written.
fn small_graph(seed: u64, most_intervals: usize) -> (IntervalGraph, Vec<Contact>) {
    let mut rng = random::stream(seed, 0);
    let n = rng.random_range(1..=5u32);
    let offset = [-3, i64::MIN + 1, i64::MAX - 8][(seed % 3) as usize];
    let intervals: Vec<_> = (0..rng.random_range(0..=most_intervals))
        .map(|_| {
            let start = offset + rng.random_range(0..5);
            Interval::new(
                rng.random_range(0..n),
                rng.random_range(0..n),
                start,
                start + [0, 0, 1, 3][rng.random_range(0..4)],
            )
        })
        .collect();
    let contacts = intervals
        .iter()
        .filter(|i| i.u != i.v)
        .flat_map(|i| (i.start..=i.end).map(|t| Contact::new(i.u, i.v, t)))
        .collect();
    (IntervalGraph::new(n as usize, intervals).unwrap(), contacts)
}

#[derive(Clone, Copy)]
struct Path {
    target: usize,
    departure: i64,
    arrival: i64,
    hops: usize,
}

/// Every journey from `source` that repeats no vertex.
fn all_paths(contacts: &[Contact], source: usize, strict: bool, directed: bool) -> Vec<Path> {
    let mut arcs: Vec<_> = contacts
        .iter()
        .map(|c| (c.u.index(), c.v.index(), c.time))
        .collect();
    if !directed {
        arcs.extend(contacts.iter().map(|c| (c.v.index(), c.u.index(), c.time)));
    }
    arcs.sort_unstable();
    arcs.dedup();
    let mut paths = Vec::new();
    let mut open = vec![(source, 1 << source, None::<Path>)];
    while let Some((at, seen, path)) = open.pop() {
        for &(u, v, t) in &arcs {
            let in_order = path.is_none_or(|p| t > p.arrival || (!strict && t == p.arrival));
            if u == at && seen & (1 << v) == 0 && in_order {
                let longer = Path {
                    target: v,
                    departure: path.map_or(t, |p| p.departure),
                    arrival: t,
                    hops: path.map_or(1, |p| p.hops + 1),
                };
                paths.push(longer);
                open.push((v, seen | (1 << v), Some(longer)));
            }
        }
    }
    paths
}
