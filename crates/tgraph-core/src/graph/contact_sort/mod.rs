//! From contacts as written to the canonical order of a graph.
//!
//! Most files come in time order, so that is established first and only where needed. Simultaneous
//! contacts are then sorted and merged in pieces, on all threads.

mod by_time;
mod stretches;

use rayon::prelude::*;

use crate::graph::elements::{Contact, Directions, Vertex};

/// About this many contacts make one thread's piece of work.
const PIECE: usize = 1 << 15;

/// Drops loops, puts the smaller end first, sorts and merges repeats. Returns the directions in
/// which each remaining contact was written.
pub(crate) fn sort_and_merge(
    contacts: &mut Vec<Contact>,
    is_in_time_order: bool,
) -> Vec<Directions> {
    if !is_in_time_order && !stretches::mend(contacts) {
        by_time::sort(contacts);
    }
    let mut directions = vec![Directions::BOTH; contacts.len()];
    let mut pieces = Vec::new();
    let mut rest = (contacts.as_mut_slice(), directions.as_mut_slice());
    while let Some(last) = rest.0[..rest.0.len().min(PIECE)].last().copied() {
        let length = rest.0.partition_point(|contact| contact.time <= last.time);
        let (contacts, directions) = (rest.0.split_at_mut(length), rest.1.split_at_mut(length));
        pieces.push((contacts.0, directions.0));
        rest = (contacts.1, directions.1);
    }
    let lengths: Vec<(usize, usize)> = pieces
        .into_par_iter()
        .map(|(contacts, directions)| (contacts.len(), merge_piece(contacts, directions)))
        .collect();

    let (mut start, mut total) = (0, 0);
    for (length, kept) in lengths {
        if start != total {
            contacts.copy_within(start..start + kept, total);
            directions.copy_within(start..start + kept, total);
        }
        (start, total) = (start + length, total + kept);
    }
    contacts.truncate(total);
    contacts.shrink_to_fit();
    directions.truncate(total);
    directions
}

/// Moves the distinct contacts of a piece that is in time order to its front, and counts them.
fn merge_piece(contacts: &mut [Contact], directions: &mut [Directions]) -> usize {
    let (mut next, mut kept) = (0, 0);
    let mut keys = Vec::new();
    while let Some(&Contact { time, .. }) = contacts.get(next) {
        keys.clear();
        let simultaneous = contacts[next..]
            .iter()
            .take_while(|contact| contact.time == time);
        keys.extend(simultaneous.map(|&contact| EndsKey::of(contact)));
        next += keys.len();
        if keys.len() > PIECE {
            keys.par_sort_unstable();
        } else {
            keys.sort_unstable();
        }
        let mut previous = None;
        for key in &keys {
            let (u, v) = key.ends();
            if u == v {
                continue;
            }
            if previous.replace((u, v)) == Some((u, v)) {
                directions[kept - 1] = directions[kept - 1].union(key.direction());
            } else {
                (contacts[kept], directions[kept]) = (Contact { time, u, v }, key.direction());
                kept += 1;
            }
        }
    }
    kept
}

/// The smaller end, the larger, and a last bit for the direction. Ids have 31 bits at most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct EndsKey(u64);

impl EndsKey {
    #[inline]
    fn of(contact: Contact) -> Self {
        let (u, v) = (u64::from(contact.u.id()), u64::from(contact.v.id()));
        Self(u.min(v) << 32 | u.max(v) << 1 | u64::from(u > v))
    }

    #[inline]
    fn ends(self) -> (Vertex, Vertex) {
        (
            Vertex::new((self.0 >> 32) as u32),
            Vertex::new(self.0 as u32 >> 1),
        )
    }

    #[inline]
    fn direction(self) -> Directions {
        if self.0 & 1 == 0 {
            Directions::FORWARD
        } else {
            Directions::BACKWARD
        }
    }
}

/// Whether `contacts` are as [`sort_and_merge`] leaves valid ones.
#[cfg(feature = "io")]
pub(crate) fn is_canonical(contacts: &[Contact], vertex_count: usize) -> bool {
    const RUN: usize = 1 << 16;
    let is_valid = |contact: &Contact| {
        (contact.u < contact.v)
            & (contact.v.index() < vertex_count)
            & crate::Window::ALL.contains(contact.time)
    };
    // Each run starts with the last contact of the run before.
    (0..contacts.len().div_ceil(RUN))
        .into_par_iter()
        .all(|run| {
            let run = &contacts[(run * RUN).saturating_sub(1)..contacts.len().min((run + 1) * RUN)];
            let is_in_order =
                |pair: &[Contact]| (wide_key(pair[0]) < wide_key(pair[1])) & is_valid(&pair[1]);
            is_valid(&run[0])
                && run
                    .windows(2)
                    .fold(true, |all, pair| all & is_in_order(pair))
        })
}

/// An integer with the order of the contact.
#[cfg(feature = "io")]
#[inline]
fn wide_key(contact: Contact) -> i128 {
    i128::from(contact.time) << 64
        | i128::from(u64::from(contact.u.id()) << 32 | u64::from(contact.v.id()))
}
