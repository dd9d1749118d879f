//! What `arrival`, `policy` and `follow` share: their precision flags and their result.

use std::io;

use serde::Serialize;
use stochastic_journeys::{Estimate, Model, Options};
use tgraph_core::Vertex;

use super::Seed;
use crate::failure::Result;
use crate::input::{Reading, find_vertex};
use crate::limits::Limits;
use crate::output::{Csv, Output, Plot, Report, Summary, count, grouped};
use crate::plot;

const QUANTILES: [f64; 5] = [0.1, 0.25, 0.5, 0.9, 0.99];

#[derive(Debug, clap::Args)]
pub(super) struct Terminals {
    /// Where the journey starts, at time 0
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    pub(super) from: String,
    /// Where it ends
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    pub(super) to: String,
}

impl Terminals {
    pub(super) fn find(&self, model: &Model) -> Result<(Vertex, Vertex)> {
        Ok((
            find_vertex(model.labels(), &self.from)?,
            find_vertex(model.labels(), &self.to)?,
        ))
    }
}

#[derive(Debug, clap::Args)]
pub(super) struct Precision {
    /// The error allowed: additive for series-parallel, else relative [default: 0.01 if sampled, else 1e-6]
    #[arg(long, value_name = "E", allow_hyphen_values = true, value_parser = epsilon)]
    epsilon: Option<f64>,
    /// The chance with which sampled bounds must hold
    #[arg(long, value_name = "P", default_value_t = 0.99, value_parser = confidence)]
    confidence: f64,
    #[command(flatten)]
    seed: Seed,
}

fn epsilon(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&value| 0.0 < value && value <= 1.0)
        .ok_or("write a number above 0 and at most 1")
}

fn confidence(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&value| 0.0 < value && value < 1.0)
        .ok_or("write a number above 0 and below 1")
}

impl Precision {
    pub(super) fn options<Algorithm: Default>(&self, limits: &Limits) -> Options<Algorithm> {
        let options = Options::new()
            .with_seed(self.seed.seed)
            .with_confidence(self.confidence)
            .with_budget(limits.solver_budget());
        match self.epsilon {
            Some(epsilon) => options.with_epsilon(epsilon),
            None => options,
        }
    }
}

/// Which expectation a result gives.
#[derive(Clone, Copy, Debug)]
pub(super) enum Subject {
    MinimumArrival,
    Policy { optimal: bool },
    Simulation,
}

/// `serde_json` writes an infinite number as null.
#[derive(Serialize)]
pub(super) struct Expectation<'a> {
    algorithm: &'static str,
    from: &'a str,
    to: &'a str,
    expected: f64,
    lower: f64,
    upper: f64,
    confidence: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    optimal: Option<bool>,
    precise: bool,
    samples: u64,
    quantiles: [Quantile; QUANTILES.len()],
    input: &'a Reading,
    #[serde(skip)]
    subject: Subject,
    #[serde(skip)]
    estimate: &'a Estimate,
}

#[derive(Serialize)]
struct Quantile {
    probability: f64,
    time: Option<u64>,
}

impl<'a> Expectation<'a> {
    pub(super) fn new(
        subject: Subject,
        algorithm: &'static str,
        (from, to): (&'a str, &'a str),
        estimate: &'a Estimate,
        input: &'a Reading,
    ) -> Self {
        Self {
            algorithm,
            from,
            to,
            expected: estimate.expected(),
            lower: estimate.lower(),
            upper: estimate.upper(),
            confidence: estimate.confidence(),
            optimal: if let Subject::Policy { optimal } = subject {
                Some(optimal)
            } else {
                None
            },
            precise: estimate.is_precise(),
            samples: estimate.samples(),
            quantiles: QUANTILES.map(|probability| Quantile {
                probability,
                time: estimate.distribution().quantile(probability),
            }),
            input,
            subject,
            estimate,
        }
    }

    pub(super) fn emit(&self, output: &Output, plot: &Plot) -> Result<()> {
        output.emit(self)?;
        plot.save(|| Ok(plot::distribution(self.summary().headline(), self.estimate)))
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

impl Report for Expectation<'_> {
    fn command(&self) -> &'static str {
        match self.subject {
            Subject::MinimumArrival => "arrival",
            Subject::Policy { .. } => "policy",
            Subject::Simulation => "follow",
        }
    }

    fn summary(&self) -> Summary {
        let (subject, caveat) = match self.subject {
            Subject::MinimumArrival => ("Minimum arrival", None),
            Subject::Policy { optimal: true } => ("Best policy", None),
            Subject::Policy { optimal: false } => (
                "Policy",
                Some(
                    "not proved best: no policy beats the lower bound, and this one meets the upper",
                ),
            ),
            Subject::Simulation => ("Simulated policy", None),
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
        let sampled_note = if self.estimate.distribution().samples().is_some() {
            " (sampled)"
        } else {
            ""
        };
        Summary::new(format!(
            "{subject} from {} to {}: {value}",
            self.from, self.to
        ))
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
        .fact("algorithm", self.algorithm)
        .fact_if(
            "arrived",
            (!quantiles.is_empty()).then(|| quantiles.join("; ") + sampled_note),
        )
    }

    fn write_csv(&self, csv: &mut Csv<'_>) -> io::Result<()> {
        csv.row(&["time", "probability_by_then"], &[])?;
        self.estimate
            .distribution()
            .cumulative()
            .iter()
            .try_for_each(|(time, probability)| csv.row(&[], &[time, probability]))
    }
}
