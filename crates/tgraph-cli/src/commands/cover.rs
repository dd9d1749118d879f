//! `tgraph cover`.

use serde::Serialize;
use tgraph_api::Result;
use tgraph_api::check::Subject;
use tgraph_api::request::Question;
use tgraph_api::timeline_cover::{Algorithm, Objective};

use super::{Search, one_of};
use crate::input::{GraphFile, by_names};
use crate::limits::Limits;
use crate::output::Files;

const OBJECTIVES: &[(Objective, &str)] = &[
    (Objective::Total, "The sum of the intervals' lengths"),
    (
        Objective::Max,
        "The longest interval; solved exactly with one interval each",
    ),
];

const ALGORITHMS: &[(Algorithm, &str)] = &[
    (
        Algorithm::Auto,
        "Reductions, exact search and local search, with a proved bound",
    ),
    (
        Algorithm::Rounding,
        "Dondi and Popa's randomized LP rounding, for study: far longer than auto",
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
#[derive(Debug, Serialize, clap::Args)]
#[command(after_help = "Examples:
  tgraph cover contacts.txt --plot cover.svg
  tgraph cover contacts.txt --time-limit 30 --output timeline.csv
  tgraph cover contacts.txt --intervals 8 --curve --plot curve.svg
  tgraph cover contacts.txt --intervals 4 --objective max --json")]
pub(crate) struct Arguments {
    /// What to keep small
    #[arg(long, default_value = "total", value_parser = one_of(OBJECTIVES, Objective::name))]
    objective: String,
    /// Allow each vertex up to K intervals
    #[arg(long, value_name = "K", default_value_t = 1)]
    intervals: usize,
    /// Show the span against the number of intervals, from 1 to K, to help choose it
    #[arg(long, requires = "intervals")]
    curve: bool,
    /// How to search
    #[arg(long, default_value = "auto", value_parser = one_of(ALGORITHMS, Algorithm::name))]
    algorithm: String,
    #[command(flatten)]
    #[serde(flatten)]
    search: Search,
    #[command(flatten)]
    #[serde(skip)]
    files: Files<GraphFile>,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    let files = &arguments.files;
    let delivery = files.destinations().check(&[files.input.path()], limits)?;
    let graph = files.input.load(limits)?;
    delivery.solve(
        &Question::Cover(by_names(arguments)?),
        Subject::Graph(&graph),
    )
}
