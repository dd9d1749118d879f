//! One run of primal-dual steps between two restarts.
//!
//! With T the plain step, z₀ the restart and z the current values and duals, step k moves to
//! (z₀ + k (2 T(z) − z)) / (k + 1). The last step is a plain one, which leaves all within their ranges.

use tgraph_core::work::{Halt, Meter};

use super::{Pace, Program, Structure};

/// The step sizes of Pock and Chambolle. A row's is its scale over its number of entries, and a
/// variable's is one over the sum of its rows' scales. Any scales converge.
struct StepSizes {
    primal: Vec<f64>,
    dual: Vec<f64>,
}

impl Program {
    /// Restarts from the current point and takes this many steps, whatever the meter's allowance.
    ///
    /// # Errors
    ///
    /// [`Halt::Stopped`] if the budget ends the run. The program is then as it was.
    ///
    /// # Panics
    ///
    /// If a row has a variable that the program lacks.
    pub fn iterate(
        &mut self,
        structure: &mut impl Structure,
        steps: u32,
        pace: Pace,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        let work = self.step_work(structure);
        self.run(structure, steps, pace, &mut || {
            meter.charge(work);
            meter.is_stopped()
        })
    }

    fn run(
        &mut self,
        structure: &mut dyn Structure,
        steps: u32,
        pace: Pace,
        is_stopped: &mut dyn FnMut() -> bool,
    ) -> Result<(), Halt> {
        let implicit = structure.row_count();
        self.implicit_duals.resize(implicit, 0.0);
        let listed_duals = self.rows().map(|row| row.dual);
        let first_duals: Vec<f64> = self
            .implicit_duals
            .iter()
            .copied()
            .chain(listed_duals)
            .collect();
        let sizes = self.step_sizes(structure, &first_duals, pace);

        let mut values = self.values.clone();
        let mut duals = first_duals.clone();
        let mut reflected = vec![0.0; values.len()];
        let mut loads = vec![0.0; implicit];
        let mut charges = vec![0.0; values.len()];
        for row in self.rows() {
            row.charge(row.dual, &mut charges);
        }
        for step in 1..=steps {
            if is_stopped() {
                return Err(Halt::Stopped);
            }
            let pull = 1.0 / (f64::from(step) + 1.0);
            let next = |first: f64, old: f64, plain: f64| {
                if step == steps {
                    plain
                } else {
                    pull * first + (1.0 - pull) * (2.0 * plain - old)
                }
            };

            structure.add_charges(&duals[..implicit], &mut charges);
            let slopes = (self.gains.iter().zip(&mut charges))
                .map(|(gain, charge)| gain - std::mem::take(charge));
            for (((target, value), size), slope) in reflected
                .iter_mut()
                .zip(&values)
                .zip(&sizes.primal)
                .zip(slopes)
            {
                *target = value + size * slope;
            }
            structure.project(&mut reflected, &sizes.primal);
            for ((target, value), &first) in reflected.iter_mut().zip(&mut values).zip(&self.values)
            {
                let plain = *target;
                *target = 2.0 * plain - *value;
                *value = next(first, *value, plain);
            }

            structure.set_loads(&reflected, &mut loads);
            let mut states = duals.iter_mut().zip(&first_duals).zip(&sizes.dual);
            for (load, ((dual, &first), size)) in loads.iter().zip(&mut states) {
                *dual = next(first, *dual, (*dual + size * (load - 1.0)).max(0.0));
            }
            for (row, ((dual, &first), size)) in self.rows().zip(states) {
                let plain = (*dual + size * row.violation(&reflected)).max(0.0);
                *dual = next(first, *dual, plain);
                // The next step's charges are summed while the row is in the cache.
                if *dual != 0.0 {
                    row.charge(*dual, &mut charges);
                }
            }
        }

        if pace == Pace::Balanced {
            let ratio = squared_distance(&duals, &first_duals, &sizes.dual)
                / squared_distance(&values, &self.values, &sizes.primal);
            if ratio.is_normal() {
                self.balance = (self.balance * ratio.sqrt().sqrt()).clamp(1e-9, 1e3);
            }
        }
        self.values = values;
        self.implicit_duals.copy_from_slice(&duals[..implicit]);
        self.rows.set_duals(&duals[implicit..]);
        Ok(())
    }

    fn step_sizes(&self, structure: &mut dyn Structure, duals: &[f64], pace: Pace) -> StepSizes {
        let (floor, factor) = match pace {
            Pace::Balanced => (self.balance, 0.0),
            Pace::Proportional(pace) => (pace * self.typical_dual(duals.len()), pace),
        };
        let scales: Vec<f64> = duals.iter().map(|dual| floor + factor * dual).collect();
        let (implicit_scales, listed_scales) = scales.split_at(structure.row_count());

        // A variable in no row still needs a finite step.
        let mut masses = vec![1e-3 * floor; self.values.len()];
        let mut lengths = vec![0.0; implicit_scales.len()];
        structure.add_charges(implicit_scales, &mut masses);
        structure.set_loads(&vec![1.0; masses.len()], &mut lengths);
        for (row, scale) in self.rows().zip(listed_scales) {
            lengths.push((row.plus.len() + row.minus.len()) as f64);
            for &variable in row.plus.iter().chain(row.minus) {
                masses[variable as usize] += scale;
            }
        }
        StepSizes {
            primal: masses.into_iter().map(f64::recip).collect(),
            dual: (scales.iter().zip(lengths))
                .map(|(scale, length)| scale / length.max(1.0))
                .collect(),
        }
    }

    /// A row's mean part in the dual objective, or while that is tiny, a share of the gains.
    fn typical_dual(&self, row_count: usize) -> f64 {
        let listed = self.rows().map(|row| row.dual * f64::from(row.limit).abs());
        let objective = self.implicit_duals.iter().sum::<f64>() + listed.sum::<f64>();
        let gains: f64 = self.gains.iter().map(|gain| gain.abs()).sum();
        (objective.max(0.05 * gains) / row_count.max(1) as f64).max(1e-3)
    }
}

/// The squared distance between two points, in units of the step sizes.
fn squared_distance(new: &[f64], old: &[f64], sizes: &[f64]) -> f64 {
    let moves = new.iter().zip(old).zip(sizes);
    moves
        .map(|((new, old), size)| (new - old).powi(2) / size)
        .sum()
}
