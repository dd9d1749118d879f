//! `tgraph convert`.

use std::path::PathBuf;

use serde_json::value::RawValue;
use stochastic_journeys::Policy;
use tgraph_core::io::{Format, Kind};

use crate::failure::{Failure, Result};
use crate::input::{GraphFile, graph_from, load_value, model_from, model_table, open};
use crate::limits::Limits;
use crate::output::{check_destinations, format_of, save, save_network, save_result, save_value};

/// Write a graph, model, policy or result as text, JSON or binary
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tgraph convert contacts.txt.gz --output contacts.tgb
  tgraph convert links.csv --output model.json
  tgraph convert contacts.tgb --output - --format json")]
pub(crate) struct Arguments {
    /// The file to write: .json is JSON, .tgb is binary, anything else is CSV, and a further .gz compresses it
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// The format to write, whatever the name says
    #[arg(long, value_enum)]
    format: Option<Choice>,
    #[command(flatten)]
    file: GraphFile,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Choice {
    #[value(alias = "csv")]
    Text,
    Json,
    Binary,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    let Arguments { output, file, .. } = arguments;
    check_destinations(Some(file.path()), &[Some(output)])?;
    let mut input = open(file.path(), file.reading(), limits)?;
    let (kind, format) = (input.kind()?, arguments.format());
    let cannot_be_text = |what: &str| {
        Failure::usage(format!(
            "a table cannot hold {what}: end the output's name in .json or .tgb"
        ))
    };
    match (kind, format) {
        _ if kind == Kind::Graph || file.reading().is_for_graphs() => {
            let network = graph_from(input, file.reading())?;
            save_network(output, format, &network)
        }
        (Kind::Model, Format::Text) => {
            let model = model_from(input)?;
            if let Some(what) = model_table::obstacle(&model) {
                return Err(cannot_be_text(&format!("a model with {what}")));
            }
            save(output, |out| model_table::write(out, &model))
        }
        (_, Format::Text) => Err(cannot_be_text(&format!("a {kind}"))),
        (Kind::Model, _) => save_value(output, format, kind, &model_from(input)?),
        (Kind::Policy, _) => save_value(output, format, kind, &load_value::<Policy>(input, kind)?),
        _ => save_result(output, format, &load_value::<Box<RawValue>>(input, kind)?),
    }
}

impl Arguments {
    fn format(&self) -> Format {
        match self.format {
            Some(Choice::Text) => Format::Text,
            Some(Choice::Json) => Format::Json,
            Some(Choice::Binary) => Format::Binary,
            None => format_of(&self.output),
        }
    }
}
