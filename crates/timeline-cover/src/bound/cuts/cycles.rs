//! Odd cycles of conflicts, in which fewer than half of the literals hold.
//!
//! Give a conflict the length 1 less the values of its two ends. The values violate an odd cycle
//! just if its length is below 1, so a search for shortest paths finds such cycles.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tgraph_core::work::Meter;

use super::conflicts::{Conflicts, Literal};
use super::inequalities::Inequalities;
use super::levels::Levels;
use crate::tuning::cuts::{HOP_LENGTH, LEAST_VIOLATION, USES};
use crate::tuning::work::{LOOKUP_WORK, SCAN_WORK};

#[derive(Clone, Copy)]
struct Label {
    distance: f32,
    parent: u32,
    hops: u32,
    is_settled: bool,
}

const UNREACHED: Label = Label {
    distance: f32::MAX,
    parent: 0,
    hops: 0,
    is_settled: false,
};

struct Search<'a> {
    conflicts: &'a Conflicts,
    levels: &'a Levels,
    /// The short conflicts of each level, once they were needed: where they lie in `arcs`.
    rows: Vec<Option<(u32, u32)>>,
    arcs: Vec<(u32, f32)>,
    labels: Vec<Label>,
    reached: Vec<u32>,
    queue: BinaryHeap<Reverse<(u32, u32)>>,
    /// In how many of the cycles found each level lies.
    uses: Vec<u8>,
}

/// Searches from each of `seeds` in turn for a violated odd cycle.
pub(super) fn find_cycles(
    conflicts: &Conflicts,
    levels: &Levels,
    seeds: &[usize],
    meter: &mut Meter<'_>,
    found: &mut Inequalities,
) {
    let count = levels.list.len();
    let mut search = Search {
        conflicts,
        levels,
        rows: vec![None; count],
        arcs: Vec::new(),
        labels: vec![UNREACHED; count],
        reached: Vec::new(),
        queue: BinaryHeap::new(),
        uses: vec![0; count],
    };
    for &seed in seeds {
        if meter.is_over() {
            return;
        }
        if search.uses[seed] > 0 || !levels.list[seed].is_undecided() {
            continue;
        }
        if let Some(cycle) = search.cycle_near(seed as u32, meter) {
            let size = cycle.len();
            let mut literals: Vec<Literal> = cycle
                .iter()
                .map(|&level| levels.list[level as usize].literal)
                .collect();
            conflicts.deepen(&mut literals, |index| {
                [1, size - 1]
                    .into_iter()
                    .map(move |shift| (index + shift) % size)
            });
            meter.charge(2 * LOOKUP_WORK * size as u64);
            found.push(&literals, size / 2);
            for level in cycle {
                search.uses[level as usize] += 1;
            }
        }
    }
}

impl Search<'_> {
    /// Dijkstra's search, until a conflict joins two paths of equal parity into a violated cycle.
    fn cycle_near(&mut self, root: u32, meter: &mut Meter<'_>) -> Option<Vec<u32>> {
        for level in self.reached.drain(..) {
            self.labels[level as usize] = UNREACHED;
        }
        self.queue.clear();
        self.reach(
            root,
            Label {
                distance: 0.0,
                parent: root,
                ..UNREACHED
            },
        );
        while !meter.is_over()
            && let Some(Reverse((_, level))) = self.queue.pop()
        {
            if std::mem::replace(&mut self.labels[level as usize].is_settled, true) {
                continue;
            }
            let own = self.labels[level as usize];
            let (first, after) = self.row(level, meter);
            meter.charge(LOOKUP_WORK + SCAN_WORK * u64::from(after - first) / 2);
            let mut closing: Option<(f32, u32)> = None;
            for index in first..after {
                let (other, length) = self.arcs[index as usize];
                let theirs = self.labels[other as usize];
                let distance = own.distance + length;
                let whole = distance + theirs.distance;
                if whole < 1.0 - 2.0 * LEAST_VIOLATION && (own.hops + theirs.hops).is_multiple_of(2)
                {
                    closing = closing
                        .filter(|best| best.0 <= whole)
                        .or(Some((whole, other)));
                } else if distance < theirs.distance.min(0.5) - HOP_LENGTH
                    && !theirs.is_settled
                    && self.uses[other as usize] < USES
                {
                    self.reach(
                        other,
                        Label {
                            distance,
                            parent: level,
                            hops: own.hops + 1,
                            is_settled: false,
                        },
                    );
                }
            }
            if let Some((_, other)) = closing {
                return Some(self.close(level, other));
            }
        }
        // Searches from these would mostly see the same again.
        for &level in &self.reached {
            if self.labels[level as usize].distance < LEAST_VIOLATION {
                self.uses[level as usize] = self.uses[level as usize].max(1);
            }
        }
        None
    }

    fn reach(&mut self, level: u32, label: Label) {
        self.labels[level as usize] = label;
        self.reached.push(level);
        // Of paths about equally long, those with fewer hops give stronger inequalities.
        let key = label.distance + HOP_LENGTH * label.hops as f32;
        self.queue.push(Reverse((key.to_bits(), level)));
    }

    fn row(&mut self, level: u32, meter: &mut Meter<'_>) -> (u32, u32) {
        *self.rows[level as usize].get_or_insert_with(|| {
            let own = self.levels.list[level as usize];
            let first = self.arcs.len() as u32;
            meter.charge(LOOKUP_WORK * self.conflicts.meetings(own.literal.chain).len() as u64);
            self.levels.rivals(self.conflicts, own.literal, |rivals| {
                // The two deepest levels of a chain have the greatest values, and so the shortest arcs.
                for other in rivals.rev().take(2) {
                    let theirs = self.levels.list[other];
                    if theirs.is_undecided() {
                        let length = (1.0 - own.value - theirs.value).max(0.0);
                        self.arcs.push((other as u32, length));
                    }
                }
            });
            (first, self.arcs.len() as u32)
        })
    }

    /// The cycle through two levels and their paths from where those part.
    fn close(&self, one: u32, other: u32) -> Vec<u32> {
        let mut ends = [one, other];
        let mut paths = [Vec::new(), Vec::new()];
        while ends[0] != ends[1] {
            let deeper = usize::from(
                self.labels[ends[1] as usize].hops > self.labels[ends[0] as usize].hops,
            );
            paths[deeper].push(ends[deeper]);
            ends[deeper] = self.labels[ends[deeper] as usize].parent;
        }
        let [up, down] = paths;
        up.into_iter()
            .chain([ends[0]])
            .chain(down.into_iter().rev())
            .collect()
    }
}
