//! `generate`.

use explore_kdef::generate as outages;
use serde::Deserialize;
use stochastic_journeys::generate::{self as models, Instance};
use tgraph_core::petgraph::graph::UnGraph;
use tgraph_core::{
    AnyGraph, Budget, Dataset, IntervalGraph, Labels, Time, TimeUnit, generate as contacts,
};
use timeline_cover::generate::{self as covers, Planted};

use crate::error::Cause;
use crate::load::{Graph, Label, Model};
use crate::{Error, Result};

/// A seeded family of graphs or models.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Family {
    /// Contacts between uniform pairs at uniform times.
    #[default]
    Uniform,
    /// Contacts in runs, with some vertices busier than others.
    Bursty,
    /// Intervals between uniform pairs.
    Intervals,
    /// Buses on lines, as connections with travel times.
    Timetable,
    /// Satellites that pass each other, as windows with travel times.
    ContactPlan,
    /// A grid, or any graph, with k edges out at random that leave it connected.
    Outages,
    /// Outages aimed at the roundabout's agents.
    Adversary,
    /// The family that takes Ω(n log k) steps to explore.
    Rails,
    /// Rotating stars, which take Ω(n²) steps to explore.
    Stars,
    /// Contacts that all touch a few hubs.
    Hubs,
    /// Contacts made by vertices inside planted intervals.
    Planted,
    /// One contact per time, with a known least span.
    SmallSpan,
    /// The odd cycle on which LP rounding does badly.
    OddCycle,
    /// A model on a grid.
    GridModel,
    /// A model on a random connected graph.
    RandomModel,
    /// A memoryless series-parallel model.
    SeriesParallelModel,
    /// The model on which the best policy falls ever further behind minimum arrival.
    GapModel,
    /// A graph drawn from `model`.
    Sample,
}

/// A member of a family. Each family reads the sizes that its command takes as flags, and has the
/// same defaults.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Generate<'a> {
    /// The family.
    pub family: Family,
    /// Seeds the random choices.
    pub seed: u64,
    /// How many vertices.
    pub vertices: Option<usize>,
    /// How many contacts, intervals or connections to draw.
    pub contacts: Option<usize>,
    /// How many time steps.
    pub steps: Option<Time>,
    /// The step after which a model is sampled.
    pub start: Time,
    /// The most steps in an interval or a window.
    pub longest: Option<Time>,
    /// A grid's rows.
    pub rows: Option<usize>,
    /// A grid's columns.
    pub columns: Option<usize>,
    /// Instead of a grid, two binary trees of this depth that share their leaves.
    pub glued_trees: Option<u32>,
    /// How many edges are out at once.
    pub k: Option<usize>,
    /// The steps between changes of the outages.
    pub period: Option<Time>,
    /// The vertices in each rail, a power of two.
    pub rail: Option<usize>,
    /// How many hubs.
    pub hubs: Option<usize>,
    /// How many vertices beside the hubs.
    pub leaves: Option<usize>,
    /// The partners that each hub draws at each step.
    pub draws: Option<usize>,
    /// The length of each planted interval, or the least span.
    pub span: Option<u64>,
    /// How many edges a random model has.
    pub edges: Option<usize>,
    /// The chance that an edge is present after each history: 2^k numbers for memory k.
    pub p: Option<Vec<f64>>,
    /// Instead of a grid, this graph's underlying edges.
    #[serde(skip)]
    pub graph: Option<&'a Graph>,
    /// The model to sample.
    #[serde(skip)]
    pub model: Option<&'a Model>,
}

/// What a family gives.
#[derive(Clone, Debug)]
pub enum Generated {
    /// A graph.
    Graph(Box<Graph>),
    /// A model, with the source and the target that it is meant for.
    Model(Box<Model>, [Label; 2]),
}

