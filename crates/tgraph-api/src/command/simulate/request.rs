//! `follow --simulate`.

use serde::Deserialize;
use stochastic_journeys::Policy;
use tgraph_core::{Budget, Time};

use crate::command::expectation::{Expectation, Precision};
use crate::load::{Label, Reading, find_vertex};
use crate::question::Request;
use crate::{Error, Result};

/// How does a policy fare over whole journeys?
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Simulate {
    /// Where the traveller starts.
    pub from: String,
    /// The step at which the edges have their given histories. The answer is a delay from it.
    pub start: Time,
    /// How closely.
    pub precision: Precision,
}

impl Request for Simulate {
    type Subject = Policy;
    type Report = Expectation;

    fn run(&self, policy: &Policy, budget: &Budget) -> Result<Expectation> {
        let model = policy.model();
        let at = find_vertex(model.labels(), &self.from)?;
        let options = self.precision.options(budget).with_start(self.start);
        let estimate = policy
            .simulate(at, &options)
            .map_err(Error::described(model.names()))?;
        let ends = [at, policy.target()].map(|end| Label::of(model.labels(), end));
        Ok(Expectation::new(
            Expectation::SIMULATION,
            ends,
            self.start,
            &self.precision,
            &estimate,
            &Reading::default(),
        ))
    }
}
