//! A graph as JSON, with an edge on each line.

use std::borrow::Cow;
use std::io::{self, Write};

use serde_json::Value;

use super::rows::{Cells, Column, Fields, rows};
use crate::io::content::Content;
use crate::io::stored_timetable::StoredTimetable;
use crate::{AnyGraphRef, GraphRef};

pub(super) fn write(
    out: &mut impl Write,
    content: Content<'_>,
    has_iso_times: bool,
) -> io::Result<()> {
    writeln!(out, "{{\"version\": {},", content.version())?;
    writeln!(
        out,
        " \"time_unit\": {},",
        serde_json::to_string(&content.unit)?
    )?;
    if let Some(clock) = content.clock {
        writeln!(out, " \"clock\": \"{clock}\",")?;
    }
    if let Some(zone) = content.zone {
        writeln!(out, " \"timezone\": \"{zone}\",")?;
    }
    if let Some(start) = content.service_start {
        writeln!(out, " \"service_start\": {start},")?;
    }
    if let Some(graph) = content.graph.connections() {
        writeln!(out, " \"directed\": {},", graph.is_directed())?;
    }
    if let Some(weights) = content.weights {
        writeln!(out, " \"weight_decimals\": {},", weights.decimals())?;
    }
    write_list(out, "vertices", content.labels.iter())?;
    if content.titles().next().is_some() {
        write_list(out, "titles", content.titles())?;
    }
    let list = match content.graph {
        AnyGraphRef::Temporal(GraphRef::Contacts(_)) => "contacts",
        AnyGraphRef::Temporal(GraphRef::Intervals(_)) => "intervals",
        AnyGraphRef::Connections(_) => "connections",
    };
    write!(out, " \"{list}\": [")?;
    let fields = Fields::new(content.labels, |label| {
        Cow::Owned(Value::from(label).to_string())
    });
    let cells = Cells::new(content, has_iso_times.then_some("\""));
    let keyed = |column: Column| (format!(", \"{}\": ", column.name()), column);
    let columns: Vec<_> = Column::all(content).into_iter().map(keyed).collect();
    for (index, row) in rows(content).enumerate() {
        out.write_all(if index == 0 { b"" } else { b"," })?;
        for (key, end) in [("\n  {\"u\": ", row.edge.u), (", \"v\": ", row.edge.v)] {
            out.write_all(key.as_bytes())?;
            out.write_all(fields.get(end))?;
        }
        for (key, column) in &columns {
            out.write_all(key.as_bytes())?;
            cells.write(out, row, *column)?;
        }
        out.write_all(b"}")?;
    }
    write!(out, "]")?;
    if let Some(timetable) = content.timetable {
        write!(out, ",\n \"timetable\": ")?;
        serde_json::to_writer(&mut *out, &StoredTimetable::new(timetable))?;
    }
    writeln!(out, "}}")
}

fn write_list<'a>(
    out: &mut impl Write,
    key: &str,
    texts: impl Iterator<Item = &'a str>,
) -> io::Result<()> {
    write!(out, " \"{key}\": [")?;
    for (index, text) in texts.enumerate() {
        out.write_all(if index == 0 { b"" } else { b", " })?;
        serde_json::to_writer(&mut *out, text)?;
    }
    writeln!(out, "],")
}
