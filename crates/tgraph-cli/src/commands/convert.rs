//! `tgraph convert`.

use std::path::PathBuf;

use tgraph_api::Result;
use tgraph_api::save::{Format, Stored, ends_in};

use crate::input::{GraphFile, source};
use crate::limits::Limits;
use crate::output::{check_destinations, store};
use crate::progress;

/// Write a graph, model, policy or result as text, JSON, binary, Parquet or GEXF
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tgraph convert contacts.txt.gz --output contacts.tgb
  tgraph convert links.csv --output model.json
  tgraph convert contacts.tgb --output - --format json")]
pub(crate) struct Arguments {
    /// The file to write: .json is JSON, .tgb is binary, .parquet is Parquet, .gexf is GEXF, .tsv has tabs, .csv or .txt is CSV, and a further .gz compresses it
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
    Parquet,
    Gexf,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    let Arguments { output, file, .. } = arguments;
    check_destinations(&[file.path()], &[Some(output)])?;
    let format = arguments.format()?;
    let mut stored = Stored::read(
        source(file.path()),
        &file.reading()?,
        &limits.untimed_budget(),
    )?;
    match stored {
        Stored::Graph(graph) => {
            progress::note_reading(graph.report());
            stored = Stored::Graph(Box::new(file.dated(*graph)));
        }
        Stored::Model(ref model) => progress::note_reading(model.report()),
        _ => {}
    }
    let content = stored.content();
    content.check_memory(format, &limits.untimed_budget())?;
    store(output, format, content)
}

impl Arguments {
    fn format(&self) -> Result<Format> {
        let format = match self.format {
            Some(Choice::Text) if ends_in(&self.output, "tsv") => Format::Tsv,
            Some(Choice::Text) => Format::Text,
            Some(Choice::Json) => Format::Json,
            Some(Choice::Binary) => Format::Binary,
            Some(Choice::Parquet) => Format::Parquet,
            Some(Choice::Gexf) => Format::Gexf,
            None => return Format::for_output(&self.output, Format::OF_GRAPHS),
        };
        if let Some(promised) = format.contradicted_by(&self.output) {
            progress::note(format_args!(
                "warning: the output's name suggests {promised}, but --format asks for another format"
            ));
        }
        Ok(format)
    }
}
