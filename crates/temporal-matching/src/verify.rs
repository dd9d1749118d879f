//! The check of a matching. It shares no code with the solvers.

use tgraph_core::{Contact, Describe, GraphRef, Names, Time, Vertex};

/// Why some contacts are not a matching.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// Δ or γ is zero or less.
    DeltaNotPositive {
        /// The value given.
        delta: Time,
    },
    /// A contact that the matching needs and the graph does not have.
    MissingContact {
        /// The contact.
        contact: Contact,
    },
    /// A vertex that is matched again too soon.
    TooClose {
        /// The vertex.
        vertex: Vertex,
        /// Its earlier contact.
        first: Contact,
        /// Its later contact.
        second: Contact,
        /// The time that it needs between them.
        delta: Time,
    },
}

/// Checks that `contacts`, in any order, are a Δ-temporal matching of `graph`.
///
/// # Errors
///
/// The first fault found. A contact that is listed twice is too close to itself.
///
/// # Complexity
///
/// O(k log m) for k of m contacts. Intervals are not expanded.
///
/// # Examples
///
/// ```
/// use temporal_matching::tgraph_core::ContactGraph;
/// use temporal_matching::{Violation, verify};
///
/// let graph = ContactGraph::from_triples([(0, 1, 0), (1, 2, 3)])?;
/// assert_eq!(verify(&graph, 3, graph.contacts()), Ok(()));
/// assert!(matches!(verify(&graph, 4, graph.contacts()), Err(Violation::TooClose { .. })));
/// # Ok::<(), temporal_matching::Error>(())
/// ```
pub fn verify<'a>(
    graph: impl Into<GraphRef<'a>>,
    delta: Time,
    contacts: &[Contact],
) -> Result<(), Violation> {
    let graph = graph.into();
    if delta < 1 {
        return Err(Violation::DeltaNotPositive { delta });
    }
    let mut appearances = Vec::with_capacity(2 * contacts.len());
    for (index, &contact) in contacts.iter().enumerate() {
        if !graph.contains(contact.u, contact.v, contact.time) {
            return Err(Violation::MissingContact { contact });
        }
        appearances.extend([contact.u, contact.v].map(|vertex| (vertex, contact.time, index)));
    }
    appearances.sort_unstable();
    for &[(vertex, earlier, first), (next, later, second)] in appearances.array_windows() {
        if vertex == next && later.abs_diff(earlier) < delta.unsigned_abs() {
            return Err(Violation::TooClose {
                vertex,
                first: contacts[first],
                second: contacts[second],
                delta,
            });
        }
    }
    Ok(())
}

impl Describe for Violation {
    fn describe(&self, names: &Names<'_>) -> String {
        match *self {
            Self::DeltaNotPositive { delta } => {
                format!("Δ is {}, but must be positive", names.time(delta))
            }
            Self::MissingContact { contact } => format!(
                "there is no edge between {} and {} at {}",
                names.vertex(contact.u),
                names.vertex(contact.v),
                names.time(contact.time)
            ),
            Self::TooClose {
                vertex,
                first,
                second,
                delta,
            } => {
                let partner = |c: Contact| names.vertex(if c.u == vertex { c.v } else { c.u });
                format!(
                    "{} is matched with {} at {} and with {} at {}, less than {} apart",
                    names.vertex(vertex),
                    partner(first),
                    names.time(first.time),
                    partner(second),
                    names.time(second.time),
                    names.time(delta)
                )
            }
        }
    }
}

tgraph_core::described_error!(Violation);
