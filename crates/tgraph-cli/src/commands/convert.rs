//! `tgraph convert`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;
use serde_json::value::RawValue;
use stochastic_journeys::Policy;
use tgraph_core::io::{Format, Kind, write_network, write_stored};

use crate::failure::{Failure, Result};
use crate::input::{GraphFile, graph_from, load_value, model_from, model_table, open};
use crate::limits::Limits;
use crate::output::{check_destinations, has_extension, save};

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
            save_maybe_compressed(output, |out| write_network(out, &network, format))
        }
        (Kind::Model, Format::Text) => {
            let model = model_from(input)?;
            if let Some(what) = model_table::obstacle(&model) {
                return Err(cannot_be_text(&format!("a model with {what}")));
            }
            save_maybe_compressed(output, |out| model_table::write(out, &model))
        }
        (_, Format::Text) => Err(cannot_be_text(&format!("a {kind}"))),
        (Kind::Model, _) => save_as(output, format, kind, &model_from(input)?),
        (Kind::Policy, _) => save_as(output, format, kind, &load_value::<Policy>(input, kind)?),
        (_, Format::Binary) => save_as(
            output,
            format,
            kind,
            &load_value::<Box<RawValue>>(input, kind)?.get(),
        ),
        _ => save_as(
            output,
            format,
            kind,
            &load_value::<Box<RawValue>>(input, kind)?,
        ),
    }
}

impl Arguments {
    fn format(&self) -> Format {
        match self.format {
            Some(Choice::Text) => Format::Text,
            Some(Choice::Json) => Format::Json,
            Some(Choice::Binary) => Format::Binary,
            None if has_extension(&self.output, "gz") => {
                Format::from_extension(self.output.with_extension("")).unwrap_or_default()
            }
            None => Format::from_extension(&self.output).unwrap_or_default(),
        }
    }
}

fn save_as(path: &Path, format: Format, kind: Kind, value: &impl Serialize) -> Result<()> {
    save_maybe_compressed(path, |out| {
        if format == Format::Binary {
            return write_stored(out, kind, value);
        }
        let mut json = serde_json::to_vec(value)?;
        json.push(b'\n');
        out.write_all(&json)
    })
}

fn save_maybe_compressed(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    save(path, |out| {
        if !has_extension(path, "gz") {
            return write(out);
        }
        let mut compressed = GzEncoder::new(out, Compression::default());
        write(&mut compressed)?;
        compressed.finish().map(drop)
    })
}
