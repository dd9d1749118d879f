//! A cover with several spells for each vertex, which can be changed and changed back.

use std::ops::Range;

use crate::rows::{Rows, Spell, Spells, first_outside, from_tick};
use crate::search::cooling::approximately;
use crate::search::needs::Needs;
use crate::tuning::work::{QUERY_WORK, SCAN_WORK};

const UNRELIEVED: Spell = Spell::new(u64::MAX, 0);

/// A valid cover after each `keep` or `undo`. The spells of a vertex never touch.
pub(super) struct MovableSpells<'a> {
    rows: &'a Rows,
    pub(super) cover: Spells,
    /// The vertices changed since the last `keep` or `undo`, and where `saved` has their spells.
    undo_log: Vec<(u32, Range<usize>)>,
    saved: Vec<Spell>,
    is_logged: Vec<bool>,
    /// Activity that is new, and may relieve the neighbours.
    gained: Vec<(u32, Spell)>,
    relieved: Vec<u32>,
    /// For each vertex, the hull of the times at which it was relieved.
    reliefs: Vec<Spell>,
    /// The work that is not yet charged.
    pub(super) work: u64,
}

impl<'a> MovableSpells<'a> {
    pub(super) fn new(rows: &'a Rows, cover: Spells) -> Self {
        Self {
            rows,
            undo_log: Vec::new(),
            saved: Vec::new(),
            is_logged: vec![false; cover.len()],
            gained: Vec::new(),
            relieved: Vec::new(),
            reliefs: vec![UNRELIEVED; cover.len()],
            work: 0,
            cover,
        }
    }

    /// Takes `stretch` out of the vertex's spell number `index`, and the neighbours take over.
    pub(super) fn cut(&mut self, vertex: u32, index: usize, stretch: Spell) {
        let spells = self.change(vertex);
        let old = spells[index];
        match (old.start < stretch.start, stretch.end < old.end) {
            (false, false) => drop(spells.remove(index)),
            (false, true) => spells[index].start = stretch.end + 1,
            (true, false) => spells[index].end = stretch.start - 1,
            (true, true) => {
                spells[index].end = stretch.start - 1;
                spells.insert(index + 1, Spell::new(stretch.end + 1, old.end));
            }
        }
        let rows = self.rows.of(vertex);
        let seen = rows.visit(stretch, |index, shared| {
            let other = rows.others[index];
            if first_outside(&self.cover[other as usize], shared).is_some() {
                self.add(other, shared);
                self.fit(other);
            }
        });
        self.work += QUERY_WORK + SCAN_WORK * seen;
    }

    /// Makes the vertex active in `stretch`, which may give it one spell too many.
    pub(super) fn add(&mut self, vertex: u32, stretch: Spell) {
        self.gained.push((vertex, stretch));
        let spells = self.change(vertex);
        let first = spells.len() - from_tick(spells, stretch.start.saturating_sub(1)).len();
        let touching = spells[first..]
            .iter()
            .take_while(|spell| spell.start <= stretch.end + 1);
        match touching.count() {
            0 => spells.insert(first, stretch),
            count => {
                spells[first] = stretch.hull(spells[first]).hull(spells[first + count - 1]);
                spells.drain(first + 1..first + count);
            }
        }
    }

    /// Closes the vertex's narrowest gap, if it has a spell too many.
    pub(super) fn fit(&mut self, vertex: u32) {
        let spells = &mut self.cover[vertex as usize];
        if spells.len() > self.rows.limit
            && let Some((_, index)) = narrowest_gap(spells)
        {
            let later = spells.remove(index + 1);
            let gap = Spell::new(spells[index].end + 1, later.start - 1);
            spells[index].end = later.end;
            self.work += 2 + spells.len() as u64;
            match self.gained.last_mut() {
                Some((last, stretch))
                    if *last == vertex
                        && (stretch.start == gap.end + 1 || stretch.end + 1 == gap.start) =>
                {
                    *stretch = stretch.hull(gap);
                }
                _ => self.gained.push((vertex, gap)),
            }
        }
    }

    /// Shortens the spells of all whom the new activity relieves, and then those of `mover`.
    pub(super) fn settle(&mut self, mover: u32) {
        for (vertex, stretch) in self.gained.drain(..) {
            let rows = self.rows.of(vertex);
            self.work += QUERY_WORK
                + SCAN_WORK
                    * rows.visit(stretch, |index, shared| {
                        let other = rows.others[index];
                        let next = from_tick(&self.cover[other as usize], shared.start).first();
                        if other != mover && next.is_some_and(|spell| spell.start <= shared.end) {
                            let relief = &mut self.reliefs[other as usize];
                            if *relief == UNRELIEVED {
                                self.relieved.push(other);
                            }
                            *relief = relief.hull(shared);
                        }
                    });
        }
        while let Some(vertex) = self.relieved.pop() {
            let relief = std::mem::replace(&mut self.reliefs[vertex as usize], UNRELIEVED);
            self.tighten(vertex, relief);
        }
    }

