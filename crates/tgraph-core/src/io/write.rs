//! Writes graphs so that they read back the same.

use std::borrow::Cow;
use std::io::{self, BufWriter, Write};

use unicode_normalization::is_nfc;

use super::escape::quoted;
use super::text::directive::{self, Preamble};
use super::text::is_summary;
use super::value::iso_date;
use super::{Format, binary, json, limits};
use crate::{Interval, Network, TemporalGraph, Time, TimeUnit, Window};

const BUFFER_BYTES: usize = 1 << 16;

/// Writes a network, buffered, with its labels, isolated vertices, directions and time unit.
///
/// Text is CSV with a row for each direction in which an edge was written. What rows cannot say goes
/// into `#tgraph:` comments, only where needed. Labels are written as they are, even those that a
/// spreadsheet would take for formulas. Text and JSON are read back with the vertices in the order
/// of their labels; the binary format keeps their numbers too.
///
/// # Errors
///
/// The writer's; or `InvalidInput` for a label that could not be read back: an empty one in text,
/// or one of over 64 KiB in text or JSON.
pub fn write_network(writer: impl Write, network: &Network, format: Format) -> io::Result<()> {
    let is_unreadable = |label: &str| match format {
        Format::Text => label.is_empty() || label.len() > limits::LABEL_BYTES,
        Format::Json => label.len() > limits::LABEL_BYTES,
        Format::Binary => false,
    };
    if network.labels().iter().any(is_unreadable) {
        let cause = "a label is empty or longer than 64 KiB; the binary format can hold it";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
    }
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, writer);
    match format {
        Format::Text => write_text(&mut out, network)?,
        Format::Json => write_json(&mut out, network)?,
        Format::Binary => binary::write_network(&mut out, network)?,
    }
    out.flush()
}

/// Writes one row of CSV, quoted so that a [`Table`](super::Table) reads back the same cells. For
/// results that are meant for a spreadsheet, see [`for_csv`](super::for_csv).
///
/// # Errors
///
/// The writer's.
pub fn write_table_row(mut writer: impl Write, cells: &[&str]) -> io::Result<()> {
    let cells: Vec<_> = cells.iter().map(|cell| quoted(cell)).collect();
    writeln!(writer, "{}", cells.join(","))
}

fn arcs(graph: &TemporalGraph) -> Box<dyn Iterator<Item = Interval> + '_> {
    match graph {
        TemporalGraph::Contacts(graph) => Box::new(graph.arcs().map(Interval::from)),
        TemporalGraph::Intervals(graph) => Box::new(graph.arcs()),
    }
}

fn write_time(out: &mut impl Write, time: Time, unit: TimeUnit) -> io::Result<()> {
    if unit.decimals() == 0 {
        out.write_all(itoa::Buffer::new().format(time).as_bytes())
    } else {
        out.write_all(unit.format(time.into()).as_bytes())
    }
}

fn write_text<W: Write>(out: &mut W, network: &Network) -> io::Result<()> {
    let (labels, unit) = (network.labels(), network.unit());
    let mut has_edge = vec![false; labels.len()];
    let mut rows_show_decimals = unit.decimals() == 0;
    for arc in arcs(network.graph()) {
        has_edge[arc.u.index()] = true;
        has_edge[arc.v.index()] = true;
        rows_show_decimals |= arc.start % 10 != 0 || arc.end % 10 != 0;
    }
    let is_verbatim = labels
        .iter()
        .any(|label| !is_nfc(label) || is_summary(label.as_bytes()));
    let as_date = |time| iso_date(time, unit.decimals());
    let fits_calendar =
        |lifetime: Window| as_date(lifetime.start).is_some() && as_date(lifetime.end).is_some();
    let shows_dates = unit.has_dates()
        && unit.step().is_none()
        && network.graph().view().lifetime().is_some_and(fits_calendar);
    let write_cell = |out: &mut W, time| match shows_dates.then(|| as_date(time)).flatten() {
        Some(date) => out.write_all(date.as_bytes()),
        None => write_time(out, time, unit),
    };
    let is_plain = rows_show_decimals && shows_dates == unit.has_dates() && unit.step().is_none();
    if is_verbatim || !is_plain || !has_edge.contains(&true) {
        Preamble { unit, is_verbatim }.write(out)?;
    }

    let has_intervals = matches!(network.graph(), TemporalGraph::Intervals(_));
    writeln!(
        out,
        "source,target,{}",
        if has_intervals { "start,end" } else { "time" }
    )?;
    let fields: Vec<Cow<'_, str>> = labels.iter().map(quoted).collect();
    for arc in arcs(network.graph()) {
        for end in [arc.u, arc.v] {
            out.write_all(fields[end.index()].as_bytes())?;
            out.write_all(b",")?;
        }
        write_cell(out, arc.start)?;
        if has_intervals {
            out.write_all(b",")?;
            write_cell(out, arc.end)?;
        }
        out.write_all(b"\n")?;
    }
    let isolated = labels
        .iter()
        .zip(has_edge)
        .filter(|&(_, has_edge)| !has_edge);
    isolated
        .into_iter()
        .try_for_each(|(label, _)| directive::declare_vertex(out, label))
}

fn write_json(out: &mut impl Write, network: &Network) -> io::Result<()> {
    let unit = network.unit();
    let labels: Vec<String> = network
        .labels()
        .iter()
        .map(serde_json::to_string)
        .collect::<Result<_, _>>()?;
    let has_intervals = matches!(network.graph(), TemporalGraph::Intervals(_));
    writeln!(out, "{{\"version\": {},", json::VERSION)?;
    writeln!(out, " \"time_unit\": {},", serde_json::to_string(&unit)?)?;
    writeln!(out, " \"vertices\": [{}],", labels.join(", "))?;
    write!(
        out,
        " \"{}\": [",
        if has_intervals {
            "intervals"
        } else {
            "contacts"
        }
    )?;
    for (index, arc) in arcs(network.graph()).enumerate() {
        let (comma, key) = (
            if index == 0 { "" } else { "," },
            if has_intervals { "start" } else { "time" },
        );
        let (u, v) = (&labels[arc.u.index()], &labels[arc.v.index()]);
        write!(out, "{comma}\n  {{\"u\": {u}, \"v\": {v}, \"{key}\": ")?;
        write_time(out, arc.start, unit)?;
        if has_intervals {
            out.write_all(b", \"end\": ")?;
            write_time(out, arc.end, unit)?;
        }
        out.write_all(b"}")?;
    }
    writeln!(out, "]}}")
}
