//! A linear program that gains rows as it is solved: maximise c·x subject to Ax ≤ b.
//!
//! The method is the primal-dual hybrid gradient of Chambolle and Pock with their diagonal step sizes,
//! reflected and drawn toward the last restart by Halpern's iteration, as Lu and Yang do. A step is
//! linear in the program's size, and new rows need no new start.
//!
//! The result is never exact, and need not be: any duals that are not negative prove a bound, which
//! the caller works out in its own arithmetic.

mod iteration;
mod rows;

use rustc_hash::FxHashSet;

pub use rows::Row;
use rows::Rows;

/// What a program knows beyond its listed rows. By default, only that variables lie between 0 and 1.
///
/// Rows with a pattern can be *implicit*, and multiplied faster than their entries can be read. Their
/// coefficients must be 0 or 1, and their limits 1.
pub trait Structure {
    /// Moves `values` to the nearest point of their convex domain, where the distance is
    /// Σ change² / step.
    fn project(&mut self, values: &mut [f64], _steps: &[f64]) {
        for value in values {
            *value = value.clamp(0.0, 1.0);
        }
    }

    /// How many implicit rows there are. It must not change.
    fn row_count(&self) -> usize {
        0
    }

    /// Sets the load of each implicit row: Ax.
    fn set_loads(&mut self, _values: &[f64], _loads: &mut [f64]) {}

    /// Adds to each variable's charge the duals of the implicit rows that hold it: Aᵀy.
    fn add_charges(&mut self, _duals: &[f64], _charges: &mut [f64]) {}

    /// The work of one step for each variable, with its projection and the implicit rows. An entry of
    /// a listed row counts 1.
    fn work_per_variable(&self) -> u64 {
        3
    }
}

/// Variables between 0 and 1, and no implicit rows.
impl Structure for () {}

/// How long the dual steps are. The primal steps are shorter where these are longer.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Pace {
    /// One scale for all rows, which adapts so that both sides move equally far.
    Balanced,
    /// This share of each row's own dual plus a typical one, for duals that differ by orders of
    /// magnitude. A faster pace gets near sooner, and then jitters.
    Proportional(f64),
}

/// A linear program, with the current guess at its solution and its duals.
///
/// # Examples
///
/// ```
/// use tgraph_search::lp::{Pace, Program, Row};
/// use tgraph_search::tgraph_core::{Budget, work::Meter};
///
/// // The fractional matchings of a triangle.
/// let mut program = Program::new(vec![1.0; 3], vec![0.0; 3]);
/// program.add_rows([&[0, 1], &[1, 2], &[0, 2]].map(|edges| Row::new(edges, &[], 1)));
/// let budget = Budget::new();
/// for _ in 0..5 {
///     program.iterate(&mut (), 100, Pace::Balanced, &mut Meter::unlimited(&budget)).unwrap();
/// }
/// let bound: f64 = program.rows().map(|row| row.dual).sum();
/// assert!((bound - 1.5).abs() < 1e-6);
/// ```
#[derive(Clone, Debug)]
pub struct Program {
    gains: Vec<f64>,
    values: Vec<f64>,
    rows: Rows,
    implicit_duals: Vec<f64>,
    /// The scale of the dual steps at [`Pace::Balanced`].
    balance: f64,
}

impl Program {
    /// A program with no listed rows, whose variables have these gains and start at these values.
    /// Values that are missing are 0.
    pub fn new(gains: Vec<f64>, mut values: Vec<f64>) -> Self {
        values.resize(gains.len(), 0.0);
        Self {
            gains,
            values,
            rows: Rows::default(),
            implicit_duals: Vec::new(),
            balance: 1.0,
        }
    }

    /// The value of each variable.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The listed rows, in the order in which they were added.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.rows.iter()
    }

    /// The duals of the implicit rows. There are none before the first steps.
    pub fn implicit_duals(&self) -> &[f64] {
        &self.implicit_duals
    }

    /// How many entries the listed rows have.
    pub fn entry_count(&self) -> usize {
        self.rows.entry_count()
    }

    /// The work of one step.
    pub fn step_work(&self, structure: &impl Structure) -> u64 {
        let listed = self.entry_count() + 2 * self.rows().len();
        listed as u64 + structure.work_per_variable() * self.values.len() as u64
    }

    /// Adds those of `rows` that the program lacks. Rows are the same if they list the same variables
    /// in the same order.
    pub fn add_rows<'r>(&mut self, rows: impl IntoIterator<Item = Row<'r>>) {
        // Two rows with one hash would only cost the second its place.
        let mut known: FxHashSet<u64> = self.rows().map(Row::fingerprint).collect();
        for row in rows {
            if known.insert(row.fingerprint()) {
                self.rows.push(row);
            }
        }
    }

    /// Keeps the listed rows for which `keep` holds. It is given each in order, and the values.
    pub fn retain_rows(&mut self, mut keep: impl FnMut(Row<'_>, &[f64]) -> bool) {
        let old = std::mem::take(&mut self.rows);
        for row in old.iter().filter(|&row| keep(row, &self.values)) {
            self.rows.push(row);
        }
    }

    /// Replaces the variables. Each variable `v` of a listed row becomes `places[v]`.
    ///
    /// # Panics
    ///
    /// If a listed row has a variable beyond `places`.
    pub fn renumber(&mut self, places: &[u32], gains: Vec<f64>, mut values: Vec<f64>) {
        values.resize(gains.len(), 0.0);
        self.rows.renumber(places);
        self.gains = gains;
        self.values = values;
    }
}
