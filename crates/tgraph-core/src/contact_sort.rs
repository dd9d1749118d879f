//! From contacts as written to the canonical order of a graph.

use rayon::prelude::*;

use crate::elements::{Contact, Directions};

/// Drops loops, puts the smaller end first, sorts and merges repeats. Returns the directions in
/// which each remaining contact was written.
pub(crate) fn sort_and_merge(contacts: &mut Vec<Contact>) -> Vec<Directions> {
    contacts.par_sort_unstable_by_key(|contact| contact.normalized());
    let mut directions: Vec<Directions> = Vec::with_capacity(contacts.len());
    let mut previous = None;
    contacts.retain_mut(|contact| {
        if contact.u == contact.v {
            return false;
        }
        let written = Directions::of(*contact);
        *contact = contact.normalized();
        let repeated = previous.replace(*contact) == Some(*contact);
        match directions.last_mut() {
            Some(last) if repeated => *last = last.union(written),
            _ => directions.push(written),
        }
        !repeated
    });
    directions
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
