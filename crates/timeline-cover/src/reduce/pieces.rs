//! A graph of either kind, without its free vertices, as components that keep their windows.

use rayon::prelude::*;
use tgraph_core::{GraphRef, Interval, Vertex};

use super::components::components;
use super::free::peel_free;
use crate::Activity;
use crate::rows::Rows;

pub(crate) struct Piece {
    /// The graph's vertex for each of the piece's.
    pub(crate) vertices: Vec<Vertex>,
    pub(crate) rows: Rows,
}

/// The intervals of the vertices that cost nothing with `limit` of them, and what is left to solve.
pub(crate) fn pieces(graph: GraphRef<'_>, limit: usize) -> (Vec<Activity>, Vec<Piece>) {
    let mut intervals: Vec<Interval> = crate::timeline::rows_of(graph).collect();
    let (is_gone, free) = peel_free(&Rows::new(graph.vertex_count(), &intervals, limit));
    intervals.retain(|row| !is_gone[row.u.index()] && !is_gone[row.v.index()]);
    let components = components(graph.vertex_count(), &intervals);
    drop(intervals);
    let pieces = components.into_par_iter().map(|component| Piece {
        rows: Rows::new(component.vertices.len(), &component.contacts, limit),
        vertices: component.vertices,
    });
    (free, pieces.collect())
}
