//! `tgraph policy`.

use std::path::PathBuf;

use stochastic_journeys::policy::{self, Algorithm};
use tgraph_core::io::Kind;

use super::expectation::{Expectation, Precision, Subject, Terminals};
use super::one_of;
use crate::failure::{Failure, Result};
use crate::input::ModelFile;
use crate::limits::Limits;
use crate::output::{Output, Plot, check_destinations, format_of, save_value};

const ALGORITHMS: &[(Algorithm, &str)] = &[
    (Algorithm::Auto, "The best method that fits"),
    (
        Algorithm::Memoryless,
        "Algorithm 4 of Akrida et al.: exact, for models without memory",
    ),
    (
        Algorithm::ValueIteration,
        "Proved bounds, for up to about 24 bits of history",
    ),
    (
        Algorithm::PolicyIteration,
        "Exact, for up to a few thousand states",
    ),
    (
        Algorithm::Lp,
        "One linear program, for up to several hundred states",
    ),
    (Algorithm::Orderings, "Their Algorithm 5, for toy sizes"),
    (
        Algorithm::Ranking,
        "A usable policy for any model, with its simulated value",
    ),
];

/// Find the routing policy with the least expected arrival time over random edges
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tgraph policy model.json --from ann --to bo --save-policy to-bo.tgb
  tgraph follow to-bo.tgb --from ann --seen ann cy 1")]
pub(crate) struct Arguments {
    #[command(flatten)]
    terminals: Terminals,
    /// How to compute
    #[arg(long, default_value = "auto", value_parser = one_of(ALGORITHMS, Algorithm::name))]
    algorithm: Algorithm,
    /// Save the policy itself, for `tgraph follow`: binary if the name ends in .tgb, else JSON
    #[arg(long, value_name = "FILE")]
    save_policy: Option<PathBuf>,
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
        save_policy,
        ..
    } = arguments;
    check_destinations(
        Some(arguments.model.path()),
        &[output.path(), plot.path(), save_policy.as_deref()],
    )?;
    let model = arguments.model.load(limits)?;
    let (source, target) = terminals.find(&model)?;
    let options = arguments
        .precision
        .options(limits)
        .with_algorithm(arguments.algorithm);
    let answer = policy::solve(&model, source, target, &options)
        .map_err(Failure::described(model.names()))?;
    let subject = Subject::Policy {
        optimal: answer.is_optimal(),
    };
    let (algorithm, ends) = (
        answer.algorithm().name(),
        (&*terminals.from, &*terminals.to),
    );
    Expectation::new(
        subject,
        algorithm,
        ends,
        answer.estimate(),
        arguments.model.reading(),
    )
    .emit(output, plot)?;
    save_policy.as_ref().map_or(Ok(()), |path| {
        save_value(path, format_of(path), Kind::Policy, answer.policy())
    })
}
