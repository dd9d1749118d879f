//! Small random graphs, and their optima by methods that share nothing with the crate.

use rand::RngExt;
use rand::seq::SliceRandom;
use timeline_cover::tgraph_core::{Contact, ContactGraph, Window, random};
use timeline_cover::{Activity, Algorithm, Cover, Options, solve};

pub(crate) fn run(graph: &ContactGraph, algorithm: Algorithm) -> Cover {
    let cover = solve(graph, &Options::new().with_algorithm(algorithm)).unwrap();
    assert_eq!(cover.verify(graph), Ok(()), "{graph:?}");
    cover
}

pub(crate) fn total(timeline: &[Activity]) -> u128 {
    timeline.iter().map(|one| u128::from(one.span())).sum()
}

/// The least total and the least maximum span, over every way to give each contact to an end.
pub(crate) fn optima(graph: &ContactGraph) -> (u128, u128) {
    fn search(contacts: &[Contact], spans: &mut Vec<Option<(i64, i64)>>, best: &mut (u128, u128)) {
        let lengths = || {
            spans
                .iter()
                .flatten()
                .map(|(a, b)| u128::from(a.abs_diff(*b)))
        };
        let (sum, max) = (lengths().sum::<u128>(), lengths().max().unwrap_or(0));
        if sum >= best.0 && max >= best.1 {
            return;
        }
        let Some((contact, rest)) = contacts.split_first() else {
            *best = (best.0.min(sum), best.1.min(max));
            return;
        };
        for end in [contact.u.index(), contact.v.index()] {
            let old = spans[end];
            spans[end] = Some((old.map_or(contact.time, |span| span.0), contact.time));
            search(rest, spans, best);
            spans[end] = old;
        }
    }
    let mut best = (u128::MAX, u128::MAX);
    search(
        graph.contacts(),
        &mut vec![None; graph.vertex_count()],
        &mut best,
    );
    best
}

/// The least total span, over every choice of intervals. It suits few vertices with many contacts.
pub(crate) fn optimum_by_intervals(graph: &ContactGraph) -> u128 {
    fn search(graph: &ContactGraph, chosen: &mut Vec<Window>, cost: u128, best: &mut u128) {
        let vertex = chosen.len();
        if vertex == graph.vertex_count() {
            *best = cost;
            return;
        }
        let own = || {
            graph
                .contacts()
                .iter()
                .filter(move |c| c.u.index() == vertex || c.v.index() == vertex)
        };
        let needed: Vec<_> = own()
            .filter(|c| c.v.index() == vertex && !chosen[c.u.index()].contains(c.time))
            .collect();
        let mut times: Vec<_> = own().map(|c| c.time).collect();
        times.dedup();
        if times.is_empty() {
            times.push(0);
        }
        for (index, &start) in times.iter().enumerate() {
            for &end in &times[index..] {
                let (window, cost) = (
                    Window::new(start, end),
                    cost + u128::from(end.abs_diff(start)),
                );
                if cost < *best && needed.iter().all(|c| window.contains(c.time)) {
                    chosen.push(window);
                    search(graph, chosen, cost, best);
                    chosen.pop();
                }
            }
        }
    }
    let mut best = u128::MAX;
    search(graph, &mut Vec::new(), 0, &mut best);
    best
}

pub(crate) fn random_graph(vertices: u32, contacts: usize, steps: i64, seed: u64) -> ContactGraph {
    let mut random = random::stream(seed, 1);
    let contacts = (0..contacts).map(|_| {
        let (u, v) = (
            random.random_range(0..vertices),
            random.random_range(0..vertices),
        );
        Contact::new(u, v, random.random_range(0..steps))
    });
    ContactGraph::new(vertices as usize, contacts.collect()).unwrap()
}

/// Up to 16 contacts. By seed: many ties, few ties, a common divisor, or the extremes of time.
pub(crate) fn small_graph(seed: u64) -> ContactGraph {
    let mut random = random::stream(seed, 0);
    let (vertices, contacts) = (random.random_range(1..=8), random.random_range(0..=16));
    let steps = [3, 6, 40, 9, 12][seed as usize % 5];
    let graph = random_graph(vertices, contacts, steps, seed);
    retimed(&graph, |time| match seed % 5 {
        3 => 20 * time - 77,
        4 => extreme(time),
        _ => time,
    })
}

/// Distinct times for `0..48`, in four clusters across the whole range.
fn extreme(time: i64) -> i64 {
    [Window::ALL.start, -5, 1 << 62, Window::ALL.end - 11][time as usize % 4] + time / 4
}

fn retimed(graph: &ContactGraph, new_time: impl Fn(i64) -> i64) -> ContactGraph {
    let contacts = graph
        .contacts()
        .iter()
        .map(|c| Contact::new(c.u, c.v, new_time(c.time)));
    ContactGraph::new(graph.vertex_count(), contacts.collect()).unwrap()
}

/// Up to 18 contacts at distinct times, on a random graph with subdivided edges.
pub(crate) fn one_per_time(seed: u64) -> ContactGraph {
    let mut random = random::stream(seed, 2);
    let hubs = random.random_range(1..=5u32);
    let mut vertices = hubs;
    let mut edges = Vec::new();
    let wanted = random.random_range(0..=14);
    while edges.len() < wanted {
        let mut from = random.random_range(0..hubs);
        for _ in 0..[0, 0, 1, 2, 4][random.random_range(0..5)] {
            edges.push((from, vertices));
            from = vertices;
            vertices += 1;
        }
        if random.random_bool(0.9) {
            edges.push((from, random.random_range(0..hubs)));
        }
    }
    let mut times: Vec<i64> = (0..[18, 48, 500, 48][seed as usize % 4]).collect();
    times.shuffle(&mut random);
    let contacts = edges
        .into_iter()
        .zip(times)
        .map(|((u, v), time)| Contact::new(u, v, time));
    let graph = ContactGraph::new(vertices as usize, contacts.collect()).unwrap();
    if seed % 4 == 3 {
        retimed(&graph, extreme)
    } else {
        graph
    }
}
