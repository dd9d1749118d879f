//! `arrival`.

use serde::Deserialize;
use stochastic_journeys::arrival;
use tgraph_core::{Budget, Time};

use crate::command::expectation::{Expectation, Precision};
use crate::load::{Label, Model};
use crate::question::{Request, by_name};
use crate::{Error, Result};

/// How long is a flooded message expected to take?
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Arrival {
    /// Where the message starts.
    pub from: String,
    /// Where it must arrive.
    pub to: String,
    /// The step at which the edges have their given histories. The answer is a delay from it.
    pub start: Time,
    /// How to compute.
    #[serde(deserialize_with = "by_name")]
    pub algorithm: arrival::Algorithm,
    /// How closely.
    pub precision: Precision,
}

impl Request for Arrival {
    type Subject = Model;
    type Report = Expectation;

    fn run(&self, model: &Model, budget: &Budget) -> Result<Expectation> {
        let (source, target) = (model.vertex(&self.from)?, model.vertex(&self.to)?);
        let options = (self.precision.options(budget))
            .with_algorithm(self.algorithm)
            .with_start(self.start);
        let answer = arrival::solve(model.model(), source, target, &options)
            .map_err(Error::described(model.model().names()))?;
        let ends = [source, target].map(|end| Label::of(model.model().labels(), end));
        Ok(Expectation::new(
            answer.algorithm().name(),
            ends,
            self.start,
            &self.precision,
            answer.estimate(),
            model.reading(),
        ))
    }
}
