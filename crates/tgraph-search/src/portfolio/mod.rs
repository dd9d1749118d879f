//! An algorithm portfolio: rounds of growing work, shared among the open parts and their tactics.

mod plan;
mod tactic;
mod team;

use std::time::Instant;

use rand::RngExt;
use rayon::prelude::*;
use tgraph_core::work::Meter;
use tgraph_core::{Budget, Progress, random};

pub use plan::Plan;
pub use tactic::{Bid, Part, Phases, Tactic, Turn};
use team::{Outcome, Round, Team};

use crate::{Ledger, Settings};

/// Rounds are planned to end at this share of the time that is left, since their speed varies.
const TIME_MARGIN: f64 = 0.9;
/// A round counts as at least this share of its work, however little is used, so that a search ends.
const LEAST_CHARGE: f64 = 0.25;

type TacticList<'a, P> = dyn Fn(&P) -> Phases<'a, P> + Send + Sync + 'a;

/// The parts of a problem with their tactics, and the ledger of the search so far.
pub struct Portfolio<'a, P> {
    parts: Vec<P>,
    /// The tactics of each open part, from its first round on.
    teams: Vec<Option<Team<'a, P>>>,
    tactics: Box<TacticList<'a, P>>,
    settings: Settings,
    seed: u64,
    budget: &'a Budget,
    ledger: Ledger,
    rounds: u64,
    /// The work that the next round should have for each unit of size, or 0 before the first.
    effort: f64,
}

impl<'a, P: Part> Portfolio<'a, P> {
    /// A search of `parts`. `tactics` is called once for each part that needs work. What it returns
    /// is dropped when that part closes.
    pub fn new(
        parts: Vec<P>,
        tactics: impl Fn(&P) -> Phases<'a, P> + Send + Sync + 'a,
        settings: &Settings,
        seed: u64,
        budget: &'a Budget,
    ) -> Self {
        Self {
            teams: parts.iter().map(|_| None).collect(),
            parts,
            tactics: Box::new(tactics),
            settings: settings.clone(),
            seed,
            budget,
            ledger: Ledger::default(),
            rounds: 0,
            effort: 0.0,
        }
    }

    /// The parts, in the order given.
    pub fn parts(&self) -> &[P] {
        &self.parts
    }

    /// Runs rounds until every part is closed, no tactic bids, the work or the time is spent, or
    /// `is_done` says so. That is asked before each round, and may tell the parts of each other.
    ///
    /// A second call goes on where the first ended, with the new plan's work.
    pub fn run(&mut self, plan: Plan, mut is_done: impl FnMut(&mut [P]) -> bool) {
        let has_total = plan.is_capped || !self.budget.is_timed();
        let total = has_total.then(|| self.settings.work(plan.work));
        let mut spent = 0.0;
        let mut steps_per_second = None;
        self.effort = self.effort.max(plan.first_effort);
        while !self.budget.is_exhausted() && !is_done(&mut self.parts) {
            let open = self.parts.iter().filter(|part| part.is_open());
            let size: f64 = open.map(|part| part.size().max(1) as f64).sum();
            let first_round = plan.first_effort * size;
            let left = match (total, self.budget.remaining(), steps_per_second) {
                (Some(total), ..) => total as f64 - spent,
                (None, Some(time), Some(speed)) => {
                    first_round.max(TIME_MARGIN * time.as_secs_f64() * speed)
                }
                _ => first_round,
            };
            // A remainder much shorter than the round before it would gain nothing.
            let is_scrap = spent > 0.0 && left < LEAST_CHARGE * self.effort / plan.growth * size;
            if size == 0.0 || left < 1.0 || (total.is_some() && is_scrap) {
                return;
            }
            self.budget
                .report(Progress::new("searching", spent as u64, total));

            let work = plan.fit(self.effort * size, left);
            let started = Instant::now();
            let outcome = self.round(work / size, left / size);
            if !outcome.has_bids {
                return;
            }
            let used = outcome
                .ledger
                .statistics()
                .iter()
                .map(|entry| entry.work as f64);
            spent += used.sum::<f64>().max(LEAST_CHARGE * work);
            let planned = outcome.planned_work.max(LEAST_CHARGE * work);
            steps_per_second = Some(planned / started.elapsed().as_secs_f64().max(1e-9));
            self.effort = work / size * plan.growth;
            self.ledger.merge(&outcome.ledger);
        }
    }

    /// Runs one round with the work that `meter` has left, and charges it what was used. This lets a
    /// tactic have a portfolio of its own. It reports no progress.
    pub fn run_round(&mut self, meter: &mut Meter<'_>) {
        let open = self.parts.iter().filter(|part| part.is_open());
        let size: f64 = open.map(|part| part.size().max(1) as f64).sum();
        let outcome = self.round(meter.left() as f64 / size, f64::INFINITY);
        for entry in outcome.ledger.statistics() {
            meter.charge(entry.work);
        }
        self.ledger.merge(&outcome.ledger);
    }

    /// The parts in the order given, and the ledger.
    pub fn finish(self) -> (Vec<P>, Ledger) {
        (self.parts, self.ledger)
    }

    /// One round of every open part. Both amounts of work are for each unit of size.
    fn round(&mut self, effort: f64, effort_left: f64) -> Outcome {
        let seed: u64 = random::stream(self.seed, self.rounds).random();
        self.rounds += 1;
        let play = |(index, (part, team)): (usize, (&mut P, &mut Option<Team<'a, P>>))| {
            let mut outcome = None;
            if part.is_open() && !self.budget.is_exhausted() {
                let size = part.size().max(1) as f64;
                let round = Round {
                    work: effort * size,
                    left: effort_left * size,
                    seed: seed.wrapping_add(index as u64),
                    budget: self.budget,
                };
                let team =
                    team.get_or_insert_with(|| Team::new((self.tactics)(part), &self.settings));
                outcome = Some(team.play(part, round));
            }
            if !part.is_open() {
                *team = None;
            }
            outcome
        };
        let players = self.parts.par_iter_mut().zip(&mut self.teams);
        let outcomes: Vec<_> = players.enumerate().filter_map(play).collect();
        let mut total = Outcome::default();
        for outcome in outcomes {
            total.ledger.merge(&outcome.ledger);
            total.planned_work += outcome.planned_work;
            total.has_bids |= outcome.has_bids;
        }
        total
    }
}
