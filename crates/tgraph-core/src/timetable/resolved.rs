//! What the rules come to, for a search outside this crate.

use super::slots::CLOSED;
use super::{CallId, RunId, StopId, Timetable};

impl Timetable {
    /// The slot in which passengers alight at `call`, or None if nobody does.
    ///
    /// A slot holds the calls at one platform that no rule tells apart.
    #[inline]
    pub fn arrival_slot(&self, call: CallId) -> Option<usize> {
        let exit = self.forward.hops[call.index().checked_sub(1)?].exit;
        (exit != CLOSED).then_some(exit as usize)
    }

    /// The slot in which passengers board at `call`, or None if nobody does.
    #[inline]
    pub fn departure_slot(&self, call: CallId) -> Option<usize> {
        let gate = self.forward.hops[call.index()].gate;
        (gate != CLOSED).then_some(gate as usize)
    }

    /// Every arrival slot is below this number.
    pub fn arrival_slot_count(&self) -> usize {
        self.forward.exits.len()
    }

    /// Every departure slot is below this number.
    pub fn departure_slot_count(&self) -> usize {
        self.forward.gates.count()
    }

    /// Each departure slot to which one may change from an arrival slot, with the time that it takes.
    pub fn changes_from(&self, arrival_slot: usize) -> impl Iterator<Item = (usize, u64)> {
        (self.forward.changes.get(arrival_slot).iter()).flat_map(|change| {
            let slots = self.forward.gates.leaves(change.gate);
            slots.map(|slot| (slot as usize, change.time))
        })
    }

    /// The time needed between alighting at one call and boarding at another, whatever their own
    /// times. None if that change is not possible.
    pub(super) fn time_to_change(&self, from: CallId, to: CallId) -> Option<u64> {
        let gates = (self.forward.gates).ancestors(self.departure_slot(to)? as u32);
        let mut changes = self.forward.changes.get(self.arrival_slot(from)?).iter();
        let change = changes.find(|change| gates.clone().any(|gate| gate == change.gate))?;
        Some(change.time)
    }

    /// The platforms of other stations to which a journey's first or last leg may walk, with the times.
    pub fn walks_from(&self, stop: StopId) -> &[(StopId, u64)] {
        self.forward.walks.get(stop.index())
    }

    /// The runs on which the passengers of `run` may stay seated.
    pub fn continuations(&self, run: RunId) -> &[RunId] {
        self.forward.continuations.get(run.index())
    }
}
