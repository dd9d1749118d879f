//! Gathers the rows of any format into a network.

mod edges;
pub(super) mod lookalikes;
mod vertices;

pub(super) use edges::{Edges, Stamp};
pub(super) use vertices::{Code, NameKey, Vertices};

use rayon::prelude::*;

use super::{Error, ErrorKind, Report, limits};
use crate::{Budget, ContactGraph, Interval, IntervalGraph, Network, TemporalGraph, TimeUnit};

/// What the edges of a file are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Contacts,
    Intervals,
}

impl Shape {
    pub(super) fn bytes_per_edge(self) -> u128 {
        match self {
            Self::Contacts => limits::BYTES_PER_CONTACT,
            Self::Intervals => limits::BYTES_PER_INTERVAL,
        }
    }
}

/// Refuses a file as soon as the rows read so far would not fit.
pub(super) fn check_memory(
    edges: &Edges,
    vertices: &Vertices,
    shape: Shape,
    budget: &Budget,
) -> Result<(), Error> {
    limits::check_memory(
        budget,
        edges.len() as u128 * shape.bytes_per_edge() + vertices.bytes(),
    )
}

/// Numbers the vertices and builds the graph. The times in `edges` are given `unit`'s decimal
/// places, or more if they have more.
pub(super) fn into_network(
    mut edges: Edges,
    vertices: Vertices,
    shape: Shape,
    unit: TimeUnit,
    report: &mut Report,
) -> Result<Network, Error> {
    let unit = edges.settle_unit(unit)?;
    let kept = edges.len() as u64;
    report.loops = edges.loops;
    report.rows = kept + edges.loops;
    let Edges {
        mut contacts, ends, ..
    } = edges;
    let held = (size_of_val(contacts.as_slice()) + size_of_val(ends.as_slice())) as u128;
    contacts.shrink_to_fit();
    limits::probe(u128::from(kept) * shape.bytes_per_edge() - held + vertices.bytes())?;

    let (labels, numbering) = vertices.number(&contacts, report);
    if let Some(numbering) = numbering {
        contacts
            .par_iter_mut()
            .with_min_len(1 << 14)
            .for_each(|contact| {
                contact.u = numbering.vertex(contact.u);
                contact.v = numbering.vertex(contact.v);
            });
    }
    let (graph, distinct): (TemporalGraph, _) = match shape {
        Shape::Contacts => {
            report.was_unsorted = !contacts.is_sorted_by_key(|contact| contact.time);
            let graph =
                ContactGraph::new(labels.len(), contacts).map_err(|error| over_limit(&error))?;
            let distinct = graph.contacts().len();
            (graph.into(), distinct)
        }
        Shape::Intervals => {
            let intervals = (contacts.into_iter().zip(ends))
                .map(|(first, end)| Interval::new(first.u, first.v, first.time, end))
                .collect();
            let graph =
                IntervalGraph::new(labels.len(), intervals).map_err(|error| over_limit(&error))?;
            let distinct = graph.intervals().count();
            (graph.into(), distinct)
        }
    };
    report.merged = kept - distinct as u64;
    Network::new(graph, labels, unit).map_err(|error| over_limit(&error))
}

/// Each row was checked as it was read, so only their number can be at fault.
fn over_limit(error: &crate::Error) -> Error {
    Error::new(ErrorKind::Limit, error.to_string())
}
