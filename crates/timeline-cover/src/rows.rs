//! Edges with their windows, arranged by vertex, and the spells in which vertices are active.
//!
//! A contact is a window of one step. Nothing here grows with the length of a window.

use std::ops::Range;

use tgraph_core::{Interval, Time, Vertex};

use crate::Activity;
use crate::instance::greatest_common_divisor;

/// The ticks from `start` to `end`, both included. Ticks stay below `u64::MAX - 1`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Spell {
    pub(crate) start: u64,
    pub(crate) end: u64,
}

/// For each vertex, its spells in order. They do not overlap.
pub(crate) type Spells = Vec<Vec<Spell>>;

impl Spell {
    pub(crate) const ALWAYS: Self = Self::new(0, u64::MAX - 1);

    #[inline]
    pub(crate) const fn new(start: u64, end: u64) -> Self {
        Self { start, end }
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.start > self.end
    }

    #[inline]
    pub(crate) fn span(self) -> u64 {
        self.end - self.start
    }

    #[inline]
    pub(crate) fn steps(self) -> u64 {
        self.span() + 1
    }

    /// What the two share, which may be empty.
    #[inline]
    pub(crate) fn within(self, other: Self) -> Self {
        Self::new(self.start.max(other.start), self.end.min(other.end))
    }

    #[inline]
    pub(crate) fn hull(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }
}

/// The spells that do not end before `tick`.
#[inline]
pub(crate) fn from_tick(spells: &[Spell], tick: u64) -> &[Spell] {
    let passed = if spells.len() <= 8 {
        spells.iter().filter(|spell| spell.end < tick).count()
    } else {
        spells.partition_point(|spell| spell.end < tick)
    };
    &spells[passed..]
}

/// The first stretch of `range` that lies in none of `spells`.
#[inline]
pub(crate) fn first_outside(spells: &[Spell], mut range: Spell) -> Option<Spell> {
    for spell in from_tick(spells, range.start) {
        if spell.start > range.start {
            return Some(Spell::new(range.start, range.end.min(spell.start - 1)));
        }
        if spell.end >= range.end {
            return None;
        }
        range.start = spell.end + 1;
    }
    Some(range)
}

/// The last tick of `range` that lies in none of `spells`.
#[inline]
pub(crate) fn last_outside(spells: &[Spell], mut range: Spell) -> Option<u64> {
    let passed = spells.len() - from_tick(spells, range.end).len();
    for spell in spells[..spells.len().min(passed + 1)].iter().rev() {
        if spell.end < range.end {
            break;
        }
        if spell.start <= range.start {
            return None;
        }
        range.end = range.end.min(spell.start - 1);
    }
    Some(range.end)
}

/// An edge that is present throughout `window`.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) ends: [u32; 2],
    pub(crate) window: Spell,
}

pub(crate) struct Rows {
    /// How many spells a vertex may have.
    pub(crate) limit: usize,
    /// The length of a tick: what divides all gaps between contacts, or 1 if there are windows.
    pub(crate) unit: u64,
    origin: Time,
    offsets: Vec<usize>,
    others: Vec<u32>,
    starts: Vec<u64>,
    /// Empty if every row is a contact, so that searches touch less memory. So is `reaches`.
    ends: Vec<u64>,
    reaches: Vec<u64>,
}

/// The rows of one vertex, in the order of their starts.
#[derive(Clone, Copy)]
pub(crate) struct VertexRows<'a> {
    pub(crate) others: &'a [u32],
    pub(crate) starts: &'a [u64],
    pub(crate) ends: &'a [u64],
    /// The latest end so far.
    pub(crate) reaches: &'a [u64],
}

impl Rows {
    pub(crate) fn new(vertex_count: usize, intervals: &[Interval], limit: usize) -> Self {
        let origin = intervals.iter().map(|row| row.start).min().unwrap_or(0);
        let unit = intervals.iter().fold(0, |unit, row| {
            if row.start < row.end {
                return 1;
            }
            greatest_common_divisor(row.start.abs_diff(origin), unit)
        });
        let unit = unit.max(1);
        let tick = |time: Time| time.abs_diff(origin) / unit;
        let rows = intervals.iter().map(|row| Row {
            ends: [row.u.id(), row.v.id()],
            window: Spell::new(tick(row.start), tick(row.end)),
        });
        Self {
            unit,
            origin,
            ..Self::of_ticks(vertex_count, rows.collect(), limit)
        }
    }

    fn of_ticks(vertex_count: usize, mut rows: Vec<Row>, limit: usize) -> Self {
        rows.sort_by_key(|row| row.window.start);
        let mut offsets = vec![0; vertex_count + 1];
        for end in rows.iter().flat_map(|row| row.ends) {
            offsets[end as usize] += 1;
        }
        for vertex in 0..vertex_count {
            offsets[vertex + 1] += offsets[vertex];
        }
        let has_windows = rows.iter().any(|row| row.window.span() > 0);
        let (mut others, mut starts) = (vec![0; 2 * rows.len()], vec![0; 2 * rows.len()]);
        let mut ends = vec![0; if has_windows { starts.len() } else { 0 }];
        for &Row {
            ends: [u, v],
            window,
        } in rows.iter().rev()
        {
            for (vertex, other) in [(u, v), (v, u)] {
                offsets[vertex as usize] -= 1;
                let position = offsets[vertex as usize];
                (others[position], starts[position]) = (other, window.start);
                if has_windows {
                    ends[position] = window.end;
                }
            }
        }
        let mut reaches = ends.clone();
        if has_windows {
            for &[first, after] in offsets.array_windows() {
                for position in first + 1..after {
                    reaches[position] = reaches[position].max(reaches[position - 1]);
                }
            }
        }
        Self {
            limit,
            unit: 1,
            origin: 0,
            offsets,
            others,
            starts,
            ends,
            reaches,
        }
    }

