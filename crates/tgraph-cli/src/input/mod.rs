//! Loading graphs, models and policies, and finding vertices in them.

pub(crate) mod model_table;
mod reading;
mod vertex;

use std::cell::OnceCell;
use std::io;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use stochastic_journeys::Model;
use tgraph_core::Network;
use tgraph_core::io::{Error, Format, Input, Kind};

pub(crate) use reading::Reading;
use reading::Syntax;
pub(crate) use vertex::find_vertex;

use crate::failure::{Failure, Result};
use crate::limits::Limits;
use crate::output::is_standard_stream;
use crate::{progress, quantities};

#[derive(Debug, clap::Args)]
pub(crate) struct GraphFile {
    /// The graph: text, JSON or binary, gzipped or not; - for standard input
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl GraphFile {
    pub(crate) fn path(&self) -> &Path {
        &self.file
    }

    pub(crate) fn reading(&self) -> &Reading {
        &self.reading
    }

    pub(crate) fn load(&self, limits: &Limits) -> Result<Network> {
        load_graph(&self.file, &self.reading, limits)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::usage(error)
    }
}

pub(crate) fn open(path: &Path, reading: &Reading, limits: &Limits) -> Result<Input<'static>> {
    let reader = reading.reader()?.with_budget(limits.untimed_budget());
    Ok(if is_standard_stream(path) {
        reader.open(io::stdin().lock(), "standard input")
    } else {
        reader.open_path(path)
    }?)
}

pub(crate) fn load_graph(path: &Path, reading: &Reading, limits: &Limits) -> Result<Network> {
    graph_from(open(path, reading, limits)?, reading)
}

pub(crate) fn graph_from(input: Input<'_>, reading: &Reading) -> Result<Network> {
    let (network, report) = input.network()?;
    progress::note(report);
    match reading.step() {
        Some(step) => {
            let step = quantities::step(step, network.unit())?;
            network.coarsened(step).map_err(Failure::usage)
        }
        None => Ok(network),
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct ModelFile {
    /// The model: JSON, binary, or a table with the header source,target,p or source,target,p,q
    model: PathBuf,
    #[command(flatten)]
    syntax: Syntax,
    #[arg(skip)]
    reading: OnceCell<Reading>,
}

impl ModelFile {
    pub(crate) fn path(&self) -> &Path {
        &self.model
    }

    pub(crate) fn reading(&self) -> &Reading {
        self.reading.get_or_init(|| self.syntax.clone().into())
    }

    pub(crate) fn load(&self, limits: &Limits) -> Result<Model> {
        load_model(&self.model, self.reading(), limits)
    }
}

pub(crate) fn load_model(path: &Path, reading: &Reading, limits: &Limits) -> Result<Model> {
    let mut input = open(path, reading, limits)?;
    let advice = match input.kind()? {
        Kind::Graph if input.format() != Format::Json => {
            ". If the file is a graph, make a model of it with tgraph fit"
        }
        _ => "",
    };
    model_from(input).map_err(|failure| Failure::usage(failure.message + advice))
}

pub(crate) fn model_from(input: Input<'_>) -> Result<Model> {
    if input.format() != Format::Text {
        return load_value(input, Kind::Model);
    }
    let (table, report) = input.table()?;
    let (model, phrase) = model_table::read(&table)?;
    progress::note(report.with_remark(phrase));
    Ok(model)
}

/// A value that was saved as JSON or in the binary format.
pub(crate) fn load_value<T: DeserializeOwned>(input: Input<'_>, kind: Kind) -> Result<T> {
    match (input.format(), kind) {
        // Results gain keys from release to release, so the binary format holds their JSON.
        (Format::Binary, Kind::Result) => serde_json::from_str(&input.stored::<String>(kind)?.0)
            .map_err(|error| Failure::usage(format!("the stored result is invalid: {error}"))),
        (Format::Binary, _) => Ok(input.stored(kind)?.0),
        _ => Ok(input.json()?.0),
    }
}
