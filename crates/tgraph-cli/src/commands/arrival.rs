//! `tgraph arrival`.

use stochastic_journeys::arrival::{self, Algorithm};

use super::expectation::{Expectation, Precision, Subject, Terminals};
use super::one_of;
use crate::failure::{Failure, Result};
use crate::input::ModelFile;
use crate::limits::Limits;
use crate::output::{Output, Plot, check_destinations};

const ALGORITHMS: &[(Algorithm, &str)] = &[
    (Algorithm::Auto, "The most exact method that fits"),
    (
        Algorithm::Exact,
        "The Markov chain on informed sets, for small models",
    ),
    (
        Algorithm::SeriesParallel,
        "Akrida et al.'s scheme for memoryless series-parallel graphs",
    ),
    (
        Algorithm::Sampling,
        "Simulation with a proved stopping rule, for any model",
    ),
];

/// Find how long a flooded message is expected to take over random edges
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tgraph arrival model.json --from ann --to bo --plot arrival.svg
  tgraph arrival links.csv --from ann --to bo --algorithm sampling --epsilon 0.005")]
pub(crate) struct Arguments {
    #[command(flatten)]
    terminals: Terminals,
    /// How to compute
    #[arg(long, default_value = "auto", value_parser = one_of(ALGORITHMS, Algorithm::name))]
    algorithm: Algorithm,
    #[command(flatten)]
    precision: Precision,
    #[command(flatten)]
    model: ModelFile,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plot: Plot,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    let Arguments {
        terminals,
        output,
        plot,
        ..
    } = arguments;
    check_destinations(Some(arguments.model.path()), &[output.path(), plot.path()])?;
    let model = arguments.model.load(limits)?;
    let (source, target) = terminals.find(&model)?;
    let options = arguments
        .precision
        .options(limits)
        .with_algorithm(arguments.algorithm);
    let answer = arrival::solve(&model, source, target, &options)
        .map_err(Failure::described(model.names()))?;
    let (algorithm, ends) = (
        answer.algorithm().name(),
        (&*terminals.from, &*terminals.to),
    );
    Expectation::new(
        Subject::MinimumArrival,
        algorithm,
        ends,
        answer.estimate(),
        arguments.model.reading(),
    )
    .emit(output, plot)
}
