//! Fixed-point numbers, in which bounds are proved.
//!
//! Any prices give a valid bound, so they can be rounded freely. Where ticks are too large to be
//! exact, lengths are rounded down, which only weakens the bound.

/// One tick, where bounds are proved in 128 bits.
pub(super) const ONE: i128 = 1 << 20;
/// Sums of 2^32 prices of up to this many ticks still fit.
const HIGHEST_PRICE: f64 = (1u128 << 70) as f64;

pub(super) fn fixed(price: f64) -> i128 {
    (price.clamp(0.0, HIGHEST_PRICE) * ONE as f64) as i128
}

/// The least whole number of ticks that is no less than `value`, or 0.
pub(super) fn whole_ticks(value: i128) -> u128 {
    (value.max(0) as u128).div_ceil(ONE as u128)
}

/// Below any profit, and far from overflow.
pub(super) const NOTHING: i64 = -(1 << 61);

/// Fixed point in 64 bits, with `2^shift` to the unit.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    shift: i32,
    factor: f64,
}

impl Scale {
    /// A scale at which no profit reaches 2^60, with these prices and ticks up to `horizon`.
    pub(super) fn new(prices: impl Iterator<Item = f64>, horizon: u64) -> Self {
        let largest = prices.sum::<f64>() + 4.0 * horizon as f64 + 1.0;
        let shift = (58 - largest.log2() as i32).clamp(-63, 30);
        Self {
            shift,
            factor: 2f64.powi(shift),
        }
    }

    #[inline]
    pub(super) fn length(self, ticks: u64) -> i64 {
        (ticks << self.shift.max(0) >> (-self.shift).max(0)) as i64
    }

    #[inline]
    pub(super) fn price(self, price: f64) -> i64 {
        (price * self.factor) as i64
    }

    #[inline]
    pub(super) fn approximate_units(self, value: i64) -> f64 {
        value as f64 / self.factor
    }

    /// The least whole number of units that is no less than `value`, or 0.
    pub(super) fn units(self, value: i128) -> u128 {
        (value.max(0) as u128).div_ceil(1 << self.shift.max(0)) << (-self.shift).max(0)
    }
}
