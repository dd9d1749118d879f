//! Loading graphs, models and policies, and finding vertices in them.

mod reading;

use std::io;
use std::path::{Path, PathBuf};

use stochastic_journeys::Model;
use tgraph_core::io::{Error, Format, Input, Kind};
use tgraph_core::{Labels, Network, Vertex};

pub(crate) use reading::Reading;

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
    let (network, report) = open(path, reading, limits)?.network()?;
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
    #[arg(skip)]
    reading: Reading,
}

impl ModelFile {
    pub(crate) fn path(&self) -> &Path {
        &self.model
    }

    pub(crate) fn reading(&self) -> &Reading {
        &self.reading
    }

    pub(crate) fn load(&self, limits: &Limits) -> Result<Model> {
        load_model(&self.model, &self.reading, limits)
    }
}

pub(crate) fn load_model(path: &Path, reading: &Reading, limits: &Limits) -> Result<Model> {
    load_value(open(path, reading, limits)?, Kind::Model)
}

/// A value that was saved as JSON or in the binary format.
pub(crate) fn load_value<T: serde::de::DeserializeOwned>(
    input: Input<'_>,
    kind: Kind,
) -> Result<T> {
    let (value, _) = if input.format() == Format::Binary {
        input.stored(kind)
    } else {
        input.json()
    }?;
    Ok(value)
}

/// The vertex with this label. The error names the nearest labels.
pub(crate) fn find_vertex(labels: &Labels, wanted: &str) -> Result<Vertex> {
    const SUGGESTIONS: usize = 3;
    // Edit distance is quadratic, and labels may be long.
    let compared = |label: &str| label.chars().take(64).collect::<String>().to_lowercase();
    labels.vertex(wanted).ok_or_else(|| {
        let folded = compared(wanted);
        let mut nearest: Vec<_> = labels
            .iter()
            .map(|label| (strsim::levenshtein(&compared(label), &folded), label))
            .collect();
        nearest.sort_by_key(|&(distance, _)| distance);
        let nearest: Vec<_> = nearest
            .iter()
            .take(SUGGESTIONS)
            .map(|(_, label)| format!("{label:?}"))
            .collect();
        Failure::usage(format!(
            "there is no vertex {wanted:?}; the nearest labels are {}",
            nearest.join(", ")
        ))
    })
}
