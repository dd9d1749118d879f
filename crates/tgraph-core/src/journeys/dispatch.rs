//! Picks the method for a query, and checks its memory first.

use super::departures::Departures;
use super::label_scan::{Criterion, LabelScan};
use super::routes::Store;
use super::{
    Journeys, Metric, Query, Routes, connection_search, foremost_scan, interval_search, sweep,
    timetable_scan, window_search,
};
use crate::{
    AnyGraphRef, Budget, ConnectionGraph, ContactGraph, Error, GraphRef, IntervalGraph, Rules,
};

/// Intervals are expanded while they hold at most this many contacts each, on average. A scan of a
/// contact costs about a thirtieth of the search of a window.
const SHORT_INTERVAL: u128 = 32;

/// The best journeys that `query` asks for, in a graph of any kind.
///
/// # Errors
///
/// If the query has no source or names a vertex that the graph lacks; [`Error::OverLimit`];
/// [`Error::Stopped`]; and, with a longest wait on long windows, [`Error::TooManyLaps`].
///
/// # Complexity
///
/// One pass, `O(n + m log m)` at most, on contacts and on connections that leave at one instant.
/// Long windows are never expanded: see `docs/journeys.md`.
///
/// # Examples
///
/// ```
/// use tgraph_core::journeys::{Query, search};
/// use tgraph_core::{Budget, Connection, ConnectionGraph, Vertex};
///
/// let trains = vec![Connection::at(0, 1, 200, 100), Connection::at(1, 2, 400, 100)];
/// let graph = ConnectionGraph::new(3, trains)?;
/// let (home, office) = (Vertex::new(0), Vertex::new(2));
///
/// let from_home = Query::from_sources([home]);
/// assert_eq!(search(&graph, &from_home, &Budget::new())?.value(office), Some(500));
/// let impatient = from_home.with_max_wait(60);
/// assert_eq!(search(&graph, &impatient, &Budget::new())?.value(office), None);
/// let to_office = Query::to_target(office);
/// assert_eq!(search(&graph, &to_office, &Budget::new())?.value(home), Some(200));
/// # Ok::<(), tgraph_core::Error>(())
/// ```
pub fn search<'a>(
    graph: impl Into<AnyGraphRef<'a>>,
    query: &Query,
    budget: &Budget,
) -> Result<Routes, Error> {
    let graph = graph.into();
    let vertex_count = graph.vertex_count();
    match query.anchors.last() {
        None => return Err(Error::invalid("number of sources", 0, "at least 1")),
        Some(&vertex) if vertex.index() >= vertex_count => {
            return Err(Error::UnknownVertex {
                vertex,
                vertex_count,
            });
        }
        Some(_) => {}
    }
    if query.is_backward {
        budget.check_memory(graph.bytes_to_rebuild())?;
        let mirror = graph.mirrored();
        let budget = budget.holding(mirror.view().bytes());
        return search(&mirror, &query.mirrored(), &budget).map(Routes::mirrored);
    }
    let store = match graph {
        AnyGraphRef::Temporal(GraphRef::Contacts(graph)) => {
            Store::Tree(on_contacts(graph, query, budget)?)
        }
        AnyGraphRef::Temporal(GraphRef::Intervals(graph)) => on_intervals(graph, query, budget)?,
        AnyGraphRef::Connections(graph) => on_connections(graph, query, budget)?,
    };
    Ok(Routes::new(store, vertex_count, query.metric))
}

fn on_contacts(graph: &ContactGraph, query: &Query, budget: &Budget) -> Result<Journeys, Error> {
    if query.max_wait.is_some() {
        return sweep::contacts(graph, query, budget);
    }
    budget.check_memory(if query.metric == Metric::Foremost {
        foremost_scan::bytes(graph, query.rules)
    } else {
        LabelScan::bytes(graph, query.rules)
    })?;
    Ok(scan_contacts(graph, query))
}

/// For a query with no longest wait.
pub(super) fn scan_contacts(graph: &ContactGraph, query: &Query) -> Journeys {
    let (sources, rules) = (query.anchors.as_slice(), query.rules);
    let scan = |criterion| LabelScan::new(graph, sources, rules, criterion);
    match query.metric {
        Metric::Foremost => foremost_scan::foremost(graph, sources, rules),
        Metric::Latest => scan(Criterion::LatestDeparture).best_journeys(),
        Metric::Fastest => scan(Criterion::LatestDeparture).fastest_journeys(),
        Metric::Hops => scan(Criterion::FewestHops).best_journeys(),
    }
}

/// For the foremost journeys or the fewest hops, with no longest wait.
pub(super) fn search_intervals(graph: &IntervalGraph, query: &Query) -> Journeys {
    if query.metric == Metric::Hops {
        interval_search::fewest_hops(graph, &query.anchors, query.rules)
    } else {
        interval_search::foremost(graph, &query.anchors, query.rules)
    }
}

fn on_intervals(graph: &IntervalGraph, query: &Query, budget: &Budget) -> Result<Store, Error> {
    let rules = query.rules;
    if query.max_wait.is_none() && !query.metric.needs_departure() {
        budget.check_memory(interval_search::bytes(graph))?;
        return Ok(Store::Tree(search_intervals(graph, query)));
    }
    if let Some(contacts) = expanded_if_short(graph, rules, budget) {
        let budget = budget.holding(AnyGraphRef::from(&contacts).bytes());
        return on_contacts(&contacts, query, &budget).map(Store::Tree);
    }
    let departures = Departures::of_intervals(graph, rules, budget)?;
    window_search::run(&departures, query, &budget.holding(departures.bytes())).map(Store::Trails)
}

/// The contacts in the rules' window, if they are few for the intervals and fit in memory.
pub(crate) fn expanded_if_short(
    graph: &IntervalGraph,
    rules: Rules,
    budget: &Budget,
) -> Option<ContactGraph> {
    let cut = (graph.intervals()).filter_map(|all| all.window().intersection(rules.window));
    let (intervals, contacts) = cut.fold((0, 0), |(intervals, contacts), window| {
        (intervals + 1, contacts + u128::from(window.steps()))
    });
    if contacts > SHORT_INTERVAL * intervals {
        return None;
    }
    graph.expand(rules.window, budget).ok()
}

fn on_connections(graph: &ConnectionGraph, query: &Query, budget: &Budget) -> Result<Store, Error> {
    let (sources, window) = (query.anchors.as_slice(), query.rules.window);
    let is_plain = query.metric == Metric::Foremost && query.max_wait.is_none();
    if !graph.has_windows() {
        if !is_plain {
            return sweep::timetable(graph, query, budget).map(Store::Tree);
        }
        budget.check_memory(timetable_scan::bytes(graph))?;
        return Ok(Store::Arrivals(timetable_scan::foremost(
            graph, sources, window,
        )));
    }
    let departures = Departures::of_connections(graph, window, budget)?;
    let budget = budget.holding(departures.bytes());
    if is_plain {
        budget.check_memory(connection_search::bytes(&departures))?;
        return Ok(Store::Arrivals(connection_search::foremost(
            &departures,
            sources,
        )));
    }
    window_search::run(&departures, query, &budget).map(Store::Trails)
}
