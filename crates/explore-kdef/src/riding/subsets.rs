//! The best rounds through a few required stations, by dynamic programming over their subsets.
//!
//! One pass in order of time gives each event the *family* of all the subsets that some path to it
//! has visited. A family is a bit set with 2^r bits, closed under taking subsets, so a machine word
//! handles 64 subsets at once.

use std::rc::Rc;

use tgraph_core::work::{Halt, Meter};
use tgraph_core::{Time, Vertex};

use super::events::{EventId, EventSet, Events};
use super::nearest::Foremost;
use super::problem::Problem;
use super::tuning::{EVENT_WORK, WORDS_PER_STEP};

/// Bit `s` says whether the subset with the binary code `s` belongs to it.
type Family = Rc<[u64]>;

/// A family of more stations would not fit into any memory.
const MOST_REQUIRED: usize = 40;
/// For each of the first six stations, the bits of a word whose subsets lack it.
const LACKING: [u64; 6] = [
    0x5555_5555_5555_5555,
    0x3333_3333_3333_3333,
    0x0f0f_0f0f_0f0f_0f0f,
    0x00ff_00ff_00ff_00ff,
    0x0000_ffff_0000_ffff,
    0x0000_0000_ffff_ffff,
];
/// For each size, the bits of a word whose subsets have so many of the first six stations.
const OF_SIZE: [u64; 7] = {
    let mut masks = [0; 7];
    let mut bit = 0_u32;
    while bit < 64 {
        masks[bit.count_ones() as usize] |= 1 << bit;
        bit += 1;
    }
    masks
};

/// An event at which a path has visited a subset, the last of it right there.
#[derive(Clone, Copy)]
pub(super) struct Witness {
    subset: u64,
    event: EventId,
    /// The earliest end of a round that goes on from there.
    pub(super) finish: Time,
}

/// The most stations that may be required within `memory` bytes.
pub(super) fn most_required(events: &Events, memory: u64) -> usize {
    // An event holds a family from its first predecessor until its own time has passed.
    let mut changes = vec![0_i64; events.len() + 1];
    let mut first = 0;
    for same_time in events.list.chunk_by(|a, b| a.time == b.time) {
        let end = first + same_time.len();
        for id in first..end {
            let earlier = events.before(id as EventId).iter().map(|&id| id as usize);
            changes[earlier.fold(first, usize::min)] += 1;
            changes[end] -= 1;
        }
        first = end;
    }
    let held = changes.into_iter().scan(0, |held, change| {
        *held += change;
        Some(*held)
    });
    let bytes_each = memory / (held.max().unwrap_or(0) as u64 + 2);
    (bytes_each.max(8).ilog2() as usize + 3).min(MOST_REQUIRED)
}

/// At index k − 1: the round through k of the `required` stations that ends first, if one ends
/// before `horizon`.
pub(super) fn solve(
    problem: &Problem<'_>,
    required: &[Vertex],
    horizon: Time,
    meter: &mut Meter<'_>,
) -> Result<Vec<Witness>, Halt> {
    let is_allowed = |id| problem.finish(id) < horizon;
    sweep(problem, required, is_allowed, meter)
}

/// A path from a start to the event of `witness` that visits its subset.
///
/// The families are not kept. Instead, the visit before is found by solving again without the last
/// station, among the events that lead to it. Each such pass has half the subsets of the one before.
pub(super) fn recover(
    problem: &Problem<'_>,
    required: &[Vertex],
    mut witness: Witness,
    meter: &mut Meter<'_>,
) -> Result<Vec<EventId>, Halt> {
    let events = problem.events;
    let in_subset = |&index: &usize| witness.subset >> index & 1 == 1;
    let indices = (0..required.len()).filter(in_subset);
    let mut left: Vec<_> = indices.map(|index| required[index]).collect();
    let mut foremost = Foremost::new(problem);
    let mut ancestors = EventSet::new(events);
    let mut backwards = vec![witness.event];
    loop {
        let goal = witness.event;
        left.retain(|&station| station != events.get(goal).station);
        let mut sources = problem.starts.clone();
        if !left.is_empty() {
            ancestors.clear();
            meter.spend(events.mark_ancestors(goal, Time::MIN, &mut ancestors))?;
            let is_allowed = |id| ancestors.contains(id) && problem.is_alive(id);
            witness = sweep(problem, &left, is_allowed, meter)?[left.len() - 1];
            sources = vec![witness.event];
        }
        let way = foremost.path(&sources, |id| id == goal, meter);
        backwards.extend(way.iter().flatten().rev().skip(1));
        if left.is_empty() {
            backwards.reverse();
            return Ok(backwards);
        }
    }
}

