//! Simulated annealing on spells. A move cuts a stretch out of one vertex, or adds one to it.

use rand::RngExt;

use super::moves::{MovableSpells, narrowest_gap};
use crate::rows::{Rows, Spell, VertexRows, from_tick};
use crate::search::cooling::{Dice, below, stride, tolerance};
use crate::tuning::annealing::HOPELESS;
use crate::tuning::work::{MOVE_WORK, QUERY_WORK};

enum Move {
    /// A stretch of the spell with this index.
    Cut(usize, Spell),
    Add(Spell),
}

/// Makes a random move of `vertex`, and keeps it by the Metropolis rule.
pub(super) fn try_move(
    rows: &Rows,
    movable: &mut MovableSpells<'_>,
    vertex: u32,
    temperature: f64,
    random: &mut Dice,
) {
    movable.work += MOVE_WORK + 3 * QUERY_WORK;
    let mut proposer = Proposer {
        rows: rows.of(vertex),
        spells: &movable.cover[vertex as usize],
        has_windows: rows.has_windows(),
        random,
    };
    let Some(proposal) = proposer.propose() else {
        return;
    };
    let tolerance = tolerance(temperature, random);
    match proposal {
        Move::Cut(index, stretch) => {
            movable.cut(vertex, index, stretch);
            movable.fit(vertex);
            if movable.growth() > tolerance + HOPELESS * temperature {
                return movable.undo();
            }
        }
        Move::Add(stretch) => {
            movable.add(vertex, stretch);
            let spells = &movable.cover[vertex as usize];
            if spells.len() > rows.limit && below(2, random) == 0 {
                // The new spell replaces another.
                let new = spells.len() - from_tick(spells, stretch.start).len();
                let old =
                    (new + 1 + below(spells.len() as u32 - 1, random) as usize) % spells.len();
                movable.cut(vertex, old, spells[old]);
            }
            movable.fit(vertex);
        }
    }
    movable.settle(vertex);
    movable.tighten(vertex, Spell::ALWAYS);
    if movable.growth() <= tolerance {
        movable.keep();
    } else {
        movable.undo();
    }
}

struct Proposer<'a> {
    rows: VertexRows<'a>,
    spells: &'a [Spell],
    has_windows: bool,
    random: &'a mut Dice,
}

impl Proposer<'_> {
    fn propose(&mut self) -> Option<Move> {
        let choice = below(20, self.random);
        if self.spells.is_empty() || choice < 2 {
            return Some(Move::Add(self.new_spell()));
        }
        let index = below(self.spells.len() as u32, self.random) as usize;
        let spell = self.spells[index];
        let lifetime = self.rows.lifetime()?;
        let stretch = match (choice, choice.is_multiple_of(2)) {
            (..6, true) => {
                let later = Spell::new(spell.end + 1, lifetime.end);
                return (!later.is_empty()).then(|| Move::Add(self.head(later)));
            }
            (..6, false) => {
                let earlier = Spell::new(lifetime.start, spell.start.checked_sub(1)?);
                return (!earlier.is_empty()).then(|| Move::Add(self.tail(earlier)));
            }
            (..16, true) => self.head(spell),
            (..16, false) => self.tail(spell),
            (..18, _) => self.middle(spell).unwrap_or(spell),
            _ => spell,
        };
        Some(Move::Cut(index, stretch))
    }

    /// A few rows from a random one on.
    fn new_spell(&mut self) -> Spell {
        let first = below(self.rows.len() as u32, self.random) as usize;
        let more = stride((self.rows.len() - first) as u32, self.random) as usize - 1;
        let last = if below(2, self.random) == 0 {
            first
        } else {
            first + more
        };
        let spell = Spell::new(self.rows.starts[first], self.rows.ends[last]);
        match self.has_windows.then(|| below(4, self.random)) {
            Some(0) => self.head(spell),
            Some(1) => self.tail(spell),
            _ => spell,
        }
    }

    /// A start of `range`, which is not empty. It mostly ends with a row.
    fn head(&mut self, range: Spell) -> Spell {
        let (first, after) = (
            self.rows.over_by(range.start),
            self.rows.begun_by(range.end),
        );
        let count = stride(after.saturating_sub(first) as u32, self.random) as usize;
        let end = match self.has_windows.then(|| below(3, self.random)) {
            _ if count == 0 => range.end,
            Some(0) => range.start + self.distance(range.span()),
            Some(1) => self.rows.starts[first + count - 1].saturating_sub(1),
            _ => self.rows.ends[first + count - 1],
        };
        Spell::new(range.start, end.clamp(range.start, range.end))
    }

    /// An end of `range`, which is not empty. It mostly starts with a row.
    fn tail(&mut self, range: Spell) -> Spell {
        let (first, after) = (
            self.rows.over_by(range.start),
            self.rows.begun_by(range.end),
        );
        let count = stride(after.saturating_sub(first) as u32, self.random) as usize;
        let start = match self.has_windows.then(|| below(3, self.random)) {
            _ if count == 0 => range.start,
            Some(0) => range.end - self.distance(range.span()),
            Some(1) => self.rows.ends[after - count] + 1,
            _ => self.rows.starts[after - count],
        };
        Spell::new(start.clamp(range.start, range.end), range.end)
    }

    /// A stretch of `spell` that is wider than the narrowest gap, which it would replace.
    fn middle(&mut self, spell: Spell) -> Option<Spell> {
        let least = narrowest_gap(self.spells).map_or(0, |(width, _)| width);
        let room = spell.span().checked_sub(least)?;
        let more = self.distance(room);
        let start = spell.start + self.random.random_range(0..=room - more);
        Some(Spell::new(start, start + least + more))
    }

    /// At most `most`: mostly a fair share of it, and now and then very little.
    fn distance(&mut self, most: u64) -> u64 {
        let magnitudes = if below(4, self.random) == 0 {
            u64::BITS - most.leading_zeros()
        } else {
            4
        };
        let most = most >> below(magnitudes, self.random);
        self.random.random_range(0..=most)
    }
}
