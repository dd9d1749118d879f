//! Local search: many short annealing runs, fused in pairs.
//!
//! Each run gets different regions right, and fusion keeps the best of each. On real data this
//! beats one long run of the same work, and the runs are independent, so threads share them.

mod anneal;
mod closure;
mod fuse;
mod moves;

pub(super) use fuse::fuse;
pub(crate) use moves::trimmed;

use rand::RngExt;
use tgraph_core::{Budget, random};

use crate::instance::{Instance, Ranks};
use anneal::{Schedule, anneal};

/// A fresh run starts at this share of the span that a typical unit of activity belongs to.
const HOT: f64 = 0.3;
/// Every run ends at this share of the mean span of a vertex.
const COLD: f64 = 0.01;
/// A reheated run starts at least this many times as hot as it ends.
const LEAST_REHEAT: f64 = 3.0;

/// With less work per contact than this, a run from high temperature cannot beat a fair cover.
const SHORTEST_RUN: u64 = 32;
const GREATEST_DEPTH: u32 = 10;

struct Tournament<'a> {
    instance: &'a Instance,
    start: &'a [Ranks],
    hot: f64,
    cold: f64,
    run_work: u64,
    seed: u64,
    budget: &'a Budget,
}

/// A cover no longer than `best`, for about `effort` units of work per contact.
pub(super) fn improve(
    instance: &Instance,
    best: &[Ranks],
    effort: u64,
    seed: u64,
    budget: &Budget,
) -> Vec<Ranks> {
    // More effort buys both more runs and longer ones.
    let depth = (effort / SHORTEST_RUN).max(1).ilog2() * 3 / 4;
    let depth = depth.min(GREATEST_DEPTH);
    let runs = (1 << depth) + 1;
    let spans = || best.iter().map(|&ranks| instance.length(ranks) as f64);
    let total: f64 = spans().sum();
    let tournament = Tournament {
        instance,
        start: best,
        hot: HOT * spans().map(|span| span * span).sum::<f64>() / total,
        cold: COLD * total / best.len() as f64,
        run_work: (effort / runs).saturating_mul(instance.links.len() as u64),
        seed,
        budget,
    };
    let mut champion = best.to_vec();
    if depth > 0 {
        champion = tournament.fuse(champion, tournament.winner(2, depth - 1));
    }
    let (one, other) = rayon::join(
        || tournament.reheat(&champion, 0),
        || tournament.reheat(&champion, 1),
    );
    tournament.fuse(one, other)
}

impl Tournament<'_> {
    /// The result of the subtree at `node`, whose children are `2 * node` and `2 * node + 1`.
    fn winner(&self, node: u64, depth: u32) -> Vec<Ranks> {
        if depth == 0 || self.budget.is_exhausted() {
            return self.run(self.start, self.hot, node);
        }
        let (left, right) = rayon::join(
            || self.winner(2 * node, depth - 1),
            || self.winner(2 * node + 1, depth - 1),
        );
        self.reheat(&self.fuse(left, right), node)
    }

    /// Anneals `cover` again from a random temperature, and keeps what that improves.
    fn reheat(&self, cover: &[Ranks], node: u64) -> Vec<Ranks> {
        let warm = LEAST_REHEAT * self.cold;
        let hot = warm * (self.hot / warm).powf(random::stream(self.seed, !node).random());
        self.fuse(cover.to_vec(), self.run(cover, hot, node))
    }

    fn run(&self, start: &[Ranks], hot: f64, node: u64) -> Vec<Ranks> {
        if self.budget.is_exhausted() {
            return start.to_vec();
        }
        let schedule = Schedule {
            hot,
            cold: self.cold,
            work: self.run_work,
        };
        anneal(
            self.instance,
            start,
            schedule,
            &mut random::stream(self.seed, node),
            self.budget,
        )
    }

    fn fuse(&self, first: Vec<Ranks>, second: Vec<Ranks>) -> Vec<Ranks> {
        let fused = fuse(self.instance, first, second, self.budget);
        if self.budget.is_exhausted() {
            fused
        } else {
            trimmed(self.instance, &fused)
        }
    }
}
