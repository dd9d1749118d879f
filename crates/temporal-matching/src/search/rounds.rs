//! Shares work among the parts that are not yet solved.
//!
//! In a round, every tactic of every part is one task with its own allowance and random stream.
//! Findings are applied in a fixed order when all have ended, so threads do not affect the result.

use std::time::Instant;

use rayon::prelude::*;
use tgraph_core::work::Meter;
use tgraph_core::{Budget, Progress, random};

use super::part::Part;
use crate::instance::{Bounded, Worth};
use crate::tuning::{
    FIRST_EFFORT, LEAST_EFFORT, LEAST_STEPS, MOST_EFFORT, ROOMY_BYTES_PER_CONTACT, SMALL_PART_BONUS,
};

pub(super) struct Rounds<'a> {
    budget: &'a Budget,
    seed: u64,
    /// The solved parts.
    settled: Bounded,
    open: Vec<Part>,
    effort: f64,
    tasks_started: u64,
    /// The allowances of all tasks so far.
    steps_granted: u64,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(parts: Vec<Part>, seed: u64, budget: &'a Budget) -> Self {
        let mut rounds = Self {
            budget,
            seed,
            settled: Bounded::default(),
            open: parts,
            effort: FIRST_EFFORT,
            tasks_started: 0,
            steps_granted: 0,
        };
        rounds.retire_solved();
        rounds
    }

    pub(super) fn open_parts(&self) -> &[Part] {
        &self.open
    }

    /// Runs rounds until all parts are solved or the budget ends. Without a time limit it also ends
    /// once about `steps` have been granted in all, or, after the least work, once the weight and the
    /// gap are `good_enough`.
    pub(super) fn run(&mut self, steps: u64, good_enough: impl Fn(Worth, Worth) -> bool) {
        let contacts: usize = self
            .open
            .iter()
            .map(|part| part.len() + SMALL_PART_BONUS)
            .sum();
        // On huge input the first round is the only one, and must not cost more than all the work.
        self.effort = self
            .effort
            .min(steps as f64 / (2 * contacts) as f64)
            .max(LEAST_EFFORT);
        while !self.open.is_empty() && !self.budget.is_exhausted() {
            let (started, granted_before) = (Instant::now(), self.steps_granted);
            self.round();
            // The last round shrinks to fit, because a local search is at its best when it ends.
            let (rounds_left, total) = if let Some(time) = self.budget.remaining() {
                (time.div_duration_f64(started.elapsed()), None)
            } else {
                let left = steps.saturating_sub(self.steps_granted);
                let cost = self.steps_granted - granted_before;
                (left as f64 / cost as f64, Some(steps))
            };
            let done = self.steps_granted.min(total.unwrap_or(u64::MAX));
            self.budget.report(Progress::new("searching", done, total));
            let weight = self.settled.weight + self.open.iter().map(Part::weight).sum::<Worth>();
            let gap = self.open.iter().map(Part::gap).sum();
            let is_enough = self.steps_granted >= LEAST_STEPS && good_enough(weight, gap);
            if is_enough || (total.is_some() && rounds_left < 0.5) {
                return;
            }
            self.effort = (self.effort * rounds_left.min(2.0)).clamp(LEAST_EFFORT, MOST_EFFORT);
        }
    }

    fn round(&mut self) {
        let walkers = if self.budget.is_timed() {
            (rayon::current_num_threads() / self.open.len()).max(2)
        } else {
            2
        };
        let contacts: u128 = self.open.iter().map(|part| part.len() as u128).sum();
        let is_roomy = self
            .budget
            .check_memory(ROOMY_BYTES_PER_CONTACT * contacts)
            .is_ok();
        let mut tasks = Vec::new();
        for (index, part) in self.open.iter_mut().enumerate() {
            let allowance = (self.effort * (part.len() + SMALL_PART_BONUS) as f64) as u64;
            let mut tactics = part.tactics(allowance, walkers, is_roomy);
            // The largest part's tasks decide when the round ends: an odd one would run alone.
            if index == 0 && tactics.len() % 2 == 1 {
                tactics.insert(0, part.next_walk());
            }
            for tactic in tactics {
                tasks.push((index, tactic, allowance, self.tasks_started));
                self.tasks_started += 1;
                self.steps_granted = self.steps_granted.saturating_add(allowance);
            }
        }
        // A bridge starts tasks in order, so the long ones come first and the short ones fill in.
        let mut findings: Vec<_> = tasks
            .into_iter()
            .par_bridge()
            .filter(|_| !self.budget.is_exhausted())
            .map(|(index, tactic, allowance, task)| {
                let rng = &mut random::stream(self.seed, task);
                let meter = &mut Meter::new(self.budget, allowance);
                (
                    task,
                    index,
                    tactic,
                    self.open[index].attempt(tactic, rng, meter),
                )
            })
            .collect();
        findings.sort_unstable_by_key(|&(task, ..)| task);
        for (_, index, tactic, finding) in findings {
            self.open[index].note(tactic, &finding);
            self.open[index].accept(finding);
        }
        self.retire_solved();
    }

    fn retire_solved(&mut self) {
        for part in self.open.extract_if(.., |part| part.gap() == 0) {
            part.add_to(&mut self.settled);
        }
    }

    /// The best matching of all the parts, and its bound.
    pub(super) fn finish(mut self) -> Bounded {
        for part in &self.open {
            part.add_to(&mut self.settled);
        }
        self.settled
    }
}
