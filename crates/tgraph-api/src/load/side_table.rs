//! Tables that say something of a graph's vertices.

use std::collections::HashSet;

use tgraph_core::io::Table;
use tgraph_core::{Budget, Vertex};

use super::{Graph, Reading, Source};
use crate::Result;

/// The names that the column of vertices may have.
pub(crate) const VERTEX_NAMES: &[&str] = Table::VERTEX_NAMES;

/// Reads a table with a column of vertices and perhaps these `columns`, or else a list of labels.
pub(crate) fn vertex_table<'a>(
    source: impl Into<Source<'a>>,
    graph: &Graph,
    columns: &[&str],
    budget: &Budget,
) -> Result<Table> {
    let dataset = graph.dataset();
    let titles: HashSet<_> = (0..graph.vertex_count())
        .filter_map(|index| dataset.title(Vertex::from_index(index)))
        .collect();
    let is_vertex = |text: &str| dataset.labels().vertex(text).is_some() || titles.contains(text);
    let input = source.into().open(&Reading::default(), budget)?;
    Ok(input.vertex_table(columns, is_vertex)?.0)
}
