//! Lemma 1: whether intervals of a given length suffice, and from that the least such length.
//!
//! The question is a 2-SAT formula of linear size. Its variables say that a vertex gives up its
//! contacts before, or after, one of its times. A vertex must give up one of any two contacts that
//! are too far apart, and the two ends of a contact cannot both give it up. The clauses are never
//! written out: each vertex holds the range of contacts that it keeps.
//!
//! The solver is that of Even, Itai and Shamir. A choice whose consequences hold no conflict is
//! final, and the two values of a variable get equal shares of time, so the whole is linear.

use std::ops::Range;

use tgraph_core::{Budget, ContactGraph, Progress, Vertex};
use tgraph_search::Ledger;

use super::moves::trimmed;
use crate::instance::{Instance, Ranks, Slot};
use crate::timeline::{Bounded, Timeline};

/// Binary search for the least length that suffices.
pub(crate) fn least_maximum_span(graph: &ContactGraph, budget: &Budget) -> Bounded {
    let instance = Instance::of(graph);
    let longest = |cover: &[Ranks]| cover.iter().map(|&ranks| instance.length(ranks)).max();
    let mut best = instance.full_cover();
    let (mut low, mut high) = (0, longest(&best).unwrap_or(0));
    let steps = |range: u64| u64::from(u64::BITS - range.leading_zeros());
    let total = steps(high);
    while low < high && !budget.is_exhausted() {
        budget.report(Progress::new(
            "bisecting",
            total - steps(high - low),
            Some(total),
        ));
        let middle = low.midpoint(high);
        match decide_span(&instance, middle, budget) {
            Decision::Possible(cover) => (high, best) = (longest(&cover).unwrap_or(0), cover),
            Decision::Impossible => low = middle + 1,
            Decision::Stopped => break,
        }
    }
    Bounded {
        timeline: timeline_of(&instance, &trimmed(&instance, &best)),
        lower_bound: u128::from(low * instance.unit),
        ledger: Ledger::default(),
    }
}

pub(crate) fn timeline_of(instance: &Instance, cover: &[Ranks]) -> Timeline {
    let mut timeline = Timeline::idle(cover.len());
    for (vertex, &ranks) in instance.vertices().zip(cover) {
        if let Some(window) = instance.window(ranks) {
            timeline.include_window(Vertex::new(vertex), window);
        }
    }
    timeline
}

pub(crate) enum Decision {
    Possible(Vec<Ranks>),
    Impossible,
    Stopped,
}

/// Whether intervals of at most `longest` units suffice.
pub(crate) fn decide_span(instance: &Instance, longest: u64, budget: &Budget) -> Decision {
    let mut formula = Formula {
        instance,
        longest,
        budget,
        kept: instance.vertices().map(|v| instance.row(v)).collect(),
        trail: Vec::new(),
        forced: Vec::new(),
        steps: 0,
        stopped: false,
    };
    for vertex in instance.vertices() {
        while instance.length(formula.ranks(vertex)) > longest {
            if !formula.decide_first_contact(vertex) {
                return if formula.stopped {
                    Decision::Stopped
                } else {
                    Decision::Impossible
                };
            }
        }
    }
    Decision::Possible(instance.vertices().map(|v| formula.ranks(v)).collect())
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Consistent,
    Conflict,
    Unfinished,
}

struct Formula<'a> {
    instance: &'a Instance,
    longest: u64,
    budget: &'a Budget,
    /// The slots that each vertex has not given up.
    kept: Vec<Range<u32>>,
    /// What `kept` held before the present attempt.
    trail: Vec<(u32, Range<u32>)>,
    /// Contacts just given up, which their other ends must keep.
    forced: Vec<Slot>,
    steps: u64,
    stopped: bool,
}

impl Formula<'_> {
    fn ranks(&self, vertex: u32) -> Ranks {
        self.instance.ranks_of(self.kept[vertex as usize].clone())
    }

    /// Settles whether the vertex keeps its first time. False if neither way works, or on a stop.
    fn decide_first_contact(&mut self, vertex: u32) -> bool {
        let first = self.instance.tick(self.ranks(vertex).first);
        let choices = [
            (0, first.saturating_add(self.longest)),
            (first + 1, u64::MAX),
        ];
        let mut outcomes = [Outcome::Unfinished; 2];
        let mut allowance: u64 = 8;
        while outcomes.contains(&Outcome::Unfinished) && !self.stopped {
            for (outcome, (from, to)) in outcomes.iter_mut().zip(choices) {
                if *outcome == Outcome::Unfinished {
                    *outcome = self.attempt(vertex, from, to, self.steps + allowance);
                }
                if *outcome == Outcome::Consistent {
                    return true;
                }
            }
            allowance *= 4;
        }
        false
    }

    /// Confines the vertex to the ticks `from..=to` and draws all consequences, or changes nothing.
    fn attempt(&mut self, vertex: u32, from: u64, to: u64, last_step: u64) -> Outcome {
        let mut outcome = self.confine(vertex, from, to, last_step);
        while outcome == Outcome::Consistent
            && let Some(Slot { other, rank }) = self.forced.pop()
        {
            outcome = if self.ranks(other).contains(rank) {
                let tick = self.instance.tick(rank);
                let (from, to) = (
                    tick.saturating_sub(self.longest),
                    tick.saturating_add(self.longest),
                );
                self.confine(other, from, to, last_step)
            } else {
                Outcome::Conflict
            };
        }
        if outcome != Outcome::Consistent {
            for (vertex, slots) in self.trail.drain(..).rev() {
                self.kept[vertex as usize] = slots;
            }
        }
        self.trail.clear();
        self.forced.clear();
        outcome
    }

    fn confine(&mut self, vertex: u32, from: u64, to: u64, last_step: u64) -> Outcome {
        let instance = self.instance;
        let slots = &mut self.kept[vertex as usize];
        self.trail.push((vertex, slots.clone()));
        while slots.start < slots.end {
            let (first, last) = (instance.slot(slots.start), instance.slot(slots.end - 1));
            if instance.tick(first.rank) < from {
                self.forced.push(first);
                slots.start += 1;
            } else if instance.tick(last.rank) > to {
                self.forced.push(last);
                slots.end -= 1;
            } else {
                break;
            }
            self.steps += 1;
            self.stopped |= self.steps.is_multiple_of(1 << 14) && self.budget.is_exhausted();
            if self.steps >= last_step || self.stopped {
                return Outcome::Unfinished;
            }
        }
        Outcome::Consistent
    }
}
