//! The tactics of one part, and how they share its work.
//!
//! A tactic's weight is its bid times `LEAST_WEIGHT + score`. The score is a running mean of
//! √(its gain for each step / the best such rate of the round). Gains of the answer and of the bound
//! count alike, so work also moves to the side that is still moving. While nothing gains, all scores
//! decay, and the shares return to the bids.

use std::cmp::Reverse;

use rayon::prelude::*;
use tgraph_core::work::Meter;
use tgraph_core::{Budget, random};

use super::tactic::{Bid, Part, Phases, Tactic, Turn};
use crate::{Gain, Ledger, Settings};

/// The weight of a tactic that never gains. It may still pay with the longer turns of later rounds.
const LEAST_WEIGHT: f64 = 0.25;
/// The share of a score that outlasts a turn.
const MEMORY: f64 = 0.5;

struct Member<'a, P> {
    tactic: Box<dyn Tactic<P> + 'a>,
    phase: usize,
    /// Its place in the solver's list, which picks its random streams.
    place: u64,
    score: f64,
    /// The work that it has been given and has not yet had a turn for.
    savings: f64,
    /// Its gain for each step in this round, if it had a turn.
    rate: Option<f64>,
}

impl<P> Member<'_, P> {
    fn weight(&self, bid: Bid) -> f64 {
        bid.share * (LEAST_WEIGHT + if bid.is_steady { 1.0 } else { self.score })
    }
}

/// What one part is given for one round.
#[derive(Clone, Copy)]
pub(super) struct Round<'a> {
    pub(super) work: f64,
    /// The part's share of all the work that is left. No savings make a turn longer.
    pub(super) left: f64,
    pub(super) seed: u64,
    pub(super) budget: &'a Budget,
}

/// What came of a round.
#[derive(Default)]
pub(super) struct Outcome {
    pub(super) ledger: Ledger,
    /// The work done within the allowances, by which speed is measured. Extra lanes do not count.
    pub(super) planned_work: f64,
    /// Whether any tactic had something to offer.
    pub(super) has_bids: bool,
}

pub(super) struct Team<'a, P> {
    members: Vec<Member<'a, P>>,
}

impl<'a, P: Part> Team<'a, P> {
    pub(super) fn new(phases: Phases<'a, P>, settings: &Settings) -> Self {
        let numbered = (phases.into_iter().enumerate())
            .flat_map(|(phase, tactics)| tactics.into_iter().map(move |tactic| (phase, tactic)));
        let members = numbered.zip(0..).map(|((phase, tactic), place)| Member {
            tactic,
            phase,
            place,
            score: 1.0,
            savings: 0.0,
            rate: None,
        });
        Self {
            members: members
                .filter(|member| settings.allows(member.tactic.name()))
                .collect(),
        }
    }

    /// Runs each phase once, unless the part closes first.
    pub(super) fn play(&mut self, part: &mut P, round: Round<'_>) -> Outcome {
        let mut outcome = Outcome::default();
        let mut first = 0;
        while first < self.members.len() && part.is_open() && !round.budget.is_exhausted() {
            let phase = self.members[first].phase;
            let after = self.members.partition_point(|member| member.phase <= phase);
            // Earlier phases may have changed who bids, so the shares are worked out anew.
            let mut bids: Vec<_> = (self.members.iter())
                .map(|member| member.tactic.bid(part))
                .collect();
            outcome.has_bids |= bids.iter().any(Option::is_some);
            self.drop_hopeless(&mut bids, round.left);
            let mut shares = self.shares(&bids, round.work);
            balance(&mut shares[first..after], &bids[first..after]);

            let mut turns = Vec::new();
            for (index, member) in self.members.iter_mut().enumerate().take(after).skip(first) {
                let Some(bid) = bids[index] else { continue };
                member.savings = (member.savings + shares[index]).min(round.left);
                if bid.is_fixed() {
                    turns.push((member, bid.least));
                } else if member.savings >= bid.least.max(1) as f64 {
                    let allowance = std::mem::take(&mut member.savings) as u64;
                    turns.push((member, allowance));
                }
            }
            take_turns(turns, part, round, &mut outcome);
            first = after;
        }
        self.update_scores();
        outcome
    }

