//! The result of `info`.

use serde::{Deserialize, Serialize};
use tgraph_core::io::OptionName;
use tgraph_core::message;

use crate::load::Reading;
use crate::quantity::{Length, Moment, count, grouped};
use crate::result::{Report, Summary, present};

/// A graph's size and, if it was asked for, its connectivity.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Info {
    /// `contacts`, `intervals` or `connections`.
    pub kind: String,
    /// How many vertices there are.
    pub vertices: usize,
    /// How many distinct time edges there are, without loops. Only connections have directions.
    pub time_edges: u128,
    /// With travel times: how many connections there are, however long their windows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub connections: Option<usize>,
    /// With travel times: whether connections lead one way.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub directed: Option<bool>,
    /// With a timetable: how many runs of vehicles it has, one for each trip on each day.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trips: Option<usize>,
    /// With a timetable: the time for a change that no rule times.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub change_time: Option<Length>,
    /// The first time at which an edge is present.
    pub first_time: Option<Moment>,
    /// The last such time, or the last arrival.
    pub last_time: Option<Moment>,
    /// How many pairs are ever adjacent.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edges: Option<usize>,
    /// Whether every snapshot is connected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub always_connected: Option<bool>,
    /// Whether every vertex reaches every other.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub temporally_connected: Option<bool>,
    /// The least time in which any vertex can reach any other; `Some(None)` if there is none.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "present")]
    pub least_delta: Option<Option<Length>>,
    /// In its place, where it would take too long: a lower and an upper bound on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_delta_bounds: Option<[Length; 2]>,
    /// The most edges that one snapshot lacks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub edge_deficiency: Option<usize>,
    /// How the graph was read.
    pub input: Reading,
}

impl Report for Info {
    fn command(&self) -> &'static str {
        "info"
    }

    fn summary(&self) -> Summary {
        let yes_or_no = |holds| if holds { "yes" } else { "no" };
        let vertices = count(self.vertices, "vertex");
        let time_edges = count(self.time_edges, "time edge");
        let summary = Summary::new(match self.connections {
            Some(rows) => format!(
                "{vertices} and {}, with travel times",
                count(rows, "connection")
            ),
            None => format!("{vertices} and {time_edges}, as {}", self.kind),
        })
        .fact_if("directed", self.directed.map(yes_or_no))
        .fact_if(
            "time edges",
            (self
                .connections
                .filter(|&rows| rows as u128 != self.time_edges))
            .map(|_| grouped(self.time_edges)),
        )
        .fact_if("trips", self.trips.map(grouped))
        .fact_if("change time", self.change_time.map(grouped))
        .fact_if("first time", self.first_time)
        .fact_if("last time", self.last_time)
        .fact_if("underlying edges", self.edges.map(grouped))
        .fact_if("edge deficiency", self.edge_deficiency.map(grouped))
        .fact_if("always connected", self.always_connected.map(yes_or_no))
        .fact_if(
            "temporally connected",
            self.temporally_connected.map(yes_or_no),
        )
        .fact_if("least Δ", self.least_delta.flatten().map(grouped));
        let Some([lower, upper]) = self.least_delta_bounds.map(|bounds| bounds.map(grouped)) else {
            return summary;
        };
        summary
            .fact("least Δ", format!("from {lower} to {upper}"))
            .advising(message!(
                "with {} the search goes on",
                OptionName("time-limit")
            ))
    }
}
