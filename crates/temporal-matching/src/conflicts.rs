//! Which contacts exclude each other, in space linear in the contacts.
//!
//! A *track* is a longest run of one vertex's contacts in which each is less than its rest after
//! the one before. A contact has a *slot* on the track of each of its ends. Slots lie track by track, in time
//! order, so the contacts that conflict with it at one end are a range of slots. The pairs in
//! conflict, which can be quadratic in number, are never listed.

use std::ops::Range;

use petgraph::unionfind::UnionFind;
use tgraph_core::work::{Halt, Meter};
use tgraph_core::{Contact, Time, Vertex, petgraph};

use crate::instance::{Instance, Values};

/// One end of a contact.
#[derive(Clone, Copy, Default)]
pub(crate) struct Slot {
    pub(crate) contact: u32,
    partner: u32,
    first: u32,
    past: u32,
}

impl Slot {
    /// The track at the contact's other end.
    #[inline]
    pub(crate) fn partner(self) -> usize {
        self.partner as usize
    }

    /// The first slot of this track that is less than a rest away.
    #[inline]
    pub(crate) fn first(self) -> usize {
        self.first as usize
    }

    /// One past the last slot of this track that is less than a rest away.
    #[inline]
    pub(crate) fn past(self) -> usize {
        self.past as usize
    }

    #[inline]
    pub(crate) fn range(self) -> Range<usize> {
        self.first()..self.past()
    }
}

/// Contacts in time order, and their conflicts.
pub(crate) struct Conflicts {
    /// Of each contact.
    pub(crate) weights: Values,
    /// Of each track.
    pub(crate) rests: Values,
    /// The contacts, with the numbers of their tracks in place of vertices.
    pub(crate) contacts: Vec<Contact>,
    pub(crate) slots: Vec<Slot>,
    /// The time of each slot.
    pub(crate) times: Vec<Time>,
    /// Each contact's index in the list that it was picked from.
    origins: Vec<u32>,
    ends: Vec<[u32; 2]>,
    track_starts: Vec<u32>,
}

impl Conflicts {
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.contacts.len()
    }

    pub(crate) fn track_count(&self) -> usize {
        self.track_starts.len() - 1
    }

    /// The slots of a track.
    #[inline]
    pub(crate) fn track(&self, track: usize) -> Range<usize> {
        self.track_starts[track] as usize..self.track_starts[track + 1] as usize
    }

    /// The two tracks of a contact.
    #[inline]
    pub(crate) fn tracks(&self, contact: usize) -> [usize; 2] {
        let Contact { u, v, .. } = self.contacts[contact];
        [u.index(), v.index()]
    }

    /// The two slots of a contact, in the order of its tracks.
    #[inline]
    pub(crate) fn ends(&self, contact: usize) -> [usize; 2] {
        let [a, b] = self.ends[contact];
        [a as usize, b as usize]
    }

    /// The slot at the other end of this slot's contact.
    pub(crate) fn across(&self, slot: usize) -> usize {
        let [a, b] = self.ends(self.slots[slot].contact as usize);
        a + b - slot
    }

    #[inline]
    pub(crate) fn slot_weight(&self, slot: usize) -> u64 {
        self.weights.get(self.slots[slot].contact as usize)
    }

    pub(crate) fn in_conflict(&self, a: usize, b: usize) -> bool {
        let (a, b) = (self.contacts[a], self.contacts[b]);
        let clash_at = |track: Vertex| {
            (track == b.u || track == b.v)
                && a.time.abs_diff(b.time) < self.rests.get(track.index())
        };
        clash_at(a.u) || clash_at(a.v)
    }

    pub(crate) fn instance(&self) -> Instance<'_> {
        Instance {
            vertex_count: self.track_count(),
            contacts: &self.contacts,
            weights: &self.weights,
            rests: &self.rests,
        }
    }

    /// A contact's index in the list that it was picked from.
    pub(crate) fn origin(&self, contact: usize) -> usize {
        self.origins[contact] as usize
    }

    /// The [`origin`](Self::origin) of each of `contacts`.
    pub(crate) fn origins(&self, contacts: &[u32]) -> Vec<u32> {
        let origin = |&contact: &u32| self.origins[contact as usize];
        contacts.iter().map(origin).collect()
    }

    /// Whether each track can be used only once, which makes this a static matching problem.
    pub(crate) fn is_static(&self) -> bool {
        (0..self.track_count())
            .map(|track| self.track(track))
            .all(|slots| self.slots[slots.start].past() == slots.end)
    }

    /// The conflicts among the contacts that `keep` accepts.
    pub(crate) fn filter(
        &self,
        keep: impl Fn(usize) -> bool,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let picked = (0..self.len() as u32).filter(|&contact| keep(contact as usize));
        Picker::new(self.instance()).pick(picked.collect(), meter)
    }

    /// Splits the contacts that `keep` accepts into the smallest groups that no conflict joins.
    pub(crate) fn components(
        &self,
        keep: impl Fn(usize) -> bool,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<u32>>, Halt> {
        let mut sets = UnionFind::<u32>::new(self.len());
        let mut previous = None;
        for (index, slot) in self.slots.iter().enumerate() {
            meter.spend(10)?;
            if keep(slot.contact as usize)
                && let Some(before) = previous.replace(index)
                && before >= slot.first()
            {
                sets.union(slot.contact, self.slots[before].contact);
            }
        }
        let mut group_of_set = vec![u32::MAX; self.len()];
        let mut groups: Vec<Vec<u32>> = Vec::new();
        for contact in (0..self.len() as u32).filter(|&contact| keep(contact as usize)) {
            meter.spend(10)?;
            let group = &mut group_of_set[sets.find_mut(contact) as usize];
            if *group == u32::MAX {
                *group = groups.len() as u32;
                groups.push(Vec::new());
            }
            groups[*group as usize].push(contact);
        }
        Ok(groups)
    }
}

