//! The listed rows of a program, in compressed sparse form.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

/// The sum of the variables in `plus`, less those in `minus`, is at most `limit`. A variable that is
/// listed twice counts twice.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Row<'a> {
    /// The variables with the coefficient 1.
    pub plus: &'a [u32],
    /// The variables with the coefficient −1.
    pub minus: &'a [u32],
    /// The right-hand side.
    pub limit: i32,
    /// Its Lagrangian multiplier, which is never negative. Set it on a new row for a warm start.
    pub dual: f64,
    /// How many runs of steps in a row have ended with a dual of 0.
    pub idle_runs: u32,
}

impl<'a> Row<'a> {
    /// A row with a dual of 0.
    pub fn new(plus: &'a [u32], minus: &'a [u32], limit: i32) -> Self {
        Self {
            plus,
            minus,
            limit,
            dual: 0.0,
            idle_runs: 0,
        }
    }

    /// By how much `values` break it. It is negative where they leave slack.
    ///
    /// # Panics
    ///
    /// If it has a variable beyond `values`.
    #[inline]
    pub fn violation(self, values: &[f64]) -> f64 {
        let sum = |variables: &[u32]| variables.iter().map(|&v| values[v as usize]).sum::<f64>();
        sum(self.plus) - sum(self.minus) - f64::from(self.limit)
    }

    /// Adds `amount` times its coefficients to `charges`.
    ///
    /// # Panics
    ///
    /// If it has a variable beyond `charges`.
    #[inline]
    pub fn charge(self, amount: f64, charges: &mut [f64]) {
        for &variable in self.plus {
            charges[variable as usize] += amount;
        }
        for &variable in self.minus {
            charges[variable as usize] -= amount;
        }
    }

    pub(super) fn fingerprint(self) -> u64 {
        FxBuildHasher.hash_one((self.plus, self.minus, self.limit))
    }
}

/// Where a row's entries lie, and what else is known of it.
#[derive(Clone, Copy, Debug)]
struct Head {
    start: usize,
    plus_count: u32,
    minus_count: u32,
    limit: i32,
    idle_runs: u32,
    dual: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    heads: Vec<Head>,
    entries: Vec<u32>,
}

impl Rows {
    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = Row<'_>> + Clone {
        self.heads.iter().map(|head| {
            let (plus, rest) = self.entries[head.start..].split_at(head.plus_count as usize);
            Row {
                plus,
                minus: &rest[..head.minus_count as usize],
                limit: head.limit,
                dual: head.dual,
                idle_runs: head.idle_runs,
            }
        })
    }

    pub(super) fn entry_count(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn push(&mut self, row: Row<'_>) {
        self.heads.push(Head {
            start: self.entries.len(),
            plus_count: row.plus.len() as u32,
            minus_count: row.minus.len() as u32,
            limit: row.limit,
            idle_runs: row.idle_runs,
            dual: row.dual.max(0.0),
        });
        self.entries.extend_from_slice(row.plus);
        self.entries.extend_from_slice(row.minus);
    }

    pub(super) fn renumber(&mut self, places: &[u32]) {
        for entry in &mut self.entries {
            *entry = places[*entry as usize];
        }
    }

    /// Takes the duals with which a run of steps ended.
    pub(super) fn set_duals(&mut self, duals: &[f64]) {
        for (head, &dual) in self.heads.iter_mut().zip(duals) {
            head.dual = dual;
            head.idle_runs = if dual > 0.0 {
                0
            } else {
                head.idle_runs.saturating_add(1)
            };
        }
    }
}
