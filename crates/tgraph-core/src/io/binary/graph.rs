//! The payload of version 1: contacts or intervals, with their labels and unit. Its types are its
//! own, so that no change elsewhere can alter the format.

use std::num::NonZeroU64;

use serde::{Deserialize, Serialize};

use super::blocks::{Blocks, id, vertex};
use super::payload::invalid;
use crate::graph::elements::Directions;
use crate::io::content::Content;
use crate::io::{Error, limits};
use crate::{
    Contact, ContactGraph, GraphRef, Interval, IntervalGraph, Labels, TemporalGraph, TimeUnit,
};

/// The directions in which a contact was written, by their codes 0, 1 and 2.
const DIRECTIONS: [Directions; 3] = [Directions::FORWARD, Directions::BACKWARD, Directions::BOTH];

#[derive(Serialize, Deserialize)]
pub(super) struct StoredGraph<'a> {
    decimals: u8,
    has_dates: bool,
    step: Option<NonZeroU64>,
    #[serde(borrow)]
    labels: Vec<&'a str>,
    has_intervals: bool,
    /// `u`, `v`, time and directions of contacts; `u`, `v`, start and end of intervals.
    #[serde(borrow)]
    edges: Blocks<'a, 4>,
}

impl<'a> StoredGraph<'a> {
    /// Connections leave it without edges.
    pub(super) fn new(content: Content<'a>) -> Self {
        let graph = content.graph.temporal();
        let edges = match graph {
            Some(GraphRef::Contacts(graph)) => Blocks::pack(graph.contacts().len(), |index| {
                let Contact { u, v, time } = graph.contacts()[index];
                let code = (DIRECTIONS.iter()).position(|&ways| ways == graph.ways(index, true));
                [id(u), id(v), time, code.unwrap_or(0) as i64]
            }),
            Some(GraphRef::Intervals(graph)) => Blocks::pack(graph.arc_slice().len(), |index| {
                let Interval { u, v, start, end } = graph.arc_slice()[index];
                [id(u), id(v), start, end]
            }),
            None => Blocks::pack(0, |_| [0; 4]),
        };
        Self {
            decimals: content.unit.decimals(),
            has_dates: content.unit.has_dates(),
            step: content.unit.step(),
            labels: content.labels.iter().collect(),
            has_intervals: matches!(graph, Some(GraphRef::Intervals(_))),
            edges,
        }
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.labels.len()
    }

    /// The memory that unpacking takes, if the blocks are sound.
    pub(super) fn checked_bytes(&self) -> Result<u128, Error> {
        let bytes_per_edge = if self.has_intervals {
            limits::BYTES_PER_INTERVAL
        } else {
            17
        };
        Ok(self.edges.checked_count()? * bytes_per_edge
            + self.labels.len() as u128 * limits::BYTES_PER_LABEL)
    }

    pub(super) fn unit(&self) -> Result<TimeUnit, crate::Error> {
        let unit = TimeUnit::new(self.decimals)?;
        Ok(unit.with_dates(self.has_dates).with_step(self.step))
    }

    pub(super) fn labels(&self) -> Result<Labels, Error> {
        let mut labels = Labels::new();
        for label in &self.labels {
            labels.push_distinct(label);
        }
        (labels.are_distinct().then_some(labels)).ok_or_else(|| invalid("a label is listed twice"))
    }

    pub(super) fn graph(&self) -> Result<TemporalGraph, crate::Error> {
        if self.has_intervals {
            let intervals = self.edges.unpack(|[u, v, start, end], at| {
                let (u, v) = (vertex(u.get(at)), vertex(v.get(at)));
                Interval::new(u, v, start.get(at), end.get(at))
            });
            return IntervalGraph::new(self.labels.len(), intervals).map(Into::into);
        }
        let contacts = self.edges.unpack(|[u, v, time, _], at| {
            Contact::new(vertex(u.get(at)), vertex(v.get(at)), time.get(at))
        });
        let directions =
            (self.edges).unpack(|[.., code], at| DIRECTIONS[code.get(at).clamp(0, 2) as usize]);
        ContactGraph::from_sorted(self.labels.len(), contacts, directions).map(Into::into)
    }
}
