//! Counted work. A limit in steps, unlike one in seconds, ends a search at the same point on any
//! machine.

use crate::Budget;

/// Steps between two looks at the clock: well under a millisecond, at a few nanoseconds each.
const POLL_INTERVAL: u64 = 1 << 16;

/// Why work ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The time limit passed, or the stop flag was raised.
    Stopped,
    /// The work would pass its allowance of steps, depth or memory.
    OutOfWork,
}

/// Counts the steps of one task against its allowance, and watches the budget.
///
/// Work that unwinds calls [`spend`](Self::spend) with `?`. Work that must reach a safe point first
/// calls [`charge`](Self::charge), and asks [`is_over`](Self::is_over) there.
#[derive(Debug)]
pub struct Meter<'a> {
    budget: &'a Budget,
    allowance: u64,
    spent: u64,
    next_poll: u64,
    is_stopped: bool,
}

impl<'a> Meter<'a> {
    /// A meter that allows this many steps.
    pub fn new(budget: &'a Budget, allowance: u64) -> Self {
        Self {
            budget,
            allowance,
            spent: 0,
            next_poll: 0,
            is_stopped: false,
        }
    }

    /// A meter that only the budget can halt.
    pub fn unlimited(budget: &'a Budget) -> Self {
        Self::new(budget, u64::MAX)
    }

    /// Counts steps, and looks at the budget now and then.
    #[inline]
    pub fn charge(&mut self, steps: u64) {
        self.spent = self.spent.saturating_add(steps);
        if self.spent >= self.next_poll {
            self.poll();
        }
    }

    /// Counts steps.
    ///
    /// # Errors
    ///
    /// If the budget has stopped the work, or more than the allowance is now spent.
    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Halt> {
        self.charge(steps);
        if self.is_stopped {
            Err(Halt::Stopped)
        } else if self.spent > self.allowance {
            Err(Halt::OutOfWork)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn poll(&mut self) {
        self.is_stopped = self.budget.is_exhausted();
        self.next_poll = self.spent.saturating_add(POLL_INTERVAL);
    }

    /// The steps counted so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// The steps allowed in all.
    pub fn allowance(&self) -> u64 {
        self.allowance
    }

    /// The steps still allowed.
    pub fn left(&self) -> u64 {
        self.allowance.saturating_sub(self.spent)
    }

    /// Whether time was up, or the stop flag raised, at the last look.
    pub fn is_stopped(&self) -> bool {
        self.is_stopped
    }

    /// Whether the work is stopped, or has no allowance left.
    pub fn is_over(&self) -> bool {
        self.is_stopped || self.spent >= self.allowance
    }

    /// The budget that it watches.
    pub fn budget(&self) -> &'a Budget {
        self.budget
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::StopFlag;

    #[test]
    fn the_allowance_is_exact_and_a_stop_is_seen_within_one_interval() {
        let flag = StopFlag::new();
        let budget = Budget::new().with_stop(flag.clone());
        let mut meter = Meter::new(&budget, 10);
        assert_eq!((meter.spend(10), meter.is_over()), (Ok(()), true));
        assert_eq!(meter.spend(1), Err(Halt::OutOfWork));

        let mut meter = Meter::unlimited(&budget);
        assert_eq!(meter.spend(1), Ok(()));
        flag.stop();
        assert_eq!(meter.spend(POLL_INTERVAL), Err(Halt::Stopped));
    }
}
