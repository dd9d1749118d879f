//! The Δ-vertex cover number.

use std::collections::VecDeque;

use tgraph_core::work::{Halt, Meter};
use tgraph_core::{Budget, Contact, ContactGraph, GraphRef, Time};

use super::vertex_cover::{Edge, matching_size, minimum_cover};
use crate::error::positive;
use crate::tuning::{COVER_STEPS_PER_CONTACT, REMARK_STEPS, SEARCH_TREE_STEPS};
use crate::{CoverNumber, Error};

/// ν: the most vertices needed to cover the edges of any `delta` consecutive steps.
///
/// # Errors
///
/// If `delta` is not positive, the budget ends, or the search passes a fixed limit of some ten seconds'
/// work. That error gives a lower bound.
///
/// # Complexity
///
/// A search tree of O(2^ν) nodes for each window at which the cover of the window before, extended,
/// is larger than any needed so far.
///
/// # Examples
///
/// ```
/// use temporal_matching::paper::vertex_cover_number;
/// use temporal_matching::tgraph_core::{Budget, ContactGraph};
///
/// let graph = ContactGraph::from_triples([(0, 1, 1), (1, 2, 2), (3, 4, 4)])?;
/// assert_eq!(vertex_cover_number(&graph, 2, &Budget::new())?, 1);
/// assert_eq!(vertex_cover_number(&graph, 3, &Budget::new())?, 2);
/// # Ok::<(), temporal_matching::Error>(())
/// ```
pub fn vertex_cover_number<'a>(
    graph: impl Into<GraphRef<'a>>,
    delta: Time,
    budget: &Budget,
) -> Result<usize, Error> {
    let delta = positive("Δ", delta)?;
    let graph = graph.into().to_contacts(budget)?;
    let allowance = SEARCH_TREE_STEPS + COVER_STEPS_PER_CONTACT * graph.contacts().len() as u64;
    let mut at_least = 0;
    match slide(
        &graph,
        delta,
        &mut at_least,
        &mut Meter::new(budget, allowance),
    ) {
        Ok(()) => Ok(at_least),
        Err(halt) => Err(Error::from_halt(halt, || Error::CoverTooLarge { at_least })),
    }
}

/// ν, or a lower bound if ν is not quick to find.
pub(crate) fn quick_cover_number(graph: &ContactGraph, delta: u64, budget: &Budget) -> CoverNumber {
    let allowance =
        REMARK_STEPS.min(20 * COVER_STEPS_PER_CONTACT * (50 + graph.contacts().len() as u64));
    let mut nu = 0;
    match slide(graph, delta, &mut nu, &mut Meter::new(budget, allowance)) {
        Ok(()) => CoverNumber::Exactly(nu),
        Err(_) => CoverNumber::AtLeast(nu),
    }
}

/// Raises `nu` to the cover number of each window in turn.
fn slide(graph: &ContactGraph, delta: u64, nu: &mut usize, meter: &mut Meter) -> Result<(), Halt> {
    let contacts = graph.contacts();
    let mut cover = SlidingCover::new(graph.vertex_count());
    let mut past = 0;
    for (first, opening) in contacts.iter().enumerate() {
        meter.spend(20)?;
        let past_before = past;
        while let Some(&next) = contacts.get(past)
            && next.time.abs_diff(opening.time) < delta
        {
            cover.push(next);
            past += 1;
        }
        if past > past_before && cover.size > *nu {
            let window = &contacts[first..past];
            meter.spend(20 * window.len() as u64)?;
            let mut edges: Vec<Edge> = window.iter().map(|c| [c.u.id(), c.v.id()]).collect();
            edges.sort_unstable();
            edges.dedup();
            *nu = matching_size(&edges).max(*nu);
            if let Some(smaller) = minimum_cover(&edges, cover.size - 1, 0, meter)? {
                cover.replace(window, smaller);
            }
            *nu = cover.size.max(*nu);
        }
        cover.pop();
    }
    Ok(())
}

/// A vertex cover of the contacts in a sliding window.
struct SlidingCover {
    /// The end that covers each contact of the window, oldest first.
    guards: VecDeque<usize>,
    /// How many contacts each vertex guards. The cover is the vertices that guard any.
    loads: Vec<u32>,
    size: usize,
}

impl SlidingCover {
    fn new(vertex_count: usize) -> Self {
        Self {
            guards: VecDeque::new(),
            loads: vec![0; vertex_count],
            size: 0,
        }
    }

    fn push(&mut self, contact: Contact) {
        let [u, v] = [contact.u.index(), contact.v.index()];
        self.push_guard(if self.loads[u] >= self.loads[v] { u } else { v });
    }

    fn push_guard(&mut self, guard: usize) {
        self.size += usize::from(self.loads[guard] == 0);
        self.loads[guard] += 1;
        self.guards.push_back(guard);
    }

    fn pop(&mut self) {
        if let Some(guard) = self.guards.pop_front() {
            self.loads[guard] -= 1;
            self.size -= usize::from(self.loads[guard] == 0);
        }
    }

    /// Guards the whole `window` by the vertices of `cover` instead.
    fn replace(&mut self, window: &[Contact], mut cover: Vec<u32>) {
        cover.sort_unstable();
        for contact in window {
            self.pop();
            let has_u = cover.binary_search(&contact.u.id()).is_ok();
            self.push_guard(if has_u { contact.u } else { contact.v }.index());
        }
    }
}
