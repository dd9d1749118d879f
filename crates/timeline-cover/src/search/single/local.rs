//! Covers of one interval for each vertex, as the tournament sees them.

use rand::RngExt;
use tgraph_core::Budget;

use super::anneal::try_move;
use super::fuse::best_mixture;
use super::moves::{MovableCover, trimmed};
use crate::instance::{Instance, Ranks};
use crate::search::cooling::{Dice, Schedule};
use crate::search::part::Covers;
use crate::tuning::annealing::SHORTEST_RUN;

impl Covers for Instance {
    type Cover = Vec<Ranks>;

    const SHORTEST_RUN: u64 = SHORTEST_RUN;

    fn row_count(&self) -> usize {
        self.links.len()
    }

    fn unit(&self) -> u64 {
        self.unit
    }

    fn span(&self, cover: &Vec<Ranks>) -> u128 {
        self.total_length(cover)
    }

    fn lengths(&self, cover: &Vec<Ranks>) -> Vec<f64> {
        cover
            .iter()
            .map(|&ranks| self.length(ranks) as f64)
            .collect()
    }

    fn anneal(
        &self,
        start: &Vec<Ranks>,
        schedule: Schedule,
        random: &mut Dice,
        budget: &Budget,
    ) -> Vec<Ranks> {
        let mut cover = MovableCover::new(self, start);
        let first = random.random_range(0..self.vertex_count());
        // Vertices take turns, which is kinder to the cache than a random order.
        let mut turns = self.vertices().cycle().skip(first);
        schedule.run(budget, |temperature| {
            try_move(
                self,
                &mut cover,
                turns.next().unwrap_or(0),
                temperature,
                random,
            );
            std::mem::take(&mut cover.work)
        });
        cover.ranks()
    }

    fn fuse(&self, first: Vec<Ranks>, second: Vec<Ranks>, budget: &Budget) -> Vec<Ranks> {
        match best_mixture(self, &first, &second, budget) {
            Some(mixed) => trimmed(self, &mixed),
            None => std::cmp::min_by_key(first, second, |cover| self.total_length(cover)),
        }
    }
}
