//! A bound from the contradictory cycles of the 2-CNF form, packed greedily.
//!
//! A vertex pays for each gap between two of its times that its interval spans. Suppose that a gap is
//! not spanned, and draw the consequences of the vertex keeping to either side. If both sides end in
//! a contradiction, every cover spans one of the gaps on the way. The shortest of them is then added
//! to the bound, and taken off all of them. Unlike a linear program, this is exact on an odd cycle of
//! any length. It is weak where contacts are dense.

use std::ops::Range;

use tgraph_core::work::{Halt, Meter};

use crate::instance::Instance;
use crate::tuning::work::LOOKUP_WORK;

/// The gap that follows a slot, with the vertex of that slot.
type Gap = (u32, u32);

/// A slot that its vertex has given up.
#[derive(Clone, Copy)]
struct Refusal {
    vertex: u32,
    slot: u32,
    /// The slot at which the vertex had to be active, and the refusal that made it.
    cause: Option<(u32, u32)>,
}

pub(crate) struct Packing {
    /// No cover is shorter, in units.
    pub(crate) bound: u128,
    /// What is left of the gap after each slot.
    gaps: Vec<u64>,
    /// The slots that each vertex has not given up. A choice that leads to no contradiction is final.
    kept: Vec<Range<u32>>,
    /// The vertices before this one have no gap left among the slots that they keep.
    next: u32,
    refusals: Vec<Refusal>,
    /// For each slot that the present attempt gave up, its place in `refusals`.
    places: Vec<u32>,
}

impl Packing {
    pub(crate) fn new(instance: &Instance) -> Self {
        let mut gaps = vec![0; instance.slots.len()];
        for slot in instance
            .vertices()
            .flat_map(|vertex| instance.row(vertex).skip(1))
        {
            gaps[slot as usize - 1] = instance.length(instance.ranks_of(slot - 1..slot + 1));
        }
        Self {
            bound: 0,
            places: vec![0; gaps.len()],
            gaps,
            kept: instance
                .vertices()
                .map(|vertex| instance.row(vertex))
                .collect(),
            next: 0,
            refusals: Vec::new(),
        }
    }

    /// Goes on packing, until no contradiction is left or the work is spent.
    pub(crate) fn raise(&mut self, instance: &Instance, meter: &mut Meter<'_>) -> Result<(), Halt> {
        while let Some(kept) = self.kept.get(self.next as usize).cloned() {
            meter.spend(kept.len() as u64)?;
            let Some(slot) = self.widest(kept.start..kept.end.saturating_sub(1)) else {
                self.next += 1;
                continue;
            };
            let Some(mut core) = self.probe(instance, (self.next, slot), meter) else {
                continue;
            };
            core.sort_unstable();
            core.dedup();
            let gaps = core.iter().map(|&(_, slot)| self.gaps[slot as usize]);
            let least = gaps.min().unwrap_or(0);
            for (_, slot) in core {
                self.gaps[slot as usize] -= least;
            }
            self.bound += u128::from(least);
        }
        Ok(())
    }

    /// The one of these slots with the most gap left after it, if any has some.
    fn widest(&self, slots: Range<u32>) -> Option<u32> {
        let gap = |slot: &u32| self.gaps[*slot as usize];
        slots.max_by_key(gap).filter(|slot| gap(slot) > 0)
    }

    /// Gaps of which every cover spans one, with repeats.
    /// If there are none, the vertex keeps to one side of `gap` for good.
    fn probe(&mut self, instance: &Instance, gap: Gap, meter: &mut Meter<'_>) -> Option<Vec<Gap>> {
        let (vertex, slot) = gap;
        let Range { start, end } = self.kept[vertex as usize];
        let mut core = self.attempt(instance, vertex, start..slot + 1, meter)?;
        core.extend(self.attempt(instance, vertex, slot + 1..end, meter)?);
        core.push(gap);
        Some(core)
    }

    /// Confines the vertex to `slots`, and draws the consequences breadth first. On a contradiction,
    /// it changes nothing and returns the gaps that led there.
    fn attempt(
        &mut self,
        instance: &Instance,
        vertex: u32,
        slots: Range<u32>,
        meter: &mut Meter<'_>,
    ) -> Option<Vec<Gap>> {
        self.refusals.clear();
        self.confine(vertex, slots, None);
        let mut place = 0;
        let clash = loop {
            let refused = instance.slot(self.refusals.get(place as usize)?.slot);
            let row = instance.row(refused.other);
            let kept = self.kept[refused.other as usize].clone();
            let duty = row.start
                + instance
                    .slots_in(row)
                    .partition_point(|slot| slot.rank < refused.rank) as u32;
            if !kept.contains(&duty) {
                break [self.places[duty as usize], place];
            }
            let is_closed = |slot: &u32| self.gaps[*slot as usize] == 0;
            let before = (kept.start..duty).rev().take_while(is_closed).count() as u32;
            let after = (duty..kept.end - 1).take_while(is_closed).count() as u32;
            meter.charge(LOOKUP_WORK + u64::from(before + after));
            self.confine(
                refused.other,
                duty - before..duty + after + 1,
                Some((duty, place)),
            );
            place += 1;
        };

        let mut core = Vec::new();
        for mut place in clash {
            while let Refusal {
                vertex,
                slot,
                cause: Some((duty, earlier)),
            } = self.refusals[place as usize]
            {
                meter.charge(slot.abs_diff(duty).into());
                core.extend(
                    self.widest(slot.min(duty)..slot.max(duty))
                        .map(|slot| (vertex, slot)),
                );
                place = earlier;
            }
        }
        meter.charge(self.refusals.len() as u64);
        for refusal in &self.refusals {
            let kept = &mut self.kept[refusal.vertex as usize];
            *kept = kept.start.min(refusal.slot)..kept.end.max(refusal.slot + 1);
        }
        Some(core)
    }

    fn confine(&mut self, vertex: u32, slots: Range<u32>, cause: Option<(u32, u32)>) {
        let old = std::mem::replace(&mut self.kept[vertex as usize], slots.clone());
        for slot in (old.start..slots.start).chain(slots.end..old.end) {
            self.places[slot as usize] = self.refusals.len() as u32;
            self.refusals.push(Refusal {
                vertex,
                slot,
                cause,
            });
        }
    }
}
