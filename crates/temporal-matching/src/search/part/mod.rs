//! One component of the kernel, what is known of it, and which tactics to try next.

mod attempt;

use tgraph_core::Budget;
use tgraph_core::work::{Halt, Meter};

use super::anneal::{combine, heaviest_first, round};
use super::sweep::{Overflow, Timeline};
use super::tactic::{Finding, Record, Tactic};
use crate::blossom;
use crate::bound::{Prices, Relaxation};
use crate::conflicts::Conflicts;
use crate::greedy;
use crate::instance::{Bounded, Worth};
use crate::tuning::{
    BELIEF_STEPS, BRANCH_CONTACTS, BRANCH_GAP, FIRST_WIDTH, LEAST_BELIEF_PASSES,
    LEAST_RELAX_EFFORT, MAX_PRICE_PASSES, PATIENCE, PRICE_STEPS, PROOF_LANES,
};

pub(super) struct Part {
    conflicts: Conflicts,
    best: Bounded,
    /// `None` until [`Part::open`], and after it if the part needed none or time ran out.
    prices: Option<Prices>,
    price_passes: usize,
    /// `None` if the part is too wide to sweep.
    lane_count: Option<usize>,
    /// The next width for each kind of overflow.
    widths: [usize; 2],
    /// How many new matchings in a row have not raised the best.
    fruitless: usize,
    relaxation: Option<Relaxation>,
    /// Guides for local search beside the prices' own: the latest beliefs, and the LP's usage.
    guides: [Option<Vec<f32>>; 2],
    /// How many local searches have been started.
    turns: usize,
    records: [Record; Tactic::KINDS],
}

