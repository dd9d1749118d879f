//! Puts a request's searches to the graph, or to its timetable.

use std::borrow::Cow;

use tgraph_core::io::OptionName;
use tgraph_core::timetable::{self, Checker, Journey, Timetable};
use tgraph_core::{
    AnyGraphRef, Budget, Connection, ConnectionGraph, ContactGraph, GraphRef, Itinerary, Rules,
    Vertex, Window, journeys,
};

use super::report::Metric;
use super::request::Reach;
use crate::error::usage;
use crate::load::Graph;
use crate::result::Leg;
use crate::{Error, Result};

/// Where a search starts.
#[derive(Clone, Copy)]
pub(super) enum Anchor<'a> {
    Sources(&'a [Vertex]),
    Target(Vertex),
}

/// A journey that has passed its check.
pub(super) struct Found {
    pub(super) walk: Itinerary,
    /// Only on a timetable.
    pub(super) legs: Option<Vec<Leg>>,
}

/// What a search finds: each vertex's value, and the journey to one, if that was asked for.
pub(super) struct Best {
    pub(super) values: Vec<(Vertex, i128)>,
    pub(super) journey: Option<Found>,
}

pub(super) struct Router<'a> {
    graph: &'a Graph,
    timetable: Option<Cow<'a, Timetable>>,
    rules: Rules,
    window: Window,
    max_wait: Option<u64>,
    max_changes: Option<usize>,
    budget: Budget,
}

impl<'a> Router<'a> {
    pub(super) fn new(request: &Reach, graph: &'a Graph, budget: &Budget) -> Result<Self> {
        let (rules, max_wait) = request.rules(graph)?;
        let timetable = request.timetable(graph, budget)?;
        let mut budget = graph.beside(budget);
        if let Some(Cow::Owned(made)) = &timetable {
            budget = budget.holding(made.bytes());
        }
        Ok(Self {
            graph,
            timetable,
            rules,
            window: request.window(graph)?,
            max_wait,
            max_changes: request.max_changes,
            budget,
        })
    }

    pub(super) fn has_timetable(&self) -> bool {
        self.timetable.is_some()
    }

    fn edges(&self) -> AnyGraphRef<'a> {
        self.graph.dataset().graph()
    }

    fn refusal(&self) -> impl Fn(tgraph_core::Error) -> Error {
        Error::described(self.graph.names())
    }

    fn plain_query(&self, anchor: Anchor<'_>, metric: Metric) -> journeys::Query {
        let query = match anchor {
            Anchor::Sources(sources) => journeys::Query::from_sources(sources.to_vec()),
            Anchor::Target(target) => journeys::Query::to_target(target),
        };
        let query = query.with_metric(metric.into()).with_rules(self.rules);
        query.with_max_wait(self.max_wait)
    }

    fn timetable_query(&self, anchor: Anchor<'_>, metric: Metric) -> timetable::Query {
        let query = match anchor {
            Anchor::Sources(sources) => timetable::Query::from_sources(sources.to_vec()),
            Anchor::Target(target) => timetable::Query::to_target(target),
        };
        (query.with_metric(metric.into()))
            .with_window(self.window)
            .with_max_wait(self.max_wait)
            .with_max_changes(self.max_changes)
    }

    /// The best values, and the best journey between the anchor and `other`.
    pub(super) fn best(
        &self,
        anchor: Anchor<'_>,
        metric: Metric,
        other: Option<Vertex>,
    ) -> Result<Best> {
        let Some(timetable) = &self.timetable else {
            let query = self.plain_query(anchor, metric);
            let routes = journeys::search(self.edges(), &query, &self.budget);
            let routes = routes.map_err(self.refusal())?;
            let walk = other.and_then(|other| routes.itinerary(other));
            return Ok(Best {
                values: routes.values().collect(),
                journey: walk.map(|walk| self.checked_walk(walk)).transpose()?,
            });
        };
        let query = self.timetable_query(anchor, metric);
        let values = timetable.search(&query, &self.budget);
        let values = values.map_err(self.refusal())?;
        let journey = other.map(|other| timetable.journey(&query, other, &self.budget));
        let journey = journey.transpose().map_err(self.refusal())?.flatten();
        let journey = self.checked_journeys(timetable, journey.as_slice())?.pop();
        Ok(Best { values, journey })
    }

    /// The journeys that no other beats, each with its changes.
    pub(super) fn profile(
        &self,
        sources: &[Vertex],
        target: Vertex,
    ) -> Result<Vec<(Found, usize)>> {
        let Some(timetable) = &self.timetable else {
            return Err(Error::usage("a profile needs a timetable"));
        };
        let query = self.timetable_query(Anchor::Sources(sources), Metric::Foremost);
        let journeys = timetable.profile(&query, target, &self.budget);
        let journeys = journeys.map_err(self.refusal())?;
        let found = self.checked_journeys(timetable, &journeys)?;
        Ok((found.into_iter().zip(journeys.iter().map(Journey::changes))).collect())
    }

    fn checked_walk(&self, walk: Itinerary) -> Result<Found> {
        let waits = walk.verify_waits(self.max_wait.unwrap_or(u64::MAX));
        let outcome = walk.verify(self.edges(), self.rules).and(waits);
        outcome.map_err(Error::failed_check(self.graph.names()))?;
        Ok(Found { walk, legs: None })
    }

    fn checked_journeys(&self, timetable: &Timetable, journeys: &[Journey]) -> Result<Vec<Found>> {
        if journeys.is_empty() {
            return Ok(Vec::new());
        }
        let checker = Checker::new(timetable)
            .with_window(self.window)
            .with_max_wait(self.max_wait.unwrap_or(u64::MAX), []);
        let checked = journeys.iter().map(|journey| {
            (checker.check(journey)).map_err(Error::failed_check(self.graph.names()))?;
            Ok(Found {
                walk: journey.itinerary(timetable),
                legs: Some(Leg::all(journey, timetable, self.graph)),
            })
        });
        checked.collect()
    }

    /// Gives `visit` the values from each source alone, until it returns false.
    pub(super) fn each(
        &self,
        sources: &[Vertex],
        metric: Metric,
        visit: impl FnMut(Vertex, &[(Vertex, i128)]) -> bool,
    ) -> Result<()> {
        let anchor = Anchor::Sources(sources);
        let outcome = match &self.timetable {
            _ if sources.is_empty() => Ok(()),
            Some(timetable) => {
                timetable.search_each(&self.timetable_query(anchor, metric), &self.budget, visit)
            }
            None => {
                let query = self.plain_query(anchor, metric);
                journeys::search_each(self.edges(), &query, &self.budget, visit)
            }
        };
        outcome.map_err(self.refusal())
    }

    pub(super) fn vertices(&self) -> Vec<Vertex> {
        let ids = 0..self.graph.vertex_count() as u32;
        ids.map(Vertex::new).collect()
    }

    /// How many others each vertex reaches.
    pub(super) fn counts(&self) -> Result<Vec<usize>> {
        if self.timetable.is_none() {
            let counts =
                journeys::count_reached(self.edges(), self.rules, self.max_wait, &self.budget);
            return counts.map_err(self.refusal());
        }
        let mut counts = Vec::new();
        self.each(&self.vertices(), Metric::Foremost, |_, values| {
            counts.push(values.len());
            true
        })?;
        Ok(counts)
    }
}

