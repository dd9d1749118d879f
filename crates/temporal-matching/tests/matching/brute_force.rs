//! Small graphs, and answers found from the definitions alone.

use std::collections::HashMap;

use rand::RngExt;
use temporal_matching::tgraph_core::{Contact, ContactGraph, Time, generate, random};
use temporal_matching::{Algorithm, Options};

pub(crate) fn options(algorithm: Algorithm) -> Options {
    Options::new().with_algorithm(algorithm)
}

pub(crate) fn graph(triples: impl IntoIterator<Item = (u32, u32, Time)>) -> ContactGraph {
    ContactGraph::from_triples(triples).unwrap()
}

/// A graph of up to so many vertices, contacts and steps, and a Δ that may exceed its lifetime.
pub(crate) fn small(
    seed: u64,
    vertices: usize,
    contacts: usize,
    steps: Time,
) -> (ContactGraph, Time) {
    let mut rng = random::stream(seed, 1);
    let (n, m) = (
        rng.random_range(2..=vertices),
        rng.random_range(0..=contacts),
    );
    let graph = generate::uniform_contacts(n, m, rng.random_range(1..=steps), seed);
    (graph.unwrap(), rng.random_range(1..=6))
}

pub(crate) fn clash(a: Contact, b: Contact, delta: Time) -> bool {
    (a.u == b.u || a.u == b.v || a.v == b.u || a.v == b.v) && (a.time - b.time).abs() < delta
}

pub(crate) fn is_matching(contacts: &[Contact], delta: Time) -> bool {
    (0..contacts.len()).all(|i| contacts[..i].iter().all(|&b| !clash(contacts[i], b, delta)))
}

pub(crate) fn all_matchings(contacts: &[Contact], delta: Time) -> Vec<Vec<Contact>> {
    let mut matchings = vec![Vec::new()];
    for &contact in contacts {
        for index in 0..matchings.len() {
            if matchings[index]
                .iter()
                .all(|&held| !clash(held, contact, delta))
            {
                matchings.push([&matchings[index][..], &[contact]].concat());
            }
        }
    }
    matchings
}

/// The most of up to 128 items of which no two clash: take or leave each, and remember subproblems.
pub(crate) fn most_without_clash<T: Copy>(items: &[T], clash: impl Fn(T, T) -> bool) -> usize {
    fn best(left: u128, clashes: &[u128], known: &mut HashMap<u128, usize>) -> usize {
        if left == 0 {
            return 0;
        }
        if let Some(&size) = known.get(&left) {
            return size;
        }
        let with = 1 + best(
            left & !clashes[left.trailing_zeros() as usize],
            clashes,
            known,
        );
        let size = with.max(best(left & (left - 1), clashes, known));
        known.insert(left, size);
        size
    }
    let mask = |keep: &dyn Fn(T) -> bool| -> u128 {
        (0..items.len())
            .filter(|&i| keep(items[i]))
            .map(|i| 1 << i)
            .sum()
    };
    let clashes: Vec<u128> = items.iter().map(|&a| mask(&|b| clash(a, b))).collect();
    best(mask(&|_| true), &clashes, &mut HashMap::new())
}

pub(crate) fn optimum(graph: &ContactGraph, delta: Time) -> usize {
    most_without_clash(graph.contacts(), |a, b| clash(a, b, delta))
}
