//! `reach`.

use std::collections::HashSet;

use serde::{Deserialize, Deserializer};
use tgraph_core::io::{Message, OptionName};
use tgraph_core::journeys::{self, Query, Routes};
use tgraph_core::{Budget, ConnectionGraph, Rules, Time, Vertex, message};

use super::report::{self, Metric, Sources};
use crate::error::usage;
use crate::load::{Graph, hints};
use crate::question::Request;
use crate::result::{Pairs, Step};
use crate::{Error, Result};

/// Who can reach whom, and by which journey?
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Reach {
    /// The sources, of which each journey leaves the best. Serde also takes a single label.
    #[serde(deserialize_with = "one_or_more")]
    pub from: Vec<String>,
    /// Also gives the journey to this vertex, step by step. With no source, finds who reaches it.
    pub to: Option<String>,
    /// Instead, counts how many others each vertex reaches.
    pub all: bool,
    /// What makes a journey the best: by default the foremost, and to a target alone the latest.
    pub metric: Option<Metric>,
    /// Uses no edge before this time.
    pub start: Option<String>,
    /// Uses no edge after this time. A connection must have arrived by then.
    pub end: Option<String>,
    /// The longest time from an arrival to the next departure, except at a source.
    pub max_wait: Option<String>,
    /// Lets a journey take several edges at one time, as connections that take no time always may.
    pub non_strict: bool,
    /// Crosses each contact or interval only from its first vertex to its second.
    pub directed: bool,
}

fn one_or_more<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    let sources: Option<Sources> = Deserialize::deserialize(deserializer)?;
    Ok(sources.as_ref().map_or_else(Vec::new, Sources::texts))
}

impl Request for Reach {
    type Subject = Graph;
    type Report = report::Reach;

    fn hints(&self, graph: &Graph) -> Vec<Message> {
        let connections = graph.dataset().graph().connections();
        let is_moot = self.directed && connections.is_some_and(|graph| !graph.is_directed());
        let warning = message!(
            "{} has no effect: these connections were read as undirected",
            OptionName("directed")
        );
        let mut hints = graph.window_hints(self.start.as_deref(), self.end.as_deref());
        let wait = self.max_wait.as_ref();
        hints.extend(
            wait.and_then(|text| hints::unit(graph.dataset(), OptionName("max-wait"), text)),
        );
        hints.extend(is_moot.then_some(warning));
        hints
    }

    fn run(&self, graph: &Graph, budget: &Budget) -> Result<report::Reach> {
        let (edges, scale) = (graph.dataset().graph(), graph.scale());
        let (start, end) = graph.window(self.start.as_deref(), self.end.as_deref())?;
        let (rules, max_wait) = self.rules(graph)?;
        let mut reach = report::Reach {
            strict: !self.non_strict && edges.connections().is_none(),
            directed: (edges.connections()).map_or(self.directed, ConnectionGraph::is_directed),
            start: start.map(|time| scale.moment(time)),
            end: end.map(|time| scale.moment(time)),
            max_wait: max_wait.map(|wait| scale.length(wait)),
            input: graph.reading().clone(),
            ..report::Reach::default()
        };
        let (refused, beside) = (Error::described(graph.names()), graph.beside(budget));
        let sources = self.sources(graph)?;
        let target = (self.to.as_deref().map(|to| graph.vertex(to))).transpose()?;
        let (query, usual) = match (sources.is_empty(), target, self.all) {
            (false, _, false) => (Query::from_sources(sources.clone()), Metric::Foremost),
            (true, Some(target), false) => (Query::to_target(target), Metric::Latest),
            (true, None, true) => {
                graph.afford_rows(graph.vertex_count(), budget)?;
                let counts = journeys::count_reached(edges, rules, max_wait, &beside);
                let labels = (0..).map(|id| graph.label(Vertex::new(id)));
                reach.reachable = Some(Pairs(labels.zip(counts.map_err(refused)?).collect()));
                return Ok(reach);
            }
            _ => {
                return Err(usage!(
                    "give {}, {} or both; or else {}",
                    OptionName("from"),
                    OptionName("to"),
                    OptionName("all")
                ));
            }
        };
        let metric = self.metric.unwrap_or(usual);
        let query = (query.with_metric(metric.into()).with_rules(rules)).with_max_wait(max_wait);
        let routes = journeys::search(edges, &query, &beside).map_err(refused)?;

        let walk = (target.filter(|_| !sources.is_empty())).map(|to| routes.itinerary(to));
        let steps = walk.iter().flatten().map(|walk| walk.legs().len());
        graph.afford_rows(routes.values().count() + steps.sum::<usize>(), budget)?;
        if let Some(Some(walk)) = &walk {
            let waits = walk.verify_waits(max_wait.unwrap_or(u64::MAX));
            (walk.verify(edges, rules).and(waits)).map_err(Error::failed_check(graph.names()))?;
        }
        reach.walk = walk.map(|walk| walk.map(|walk| Step::all(&walk, graph)));
        let mut labels: Vec<_> = sources.iter().map(|&source| graph.label(source)).collect();
        reach.from = match self.from.len() {
            0 | 1 => labels.pop().map(Sources::One),
            _ => Some(Sources::Several(labels)),
        };
        reach.to = target.map(|target| graph.label(target));
        reach.others = Some(graph.vertex_count() - sources.len().max(1));
        add_values(&mut reach, metric, &routes, graph);
        Ok(reach)
    }
}

impl Reach {
    /// Which walks are allowed, and their longest wait.
    pub(crate) fn rules(&self, graph: &Graph) -> Result<(Rules, Option<u64>)> {
        let window = graph.window(self.start.as_deref(), self.end.as_deref())?;
        let rules = Rules::new()
            .with_window(Graph::between(window))
            .with_strict(!self.non_strict)
            .with_directed(self.directed);
        let scale = graph.scale();
        let ticks = |text| scale.greatest_distance(OptionName("max-wait"), text);
        Ok((rules, self.max_wait.as_deref().map(ticks).transpose()?))
    }

    /// The distinct sources, in the order given.
    pub(crate) fn sources(&self, graph: &Graph) -> Result<Vec<Vertex>> {
        let sources = self.from.iter().map(|label| graph.vertex(label));
        let (mut sources, mut seen) = (sources.collect::<Result<Vec<_>>>()?, HashSet::new());
        sources.retain(|&source| seen.insert(source));
        Ok(sources)
    }
}

fn add_values(reach: &mut report::Reach, metric: Metric, routes: &Routes, graph: &Graph) {
    fn pairs<T>(routes: &Routes, graph: &Graph, shown: impl Fn(i128) -> T) -> Pairs<T> {
        let pair = |(vertex, value)| (graph.label(vertex), shown(value));
        Pairs(routes.values().map(pair).collect())
    }
    let scale = graph.scale();
    let moments = || Some(pairs(routes, graph, |time| scale.moment(time as Time)));
    reach.metric = Some(metric);
    match metric {
        Metric::Foremost => reach.arrivals = moments(),
        Metric::Latest => reach.departures = moments(),
        Metric::Fastest => reach.durations = Some(pairs(routes, graph, |time| scale.length(time))),
        Metric::Hops => reach.hops = Some(pairs(routes, graph, |hops| hops as usize)),
    }
}