impl Part {
    /// Starts from the greedy matching.
    pub(super) fn new(conflicts: Conflicts) -> Self {
        let best = if conflicts.weights.uniform().is_some() {
            greedy::in_time_order(conflicts.instance())
        } else {
            let chosen = heaviest_first(&conflicts);
            Bounded {
                weight: conflicts.weights.sum(&chosen),
                bound: Prices::from_shares(&conflicts, |_| 0.5).bound(),
                chosen,
            }
        };
        Self {
            best,
            conflicts,
            prices: None,
            price_passes: 0,
            lane_count: None,
            widths: [FIRST_WIDTH; 2],
            fruitless: 0,
            relaxation: None,
            guides: [None, None],
            turns: 0,
            records: Default::default(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.conflicts.len()
    }

    pub(super) fn weight(&self) -> Worth {
        self.best.weight
    }

    pub(super) fn gap(&self) -> Worth {
        self.best.gap()
    }

    /// Adds the best matching, in the indices that the part was picked by, and its bound to `total`.
    pub(super) fn add_to(&self, total: &mut Bounded) {
        total
            .chosen
            .extend(self.conflicts.origins(&self.best.chosen));
        total.weight += self.best.weight;
        total.bound += self.best.bound;
    }

    /// Solves the part if it is static or small. Otherwise prepares the prices that the tactics need.
    pub(super) fn open(&mut self, price_passes: usize, budget: &Budget) -> Result<(), Halt> {
        let meter = &mut Meter::unlimited(budget);
        if self.gap() == 0 {
            return Ok(());
        }
        if self.conflicts.is_static() {
            self.best.chosen = blossom::maximum_matching(&self.conflicts, meter)?;
            self.best.weight = self.conflicts.weights.sum(&self.best.chosen);
            self.best.bound = self.best.weight;
            return Ok(());
        }
        let prices = Prices::new(&self.conflicts, price_passes, meter)?;
        let rounded = round(&self.conflicts, &prices.usage[0], meter);
        self.adopt_prices(prices, price_passes);
        self.adopt_matching(&rounded?);
        self.lane_count = Timeline::new(&self.conflicts).map(|timeline| timeline.lane_count());
        if self.gap() > 0 && self.len() <= BRANCH_CONTACTS {
            let meter = &mut Meter::new(budget, 5_000 * self.len() as u64);
            self.accept(self.widen(Overflow::Drop, meter));
        }
        Ok(())
    }

    /// Whether an exact search stands a chance.
    pub(super) fn is_in_reach(&self) -> bool {
        self.is_narrow() || self.suits_branching()
    }

    fn is_narrow(&self) -> bool {
        self.lane_count.is_some_and(|lanes| lanes <= PROOF_LANES)
    }

    fn suits_branching(&self) -> bool {
        let mean = self.best.weight / self.best.chosen.len().max(1) as Worth;
        let is_close = |prices: &Prices| prices.bound() <= self.best.weight + BRANCH_GAP * mean;
        self.len() <= BRANCH_CONTACTS || self.prices.as_ref().is_some_and(is_close)
    }

    /// The tactics for a round of `allowance` steps each, with this many local searches.
    pub(super) fn tactics(
        &mut self,
        allowance: u64,
        walkers: usize,
        is_roomy: bool,
    ) -> Vec<Tactic> {
        let is_stalled = self.fruitless >= PATIENCE && self.is_in_reach();
        let walks = if is_stalled { 1 } else { walkers };
        let mut tactics: Vec<_> = (0..walks).map(|_| self.next_walk()).collect();
        let (is_sweepable, suits_branching) = (self.lane_count.is_some(), self.suits_branching());
        let is_repriced = self.affordable_passes(allowance) >= 3 * self.price_passes
            && (is_sweepable || suits_branching || !is_roomy);
        let can_believe = is_roomy && self.belief_passes(allowance) >= LEAST_BELIEF_PASSES;
        // A proof gains nothing until it is complete, so a tactic that is near one never pauses.
        let optional = [
            (Tactic::Believe, can_believe, false),
            (
                Tactic::Relax,
                is_roomy && allowance >= LEAST_RELAX_EFFORT * self.len() as u64,
                false,
            ),
            (
                Tactic::Sweep(Overflow::Drop),
                is_sweepable,
                self.is_narrow(),
            ),
            (
                Tactic::Sweep(Overflow::Merge),
                is_sweepable,
                self.is_narrow(),
            ),
            (Tactic::Branch, suits_branching, true),
            (Tactic::Reprice, is_repriced, true),
        ];
        for (tactic, applies, persists) in optional {
            if applies && (self.records[tactic.kind()].takes_turn() || persists) {
                tactics.push(tactic);
            }
        }
        tactics
    }

    pub(super) fn next_walk(&mut self) -> Tactic {
        self.turns += 1;
        Tactic::Anneal(self.turns - 1)
    }

    fn belief_passes(&self, allowance: u64) -> u64 {
        allowance / 8 * 7 / (BELIEF_STEPS * self.len() as u64)
    }

    fn affordable_passes(&self, allowance: u64) -> usize {
        MAX_PRICE_PASSES.min((allowance / (PRICE_STEPS * self.len() as u64)) as usize)
    }

    pub(super) fn note(&mut self, tactic: Tactic, finding: &Finding) {
        self.records[tactic.kind()].note(finding.has_paid);
    }

    pub(super) fn accept(&mut self, finding: Finding) {
        if let Some(relaxation) = finding.relaxation {
            self.guides[1] = Some(relaxation.usage());
            self.relaxation = Some(relaxation);
        }
        if let Some(beliefs) = finding.beliefs {
            self.guides[0] = Some(beliefs);
        }
        if let Some(new) = finding.matching {
            self.adopt_matching(&new);
        }
        if let Some(bound) = finding.bound {
            self.best.bound = self.best.bound.min(bound);
        }
        if let Some((prices, passes)) = finding.prices {
            self.adopt_prices(prices, passes);
        }
        if let Some((overflow, width)) = finding.next_width {
            self.widths[overflow as usize] = width;
        }
    }

    fn adopt_matching(&mut self, new: &[u32]) {
        self.best.chosen = combine(&self.conflicts, &self.best.chosen, new);
        let weight = self.conflicts.weights.sum(&self.best.chosen);
        let old_weight = std::mem::replace(&mut self.best.weight, weight);
        self.fruitless = if weight > old_weight {
            0
        } else {
            self.fruitless + 1
        };
    }

    fn adopt_prices(&mut self, prices: Prices, passes: usize) {
        self.best.bound = self.best.bound.min(prices.bound());
        self.prices = Some(prices);
        self.price_passes = passes;
    }
}