    /// The rows among `vertices`, which are in order, with their places there as ids.
    pub(crate) fn among(&self, vertices: &[u32]) -> Self {
        let rows = vertices.iter().zip(0..).flat_map(|(&vertex, u)| {
            let rows = self
                .of(vertex)
                .all()
                .filter(move |&(other, _)| other > vertex);
            rows.filter_map(move |(other, window)| {
                let v = vertices.binary_search(&other).ok()? as u32;
                Some(Row {
                    ends: [u, v],
                    window,
                })
            })
        });
        Self::of_ticks(vertices.len(), rows.collect(), self.limit)
    }

    pub(crate) fn vertex_count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub(crate) fn vertices(&self) -> Range<u32> {
        0..self.vertex_count() as u32
    }

    pub(crate) fn count(&self) -> usize {
        self.others.len() / 2
    }

    pub(crate) fn has_windows(&self) -> bool {
        !self.ends.is_empty()
    }

    /// Where the vertex's rows lie among those of all vertices.
    #[inline]
    pub(crate) fn positions(&self, vertex: u32) -> Range<usize> {
        self.offsets[vertex as usize]..self.offsets[vertex as usize + 1]
    }

    #[inline]
    pub(crate) fn of(&self, vertex: u32) -> VertexRows<'_> {
        let positions = self.positions(vertex);
        let starts = &self.starts[positions.clone()];
        VertexRows {
            starts,
            ends: self.ends.get(positions.clone()).unwrap_or(starts),
            reaches: self.reaches.get(positions.clone()).unwrap_or(starts),
            others: &self.others[positions],
        }
    }

    /// Each row once.
    pub(crate) fn all(&self) -> impl Iterator<Item = Row> {
        self.vertices().flat_map(|u| {
            let rows = self.of(u).all().filter(move |&(v, _)| u < v);
            rows.map(move |(v, window)| Row {
                ends: [u, v],
                window,
            })
        })
    }

    pub(crate) fn time(&self, tick: u64) -> Time {
        self.origin.wrapping_add_unsigned(tick * self.unit)
    }

    pub(crate) fn activity(&self, vertex: Vertex, spell: Spell) -> Activity {
        Activity::new(vertex, self.time(spell.start), self.time(spell.end))
    }

    /// The tick of a time at which there is a row.
    pub(crate) fn tick(&self, time: Time) -> u64 {
        time.abs_diff(self.origin) / self.unit
    }

    /// The span of one vertex, once each spell that it has to spare has split off a single tick.
    #[inline]
    pub(crate) fn span_of(&self, spells: &[Spell]) -> u64 {
        let steps: u64 = spells.iter().map(|spell| spell.steps()).sum();
        steps.saturating_sub(self.limit as u64)
    }

    pub(crate) fn total_span(&self, cover: &Spells) -> u128 {
        let spans = cover.iter().map(|spells| u128::from(self.span_of(spells)));
        spans.sum()
    }
}

impl VertexRows<'_> {
    #[inline]
    pub(crate) fn len(self) -> usize {
        self.starts.len()
    }

    #[inline]
    pub(crate) fn window(self, index: usize) -> Spell {
        Spell::new(self.starts[index], self.ends[index])
    }

    pub(crate) fn all(self) -> impl Iterator<Item = (u32, Spell)> {
        (0..self.len()).map(move |index| (self.others[index], self.window(index)))
    }

    /// From the first tick of any row to the last.
    #[inline]
    pub(crate) fn lifetime(self) -> Option<Spell> {
        Some(Spell::new(*self.starts.first()?, *self.reaches.last()?))
    }

    /// How many of the first rows end before `tick`.
    #[inline]
    pub(crate) fn over_by(self, tick: u64) -> usize {
        self.reaches.partition_point(|&reach| reach < tick)
    }

    /// How many rows start at or before `tick`.
    #[inline]
    pub(crate) fn begun_by(self, tick: u64) -> usize {
        self.starts.partition_point(|&start| start <= tick)
    }

    /// Calls `visit` with the index of each row that meets `range`, and what they share.
    /// Returns how many rows it looked at.
    #[inline]
    pub(crate) fn visit(self, range: Spell, mut visit: impl FnMut(usize, Spell)) -> u64 {
        let first = self.over_by(range.start);
        let mut index = first;
        while index < self.len() && self.starts[index] <= range.end {
            let shared = self.window(index).within(range);
            if !shared.is_empty() {
                visit(index, shared);
            }
            index += 1;
        }
        (index - first) as u64
    }
}

pub(crate) fn longest_span(cover: &Spells) -> u64 {
    cover
        .iter()
        .flatten()
        .map(|spell| spell.span())
        .max()
        .unwrap_or(0)
}
