//! `tgraph explore`.

use std::io;

use explore_kdef::paper::AgentChoice;
use explore_kdef::{Algorithm, Options};
use serde::Serialize;
use tgraph_core::TimeUnit;

use super::{Seed, one_of};
use crate::failure::{Failure, Result};
use crate::input::{GraphFile, Reading, find_vertex};
use crate::limits::Limits;
use crate::output::{
    Csv, Number, Output, Plot, Report, StepRow, Summary, check_destinations, count, grouped, label,
};
use crate::{plot, quantities};

const ALGORITHMS: &[(Algorithm, &str)] = &[
    (
        Algorithm::Auto,
        "The most vertices, then the earliest finish, on any graph",
    ),
    (
        Algorithm::Roundabout,
        "Lahtin and Zamaraev's O(nk log k) steps",
    ),
    (
        Algorithm::SubtreeCover,
        "Erlebach and Spooner's O(kn log n) steps",
    ),
    (
        Algorithm::Circuits,
        "Their O(n) steps, with one edge out at a time",
    ),
    (
        Algorithm::Exact,
        "Search over visited sets, for about 20 vertices",
    ),
];

/// Find a walk that visits every vertex as early as it can
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tgraph explore outages.csv --from depot --plot round.svg
  tgraph explore contacts.txt --step 20 --from 1157 --output walk.json
  tgraph explore outages.csv --from depot --algorithm roundabout --k 4")]
pub(crate) struct Arguments {
    /// Where the walk starts
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    from: String,
    /// How to search
    #[arg(long, default_value = "auto", value_parser = one_of(ALGORITHMS, Algorithm::name))]
    algorithm: Algorithm,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    roundabout: Roundabout,
    #[command(flatten)]
    file: GraphFile,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plot: Plot,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Roundabout")]
struct Roundabout {
    /// How many edges of a spanning tree a snapshot may lack [default: measured]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    k: Option<u32>,
    /// The time in which any vertex can reach any other [default: measured]
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    delta: Option<String>,
    /// Choose agents at random, as the paper does, instead of greedily
    #[arg(long)]
    las_vegas: bool,
}

impl Roundabout {
    fn apply(&self, mut options: Options, unit: TimeUnit) -> Result<Options> {
        if let Some(k) = self.k {
            options = options.with_tree_deficiency(k as usize);
        }
        if let Some(delta) = &self.delta {
            options = options
                .with_delta(quantities::least_distance("--delta", delta, unit)?.unsigned_abs());
        }
        if self.las_vegas {
            options = options.with_agent_choice(AgentChoice::LasVegas);
        }
        Ok(options)
    }
}

#[derive(Serialize)]
struct Exploration<'a> {
    algorithm: &'static str,
    from: &'a str,
    complete: bool,
    visited: usize,
    visited_bound: usize,
    arrival_time: Option<Number>,
    lower_bound: Option<Number>,
    optimal: bool,
    guarantee: Option<Number>,
    input: &'a Reading,
    unvisited: Vec<&'a str>,
    walk: Vec<StepRow<'a>>,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    check_destinations(
        Some(arguments.file.path()),
        &[arguments.output.path(), arguments.plot.path()],
    )?;
    let network = arguments.file.load(limits)?;
    let (graph, names, unit) = (network.graph(), network.names(), network.unit());
    let start = find_vertex(network.labels(), &arguments.from)?;
    let options = Options::new()
        .with_algorithm(arguments.algorithm)
        .with_seed(arguments.seed.seed)
        .with_budget(limits.solver_budget());
    let options = arguments.roundabout.apply(options, unit)?;
    let exploration =
        explore_kdef::solve(graph, start, &options).map_err(Failure::described(names))?;
    exploration
        .verify(graph)
        .map_err(Failure::failed_check(names))?;
    let number = |time| Number::new(time, unit);
    let report = Exploration {
        algorithm: exploration.algorithm().name(),
        from: &arguments.from,
        complete: exploration.is_complete(),
        visited: exploration.visited(),
        visited_bound: exploration.visited_bound(),
        arrival_time: exploration.arrival_time().map(number),
        lower_bound: exploration.lower_bound().map(number),
        optimal: exploration.is_optimal(),
        guarantee: exploration.guarantee().map(number),
        input: arguments.file.reading(),
        unvisited: exploration
            .unvisited()
            .into_iter()
            .map(|vertex| label(network.labels(), vertex))
            .collect(),
        walk: StepRow::all(exploration.walk(), &network),
    };
    arguments.output.emit(&report)?;
    arguments.plot.save(|| {
        let bounds = plot::Bounds {
            lower: exploration.lower_bound(),
            guarantee: exploration.guarantee(),
        };
        Ok(plot::exploration(
            &network,
            report.summary().headline(),
            exploration.walk(),
            bounds,
        ))
    })
}

impl Report for Exploration<'_> {
    fn command(&self) -> &'static str {
        "explore"
    }

    fn summary(&self) -> Summary {
        let all = count(self.visited + self.unvisited.len(), "vertex");
        let seen = if self.complete {
            format!("all {all}")
        } else {
            format!("{} of {all}", grouped(self.visited))
        };
        let finish = self
            .arrival_time
            .map(|time| format!(" by time {}", grouped(time)))
            .unwrap_or_default();
        let verdict = if self.optimal {
            "proved optimal"
        } else {
            "no walk visits as many sooner"
        };
        let most = (!self.complete)
            .then(|| format!("no walk visits more than {}", grouped(self.visited_bound)));
        Summary::new(format!("Walk through {seen}{finish}"))
            .fact_if(
                "lower bound",
                self.lower_bound
                    .map(|bound| format!("{} ({verdict})", grouped(bound))),
            )
            .fact_if("upper bound", most)
            .fact_if("guarantee", self.guarantee.map(grouped))
            .fact("algorithm", self.algorithm)
            .fact(
                "check",
                format!(
                    "passed: a strict walk of {}",
                    count(self.walk.len(), "step")
                ),
            )
            .list("not visited", self.unvisited.iter())
            .list("walk", self.walk.iter())
    }

    fn write_csv(&self, csv: &mut Csv<'_>) -> io::Result<()> {
        StepRow::write_csv(&self.walk, csv)
    }
}
