//! When a vertex is needed: the times of its rows at which the other end is not active.

use std::cmp::Reverse;

use crate::rows::{Rows, Spell, Spells, VertexRows, first_outside, last_outside};
use crate::tuning::work::{QUERY_WORK, SCAN_WORK};

/// Questions about one vertex, with the work that they took.
pub(super) struct Needs<'a> {
    rows: VertexRows<'a>,
    cover: &'a [Vec<Spell>],
    pub(super) work: u64,
}

impl<'a> Needs<'a> {
    #[inline]
    pub(super) fn new(rows: &'a Rows, cover: &'a [Vec<Spell>], vertex: u32) -> Self {
        Self {
            rows: rows.of(vertex),
            cover,
            work: 0,
        }
    }

    /// The first tick of `range` at which it is needed.
    #[inline]
    pub(super) fn first(&mut self, mut range: Spell) -> Option<u64> {
        let rows = self.rows;
        let mut found = None;
        self.work += QUERY_WORK;
        for index in rows.over_by(range.start)..rows.len() {
            if rows.starts[index] > range.end {
                break;
            }
            self.work += SCAN_WORK;
            let shared = rows.window(index).within(range);
            if !shared.is_empty()
                && let Some(need) = first_outside(&self.cover[rows.others[index] as usize], shared)
            {
                if need.start == shared.start {
                    return Some(need.start);
                }
                (found, range.end) = (Some(need.start), need.start);
            }
        }
        found
    }

    /// The last tick of `range` at which it is needed, and the row that needs it then.
    #[inline]
    fn last_with_row(&mut self, mut range: Spell) -> Option<(u64, usize)> {
        let rows = self.rows;
        let mut found = None;
        self.work += QUERY_WORK;
        for index in (0..rows.begun_by(range.end)).rev() {
            if rows.reaches[index] < range.start {
                break;
            }
            self.work += SCAN_WORK;
            let shared = rows.window(index).within(range);
            if !shared.is_empty()
                && let Some(tick) = last_outside(&self.cover[rows.others[index] as usize], shared)
            {
                if tick >= rows.reaches[index].min(range.end) {
                    return Some((tick, index));
                }
                (found, range.start) = (Some((tick, index)), tick);
            }
        }
        found
    }

    #[inline]
    pub(super) fn last(&mut self, range: Spell) -> Option<u64> {
        self.last_with_row(range).map(|(tick, _)| tick)
    }

    /// From the first need in `range` to the last.
    pub(super) fn hull(&mut self, range: Spell) -> Option<Spell> {
        let start = self.first(range)?;
        Some(Spell::new(start, self.last(Spell::new(start, range.end))?))
    }

    /// The two consecutive needs in `spell` that lie farthest apart, if by more than `least`, and
    /// if the first comes before `until`. It skips ahead by the widest gap so far.
    pub(super) fn widest_gap(&mut self, spell: Spell, until: u64, mut least: u64) -> Option<Spell> {
        let mut at = spell.start;
        let mut widest = None;
        while at < until && spell.end - at > least {
            if let Some((tick, index)) = self.last_with_row(Spell::new(at + 1, at + least)) {
                let rest = Spell::new(tick, self.rows.ends[index].min(spell.end));
                let other = &self.cover[self.rows.others[index] as usize];
                at = if rest.span() == 0 {
                    tick
                } else {
                    first_outside(other, rest).map_or(tick, |run| run.end)
                };
            } else {
                let next = self
                    .first(Spell::new(at + least + 1, spell.end))
                    .unwrap_or(spell.end);
                (widest, least, at) = (Some(Spell::new(at, next)), next - at, next);
            }
        }
        widest
    }

    /// The best `limit` spells, given those of all others: its needs, parted at the widest gaps.
    fn best_response(&self, limit: usize) -> Vec<Spell> {
        let mut runs = Vec::new();
        for (other, mut rest) in self.rows.all() {
            while !rest.is_empty()
                && let Some(run) = first_outside(&self.cover[other as usize], rest)
            {
                runs.push(run);
                rest.start = run.end + 1;
            }
        }
        runs.sort_unstable();
        join(&mut runs, |_, earlier, later| {
            later.start <= earlier.end + 1
        });
        if runs.len() > limit {
            let gaps = runs.array_windows().map(|[a, b]| Reverse(b.start - a.end));
            let mut gaps: Vec<_> = gaps.zip(1..).collect();
            let first_closed = *gaps.select_nth_unstable(limit - 1).1;
            join(&mut runs, |index, earlier, later| {
                (Reverse(later.start - earlier.end), index) >= first_closed
            });
        }
        runs.shrink_to_fit();
        runs
    }
}

/// Joins each spell to the one before it where `joins` says so, given its index and the two.
pub(super) fn join(spells: &mut Vec<Spell>, joins: impl Fn(usize, Spell, Spell) -> bool) {
    let mut index = 0;
    spells.dedup_by(|later, earlier| {
        index += 1;
        let is_joined = joins(index, *earlier, *later);
        if is_joined {
            *earlier = earlier.hull(*later);
        }
        is_joined
    });
}

/// Gives each vertex in turn its best spells, least connected first. Whatever `cover` was, it then
/// covers every row. If it did before, it is no longer.
pub(super) fn respond(rows: &Rows, cover: &mut Spells) {
    let mut order: Vec<u32> = rows.vertices().collect();
    order.sort_by_key(|&vertex| rows.positions(vertex).len());
    for vertex in order {
        cover[vertex as usize] = Needs::new(rows, cover, vertex).best_response(rows.limit);
    }
}

/// A first cover, in which the best connected vertices do the work.
pub(super) fn greedy_cover(rows: &Rows) -> Spells {
    let mut cover = vec![vec![Spell::ALWAYS]; rows.vertex_count()];
    respond(rows, &mut cover);
    respond(rows, &mut cover);
    cover
}
