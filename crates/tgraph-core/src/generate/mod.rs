//! Seeded random graphs. The same arguments always give the same graph.
//!
//! Times run from 0 to `steps - 1`. Repeated draws are merged, so a graph may hold fewer edges than
//! were drawn.
//!
//! # Examples
//!
//! ```
//! use tgraph_core::generate;
//!
//! let graph = generate::uniform_contacts(50, 400, 1_000, 7)?;
//! assert_eq!(graph.vertex_count(), 50);
//! assert_eq!(graph, generate::uniform_contacts(50, 400, 1_000, 7)?);
//! # Ok::<(), tgraph_core::Error>(())
//! ```

mod travel;

pub use travel::{contact_plan, timetable};

use rand::RngExt;

use crate::graph::elements::check_counts;
use crate::random::{Stream, stream};
use crate::{Budget, Contact, ContactGraph, Error, Interval, IntervalGraph, Time};

/// Draws `contacts` contacts, each between a uniform pair at a uniform time.
///
/// # Errors
///
/// If there are fewer than two vertices, no steps, or more than fits the default memory limit.
pub fn uniform_contacts(
    vertices: usize,
    contacts: usize,
    steps: Time,
    seed: u64,
) -> Result<ContactGraph, Error> {
    let mut rng = checked_stream(vertices, contacts, steps, seed)?;
    let drawn = (0..contacts).map(|_| {
        let (u, v) = uniform_pair(vertices, &mut rng);
        Contact::new(u, v, rng.random_range(0..steps))
    });
    ContactGraph::new(vertices, drawn.collect())
}

/// Draws `contacts` contacts that resemble a log of meetings: a few vertices take part in many, and
/// a pair that meets stays in contact for a geometric number of steps, four on average.
///
/// # Errors
///
/// As for [`uniform_contacts`].
pub fn bursty_contacts(
    vertices: usize,
    contacts: usize,
    steps: Time,
    seed: u64,
) -> Result<ContactGraph, Error> {
    let mut rng = checked_stream(vertices, contacts, steps, seed)?;
    let mut drawn: Vec<Contact> = Vec::with_capacity(contacts);
    while drawn.len() < contacts {
        let contact = match drawn.last() {
            Some(&last) if last.time + 1 < steps && rng.random_ratio(3, 4) => Contact {
                time: last.time + 1,
                ..last
            },
            _ => {
                // Drawing again below the smaller end favours low ids.
                let (u, v) = uniform_pair(vertices, &mut rng);
                let busy = rng.random_range(0..=u.min(v));
                Contact::new(busy, u.max(v), rng.random_range(0..steps))
            }
        };
        drawn.push(contact);
    }
    ContactGraph::new(vertices, drawn)
}

/// Draws `intervals` intervals, each between a uniform pair, with a uniform start and a uniform
/// length of 1 to `longest` steps, cut off at the last step.
///
/// # Errors
///
/// If `longest` is not positive, and as for [`uniform_contacts`].
pub fn uniform_intervals(
    vertices: usize,
    intervals: usize,
    steps: Time,
    longest: Time,
    seed: u64,
) -> Result<IntervalGraph, Error> {
    let mut rng = checked_stream(vertices, intervals, steps, seed)?;
    if longest < 1 {
        return Err(Error::invalid("longest interval", longest, "at least 1"));
    }
    let drawn = (0..intervals).map(|_| {
        let (u, v) = uniform_pair(vertices, &mut rng);
        let start = rng.random_range(0..steps);
        Interval::new(
            u,
            v,
            start,
            start
                .saturating_add(rng.random_range(0..longest))
                .min(steps - 1),
        )
    });
    IntervalGraph::new(vertices, drawn.collect())
}

fn checked_stream(vertices: usize, edges: usize, steps: Time, seed: u64) -> Result<Stream, Error> {
    check_counts(vertices, edges)?;
    if vertices < 2 {
        return Err(Error::invalid("number of vertices", vertices, "at least 2"));
    }
    if steps < 1 {
        return Err(Error::invalid("number of steps", steps, "at least 1"));
    }
    // Enough for either kind of graph while it is built, and for labels.
    Budget::new().check_memory(96 * (vertices as u128 + edges as u128))?;
    Ok(stream(seed, 0))
}

fn uniform_pair(vertices: usize, rng: &mut Stream) -> (u32, u32) {
    let u = rng.random_range(0..vertices as u32);
    let other = rng.random_range(0..vertices as u32 - 1);
    (u, other + u32::from(other >= u))
}