impl Reach {
    /// The timetable that the request rides: the graph's own, or else, if it asks about changes, one
    /// in which each time edge is a ride.
    pub(crate) fn timetable<'a>(
        &self,
        graph: &'a Graph,
        budget: &Budget,
    ) -> Result<Option<Cow<'a, Timetable>>> {
        let dataset = graph.dataset();
        if let Some(timetable) = dataset.timetable() {
            return Ok(Some(Cow::Borrowed(timetable)));
        }
        let option = match self {
            Self { profile: true, .. } => OptionName("profile"),
            Self {
                max_changes: Some(_),
                ..
            } => OptionName("max-changes"),
            Self {
                metric: Some(Metric::Changes),
                ..
            } => OptionName("metric"),
            _ => return Ok(None),
        };
        let window = self.window(graph)?;
        let budget = graph.beside(budget);
        let refusal = Error::described(graph.names());
        let rides = match dataset.graph() {
            AnyGraphRef::Temporal(GraphRef::Contacts(contacts)) => {
                Cow::Owned(as_rides(contacts, window, self.directed, &budget).map_err(refusal)?)
            }
            AnyGraphRef::Temporal(GraphRef::Intervals(intervals)) => {
                let contacts = intervals.within(window).to_contacts(&budget);
                let rides = contacts
                    .and_then(|contacts| as_rides(&contacts, window, self.directed, &budget));
                Cow::Owned(rides.map_err(refusal)?)
            }
            _ if graph.reading().bare == Some(true) => {
                return Err(usage!(
                    "{} counts changes between trips, which {} leaves out",
                    option,
                    OptionName("bare")
                ));
            }
            AnyGraphRef::Connections(rides) if !rides.has_windows() => Cow::Borrowed(rides),
            _ => {
                return Err(usage!(
                    "{} counts changes between rides that leave at fixed times, but some of these \
                     connections may leave at any time of a window: count their hops instead",
                    option
                ));
            }
        };
        // A strict journey takes its next contact at least one tick later.
        let change_time = u64::from(!self.non_strict && dataset.graph().connections().is_none());
        let timetable = Timetable::from_connections(&rides, change_time, &budget);
        Ok(Some(Cow::Owned(
            timetable.map_err(Error::described(graph.names()))?,
        )))
    }
}

/// Each way across a contact in the window, as a connection that takes no time.
fn as_rides(
    graph: &ContactGraph,
    window: Window,
    is_directed: bool,
    budget: &Budget,
) -> Result<ConnectionGraph, tgraph_core::Error> {
    // Both directions, and room to sort them.
    budget.check_memory((4 * size_of::<Connection>() * graph.contacts().len()) as u128)?;
    let arcs = graph.arcs().filter(|arc| window.contains(arc.time));
    let rides = arcs.map(|arc| Connection::at(arc.u, arc.v, arc.time, 0));
    let rides = ConnectionGraph::new(graph.vertex_count(), rides.collect())?;
    Ok(if is_directed {
        rides
    } else {
        rides.undirected()
    })
}
