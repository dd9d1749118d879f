//! A cover that can be changed one vertex at a time, and changed back.

use std::ops::Range;

use crate::instance::{Instance, Ranks, Slot};
use crate::search::cooling::approximately;
use crate::tuning::work::LOOKUP_WORK;

/// The contacts that a vertex covers, both as ranks and as the positions `start..end` of its slots.
#[derive(Clone, Copy)]
struct Held {
    ranks: Ranks,
    start: u32,
    end: u32,
}

/// Always a valid cover between calls.
pub(super) struct MovableCover<'a> {
    instance: &'a Instance,
    held: Vec<Held>,
    /// The vertices changed since the last `keep` or `undo`, as they were.
    undo_log: Vec<(u32, Held)>,
    is_logged: Vec<bool>,
    /// Vertices whose first or last contact was just taken over.
    relieved: Vec<u32>,
    /// The work that is not yet charged.
    pub(super) work: u64,
}

/// Shortens each interval of `cover` as far as the others allow, least connected vertex first.
pub(super) fn trimmed(instance: &Instance, cover: &[Ranks]) -> Vec<Ranks> {
    let mut movable = MovableCover::new(instance, cover);
    let mut order: Vec<u32> = instance.vertices().collect();
    order.sort_by_key(|&vertex| instance.row(vertex).len());
    for vertex in order {
        movable.trim(vertex);
        movable.keep();
    }
    movable.ranks()
}

impl<'a> MovableCover<'a> {
    pub(super) fn new(instance: &'a Instance, cover: &[Ranks]) -> Self {
        let held = instance.vertices().zip(cover).map(|(vertex, ranks)| {
            let row = instance.row(vertex);
            let slots = instance.slots_in(row.clone());
            let start = row.start + slots.partition_point(|slot| slot.rank < ranks.first) as u32;
            let end = row.start + slots.partition_point(|slot| slot.rank <= ranks.last) as u32;
            Self::holding(instance, start..end.max(start))
        });
        Self {
            instance,
            held: held.collect(),
            undo_log: Vec::new(),
            is_logged: vec![false; cover.len()],
            relieved: Vec::new(),
            work: 0,
        }
    }

    #[inline]
    fn holding(instance: &Instance, slots: Range<u32>) -> Held {
        Held {
            start: slots.start,
            end: slots.end,
            ranks: instance.ranks_of(slots),
        }
    }

    pub(super) fn ranks(&self) -> Vec<Ranks> {
        self.held.iter().map(|held| held.ranks).collect()
    }

    /// The slots that the vertex covers.
    #[inline]
    pub(super) fn slots(&self, vertex: u32) -> Range<u32> {
        let held = self.held[vertex as usize];
        held.start..held.end
    }

    /// Makes `vertex` cover `slots`, which must hold all of its contacts at their times. Neighbours
    /// extend over what it gives up. `settle` must follow, unless the move is undone.
    pub(super) fn reassign(&mut self, vertex: u32, slots: Range<u32>) {
        let old = self.slots(vertex);
        self.log(vertex);
        let kept = slots.start.max(old.start)..slots.end.min(old.end);
        if kept.is_empty() {
            self.hand_over(old);
        } else {
            self.hand_over(old.start..kept.start);
            self.hand_over(kept.end..old.end);
        }
        self.held[vertex as usize] = Held {
            ranks: self.instance.ranks_of(slots),
            start: kept.start,
            end: kept.end,
        };
    }

    /// Trims every interval that the last `reassign` made longer than it need be.
    pub(super) fn settle(&mut self, vertex: u32, has_grown: bool) {
        for index in usize::from(!has_grown)..self.undo_log.len() {
            self.catch_up(self.undo_log[index].0);
        }
        // A vertex that grew comes last, or it would give back what it has just taken.
        if !has_grown {
            self.trim(vertex);
        }
        for index in 0..self.relieved.len() {
            self.trim(self.relieved[index]);
        }
        self.relieved.clear();
        if has_grown {
            self.trim(vertex);
        }
    }

    /// By how much the span has grown since the last `keep` or `undo`.
    pub(super) fn growth(&self) -> f64 {
        let length = |held: Held| i128::from(self.instance.length(held.ranks));
        let changes = self
            .undo_log
            .iter()
            .map(|&(vertex, old)| length(self.held[vertex as usize]) - length(old));
        approximately(changes.sum())
    }

    pub(super) fn keep(&mut self) {
        for (vertex, _) in self.undo_log.drain(..) {
            self.is_logged[vertex as usize] = false;
        }
    }

    pub(super) fn undo(&mut self) {
        for &(vertex, old) in &self.undo_log {
            self.held[vertex as usize] = old;
        }
        self.keep();
    }

    #[inline]
    fn log(&mut self, vertex: u32) {
        if !std::mem::replace(&mut self.is_logged[vertex as usize], true) {
            self.undo_log.push((vertex, self.held[vertex as usize]));
            self.work += LOOKUP_WORK;
        }
    }

    #[inline]
    fn other_end_covers(&self, slot: Slot) -> bool {
        self.held[slot.other as usize].ranks.contains(slot.rank)
    }

    /// Widens the ranks of the other ends. Their slot positions lag until `catch_up`.
    fn hand_over(&mut self, slots: Range<u32>) {
        self.work += slots.len() as u64;
        for &slot in self.instance.slots_in(slots) {
            if !self.other_end_covers(slot) {
                self.log(slot.other);
                self.held[slot.other as usize].ranks.include(slot.rank);
            }
        }
    }

    /// Moves a vertex's slot positions out to its ranks, and notes whom that relieves.
    fn catch_up(&mut self, vertex: u32) {
        let instance = self.instance;
        let row = instance.row(vertex);
        let Held {
            ranks,
            mut start,
            mut end,
        } = self.held[vertex as usize];
        if start >= end {
            let slots = instance.slots_in(row.clone());
            start = row.start + slots.partition_point(|slot| slot.rank < ranks.first) as u32;
            end = start;
        }
        let before = end - start;
        let mut take = |slot: &&Slot| {
            let other = self.held[slot.other as usize].ranks;
            let is_inside = ranks.contains(slot.rank);
            if is_inside && (other.first == slot.rank || other.last == slot.rank) {
                self.relieved.push(slot.other);
            }
            is_inside
        };
        start -= instance
            .slots_in(row.start..start)
            .iter()
            .rev()
            .take_while(&mut take)
            .count() as u32;
        end += instance
            .slots_in(end..row.end)
            .iter()
            .take_while(&mut take)
            .count() as u32;
        self.work += LOOKUP_WORK + u64::from(end - start - before);
        self.held[vertex as usize] = Held { ranks, start, end };
    }

    /// Gives up the outer times at which the other ends are active anyway.
    fn trim(&mut self, vertex: u32) {
        let old = self.slots(vertex);
        let slots = self.instance.slots_in(old.clone());
        let is_spare = |slot: &&Slot| self.other_end_covers(**slot);
        let leading = slots.iter().take_while(is_spare).count();
        let trailing = slots[leading..].iter().rev().take_while(is_spare).count();
        self.work += LOOKUP_WORK + (leading + trailing) as u64;
        if leading + trailing > 0 {
            let needed = old.start + leading as u32..old.end - trailing as u32;
            let whole_times = self.instance.widen_to_ties(needed, old);
            self.log(vertex);
            self.held[vertex as usize] = Self::holding(self.instance, whole_times);
        }
    }
}
