//! From a graph to the parts that need a search.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;
use tgraph_core::{Budget, Contact, ContactGraph, Progress};

use super::part::Part;
use super::reduce::{reduce, reduce_stretch};
use crate::conflicts::Picker;
use crate::greedy::Bounded;
use crate::meter::{Halt, Meter};

/// A stretch has at least this many contacts, which about fit the cache, and lasts this many times Δ.
const STRETCH_CONTACTS: usize = 1 << 13;
const STRETCH_DELTAS: u64 = 16;
/// The first prices get this many passes at each temperature, or fewer on a kernel so large that
/// passes times contacts would exceed `PRICE_VISITS`.
const PRICE_PASSES: usize = 5;
const PRICE_VISITS: usize = 2_000_000;

/// The contacts that the reductions take, and the opened parts that they leave, largest first.
pub(super) fn decompose(
    graph: &ContactGraph,
    delta: u64,
    budget: &Budget,
) -> Result<(Bounded, Vec<Part>), Halt> {
    budget.report(Progress::new("reducing", 0, None));
    let (mut chosen, left) = reduce_in_stretches(graph, delta, budget)?;
    let meter = &mut Meter::unlimited(budget);
    let mut picker = Picker::new(graph.vertex_count(), graph.contacts(), delta);
    let left = picker.pick(left, meter)?;
    let kernel = reduce(&left, meter)?;
    chosen.extend(left.origins(&kernel.taken));
    let mut parts = Vec::new();
    for component in kernel.components {
        parts.push(Part::new(picker.pick(left.origins(&component), meter)?));
    }
    drop(left);
    parts.sort_by_key(|part| Reverse(part.len()));

    budget.report(Progress::new("pricing", 0, None));
    let kernel_size: usize = parts.iter().map(Part::len).sum();
    let passes = (PRICE_VISITS / kernel_size.max(1)).clamp(2, PRICE_PASSES);
    // A part that time runs out on keeps its greedy matching and bound.
    let _ = (parts.par_iter_mut()).try_for_each(|part| part.open(passes, budget));
    let bound = chosen.len();
    Ok((Bounded { chosen, bound }, parts))
}

/// The contacts taken and the contacts left by reducing stretches of time apart, on threads.
fn reduce_in_stretches(
    graph: &ContactGraph,
    delta: u64,
    budget: &Budget,
) -> Result<(Vec<u32>, Vec<u32>), Halt> {
    let stretches = stretches(graph.contacts(), delta);
    if stretches.len() < 2 {
        return Ok((Vec::new(), (0..graph.contacts().len() as u32).collect()));
    }
    let picker = || Picker::new(graph.vertex_count(), graph.contacts(), delta);
    let reduced = stretches.into_par_iter().map_init(picker, |picker, range| {
        let meter = &mut Meter::unlimited(budget);
        let stretch = picker.pick_range(range, meter)?;
        let (taken, left) = reduce_stretch(&stretch, meter)?;
        Ok((stretch.origins(&taken), stretch.origins(&left)))
    });
    let (taken, left): (Vec<_>, Vec<_>) = reduced.collect::<Result<_, Halt>>()?;
    Ok((taken.concat(), left.concat()))
}

fn stretches(contacts: &[Contact], delta: u64) -> Vec<Range<usize>> {
    let length = delta.saturating_mul(STRETCH_DELTAS);
    let mut stretches = Vec::new();
    let mut start = 0;
    while let Some(first) = contacts.get(start) {
        let rest = &contacts[start..];
        let within = rest.partition_point(|contact| contact.time.abs_diff(first.time) < length);
        let end = start + within.max(STRETCH_CONTACTS).min(rest.len());
        stretches.push(start..end);
        start = end;
    }
    stretches
}
