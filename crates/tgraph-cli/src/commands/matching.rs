//! `tgraph match`.

use std::io;

use serde::Serialize;
use temporal_matching::{Algorithm, Options};

use super::{Seed, one_of};
use crate::failure::{Failure, Result};
use crate::input::{GraphFile, Reading};
use crate::limits::Limits;
use crate::output::{
    Csv, Number, Output, Plot, Report, Summary, check_destinations, count, grouped, label,
};
use crate::{plot, quantities};

const ALGORITHMS: &[(Algorithm, &str)] = &[
    (
        Algorithm::Auto,
        "Reductions, exact search and local search, with a proved bound",
    ),
    (
        Algorithm::Representative,
        "Zschoche's exact algorithm, for a small Δ-vertex cover number",
    ),
    (
        Algorithm::Greedy,
        "Take edges in time order: at least half the optimum",
    ),
    (Algorithm::Exact, "Search to a proof"),
];

/// Choose the most contacts such that each vertex rests Δ between its own
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tgraph match contacts.txt --delta 5m --output pairs.csv
  tgraph match contacts.txt --step 20 --delta 15 --plot pairs.svg
  tgraph match contacts.txt --step 20 --gamma 3")]
#[command(group = clap::ArgGroup::new("length").required(true).args(["delta", "gamma"]))]
pub(crate) struct Arguments {
    /// The least time between two chosen contacts of one vertex
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    delta: Option<String>,
    /// Instead, choose disjoint runs in which an edge lasts this many steps
    #[arg(long, value_name = "G", allow_hyphen_values = true)]
    gamma: Option<String>,
    /// How to search
    #[arg(long, default_value = "auto", value_parser = one_of(ALGORITHMS, Algorithm::name))]
    algorithm: Algorithm,
    #[command(flatten)]
    seed: Seed,
    #[command(flatten)]
    file: GraphFile,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plot: Plot,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum Length {
    Delta(Number),
    Gamma(Number),
}

#[derive(Serialize)]
struct Matching<'a> {
    algorithm: &'static str,
    #[serde(flatten)]
    length: Length,
    size: usize,
    upper_bound: usize,
    gap: f64,
    optimal: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    family_sizes: Option<&'a [usize]>,
    input: &'a Reading,
    #[serde(rename = "matching")]
    pairs: Vec<Pair<'a>>,
}

#[derive(Serialize)]
struct Pair<'a> {
    u: &'a str,
    v: &'a str,
    time: Number,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    check_destinations(
        Some(arguments.file.path()),
        &[arguments.output.path(), arguments.plot.path()],
    )?;
    let network = arguments.file.load(limits)?;
    let (graph, names, unit) = (network.graph(), network.names(), network.unit());
    let options = Options::new()
        .with_algorithm(arguments.algorithm)
        .with_seed(arguments.seed.seed)
        .with_budget(limits.solver_budget());
    let (length, matching) = if let Some(gamma) = &arguments.gamma {
        let gamma = quantities::least_distance("--gamma", gamma, unit)?;
        (
            Length::Gamma(Number::new(gamma, unit)),
            temporal_matching::gamma::solve(graph, gamma, &options),
        )
    } else {
        let delta = quantities::least_distance(
            "--delta",
            arguments.delta.as_deref().unwrap_or_default(),
            unit,
        )?;
        (
            Length::Delta(Number::new(delta, unit)),
            temporal_matching::solve(graph, delta, &options),
        )
    };
    let matching = matching.map_err(Failure::described(names))?;
    matching
        .verify(graph)
        .map_err(Failure::failed_check(names))?;
    let pairs = matching.contacts().iter().map(|contact| Pair {
        u: label(network.labels(), contact.u),
        v: label(network.labels(), contact.v),
        time: Number::new(contact.time, unit),
    });
    let report = Matching {
        algorithm: matching.algorithm().name(),
        length,
        size: matching.size(),
        upper_bound: matching.upper_bound(),
        gap: matching.gap(),
        optimal: matching.is_optimal(),
        family_sizes: matching
            .families()
            .map(temporal_matching::paper::FamilyReport::sizes),
        input: arguments.file.reading(),
        pairs: pairs.collect(),
    };
    arguments.output.emit(&report)?;
    arguments.plot.save(|| {
        let contacts = graph
            .view()
            .to_contacts(&limits.untimed_budget())
            .map_err(Failure::described(names))?;
        let rest = matching.delta().unsigned_abs();
        Ok(plot::matching(
            &network,
            &contacts,
            report.summary().headline(),
            matching.contacts(),
            rest,
        ))
    })
}

impl Report for Matching<'_> {
    fn command(&self) -> &'static str {
        "match"
    }

    fn summary(&self) -> Summary {
        let length = match self.length {
            Length::Delta(delta) => format!("Δ = {}", grouped(delta)),
            Length::Gamma(gamma) => format!("γ = {}", grouped(gamma)),
        };
        let families = self.family_sizes.and_then(|sizes| {
            Some(format!(
                "{}, the largest with {}",
                grouped(sizes.len()),
                count(sizes.iter().max()?, "set")
            ))
        });
        Summary::new(format!(
            "Matching of {} with {length}",
            count(self.size, "edge")
        ))
        .bound("upper bound", self.upper_bound, self.optimal, self.gap)
        .fact("algorithm", self.algorithm)
        .fact_if("families", families)
        .fact("check", "passed: every edge exists, and every vertex rests")
        .list(
            "edges",
            self.pairs
                .iter()
                .map(|pair| format!("{} - {} at {}", pair.u, pair.v, pair.time)),
        )
    }

    fn write_csv(&self, csv: &mut Csv<'_>) -> io::Result<()> {
        csv.row(&["u", "v", "time"], &[])?;
        self.pairs
            .iter()
            .try_for_each(|pair| csv.row(&[pair.u, pair.v], &[&pair.time]))
    }
}
