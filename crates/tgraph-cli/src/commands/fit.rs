//! `tgraph fit`.

use std::path::PathBuf;

use serde::Serialize;
use stochastic_journeys::Model;
use tgraph_core::Window;
use tgraph_core::io::Kind;

use crate::failure::{Failure, Result};
use crate::input::GraphFile;
use crate::limits::Limits;
use crate::output::{
    Report, Summary, check_destinations, count, format_of, is_standard_stream, save_value, show,
};

/// Fit a model of random edges to a contact log
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tgraph fit contacts.txt --step 20 --memory 1 --output model.json
  tgraph policy model.json --from ann --to bo")]
pub(crate) struct Arguments {
    /// How many past steps an edge's chance of being present depends on
    #[arg(long, value_name = "K", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=i64::from(Model::MAX_MEMORY)))]
    memory: u32,
    /// Where to save the model: binary if the name ends in .tgb, else JSON
    #[arg(long, short, value_name = "MODEL.json")]
    output: PathBuf,
    /// Print one JSON object instead of a summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    file: GraphFile,
}

#[derive(Serialize)]
struct Fit {
    vertices: usize,
    edges: usize,
    memory: u32,
    steps: u64,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    check_destinations(Some(arguments.file.path()), &[Some(&arguments.output)])?;
    let network = arguments.file.load(limits)?;
    let model = stochastic_journeys::fit(&network, arguments.memory, &limits.untimed_budget())
        .map_err(Failure::described(network.names()))?;
    save_value(
        &arguments.output,
        format_of(&arguments.output),
        Kind::Model,
        &model,
    )?;
    if is_standard_stream(&arguments.output) {
        return Ok(());
    }
    let steps = network.graph().view().lifetime().map_or(0, Window::steps);
    let fit = Fit {
        vertices: model.vertex_count(),
        edges: model.edges().len(),
        memory: arguments.memory,
        steps,
    };
    show(&fit, arguments.json)
}

impl Report for Fit {
    fn command(&self) -> &'static str {
        "fit"
    }

    fn summary(&self) -> Summary {
        Summary::new(format!(
            "Model of {} on {}",
            count(self.edges, "edge"),
            count(self.vertices, "vertex")
        ))
        .fact("memory", self.memory)
        .fact("fitted over", count(self.steps, "step"))
    }
}
