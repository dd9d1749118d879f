//! What is to be written, borrowed from a network or a data set.

use crate::timetable::Timetable;
use crate::{AnyGraphRef, Clock, Dataset, Labels, Network, TimeUnit, Vertex, WeightedGraph, Zone};

#[derive(Clone, Copy)]
pub(super) struct Content<'a> {
    pub graph: AnyGraphRef<'a>,
    pub labels: &'a Labels,
    pub unit: TimeUnit,
    /// None where the unit says it all.
    pub clock: Option<Clock>,
    /// None for UTC.
    pub zone: Option<Zone>,
    pub service_start: Option<i64>,
    pub timetable: Option<&'a Timetable>,
    pub weights: Option<&'a WeightedGraph>,
    /// The data set, if it has titles.
    titled: Option<&'a Dataset>,
}

impl<'a> Content<'a> {
    /// The first version of the formats that can hold it.
    pub(super) fn version(self) -> u16 {
        if self.zone.is_some() || self.service_start.is_some() || self.timetable.is_some() {
            return 3;
        }
        let is_new = self.graph.connections().is_some()
            || self.clock.is_some()
            || self.weights.is_some()
            || self.titled.is_some();
        1 + u16::from(is_new)
    }

    /// A title, perhaps empty, for each vertex; or none at all.
    pub(super) fn titles(self) -> impl Iterator<Item = &'a str> {
        self.titled.into_iter().flat_map(|dataset| {
            let vertices = (0..dataset.labels().len()).map(Vertex::from_index);
            vertices.map(|vertex| dataset.title(vertex).unwrap_or_default())
        })
    }
}

impl<'a> From<&'a Network> for Content<'a> {
    fn from(network: &'a Network) -> Self {
        Self {
            graph: network.graph().into(),
            labels: network.labels(),
            unit: network.unit(),
            clock: None,
            zone: None,
            service_start: None,
            timetable: None,
            weights: None,
            titled: None,
        }
    }
}

impl<'a> From<&'a Dataset> for Content<'a> {
    fn from(dataset: &'a Dataset) -> Self {
        Self {
            graph: dataset.graph(),
            labels: dataset.labels(),
            unit: dataset.unit(),
            clock: Some(dataset.clock())
                .filter(|clock| !matches!(clock, Clock::Unknown | Clock::Dates)),
            zone: Some(dataset.zone()).filter(|&zone| zone != Zone::UTC),
            service_start: dataset.service_start(),
            timetable: dataset.timetable(),
            weights: dataset.weights(),
            titled: dataset.has_titles().then_some(dataset),
        }
    }
}
