//! Local search: many short annealing runs, fused in pairs.
//!
//! Each run gets different regions right, and fusion keeps the best of each. On real data this
//! beats one long run of the same work, and the runs are independent, so threads share them.

use rand::{RngExt, SeedableRng};
use tgraph_core::{Budget, random};
use tgraph_search::{Bid, Tactic, Turn};

use super::cooling::{Dice, Schedule};
use super::part::{Covers, Finding, Part};
use crate::tuning::annealing::{GREATEST_DEPTH, LEAST_REHEAT};

/// Covers that can be annealed.
pub(super) trait Landscape: Covers {
    /// With less work per row than this, a run from high temperature cannot beat a fair cover.
    const SHORTEST_RUN: u64;

    /// The first and last temperature of a fresh run, given a fair cover.
    fn temperatures(&self, cover: &Self::Cover) -> (f64, f64);

    /// The cover in which an annealing ends. It can be longer than `start`.
    fn anneal(
        &self,
        start: &Self::Cover,
        schedule: Schedule,
        random: &mut Dice,
        budget: &Budget,
    ) -> Self::Cover;
}

/// Each turn is one tournament, which starts from the best cover.
pub(super) struct Annealing;

impl<L: Landscape> Tactic<Part<L>> for Annealing {
    fn name(&self) -> &'static str {
        "annealing"
    }

    /// Bounds gain much more for each step, but the cover is what a user takes away.
    fn bid(&self, _: &Part<L>) -> Option<Bid> {
        Some(Bid::share(1.0).steady_if(true).parallel())
    }

    fn run(&mut self, part: &Part<L>, turn: &mut Turn<'_>) -> Option<Finding<L>> {
        let effort = turn.meter.left() / part.instance.row_count() as u64;
        let seed = turn.random.random();
        let cover = improve(
            &part.instance,
            &part.best,
            effort,
            seed,
            turn.meter.budget(),
        );
        turn.meter.charge(turn.meter.left());
        Some(Finding::new([cover], 0))
    }
}

struct Tournament<'a, L: Landscape> {
    landscape: &'a L,
    start: &'a L::Cover,
    schedule: Schedule,
    seed: u64,
    budget: &'a Budget,
}

/// A cover no longer than `best`, for about `effort` units of work per row.
fn improve<L: Landscape>(
    landscape: &L,
    best: &L::Cover,
    effort: u64,
    seed: u64,
    budget: &Budget,
) -> L::Cover {
    // More effort buys both more runs and longer ones.
    let depth = (effort / L::SHORTEST_RUN).max(1).ilog2() * 3 / 4;
    let depth = depth.min(GREATEST_DEPTH);
    let runs = (1 << depth) + 1;
    let (hot, cold) = landscape.temperatures(best);
    let work = (effort / runs).saturating_mul(landscape.row_count() as u64);
    let tournament = Tournament {
        landscape,
        start: best,
        schedule: Schedule { hot, cold, work },
        seed,
        budget,
    };
    let mut champion = best.clone();
    if depth > 0 {
        champion = tournament.fuse(champion, tournament.winner(2, depth - 1));
    }
    let (one, other) = rayon::join(
        || tournament.reheat(&champion, 0),
        || tournament.reheat(&champion, 1),
    );
    tournament.fuse(one, other)
}

impl<L: Landscape> Tournament<'_, L> {
    /// The result of the subtree at `node`, whose children are `2 * node` and `2 * node + 1`.
    fn winner(&self, node: u64, depth: u32) -> L::Cover {
        if depth == 0 || self.budget.is_exhausted() {
            return self.run(self.start, self.schedule.hot, node);
        }
        let (left, right) = rayon::join(
            || self.winner(2 * node, depth - 1),
            || self.winner(2 * node + 1, depth - 1),
        );
        self.reheat(&self.fuse(left, right), node)
    }

    /// Anneals `cover` again from a random temperature, and keeps what that improves.
    fn reheat(&self, cover: &L::Cover, node: u64) -> L::Cover {
        let warm = LEAST_REHEAT * self.schedule.cold;
        let hot = warm * (self.schedule.hot / warm).powf(random::stream(self.seed, !node).random());
        self.fuse(cover.clone(), self.run(cover, hot, node))
    }

    fn run(&self, start: &L::Cover, hot: f64, node: u64) -> L::Cover {
        if self.budget.is_exhausted() {
            return start.clone();
        }
        let schedule = Schedule {
            hot,
            ..self.schedule
        };
        let mut random = Dice::from_rng(&mut random::stream(self.seed, node));
        self.landscape
            .anneal(start, schedule, &mut random, self.budget)
    }

    fn fuse(&self, first: L::Cover, second: L::Cover) -> L::Cover {
        self.landscape.fuse(first, second, self.budget)
    }
}
