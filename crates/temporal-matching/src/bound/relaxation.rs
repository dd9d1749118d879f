//! The LP over windows and odd sets, and the bound that its duals prove.
//!
//! It is solved roughly, by the primal-dual hybrid gradient method with Halpern's anchor and restarts
//! (Lu and Yang). A step is linear in the contacts and the cuts, and new cuts need no new start. The
//! duals are only guessed in floating point: the bound is computed from them in integers.

use tgraph_core::random::Stream;
use tgraph_core::work::{Halt, Meter};

use super::odd_sets::{Cut, separate};
use super::prices::UNIT;
use super::windows::{Sums, Windows};
use crate::conflicts::Conflicts;
use crate::instance::Worth;
use crate::tuning::{CUT_ENTRIES_PER_CONTACT, IDLE_DUAL, RUN_STEPS, RUNS_BEFORE_CUTS};

#[derive(Clone)]
pub(crate) struct Relaxation {
    windows: Windows,
    cuts: Vec<Cut>,
    /// Of each contact.
    usage: Vec<f64>,
    /// Of each window and then each cut, as shares of the greatest weight.
    duals: Vec<f64>,
    /// How much longer the dual steps are than the primal ones.
    balance: f64,
    /// A weight that no matching exceeds.
    pub(crate) bound: Worth,
    runs: usize,
    /// Whether the meter ended the run of steps that came after the latest cuts.
    has_new_cuts: bool,
}

impl Relaxation {
    pub(crate) fn new(conflicts: &Conflicts, usage: &[f32]) -> Self {
        let windows = Windows::new(conflicts);
        Self {
            cuts: Vec::new(),
            usage: usage.iter().map(|&usage| usage.into()).collect(),
            duals: vec![0.0; windows.len()],
            balance: 1.0,
            bound: Worth::MAX,
            runs: 0,
            has_new_cuts: false,
            windows,
        }
    }

