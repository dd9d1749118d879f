//! Covers of several spells for each vertex, as the tournament sees them.

use tgraph_core::Budget;

use super::anneal::anneal;
use super::fuse::best_mixture;
use crate::rows::{Rows, Spells};
use crate::search::cooling::{Dice, Schedule};
use crate::search::needs::respond;
use crate::search::part::Covers;
use crate::search::room::weight;
use crate::search::tournament::Landscape;
use crate::tuning::several::{COLD, HOT, SHORTEST_RUN};

impl Covers for Rows {
    type Cover = Spells;

    fn row_count(&self) -> usize {
        self.count()
    }

    fn weight(&self) -> usize {
        weight(self)
    }

    fn unit(&self) -> u64 {
        self.unit
    }

    fn span(&self, cover: &Spells) -> u128 {
        self.total_span(cover)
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

impl Landscape for Rows {
    const SHORTEST_RUN: u64 = SHORTEST_RUN;

    fn temperatures(&self, cover: &Spells) -> (f64, f64) {
        let steps = || cover.iter().flatten().map(|spell| spell.steps() as f64);
        let total: f64 = steps().sum();
        let typical = steps().map(|steps| steps * steps).sum::<f64>() / total;
        (
            HOT * typical,
            COLD * total / steps().count().max(cover.len()) as f64,
        )
    }

    fn anneal(
        &self,
        start: &Spells,
        schedule: Schedule,
        random: &mut Dice,
        budget: &Budget,
    ) -> Spells {
        anneal(self, start, schedule, random, budget)
    }
}
