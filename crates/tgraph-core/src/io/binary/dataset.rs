//! Graphs, by the version of their payload. Version 2 is version 1 followed by [`Additions`], and
//! version 3 is version 2 followed by a [`Schedule`].

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::blocks::{Blocks, id, vertex};
use super::envelope;
use super::graph::StoredGraph;
use super::payload::{self, decode, invalid};
use super::schedule::Schedule;
use crate::graph::footprint::BYTES_PER_CONNECTION;
use crate::io::bytes::source::Source;
use crate::io::content::Content;
use crate::io::{Error, Kind, limits};
use crate::timetable::Timetable;
use crate::{
    AnyGraph, AnyGraphRef, Budget, Connection, ConnectionGraph, Dataset, GraphRef, Interval,
    Vertex, WeightedGraph, Window,
};

#[derive(Default, Serialize, Deserialize)]
struct Additions<'a> {
    /// As [`Clock`](crate::Clock) displays it.
    clock: Option<String>,
    /// One for each vertex, or none.
    #[serde(borrow)]
    titles: Vec<&'a str>,
    /// Whether they are directed; and `from`, `to`, start, the window's further times, and travel.
    /// Undirected ones are listed in both directions.
    #[serde(borrow)]
    connections: Option<(bool, Blocks<'a, 5>)>,
    /// Their decimal places; and `u`, `v`, start, further times, and weight.
    #[serde(borrow)]
    weights: Option<(u8, Blocks<'a, 5>)>,
}

/// The most memory that [`write_content`] takes: the packed rows, and a list of the labels.
pub(crate) fn bytes_to_write(content: Content<'_>) -> u128 {
    let bits = |range: u64| u128::from((range | 1).ilog2()) + 1;
    let ends = 2 * bits(content.labels.len() as u64);
    let time = bits(content.graph.lifetime().map_or(0, Window::steps));
    let (rows, row_bits) = match content.graph {
        AnyGraphRef::Temporal(GraphRef::Contacts(graph)) => (graph.contacts().len(), time + 2),
        AnyGraphRef::Temporal(GraphRef::Intervals(graph)) => (graph.arc_slice().len(), 2 * time),
        AnyGraphRef::Connections(graph) => (graph.connections().len(), 3 * time),
    };
    let weights = content.weights.map_or(0, |graph| size_of_val(graph.rows()));
    let timetable = content.timetable.map_or(0, Timetable::bytes);
    rows as u128 * (ends + row_bits) / 8 + timetable + (weights + 16 * content.labels.len()) as u128
}

pub(crate) fn write_content(writer: impl Write, content: Content<'_>) -> io::Result<()> {
    let graph = StoredGraph::new(content);
    match content.version() {
        1 => payload::write(writer, Kind::Graph, 1, &graph),
        2 => payload::write(writer, Kind::Graph, 2, &(graph, Additions::new(content))),
        _ => {
            let parts = (graph, Additions::new(content), Schedule::new(content));
            payload::write(writer, Kind::Graph, 3, &parts)
        }
    }
}

pub(crate) fn read_dataset(source: Source<'_>, budget: &Budget) -> Result<Dataset, Error> {
    let (version, bytes) = envelope::read(source, Kind::Graph, budget)?;
    let (stored, additions, schedule): (StoredGraph<'_>, Additions<'_>, Schedule<'_>) =
        match version {
            ..=1 => (decode(&bytes)?, Additions::default(), Schedule::default()),
            2 => {
                let (stored, additions) = decode(&bytes)?;
                (stored, additions, Schedule::default())
            }
            _ => decode(&bytes)?,
        };
    let needed = stored.checked_bytes()? + additions.checked_bytes()?;
    limits::check_memory(budget, needed + bytes.len() as u128)?;
    limits::probe(needed)?;

    let graph = || match additions.connections(stored.vertex_count()) {
        Some(graph) => graph.map(AnyGraph::from),
        None => stored.graph().map(AnyGraph::from),
    };
    let (labels, graph) = rayon::join(|| stored.labels(), graph);
    let labels = labels?;
    let assemble =
        || schedule.add_to(additions.add_to(Dataset::new(graph?, labels, stored.unit()?)?)?);
    let dataset = assemble().map_err(|error| invalid(&error.to_string()))?;
    let Some(timetable) = schedule.timetable else {
        return Ok(dataset);
    };
    let budget = budget.holding(dataset.bytes() + bytes.len() as u128);
    let timetable = timetable.build(dataset.labels().len(), Vertex::new, &budget)?;
    (dataset.with_timetable(timetable)).map_err(|error| invalid(&error.to_string()))
}

impl<'a> Additions<'a> {
    fn new(content: Content<'a>) -> Self {
        // Lengths and travel times wrap into `i64`, and back.
        let connections = content.graph.connections().map(|graph| {
            let rows = Blocks::pack(graph.connections().len(), |index| {
                let c = graph.connections()[index];
                let length = c.end.wrapping_sub(c.start);
                [id(c.from), id(c.to), c.start, length, c.travel as i64]
            });
            (graph.is_directed(), rows)
        });
        let weights = content.weights.map(|graph| {
            let rows = Blocks::pack(graph.rows().len(), |index| {
                let (Interval { u, v, start, end }, weight) = graph.rows()[index];
                [id(u), id(v), start, end.wrapping_sub(start), weight]
            });
            (graph.decimals(), rows)
        });
        Self {
            clock: content.clock.map(|clock| clock.to_string()),
            titles: content.titles().collect(),
            connections,
            weights,
        }
    }

    /// The memory that unpacking takes, if the blocks are sound.
    fn checked_bytes(&self) -> Result<u128, Error> {
        let mut bytes = self.titles.len() as u128 * limits::BYTES_PER_LABEL;
        if let Some((is_directed, rows)) = &self.connections {
            let copies = if *is_directed { 1 } else { 3 };
            bytes += rows.checked_count()? * BYTES_PER_CONNECTION * copies;
        }
        if let Some((_, rows)) = &self.weights {
            bytes += rows.checked_count()? * size_of::<(Interval, i64)>() as u128;
        }
        Ok(bytes)
    }

    fn connections(&self, vertex_count: usize) -> Option<Result<ConnectionGraph, crate::Error>> {
        let (is_directed, rows) = self.connections.as_ref()?;
        let connections = rows.unpack(|[from, to, start, length, travel], at| {
            let window = Window::new(start.get(at), start.get(at).wrapping_add(length.get(at)));
            let (from, to) = (vertex(from.get(at)), vertex(to.get(at)));
            Connection::new(from, to, window, travel.get(at) as u64)
        });
        let graph = ConnectionGraph::new(vertex_count, connections);
        Some(graph.map(|graph| {
            if *is_directed {
                graph
            } else {
                graph.undirected()
            }
        }))
    }

    fn add_to(&self, mut dataset: Dataset) -> Result<Dataset, crate::Error> {
        if let Some(clock) = &self.clock {
            dataset = dataset.with_clock(clock.parse()?);
        }
        if !self.titles.is_empty() {
            dataset =
                dataset.with_titles(self.titles.iter().map(|&title| title.into()).collect())?;
        }
        if let Some((decimals, rows)) = &self.weights {
            let rows = rows.unpack(|[u, v, start, length, weight], at| {
                let (u, v, start) = (vertex(u.get(at)), vertex(v.get(at)), start.get(at));
                let end = start.wrapping_add(length.get(at));
                (Interval::new(u, v, start, end), weight.get(at))
            });
            let weights = WeightedGraph::new(dataset.labels().len(), rows)?;
            dataset = dataset.with_weights(weights.with_decimals(*decimals)?)?;
        }
        Ok(dataset)
    }
}