    /// Gives up what the vertex does not need around `range`: first at the ends of its spells, then
    /// in their middles, where a gap is wider than one that it has.
    pub(super) fn tighten(&mut self, vertex: u32, mut range: Spell) {
        self.work += QUERY_WORK;
        for index in (0..self.cover[vertex as usize].len()).rev() {
            let old = self.cover[vertex as usize][index];
            let holds = |tick: u64| range.start <= tick && tick <= range.end;
            if !holds(old.start) && !holds(old.end) {
                continue;
            }
            let mut needs = Needs::new(self.rows, &self.cover, vertex);
            let start = if holds(old.start) {
                needs.first(old)
            } else {
                Some(old.start)
            };
            let new = start.and_then(|start| {
                let end = if holds(old.end) {
                    needs.last(Spell::new(start, old.end))?
                } else {
                    old.end
                };
                Some(Spell::new(start, end))
            });
            self.work += needs.work;
            match new {
                Some(new) if new == old => {}
                Some(new) => self.change(vertex)[index] = new,
                None => {
                    self.change(vertex).remove(index);
                    range = Spell::ALWAYS;
                }
            }
        }
        self.split(vertex, range);
    }

    /// Opens the widest gap around `range`, if that pays.
    fn split(&mut self, vertex: u32, range: Spell) {
        let spells = &self.cover[vertex as usize];
        let mut least = if spells.len() < self.rows.limit {
            1
        } else {
            narrowest_gap(spells).map_or(u64::MAX, |(width, _)| width)
        };
        let mut needs = Needs::new(self.rows, &self.cover, vertex);
        let mut widest = None;
        for (index, &spell) in spells.iter().enumerate() {
            if spell.span() <= least || spell.within(range).is_empty() {
                continue;
            }
            let before = Spell::new(spell.start, range.start);
            let from = (range.start > spell.start)
                .then(|| needs.last(before))
                .flatten();
            let rest = Spell::new(from.unwrap_or(spell.start), spell.end);
            if let Some(gap) = needs.widest_gap(rest, range.end, least) {
                (least, widest) = (gap.span(), Some((index, gap)));
            }
        }
        self.work += needs.work + spells.len() as u64;
        let Some((index, gap)) = widest else {
            return;
        };
        let spells = self.change(vertex);
        let end = std::mem::replace(&mut spells[index].end, gap.start);
        spells.insert(index + 1, Spell::new(gap.end, end));
        self.fit(vertex);
    }

    /// By how much the span has grown since the last `keep` or `undo`.
    pub(super) fn growth(&self) -> f64 {
        let changes = self.undo_log.iter().map(|(vertex, saved)| {
            let new = self.rows.span_of(&self.cover[*vertex as usize]);
            i128::from(new) - i128::from(self.rows.span_of(&self.saved[saved.clone()]))
        });
        approximately(changes.sum())
    }

    pub(super) fn keep(&mut self) {
        for (vertex, _) in self.undo_log.drain(..) {
            self.is_logged[vertex as usize] = false;
        }
        self.saved.clear();
        self.gained.clear();
    }

    pub(super) fn undo(&mut self) {
        for (vertex, saved) in &self.undo_log {
            self.saved[saved.clone()].clone_into(&mut self.cover[*vertex as usize]);
        }
        self.keep();
    }

    /// The spells of a vertex, after they are noted for `undo`.
    #[inline]
    fn change(&mut self, vertex: u32) -> &mut Vec<Spell> {
        let spells = &mut self.cover[vertex as usize];
        if !std::mem::replace(&mut self.is_logged[vertex as usize], true) {
            let first = self.saved.len();
            self.saved.extend_from_slice(spells);
            self.undo_log.push((vertex, first..self.saved.len()));
            self.work += QUERY_WORK + spells.len() as u64;
        }
        spells
    }
}

/// The least distance between two spells, and the index of the earlier.
#[inline]
pub(super) fn narrowest_gap(spells: &[Spell]) -> Option<(u64, usize)> {
    let widths = spells.array_windows().map(|[a, b]| b.start - a.end);
    widths.zip(0..).min_by_key(|&(width, _)| width)
}