/// Builds the conflicts of many selections from one list, each in time linear in the selection.
pub(crate) struct Picker<'a> {
    from: Instance<'a>,
    /// One more than each vertex's latest track. All zero between calls.
    latest_track: Vec<u32>,
}

impl<'a> Picker<'a> {
    pub(crate) fn new(from: Instance<'a>) -> Self {
        Self {
            from,
            latest_track: vec![0; from.vertex_count],
        }
    }

    pub(crate) fn pick_range(
        &mut self,
        range: Range<usize>,
        meter: &mut Meter,
    ) -> Result<Conflicts, Halt> {
        self.pick(range.map(|index| index as u32).collect(), meter)
    }

    /// The conflicts among the contacts at the increasing indices `origins`.
    pub(crate) fn pick(&mut self, origins: Vec<u32>, meter: &mut Meter) -> Result<Conflicts, Halt> {
        let numbered = self.number_tracks(&origins, meter);
        for &origin in &origins {
            let contact = self.from.contacts[origin as usize];
            self.latest_track[contact.u.index()] = 0;
            self.latest_track[contact.v.index()] = 0;
        }
        let (contacts, track_starts, rests) = numbered?;
        let mut conflicts = Conflicts {
            weights: self.from.weights.pick(&origins),
            rests,
            slots: vec![Slot::default(); 2 * contacts.len()],
            times: vec![0; 2 * contacts.len()],
            ends: Vec::with_capacity(contacts.len()),
            contacts,
            origins,
            track_starts,
        };
        fill_slots(&mut conflicts, meter)?;
        Ok(conflicts)
    }

    /// The picked contacts between tracks, and the first slot and the rest of each track.
    fn number_tracks(
        &mut self,
        origins: &[u32],
        meter: &mut Meter,
    ) -> Result<(Vec<Contact>, Vec<u32>, Values), Halt> {
        let mut rests = Values::same(self.from.rests.uniform().unwrap_or(1));
        let mut contacts = Vec::with_capacity(origins.len());
        let mut last_times: Vec<Time> = Vec::new();
        let mut starts = vec![0];
        for &origin in origins {
            meter.spend(15)?;
            let Contact { u, v, time } = self.from.contacts[origin as usize];
            let mut track_of = |vertex: Vertex| {
                let latest = &mut self.latest_track[vertex.index()];
                let rest = self.from.rests.get(vertex.index());
                if *latest == 0 || time.abs_diff(last_times[*latest as usize - 1]) >= rest {
                    // A vertex that needs no rest has a track for each contact.
                    rests.set(last_times.len(), rest.max(1));
                    last_times.push(time);
                    starts.push(0);
                    *latest = last_times.len() as u32;
                }
                last_times[*latest as usize - 1] = time;
                starts[*latest as usize] += 1;
                Vertex::new(*latest - 1)
            };
            contacts.push(Contact::new(track_of(u), track_of(v), time));
        }
        for track in 1..starts.len() {
            starts[track] += starts[track - 1];
        }
        Ok((contacts, starts, rests))
    }
}

fn fill_slots(conflicts: &mut Conflicts, meter: &mut Meter) -> Result<(), Halt> {
    let mut next_slots = conflicts.track_starts.clone();
    for contact in 0..conflicts.len() {
        meter.spend(15)?;
        let [u, v] = conflicts.tracks(contact);
        conflicts.ends.push([next_slots[u], next_slots[v]]);
        for (track, partner) in [(u, v), (v, u)] {
            let slot = next_slots[track] as usize;
            next_slots[track] += 1;
            conflicts.slots[slot].contact = contact as u32;
            conflicts.slots[slot].partner = partner as u32;
            conflicts.times[slot] = conflicts.contacts[contact].time;
        }
    }
    for track in 0..conflicts.track_count() {
        let slots = conflicts.track(track);
        meter.spend(8 * slots.len() as u64)?;
        let (times, rest) = (&conflicts.times, conflicts.rests.get(track));
        let (mut first, mut past) = (slots.start, slots.start);
        for slot in slots.clone() {
            let is_near = |other: usize| times[slot].abs_diff(times[other]) < rest;
            while !is_near(first) {
                first += 1;
            }
            while past < slots.end && is_near(past) {
                past += 1;
            }
            conflicts.slots[slot].first = first as u32;
            conflicts.slots[slot].past = past as u32;
        }
    }
    Ok(())
}
