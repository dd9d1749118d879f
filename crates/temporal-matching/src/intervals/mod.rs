//! Matching on intervals, in time and memory that follow the rows and the answer.
//!
//! The times that matter are searched as contacts. Where they are too many, a grid gives the bound and
//! a first schedule, which local search improves at exact times.

mod candidates;
mod capacity;
mod greedy;
mod grid;
mod neighbourhood;
mod rows;
#[cfg(test)]
mod tests;

use tgraph_core::work::{Halt, Meter};
use tgraph_core::{Budget, Progress, random};

use self::candidates::earliest_times;
use self::grid::Grid;
use self::neighbourhood::{Toward, improve, pack};
use self::rows::select;
pub(crate) use self::rows::{Pairing, Row, Rows, Schedule};
use crate::error::Error;
use crate::options::{Algorithm, Options};
use crate::search;
use crate::tuning::{
    BYTES_PER_CONTACT, BYTES_PER_PAIRING, BYTES_PER_ROW, BYTES_PER_ROW_VERTEX, CANDIDATES_PER_ITEM,
    FEW_CANDIDATES, MOST_CANDIDATES, MOST_EXACT_CANDIDATES, MOST_STEPS, NEARBY_POOL_DIVISOR,
    NEARBY_ROUNDS, NEARBY_STEPS_PER_CANDIDATE,
};

/// The greedy schedule.
///
/// # Errors
///
/// If even that has more pairings than the memory limit can hold.
pub(crate) fn greedy(rows: &Rows, budget: &Budget) -> Result<Schedule, Error> {
    let limit = room(rows, budget, BYTES_PER_PAIRING);
    let too_many = |contacts| tgraph_core::Error::TooManyContacts {
        contacts,
        limit: limit as u64,
    };
    let of_one_row = rows
        .list
        .iter()
        .map(|row| row.steps().div_ceil(rows.period(row)));
    if let Some(least) = of_one_row.max().filter(|&least| least > limit as u64) {
        return Err(too_many(least.into()).into());
    }
    let mut found = greedy::in_time_order(rows, limit).ok_or(too_many(limit as u128 + 1))?;
    found.bound = found.bound.min(capacity::bound(rows));
    Ok(found)
}

/// The memory of so many rows and vertices, with that of the greedy pass over them.
pub(crate) fn bytes_needed(rows: usize, vertex_count: usize) -> u128 {
    BYTES_PER_ROW * rows as u128 + BYTES_PER_ROW_VERTEX * vertex_count as u128
}

/// How many items of this size fit in the memory limit beside the rows, and can be numbered.
fn room(rows: &Rows, budget: &Budget, bytes_each: u128) -> usize {
    let taken = bytes_needed(rows.list.len(), rows.vertex_count);
    let left = u128::from(budget.memory_limit()).saturating_sub(taken);
    (left / bytes_each).min(i32::MAX as u128) as usize
}

/// The times among which there is an optimum.
///
/// # Errors
///
/// If they are too many for the memory limit, or the budget ends.
pub(crate) fn all_candidates(rows: &Rows, budget: &Budget) -> Result<Vec<Pairing>, Error> {
    let limit = room(rows, budget, BYTES_PER_CONTACT);
    earliest_times(rows, limit, &mut Meter::unlimited(budget)).map_err(|halt| {
        let (contacts, limit) = (limit as u128 + 1, limit as u64);
        Error::from_halt(halt, || {
            tgraph_core::Error::TooManyContacts { contacts, limit }.into()
        })
    })
}

/// Improves `best` and its bound. Says whether time and memory allowed any search.
pub(crate) fn search(rows: &Rows, best: &mut Schedule, options: &Options) -> bool {
    let budget = options.budget();
    let room = room(rows, budget, BYTES_PER_CONTACT + BYTES_PER_PAIRING);
    let size = rows.list.len() + best.pairings.len();
    let few = (CANDIDATES_PER_ITEM * size).max(FEW_CANDIDATES).min(room);
    let most = match options.algorithm() {
        Algorithm::Exact => MOST_EXACT_CANDIDATES,
        _ => MOST_CANDIDATES,
    };
    let meter = &mut Meter::unlimited(budget);
    let candidates = match earliest_times(rows, most.max(few).min(room), meter) {
        Ok(candidates) if candidates.len() <= few => {
            return search_among(rows, &candidates, best, options);
        }
        Ok(candidates) => Some(candidates),
        Err(Halt::OutOfWork) if few >= size => None,
        Err(_) => return false,
    };
    let rough = options.clone().with_algorithm(Algorithm::Auto);
    let rough = rough.with_share_of_time(if candidates.is_some() { 0.5 } else { 1.0 });
    search_grids(rows, few, best, &rough.with_share_of_time(0.5));
    search_nearby(rows, few, best, &rough);
    if let Some(candidates) = candidates.filter(|_| !best.is_optimal()) {
        search_among(rows, &candidates, best, options);
    }
    true
}

fn search_among(
    rows: &Rows,
    candidates: &[Pairing],
    best: &mut Schedule,
    options: &Options,
) -> bool {
    let found = rows.as_contacts(candidates, rows.rests, |all| search::run(all, options));
    if let Some(found) = &found {
        best.bound = best.bound.min(found.bound);
        best.offer(rows, select(candidates, &found.chosen));
    }
    found.is_some()
}

fn search_grids(rows: &Rows, limit: usize, best: &mut Schedule, options: &Options) {
    let grids = Grid::fitting(rows, limit);
    for (place, grid) in grids.iter().enumerate() {
        let options = options.with_share_of_time(if place + 1 < grids.len() { 0.25 } else { 1.0 });
        let cells = grid.pairings();
        let found = rows.as_contacts(&cells, &grid.rests(), |all| search::run(all, &options));
        if let Some(mut found) = found {
            found.chosen.sort_unstable();
            best.bound = best.bound.min(found.bound);
            best.offer(
                rows,
                pack(rows, &select(&cells, &found.chosen), Toward::Past),
            );
        }
        if best.is_optimal() {
            return;
        }
    }
}

fn search_nearby(rows: &Rows, limit: usize, best: &mut Schedule, options: &Options) {
    let budget = options.budget();
    let pool = limit / NEARBY_POOL_DIVISOR;
    let steps = NEARBY_STEPS_PER_CANDIDATE * pool as u64;
    let rounds = (!budget.is_timed()).then(|| (MOST_STEPS / steps.max(1)).clamp(1, NEARBY_ROUNDS));
    for round in 0..rounds.unwrap_or(u64::MAX) {
        if best.is_optimal() || budget.is_exhausted() {
            return;
        }
        budget.report(Progress::new("searching", round, rounds));
        let rng = &mut random::stream(options.seed(), round);
        if let Ok(found) = improve(
            rows,
            &best.pairings,
            pool,
            rng,
            &mut Meter::new(budget, steps),
        ) {
            best.offer(rows, found);
        }
    }
}
