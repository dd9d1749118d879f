//! The price bound.
//!
//! Split each contact's weight into a price at each end, and let every track choose its dearest
//! slots on its own, a rest apart. A matching is one such choice, so the tracks' total bounds its weight. The
//! best split gives the value of the LP with a constraint for each vertex and window. The split is
//! only guessed in floating point: the bound is computed from it in integers.

use tgraph_core::work::{Halt, Meter};

use super::smoothing::Smoothing;
use crate::conflicts::Conflicts;
use crate::instance::Worth;
use crate::tuning::{FIRST_BETA, STAGES, USAGE_STAGES};

/// A weight of 1, in the fixed point of prices.
pub(crate) const UNIT: Worth = 1 << 24;

pub(crate) struct Prices {
    /// The share of each contact's weight that its first end gets, out of `UNIT`.
    shares: Vec<u32>,
    /// The most that the slots from each one on can earn, through to the last track.
    pub(crate) ahead: Vec<Worth>,
    /// A fractional matching that is nearly optimal: a blurred one, and a sharp one.
    pub(crate) usage: [Vec<f32>; 2],
}

impl Prices {
    /// Balances the prices with this many passes at each temperature.
    pub(crate) fn new(
        conflicts: &Conflicts,
        passes: usize,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let mut smoothing = Smoothing::new(conflicts, FIRST_BETA);
        let mut usage = [Vec::new(), Vec::new()];
        for stage in 0..STAGES {
            smoothing.cool();
            for _ in 0..passes {
                smoothing.balance(meter)?;
            }
            if let Some(index) = USAGE_STAGES.iter().position(|&at| at == stage) {
                usage[index].clone_from(&smoothing.usage);
            }
        }
        meter.spend(20 * conflicts.len() as u64)?;
        let heaviest = conflicts.weights.greatest() as f64;
        let share = |contact: usize| {
            let price = smoothing.price(conflicts.ends(contact)[0]) * heaviest;
            price / conflicts.weights.get(contact) as f64
        };
        Ok(Self {
            usage,
            ..Self::from_shares(conflicts, share)
        })
    }

    /// Prices with no usage, which give the first end of each contact this share of its weight.
    pub(crate) fn from_shares(conflicts: &Conflicts, share: impl Fn(usize) -> f64) -> Self {
        let fixed = |contact| ((share(contact) * UNIT as f64) as u32).min(UNIT as u32);
        let mut prices = Self {
            shares: (0..conflicts.len()).map(fixed).collect(),
            ahead: vec![0; conflicts.slots.len() + 1],
            usage: Default::default(),
        };
        for (index, slot) in conflicts.slots.iter().enumerate().rev() {
            let with = prices.of_slot(conflicts, index) + prices.ahead[slot.past()];
            prices.ahead[index] = prices.ahead[index + 1].max(with);
        }
        prices
    }

    fn of_slot(&self, conflicts: &Conflicts, slot: usize) -> Worth {
        let contact = conflicts.slots[slot].contact as usize;
        let mut share = self.shares[contact];
        if conflicts.ends(contact)[0] != slot {
            share = UNIT as u32 - share;
        }
        Worth::from(share) * Worth::from(conflicts.weights.get(contact))
    }

    /// A weight that no matching exceeds.
    pub(crate) fn bound(&self) -> Worth {
        self.ahead[0] / UNIT
    }

    /// For each contact, whether the bound allows it in a matching of `weight`.
    pub(crate) fn allowed(&self, conflicts: &Conflicts, weight: Worth) -> Vec<bool> {
        let total = self.ahead[0];
        let mut behind = vec![0; self.ahead.len()];
        let mut spare = vec![total - weight * UNIT; conflicts.len()];
        for (index, slot) in conflicts.slots.iter().enumerate() {
            let with = self.of_slot(conflicts, index) + behind[slot.first()];
            behind[index + 1] = with.max(behind[index]);
            spare[slot.contact as usize] -= total - with - self.ahead[slot.past()];
        }
        spare.into_iter().map(|spare| spare >= 0).collect()
    }
}
