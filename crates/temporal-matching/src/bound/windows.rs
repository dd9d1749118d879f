//! The LP's first constraints: of one track's contacts within a rest, at most one is matched.

use std::ops::Range;

use crate::conflicts::Conflicts;

/// The largest such ranges of slots. Both their starts and their ends rise.
pub(super) struct Windows {
    ranges: Vec<Range<u32>>,
    /// For each slot, the windows that hold it.
    of_slot: Vec<Range<u32>>,
}

impl Windows {
    pub(super) fn new(conflicts: &Conflicts) -> Self {
        let mut ranges: Vec<Range<u32>> = Vec::new();
        let (mut of_slot, mut first) = (Vec::with_capacity(conflicts.slots.len()), 0);
        for (slot, near) in (0..).zip(&conflicts.slots) {
            let past = near.past() as u32;
            if ranges.last().is_none_or(|last| last.end < past) {
                ranges.push(slot..past);
            }
            while ranges[first].end <= slot {
                first += 1;
            }
            of_slot.push(first as u32..ranges.len() as u32);
        }
        Self { ranges, of_slot }
    }

    pub(super) fn len(&self) -> usize {
        self.ranges.len()
    }

    #[inline]
    pub(super) fn slots(&self, window: usize) -> Range<usize> {
        widen(&self.ranges[window])
    }

    #[inline]
    pub(super) fn holding(&self, slot: usize) -> Range<usize> {
        widen(&self.of_slot[slot])
    }
}

#[inline]
fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// Running totals, from which the sum of any range takes constant time.
#[derive(Default)]
pub(super) struct Sums(Vec<f64>);

impl Sums {
    pub(super) fn refill(&mut self, values: impl Iterator<Item = f64>) {
        let mut total = 0.0;
        self.0.clear();
        self.0.push(total);
        self.0.extend(values.map(|value| {
            total += value;
            total
        }));
    }

    #[inline]
    pub(super) fn of(&self, range: Range<usize>) -> f64 {
        self.0[range.end] - self.0[range.start]
    }
}
