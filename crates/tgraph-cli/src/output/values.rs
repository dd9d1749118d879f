//! The values that results are made of, as JSON and as CSV.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::io::{self, Write};

use serde::ser::Error as _;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;
use tgraph_core::io::for_csv;
use tgraph_core::{Labels, Network, TimeUnit, Vertex, Walk};

/// A time or a length, written exactly in the file's unit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number {
    ticks: i128,
    unit: TimeUnit,
}

impl Number {
    pub(crate) fn new(ticks: impl Into<i128>, unit: TimeUnit) -> Self {
        Self {
            ticks: ticks.into(),
            unit,
        }
    }

    pub(crate) fn ticks(self) -> i128 {
        self.ticks
    }
}

impl Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.unit.format(self.ticks))
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.unit.decimals() == 0 {
            return serializer.serialize_i128(self.ticks);
        }
        RawValue::from_string(self.to_string())
            .map_err(S::Error::custom)?
            .serialize(serializer)
    }
}

/// A JSON object from labels to values, in the order given.
pub(crate) struct Pairs<'a, T>(pub(crate) Vec<(&'a str, T)>);

impl<T: Serialize> Serialize for Pairs<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(label, value)| (label, value)))
    }
}

/// Every vertex of a network or a model has a label.
pub(crate) fn label(labels: &Labels, vertex: Vertex) -> &str {
    labels.get(vertex).unwrap_or_default()
}

#[derive(Serialize)]
pub(crate) struct StepRow<'a> {
    from: &'a str,
    to: &'a str,
    time: Number,
}

impl<'a> StepRow<'a> {
    pub(crate) fn all(walk: &Walk, network: &'a Network) -> Vec<Self> {
        let rows = walk.steps().iter().map(|step| Self {
            from: label(network.labels(), step.from),
            to: label(network.labels(), step.to),
            time: Number::new(step.time, network.unit()),
        });
        rows.collect()
    }

    pub(crate) fn write_csv(steps: &[Self], csv: &mut Csv<'_>) -> io::Result<()> {
        csv.row(&["from", "to", "time"], &[])?;
        steps
            .iter()
            .try_for_each(|step| csv.row(&[step.from, step.to], &[&step.time]))
    }
}

impl Display for StepRow<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} -> {} at {}", self.from, self.to, self.time)
    }
}

/// Writes rows that are safe to open in a spreadsheet.
pub(crate) struct Csv<'a>(&'a mut dyn Write);

impl<'a> Csv<'a> {
    pub(super) fn new(out: &'a mut dyn Write) -> Self {
        Self(out)
    }

    pub(crate) fn row(&mut self, texts: &[&str], numbers: &[&dyn Display]) -> io::Result<()> {
        let texts = texts.iter().map(|text| for_csv(text));
        let fields: Vec<_> = texts
            .chain(numbers.iter().map(|number| number.to_string().into()))
            .collect();
        writeln!(self.0, "{}", fields.join(","))
    }

    /// A `key,value` row for each JSON key of a flat result that holds no labels.
    pub(crate) fn record(&mut self, result: &impl Serialize) -> io::Result<()> {
        let json = serde_json::to_string(result)?;
        self.row(&["key", "value"], &[])?;
        for (key, value) in serde_json::from_str::<BTreeMap<&str, &RawValue>>(&json)? {
            let value = if value.get() == "null" {
                ""
            } else {
                value.get()
            };
            self.row(&[key], &[&value])?;
        }
        Ok(())
    }
}
