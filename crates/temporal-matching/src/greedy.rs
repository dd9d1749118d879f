//! Greedy in time order.

use tgraph_core::{Contact, ContactGraph};

use crate::{Algorithm, Matching};

/// A matching, as indices of contacts, and a size that no matching exceeds.
#[derive(Default)]
pub(crate) struct Bounded {
    pub(crate) chosen: Vec<u32>,
    pub(crate) bound: usize,
}

pub(crate) fn solve(graph: &ContactGraph, delta: u64) -> Matching {
    let found = in_time_order(graph.vertex_count(), graph.contacts(), delta);
    Matching::new(graph, delta, found.chosen, found.bound, Algorithm::Greedy)
}

/// Takes every contact that fits those before it.
///
/// The bound is the better of two. A contact taken keeps out at most one later contact of an optimum
/// at each end, so the optimum is at most twice the result. And every matched contact is counted
/// twice if each vertex takes as many of its own contacts as it could alone.
pub(crate) fn in_time_order(vertex_count: usize, contacts: &[Contact], delta: u64) -> Bounded {
    // Each vertex's rest ends at this time, counted from the first contact so that zero means free.
    let mut matched_until = vec![0u64; vertex_count];
    let mut alone_until = vec![0u64; vertex_count];
    let mut chosen = Vec::new();
    let mut alone = 0;
    for (index, contact) in contacts.iter().enumerate() {
        let now = contact.time.abs_diff(contacts[0].time);
        let rested = now.saturating_add(delta);
        let ends = [contact.u.index(), contact.v.index()];
        if ends.iter().all(|&end| matched_until[end] <= now) {
            chosen.push(index as u32);
            for end in ends {
                matched_until[end] = rested;
            }
        }
        for end in ends {
            if alone_until[end] <= now {
                alone_until[end] = rested;
                alone += 1;
            }
        }
    }
    let bound = (2 * chosen.len()).min(alone / 2);
    Bounded { chosen, bound }
}
