//! What is left to decide once some contacts have been given to one of their ends.
//!
//! A vertex that must be active at some times splits into two independent members: its start, which
//! can only move earlier, and its end, which can only move later.

use crate::instance::Instance;

const UNSEEN: u32 = u32::MAX;

/// A tick at which a member is active already. The Lagrangian bound treats it as a contact that pays
/// more than any interval costs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Anchor {
    None,
    /// Before all of its contacts.
    Before(u64),
    /// After all of its contacts.
    After(u64),
}

impl Anchor {
    /// The tick, if a scan in this direction starts from it.
    pub(super) fn behind(self, is_forward: bool) -> Option<u64> {
        match (self, is_forward) {
            (Self::Before(tick), true) | (Self::After(tick), false) => Some(tick),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) vertex: u32,
    pub(super) anchor: Anchor,
}

/// A contact between two members, with its price in the lower bound.
#[derive(Clone, Copy)]
pub(super) struct Priced {
    pub(super) ends: [u32; 2],
    pub(super) tick: u64,
    pub(super) price: f64,
}

/// A member, or on a trail a vertex, and a tick at which it must be active.
pub(super) type Duty = (u32, u64);

pub(super) struct Subproblem {
    pub(super) members: Vec<Member>,
    /// In time order.
    pub(super) contacts: Vec<Priced>,
    /// No tick of the instance is later.
    pub(super) horizon: u64,
}

/// The first and last tick of a member, or `(MAX, 0)` for none.
type Extent = (u64, u64);
const NO_EXTENT: Extent = (u64::MAX, 0);

fn include(extent: &mut Extent, tick: u64) {
    *extent = (extent.0.min(tick), extent.1.max(tick));
}

impl Subproblem {
    pub(super) fn whole(instance: &Instance) -> Self {
        let members = instance.vertices().map(|vertex| Member {
            vertex,
            anchor: Anchor::None,
        });
        let contacts = instance.links.iter().map(|link| Priced {
            ends: [link.u, link.v],
            tick: instance.tick(link.rank),
            price: 0.0,
        });
        Self {
            members: members.collect(),
            contacts: contacts.collect(),
            horizon: instance.horizon(),
        }
    }

    /// What remains after `duties`, and what they cost. They go on the trail, by vertex.
    pub(super) fn after(&self, duties: &[Duty], trail: &mut Vec<Duty>) -> (Self, u128) {
        let anchored = |member: &Member| match member.anchor {
            Anchor::None => NO_EXTENT,
            Anchor::Before(tick) | Anchor::After(tick) => (tick, tick),
        };
        let mut active: Vec<Extent> = self.members.iter().map(anchored).collect();
        for &(member, tick) in duties {
            include(&mut active[member as usize], tick);
        }
        let mut cost = 0;
        for (member, &(first, last)) in self.members.iter().zip(&active) {
            if (first, last) != anchored(member) {
                cost += u128::from(last - first);
                trail.extend([(member.vertex, first), (member.vertex, last)]);
            }
        }

        let mut members = Vec::with_capacity(self.members.len() + 1);
        let mut contacts = Vec::with_capacity(self.contacts.len());
        let mut new_ids = vec![[UNSEEN; 2]; self.members.len()];
        for &contact in &self.contacts {
            let [(a, b), (c, d)] = contact.ends.map(|member| active[member as usize]);
            if (a..=b).contains(&contact.tick) || (c..=d).contains(&contact.tick) {
                continue;
            }
            let ends = contact.ends.map(|member| {
                let (side, anchor) = match active[member as usize] {
                    NO_EXTENT => (0, Anchor::None),
                    (first, _) if contact.tick < first => (0, Anchor::After(first)),
                    (_, last) => (1, Anchor::Before(last)),
                };
                let id = &mut new_ids[member as usize][side];
                if *id == UNSEEN {
                    *id = members.len() as u32;
                    let vertex = self.members[member as usize].vertex;
                    members.push(Member { vertex, anchor });
                }
                *id
            });
            contacts.push(Priced { ends, ..contact });
        }
        (
            Self {
                members,
                contacts,
                horizon: self.horizon,
            },
            cost,
        )
    }

    /// The duties that cost nothing: those of unanchored members whose contacts are simultaneous.
    pub(super) fn free_duties(&self) -> Vec<Duty> {
        let mut extents = vec![NO_EXTENT; self.members.len()];
        for contact in &self.contacts {
            for member in contact.ends {
                include(&mut extents[member as usize], contact.tick);
            }
        }
        (0..)
            .zip(self.members.iter().zip(extents))
            .filter(|(_, (member, (first, last)))| member.anchor == Anchor::None && first == last)
            .map(|(id, (_, (tick, _)))| (id, tick))
            .collect()
    }
}
