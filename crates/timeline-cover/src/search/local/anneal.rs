//! Simulated annealing on the ends of intervals.

use std::ops::Range;

use rand::{Rng, RngExt};
use tgraph_core::Budget;
use tgraph_core::random::Stream;

use super::moves::MovableCover;
use crate::instance::{Instance, Ranks};

/// Drawing and judging a move costs about as much as looking at this many contacts.
const MOVE_WORK: u64 = 30;
/// The work between two changes of temperature, and two looks at the clock, is at most this.
const STAGE_WORK: u64 = 1 << 17;
/// The last share of the work accepts no move that lengthens the cover.
const QUENCH: f64 = 0.05;
/// A shrinking move that costs this many temperatures too much is dropped before any trimming.
const HOPELESS: f64 = 8.0;

/// Temperatures fall geometrically from `hot` to `cold`, in units of span, while `work` is done.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub(super) hot: f64,
    pub(super) cold: f64,
    pub(super) work: u64,
}

/// The cover in which the annealing ends. It can be longer than `start`.
pub(super) fn anneal(
    instance: &Instance,
    start: &[Ranks],
    schedule: Schedule,
    random: &mut Stream,
    budget: &Budget,
) -> Vec<Ranks> {
    let mut cover = MovableCover::new(instance, start);
    let stage = (schedule.work / 64).clamp(1, STAGE_WORK);
    let mut vertex = random.random_range(instance.vertices());
    while cover.work < schedule.work && !budget.is_exhausted() {
        let progress = cover.work as f64 / schedule.work as f64 / (1.0 - QUENCH);
        let temperature = if progress < 1.0 {
            schedule.hot * (schedule.cold / schedule.hot).powf(progress)
        } else {
            0.0
        };
        let stage_end = cover.work + stage;
        while cover.work < stage_end {
            // Vertices take turns, which is kinder to the cache than a random order.
            vertex = if vertex + 1 == instance.vertices().end {
                0
            } else {
                vertex + 1
            };
            try_move(instance, &mut cover, vertex, temperature, random);
        }
    }
    cover.ranks()
}

fn try_move(
    instance: &Instance,
    cover: &mut MovableCover<'_>,
    vertex: u32,
    temperature: f64,
    random: &mut Stream,
) {
    cover.work += MOVE_WORK;
    let old = cover.slots(vertex);
    let new = propose(instance, instance.row(vertex), old.clone(), random);
    if new == old {
        return;
    }
    let has_grown = !new.is_empty() && (new.start < old.start || new.end > old.end);
    let tolerance = -temperature * f64::from((1.0 - random.random::<f32>()).ln());
    cover.reassign(vertex, new);
    if !has_grown && temperature > 0.0 && cover.growth() > tolerance + HOPELESS * temperature {
        return cover.undo();
    }
    cover.settle(vertex, has_grown);
    if cover.growth() <= tolerance {
        cover.keep();
    } else {
        cover.undo();
    }
}

/// New slots for a vertex: of ten moves, one jumps, three extend an end and six pull one in.
fn propose(
    instance: &Instance,
    row: Range<u32>,
    held: Range<u32>,
    random: &mut Stream,
) -> Range<u32> {
    let Range { start, end } = held;
    let choice = below(20, random);
    let at_end = choice.is_multiple_of(2);
    let wanted = if held.is_empty() || choice < 2 {
        let first = row.start + below(row.end - row.start, random);
        let more = if held.is_empty() || at_end {
            0
        } else {
            stride(row.end - first, random) - 1
        };
        first..first + 1 + more
    } else if choice < 8 && at_end {
        start..end + stride(row.end - end, random)
    } else if choice < 8 {
        start - stride(start - row.start, random)..end
    } else if at_end {
        let dropped = end - stride(end - start, random)..end;
        return start..instance.widen_to_ties(dropped, held).start;
    } else {
        let dropped = start..start + stride(end - start, random);
        return instance.widen_to_ties(dropped, held).end..end;
    };
    instance.widen_to_ties(wanted, row)
}

/// A number from 1 to `most`, or 0 if that is 0. Every order of magnitude has its chance, and the
/// larger ones more.
#[inline]
fn stride(most: u32, random: &mut Stream) -> u32 {
    let magnitudes = u32::BITS - most.leading_zeros() + 1;
    let magnitude = below(magnitudes, random).max(below(magnitudes, random));
    (1 + below(most.min(1 << magnitude), random)).min(most)
}

#[inline]
fn below(bound: u32, random: &mut Stream) -> u32 {
    ((u64::from(random.next_u32()) * u64::from(bound)) >> 32) as u32
}
