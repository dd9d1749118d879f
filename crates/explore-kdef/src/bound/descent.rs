//! Subgradient steps of a size that suits each coordinate (Adam, by Kingma and Ba).

use crate::tuning::{DIRECTION_MEMORY, FIRST_STEP, LAST_STEP, SPREAD_MEMORY};

pub(super) struct Descent {
    /// For each coordinate, running means of its subgradients and of their squares.
    means: Vec<(f64, f64)>,
    /// The sum of the weights in a mean of squares, which starts below one.
    weight: f64,
}

impl Descent {
    pub(super) fn new(coordinates: usize) -> Self {
        Self {
            means: vec![(0.0, 0.0); coordinates],
            weight: 0.0,
        }
    }

    /// The direction, of about unit size in each coordinate, that follows `subgradient`.
    pub(super) fn follow(
        &mut self,
        subgradient: impl Iterator<Item = f64>,
    ) -> impl Iterator<Item = f64> {
        self.weight += (1.0 - SPREAD_MEMORY) * (1.0 - self.weight);
        let weight = self.weight;
        let update = move |((mean, square), slope): (&mut (f64, f64), f64)| {
            *mean += (1.0 - DIRECTION_MEMORY) * (slope - *mean);
            *square += (1.0 - SPREAD_MEMORY) * (slope * slope - *square);
            // Idle coordinates would decay into subnormal numbers, which are slow.
            if mean.abs() < 1e-12 {
                *mean = 0.0;
            }
            *mean / (*square / weight + 1e-3).sqrt()
        };
        self.means.iter_mut().zip(subgradient).map(update)
    }
}

/// The sizes of a run of `count` steps, which fall geometrically. A run that follows `earlier` steps
/// begins near the optimum, and so with smaller ones.
pub(super) fn step_sizes(count: u64, earlier: u64) -> impl Iterator<Item = f64> {
    let first = FIRST_STEP / (1.0 + 2.0 * earlier as f64 / count as f64);
    (0..count).map(move |step| first * LAST_STEP.powf(step as f64 / count as f64))
}