    /// A tactic that could not save up for a turn from all the work that is left gets no share. The
    /// others would else have that work only after their last long turn.
    fn drop_hopeless(&self, bids: &mut [Option<Bid>], left: f64) {
        let prospects = self.shares(bids, left);
        for ((member, bid), prospect) in self.members.iter().zip(bids).zip(prospects) {
            bid.take_if(|bid| !bid.is_fixed() && member.savings + prospect < bid.least as f64);
        }
    }

    fn shares(&self, bids: &[Option<Bid>], work: f64) -> Vec<f64> {
        let weights = (self.members.iter().zip(bids))
            .map(|(member, bid)| bid.map_or(0.0, |bid| member.weight(bid)));
        let total = weights.clone().sum::<f64>().max(f64::MIN_POSITIVE);
        weights.map(|weight| work * (weight / total)).collect()
    }

    fn update_scores(&mut self) {
        let rates = self.members.iter().filter_map(|member| member.rate);
        let best = rates.fold(f64::MIN_POSITIVE, f64::max);
        for member in &mut self.members {
            if let Some(rate) = member.rate.take() {
                member.score = MEMORY * member.score + (1.0 - MEMORY) * (rate / best).sqrt();
            }
        }
    }
}

/// A tactic on one thread that had over half of its phase's work would leave the other thread idle.
/// What it has beyond that goes to the others.
fn balance(shares: &mut [f64], bids: &[Option<Bid>]) {
    let half = shares.iter().sum::<f64>() / 2.0;
    let is_too_long =
        |&index: &usize| shares[index] > half && bids[index].is_some_and(|bid| !bid.is_parallel);
    let Some(longest) = (0..shares.len()).find(is_too_long) else {
        return;
    };
    let factor = half / (2.0 * half - shares[longest]);
    if factor.is_finite() {
        for share in &mut *shares {
            *share *= factor;
        }
        shares[longest] = half;
    }
}

/// Runs the turns side by side. Findings are accepted in the list's order when all have ended, so
/// threads do not affect the result.
fn take_turns<P: Part>(
    mut turns: Vec<(&mut Member<'_, P>, u64)>,
    part: &mut P,
    round: Round<'_>,
    outcome: &mut Outcome,
) {
    // A bridge starts tasks in order, so the long ones come first and the short ones fill in.
    turns.sort_by_key(|&(_, allowance)| Reverse(allowance));
    let snapshot = &*part;
    let run = |(member, allowance): (&'_ mut Member<'_, P>, u64)| {
        let random = random::stream(round.seed, member.place);
        let mut turn = Turn::new(Meter::new(round.budget, allowance), random);
        let finding =
            (!round.budget.is_exhausted()).then(|| member.tactic.run(snapshot, &mut turn));
        (member.place, finding.flatten(), turn.meter.spent())
    };
    let tasks = turns
        .iter_mut()
        .map(|(member, allowance)| (&mut **member, *allowance));
    let mut results: Vec<_> = if tasks.len() > 1 {
        tasks.par_bridge().map(run).collect()
    } else {
        tasks.map(run).collect()
    };
    results.sort_by_key(|&(place, ..)| place);
    turns.sort_by_key(|(member, _)| member.place);
    for ((member, allowance), (_, finding, spent)) in turns.into_iter().zip(results) {
        let gain = finding.map_or_else(Gain::default, |finding| part.accept(finding, round.budget));
        member.rate = Some(gain.total() / spent.max(1) as f64);
        outcome.ledger.record(member.tactic.name(), spent, gain);
        outcome.planned_work += spent.min(allowance) as f64;
    }
}