fn sweep(
    problem: &Problem<'_>,
    required: &[Vertex],
    is_allowed: impl Fn(EventId) -> bool,
    meter: &mut Meter<'_>,
) -> Result<Vec<Witness>, Halt> {
    let events = problem.events;
    let mut bits = vec![None; events.station_count()];
    for (bit, station) in required.iter().enumerate() {
        bits[station.index()] = Some(bit);
    }
    let word_count = 1 << required.len().saturating_sub(6);
    let family_work = word_count as u64 / WORDS_PER_STEP;
    // It holds the empty set alone.
    let unvisited: Family = (0..word_count).map(|word| u64::from(word == 0)).collect();
    let mut families: Vec<Option<Family>> = vec![None; events.len()];
    let mut queue = EventSet::new(events);
    meter.spend(events.len() as u64)?;
    for &start in problem.starts.iter().filter(|&&start| is_allowed(start)) {
        families[start as usize] = Some(unvisited.clone());
        queue.insert(start);
    }

    let mut best: Vec<Witness> = Vec::new();
    // An arc that takes no time may lead back to these events, so they keep their families a while.
    let mut present: Vec<EventId> = Vec::new();
    while let Some(id) = queue.pop_first() {
        let event = events.get(id);
        if present
            .first()
            .is_some_and(|&old| events.get(old).time < event.time)
        {
            present
                .drain(..)
                .for_each(|old| families[old as usize] = None);
        }
        present.push(id);
        if best
            .get(required.len() - 1)
            .is_some_and(|all| all.finish < event.time)
        {
            break;
        }
        let Some(mut family) = families[id as usize].take() else {
            continue;
        };
        meter.spend(EVENT_WORK)?;
        if let Some(bit) = bits[event.station.index()].filter(|_| event.visits) {
            meter.spend(2 * family_work)?;
            if let Some(subset) = visit(Rc::make_mut(&mut family), bit) {
                let witness = Witness {
                    subset,
                    event: id,
                    finish: problem.finish(id),
                };
                record(&mut best, witness);
            }
        }
        for &next in events.after(id).iter().filter(|&&next| is_allowed(next)) {
            let has_grown = match &mut families[next as usize] {
                Some(known) if Rc::ptr_eq(known, &family) => false,
                Some(known) => {
                    meter.spend(1 + family_work)?;
                    unite(known, &family)
                }
                none => none.replace(family.clone()).is_none(),
            };
            if has_grown {
                queue.insert(next);
            }
        }
        families[id as usize] = Some(family);
    }
    Ok(best)
}

/// Keeps `witness` for each size up to its own for which it ends first.
fn record(best: &mut Vec<Witness>, witness: Witness) {
    let size = witness.subset.count_ones() as usize;
    for known in best.iter_mut().take(size) {
        if witness.finish < known.finish {
            *known = witness;
        }
    }
    if best.len() < size {
        best.resize(size, witness);
    }
}

/// Adds station `bit` to every subset, and returns the largest of those that are new to the family.
fn visit(family: &mut [u64], bit: usize) -> Option<u64> {
    let mut largest = None::<u64>;
    for index in 0..family.len() {
        let with_station = match bit.checked_sub(6) {
            None => (family[index] & LACKING[bit]) << (1 << bit),
            Some(high) if index >> high & 1 == 1 => family[index ^ (1 << high)],
            Some(_) => continue,
        };
        let new = with_station & !family[index];
        if new == 0 {
            continue;
        }
        family[index] |= new;
        let mut by_size = OF_SIZE.iter().rev().map(|mask| new & mask);
        let low = by_size
            .find(|&bits| bits != 0)
            .unwrap_or(new)
            .trailing_zeros();
        let subset = (index as u64) << 6 | u64::from(low);
        if largest.is_none_or(|largest| subset.count_ones() > largest.count_ones()) {
            largest = Some(subset);
        }
    }
    largest
}

/// Adds `other` to `family`, and returns whether that changed it. Equal families come to share memory.
fn unite(family: &mut Family, other: &Family) -> bool {
    let (mut only_own, mut only_other) = (0, 0);
    for (own, other) in family.iter().zip(other.iter()) {
        only_own |= own & !other;
        only_other |= other & !own;
    }
    if only_own == 0 {
        *family = other.clone();
    } else if only_other != 0 {
        for (own, other) in Rc::make_mut(family).iter_mut().zip(other.iter()) {
            *own |= other;
        }
    }
    only_other != 0
}
