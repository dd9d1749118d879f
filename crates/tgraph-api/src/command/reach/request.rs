//! `reach`.

use std::collections::HashSet;

use serde::{Deserialize, Deserializer};
use tgraph_core::io::{Message, OptionName};
use tgraph_core::{Budget, ConnectionGraph, Rules, Time, Vertex, Window};

use super::matrix::{self, labelled_row};
use super::profile::Journey;
use super::report::{self, Metric, Sources};
use super::router::{Anchor, Router};
use crate::Result;
use crate::error::usage;
use crate::load::{Graph, hints, unused};
use crate::question::Request;
use crate::result::{Pairs, Step};

/// Who can reach whom, and by which journey?
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[expect(
    clippy::struct_excessive_bools,
    reason = "they are the command's flags"
)]
pub struct Reach {
    /// The sources, of which each journey leaves the best. Serde also takes a single label.
    #[serde(deserialize_with = "one_or_more")]
    pub from: Vec<String>,
    /// Also gives the journey to this vertex, step by step. With no source, finds who reaches it.
    pub to: Option<String>,
    /// Instead, counts how many others each vertex reaches.
    pub all: bool,
    /// Instead, gives the value for each ordered pair: all of them, or those with the given ends.
    pub pairs: bool,
    /// Instead, lists the journeys from the sources to the target that no other beats on departure,
    /// arrival and changes.
    pub profile: bool,
    /// What makes a journey the best: by default the foremost, and to a target alone the latest,
    /// except with `pairs`.
    pub metric: Option<Metric>,
    /// Uses no edge before this time.
    pub start: Option<String>,
    /// Uses no edge after this time. A connection must have arrived by then.
    pub end: Option<String>,
    /// The longest time from an arrival to the next departure, except at a source or aboard.
    pub max_wait: Option<String>,
    /// The most rides after the first. Without trips, each edge is a ride.
    pub max_changes: Option<usize>,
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
        let warning = unused::no_effect("directed", "these connections were read as undirected");
        let mut hints = graph.window_hints(self.start.as_deref(), self.end.as_deref());
        let wait = self.max_wait.as_ref();
        hints.extend(
            wait.and_then(|text| hints::unit(graph.dataset(), OptionName("max-wait"), text)),
        );
        hints.extend(is_moot.then_some(warning));
        hints
    }

    fn run(&self, graph: &Graph, budget: &Budget) -> Result<report::Reach> {
        self.check_options()?;
        let (sources, target) = self.ends(graph)?;
        let mut reach = self.restated(graph, &sources, target)?;
        let router = Router::new(self, graph, budget)?;
        match (sources.as_slice(), target) {
            _ if self.pairs => {
                let metric = self.metric.unwrap_or_default();
                reach.metric = Some(metric);
                reach.pairs = Some(matrix::collect(
                    &router, &sources, target, metric, graph, budget,
                )?);
            }
            ([], None) => {
                graph.afford_rows(graph.vertex_count(), budget)?;
                let labels = (0..).map(|id| graph.label(Vertex::new(id)));
                reach.reachable = Some(Pairs(labels.zip(router.counts()?).collect()));
            }
            ([], Some(target)) => {
                let metric = self.metric.unwrap_or(Metric::Latest);
                let values = router.best(Anchor::Target(target), metric, None)?.values;
                graph.afford_rows(values.len(), budget)?;
                add_values(&mut reach, metric, &values, graph);
            }
            (sources, Some(target)) if self.profile => {
                let journeys = router.profile(sources, target)?.into_iter();
                let journeys = journeys.filter_map(|(found, changes)| Journey::of(found, changes));
                reach.profile = Some(journeys.collect());
            }
            (sources, target) => {
                let metric = self.metric.unwrap_or_default();
                let best = router.best(Anchor::Sources(sources), metric, target)?;
                let steps = (best.journey.as_ref()).map_or(0, |found| found.walk.legs().len());
                graph.afford_rows(best.values.len() + steps, budget)?;
                add_values(&mut reach, metric, &best.values, graph);
                if target.is_some() {
                    let found = best.journey;
                    reach.walk = Some(found.as_ref().map(|it| Step::all(&it.walk, graph)));
                    reach.legs = router.has_timetable().then(|| found.and_then(|it| it.legs));
                }
            }
        }
        Ok(reach)
    }
}

