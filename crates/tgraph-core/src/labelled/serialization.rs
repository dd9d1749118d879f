//! The serde forms of graphs, labels and networks. What comes in is checked as a constructor would.

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{
    Contact, ContactGraph, Interval, IntervalGraph, Labels, Network, TemporalGraph, TimeUnit,
};

#[derive(Serialize, Deserialize)]
struct StoredGraph<Edge> {
    vertex_count: usize,
    edges: Vec<Edge>,
}

impl Serialize for ContactGraph {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredGraph {
            vertex_count: self.vertex_count(),
            edges: self.arcs().collect(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for ContactGraph {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredGraph::deserialize(deserializer)?;
        Self::new(stored.vertex_count, stored.edges).map_err(D::Error::custom)
    }
}

impl Serialize for IntervalGraph {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredGraph {
            vertex_count: self.vertex_count(),
            edges: self.arcs().collect(),
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for IntervalGraph {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = StoredGraph::deserialize(deserializer)?;
        Self::new(stored.vertex_count, stored.edges).map_err(D::Error::custom)
    }
}

impl Serialize for Labels {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de> Deserialize<'de> for Labels {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut labels = Self::new();
        for (index, label) in Vec::<String>::deserialize(deserializer)?.iter().enumerate() {
            if labels.intern(label).index() != index {
                return Err(D::Error::custom(format!(
                    "the label {label:?} is listed twice"
                )));
            }
        }
        Ok(labels)
    }
}

/// The labels give the number of vertices, so a few bytes cannot claim billions of them.
#[derive(Serialize, Deserialize)]
struct StoredNetwork<L> {
    labels: L,
    unit: TimeUnit,
    edges: StoredEdges,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredEdges {
    Contacts(Vec<Contact>),
    Intervals(Vec<Interval>),
}

impl Serialize for Network {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let edges = match self.graph() {
            TemporalGraph::Contacts(graph) => StoredEdges::Contacts(graph.arcs().collect()),
            TemporalGraph::Intervals(graph) => StoredEdges::Intervals(graph.arcs().collect()),
        };
        StoredNetwork {
            labels: self.labels(),
            unit: self.unit(),
            edges,
        }
        .serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Network {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let StoredNetwork::<Labels> {
            labels,
            unit,
            edges,
        } = StoredNetwork::deserialize(deserializer)?;
        let graph = match edges {
            StoredEdges::Contacts(edges) => {
                ContactGraph::new(labels.len(), edges).map(TemporalGraph::from)
            }
            StoredEdges::Intervals(edges) => {
                IntervalGraph::new(labels.len(), edges).map(TemporalGraph::from)
            }
        };
        graph
            .and_then(|graph| Self::new(graph, labels, unit))
            .map_err(D::Error::custom)
    }
}
