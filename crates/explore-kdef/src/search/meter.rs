//! Work is counted, not timed, so that a seed gives the same answer everywhere.

use tgraph_core::Budget;

/// The work between two looks at the clock: well under a millisecond.
const CHECK_INTERVAL: u64 = 1 << 15;

/// An allowance of work, in units of a few nanoseconds, within a budget.
pub(super) struct Meter<'a> {
    budget: &'a Budget,
    allowance: u64,
    spent: u64,
    next_check: u64,
    is_interrupted: bool,
}

impl<'a> Meter<'a> {
    pub(super) fn new(budget: &'a Budget, allowance: u64) -> Self {
        Self {
            budget,
            allowance,
            spent: 0,
            next_check: CHECK_INTERVAL,
            is_interrupted: false,
        }
    }

    #[inline]
    pub(super) fn spend(&mut self, work: u64) {
        self.spent += work;
        if self.spent >= self.next_check {
            self.next_check = self.spent + CHECK_INTERVAL;
            self.is_interrupted = self.budget.is_exhausted();
        }
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent
    }

    pub(super) fn left(&self) -> u64 {
        self.allowance.saturating_sub(self.spent)
    }

    /// Whether time is up or the stop flag is raised.
    pub(super) fn is_interrupted(&self) -> bool {
        self.is_interrupted
    }

    /// Whether even work that is useless unless finished must end.
    pub(super) fn is_overdrawn(&self) -> bool {
        self.is_interrupted || self.spent / 2 >= self.allowance
    }

    /// Whether the allowance is spent, or work is interrupted.
    pub(super) fn is_over(&self) -> bool {
        self.is_interrupted || self.spent >= self.allowance
    }
}
