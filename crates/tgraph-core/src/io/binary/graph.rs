//! The payload of a graph. Its types are its own, so that no change elsewhere can alter the format.

use std::io::{self, Write};
use std::num::NonZeroU64;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::packed::{FRAME, Frame, Values};
use super::{decode, envelope, invalid, write_value};
use crate::elements::Directions;
use crate::io::source::Source;
use crate::io::{Error, Kind, huge_pages, limits};
use crate::{
    Budget, Contact, ContactGraph, Interval, IntervalGraph, Labels, Network, TemporalGraph,
    TimeUnit, Vertex,
};

/// The directions in which a contact was written, by their codes 0, 1 and 2.
const DIRECTIONS: [Directions; 3] = [Directions::FORWARD, Directions::BACKWARD, Directions::BOTH];

#[derive(Serialize, Deserialize)]
struct Stored<'a> {
    decimals: u8,
    has_dates: bool,
    step: Option<NonZeroU64>,
    #[serde(borrow)]
    labels: Vec<&'a str>,
    has_intervals: bool,
    edge_count: u64,
    /// `u`, `v`, time and directions of contacts; `u`, `v`, start and end of intervals.
    #[serde(borrow)]
    blocks: Vec<[Frame<'a>; 4]>,
}

pub(crate) fn write_network(writer: impl Write, network: &Network) -> io::Result<()> {
    let id = |vertex: Vertex| i64::from(vertex.id());
    let (has_intervals, edge_count, blocks) = match network.graph() {
        TemporalGraph::Contacts(graph) => {
            let contacts = graph.contacts();
            let row = |index: usize| {
                let Contact { u, v, time } = contacts[index];
                let code = DIRECTIONS
                    .iter()
                    .position(|&ways| ways == graph.ways(index, true));
                [id(u), id(v), time, code.unwrap_or(0) as i64]
            };
            (false, contacts.len(), pack(contacts.len(), row))
        }
        TemporalGraph::Intervals(graph) => {
            let arcs: Vec<Interval> = graph.arcs().collect();
            let row = |index: usize| {
                [
                    id(arcs[index].u),
                    id(arcs[index].v),
                    arcs[index].start,
                    arcs[index].end,
                ]
            };
            (true, arcs.len(), pack(arcs.len(), row))
        }
    };
    let unit = network.unit();
    let stored = Stored {
        decimals: unit.decimals(),
        has_dates: unit.has_dates(),
        step: unit.step(),
        labels: network.labels().iter().collect(),
        has_intervals,
        edge_count: edge_count as u64,
        blocks,
    };
    write_value(writer, Kind::Graph, &stored)
}

fn pack<'a>(count: usize, row: impl Fn(usize) -> [i64; 4] + Sync) -> Vec<[Frame<'a>; 4]> {
    let block = |index: usize| {
        let rows: Vec<_> = (index * FRAME..count.min((index + 1) * FRAME))
            .map(&row)
            .collect();
        std::array::from_fn(|column| Frame::pack(rows.iter().map(|row| row[column])))
    };
    (0..count.div_ceil(FRAME))
        .into_par_iter()
        .map(block)
        .collect()
}

pub(crate) fn read_network(source: Source<'_>, budget: &Budget) -> Result<Network, Error> {
    let payload = envelope::read(source, Kind::Graph, budget)?;
    let stored: Stored<'_> = decode(&payload)?;
    let count = stored
        .checked_count()
        .ok_or_else(|| invalid("its blocks do not hold its edges"))?;
    let bytes_per_edge = if stored.has_intervals {
        limits::BYTES_PER_INTERVAL
    } else {
        17
    };
    let needed =
        count as u128 * bytes_per_edge + stored.labels.len() as u128 * limits::BYTES_PER_LABEL;
    limits::check_memory(budget, needed + payload.len() as u128)?;
    limits::probe(needed)?;

    let (labels, graph) = rayon::join(|| stored.labels(), || stored.graph(count));
    let labels = labels.ok_or_else(|| invalid("a label is listed twice"))?;
    let unit = TimeUnit::new(stored.decimals)
        .map(|unit| unit.with_dates(stored.has_dates).with_step(stored.step));
    (graph.and_then(|graph| Network::new(graph, labels, unit?)))
        .map_err(|error| invalid(&error.to_string()))
}

impl Stored<'_> {
    fn checked_count(&self) -> Option<usize> {
        let count = usize::try_from(self.edge_count).ok()?;
        let is_whole = |(index, block): (usize, &[Frame<'_>; 4])| {
            block
                .iter()
                .all(|frame| frame.holds(FRAME.min(count - index * FRAME)))
        };
        (self.blocks.len() == count.div_ceil(FRAME) && self.blocks.iter().enumerate().all(is_whole))
            .then_some(count)
    }

    fn labels(&self) -> Option<Labels> {
        let mut labels = Labels::new();
        for label in &self.labels {
            labels.push_distinct(label);
        }
        labels.are_distinct().then_some(labels)
    }

    fn graph(&self, count: usize) -> Result<TemporalGraph, crate::Error> {
        // An id out of range becomes a vertex that no graph has.
        let vertex = |id: i64| Vertex::new(u32::try_from(id).unwrap_or(u32::MAX));
        if self.has_intervals {
            let intervals = self.unpack(count, |[u, v, start, end], at| {
                Interval::new(
                    vertex(u.get(at)),
                    vertex(v.get(at)),
                    start.get(at),
                    end.get(at),
                )
            });
            return IntervalGraph::new(self.labels.len(), intervals).map(Into::into);
        }
        let contacts = self.unpack(count, |[u, v, time, _], at| {
            Contact::new(vertex(u.get(at)), vertex(v.get(at)), time.get(at))
        });
        let directions = self.unpack(count, |[.., code], at| {
            DIRECTIONS[code.get(at).clamp(0, 2) as usize]
        });
        ContactGraph::from_sorted(self.labels.len(), contacts, directions).map(Into::into)
    }

    /// Whole blocks are decoded as arrays, which lets threads fill one vector without `unsafe`.
    fn unpack<T: Copy + Send>(
        &self,
        count: usize,
        item: impl Fn([Values<'_>; 4], usize) -> T + Sync,
    ) -> Vec<T> {
        let mut blocks = Vec::with_capacity(self.blocks.len());
        huge_pages::advise(&mut blocks);
        blocks.par_extend(self.blocks.par_iter().map(|block| {
            let columns = block.each_ref().map(Frame::values);
            let mut items = [item(columns, 0); FRAME];
            for (at, slot) in items.iter_mut().enumerate() {
                *slot = item(columns, at);
            }
            items
        }));
        let mut items = blocks.into_flattened();
        items.truncate(count);
        items
    }
}
