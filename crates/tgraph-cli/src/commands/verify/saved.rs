//! The keys of a saved result that make a claim. Which are present tells what kind it is.

use serde::Deserialize;
use serde_json::value::RawValue;
use tgraph_core::{Labels, Time, TimeUnit, Vertex};

use crate::input::Reading;
use crate::quantities;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Saved {
    pub(super) command: Option<String>,
    pub(super) version: Option<u32>,
    pub(super) input: Reading,
    pub(super) from: Option<Label>,
    pub(super) to: Option<Label>,
    pub(super) optimal: bool,
    pub(super) lower_bound: Option<Decimal>,

    pub(super) timeline: Option<Vec<Activity>>,
    pub(super) objective: Option<String>,
    pub(super) span: Option<Decimal>,

    pub(super) matching: Option<Vec<Pair>>,
    pub(super) delta: Option<Decimal>,
    pub(super) gamma: Option<Decimal>,
    pub(super) size: Option<usize>,
    pub(super) upper_bound: Option<usize>,

    pub(super) walk: Option<Vec<Step>>,
    pub(super) complete: Option<bool>,
    pub(super) visited: Option<usize>,
    pub(super) visited_bound: Option<usize>,
    pub(super) arrival_time: Option<Decimal>,
    pub(super) guarantee: Option<Decimal>,
    pub(super) strict: Option<bool>,
    pub(super) directed: bool,
    pub(super) start: Option<Decimal>,
    pub(super) end: Option<Decimal>,

    pub(super) expected: Option<f64>,
    pub(super) lower: Option<f64>,
    pub(super) upper: Option<f64>,
    pub(super) confidence: Option<f64>,
}

#[derive(Deserialize)]
pub(super) struct Activity {
    pub(super) vertex: Label,
    pub(super) start: Decimal,
    pub(super) end: Decimal,
}

#[derive(Deserialize)]
pub(super) struct Pair {
    pub(super) u: Label,
    pub(super) v: Label,
    pub(super) time: Decimal,
}

#[derive(Deserialize)]
pub(super) struct Step {
    pub(super) from: Label,
    pub(super) to: Label,
    pub(super) time: Decimal,
}

#[derive(Deserialize)]
pub(super) struct Label(String);

impl Label {
    pub(super) fn vertex(&self, labels: &Labels) -> Result<Vertex, String> {
        labels
            .vertex(&self.0)
            .ok_or_else(|| format!("the file has no vertex {:?}", self.0))
    }
}

/// A number as it was written, since `f64` would round it.
#[derive(Deserialize)]
pub(super) struct Decimal(Box<RawValue>);

impl Decimal {
    pub(super) fn ticks<T: TryFrom<i128>>(&self, unit: TimeUnit) -> Result<T, String> {
        let ticks =
            quantities::exact_ticks(self.0.get(), unit).and_then(|ticks| T::try_from(ticks).ok());
        ticks.ok_or_else(|| format!("{} cannot be a time or a length in this file", self.0))
    }
}

pub(super) fn optional_time(
    number: Option<&Decimal>,
    unit: TimeUnit,
) -> Result<Option<Time>, String> {
    number.map(|number| number.ticks(unit)).transpose()
}

pub(super) fn required<T>(value: Option<T>, key: &str) -> Result<T, String> {
    value.ok_or_else(|| format!("it lacks the key {key:?}"))
}
