//! Best journeys, and reachability from all sources.
//!
//! A journey is a temporal walk that keeps the given [`Rules`]. Start with [`search`] and
//! [`count_reached`], which take a graph of any kind, and a longest wait. The other functions are
//! short forms that run the same methods on contacts or intervals. Below, `n` counts vertices, and
//! `m` the contacts in the rules' window or the intervals.
//!
//! # Examples
//!
//! ```
//! use tgraph_core::{Budget, ContactGraph, Rules, Vertex, journeys};
//!
//! // Two early hops through 1, or one late hop.
//! let graph = ContactGraph::from_triples([(0, 1, 1), (1, 2, 4), (0, 2, 9)])?;
//! let (source, target) = (Vertex::new(0), Vertex::new(2));
//! let foremost = journeys::foremost(&graph, source, Rules::new())?;
//! assert_eq!(foremost.arrival(target), Some(4));
//! let fastest = journeys::fastest(&graph, source, Rules::new(), &Budget::new())?;
//! assert_eq!(fastest.arrival(target), Some(9));
//! # Ok::<(), tgraph_core::Error>(())
//! ```

mod arrivals;
mod connection_search;
mod departures;
mod dispatch;
mod each_source;
mod envelope;
mod foremost_scan;
mod interval_search;
mod label_scan;
mod lane_program;
mod laps;
mod query;
mod reach;
mod routes;
mod sweep;
mod timetable_scan;
mod trail;
mod tree;
mod window_search;

pub(crate) use departures::Departures;
pub(crate) use dispatch::expanded_if_short;
pub use dispatch::search;
pub(crate) use each_source::in_order;
pub use each_source::search_each;
pub(crate) use label_scan::{Criterion, LabelScan};
pub use query::{Metric, Query};
pub use reach::{count_reached, reach_counts};
pub use routes::Routes;
pub use tree::Journeys;
pub(crate) use window_search::{Delay, delays};

use crate::{Budget, Error, GraphRef, Rules, Vertex};

/// For each vertex, a journey from `source` that arrives first.
///
/// A short form of [`search`] with [`Metric::Foremost`].
///
/// # Errors
///
/// If the graph lacks `source`.
///
/// # Complexity
///
/// `O(n + m)` on contacts, with a factor `log m` on simultaneous ones if not strict.
/// `O(n + m log m)` on intervals, which are not expanded.
pub fn foremost<'a>(
    graph: impl Into<GraphRef<'a>>,
    source: Vertex,
    rules: Rules,
) -> Result<Journeys, Error> {
    from_one_source(
        graph.into(),
        source,
        Metric::Foremost,
        rules,
        &Budget::new(),
    )
}

/// For each vertex, a journey from `source` that departs last.
///
/// A short form of [`search`] with [`Metric::Latest`]. Unlike that, it expands intervals of any length.
///
/// # Errors
///
/// If the graph lacks `source`, or the intervals in the window are
/// [too long to expand](crate::IntervalGraph::to_contacts).
///
/// # Complexity
///
/// `O(n + m)`, with a factor `log m` on simultaneous contacts if not strict.
pub fn latest<'a>(
    graph: impl Into<GraphRef<'a>>,
    source: Vertex,
    rules: Rules,
    budget: &Budget,
) -> Result<Journeys, Error> {
    from_one_source(graph.into(), source, Metric::Latest, rules, budget)
}

/// For each vertex, a journey from `source` with the least time from its first edge to its last.
///
/// A short form of [`search`] with [`Metric::Fastest`]. Unlike that, it expands intervals of any length.
///
/// # Errors
///
/// As for [`latest`].
///
/// # Complexity
///
/// As for [`latest`].
pub fn fastest<'a>(
    graph: impl Into<GraphRef<'a>>,
    source: Vertex,
    rules: Rules,
    budget: &Budget,
) -> Result<Journeys, Error> {
    from_one_source(graph.into(), source, Metric::Fastest, rules, budget)
}

/// For each vertex, a journey from `source` with the fewest edges.
///
/// A short form of [`search`] with [`Metric::Hops`].
///
/// # Errors
///
/// If the graph lacks `source`.
///
/// # Complexity
///
/// As for [`latest`] on contacts. On intervals, which are not expanded, each vertex is scanned once
/// for each number of hops that reaches it sooner than fewer hops do.
pub fn fewest_hops<'a>(
    graph: impl Into<GraphRef<'a>>,
    source: Vertex,
    rules: Rules,
) -> Result<Journeys, Error> {
    from_one_source(graph.into(), source, Metric::Hops, rules, &Budget::new())
}

/// What [`search`] runs, but for one case: where it would search long intervals by stretches, whose
/// answer is no [`Journeys`], they are expanded.
fn from_one_source(
    graph: GraphRef<'_>,
    source: Vertex,
    metric: Metric,
    rules: Rules,
    budget: &Budget,
) -> Result<Journeys, Error> {
    graph.check_vertex(source)?;
    let query = Query::from_sources([source])
        .with_metric(metric)
        .with_rules(rules);
    Ok(match graph {
        GraphRef::Contacts(graph) => dispatch::scan_contacts(graph, &query),
        GraphRef::Intervals(graph) if metric.needs_departure() => {
            dispatch::scan_contacts(&graph.expand(rules.window, budget)?, &query)
        }
        GraphRef::Intervals(graph) => dispatch::search_intervals(graph, &query),
    })
}
