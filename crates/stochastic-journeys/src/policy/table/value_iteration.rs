//! Value iteration from zero, until the bounds are close.

use ndarray::Array1;
use tgraph_core::{Budget, Progress};

use super::finite::initial_values;
use super::sweep::Sweeper;
use super::{LARGEST_VALUE, NEVER, Solution, Space, Values};
use crate::extrapolation::Extrapolator;
use crate::options::Effort;
use crate::tuning::{EXTRAPOLATED_SWEEPS, PATIENT_SWEEPS, PLAIN_SWEEPS, SWEEPS_PER_GUESS};
use crate::{Error, Estimate};

/// About how many nanoseconds of one core it will take. A plain sweep looks one step, or one
/// period, further ahead.
pub(crate) fn expected_cost(space: &Space, budget: &Budget) -> f64 {
    let plain = 3.0 * space.surest_route / space.layers() as f64 + 30.0;
    let sweeps = match extrapolation_depth(space, budget) {
        0 => plain,
        _ => plain.min(EXTRAPOLATED_SWEEPS),
    };
    sweeps * space.sweep_cost()
}

/// Whether `auto` should try it: it may end within the time limit, or else in a minute or two.
pub(crate) fn is_affordable(space: &Space, budget: &Budget) -> bool {
    // Threads can beat the estimate severalfold.
    let timed = |left: std::time::Duration| 4e9 * left.as_secs_f64();
    expected_cost(space, budget) <= budget.remaining().map_or(1e11, timed)
}

/// How many sweeps this effort allows.
pub(crate) fn most_sweeps(space: &Space, effort: Effort, budget: &Budget) -> u64 {
    let sweeps = match effort {
        _ if budget.is_timed() => f64::INFINITY,
        Effort::Brief => (2.0 * expected_cost(space, budget)).max(5e9) / space.sweep_cost(),
        Effort::Full => (1e11 / space.sweep_cost()).max(EXTRAPOLATED_SWEEPS),
    };
    sweeps as u64
}

/// How many directions to keep. Each takes two copies of the values, so a large table gets none.
fn extrapolation_depth(space: &Space, budget: &Budget) -> usize {
    let copies = budget.memory_limit().min(1 << 31) / 8 / space.states() as u64;
    match (copies as usize).saturating_sub(12) / 2 {
        0..4 => 0,
        affordable => affordable.min(30),
    }
}

/// Sweeps until the bounds are within a relative `epsilon`, or the work or the budget ends.
pub(crate) fn solve(
    space: &Space,
    epsilon: f64,
    (effort, most): (Effort, u64),
    budget: &Budget,
) -> Result<Solution, Error> {
    let mut run = Run {
        space,
        budget,
        sweeper: Sweeper::new(space, budget),
        epsilon,
        done: 0,
        most,
    };
    let mut values = initial_values(space, budget)?;
    let depth = extrapolation_depth(space, budget);
    let unfinished = run.sweep(&mut values, if depth > 0 { PLAIN_SWEEPS } else { u64::MAX });
    let estimate = run.estimate(&values);
    let plain = Solution { values, estimate };
    let solution = if unfinished {
        run.accelerate(plain, depth, effort)
    } else {
        plain
    };
    if space.layers() == 1 {
        return Ok(solution);
    }
    Solution::certified(space, solution.values, epsilon)
}

struct Run<'a> {
    space: &'a Space,
    budget: &'a Budget,
    sweeper: Sweeper<'a>,
    epsilon: f64,
    done: u64,
    most: u64,
}

impl Run<'_> {
    fn estimate(&self, values: &Values) -> Estimate {
        self.sweeper
            .residual()
            .estimate(self.space, values, self.epsilon)
    }

    /// Makes up to `count` sweeps, and returns whether more are wanted and allowed.
    fn sweep(&mut self, values: &mut Values, count: u64) -> bool {
        (0..count).all(|_| {
            if self.done == self.most
                || values[self.space.start.0][self.space.start.1] >= NEVER
                || self.sweeper.sweep(values).is_err()
            {
                return false;
            }
            self.done += 1;
            self.budget
                .report(Progress::new("value iteration", self.done, None));
            let residual = self.sweeper.residual();
            !self.estimate(values).precise && residual.width() > residual.rounding(self.space) / 4.0
        })
    }

    /// Goes on in rounds of sweeps, each from a guess, and returns the narrowest bounds seen.
    fn accelerate(&mut self, mut best: Solution, depth: usize, effort: Effort) -> Solution {
        let flatten = |values: &Values| Array1::from_vec(values.concat());
        let rank = |estimate: &Estimate| (estimate.spread(), -estimate.lower);
        let mut extrapolator = Extrapolator::new(depth);
        let mut values = best.values.clone();
        let mut milestone = (self.done, best.estimate.spread());
        loop {
            let start = flatten(&values);
            let unfinished = self.sweep(&mut values, SWEEPS_PER_GUESS);
            let estimate = self.estimate(&values);
            if rank(&estimate) < rank(&best.estimate) {
                best.values.clone_from(&values);
                best.estimate = estimate;
            }
            if best.estimate.spread() - 1.0 < (milestone.1 - 1.0) / 2.0 {
                milestone = (self.done, best.estimate.spread());
            }
            let is_stuck = effort == Effort::Brief && self.done > milestone.0 + PATIENT_SWEEPS;
            if !unfinished || is_stuck {
                return best;
            }
            let guess = extrapolator.guess(&start, flatten(&values));
            for (value, guess) in values.iter_mut().flatten().zip(&guess) {
                if *value < NEVER && (0.0..LARGEST_VALUE).contains(guess) {
                    *value = *guess;
                }
            }
            self.sweeper.forget();
        }
    }
}
