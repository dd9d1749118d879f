//! The matchings of a sweep's states, as a tree in which they share their beginnings.

/// A matching, known by its latest contact.
#[derive(Clone, Copy)]
pub(super) struct Trail(u32);

pub(super) struct History {
    /// A contact, and the matching before it. Entry 0 stands for the empty matching.
    entries: Vec<(u32, Trail)>,
    len_after_compaction: usize,
}

impl History {
    pub(super) const EMPTY: Trail = Trail(0);

    pub(super) fn new() -> Self {
        Self {
            entries: vec![(0, Self::EMPTY)],
            len_after_compaction: 1 << 12,
        }
    }

    pub(super) fn extend(&mut self, trail: Trail, contact: u32) -> Trail {
        self.entries.push((contact, trail));
        Trail(self.entries.len() as u32 - 1)
    }

    pub(super) fn matching(&self, mut trail: Trail) -> Vec<u32> {
        let mut contacts = Vec::new();
        while trail.0 != 0 {
            let (contact, before) = self.entries[trail.0 as usize];
            contacts.push(contact);
            trail = before;
        }
        contacts
    }

    /// Forgets all but the `live` matchings, once the tree has grown enough to be worth it.
    pub(super) fn compact(&mut self, live: &mut [Trail]) {
        if self.entries.len() < 3 * self.len_after_compaction {
            return;
        }
        let mut is_live = vec![false; self.entries.len()];
        for trail in &*live {
            is_live[trail.0 as usize] = true;
        }
        for index in (1..self.entries.len()).rev() {
            is_live[self.entries[index].1.0 as usize] |= is_live[index];
        }
        let mut moved = vec![Self::EMPTY; self.entries.len()];
        let mut len = 1;
        for index in (1..self.entries.len()).filter(|&index| is_live[index]) {
            let (contact, before) = self.entries[index];
            self.entries[len] = (contact, moved[before.0 as usize]);
            moved[index] = Trail(len as u32);
            len += 1;
        }
        self.entries.truncate(len);
        self.len_after_compaction = len.max(1 << 12);
        for trail in live {
            *trail = moved[trail.0 as usize];
        }
    }
}
