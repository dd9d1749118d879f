//! The estimate of the families' cost, which comes before any is built.

use tgraph_core::work::{Halt, Meter};
use tgraph_core::{Budget, ContactGraph, OverLimit, Window};

use super::cover_number::quick_cover_number;
use super::postfix_tree::PostfixTree;
use super::windows::{Frame, Surroundings};
use crate::conflicts::{Conflicts, Picker};
use crate::error::Error;
use crate::instance::{Instance, Values};
use crate::tuning::{
    COUNT_STEPS, FAMILY_STEPS, MOST_DENSE_CONTACTS, MOST_MEMBERS, SPARSE_MATCHINGS,
};

/// Why a window's family was not built.
pub(super) enum Refusal {
    Halted(Halt),
    Memory(OverLimit),
}

impl From<Halt> for Refusal {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

impl From<OverLimit> for Refusal {
    fn from(over: OverLimit) -> Self {
        Self::Memory(over)
    }
}

impl Refusal {
    pub(super) const TOO_LONG: Self = Self::Halted(Halt::OutOfWork);

    pub(super) fn at(
        self,
        frame: &Frame,
        graph: &ContactGraph,
        delta: u64,
        budget: &Budget,
    ) -> Error {
        let memory = match self {
            Self::Halted(Halt::Stopped) => return Error::Stopped,
            Self::Halted(Halt::OutOfWork) => None,
            Self::Memory(over) => Some(over),
        };
        let end = frame.start.saturating_add_unsigned(delta - 1);
        Error::FamiliesTooLarge {
            window: Window::new(frame.start, end.min(Window::ALL.end)),
            cover_number: quick_cover_number(graph, delta, budget),
            memory,
        }
    }
}

/// Refuses windows whose families would take too long or not fit, however well they are thinned.
///
/// Says whether any window is *dense*: it has so many matchings that only thinning can tell its cost.
pub(super) fn check_cost(
    graph: &ContactGraph,
    delta: u64,
    frames: &[Frame],
    budget: &Budget,
) -> Result<bool, Error> {
    let rests = Values::same(delta);
    let mut picker = Picker::new(Instance::unweighted(graph, &rests));
    let (mut steps, mut stored_bytes, mut is_dense) = (0, 0, false);
    let mut add = |frame: &Frame| {
        let most = frame.matching_numbers[1];
        let meter = &mut Meter::new(budget, COUNT_STEPS);
        let window = frame.pick(&mut picker, meter)?;
        let members = match count_matchings(&window, most, meter) {
            Err(Halt::OutOfWork) if most > MOST_DENSE_CONTACTS => return Err(Refusal::TOO_LONG),
            Err(Halt::OutOfWork) => {
                is_dense = true;
                let meter = &mut Meter::new(budget, COUNT_STEPS);
                least_family(
                    &window,
                    frame,
                    &frame.surroundings(graph.contacts(), &window, meter)?,
                )
            }
            count => count?,
        };
        if members > MOST_MEMBERS {
            return Err(Refusal::TOO_LONG);
        }
        steps += members * (most * most) as u64 * (500 + members / 8);
        if steps > FAMILY_STEPS {
            return Err(Refusal::TOO_LONG);
        }
        stored_bytes += table_bytes(members as usize, most);
        Ok(budget.check_memory(stored_bytes + sieve_bytes(&window, members as usize))?)
    };
    for frame in frames {
        add(frame).map_err(|refusal| refusal.at(frame, graph, delta, budget))?;
    }
    Ok(is_dense)
}

/// The memory that the table keeps for so many members of up to `size` contacts.
pub(super) fn table_bytes(members: usize, size: usize) -> u128 {
    members as u128 * (4 * size as u128 + 16)
}

/// The memory of a window's trees, and of a sieve that keeps so many members.
pub(super) fn sieve_bytes(window: &Conflicts, members: usize) -> u128 {
    let depth = PostfixTree::with_leaves(window.rests.greatest()).depth();
    window.len() as u128 * 2 * u128::from(depth + 1) * (100 + members as u128 / 16)
}

/// About the least that thinning leaves: a member for each choice of steps at the cover's vertices,
/// counting only the steps that obstacles from both sides can single out.
fn least_family(window: &Conflicts, frame: &Frame, around: &Surroundings) -> u64 {
    let choices = |vertex: usize| {
        let exposure = around.exposures[vertex];
        let steps = window.times[window.track(vertex)].chunk_by(i64::eq);
        let leaves = steps.map(|same| same[0].abs_diff(frame.start) + 1);
        leaves
            .filter(|&leaf| exposure.from <= leaf + 1 && leaf <= exposure.until + 1)
            .count() as u64
    };
    let cover = (0..window.track_count()).filter(|&vertex| !around.is_outer[vertex]);
    let mut choices: Vec<u64> = cover.map(|vertex| choices(vertex).max(1)).collect();
    choices.sort_unstable();
    let most = choices.into_iter().rev().take(frame.matching_numbers[1]);
    most.fold(1, u64::saturating_mul)
}

/// The number of matchings in a window whose largest has `most` contacts, if it is within the limit.
fn count_matchings(window: &Conflicts, most: usize, meter: &mut Meter) -> Result<u64, Halt> {
    let mut count = 1;
    let mut matching: Vec<usize> = Vec::new();
    let mut next = 0;
    loop {
        meter.spend(2 + 2 * matching.len() as u64)?;
        if next == window.len() || matching.len() == most {
            match matching.pop() {
                Some(last) => next = last,
                None => return Ok(count),
            }
        } else if !matching.iter().any(|&held| window.in_conflict(held, next)) {
            matching.push(next);
            count += 1;
            if count > SPARSE_MATCHINGS {
                return Err(Halt::OutOfWork);
            }
        }
        next += 1;
    }
}
