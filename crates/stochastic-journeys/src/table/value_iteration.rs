//! Value iteration from zero, in place.
//!
//! When a row is updated it sees the latest values of the others. Each row has changed at most once
//! since then, so the latest change of every row bounds Th - h at any moment.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use tgraph_core::{Budget, Progress};

use super::finite::initial_values;
use super::operator::{Operator, RowBuffer, SHARED_ROW, View};
use super::{NEVER, Residual, Solution, Space, Values};
use crate::Error;
use crate::error::check_running;
use crate::options::Effort;

/// Rows with fewer values than this in all are not worth a second thread.
const SMALLEST_SHARED_CLASS: usize = 1 << 15;
/// Few models converge in fewer sweeps.
const FEWEST_SWEEPS: f64 = 100.0;

pub(super) struct Sweeper<'a> {
    space: &'a Space,
    operator: Operator<'a>,
    /// Rows in one class are not adjacent, so threads can update them in any order.
    classes: Vec<Vec<usize>>,
    buffers: Mutex<Vec<RowBuffer>>,
    changes: Vec<Residual>,
    budget: &'a Budget,
}

impl<'a> Sweeper<'a> {
    fn new(space: &'a Space, budget: &'a Budget) -> Self {
        Self {
            space,
            operator: Operator::new(space, budget),
            classes: independent_classes(space),
            buffers: Mutex::default(),
            changes: vec![Residual::UNKNOWN; space.rows()],
            budget,
        }
    }

    pub(super) fn sweep(&mut self, values: &mut Values) -> Result<(), Error> {
        for class in &self.classes {
            check_running(self.budget)?;
            let mut rows: Vec<_> = class
                .iter()
                .map(|&row| (row, std::mem::take(&mut values[row]), self.changes[row]))
                .collect();
            let update = |(row, own, change): &mut (usize, Vec<f64>, Residual)| {
                let spare = || self.buffers.lock().unwrap_or_else(PoisonError::into_inner);
                let reused = spare().pop();
                let mut buffer = reused.unwrap_or_else(|| RowBuffer::new(self.space));
                let view = View {
                    row: *row,
                    own,
                    all: values,
                };
                let expectation = self.operator.expectation(view, &mut buffer)?;
                *change = self.operator.update(own, expectation);
                spare().push(buffer);
                Ok::<(), Error>(())
            };
            let width = self.space.width;
            let done = if width > SHARED_ROW || class.len() * width < SMALLEST_SHARED_CLASS {
                rows.iter_mut().try_for_each(update)
            } else {
                rows.par_iter_mut().try_for_each(update)
            };
            for (row, own, change) in rows {
                (values[row], self.changes[row]) = (own, change);
            }
            done?;
        }
        Ok(())
    }

    pub(super) fn residual(&self) -> Residual {
        let changes = self.changes.iter().copied();
        changes.fold(Residual::default(), Residual::join)
    }
}

/// A greedy colouring.
fn independent_classes(space: &Space) -> Vec<Vec<usize>> {
    let mut earlier_neighbours = vec![Vec::new(); space.rows() + 1];
    for (row, exits) in space.exits.iter().enumerate() {
        for exit in exits {
            earlier_neighbours[row.max(exit.to)].push(row.min(exit.to));
        }
    }
    let (mut classes, mut colours) = (Vec::new(), Vec::new());
    for (row, neighbours) in earlier_neighbours[..space.rows()].iter().enumerate() {
        let mut taken: Vec<usize> = neighbours.iter().map(|&other| colours[other]).collect();
        taken.sort_unstable();
        let colour = taken
            .iter()
            .fold(0, |free, &c| free + usize::from(c == free));
        classes.resize(classes.len().max(colour + 1), Vec::new());
        classes[colour].push(row);
        colours.push(colour);
    }
    classes
}

/// The nanoseconds of one core that an untimed run may spend. A large table gets the sweeps that it
/// usually needs, and a small one that converges slowly gets seconds.
fn work_limit(space: &Space, effort: Effort) -> f64 {
    match effort {
        Effort::Brief => (3.0 * FEWEST_SWEEPS * space.sweep_cost()).max(1e10),
        Effort::Full => (30.0 * FEWEST_SWEEPS * space.sweep_cost()).max(1e11),
    }
}

/// Whether `auto` should try it: it may end within the time limit, or else in about a minute.
pub(crate) fn is_affordable(space: &Space, budget: &Budget) -> bool {
    // Threads and fast processors can beat the estimate severalfold.
    let timed = |left: std::time::Duration| 1e10 * left.as_secs_f64();
    FEWEST_SWEEPS * space.sweep_cost() <= budget.remaining().map_or(1e11, timed)
}

/// Sweeps until the bounds are within a relative `epsilon`, or the work or the budget ends.
pub(crate) fn solve(
    space: &Space,
    epsilon: f64,
    effort: Effort,
    budget: &Budget,
) -> Result<Solution, Error> {
    let mut values = initial_values(space, budget)?;
    let most_sweeps = if budget.is_timed() {
        u64::MAX
    } else {
        (work_limit(space, effort) / space.sweep_cost()) as u64
    };
    let mut sweeper = Sweeper::new(space, budget);
    for sweep in 0..most_sweeps {
        if values[0][space.start] >= NEVER || sweeper.sweep(&mut values).is_err() {
            break;
        }
        let residual = sweeper.residual();
        if residual.estimate(space, &values, epsilon).precise
            || residual.width() <= residual.rounding(space)
        {
            break;
        }
        budget.report(Progress::new("value iteration", sweep + 1, None));
    }
    let estimate = sweeper.residual().estimate(space, &values, epsilon);
    Ok(Solution { values, estimate })
}
