//! Counted work. Limits in steps, unlike limits in seconds, end a search at the same point on any
//! machine.

use tgraph_core::Budget;

/// Steps between two looks at the clock. A step is meant to take about two nanoseconds.
const POLL_INTERVAL: u64 = 1 << 19;

/// Why work ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The time limit passed, or the stop flag was raised.
    Stopped,
    /// The work would pass its allowance of steps, depth or memory.
    OutOfWork,
}

/// Counts the steps of one task against its allowance, and watches the budget.
pub(crate) struct Meter<'a> {
    budget: &'a Budget,
    allowance: u64,
    spent: u64,
    next_poll: u64,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(budget: &'a Budget, allowance: u64) -> Self {
        Self {
            budget,
            allowance,
            spent: 0,
            next_poll: 0,
        }
    }

    pub(crate) fn unlimited(budget: &'a Budget) -> Self {
        Self::new(budget, u64::MAX)
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Halt> {
        self.spent += steps as u64;
        if self.spent < self.next_poll {
            return Ok(());
        }
        self.poll()
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Halt> {
        if self.budget.is_exhausted() {
            return Err(Halt::Stopped);
        }
        if self.spent > self.allowance {
            return Err(Halt::OutOfWork);
        }
        self.next_poll = self.allowance.min(self.spent + POLL_INTERVAL);
        Ok(())
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    pub(crate) fn left(&self) -> u64 {
        self.allowance.saturating_sub(self.spent)
    }

    pub(crate) fn budget(&self) -> &'a Budget {
        self.budget
    }
}
