//! One edge as a Markov chain on its histories.

use std::collections::VecDeque;

/// An edge's rule, cut to the memory that really matters.
///
/// A history holds the newest step in its lowest bit. Bits beyond the memory are ignored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chain<'a> {
    pub(crate) table: &'a [f64],
    pub(crate) start: u32,
}

impl<'a> Chain<'a> {
    pub(super) fn new(mut table: &'a [f64], history: u32) -> Self {
        while table.len() > 1 && table[..table.len() / 2] == table[table.len() / 2..] {
            table = &table[..table.len() / 2];
        }
        let start = history & (table.len() as u32 - 1);
        Self { table, start }
    }

    /// Equal for edges with the same table.
    pub(crate) fn key(self) -> Vec<u64> {
        self.table.iter().map(|p| p.to_bits()).collect()
    }

    pub(crate) fn memory(self) -> u32 {
        self.table.len().ilog2()
    }

    pub(crate) fn mask(self) -> u32 {
        self.table.len() as u32 - 1
    }

    /// The chance of being present at the next step.
    pub(crate) fn p(self, history: u32) -> f64 {
        self.table[(history & self.mask()) as usize]
    }

    /// The histories that can follow this one, with their probabilities.
    pub(crate) fn successors(self, history: u32) -> impl Iterator<Item = (u32, f64)> {
        let (p, mask) = (self.p(history), self.mask());
        [
            (history << 1 & mask, 1.0 - p),
            ((history << 1 | 1) & mask, p),
        ]
        .into_iter()
        .filter(|&(_, chance)| chance > 0.0)
    }

    pub(crate) fn is_never_present(self) -> bool {
        self.start == 0 && self.table[0] == 0.0
    }

    /// The expected number of steps until the edge is next present.
    pub(crate) fn expected_wait(self, mut history: u32) -> f64 {
        let (mut wait, mut still_absent) = (0.0, 1.0);
        while history & self.mask() != 0 {
            wait += still_absent;
            still_absent *= 1.0 - self.p(history);
            history <<= 1;
        }
        match (still_absent, self.table[0]) {
            (0.0, _) => wait,
            (_, 0.0) => f64::INFINITY,
            // An overflow must not read as "never".
            (_, p) => (wait + still_absent / p).min(1e300),
        }
    }

    /// The longest expected wait after any history that can occur: infinite if the edge can vanish
    /// for good.
    pub(crate) fn worst_wait(self) -> f64 {
        if self.memory() == 0 {
            return self.expected_wait(0);
        }
        let waits = self
            .reachable()
            .map(|(history, _)| self.expected_wait(history));
        waits.fold(0.0, f64::max)
    }

    /// A time after which, with positive probability, the edge is never present again.
    pub(crate) fn earliest_end(self) -> Option<u32> {
        if self.table[0] > 0.0 {
            return None;
        }
        let (_, time) = self.reachable().find(|&(history, _)| history == 0)?;
        Some(time.saturating_sub(self.memory()))
    }

    /// Each history that can occur, with the first time at which it can.
    fn reachable(self) -> impl Iterator<Item = (u32, u32)> {
        let mut seen = vec![false; self.table.len()];
        seen[self.start as usize] = true;
        let mut queue = VecDeque::from([(self.start, 0)]);
        std::iter::from_fn(move || {
            let (history, time) = queue.pop_front()?;
            for (next, _) in self.successors(history) {
                if !std::mem::replace(&mut seen[next as usize], true) {
                    queue.push_back((next, time + 1));
                }
            }
            Some((history, time))
        })
    }
}
