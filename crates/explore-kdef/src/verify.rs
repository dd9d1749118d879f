//! The check of an answer. It shares no code with the solvers.

use std::collections::HashSet;
use tgraph_core::{Describe, GraphRef, Names, Rules, Time, Walk, WalkViolation};

/// Checks that `walk` is a strict walk in `graph`, and that the claims about it are true: whether
/// it is `complete`, how many vertices it has `visited`, and the `arrival_time` of the last new
/// one.
///
/// # Errors
///
/// The first thing that is wrong.
///
/// # Examples
///
/// ```
/// use explore_kdef::tgraph_core::{ContactGraph, Step, Vertex, Walk};
///
/// let graph = ContactGraph::from_triples([(0, 1, 4), (1, 2, 9)])?;
/// let walk = Walk::new(Vertex::new(0), vec![Step::new(0, 1, 4)]);
/// assert!(explore_kdef::verify(&graph, &walk, false, 2, Some(4)).is_ok());
/// assert!(explore_kdef::verify(&graph, &walk, true, 2, Some(4)).is_err());
/// # Ok::<(), explore_kdef::tgraph_core::Error>(())
/// ```
pub fn verify<'a>(
    graph: impl Into<GraphRef<'a>>,
    walk: &Walk,
    complete: bool,
    visited: usize,
    arrival_time: Option<Time>,
) -> Result<(), Violation> {
    let graph = graph.into();
    walk.verify(graph, Rules::new()).map_err(Violation::Walk)?;
    let mut seen = HashSet::from([walk.start()]);
    let mut last_new = None;
    for step in walk.steps() {
        if seen.insert(step.to) {
            last_new = Some(step.time);
        }
    }
    if seen.len() != visited {
        return Err(Violation::WrongCount {
            claimed: visited,
            actual: seen.len(),
        });
    }
    let vertex_count = graph.vertex_count();
    if complete != (visited == vertex_count) {
        return Err(Violation::WrongCompleteness {
            visited,
            vertex_count,
        });
    }
    if arrival_time != last_new {
        return Err(Violation::WrongArrival {
            claimed: arrival_time,
            actual: last_new,
        });
    }
    Ok(())
}

/// Why an answer is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// The walk is not a strict walk in the graph.
    Walk(WalkViolation),
    /// The walk visits another number of vertices.
    WrongCount {
        /// The number claimed.
        claimed: usize,
        /// The number that it visits.
        actual: usize,
    },
    /// A complete walk is called incomplete, or the reverse.
    WrongCompleteness {
        /// How many vertices it visits.
        visited: usize,
        /// How many the graph has.
        vertex_count: usize,
    },
    /// The last new vertex is reached at another time.
    WrongArrival {
        /// The time claimed.
        claimed: Option<Time>,
        /// The time at which it is reached.
        actual: Option<Time>,
    },
    /// The walk is better than its bounds allow.
    BeatsBound,
    /// The walk is not complete by the time guaranteed.
    MissesGuarantee {
        /// That time.
        guarantee: Time,
    },
}

impl Describe for Violation {
    fn describe(&self, names: &Names<'_>) -> String {
        let time = |time: Option<Time>| time.map_or("no time".to_owned(), |time| names.time(time));
        match *self {
            Self::Walk(violation) => violation.describe(names),
            Self::WrongCount { claimed, actual } => {
                format!("the walk visits {actual} vertices, not {claimed}")
            }
            Self::WrongCompleteness {
                visited,
                vertex_count,
            } => format!(
                "the walk is called {}, but visits {visited} of {vertex_count} vertices",
                if visited == vertex_count {
                    "incomplete"
                } else {
                    "complete"
                }
            ),
            Self::WrongArrival { claimed, actual } => format!(
                "the walk reaches its last new vertex at {}, not at {}",
                time(actual),
                time(claimed)
            ),
            Self::BeatsBound => "the walk is better than its bounds allow".to_owned(),
            Self::MissesGuarantee { guarantee } => {
                format!(
                    "the walk is not complete by {}, as guaranteed",
                    names.time(guarantee)
                )
            }
        }
    }
}

tgraph_core::described_error!(Violation);
