//! The result of `match`.

use std::collections::BTreeMap;
use std::io;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;
use temporal_matching::Problem;
use tgraph_core::{Contact, Time, Vertex};

use crate::load::{Graph, Label, Reading};
use crate::quantity::{Length, Moment, Number, count, grouped};
use crate::result::{Cell, Pairs, Report, Summary, Table, TacticStatistics};
use crate::{Error, Result};

const CUT_SHORT: &str = "none: the greedy pass was stopped before its end";

/// Contacts between which every vertex rests.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Matching {
    /// What really ran.
    pub algorithm: String,
    /// Whether a limit ended the greedy pass before its end, so that it lacks its guarantee.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub cut_short: bool,
    /// The least time between two chosen contacts of one vertex.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub delta: Option<Length>,
    /// Instead, how long each chosen edge lasts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gamma: Option<Length>,
    /// The vertices that have rests of their own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rest: Option<Pairs<Rest>>,
    /// How many contacts are chosen.
    pub size: usize,
    /// Their total weight, if that was sought.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub weight: Option<Number>,
    /// No matching is heavier, or larger if there is no weight.
    pub upper_bound: Number,
    /// The distance from the bound, as a share of the bound.
    pub gap: f64,
    /// Whether the matching is proved to be the best.
    pub optimal: bool,
    /// From `representative`: the size of each window's family.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub family_sizes: Option<Vec<usize>>,
    /// What each tactic of the search spent and gained, if that was asked for.
    #[serde(
        skip_serializing_if = "Option::is_none",
        deserialize_with = "TacticStatistics::if_ours"
    )]
    pub statistics: Option<Vec<TacticStatistics>>,
    /// How the graph was read.
    pub input: Reading,
    /// The chosen contacts, in time order.
    #[serde(rename = "matching")]
    pub pairings: Vec<Pairing>,
}

/// A chosen contact.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pairing {
    /// One partner.
    pub u: Label,
    /// The other.
    pub v: Label,
    /// When they meet.
    pub time: Moment,
    /// What the pairing weighs, if weight was sought.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub weight: Option<Number>,
}

/// A vertex's own rest. In JSON it is a length, or `"once"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rest {
    /// The least time between two of its pairings.
    For(Length),
    /// It is matched at most once.
    Once,
}

impl Serialize for Rest {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::For(length) => length.serialize(serializer),
            Self::Once => serializer.serialize_str("once"),
        }
    }
}

impl<'de> Deserialize<'de> for Rest {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Box::<RawValue>::deserialize(deserializer)?.get() {
            r#""once""# => Ok(Self::Once),
            length => serde_json::from_str(length)
                .map(Self::For)
                .map_err(D::Error::custom),
        }
    }
}

impl Matching {
    /// The pairings by ids and ticks.
    pub(crate) fn contacts(&self, graph: &Graph) -> Result<Vec<Contact>> {
        let contacts = self.pairings.iter().map(|pair| {
            Ok(Contact::new(
                graph.vertex(pair.u.as_str())?,
                graph.vertex(pair.v.as_str())?,
                graph.scale().time_of(pair.time)?,
            ))
        });
        contacts.collect()
    }

    pub(crate) fn is_weighted(&self) -> bool {
        self.weight.is_some() || self.pairings.iter().any(|pair| pair.weight.is_some())
    }

    /// The decimal places of the ticks that weights and the bound count.
    pub(crate) fn weight_places(&self, graph: &Graph) -> u8 {
        let weights = graph.dataset().weights().filter(|_| self.is_weighted());
        weights.map_or(0, tgraph_core::WeightedGraph::decimals)
    }

    /// The question that this answers, by ids and ticks.
    pub(crate) fn problem<'a>(&self, graph: &'a Graph) -> Result<Problem<'a>> {
        let (edges, delta) = (graph.temporal("match")?, self.common_rest(graph)?);
        let problem = match graph.dataset().weights() {
            _ if !self.is_weighted() => Problem::new(edges, delta),
            Some(weights) => Problem::weighted(weights, delta),
            None => {
                return Err(Error::usage(
                    "the graph has no weights: read it with weighted, from a column named weight",
                ));
            }
        };
        let problem = problem.with_rests(self.own_rests(graph)?);
        Ok(if self.gamma.is_some() {
            problem.in_runs()
        } else {
            problem
        })
    }

    pub(crate) fn own_rests(
        &self,
        graph: &Graph,
    ) -> Result<BTreeMap<Vertex, temporal_matching::Rest>> {
        let mut rests = BTreeMap::new();
        for (label, rest) in self.rest.iter().flat_map(Pairs::as_slice) {
            let rest = match *rest {
                Rest::For(length) => temporal_matching::Rest::For(graph.scale().ticks_of(length)?),
                Rest::Once => temporal_matching::Rest::Once,
            };
            if rests.insert(graph.vertex(label.as_str())?, rest).is_some() {
                return Err(Error::rejected(format!(
                    "{:?} has two rests",
                    label.as_str()
                )));
            }
        }
        Ok(rests)
    }

    /// The ticks in Δ or γ.
    pub(crate) fn common_rest(&self, graph: &Graph) -> Result<Time> {
        match (self.delta, self.gamma) {
            (Some(length), None) | (None, Some(length)) => graph.scale().ticks_of(length),
            _ => Err(Error::rejected("it needs one of \"delta\" and \"gamma\"")),
        }
    }
}

impl Report for Matching {
    fn command(&self) -> &'static str {
        "match"
    }

    fn summary(&self) -> Summary {
        let length = match self.gamma {
            Some(gamma) => format!("γ = {}", grouped(gamma)),
            None => format!("Δ = {}", grouped(self.delta.unwrap_or_default())),
        };
        let families = self.family_sizes.as_ref().and_then(|sizes| {
            Some(format!(
                "{}, the largest with {}",
                grouped(sizes.len()),
                count(sizes.iter().max()?, "set")
            ))
        });
        let edges = self
            .pairings
            .iter()
            .map(|Pairing { u, v, time, weight }| match weight {
                Some(weight) => format!("{u} - {v} at {time}, weight {}", grouped(weight)),
                None => format!("{u} - {v} at {time}"),
            });
        let weight = (self.weight).map(|weight| format!(" and weight {}", grouped(weight)));
        let own_rests = self.rest.as_ref().map(|rests| {
            let once = rests
                .as_slice()
                .iter()
                .filter(|own| own.1 == Rest::Once)
                .count();
            format!(
                "{}, of which {} matched at most once",
                count(rests.as_slice().len(), "vertex"),
                grouped(once)
            )
        });
        Summary::new(format!(
            "Matching of {}{} with {length}",
            count(self.size, "edge"),
            weight.unwrap_or_default()
        ))
        .bound("upper bound", self.upper_bound, self.optimal, self.gap)
        .fact_if("own rests", own_rests)
        .fact("algorithm", &self.algorithm)
        .fact_if("guarantee", self.cut_short.then_some(CUT_SHORT))
        .fact_if("families", families)
        .fact("check", "passed: every edge exists, and every vertex rests")
        .list("edges", edges)
        .statistics(self.statistics.as_deref())
    }

    fn write_table(&self, table: &mut dyn Table) -> io::Result<()> {
        let width = 3 + usize::from(self.weight.is_some());
        table.header(&["u", "v", "time", "weight"][..width])?;
        self.pairings.iter().try_for_each(|pair| {
            let cells = [
                Cell::Label(&pair.u),
                Cell::Label(&pair.v),
                Cell::Moment(pair.time),
                Cell::Number(pair.weight.unwrap_or_default()),
            ];
            table.row(&cells[..width])
        })
    }
}
