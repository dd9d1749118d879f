//! Contacts, intervals and connections in one form.

use std::collections::BinaryHeap;

use rayon::prelude::*;
use tgraph_core::groups::Groups;
use tgraph_core::{AnyGraphRef, Connection, GraphRef, Time, Vertex, Window};

use super::envelope::append_envelope;
use crate::walking::adjacency::{Adjacency, Edge};
use crate::walking::router::Arcs;

/// Times at which an arc may be entered, and how long it then takes.
#[derive(Clone, Copy)]
pub(crate) struct Opening {
    pub(crate) window: Window,
    pub(crate) travel: u64,
}

/// The arcs of a directed network, by tail and by head.
struct Directions {
    leaving: Groups<(Vertex, u32)>,
    entering: Groups<(Vertex, u32)>,
}

/// Contacts and intervals are connections that take no time, with a pause of one step after each.
pub(crate) struct Network {
    /// The openings of all arcs, by start. In a two-way network each stands once for both ways.
    pub(crate) timeline: Vec<Connection>,
    /// From the first departure to the last arrival.
    pub(crate) lifetime: Window,
    /// The tail and head of each arc.
    pub(crate) ends: Vec<Edge>,
    /// The underlying undirected graph.
    pub(crate) links: Adjacency,
    openings: Groups<Opening>,
    directions: Option<Directions>,
    pause: Time,
}

impl Network {
    /// What of `graph` lies in `window`. Connections are directed whatever `directed` says.
    pub(crate) fn new(graph: AnyGraphRef<'_>, directed: bool, window: Window) -> Self {
        let n = graph.vertex_count();
        let mut rows = rows(graph, directed);
        rows.retain_mut(|row| {
            row.start = row.start.max(window.start);
            row.end = row.end.min(window.end.saturating_sub_unsigned(row.travel));
            row.start <= row.end
        });
        rows.par_sort_unstable_by_key(|row| (row.from, row.to, row.start));
        let same_arc = |a: &Connection, b: &Connection| (a.from, a.to) == (b.from, b.to);
        let (mut timeline, mut ends) = (Vec::with_capacity(rows.len()), Vec::new());
        for of_arc in rows.chunk_by(same_arc) {
            ends.push((of_arc[0].from, of_arc[0].to));
            append_envelope(of_arc, &mut timeline);
        }
        drop(rows);

        let by_arc = timeline.chunk_by(same_arc).enumerate();
        let openings = by_arc.flat_map(|(arc, parts)| {
            let opening = |part: &Connection| Opening {
                window: part.window(),
                travel: part.travel,
            };
            parts.iter().map(move |part| (arc, opening(part)))
        });
        let openings = Groups::new(ends.len(), openings);
        timeline.par_sort_unstable_by_key(|part| (part.start, part.from, part.to));
        let last = timeline.iter().map(|part| part.arrival(part.end)).max();

        let has_travel = graph.connections().is_some();
        let (links, directions) = if directed || has_travel {
            let mut edges: Vec<_> = ends.iter().map(|&(u, v)| (u.min(v), u.max(v))).collect();
            edges.sort_unstable();
            edges.dedup();
            let arcs = ends.iter().zip(0..);
            let directions = Directions {
                leaving: Groups::new(n, arcs.clone().map(|(&(u, v), arc)| (u.index(), (v, arc)))),
                entering: Groups::new(n, arcs.map(|(&(u, v), arc)| (v.index(), (u, arc)))),
            };
            (Adjacency::new(n, &edges), Some(directions))
        } else {
            (Adjacency::new(n, &ends), None)
        };
        Self {
            lifetime: last.map_or(Window::new(0, 0), |last| {
                Window::new(timeline[0].start, last)
            }),
            timeline,
            ends,
            links,
            openings,
            directions,
            pause: (!has_travel).into(),
        }
    }

    /// How many openings and vertices there are.
    pub(crate) fn size(&self) -> u64 {
        (self.timeline.len() + self.vertex_count()) as u64
    }

    /// Whether every arc can be crossed both ways. It is then crossed in an instant too.
    pub(crate) fn is_two_way(&self) -> bool {
        self.directions.is_none()
    }

