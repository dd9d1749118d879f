//! Whether one spell of a given length for each vertex covers all windows.
//!
//! As for [contacts](crate::search::single::decide_span), this is 2-SAT by the method of Even, Itai
//! and Shamir. Here the variables say that a spell starts at or after a tick, and each choice halves
//! the ticks at which one can start.

use std::collections::VecDeque;

use tgraph_core::work::{Halt, Meter};

use crate::rows::{Rows, Spell, Spells};
use crate::tuning::work::QUERY_WORK;

struct Formula<'a> {
    rows: &'a Rows,
    length: u64,
    /// Where the spell of each vertex can start.
    starts: Vec<Spell>,
    /// What `starts` held before the present attempt.
    trail: Vec<(u32, Spell)>,
    /// Times that a vertex has just given up, so that its neighbours must cover them.
    given_up: VecDeque<(u32, Spell)>,
}

/// A cover in which no spell spans more than `length`, if there is one.
pub(super) fn within(
    rows: &Rows,
    length: u64,
    meter: &mut Meter<'_>,
) -> Result<Option<Spells>, Halt> {
    let starts = rows.vertices().map(|vertex| {
        let lifetime = rows.of(vertex).lifetime().unwrap_or_default();
        Spell::new(
            lifetime.start,
            lifetime.end.saturating_sub(length).max(lifetime.start),
        )
    });
    let mut formula = Formula {
        rows,
        length,
        starts: starts.collect(),
        trail: Vec::new(),
        given_up: VecDeque::new(),
    };
    for vertex in rows.vertices() {
        while formula.starts[vertex as usize].span() > 0 {
            if !formula.halve(vertex, meter)? {
                return Ok(None);
            }
        }
    }
    let spells = rows
        .vertices()
        .zip(formula.starts)
        .map(|(vertex, Spell { start, .. })| {
            let last = rows.of(vertex).lifetime().unwrap_or_default().end;
            vec![Spell::new(start, start.saturating_add(length).min(last))]
        });
    Ok(Some(spells.collect()))
}

impl Formula<'_> {
    /// Keeps one half of the vertex's starts, unless both lead to a conflict. The halves get equal
    /// shares of work, so that a conflict costs no more than the progress that follows.
    fn halve(&mut self, vertex: u32, meter: &mut Meter<'_>) -> Result<bool, Halt> {
        let Spell { start, end } = self.starts[vertex as usize];
        let middle = start.midpoint(end);
        let mut halves = [
            Some(Spell::new(start, middle)),
            Some(Spell::new(middle + 1, end)),
        ];
        let mut allowance = 8 * QUERY_WORK;
        while halves != [None; 2] {
            for half in &mut halves {
                let Some(range) = *half else { continue };
                let mut work = 0;
                let verdict = self.attempt(vertex, range, allowance, &mut work);
                meter.spend(work)?;
                match verdict {
                    Some(true) => return Ok(true),
                    Some(false) => *half = None,
                    None => {}
                }
            }
            allowance *= 4;
        }
        Ok(false)
    }

    /// Draws all consequences of a choice, or changes nothing. `None` if the allowance is too small.
    fn attempt(
        &mut self,
        vertex: u32,
        range: Spell,
        allowance: u64,
        work: &mut u64,
    ) -> Option<bool> {
        let mut is_possible = self.confine(vertex, range);
        while is_possible
            && *work < allowance
            && let Some((vertex, times)) = self.given_up.pop_front()
        {
            let rows = self.rows.of(vertex);
            *work += QUERY_WORK
                + rows.visit(times, |index, duty| {
                    let starts = Spell::new(duty.end.saturating_sub(self.length), duty.start);
                    is_possible = is_possible && self.confine(rows.others[index], starts);
                });
        }
        let verdict = (!is_possible || self.given_up.is_empty()).then_some(is_possible);
        if verdict != Some(true) {
            for (vertex, starts) in self.trail.drain(..).rev() {
                self.starts[vertex as usize] = starts;
            }
        }
        self.trail.clear();
        self.given_up.clear();
        verdict
    }

    fn confine(&mut self, vertex: u32, range: Spell) -> bool {
        let old = self.starts[vertex as usize];
        let new = old.within(range);
        if !new.is_empty() && new != old {
            self.trail.push((vertex, old));
            self.starts[vertex as usize] = new;
            if new.start > old.start {
                self.given_up
                    .push_back((vertex, Spell::new(old.start, new.start - 1)));
            }
            if new.end < old.end {
                let times = Spell::new(new.end + self.length + 1, old.end + self.length);
                self.given_up.push_back((vertex, times));
            }
        }
        !new.is_empty()
    }
}
