//! A graph and a start, with what every search and bound needs to know of them.

use rayon::prelude::*;
use tgraph_core::{Interval, IntervalGraph, Time, Vertex};

use crate::blocks::Blocks;
use crate::router::Router;
use crate::trail::lifetime;

pub(crate) struct Instance<'a> {
    pub(crate) graph: &'a IntervalGraph,
    pub(crate) start: Vertex,
    /// The intervals of the graph, by start.
    pub(crate) timeline: Vec<Interval>,
    /// The other vertices that the start can reach, by foremost arrival.
    pub(crate) reachable: Vec<(Vertex, Time)>,
    pub(crate) blocks: Blocks,
}

impl<'a> Instance<'a> {
    pub(crate) fn new(graph: &'a IntervalGraph, start: Vertex) -> Self {
        let lifetime = lifetime(graph);
        let mut timeline: Vec<_> = graph.intervals().collect();
        timeline.par_sort_unstable_by_key(|interval| (interval.start, interval.u, interval.v));
        let reach = || {
            let mut reachable = Vec::new();
            Router::new(graph).spread(start, lifetime, |vertex, time| {
                reachable.extend((vertex != start).then_some((vertex, time)));
                true
            });
            reachable
        };
        let (reachable, blocks) = rayon::join(reach, || Blocks::new(graph, start));
        Self {
            graph,
            start,
            timeline,
            reachable,
            blocks,
        }
    }

    pub(crate) fn reachable_vertices(&self) -> Vec<Vertex> {
        self.reachable.iter().map(|&(vertex, _)| vertex).collect()
    }
}
