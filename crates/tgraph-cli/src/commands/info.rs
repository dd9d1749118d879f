//! `tgraph info`.

use serde::Serialize;
use tgraph_api::Result;
use tgraph_api::check::Subject;
use tgraph_api::request::Question;

use crate::input::{GraphFile, by_names};
use crate::limits::Limits;
use crate::output::Output;

/// Count a graph's vertices and time edges, and measure its connectivity
#[derive(Debug, Serialize, clap::Args)]
#[command(after_help = "Examples:
  tgraph info contacts.txt.gz
  tgraph info log.csv --columns u=sender,v=receiver,t=sent --json
  tgraph info outages.csv --properties")]
pub(crate) struct Arguments {
    /// Also measure connectivity, the least Δ and edge deficiency, which can take n passes
    #[arg(long)]
    properties: bool,
    #[command(flatten)]
    #[serde(skip)]
    file: GraphFile,
    #[command(flatten)]
    #[serde(skip)]
    output: Output,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    let Arguments { file, output, .. } = arguments;
    let delivery = output.destinations().check(&[file.path()], limits)?;
    let graph = file.load(limits)?;
    delivery.solve(
        &Question::Info(by_names(arguments)?),
        Subject::Graph(&graph),
    )
}
