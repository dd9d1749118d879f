//! Simulated annealing on the ends of intervals.

use std::ops::Range;

use super::moves::MovableCover;
use crate::instance::Instance;
use crate::search::cooling::{Dice, below, stride, tolerance};
use crate::tuning::annealing::HOPELESS;
use crate::tuning::work::MOVE_WORK;

/// Makes a random move of `vertex`, and keeps it by the Metropolis rule.
pub(super) fn try_move(
    instance: &Instance,
    cover: &mut MovableCover<'_>,
    vertex: u32,
    temperature: f64,
    random: &mut Dice,
) {
    cover.work += MOVE_WORK;
    let old = cover.slots(vertex);
    let new = propose(instance, instance.row(vertex), old.clone(), random);
    if new == old {
        return;
    }
    let has_grown = !new.is_empty() && (new.start < old.start || new.end > old.end);
    let tolerance = tolerance(temperature, random);
    cover.reassign(vertex, new);
    if !has_grown && cover.growth() > tolerance + HOPELESS * temperature {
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
    random: &mut Dice,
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
