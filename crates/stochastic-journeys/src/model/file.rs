//! The serde form of a model: the model file.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Edge, Model, ModelBuilder};

const VERSION: u32 = 1;

/// Unknown keys are refused: a misspelt `history` or `directed` would change the answer silently.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Model")]
struct StoredModel<'a> {
    #[serde(default = "first_version")]
    version: u32,
    #[serde(default)]
    directed: bool,
    /// Fixes the order of the vertices, and keeps those that have no edge.
    #[serde(default)]
    vertices: Vec<Label<'a>>,
    edges: Vec<StoredEdge<'a>>,
}

fn first_version() -> u32 {
    1
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename = "Edge")]
struct StoredEdge<'a> {
    u: Label<'a>,
    v: Label<'a>,
    p: Cow<'a, [f64]>,
    #[serde(default)]
    history: String,
}

/// A string. In text formats a whole number will do.
#[derive(Serialize)]
#[serde(transparent)]
struct Label<'a>(Cow<'a, str>);

impl<'de> Deserialize<'de> for Label<'_> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let label = if deserializer.is_human_readable() {
            deserializer.deserialize_any(LabelVisitor)
        } else {
            String::deserialize(deserializer)
        };
        label.map(|label| Self(label.into()))
    }
}

struct LabelVisitor;

impl Visitor<'_> for LabelVisitor {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a vertex label")
    }

    fn visit_str<E: de::Error>(self, label: &str) -> Result<String, E> {
        Ok(label.to_owned())
    }

    fn visit_u64<E: de::Error>(self, label: u64) -> Result<String, E> {
        Ok(label.to_string())
    }

    fn visit_i64<E: de::Error>(self, label: i64) -> Result<String, E> {
        Ok(label.to_string())
    }
}

fn history_text(edge: &Edge) -> String {
    let digit = |age| {
        if edge.history >> age & 1 == 1 {
            '1'
        } else {
            '0'
        }
    };
    (0..edge.memory()).rev().map(digit).collect()
}

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let label = |vertex| Label(self.labels().get(vertex).unwrap_or_default().into());
        let edges = self.edges().iter().map(|edge| StoredEdge {
            u: label(edge.u),
            v: label(edge.v),
            p: edge.probabilities().into(),
            history: history_text(edge),
        });
        StoredModel {
            version: VERSION,
            directed: self.is_directed(),
            vertices: self
                .labels()
                .iter()
                .map(|name| Label(name.into()))
                .collect(),
            edges: edges.collect(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredModel::deserialize(deserializer)?;
        if stored.version != VERSION {
            return Err(de::Error::custom(format!(
                "the model has version {}, and only version {VERSION} is known",
                stored.version
            )));
        }
        let mut builder = ModelBuilder::new();
        builder.directed(stored.directed);
        for Label(label) in &stored.vertices {
            builder.vertex(label);
        }
        for edge in stored.edges {
            builder
                .edge(&edge.u.0, &edge.v.0, &edge.p, &edge.history)
                .map_err(de::Error::custom)?;
        }
        Ok(builder.build())
    }
}
