//! `info`.

use serde::Deserialize;
use tgraph_core::journeys::{self, Query};
use tgraph_core::timetable::{self, Timetable};
use tgraph_core::{Budget, ConnectionGraph, GraphRef, Rules, Vertex, Window, properties};

use super::report;
use crate::load::Graph;
use crate::question::Request;
use crate::{Error, Result};

/// How large is the graph, and how well connected?
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Info {
    /// Also measures connectivity, the least Δ and edge deficiency, which can take n passes.
    pub properties: bool,
}

impl Request for Info {
    type Subject = Graph;
    type Report = report::Info;

    fn run(&self, graph: &Graph, budget: &Budget) -> Result<report::Info> {
        let (edges, scale) = (graph.dataset().graph(), graph.scale());
        let mut info = report::Info {
            vertices: edges.vertex_count(),
            first_time: edges.lifetime().map(|whole| scale.moment(whole.start)),
            last_time: edges.lifetime().map(|whole| scale.moment(whole.end)),
            input: graph.reading().clone(),
            ..report::Info::default()
        };
        let (refused, budget) = (Error::described(graph.names()), graph.beside(budget));
        if let Some(connections) = edges.connections() {
            let timetable = graph.dataset().timetable();
            info.trips = timetable.map(runs_in_window);
            info.change_time = timetable.map(|it| scale.length(it.change_time() / it.step()));
            (self.measure_connections(connections, timetable, &mut info, &budget))
                .map_err(refused)?;
            return Ok(info);
        }
        let edges = graph.temporal("info")?;
        let kind = match edges {
            GraphRef::Contacts(_) => "contacts",
            GraphRef::Intervals(_) => "intervals",
        };
        (info.kind, info.time_edges) = (kind.to_owned(), edges.contact_count());
        if !self.properties {
            return Ok(info);
        }
        let summary = properties::Summary::of(edges, &budget).map_err(refused)?;
        let bounds = summary.least_delta.filter(|(lower, upper)| lower < upper);
        Ok(report::Info {
            edges: Some(summary.edges),
            always_connected: Some(summary.is_always_connected),
            temporally_connected: Some(summary.least_delta.is_some()),
            least_delta: (bounds.is_none())
                .then(|| summary.least_delta.map(|(delta, _)| scale.length(delta))),
            least_delta_bounds: bounds
                .map(|(lower, upper)| [scale.length(lower), scale.length(upper)]),
            edge_deficiency: Some(summary.edge_deficiency),
            ..info
        })
    }
}

impl Info {
    /// Connections have no snapshots, and so none of the properties that speak of those.
    fn measure_connections(
        &self,
        graph: &ConnectionGraph,
        timetable: Option<&Timetable>,
        info: &mut report::Info,
        budget: &Budget,
    ) -> Result<(), tgraph_core::Error> {
        if self.properties || graph.has_windows() {
            // The counts sort a copy.
            budget.check_memory(size_of_val(graph.connections()) as u128)?;
        }
        "connections".clone_into(&mut info.kind);
        info.time_edges = graph.crossing_count();
        info.connections = Some(graph.rows().count());
        info.directed = Some(graph.is_directed());
        if !self.properties {
            return Ok(());
        }
        info.temporally_connected = Some(match timetable {
            _ if graph.vertex_count() <= 1 => true,
            Some(timetable) => is_connected_by_rules(timetable, budget)?,
            None => is_connected(graph, budget)?,
        });
        info.edges = Some(graph.edge_count());
        Ok(())
    }
}

fn runs_in_window(timetable: &Timetable) -> usize {
    let spans = timetable.runs().filter_map(|run| {
        let span = Window::new(run.calls.first()?.departure, run.calls.last()?.arrival);
        span.intersection(timetable.window())
    });
    spans.count()
}

fn is_connected(graph: &ConnectionGraph, budget: &Budget) -> Result<bool, tgraph_core::Error> {
    let others = graph.vertex_count() - 1;
    // One source settles most real graphs.
    let first = Query::from_sources([Vertex::new(0)]);
    Ok(
        journeys::search(graph, &first, budget)?.values().count() == others
            && journeys::count_reached(graph, Rules::new(), None, budget)?
                .iter()
                .all(|&count| count == others),
    )
}

fn is_connected_by_rules(
    timetable: &Timetable,
    budget: &Budget,
) -> Result<bool, tgraph_core::Error> {
    let stations = timetable.station_count();
    let query = timetable::Query::from_sources((0..stations as u32).map(Vertex::new));
    let mut is_connected = true;
    timetable.search_each(&query, budget, |source, reached| {
        let others = reached.iter().filter(|&&(station, _)| station != source);
        is_connected &= others.count() == stations - 1;
        is_connected
    })?;
    Ok(is_connected)
}
