//! Models of random edges, and their policies.

use stochastic_journeys::Policy;
use stochastic_journeys::policy::SavedPolicy;
use tgraph_core::io::{Format, Input, Kind, Report, check_label};
use tgraph_core::{Budget, Vertex};

use super::{Reading, Source, find_vertex, model_table, value_from};
use crate::{Error, Result};

/// A model of random edges, and how it was read. Requests are put to it.
#[derive(Clone, Debug)]
pub struct Model {
    edges: stochastic_journeys::Model,
    reading: Reading,
    report: Option<Report>,
}

impl Model {
    /// Reads a model from JSON, the binary format or a table.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or holds no valid model.
    pub fn read<'a>(
        source: impl Into<Source<'a>>,
        reading: &Reading,
        budget: &Budget,
    ) -> Result<Self> {
        let mut input = source.into().open(reading, budget)?;
        let advice = match input.kind()? {
            Kind::Graph if input.format() != Format::Json => {
                ". If the file is a graph, make a model of it with tgraph fit"
            }
            _ => "",
        };
        Self::from_input(input, reading).map_err(|error| error.with_advice(advice))
    }

    pub(crate) fn from_input(input: Input<'_>, reading: &Reading) -> Result<Self> {
        let format = input.format();
        let (written, report): (stochastic_journeys::Model, _) = match format {
            Format::Text => {
                let (table, report) = input.table()?;
                let (model, phrase) = model_table::read(&table)?;
                (model, report.with_remark(phrase))
            }
            Format::Binary => input.stored(Kind::Model)?,
            _ => input.json()?,
        };
        // A label that a graph could not have, such as an empty one, has always been allowed here.
        let edges = written.relabelled(|label| check_label(label).unwrap_or(label.into()));
        let hints = super::unused::for_syntax(reading, &report).into_iter();
        let report = hints.fold(report, Report::with_warning);
        let report = report.with_label_warnings(edges.labels());
        let report = (format == Format::Text || !report.warnings().is_empty()).then_some(report);
        Ok(Self {
            edges,
            reading: reading.clone(),
            report,
        })
    }

    /// Records `reading` as the way in which it was read, as [for a graph](super::Graph::with_reading).
    #[must_use]
    pub fn with_reading(self, reading: Reading) -> Self {
        Self { reading, ..self }
    }

    /// The model by ids, with its labels.
    pub fn model(&self) -> &stochastic_journeys::Model {
        &self.edges
    }

    /// The options with which it was read.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// What the reader chose and warns of, if it has anything to say.
    pub fn report(&self) -> Option<&Report> {
        self.report.as_ref()
    }

    /// The vertex with this label.
    ///
    /// # Errors
    ///
    /// If there is none. The message gives the nearest labels.
    pub fn vertex(&self, label: &str) -> Result<Vertex> {
        find_vertex(self.edges.labels(), label)
    }
}

impl From<stochastic_journeys::Model> for Model {
    fn from(edges: stochastic_journeys::Model) -> Self {
        Self {
            edges,
            reading: Reading::default(),
            report: None,
        }
    }
}

/// Reads a saved policy.
///
/// # Errors
///
/// If the file cannot be read, or holds no valid policy.
pub fn read_policy<'a>(source: impl Into<Source<'a>>, budget: &Budget) -> Result<Policy> {
    let input = source.into().open(&Reading::default(), budget)?;
    let saved: SavedPolicy = value_from(input, Kind::Policy)?;
    saved
        .open(budget)
        .map_err(|error| Error::refused(&error).caused_by(error))
}
