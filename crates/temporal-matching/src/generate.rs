//! Seeded graphs with a small Δ-vertex cover number, on which the paper's algorithm is at home.

use rand::RngExt;
use tgraph_core::{Budget, Contact, ContactGraph, Time, random};

use crate::Error;

/// A graph in which, at each step from 0 to `steps - 1`, each of `hubs` vertices draws `draws`
/// partners from the other hubs and `leaves` further vertices.
///
/// The hubs, which are the lowest ids, cover every edge. So ν is at most `hubs` for every Δ.
///
/// # Errors
///
/// If there is no hub, leaf, draw or step, or the graph would not fit the default memory limit.
///
/// # Examples
///
/// ```
/// use temporal_matching::tgraph_core::Budget;
/// use temporal_matching::{generate, paper};
///
/// let graph = generate::hubs(2, 20, 1, 100, 7)?;
/// assert_eq!(paper::vertex_cover_number(&graph, 8, &Budget::new())?, 2);
/// # Ok::<(), temporal_matching::Error>(())
/// ```
pub fn hubs(
    hubs: usize,
    leaves: usize,
    draws: usize,
    steps: Time,
    seed: u64,
) -> Result<ContactGraph, Error> {
    let counts = [
        ("number of hubs", hubs as i128),
        ("number of leaves", leaves as i128),
        ("number of draws", draws as i128),
        ("number of steps", steps.into()),
    ];
    for (name, count) in counts {
        if !(1..1 << 30).contains(&count) {
            return Err(
                tgraph_core::Error::invalid(name, count, "at least 1 and below 2^30").into(),
            );
        }
    }
    let contact_count = hubs as u128 * draws as u128 * steps as u128;
    Budget::new().check_memory(64 * contact_count)?;

    let vertex_count = hubs + leaves;
    let mut rng = random::stream(seed, 0);
    let mut contacts = Vec::with_capacity(contact_count as usize);
    for time in 0..steps {
        for hub in 0..hubs as u32 {
            contacts.extend((0..draws).map(|_| {
                let other = rng.random_range(0..vertex_count as u32 - 1);
                Contact::new(hub, other + u32::from(other >= hub), time)
            }));
        }
    }
    Ok(ContactGraph::new(vertex_count, contacts)?)
}