impl Reach {
    /// Refuses options that do not go together, so that none is ignored.
    pub(super) fn check_options(&self) -> Result<()> {
        let option = |name, is_given: bool| (OptionName(name), is_given);
        let from = option("from", !self.from.is_empty());
        let to = option("to", self.to.is_some());
        let all = option("all", self.all);
        let pairs = option("pairs", self.pairs);
        let profile = option("profile", self.profile);
        let metric = option("metric", self.metric.is_some());
        if !self.pairs && self.all == (from.1 || to.1) {
            return Err(usage!(
                "give {}, {} or both; or else {}",
                from.0,
                to.0,
                all.0
            ));
        }
        let conflicts = [
            (all, pairs, "each asks a question of its own"),
            (pairs, profile, "each asks a question of its own"),
            (all, metric, "whom a vertex reaches does not depend on it"),
            (
                profile,
                metric,
                "a profile weighs departure, arrival and changes at once",
            ),
        ];
        if let Some((first, second, why)) = conflicts.into_iter().find(|(a, b, _)| a.1 && b.1) {
            return Err(usage!("{} does not go with {}: {why}", first.0, second.0));
        }
        if self.profile && !(from.1 && to.1) {
            return Err(usage!("{} needs both {} and {}", profile.0, from.0, to.0));
        }
        Ok(())
    }

    /// The keys of the result that state the question.
    fn restated(
        &self,
        graph: &Graph,
        sources: &[Vertex],
        target: Option<Vertex>,
    ) -> Result<report::Reach> {
        let connections = graph.dataset().graph().connections();
        let scale = graph.scale();
        let (start, end) = graph.window(self.start.as_deref(), self.end.as_deref())?;
        let (_, max_wait) = self.rules(graph)?;
        let mut labels: Vec<_> = sources.iter().map(|&source| graph.label(source)).collect();
        Ok(report::Reach {
            from: match self.from.len() {
                0 | 1 => labels.pop().map(Sources::One),
                _ => Some(Sources::Several(labels)),
            },
            to: target.map(|target| graph.label(target)),
            strict: !self.non_strict && connections.is_none(),
            directed: connections.map_or(self.directed, ConnectionGraph::is_directed),
            start: start.map(|time| scale.moment(time)),
            end: end.map(|time| scale.moment(time)),
            max_wait: max_wait.map(|wait| scale.length(wait)),
            max_changes: self.max_changes,
            input: graph.reading().clone(),
            others: graph.vertex_count().checked_sub(sources.len().max(1)),
            ..report::Reach::default()
        })
    }

    /// The distinct sources, and the target.
    pub(super) fn ends(&self, graph: &Graph) -> Result<(Vec<Vertex>, Option<Vertex>)> {
        let sources = self.sources(graph)?;
        let target = self.to.as_deref().map(|to| graph.vertex(to));
        Ok((sources, target.transpose()?))
    }

    /// The times between which a journey lies.
    pub(crate) fn window(&self, graph: &Graph) -> Result<Window> {
        let ends = graph.window(self.start.as_deref(), self.end.as_deref())?;
        Ok(Graph::between(ends))
    }

    /// Which walks are allowed, and their longest wait.
    pub(crate) fn rules(&self, graph: &Graph) -> Result<(Rules, Option<u64>)> {
        let rules = Rules::new()
            .with_window(self.window(graph)?)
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

fn add_values(reach: &mut report::Reach, metric: Metric, values: &[(Vertex, i128)], graph: &Graph) {
    let scale = graph.scale();
    let moments = || {
        Some(labelled_row(values, graph, |time| {
            scale.moment(time as Time)
        }))
    };
    let lengths = || Some(labelled_row(values, graph, |time| scale.length(time)));
    let numbers = || Some(labelled_row(values, graph, |count| count as usize));
    reach.metric = Some(metric);
    match metric {
        Metric::Foremost => reach.arrivals = moments(),
        Metric::Latest => reach.departures = moments(),
        Metric::Fastest => reach.durations = lengths(),
        Metric::Hops => reach.hops = numbers(),
        Metric::Changes => reach.changes = numbers(),
    }
}
