//! Bounds on the mean μ of an unbounded time X that hold however and whenever sampling stops.
//!
//! For any centre m and stake λ > 0 that are fixed before X is drawn, with λm < 1, the factor
//! (1 + λ(X - m)) exp(-λ(μ - m)) is positive and has mean (1 + y) exp(-y) ≤ 1. By Ville's
//! inequality the product of such factors ever reaches 1/δ with probability at most δ. Solving for μ
//! gives the lower bound.
//!
//! The upper bound does the same with -λ, which needs a bounded variable. Let B bound the expected
//! time still to go, whatever has happened. Then Z = X if X ≤ T, and T + B otherwise, has mean at
//! least μ for any T. So a slow sample is paid for, and so are the slower ones not yet seen.
//!
//! This is the betting method of Waudby-Smith and Ramdas, with Z in place of their bounded variable.

/// The largest share of its wealth that a bet may lose on one sample.
const MOST_AT_RISK: f64 = 0.75;

/// The bound B on the expected time still to go.
#[derive(Clone, Copy)]
pub(crate) enum Remaining {
    AtMost(f64),
    /// B = μ, as for a flood without memory, where a head start never hurts. The upper bound so far
    /// serves for μ: the argument above only has to hold until that bound first fails.
    AtMostTheMean,
}

/// The sums that make one side's bound.
#[derive(Default)]
struct Side {
    stakes: f64,
    returns: f64,
}

pub(crate) struct Confidence {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) count: f64,
    pub(crate) mean: f64,
    squared_deviations: f64,
    slowest: f64,
    remaining: Remaining,
    /// ln(1/δ), for each side.
    evidence: f64,
    below: Side,
    above: Side,
}

impl Confidence {
    /// Starts from proved bounds. Each sampled bound fails with probability at most `risk` / 2.
    pub(crate) fn new(lower: f64, upper: f64, remaining: Remaining, risk: f64) -> Self {
        Self {
            lower,
            upper,
            count: 0.0,
            mean: 0.0,
            squared_deviations: 0.0,
            slowest: 0.0,
            remaining,
            evidence: (2.0 / risk).ln(),
            below: Side::default(),
            above: Side::default(),
        }
    }

    /// The variance, drawn towards the squared mean so that a few equal samples do not mislead.
    fn variance(&self) -> f64 {
        (self.squared_deviations + self.mean.powi(2)) / self.count
    }

    /// About how many samples this relative error demands: for the variance, or to rule out a rare
    /// slow outcome.
    pub(crate) fn samples_needed(&self, epsilon: f64) -> f64 {
        let error = epsilon * self.mean;
        let for_variance = 2.0 * self.squared_deviations / self.count / error;
        let for_range = match self.remaining {
            Remaining::AtMost(bound) if bound.is_finite() => bound,
            _ => self.mean,
        };
        self.evidence * for_variance.max(for_range / MOST_AT_RISK) / error
    }

    /// Adds finite samples. The bets are tuned to reach `epsilon`, or the best that `affordable`
    /// samples allow, and use only what was known before.
    pub(crate) fn add(&mut self, times: &[f64], epsilon: f64, affordable: f64) {
        if self.count > 0.0 {
            let for_epsilon = epsilon * self.mean / self.variance();
            let for_budget = (2.0 * self.evidence / self.variance() / affordable).sqrt();
            self.bet(times, for_epsilon.max(for_budget));
        }
        for &time in times {
            let deviation = time - self.mean;
            self.count += 1.0;
            self.mean += deviation / self.count;
            self.squared_deviations += deviation * (time - self.mean);
            self.slowest = self.slowest.max(time);
        }
    }

    fn bet(&mut self, times: &[f64], best_stake: f64) {
        let (centre, count) = (self.mean, times.len() as f64);
        let stake = best_stake.min(MOST_AT_RISK / centre);
        let growth = times.iter().map(|time| (stake * (time - centre)).ln_1p());
        self.below.stakes += count * stake;
        self.below.returns += count * stake * centre + growth.sum::<f64>();
        let lower = (self.below.returns - self.evidence) / self.below.stakes;

        // Well past the slowest sample, and further while there are few.
        let cutoff = 2.0 * self.slowest - centre + 4.0 * centre / self.count.sqrt();
        let ceiling = cutoff
            + match self.remaining {
                Remaining::AtMost(bound) => bound,
                Remaining::AtMostTheMean => self.upper,
            };
        if ceiling.is_finite() {
            let stake = best_stake.min(MOST_AT_RISK / (ceiling - centre));
            let bounded = times.iter().map(|&t| if t > cutoff { ceiling } else { t });
            let growth = bounded.map(|time| (stake * (centre - time)).ln_1p());
            self.above.stakes += count * stake;
            self.above.returns += count * stake * centre - growth.sum::<f64>();
            let upper = (self.above.returns + self.evidence) / self.above.stakes;
            self.upper = upper.max(self.lower).min(self.upper);
        }
        self.lower = lower.min(self.upper).max(self.lower);
    }

    /// The sample mean, within the bounds.
    pub(crate) fn estimate(&self) -> f64 {
        self.mean.max(self.lower).min(self.upper)
    }

    /// Whether the estimate is at most 1 + `epsilon` times any mean within the bounds.
    pub(crate) fn is_tight_below(&self, epsilon: f64) -> bool {
        self.estimate() - self.lower <= epsilon * self.lower
    }

    /// Whether the estimate is within a factor 1 ± `epsilon` of any mean within the bounds.
    pub(crate) fn is_tight(&self, epsilon: f64) -> bool {
        self.is_tight_below(epsilon) && self.upper - self.estimate() <= epsilon * self.lower
    }
}
