//! `tgraph generate`.

mod families;

use std::fmt::Display;
use std::path::PathBuf;

use explore_kdef::generate as outages;
use stochastic_journeys::generate::{self as models, Instance};
use tgraph_core::io::Kind;
use tgraph_core::petgraph::graph::UnGraph;
use tgraph_core::{Network, TemporalGraph, Time, generate as contacts};
use timeline_cover::generate::{self as covers, Planted};

use crate::failure::{Failure, Result};
use crate::input::{Reading, load_graph, load_model};
use crate::limits::Limits;
use crate::output::{check_destinations, format_of, label, save_network, save_value};
use crate::progress;
use families::{FailingGraph, Family};

/// Make a graph or a model from a seeded family
#[derive(Debug, clap::Args)]
#[command(subcommand_value_name = "FAMILY", subcommand_help_heading = "Families")]
#[command(after_help = "Examples:
  tgraph generate bursty --vertices 200 --contacts 5000 --output contacts.csv
  tgraph generate outages --rows 20 --columns 20 --k 4 --output grid.csv
  tgraph generate grid-model --rows 3 --columns 3 --p 0.2,0.7 --output model.json")]
pub(crate) struct Arguments {
    #[command(subcommand)]
    family: Family,
    /// The file to write: .json is JSON and .tgb is binary; otherwise graphs are CSV and models JSON
    #[arg(long, short, global = true, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Seed the random choices
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    seed: u64,
}

enum Generated {
    Graph(Box<Network>),
    Model(Instance),
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    let input = match &arguments.family {
        Family::Sample { model, .. } => Some(model.as_path()),
        Family::Outages { network, .. } | Family::Adversary(network) => network.graph.as_deref(),
        _ => None,
    };
    check_destinations(input, &[Some(&arguments.output)])?;
    let format = format_of(&arguments.output);
    match generate(&arguments.family, arguments.seed, limits)? {
        Generated::Graph(network) => save_network(&arguments.output, format, &network),
        Generated::Model(Instance {
            model,
            source,
            target,
            ..
        }) => {
            let (from, to) = (label(model.labels(), source), label(model.labels(), target));
            progress::note(format_args!("the terminals are --from {from} --to {to}"));
            save_value(&arguments.output, format, Kind::Model, &model)
        }
    }
}

fn generate(family: &Family, seed: u64, limits: &Limits) -> Result<Generated> {
    match family {
        Family::Uniform(size) => graph(contacts::uniform_contacts(
            size.vertices,
            size.contacts,
            size.steps,
            seed,
        )),
        Family::Bursty(size) => graph(contacts::bursty_contacts(
            size.vertices,
            size.contacts,
            size.steps,
            seed,
        )),
        Family::Intervals { size, longest } => graph(contacts::uniform_intervals(
            size.vertices,
            size.contacts,
            size.steps,
            *longest,
            seed,
        )),
        Family::Outages { network, period } => network.apply(limits, |base, k, steps| {
            outages::random_outages(base, k, *period, steps, seed)
        }),
        Family::Adversary(network) => network.apply(limits, |base, k, steps| {
            Ok(outages::blocking_adversary(base, k, steps)?.0)
        }),
        Family::Rails { size, rail } => {
            graph(outages::crossing_rails(size.vertices, *rail, size.steps))
        }
        Family::Stars(size) => graph(outages::rotating_stars(size.vertices, size.steps)),
        &Family::Hubs {
            hubs,
            leaves,
            draws,
            steps,
        } => graph(temporal_matching::generate::hubs(
            hubs, leaves, draws, steps, seed,
        )),
        Family::Planted { size, span } => {
            let steps = u64::try_from(size.steps).unwrap_or(0);
            graph(
                covers::planted(size.vertices, size.contacts, steps, *span, seed)
                    .map(Planted::into_graph),
            )
        }
        Family::SmallSpan { size, span } => {
            graph(covers::small_span(size.vertices, *span, seed).map(Planted::into_graph))
        }
        Family::OddCycle { vertices } => graph(covers::odd_cycle(*vertices)),
        Family::GridModel { grid, law } => model(models::grid(grid.rows, grid.columns, &law.p)),
        Family::RandomModel { size, edges, law } => model(models::random(
            size.vertices,
            edges.unwrap_or(size.vertices.saturating_mul(2)),
            &law.p,
            seed,
        )),
        Family::SeriesParallelModel(size) => {
            model(models::series_parallel(size.vertices, 0.1..=0.9, seed))
        }
        Family::GapModel(size) => model(models::gap(size.vertices)),
        Family::Sample { model, steps } => {
            let model = load_model(model, &Reading::default(), limits)?;
            let network = model.sample(*steps, seed, &limits.untimed_budget());
            network
                .map(Box::new)
                .map(Generated::Graph)
                .map_err(Failure::described(model.names()))
        }
    }
}

fn graph(made: Result<impl Into<TemporalGraph>, impl Display>) -> Result<Generated> {
    let network = Network::numbered(made.map_err(Failure::usage)?);
    Ok(Generated::Graph(Box::new(network)))
}

fn model(made: Result<Instance, impl Display>) -> Result<Generated> {
    made.map(Generated::Model).map_err(Failure::usage)
}

impl FailingGraph {
    /// Lets `make` put outages on a built-in graph, or on the given one, whose labels are kept.
    fn apply(
        &self,
        limits: &Limits,
        make: impl Fn(
            &UnGraph<(), ()>,
            usize,
            Time,
        ) -> Result<tgraph_core::IntervalGraph, explore_kdef::Error>,
    ) -> Result<Generated> {
        let make = |base: UnGraph<(), ()>| {
            make(
                &base,
                self.k,
                self.steps.unwrap_or(100 * base.node_count() as Time),
            )
        };
        let Some(path) = &self.graph else {
            let grid = || outages::grid(self.grid.rows, self.grid.columns);
            return graph(
                self.glued_trees
                    .map_or_else(grid, outages::glued_trees)
                    .and_then(make),
            );
        };
        let given = load_graph(path, &Reading::default(), limits)?;
        let made = make(given.graph().view().to_intervals().underlying())
            .map_err(Failure::described(given.names()))?;
        let (_, labels, _) = given.into_parts();
        Network::new(made, labels, tgraph_core::TimeUnit::default())
            .map(Box::new)
            .map(Generated::Graph)
            .map_err(Failure::usage)
    }
}
