//! `tgraph follow`.

use std::io;
use std::path::PathBuf;

use serde::Serialize;
use stochastic_journeys::{Edge, Model, Policy};
use tgraph_core::io::Kind;

use super::expectation::{Expectation, Precision, Subject};
use crate::failure::{Failure, Result};
use crate::input::{Reading, find_vertex, load_value, open};
use crate::limits::Limits;
use crate::output::{Csv, Output, Plot, Report, Summary, check_destinations, label};

/// Ask a saved policy for its next move, or simulate it
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tgraph follow to-bo.tgb --from ann --seen ann cy 1 --seen cy bo 10
  tgraph follow to-bo.tgb --from ann --simulate --plot times.svg")]
pub(crate) struct Arguments {
    /// A policy saved by `tgraph policy --save-policy`
    policy: PathBuf,
    /// Where the traveller is
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    from: String,
    /// An edge's last steps as 0 and 1, oldest first and ending with now; all others were absent
    #[arg(long, num_args = 3, value_names = ["U", "V", "STEPS"], allow_hyphen_values = true)]
    seen: Vec<String>,
    /// Simulate whole journeys from the model's history at time 0
    #[arg(long, conflicts_with = "seen")]
    simulate: bool,
    #[command(flatten)]
    precision: Precision,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plot: Plot,
}

#[derive(Serialize)]
struct Move<'a> {
    from: &'a str,
    next: &'a str,
    to: &'a str,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    let Arguments {
        from, output, plot, ..
    } = arguments;
    if plot.path().is_some() && !arguments.simulate {
        return Err(Failure::usage(
            "one move has no picture: add --simulate, or leave out --plot",
        ));
    }
    check_destinations(Some(&arguments.policy), &[output.path(), plot.path()])?;
    let reading = Reading::default();
    let policy: Policy = load_value(open(&arguments.policy, &reading, limits)?, Kind::Policy)?;
    let model = policy.model();
    let at = find_vertex(model.labels(), from)?;
    let to = label(model.labels(), policy.target());
    let refused = Failure::described(model.names());
    if arguments.simulate {
        let estimate = policy
            .simulate(at, &arguments.precision.options(limits))
            .map_err(refused)?;
        return Expectation::new(
            Subject::Simulation,
            "simulation",
            (from, to),
            &estimate,
            &reading,
        )
        .emit(output, plot);
    }
    let next = policy
        .next_move(at, &histories(model, &arguments.seen)?)
        .map_err(refused)?;
    output.emit(&Move {
        from,
        next: label(model.labels(), next),
        to,
    })
}

/// A number for each edge of the model, from the triples of `--seen`.
fn histories(model: &Model, seen: &[String]) -> Result<Vec<u32>> {
    let mut histories = vec![0; model.edges().len()];
    for [u, v, steps] in seen.as_chunks().0 {
        let ends = (
            find_vertex(model.labels(), u)?,
            find_vertex(model.labels(), v)?,
        );
        let joins = |edge: &Edge| {
            (edge.u(), edge.v()) == ends || (!model.is_directed() && (edge.v(), edge.u()) == ends)
        };
        let edge = model.edges().iter().position(joins);
        let edge = edge.ok_or_else(|| {
            Failure::usage(format!("--seen: the model has no edge from {u:?} to {v:?}"))
        })?;
        histories[edge] = u32::from_str_radix(steps, 2).map_err(|_| {
            Failure::usage(format!(
                "--seen {u} {v} {steps}: write up to 32 steps as 0 and 1"
            ))
        })?;
    }
    Ok(histories)
}

impl Report for Move<'_> {
    fn command(&self) -> &'static str {
        "follow"
    }

    fn summary(&self) -> Summary {
        Summary::new(match (self.from == self.to, self.from == self.next) {
            (true, _) => format!("Arrived at {}", self.to),
            (false, true) => format!("Wait at {}", self.from),
            (false, false) => format!("Move from {} to {}", self.from, self.next),
        })
    }

    fn write_csv(&self, csv: &mut Csv<'_>) -> io::Result<()> {
        csv.row(&["from", "next", "to"], &[])?;
        csv.row(&[self.from, self.next, self.to], &[])
    }
}
