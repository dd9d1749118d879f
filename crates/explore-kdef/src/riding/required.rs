//! The exact method, by decremental state-space relaxation as on plain graphs: require a few
//! stations, solve for those alone, and add one that the round missed. Each pass gives a bound.

use std::cmp::Reverse;

use tgraph_core::work::{Halt, Meter};
use tgraph_core::{Progress, Time, Vertex};
use tgraph_search::{Bid, Tactic, Turn};

use super::incumbent::{Finding, Incumbent};
use super::nearest::Foremost;
use super::problem::{Path, Problem};
use super::subsets;
use super::tuning::{FEW_TARGETS, MOST_MISSED, PROOF_SHARE, TRIAL_TARGETS};
use crate::bound::Bounds;

pub(super) const NAME: &str = "timetable-required-set";

#[derive(Default)]
pub(super) struct Required {
    stations: Vec<Vertex>,
    /// How many targets the last pass's round missed.
    missed: usize,
    /// The work that the next turn is thought to need.
    cost: u64,
    /// Whether the memory allows no more stations.
    is_full: bool,
}

impl Tactic<Incumbent<'_>> for Required {
    fn name(&self) -> &'static str {
        NAME
    }

    fn bid(&self, incumbent: &Incumbent<'_>) -> Option<Bid> {
        let least = self.cost.max(16 * incumbent.problem.events.size());
        let bid = Bid::share(PROOF_SHARE).at_least(least);
        (!self.is_hopeless()).then(|| bid.steady_if(self.missed <= MOST_MISSED))
    }

    fn run(&mut self, incumbent: &Incumbent<'_>, turn: &mut Turn<'_>) -> Option<Finding> {
        let mut best = incumbent.best.clone();
        let mut bounds = incumbent.bounds.clone();
        let memory = incumbent.memory / 2;
        let outcome = self.grow(
            incumbent.problem,
            &mut best,
            &mut bounds,
            memory,
            &mut turn.meter,
        );
        // A pass that is cut off is lost, and is tried again with more work.
        if outcome.is_err() {
            self.cost = turn.meter.allowance().saturating_mul(2);
        }
        Some(Finding {
            path: Some(best),
            bounds: Some(bounds),
        })
    }
}

impl Required {
    /// Whether the method cannot be expected to come to an end.
    fn is_hopeless(&self) -> bool {
        self.is_full || self.stations.len() > TRIAL_TARGETS && self.missed > MOST_MISSED
    }

    /// Requires more and more stations, until no round of `problem` can be better than `best`. That
    /// may be the round of another start. `bounds` are those of this problem.
    pub(super) fn grow(
        &mut self,
        problem: &Problem<'_>,
        best: &mut Path,
        bounds: &mut Bounds,
        memory: u64,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        if best.meets(bounds) {
            return Ok(());
        }
        if self.stations.is_empty() {
            let targets = problem.targets.iter().rev().map(|&(station, _)| station);
            let is_few = problem.targets.len() <= FEW_TARGETS;
            self.stations = targets.take(if is_few { FEW_TARGETS } else { 1 }).collect();
        }
        meter.spend(problem.events.size())?;
        let most = subsets::most_required(problem.events, memory);
        while !best.meets(bounds) {
            self.is_full |= self.stations.len() > most;
            if self.is_hopeless() {
                return Err(Halt::OutOfWork);
            }
            let done = self.stations.len() as u64;
            (meter.budget()).report(Progress::new("requiring vertices", done, None));
            let Some(round) = self.solve(problem, best, bounds, meter)? else {
                continue;
            };
            let completed = Foremost::new(problem).extend(&round, meter);
            let hardest = self.hardest_missed(problem, &round, &completed);
            best.improve(completed);
            if !best.meets(bounds) {
                // A round that misses no target attains the bounds, so there is one to add.
                self.stations.push(hardest.ok_or(Halt::OutOfWork)?);
            }
        }
        Ok(())
    }

    /// Tightens the bounds by one pass. Unless `best` then meets them, returns the round that would
    /// if it missed none of the other targets.
    fn solve(
        &self,
        problem: &Problem<'_>,
        best: &Path,
        bounds: &mut Bounds,
        meter: &mut Meter<'_>,
    ) -> Result<Option<Path>, Halt> {
        let is_full = best.visited >= bounds.most_visited();
        let horizon = best.arrival.filter(|_| is_full).unwrap_or(Time::MAX);
        let witnesses = subsets::solve(problem, &self.stations, horizon, meter)?;
        // A round that visits k + `others` stations visits k of those required.
        let others = problem.total() - self.stations.len();
        for (witness, k) in witnesses.iter().zip(1..) {
            bounds.raise(k + others, witness.finish);
        }
        if horizon == Time::MAX {
            bounds.cap(witnesses.len() + others);
        } else {
            bounds.raise(best.visited.max(witnesses.len() + others + 1), horizon);
        }
        if best.meets(bounds) {
            return Ok(None);
        }
        let needed = bounds.most_visited().saturating_sub(others);
        let Some(&witness) = needed.checked_sub(1).and_then(|index| witnesses.get(index)) else {
            return Ok(Some(problem.at_rest()));
        };
        let path = subsets::recover(problem, &self.stations, witness, meter)?;
        Ok(Some(problem.complete(path)))
    }

    /// Of the targets that `round` misses, the one that its completion reaches last, or never.
    fn hardest_missed(
        &mut self,
        problem: &Problem<'_>,
        round: &Path,
        completed: &Path,
    ) -> Option<Vertex> {
        let mut first_visits = vec![usize::MAX; problem.counts.len()];
        for position in problem.first_visits(&completed.events) {
            let station = problem.events.get(completed.events[position]).station;
            first_visits[station.index()] = position;
        }
        // Among those that it never reaches, the one with the fewest chances of a visit.
        let mut chances = vec![0_usize; problem.counts.len()];
        for event in problem.events.list.iter().filter(|event| event.visits) {
            chances[event.station.index()] += 1;
        }
        let lacks = problem.lacking(&round.events);
        let targets = problem.targets.iter().map(|&(station, _)| station);
        let missed = targets.filter(|v| lacks[v.index()] && !self.stations.contains(v));
        self.missed = missed.clone().count();
        missed.max_by_key(|v| (first_visits[v.index()], Reverse(chances[v.index()])))
    }
}
