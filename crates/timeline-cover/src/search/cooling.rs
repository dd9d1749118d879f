//! What every annealing shares: its temperatures, and the sizes of its moves.

use rand::{Rng, RngExt};
use tgraph_core::Budget;
use tgraph_core::work::Meter;

use crate::tuning::annealing::{QUENCH_STAGES, STAGES};

/// A move draws several numbers, so their generator must be a fast one.
pub(super) type Dice = rand::rngs::Xoshiro256PlusPlus;

/// Temperatures fall geometrically from `hot` to `cold`, in units of span, while `work` is done.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub(super) hot: f64,
    pub(super) cold: f64,
    pub(super) work: u64,
}

impl Schedule {
    /// Calls `try_move` with each temperature until the work is done. It returns the work of a move.
    #[inline]
    pub(super) fn run(self, budget: &Budget, mut try_move: impl FnMut(f64) -> u64) {
        let mut meter = Meter::unlimited(budget);
        for stage in 1..=STAGES {
            let progress = stage as f64 / (STAGES - QUENCH_STAGES) as f64;
            let temperature = if progress <= 1.0 {
                self.hot * (self.cold / self.hot).powf(progress)
            } else {
                0.0
            };
            let end = stage * self.work.div_ceil(STAGES);
            while meter.spent() < end && !meter.is_stopped() {
                meter.charge(try_move(temperature));
            }
        }
    }
}

/// The conversion from 128 bits is a slow library call, and seldom needed.
#[inline]
pub(super) fn approximately(growth: i128) -> f64 {
    i64::try_from(growth).map_or_else(|_| growth as f64, |small| small as f64)
}

/// By how much the next move may lengthen the cover.
#[inline]
pub(super) fn tolerance(temperature: f64, random: &mut Dice) -> f64 {
    -temperature * f64::from((1.0 - random.random::<f32>()).ln())
}

/// A number from 1 to `most`, or 0 if that is 0. Every order of magnitude has its chance, and the
/// larger ones more.
#[inline]
pub(super) fn stride(most: u32, random: &mut Dice) -> u32 {
    let magnitudes = u32::BITS - most.leading_zeros() + 1;
    let magnitude = below(magnitudes, random).max(below(magnitudes, random));
    (1 + below(most.min(1 << magnitude), random)).min(most)
}

#[inline]
pub(super) fn below(bound: u32, random: &mut Dice) -> u32 {
    ((u64::from(random.next_u32()) * u64::from(bound)) >> 32) as u32
}