    pub(crate) fn usage(&self) -> Vec<f32> {
        self.usage.iter().map(|&usage| usage as f32).collect()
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
            if self.runs >= RUNS_BEFORE_CUTS && !self.has_new_cuts {
                let cuts = separate(conflicts, &self.windows, &self.usage, rng, meter)?;
                self.drop_idle_cuts();
                self.add_cuts(cuts);
            }
            self.descend(conflicts, meter)?;
            self.bound = self.bound.min(self.proved_bound(conflicts) / UNIT);
            (self.runs, self.has_new_cuts) = (self.runs + 1, false);
        }
        Ok(())
    }

    fn add_cuts(&mut self, cuts: Vec<Cut>) {
        let mut entries = self.cut_entries();
        for cut in cuts {
            entries += cut.contacts.len();
            if entries > CUT_ENTRIES_PER_CONTACT * self.usage.len() {
                break;
            }
            self.cuts.push(cut);
            self.duals.push(0.0);
        }
        self.has_new_cuts = true;
    }

    fn cut_entries(&self) -> usize {
        self.cuts.iter().map(|cut| cut.contacts.len()).sum()
    }

    fn drop_idle_cuts(&mut self) {
        let duals = self.duals.split_off(self.windows.len());
        for (cut, dual) in std::mem::take(&mut self.cuts).into_iter().zip(duals) {
            if dual > IDLE_DUAL {
                self.cuts.push(cut);
                self.duals.push(dual);
            }
        }
    }

    /// The primal and the dual step lengths: one over the entries of each column and row.
    fn step_lengths(&self, conflicts: &Conflicts) -> (Vec<f64>, Vec<f64>) {
        let in_windows = |contact| {
            conflicts
                .ends(contact)
                .map(|s| self.windows.holding(s).len())
        };
        let mut columns: Vec<usize> = (0..conflicts.len())
            .map(|c| in_windows(c).iter().sum())
            .collect();
        for &contact in self.cuts.iter().flat_map(|cut| &cut.contacts) {
            columns[contact as usize] += 1;
        }
        let rows = (0..self.windows.len()).map(|window| self.windows.slots(window).len());
        let rows = rows.chain(self.cuts.iter().map(|cut| cut.contacts.len()));
        let primal = |entries: usize| 1.0 / (entries as f64 * self.balance);
        let dual = |entries: usize| self.balance / entries as f64;
        (
            columns.into_iter().map(primal).collect(),
            rows.map(dual).collect(),
        )
    }

    /// One run of steps from a restart. If the meter ends it, nothing changes.
    fn descend(&mut self, conflicts: &Conflicts, meter: &mut Meter) -> Result<(), Halt> {
        let heaviest = conflicts.weights.greatest() as f64;
        let gain = |contact| conflicts.weights.get(contact) as f64 / heaviest;
        let gains: Vec<f64> = (0..conflicts.len()).map(gain).collect();
        let (primal_steps, dual_steps) = self.step_lengths(conflicts);
        let (mut usage, mut duals) = (self.usage.clone(), self.duals.clone());
        let (mut sums, mut ahead) = (Sums::default(), gains.clone());
        let (window_count, cost) = (
            self.windows.len(),
            8 * conflicts.len() + self.cut_entries() * 2 / 3,
        );
        for step in 1..=RUN_STEPS {
            meter.spend(cost as u64)?;
            // A step goes twice as far as the plain method's, and is then drawn toward the restart.
            // The last is a plain one, which leaves all within their ranges.
            let pull = 1.0 / f64::from(step + 1);
            let next = |start: f64, old: f64, plain: f64| {
                if step == RUN_STEPS {
                    plain
                } else {
                    pull * start + (1.0 - pull) * (2.0 * plain - old)
                }
            };
            ahead.copy_from_slice(&gains);
            for (cut, dual) in self.cuts.iter().zip(&duals[window_count..]) {
                cut.contacts.iter().for_each(|&c| ahead[c as usize] -= dual);
            }
            sums.refill(duals[..window_count].iter().copied());
            for (contact, old) in usage.iter_mut().enumerate() {
                let [a, b] = conflicts
                    .ends(contact)
                    .map(|s| sums.of(self.windows.holding(s)));
                let plain =
                    (*old + primal_steps[contact] * (ahead[contact] - a - b)).clamp(0.0, 1.0);
                ahead[contact] = 2.0 * plain - *old;
                *old = next(self.usage[contact], *old, plain);
            }
            sums.refill(
                conflicts
                    .slots
                    .iter()
                    .map(|slot| ahead[slot.contact as usize]),
            );
            for (row, old) in duals.iter_mut().enumerate() {
                let excess = match row.checked_sub(window_count).map(|cut| &self.cuts[cut]) {
                    None => sums.of(self.windows.slots(row)) - 1.0,
                    Some(cut) => cut.load(&ahead) - f64::from(cut.limit),
                };
                let plain = (*old + dual_steps[row] * excess).max(0.0);
                *old = next(self.duals[row], *old, plain);
            }
        }
        // Steps are best balanced when both sides move equally far, each in its own measure.
        let ratio =
            moved(&duals, &self.duals, &dual_steps) / moved(&usage, &self.usage, &primal_steps);
        if ratio.is_normal() {
            self.balance = (self.balance * ratio.powf(0.25)).clamp(1e-9, 1e3);
        }
        (self.usage, self.duals) = (usage, duals);
        Ok(())
    }

    /// Each cut earns its dual times its limit, and takes its dual off its contacts. What is left of
    /// them is split as the windows' duals are, and bounded as by any prices.
    fn proved_bound(&self, conflicts: &Conflicts) -> Worth {
        let scale = conflicts.weights.greatest() as f64 * UNIT as f64;
        let worth = |contact| UNIT * Worth::from(conflicts.weights.get(contact));
        let mut left: Vec<Worth> = (0..conflicts.len()).map(worth).collect();
        let mut total = 0;
        for (cut, dual) in self.cuts.iter().zip(&self.duals[self.windows.len()..]) {
            let dual = (dual.clamp(0.0, 1.0) * scale) as Worth;
            total += dual * Worth::from(cut.limit);
            cut.contacts.iter().for_each(|&c| left[c as usize] -= dual);
        }
        let mut sums = Sums::default();
        sums.refill(self.duals.iter().copied());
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

/// The squared distance between two points, in units of the step lengths.
fn moved(new: &[f64], old: &[f64], steps: &[f64]) -> f64 {
    let moves = new.iter().zip(old).zip(steps);
    moves
        .map(|((new, old), step)| (new - old).powi(2) / step)
        .sum()
}
