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
