#![doc = include_str!("../README.md")]

mod answer;
mod bound;
mod curve;
mod error;
pub mod generate;
mod instance;
mod options;
pub mod paper;
mod reduce;
mod rows;
mod search;
mod timeline;
mod tuning;
mod verify;

pub use tgraph_core;
pub use tgraph_search;

pub use answer::Cover;
pub use curve::span_curve;
pub use error::Error;
pub use options::{Algorithm, Objective, Options};
pub use timeline::Activity;
pub use verify::{Violation, verify, verify_intervals};

use tgraph_core::GraphRef;

use crate::search::{Goal, longest, several, single};
use crate::timeline::{Bounded, rows_of};
use crate::tuning::memory::{BYTES_PER_CONTACT, BYTES_PER_VERTEX};
use crate::tuning::several::EXPANSION;

/// Finds intervals for each vertex such that every contact has an active end, and the intervals
/// are short. An edge that lasts must have an active end at each of its times.
///
/// `Auto` and `Exact` take time and memory by the rows, however long those last. The paper's
/// algorithms first expand a graph of intervals to contacts, within the memory limit.
///
/// # Errors
///
/// [`Algorithm::Auto`] fails only on the memory limit, or if 0 intervals are allowed. A named
/// algorithm also fails on an input or options that it does not suit, or if it is stopped before it
/// has a cover.
///
/// # Complexity
///
/// See [`Algorithm`].
///
/// # Examples
///
/// ```
/// use timeline_cover::tgraph_core::ContactGraph;
/// use timeline_cover::{Objective, Options, solve};
///
/// let graph = ContactGraph::from_triples((0..6).map(|time| (0, 1, time)))?;
/// assert_eq!(solve(&graph, &Options::new())?.span(), 4);
/// let longest = Options::new().with_objective(Objective::Max);
/// assert_eq!(solve(&graph, &longest)?.span(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve<'a>(graph: impl Into<GraphRef<'a>>, options: &Options) -> Result<Cover, Error> {
    let graph = graph.into();
    options.check()?;
    let is_brief = || graph.contact_count() <= EXPANSION * rows_of(graph).count() as u128;
    let found = if options.is_from_paper() || (options.intervals == 1 && is_brief()) {
        solve_contacts(graph, options)?.into()
    } else if options.objective == Objective::Max {
        longest::least_longest_span(graph, options)?
    } else {
        several::least_total_span(graph, options)?
    };
    Ok(Cover::new(graph, found, options))
}

/// One interval for each vertex, on the graph's contacts.
fn solve_contacts(graph: GraphRef<'_>, options: &Options) -> Result<Bounded, Error> {
    let budget = &options.budget;
    budget.check_memory(
        graph.contact_count() * BYTES_PER_CONTACT + graph.vertex_count() as u128 * BYTES_PER_VERTEX,
    )?;
    let graph = &*graph.to_contacts(budget)?;
    if options.objective == Objective::Max {
        return Ok(single::least_maximum_span(graph, budget));
    }
    let with_bound = |timeline| single::with_bound(graph, timeline, budget);
    Ok(match options.algorithm {
        Algorithm::Auto | Algorithm::Exact => {
            single::least_total_span(graph, Goal::of(options.algorithm), options)?
        }
        Algorithm::Rounding => with_bound(paper::rounding_cover(graph, options.seed, budget)?),
        Algorithm::Derandomized => with_bound(paper::derandomized_cover(graph, budget)?),
        Algorithm::Feedback => with_bound(paper::feedback_cover(graph, budget)?),
        Algorithm::Kernel => paper::kernel_cover(graph, options)?,
    })
}
