//! The LP over windows and odd sets, and the bound that its duals prove.
//!
//! It is solved roughly, by a first-order method. The duals are only guessed in floating point: the
//! bound is computed from them in integers.

use tgraph_core::random::Stream;
use tgraph_core::work::{Halt, Meter};
use tgraph_search::lp::{Pace, Program, Row, Structure};

use super::odd_sets::separate;
use super::prices::UNIT;
use super::windows::{Sums, Windows};
use crate::conflicts::Conflicts;
use crate::instance::Worth;
use crate::tuning::{CUT_ENTRIES_PER_CONTACT, RUN_STEPS};

/// The windows as implicit rows. Each is a range of slots, so running totals multiply them.
struct WindowRows<'a> {
    conflicts: &'a Conflicts,
    windows: &'a Windows,
    sums: Sums,
}

impl Structure for WindowRows<'_> {
    fn row_count(&self) -> usize {
        self.windows.len()
    }

    fn set_loads(&mut self, usage: &[f64], loads: &mut [f64]) {
        let slots = self.conflicts.slots.iter();
        self.sums
            .refill(slots.map(|slot| usage[slot.contact as usize]));
        for (window, load) in loads.iter_mut().enumerate() {
            *load = self.sums.of(self.windows.slots(window));
        }
    }

    fn add_charges(&mut self, duals: &[f64], charges: &mut [f64]) {
        self.sums.refill(duals.iter().copied());
        for (contact, charge) in charges.iter_mut().enumerate() {
            let [a, b] = self.conflicts.ends(contact);
            *charge +=
                self.sums.of(self.windows.holding(a)) + self.sums.of(self.windows.holding(b));
        }
    }

    fn work_per_variable(&self) -> u64 {
        8
    }
}

pub(crate) struct Relaxation {
    windows: Windows,
    /// A variable for each contact's usage, and a listed row for each odd set. Gains and duals are
    /// shares of the greatest weight.
    program: Program,
    /// A weight that no matching exceeds. It is `Worth::MAX` before the first run of steps.
    pub(crate) bound: Worth,
}

impl Relaxation {
    pub(crate) fn new(conflicts: &Conflicts, usage: &[f32]) -> Self {
        let heaviest = conflicts.weights.greatest() as f64;
        let gains =
            (0..conflicts.len()).map(|contact| conflicts.weights.get(contact) as f64 / heaviest);
        Self {
            windows: Windows::new(conflicts),
            program: Program::new(
                gains.collect(),
                usage.iter().copied().map(f64::from).collect(),
            ),
            bound: Worth::MAX,
        }
    }

    pub(crate) fn usage(&self) -> Vec<f32> {
        self.program
            .values()
            .iter()
            .map(|&usage| usage as f32)
            .collect()
    }

    /// Solves and adds cuts in turn, until the bound falls to `goal` or the meter runs out.
    pub(crate) fn tighten(
        &mut self,
        conflicts: &Conflicts,
        goal: Worth,
        rng: &mut Stream,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        while self.bound > goal {
            meter.spend(0)?;
            if self.bound < Worth::MAX {
                self.renew_cuts(conflicts, rng, meter)?;
            }
            let mut rows = WindowRows {
                conflicts,
                windows: &self.windows,
                sums: Sums::default(),
            };
            self.program
                .iterate(&mut rows, RUN_STEPS, Pace::Balanced, meter)?;
            self.bound = self.bound.min(self.proved_bound(conflicts) / UNIT);
        }
        Ok(())
    }

    /// Drops the cuts that have no dual, and adds the deepest of those that are broken.
    fn renew_cuts(
        &mut self,
        conflicts: &Conflicts,
        rng: &mut Stream,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let cuts = separate(conflicts, &self.windows, self.program.values(), rng, meter)?;
        self.program.retain_rows(|row, _| row.dual > 0.0);
        let mut entries = self.program.entry_count();
        let affordable = cuts.iter().take_while(|cut| {
            entries += cut.contacts.len();
            entries <= CUT_ENTRIES_PER_CONTACT * conflicts.len()
        });
        self.program
            .add_rows(affordable.map(|cut| Row::new(&cut.contacts, &[], cut.limit as i32)));
        Ok(())
    }

    /// Each cut earns its dual times its limit, and takes its dual off its contacts. What is left of
    /// them is split as the windows' duals are, and bounded as by any prices.
    fn proved_bound(&self, conflicts: &Conflicts) -> Worth {
        let scale = conflicts.weights.greatest() as f64 * UNIT as f64;
        let worth = |contact| UNIT * Worth::from(conflicts.weights.get(contact));
        let mut left: Vec<Worth> = (0..conflicts.len()).map(worth).collect();
        let mut total = 0;
        for cut in self.program.rows() {
            let dual = (cut.dual.min(1.0) * scale) as Worth;
            total += dual * Worth::from(cut.limit);
            cut.plus.iter().for_each(|&c| left[c as usize] -= dual);
        }
        let mut sums = Sums::default();
        sums.refill(self.program.implicit_duals().iter().copied());
        let mut ahead = vec![0; conflicts.slots.len() + 1];
        for (index, slot) in conflicts.slots.iter().enumerate().rev() {
            let ends = conflicts.ends(slot.contact as usize);
            let [a, b] = ends.map(|end| sums.of(self.windows.holding(end)));
            let whole = left[slot.contact as usize].max(0);
            let first = ((whole as f64 * a / (a + b)) as Worth).clamp(0, whole);
            let price = if index == ends[0] {
                first
            } else {
                whole - first
            };
            ahead[index] = ahead[index + 1].max(price + ahead[slot.past()]);
        }
        total + ahead[0]
    }
}