impl Generate<'_> {
    /// Makes the graph or model.
    ///
    /// # Errors
    ///
    /// If a size is out of the family's range, or over the memory limit.
    pub fn run(&self, budget: &Budget) -> Result<Generated> {
        budget.check_memory(self.memory())?;
        let (n, m, steps, seed) = (self.vertices(), self.contacts(), self.steps(), self.seed);
        let (rows, columns) = self.grid();
        let law = self.p.as_deref().unwrap_or(&[0.5]);
        match self.family {
            Family::Uniform => graph(contacts::uniform_contacts(n, m, steps, seed)),
            Family::Bursty => graph(contacts::bursty_contacts(n, m, steps, seed)),
            Family::Intervals => {
                let longest = self.longest.unwrap_or(20);
                graph(contacts::uniform_intervals(n, m, steps, longest, seed))
            }
            Family::Timetable => graph(contacts::timetable(n, m, steps, seed)),
            Family::ContactPlan => {
                let longest = self.longest.unwrap_or(20);
                graph(contacts::contact_plan(n, m, steps, longest, seed))
            }
            Family::Outages => self.with_outages(|base, k, steps| {
                outages::random_outages(base, k, self.period.unwrap_or(10), steps, seed)
            }),
            Family::Adversary => self
                .with_outages(|base, k, steps| Ok(outages::blocking_adversary(base, k, steps)?.0)),
            Family::Rails => graph(outages::crossing_rails(n, self.rail.unwrap_or(4), steps)),
            Family::Stars => graph(outages::rotating_stars(n, steps)),
            Family::Hubs => {
                let (hubs, leaves, draws) = self.hubs();
                graph(temporal_matching::generate::hubs(
                    hubs, leaves, draws, steps, seed,
                ))
            }
            Family::Planted => {
                let (steps, span) = (u64::try_from(steps).unwrap_or(0), self.span.unwrap_or(20));
                graph(covers::planted(n, m, steps, span, seed).map(Planted::into_graph))
            }
            Family::SmallSpan => {
                let span = usize::try_from(self.span.unwrap_or(4)).unwrap_or(usize::MAX);
                graph(covers::small_span(n, span, seed).map(Planted::into_graph))
            }
            Family::OddCycle => graph(covers::odd_cycle(n)),
            Family::GridModel => model(models::grid(rows, columns, law)),
            Family::RandomModel => model(models::random(n, self.edges(), law, seed)),
            Family::SeriesParallelModel => model(models::series_parallel(n, 0.1..=0.9, seed)),
            Family::GapModel => model(models::gap(n)),
            Family::Sample => {
                let model = (self.model).ok_or_else(|| Error::usage("give the model to sample"))?;
                let network = (model.model().sample_from(
                    self.start,
                    steps.try_into().unwrap_or(0),
                    seed,
                    budget,
                ))
                .map_err(Error::described(model.model().names()))?;
                Ok(Generated::Graph(Box::new(Dataset::from(network).into())))
            }
        }
    }

    fn vertices(&self) -> usize {
        self.vertices.unwrap_or(match self.family {
            Family::Rails | Family::Stars => 40,
            Family::OddCycle => 11,
            _ => 100,
        })
    }

    fn contacts(&self) -> usize {
        self.contacts.unwrap_or(1_000)
    }

    fn edges(&self) -> usize {
        self.edges.unwrap_or(self.vertices().saturating_mul(2))
    }

    fn steps(&self) -> Time {
        self.steps.unwrap_or(match self.family {
            Family::Rails | Family::Stars => 2_000,
            _ => 1_000,
        })
    }

    fn grid(&self) -> (usize, usize) {
        (self.rows.unwrap_or(3), self.columns.unwrap_or(3))
    }

    fn hubs(&self) -> (usize, usize, usize) {
        let draws = self.draws.unwrap_or(1);
        (self.hubs.unwrap_or(2), self.leaves.unwrap_or(20), draws)
    }

    /// The peak, in bytes, from the numbers of vertices and of edges that will be made.
    fn memory(&self) -> u128 {
        const VERTEX: f64 = 32.0;
        const CONTACT: f64 = 34.0;
        const INTERVAL: f64 = 110.0;
        const CONNECTION: f64 = 52.0;
        let model_edge = 200.0 + 8.0 * self.p.as_ref().map_or(1, Vec::len) as f64;
        let (n, m, steps) = (
            self.vertices() as f64,
            self.contacts() as f64,
            self.steps() as f64,
        );
        let cells = self.grid().0 as f64 * self.grid().1 as f64;
        let (vertices, edge_bytes) = match self.family {
            Family::Uniform | Family::Bursty | Family::Planted => (n, m * CONTACT),
            Family::Intervals => (n, m * INTERVAL),
            Family::Timetable | Family::ContactPlan => (n, (n + m) * CONNECTION),
            Family::Outages | Family::Adversary => {
                let trees = |depth| 3.0 * 2_f64.powf(f64::from(depth));
                let given = self.graph.map(|graph| graph.vertex_count() as f64);
                let n = given.or(self.glued_trees.map(trees)).unwrap_or(cells);
                let steps = self.steps.map_or(100.0 * n, |steps| steps as f64);
                let changes = match self.family {
                    Family::Outages => steps / self.period.unwrap_or(10).max(1) as f64,
                    _ => steps.min(100.0 * n) / 10.0,
                };
                (
                    n,
                    (2.0 * n + changes * self.k.unwrap_or(1) as f64) * INTERVAL,
                )
            }
            Family::Rails => (
                n,
                (n + steps / n.max(1.0) * self.rail.unwrap_or(4) as f64) * INTERVAL,
            ),
            Family::Stars => (n, n * steps * CONTACT),
            Family::Hubs => {
                let (hubs, leaves, draws) = self.hubs();
                (
                    hubs as f64 + leaves as f64,
                    hubs as f64 * draws as f64 * steps * CONTACT,
                )
            }
            Family::SmallSpan | Family::OddCycle => (n, 2.0 * n * CONTACT),
            Family::GridModel => (cells, 2.0 * cells * model_edge),
            Family::RandomModel => (n, self.edges() as f64 * model_edge),
            Family::SeriesParallelModel | Family::GapModel => (n, 2.0 * n * model_edge),
            // Sampling makes its own estimate.
            Family::Sample => (0.0, 0.0),
        };
        (vertices * VERTEX + edge_bytes) as u128
    }

    /// Lets `make` put outages on a built-in graph, or on the given one, whose labels are kept.
    fn with_outages(
        &self,
        make: impl Fn(&UnGraph<(), ()>, usize, Time) -> Result<IntervalGraph, explore_kdef::Error>,
    ) -> Result<Generated> {
        let make = |base: UnGraph<(), ()>| {
            let steps = self.steps.unwrap_or(100 * base.node_count() as Time);
            make(&base, self.k.unwrap_or(1), steps)
        };
        let Some(given) = self.graph else {
            let grid = || outages::grid(self.grid().0, self.grid().1);
            let base = self.glued_trees.map_or_else(grid, outages::glued_trees);
            return graph(base.and_then(make));
        };
        let made = make(given.temporal("generate")?.to_intervals().underlying())
            .map_err(Error::described(given.names()))?;
        labelled(made.into(), given.dataset().labels().clone())
    }
}

fn out_of_range(error: impl Cause) -> Error {
    Error::usage(&error).caused_by(error)
}

fn graph(made: Result<impl Into<AnyGraph>, impl Cause>) -> Result<Generated> {
    let made = made.map_err(out_of_range)?.into();
    let labels = Labels::numbered(made.view().vertex_count());
    labelled(made, labels)
}

fn labelled(made: AnyGraph, labels: Labels) -> Result<Generated> {
    let dataset = Dataset::new(made, labels, TimeUnit::default()).map_err(Error::usage)?;
    Ok(Generated::Graph(Box::new(dataset.into())))
}

fn model(made: Result<Instance, impl Cause>) -> Result<Generated> {
    let made = made.map_err(out_of_range)?;
    let ends = [made.source, made.target].map(|end| Label::of(made.model.labels(), end));
    Ok(Generated::Model(Box::new(made.model.into()), ends))
}
