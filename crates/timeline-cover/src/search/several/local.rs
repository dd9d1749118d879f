//! Covers of several spells for each vertex, as the tournament sees them.

use rand::RngExt;
use tgraph_core::Budget;

use super::anneal::try_move;
use super::fuse::best_mixture;
use super::moves::MovableSpells;
use crate::rows::{Rows, Spells};
use crate::search::cooling::{Dice, Schedule};
use crate::search::needs::respond;
use crate::search::part::Covers;
use crate::tuning::annealing::SHORTEST_RUN;

impl Covers for Rows {
    type Cover = Spells;

    /// A move on spells takes about four times the work of one on a single interval.
    const SHORTEST_RUN: u64 = 4 * SHORTEST_RUN;

    fn row_count(&self) -> usize {
        self.count()
    }

    fn unit(&self) -> u64 {
        self.unit
    }

    fn span(&self, cover: &Spells) -> u128 {
        self.total_span(cover)
    }

    fn lengths(&self, cover: &Spells) -> Vec<f64> {
        let idle = cover.iter().filter(|spells| spells.is_empty()).map(|_| 0.0);
        let steps = cover.iter().flatten().map(|spell| spell.steps() as f64);
        steps.chain(idle).collect()
    }

    fn anneal(
        &self,
        start: &Spells,
        schedule: Schedule,
        random: &mut Dice,
        budget: &Budget,
    ) -> Spells {
        let mut movable = MovableSpells::new(self, start.clone());
        let first = random.random_range(0..self.vertex_count());
        let mut turns = self.vertices().cycle().skip(first);
        schedule.run(budget, |temperature| {
            try_move(
                self,
                &mut movable,
                turns.next().unwrap_or(0),
                temperature,
                random,
            );
            std::mem::take(&mut movable.work)
        });
        movable.cover
    }

    fn fuse(&self, first: Spells, second: Spells, budget: &Budget) -> Spells {
        let mixed = (!budget.is_exhausted()).then(|| best_mixture(self, &first, &second, budget));
        let mixed = mixed.flatten().map(|mut mixed| {
            respond(self, &mut mixed);
            mixed
        });
        // Fewer active ticks need not mean less span, as a vertex's first few are free.
        let shorter = |a, b| std::cmp::min_by_key(a, b, |cover| self.total_span(cover));
        mixed
            .into_iter()
            .fold(shorter(first, second), |parent, mixed| {
                shorter(mixed, parent)
            })
    }
}
