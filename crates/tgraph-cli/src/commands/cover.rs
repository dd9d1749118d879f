//! `tgraph cover`.

use std::cmp::Reverse;
use std::io;

use serde::Serialize;
use tgraph_core::Window;
use timeline_cover::{Algorithm, Objective, Options};

use super::{Seed, one_of};
use crate::failure::{Failure, Result};
use crate::input::{GraphFile, Reading};
use crate::limits::Limits;
use crate::output::{
    Csv, Number, Output, Plot, Report, Summary, check_destinations, count, grouped, label,
};
use crate::plot;

pub(super) const OBJECTIVES: &[(Objective, &str)] = &[
    (Objective::Total, "The sum of the intervals' lengths"),
    (
        Objective::Max,
        "The longest interval; always solved exactly",
    ),
];

const ALGORITHMS: &[(Algorithm, &str)] = &[
    (
        Algorithm::Auto,
        "Reductions, exact search and local search, with a proved bound",
    ),
    (
        Algorithm::Rounding,
        "Dondi and Popa's randomized LP rounding",
    ),
    (
        Algorithm::Derandomized,
        "The same rounding, by conditional expectations",
    ),
    (
        Algorithm::Feedback,
        "Their 4(T-1)-approximation, for one edge per time",
    ),
    (
        Algorithm::Kernel,
        "Exact on their kernel, for one edge per time and a small span",
    ),
    (Algorithm::Exact, "Search to a proof"),
];

/// Find the shortest activity intervals that explain all contacts
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tgraph cover contacts.txt --plot cover.svg
  tgraph cover contacts.txt --time-limit 30 --output timeline.csv
  tgraph cover contacts.txt --objective max --json")]
pub(crate) struct Arguments {
    /// What to keep small
    #[arg(long, default_value = "total", value_parser = one_of(OBJECTIVES, Objective::name))]
    objective: Objective,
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

#[derive(Serialize)]
struct Cover<'a> {
    algorithm: &'static str,
    objective: &'static str,
    span: Number,
    lower_bound: Number,
    gap: f64,
    optimal: bool,
    input: &'a Reading,
    timeline: Vec<Activity<'a>>,
}

#[derive(Serialize)]
struct Activity<'a> {
    vertex: &'a str,
    start: Number,
    end: Number,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    check_destinations(
        Some(arguments.file.path()),
        &[arguments.output.path(), arguments.plot.path()],
    )?;
    let network = arguments.file.load(limits)?;
    let (names, unit) = (network.names(), network.unit());
    let budget = limits.solver_budget();
    let graph = network
        .graph()
        .view()
        .to_contacts(&budget)
        .map_err(Failure::described(names))?;
    let options = Options::new()
        .with_objective(arguments.objective)
        .with_algorithm(arguments.algorithm)
        .with_seed(arguments.seed.seed)
        .with_budget(budget);
    let cover = timeline_cover::solve(&*graph, &options).map_err(Failure::described(names))?;
    cover
        .verify(&*graph)
        .map_err(Failure::failed_check(names))?;
    let timeline = cover.timeline().iter().map(|activity| Activity {
        vertex: label(network.labels(), activity.vertex),
        start: Number::new(activity.start, unit),
        end: Number::new(activity.end, unit),
    });
    // Fewer than 2^31 lengths, each below 2^64, fit an i128.
    let report = Cover {
        algorithm: cover.algorithm().name(),
        objective: cover.objective().name(),
        span: Number::new(cover.span() as i128, unit),
        lower_bound: Number::new(cover.lower_bound() as i128, unit),
        gap: cover.gap(),
        optimal: cover.is_optimal(),
        input: arguments.file.reading(),
        timeline: timeline.collect(),
    };
    arguments.output.emit(&report)?;
    arguments.plot.save(|| {
        let timeline = cover
            .timeline()
            .iter()
            .map(|active| (active.vertex, Window::new(active.start, active.end)));
        Ok(plot::cover(
            &network,
            &graph,
            report.summary().headline(),
            timeline.collect(),
        ))
    })
}

impl Report for Cover<'_> {
    fn command(&self) -> &'static str {
        "cover"
    }

    fn summary(&self) -> Summary {
        let mut longest_first: Vec<_> = self.timeline.iter().collect();
        longest_first
            .sort_by_key(|activity| Reverse(activity.end.ticks() - activity.start.ticks()));
        let longest = longest_first
            .iter()
            .map(|active| format!("{}: {} to {}", active.vertex, active.start, active.end));
        let vertices = count(self.timeline.len(), "vertex");
        Summary::new(format!(
            "Cover of {vertices} with {} span {}",
            self.objective,
            grouped(self.span)
        ))
        .bound("lower bound", self.lower_bound, self.optimal, self.gap)
        .fact("algorithm", self.algorithm)
        .fact("check", "passed: every contact has an active end")
        .list("longest", longest)
    }

    fn write_csv(&self, csv: &mut Csv<'_>) -> io::Result<()> {
        csv.row(&["vertex", "start", "end"], &[])?;
        self.timeline
            .iter()
            .try_for_each(|active| csv.row(&[active.vertex], &[&active.start, &active.end]))
    }
}
