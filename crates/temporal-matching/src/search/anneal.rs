//! Local search: simulated annealing that proposes contacts as often as the LP uses them.
//!
//! A move takes a contact and drops those that it conflicts with. It is always made if the matching
//! does not shrink, and now and then if it shrinks by one.

use rand::{Rng, RngExt};
use tgraph_core::random::Stream;

use crate::conflicts::Conflicts;
use crate::meter::{Halt, Meter};

const NONE: u32 = u32::MAX;
/// A contact is proposed this many times in a pass for each unit of usage, up to `MAX_PROPOSALS`.
const PROPOSALS_PER_USE: f32 = 30.0;
const MAX_PROPOSALS: f32 = 10.0;
/// The chance of accepting a shrinking move, at the start and at the end.
const HOT: f64 = 2e-3;
const COLD: f64 = 1e-4;
/// Proposals are drawn from a stretch of time this long, which stays in the cache.
const BLOCK: usize = 1 << 12;

/// Walks from the matching `start` until the meter runs out, and returns the best that it saw.
pub(super) fn anneal(
    conflicts: &Conflicts,
    usage: &[f32],
    start: &[u32],
    rng: &mut Stream,
    meter: &mut Meter,
) -> Result<Vec<u32>, Halt> {
    let mut counts: Vec<u8> = usage
        .iter()
        .map(|usage| (usage * PROPOSALS_PER_USE + rng.random::<f32>()).min(MAX_PROPOSALS) as u8)
        .collect();
    let mut in_start = vec![false; conflicts.len()];
    for &contact in start {
        counts[contact as usize] = counts[contact as usize].max(1);
        in_start[contact as usize] = true;
    }
    // Leaving out what is never proposed makes each move cheap on dense input.
    let pool = conflicts.filter(|contact| counts[contact] > 0, meter)?;
    let mut walk = Walk::new(&pool);
    let mut proposals = Vec::new();
    let origins = (0..conflicts.len()).filter(|&origin| counts[origin] > 0);
    for (contact, origin) in origins.enumerate() {
        meter.spend(10)?;
        proposals.extend(std::iter::repeat_n(contact as u32, counts[origin].into()));
        if in_start[origin] {
            walk.take(contact);
        }
    }

    let allowance = meter.left() as f64;
    let (mut best, mut best_size) = (Vec::new(), 0);
    loop {
        let chance = COLD * (HOT / COLD).powf(meter.left() as f64 / allowance);
        let pass = proposals
            .chunks(BLOCK)
            .try_for_each(|block| meter.spend(walk.propose(block, chance, rng)));
        // The last matching wins a tie: it gives the next search a new place to start.
        if walk.size > best_size || (walk.size == best_size && pass.is_err()) {
            (best, best_size) = (walk.matching(), walk.size);
        }
        if pass.is_err() {
            return Ok(pool.origins(&best));
        }
    }
}

struct Walk<'a> {
    conflicts: &'a Conflicts,
    /// For each slot, the matched contact within Δ at or before it, and the one after it.
    blockers: Vec<[u32; 2]>,
    size: usize,
    slots_written: usize,
}

impl<'a> Walk<'a> {
    fn new(conflicts: &'a Conflicts) -> Self {
        Self {
            conflicts,
            blockers: vec![[NONE; 2]; conflicts.slots.len()],
            size: 0,
            slots_written: 0,
        }
    }

    /// Makes as many random proposals as `block` has entries, and returns the steps that took.
    fn propose(&mut self, block: &[u32], shrink_chance: f64, rng: &mut Stream) -> usize {
        let threshold = (shrink_chance * f64::from(u32::MAX)) as u32;
        let mut moves = 0;
        self.slots_written = 0;
        for _ in block {
            let bits = rng.next_u64();
            let contact = block[(((bits >> 32) * block.len() as u64) >> 32) as usize];
            let ends = self.conflicts.ends(contact as usize);
            let [a, b] = ends.map(|slot| self.blockers[slot]);
            let count = |side: usize| {
                u32::from(a[side] != NONE) + u32::from(b[side] != NONE && b[side] != a[side])
            };
            let tolerated = 1 + u32::from((bits as u32) < threshold);
            if count(0) + count(1) > tolerated || a[0] == contact {
                continue;
            }
            for slot in ends {
                for blocker in self.blockers[slot] {
                    if blocker != NONE {
                        self.mark(blocker as usize, NONE);
                        self.size -= 1;
                    }
                }
            }
            self.take(contact as usize);
            moves += 1;
        }
        6 * block.len() + 60 * moves + self.slots_written
    }

    fn take(&mut self, contact: usize) {
        self.mark(contact, contact as u32);
        self.size += 1;
    }

    fn mark(&mut self, contact: usize, blocker: u32) {
        for slot in self.conflicts.ends(contact) {
            let near = self.conflicts.slots[slot];
            for blockers in &mut self.blockers[near.first()..slot] {
                blockers[1] = blocker;
            }
            for blockers in &mut self.blockers[slot..near.past()] {
                blockers[0] = blocker;
            }
            self.slots_written += near.range().len();
        }
    }

    fn matching(&self) -> Vec<u32> {
        let blocks_itself =
            |&contact: &u32| self.blockers[self.conflicts.ends(contact as usize)[0]][0] == contact;
        (0..self.conflicts.len() as u32)
            .filter(blocks_itself)
            .collect()
    }
}

/// Takes the better of two matchings in each region where they differ, and `new` on a tie.
pub(super) fn combine(
    conflicts: &Conflicts,
    old: &[u32],
    new: &[u32],
    meter: &mut Meter,
) -> Result<Vec<u32>, Halt> {
    let mut membership = vec![[false; 2]; conflicts.len()];
    for (side, matching) in [old, new].into_iter().enumerate() {
        for &contact in matching {
            membership[contact as usize][side] = true;
        }
    }
    let is_in = |contact: u32, side: usize| membership[contact as usize][side];
    let mut combined: Vec<u32> = old.iter().copied().filter(|&c| is_in(c, 1)).collect();
    for region in conflicts.components(|c| membership[c][0] != membership[c][1], meter)? {
        let from_new = region.iter().filter(|&&c| is_in(c, 1)).count();
        let side = usize::from(2 * from_new >= region.len());
        combined.extend(region.into_iter().filter(|&c| is_in(c, side)));
    }
    Ok(combined)
}
