//! A bound from cliques, odd cycles and clusters of [`conflicts`], by cutting planes.
//!
//! Prices on contacts alone let every vertex be half active. Each round solves a linear program
//! roughly, and adds the inequalities that its solution violates. Its duals then prove a bound.

mod cliques;
mod clusters;
mod conflicts;
mod cycles;
mod inequalities;
mod isotonic;
mod levels;
mod program;

use rand::seq::SliceRandom;
use tgraph_core::random::Stream;
use tgraph_core::work::Meter;
use tgraph_search::Turn;

use crate::instance::{Instance, Ranks};
use crate::tuning::cuts::{
    GRAIN, OPENING_PACE, OPENING_ROUNDS, OPENING_STEPS, PACE, RENEWAL_STEPS, SEARCH_STEPS,
    SETTLING, SETTLING_PACE, STEPS,
};
use cliques::CliqueSearch;
use clusters::find_clusters;
use conflicts::Conflicts;
use cycles::find_cycles;
use inequalities::Inequalities;
use levels::{Level, Levels};
use program::Program;

pub(crate) struct Cuts {
    conflicts: Conflicts,
    program: Program,
    rounds: u64,
    /// No cover is shorter, in units.
    pub(crate) bound: u128,
}

impl Cuts {
    pub(crate) fn new(instance: &Instance) -> Self {
        let conflicts = Conflicts::new(instance);
        let mut pairs = Inequalities::default();
        conflicts.outermost().for_each(|pair| pairs.push(&pair, 1));
        Self {
            conflicts,
            program: Program::new(instance, &pairs),
            rounds: 0,
            bound: 0,
        }
    }

    /// Runs rounds until the work is spent, or the bound reaches `span`. The inequalities may have
    /// `most_members` literals in all.
    pub(crate) fn raise(
        &mut self,
        instance: &Instance,
        span: u128,
        most_members: usize,
        turn: &mut Turn<'_>,
    ) {
        let Turn { meter, random, .. } = turn;
        while self.bound < span && !meter.is_over() {
            let is_settling = meter.left() < meter.allowance() / SETTLING;
            let (steps, pace) = if is_settling {
                (STEPS, SETTLING_PACE)
            } else if self.is_opening() {
                (OPENING_STEPS, OPENING_PACE)
            } else {
                (STEPS, PACE)
            };
            if self.program.iterate(steps, pace, meter).is_err() {
                return;
            }
            self.bound = self.bound.max(self.program.bound(instance));
            let step_work = self.program.step_work();
            meter.charge(RENEWAL_STEPS * step_work);
            if meter.is_stopped() {
                return;
            }
            let mut found = Inequalities::default();
            if !is_settling && self.program.member_count() < most_members {
                found = self.violated(instance, SEARCH_STEPS * step_work, random, meter);
            }
            self.program.renew(instance, &found);
            self.rounds += 1;
        }
    }

    fn is_opening(&self) -> bool {
        self.rounds < OPENING_ROUNDS
    }

    /// A cover near the program's solution: the literals above `threshold` hold, and each contact
    /// that this leaves open goes to the end that is nearer to it.
    pub(crate) fn suggestion(&self, instance: &Instance, threshold: f32) -> Vec<Ranks> {
        let levels = Levels::new(instance, &self.conflicts, &self.program, 0.0);
        let mut cover = instance.full_cover();
        for Level { literal, .. } in levels.list.iter().filter(|level| level.value > threshold) {
            let ranks = &mut cover[literal.chain as usize / 2];
            if literal.chain.is_multiple_of(2) {
                ranks.last = ranks.last.min(literal.depth - 1);
            } else {
                ranks.first = ranks.first.max(instance.ticks.len() as u32 - literal.depth);
            }
        }
        for ranks in cover.iter_mut().filter(|ranks| ranks.is_empty()) {
            *ranks = Ranks::NONE;
        }
        for link in &instance.links {
            let extended = |vertex: u32| {
                let (old, mut new) = (cover[vertex as usize], cover[vertex as usize]);
                new.include(link.rank);
                (
                    instance.length(new) - instance.length(old),
                    old.is_empty(),
                    vertex,
                )
            };
            let (_, _, owner) = extended(link.u).min(extended(link.v));
            cover[owner as usize].include(link.rank);
        }
        cover
    }

    /// Looks for inequalities in four ways, each with this much work. The opening only grows cliques.
    fn violated(
        &self,
        instance: &Instance,
        work: u64,
        random: &mut Stream,
        meter: &mut Meter<'_>,
    ) -> Inequalities {
        let conflicts = &self.conflicts;
        let levels = Levels::new(instance, conflicts, &self.program, GRAIN);
        let mut seeds: Vec<usize> = (0..levels.list.len()).collect();
        seeds.shuffle(random);
        let mut tight: Vec<_> = self.program.tight_cliques().collect();
        tight.shuffle(random);

        let mut found = Inequalities::default();
        let parts = if self.is_opening() {
            [2, 0, 0, 0]
        } else {
            [1; 4]
        };
        let mut shares = parts.map(|part| Meter::new(meter.budget(), part * work));
        let [growing, regrowing, cycling, clustering] = &mut shares;
        let mut cliques = CliqueSearch::new(conflicts, &levels);
        for &seed in &seeds {
            if !growing.is_over() {
                cliques.grow_from(seed, random, growing, &mut found);
            }
        }
        for clique in tight {
            if !regrowing.is_over() {
                cliques.regrow(clique, random, regrowing, &mut found);
            }
        }
        find_cycles(conflicts, &levels, &seeds, cycling, &mut found);
        find_clusters(conflicts, &levels, &seeds, random, clustering, &mut found);
        meter.charge(shares.iter().map(Meter::spent).sum());
        found
    }
}
