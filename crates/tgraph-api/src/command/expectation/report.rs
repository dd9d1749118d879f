//! The result of `arrival`, `policy` and `follow --simulate`.

use std::io;

use serde::{Deserialize, Deserializer, Serialize};
use stochastic_journeys::{Distribution, Estimate, Policy};
use tgraph_core::Time;

use super::precision::Precision;
use crate::load::{Label, Reading};
use crate::quantity::{count, grouped};
use crate::result::{Cell, Report, Summary, Table};

const QUANTILES: [f64; 5] = [0.1, 0.25, 0.5, 0.9, 0.99];

/// Which expectation a result gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Subject {
    MinimumArrival,
    Policy,
    Simulation,
}

/// An expected time over random edges, in steps. JSON has null for infinity.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Expectation {
    /// What really ran.
    pub algorithm: String,
    /// Where the journey starts.
    pub from: Label,
    /// Where it ends.
    pub to: Label,
    /// The step at which it starts. The times below are delays from it.
    pub start: Time,
    /// The expected time.
    #[serde(deserialize_with = "infinite_if_null")]
    pub expected: f64,
    /// A lower bound on it.
    #[serde(deserialize_with = "infinite_if_null")]
    pub lower: f64,
    /// An upper bound on it.
    #[serde(deserialize_with = "infinite_if_null")]
    pub upper: f64,
    /// The chance with which the bounds hold. They are proved if it is 1.
    pub confidence: f64,
    /// From `policy`: whether the policy is proved to be the best, within ε.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimal: Option<bool>,
    /// The ε that was asked for, unless that was left to the algorithm.
    pub epsilon: Option<f64>,
    /// The seed of the simulations.
    pub seed: u64,
    /// Whether ε was reached.
    pub precise: bool,
    /// How many runs were simulated.
    pub samples: u64,
    /// By when a tenth, a quarter, half, 90% and 99% have arrived.
    pub quantiles: Vec<Quantile>,
    /// How the model was read.
    pub input: Reading,
    /// From `policy`: the policy itself. It is no part of the JSON.
    #[serde(skip)]
    pub policy: Option<Policy>,
    #[serde(skip)]
    distribution: Option<Distribution>,
}

/// A point of the distribution of arrival times.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Quantile {
    /// The share that has arrived.
    pub probability: f64,
    /// By this time, if it is known and finite.
    pub time: Option<u64>,
}

fn infinite_if_null<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    Ok(Option::deserialize(deserializer)?.unwrap_or(f64::INFINITY))
}

impl Expectation {
    /// The `algorithm` of a simulated policy.
    pub(crate) const SIMULATION: &str = "simulation";

    pub(crate) fn new(
        algorithm: &str,
        [from, to]: [Label; 2],
        start: Time,
        precision: &Precision,
        estimate: &Estimate,
        input: &Reading,
    ) -> Self {
        let quantiles = QUANTILES.map(|probability| Quantile {
            probability,
            time: estimate.distribution().quantile(probability),
        });
        Self {
            algorithm: algorithm.to_owned(),
            from,
            to,
            expected: estimate.expected(),
            lower: estimate.lower(),
            upper: estimate.upper(),
            confidence: estimate.confidence(),
            start,
            epsilon: precision.epsilon,
            seed: precision.seed,
            optimal: None,
            precise: estimate.is_precise(),
            samples: estimate.samples(),
            quantiles: quantiles.to_vec(),
            input: input.clone(),
            policy: None,
            distribution: Some(estimate.distribution().clone()),
        }
    }

    /// The distribution of arrival times. It is no part of the JSON, so a result that was read back
    /// lacks it.
    pub fn distribution(&self) -> Option<&Distribution> {
        self.distribution.as_ref()
    }

    fn subject(&self) -> Subject {
        match (self.algorithm.as_str(), self.optimal) {
            (Self::SIMULATION, _) => Subject::Simulation,
            (_, Some(_)) => Subject::Policy,
            (_, None) => Subject::MinimumArrival,
        }
    }
}

/// Nine significant digits, or four of a sampled value.
fn steps(value: f64, sampled: bool) -> String {
    if !value.is_finite() {
        return "infinity".to_owned();
    }
    let digits = if sampled { 4 } else { 9 };
    let places = digits - (value.max(1.0).log10() as usize + 1).min(digits);
    let text = format!("{value:.places$}");
    grouped(if places > 0 {
        text.trim_end_matches('0').trim_end_matches('.')
    } else {
        &text
    })
}

impl Report for Expectation {
    fn command(&self) -> &'static str {
        match self.subject() {
            Subject::MinimumArrival => "arrival",
            Subject::Policy => "policy",
            Subject::Simulation => "follow",
        }
    }

    fn summary(&self) -> Summary {
        let (subject, caveat) = match (self.subject(), self.optimal) {
            (Subject::MinimumArrival, _) => ("Minimum arrival", None),
            (Subject::Policy, Some(true)) => ("Best policy", None),
            (Subject::Policy, _) => (
                "Policy",
                Some(
                    "not proved best: no policy beats the lower bound, and this one meets the upper",
                ),
            ),
            (Subject::Simulation, _) => ("Simulated policy", None),
        };
        let sampled = self.confidence < 1.0;
        let value = if self.lower.is_finite() {
            format!("{} steps expected", steps(self.expected, sampled))
        } else {
            "infinite, as the target may never be reached".to_owned()
        };
        let basis = if sampled {
            format!(
                "{}% confidence, {}",
                steps(100.0 * self.confidence, false),
                count(self.samples, "sample")
            )
        } else {
            "proved".to_owned()
        };
        let quantiles: Vec<_> = self
            .quantiles
            .iter()
            .filter_map(|quantile| {
                Some(format!(
                    "{:.0}% by {}",
                    100.0 * quantile.probability,
                    grouped(quantile.time?)
                ))
            })
            .collect();
        let sampled_note = if self
            .distribution()
            .and_then(Distribution::samples)
            .is_some()
        {
            " (sampled)"
        } else {
            ""
        };
        Summary::new(format!(
            "{subject} from {} to {}: {value}",
            self.from, self.to
        ))
        .fact_if(
            "start",
            (self.start != 0).then(|| format!("step {}", grouped(self.start))),
        )
        .fact(
            "bounds",
            format!(
                "{} to {} ({basis})",
                steps(self.lower, sampled),
                steps(self.upper, sampled)
            ),
        )
        .fact_if("caveat", caveat)
        .fact_if(
            "precision",
            (!self.precise).then_some("less than was asked for; the bounds hold"),
        )
        .fact("algorithm", &self.algorithm)
        .fact_if(
            "arrived",
            (!quantiles.is_empty()).then(|| quantiles.join("; ") + sampled_note),
        )
    }

    fn write_table(&self, table: &mut dyn Table) -> io::Result<()> {
        table.header(&["time", "probability_by_then"])?;
        (self
            .distribution()
            .map_or(&[][..], Distribution::cumulative)
            .iter())
        .try_for_each(|&(time, probability)| {
            table.row(&[Cell::count(time), Cell::Float(probability)])
        })
    }
}
