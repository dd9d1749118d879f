//! Covers of one interval for each vertex, as the tournament sees them.

use tgraph_core::Budget;

use super::anneal::anneal;
use super::fuse::best_mixture;
use super::moves::trimmed;
use crate::instance::{Instance, Ranks};
use crate::search::cooling::{Dice, Schedule};
use crate::search::part::Covers;
use crate::search::tournament::Landscape;
use crate::tuning::annealing::{COLD, HOT, SHORTEST_RUN};

impl Covers for Instance {
    type Cover = Vec<Ranks>;

    fn row_count(&self) -> usize {
        self.links.len()
    }

    fn unit(&self) -> u64 {
        self.unit
    }

    fn span(&self, cover: &Vec<Ranks>) -> u128 {
        self.total_length(cover)
    }

    fn fuse(&self, first: Vec<Ranks>, second: Vec<Ranks>, budget: &Budget) -> Vec<Ranks> {
        match best_mixture(self, &first, &second, budget) {
            Some(mixed) => trimmed(self, &mixed),
            None => std::cmp::min_by_key(first, second, |cover| self.total_length(cover)),
        }
    }
}

impl Landscape for Instance {
    const SHORTEST_RUN: u64 = SHORTEST_RUN;

    fn temperatures(&self, cover: &Vec<Ranks>) -> (f64, f64) {
        let spans = || cover.iter().map(|&ranks| self.length(ranks) as f64);
        let total: f64 = spans().sum();
        (
            HOT * spans().map(|span| span * span).sum::<f64>() / total,
            COLD * total / cover.len() as f64,
        )
    }

    fn anneal(
        &self,
        start: &Vec<Ranks>,
        schedule: Schedule,
        random: &mut Dice,
        budget: &Budget,
    ) -> Vec<Ranks> {
        anneal(self, start, schedule, random, budget)
    }
}
