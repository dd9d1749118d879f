//! The record of what each tactic spent and gained.

/// By how much one finding narrowed a gap, from either side. Both amounts are in one unit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gain {
    answer: f64,
    bound: f64,
}

impl Gain {
    /// The answer improved by `answer`, and the bound by `bound`. A negative amount counts as 0.
    pub fn new(answer: f64, bound: f64) -> Self {
        Self {
            answer: answer.max(0.0),
            bound: bound.max(0.0),
        }
    }

    pub(crate) fn total(self) -> f64 {
        self.answer + self.bound
    }
}

/// What one tactic spent and gained in a whole search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TacticStatistics {
    /// Its name.
    pub tactic: &'static str,
    /// The steps that it took, on all threads together. A step is a few nanoseconds.
    pub work: u64,
    /// How many of its turns improved the answer.
    pub answer_gains: u64,
    /// How many of its turns improved the bound.
    pub bound_gains: u64,
}

/// The statistics of every tactic that has run.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ledger {
    entries: Vec<TacticStatistics>,
}

impl Ledger {
    /// Enters one turn of a tactic.
    pub fn record(&mut self, tactic: &'static str, work: u64, gain: Gain) {
        self.add(TacticStatistics {
            tactic,
            work,
            answer_gains: u64::from(gain.answer > 0.0),
            bound_gains: u64::from(gain.bound > 0.0),
        });
    }

    /// Enters all the turns of another search.
    pub fn merge(&mut self, other: &Self) {
        for &entry in &other.entries {
            self.add(entry);
        }
    }

    /// One entry for each tactic, in the order of their first turns.
    pub fn statistics(&self) -> &[TacticStatistics] {
        &self.entries
    }

    fn add(&mut self, new: TacticStatistics) {
        match self.entries.iter_mut().find(|old| old.tactic == new.tactic) {
            Some(old) => {
                old.work = old.work.saturating_add(new.work);
                old.answer_gains += new.answer_gains;
                old.bound_gains += new.bound_gains;
            }
            None => self.entries.push(new),
        }
    }
}
