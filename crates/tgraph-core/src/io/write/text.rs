//! A graph as CSV, with comments for what its rows cannot say.

use std::io::{self, Write};

use unicode_normalization::is_nfc;

use super::rows::{Cells, Column, Fields, rows};
use crate::WeightedGraph;
use crate::io::collect::{Declared, is_summary};
use crate::io::content::Content;
use crate::io::escape::quoted;
use crate::io::text::directive;

pub(super) fn write(out: &mut impl Write, mut content: Content<'_>) -> io::Result<()> {
    // Rows cannot hold a timetable, so it must not raise their version.
    content.timetable = None;
    let Content { labels, unit, .. } = content;
    let (cells, columns) = (Cells::new(content, Some("")), Column::all(content));
    let mut has_edge = vec![false; labels.len()];
    let mut rows_show_decimals = unit.decimals() == 0;
    for row in rows(content) {
        has_edge[row.edge.u.index()] = true;
        has_edge[row.edge.v.index()] = true;
        rows_show_decimals |= row.edge.start % 10 != 0 || row.edge.end % 10 != 0;
    }
    let preamble = Declared {
        unit,
        is_verbatim: (labels.iter()).any(|label| !is_nfc(label) || is_summary(label.as_bytes())),
        clock: content.clock,
        zone: content.zone,
        service_start: content.service_start,
        is_undirected: (content.graph.connections()).is_some_and(|graph| !graph.is_directed()),
        weight_decimals: content.weights.map(WeightedGraph::decimals),
        titles: Vec::new(),
    };
    let shows_unit =
        rows_show_decimals && cells.shows_dates() == unit.has_dates() && unit.step().is_none();
    // A reader of version 1 would pass over titles and a column `travel`, unless told the version.
    let is_plain = !(preamble.is_verbatim || preamble.is_undirected)
        && (preamble.clock, preamble.weight_decimals) == (None, None)
        && (preamble.zone, preamble.service_start) == (None, None)
        && content.titles().next().is_none()
        && !columns.contains(&Column::Travel);
    if !(shows_unit && is_plain && has_edge.contains(&true)) {
        directive::write_preamble(out, content.version(), &preamble)?;
    }

    let names: Vec<_> = columns.iter().map(|column| column.name()).collect();
    writeln!(out, "source,target,{}", names.join(","))?;
    let fields = Fields::new(labels, quoted);
    for row in rows(content) {
        out.write_all(fields.get(row.edge.u))?;
        out.write_all(b",")?;
        out.write_all(fields.get(row.edge.v))?;
        for &column in &columns {
            out.write_all(b",")?;
            cells.write(out, row, column)?;
        }
        out.write_all(b"\n")?;
    }
    for (label, _) in labels
        .iter()
        .zip(has_edge)
        .filter(|&(_, has_edge)| !has_edge)
    {
        directive::declare_vertex(out, label)?;
    }
    let mut titled = (labels.iter().zip(content.titles())).filter(|(_, title)| !title.is_empty());
    titled.try_for_each(|(label, title)| directive::declare_title(out, label, title))
}