    /// The time at which a walk has "arrived" at its start.
    pub(crate) fn origin(&self) -> Time {
        self.lifetime.start - self.pause
    }

    /// The tails of the arcs that enter `vertex`, each with the index of its arc.
    pub(crate) fn arcs_into(&self, vertex: Vertex) -> &[(Vertex, u32)] {
        match &self.directions {
            Some(directions) => directions.entering.get(vertex.index()),
            None => self.links.neighbours(vertex),
        }
    }

    /// In order of both departure and arrival, and never empty.
    pub(crate) fn openings(&self, arc: u32) -> &[Opening] {
        self.openings.get(arc as usize)
    }

    /// The last time at which `vertex` can be left.
    pub(crate) fn last_departure(&self, vertex: Vertex) -> Option<Time> {
        let last = |&(_, arc): &(Vertex, u32)| Some(self.openings(arc).last()?.window.end);
        self.arcs_from(vertex).iter().filter_map(last).max()
    }

    /// For each vertex, the latest arrival from which a journey still reaches `goal` `by` a time.
    /// Where there is none, it is earlier than any arrival.
    pub(crate) fn deadlines(&self, goal: Vertex, by: Time) -> Vec<Time> {
        let mut latest = vec![Time::MIN; self.vertex_count()];
        latest[goal.index()] = by;
        let mut heap = BinaryHeap::from([(by, goal)]);
        while let Some((by, to)) = heap.pop() {
            if by < latest[to.index()] {
                continue;
            }
            for &(from, arc) in self.arcs_into(to) {
                let openings = self.openings(arc);
                let leave_by = |opening: &Opening| by.saturating_sub_unsigned(opening.travel);
                let in_time = openings.partition_point(|o| o.window.start <= leave_by(o));
                if let Some(last) = openings[..in_time].last()
                    && let time = last.window.end.min(leave_by(last)) - self.pause
                    && time > latest[from.index()]
                {
                    latest[from.index()] = time;
                    heap.push((time, from));
                }
            }
        }
        latest
    }
}

impl Arcs for Network {
    fn vertex_count(&self) -> usize {
        self.links.vertex_count()
    }

    #[inline]
    fn pause(&self) -> Time {
        self.pause
    }

    #[inline]
    fn arcs_from(&self, vertex: Vertex) -> &[(Vertex, u32)] {
        match &self.directions {
            Some(directions) => directions.leaving.get(vertex.index()),
            None => self.links.neighbours(vertex),
        }
    }

    #[inline]
    fn cross(&self, arc: u32, ready: Time) -> Option<(Time, Time)> {
        let openings = self.openings(arc);
        let next = openings.get(openings.partition_point(|o| o.window.end < ready))?;
        let departure = next.window.start.max(ready);
        Some((departure, departure.wrapping_add_unsigned(next.travel)))
    }
}

/// How many rows [`Network::new`] starts from, at most.
pub(crate) fn row_count(graph: AnyGraphRef<'_>) -> usize {
    match graph.temporal() {
        Some(GraphRef::Contacts(graph)) => graph.arcs().count(),
        Some(GraphRef::Intervals(graph)) => graph.arcs().count(),
        None => graph.connections().map_or(0, |g| g.connections().len()),
    }
}

fn rows(graph: AnyGraphRef<'_>, directed: bool) -> Vec<Connection> {
    let row = |u: Vertex, v: Vertex, window| {
        if directed || u < v {
            Connection::new(u, v, window, 0)
        } else {
            Connection::new(v, u, window, 0)
        }
    };
    let mut rows = Vec::with_capacity(row_count(graph));
    match graph.temporal() {
        Some(GraphRef::Contacts(graph)) => {
            rows.extend(
                graph
                    .arcs()
                    .map(|c| row(c.u, c.v, Window::new(c.time, c.time))),
            );
        }
        Some(GraphRef::Intervals(graph)) => {
            rows.extend(graph.arcs().map(|i| row(i.u, i.v, i.window())));
        }
        None => rows.extend(graph.connections().iter().flat_map(|g| g.connections())),
    }
    rows
}
