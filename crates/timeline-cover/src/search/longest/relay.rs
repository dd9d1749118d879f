//! Whether several spells of a given length suffice, exactly.
//!
//! At the first time that is not covered, one of two vertices must begin a spell, and nothing is
//! gained by beginning it earlier. So a search has two branches for each spell, whatever the rows.

use tgraph_core::work::{Halt, Meter};

use crate::rows::{Rows, Spell, Spells, from_tick};
use crate::search::needs::join;
use crate::tuning::work::SCAN_WORK;

struct Pair {
    ends: [usize; 2],
    windows: Vec<Spell>,
}

impl Pair {
    fn next(&self, tick: u64) -> Option<u64> {
        Some(from_tick(&self.windows, tick).first()?.start.max(tick))
    }
}

pub(super) struct Relay {
    pairs: Vec<Pair>,
    /// The pairs of each vertex.
    pairs_of: Vec<Vec<usize>>,
    limit: usize,
    /// The last tick of any row.
    horizon: u64,
}

/// A spell that the search has begun.
struct Choice {
    vertex: usize,
    tick: u64,
    /// The other end, if it is still to be tried.
    other: Option<usize>,
}

impl Relay {
    pub(super) fn new(rows: &Rows) -> Self {
        let mut all: Vec<_> = rows.all().collect();
        all.sort_by_key(|row| row.ends);
        let mut pairs_of = vec![Vec::new(); rows.vertex_count()];
        let pairs = all
            .chunk_by(|a, b| a.ends == b.ends)
            .enumerate()
            .map(|(index, same)| {
                let ends = same[0].ends.map(|end| end as usize);
                for end in ends {
                    pairs_of[end].push(index);
                }
                let mut windows = same.iter().map(|row| row.window).collect();
                join(&mut windows, |_, earlier, later| {
                    later.start <= earlier.end + 1
                });
                Pair { ends, windows }
            });
        let horizon = all.iter().map(|row| row.window.end).max().unwrap_or(0);
        Self {
            pairs: pairs.collect(),
            pairs_of,
            limit: rows.limit,
            horizon,
        }
    }

    /// A cover in which no spell spans more than `length`, if there is one.
    pub(super) fn within(
        &self,
        length: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Spells>, Halt> {
        let mut cover: Spells = vec![Vec::new(); self.pairs_of.len()];
        let mut choices: Vec<Choice> = Vec::new();
        loop {
            let now = choices.last().map_or(0, |choice| choice.tick);
            let idle_from = |vertex: usize| {
                cover[vertex]
                    .last()
                    .map_or(now, |spell| now.max(spell.end + 1))
            };
            meter.spend(SCAN_WORK * self.pairs.len() as u64)?;
            let open = self.pairs.iter().filter_map(|pair| {
                Some((
                    pair.next(idle_from(pair.ends[0]).max(idle_from(pair.ends[1])))?,
                    pair.ends,
                ))
            });
            let Some((tick, mut ends)) = open.min() else {
                return Ok(Some(cover));
            };
            ends.sort_by_key(|&end| cover[end].len());
            let has_spare = |vertex: &usize| cover[*vertex].len() < self.limit;
            let choice = if has_spare(&ends[0]) && self.can_go_on(&cover, tick, length, meter) {
                Choice {
                    vertex: ends[0],
                    tick,
                    other: Some(ends[1]).filter(has_spare),
                }
            } else {
                loop {
                    let Some(Choice {
                        vertex,
                        tick,
                        other,
                    }) = choices.pop()
                    else {
                        return Ok(None);
                    };
                    cover[vertex].pop();
                    if let Some(vertex) = other {
                        break Choice {
                            vertex,
                            tick,
                            other: None,
                        };
                    }
                }
            };
            let end = choice.tick.saturating_add(length).min(self.horizon);
            cover[choice.vertex].push(Spell::new(choice.tick, end));
            choices.push(choice);
        }
    }

    /// Whether each vertex has the spells for the rows that its spent neighbours leave to it.
    fn can_go_on(&self, cover: &Spells, now: u64, length: u64, meter: &mut Meter<'_>) -> bool {
        let idle_from = |vertex: usize| {
            cover[vertex]
                .last()
                .map_or(now, |spell| now.max(spell.end + 1))
        };
        self.pairs_of.iter().enumerate().all(|(vertex, pairs)| {
            let mut from = idle_from(vertex);
            (cover[vertex].len()..=self.limit).any(|_| {
                meter.charge(SCAN_WORK * pairs.len() as u64 / 2);
                let duties = pairs.iter().filter_map(|&pair| {
                    let pair = &self.pairs[pair];
                    let other = pair.ends[0] + pair.ends[1] - vertex;
                    (cover[other].len() == self.limit)
                        .then(|| pair.next(from.max(idle_from(other))))?
                });
                let next = duties.min();
                from = next.map_or(from, |tick| tick.saturating_add(length).saturating_add(1));
                next.is_none()
            })
        })
    }
}
