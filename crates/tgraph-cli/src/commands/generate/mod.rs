//! `tgraph generate`.

mod families;

use std::path::PathBuf;

use tgraph_api::Result;
use tgraph_api::load::Reading;
use tgraph_api::request::{Generate, Generated};
use tgraph_api::save::{Format, Store};

use crate::input::{by_names, load_graph, load_model};
use crate::limits::Limits;
use crate::output::{check_destinations, store};
use crate::progress;
use families::Family;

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
    /// The file to write: its extension names the format, as for convert; without one, graphs are CSV and models JSON
    #[arg(long, short, global = true, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Seed the random choices
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    seed: u64,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    let Arguments { family, output, .. } = arguments;
    let (graph, model) = match family {
        Family::Sample { model, .. } => (None, Some(model.as_path())),
        Family::Outages { network, .. } | Family::Adversary(network) => {
            (network.graph.as_deref(), None)
        }
        _ => (None, None),
    };
    check_destinations(graph.or(model).as_slice(), &[Some(output)])?;
    // A graph has every format that a model has.
    let graph_format = Format::for_output(output, Format::OF_GRAPHS)?;
    let reading = Reading::default();
    let graph = (graph.map(|path| load_graph(path, &reading, limits))).transpose()?;
    let model = (model.map(|path| load_model(path, &reading, limits))).transpose()?;
    let mut request: Generate<'_> = by_names(family)?;
    (request.graph, request.model) = (graph.as_ref(), model.as_ref());
    request.seed = arguments.seed;
    if arguments.seed != 0 && !family.is_random() {
        progress::note_no_effect("--seed", "this family makes no random choices");
    }
    match request.run(&limits.untimed_budget())? {
        Generated::Graph(graph) => {
            graph.check_memory(graph_format, &limits.untimed_budget())?;
            store(output, graph_format, &*graph)
        }
        Generated::Model(model, [from, to]) => {
            progress::note(format_args!("the terminals are --from {from} --to {to}"));
            let format = Format::for_output(output, Format::OF_RESULTS)?;
            store(output, format, model.model())
        }
    }
}
