//! A graph as dynamic GEXF 1.3.

use std::io::{self, BufWriter, Write};

use tgraph_core::io::{Cells, StoredRow, stored_rows};
use tgraph_core::{ConnectionGraph, Dataset, Time, TimeUnit, Vertex};

use super::NOTES_MARK;
use crate::notes::Notes;

/// About how much memory [`write_gexf`] takes beside the data set itself.
pub fn bytes_to_write_gexf(dataset: &Dataset) -> u128 {
    let labels = dataset
        .labels()
        .iter()
        .map(|label| 32 + label.len() as u128);
    (stored_rows(dataset).count() * 2 * size_of::<StoredRow>()) as u128 + labels.sum::<u128>()
}

/// Writes a data set as dynamic GEXF 1.3, with an edge for each direction and a spell for each time.
///
/// # Errors
///
/// The stream's own; or, before anything is written, `InvalidInput` for a label that is empty or has
/// a control character that XML cannot hold.
pub fn write_gexf(stream: impl Write, dataset: &Dataset) -> io::Result<()> {
    let ids = (dataset.labels().iter().map(escaped)).collect::<io::Result<Vec<_>>>()?;
    let title = |index| {
        dataset
            .title(Vertex::from_index(index))
            .map(escaped)
            .transpose()
    };
    let titles = (0..ids.len()).map(title).collect::<io::Result<Vec<_>>>()?;
    // Rows that differ only in their times are the spells of one edge.
    let edge = |row: &StoredRow| (row.edge.u, row.edge.v, row.travel, row.weight);
    let mut rows: Vec<StoredRow> = stored_rows(dataset).collect();
    rows.sort_unstable_by_key(|row| (edge(row), row.edge.start));
    let times = Times::of(dataset);
    let connections = dataset.graph().connections();
    let has_reverse = |row: &StoredRow| {
        let reverse = (row.edge.v, row.edge.u);
        (rows.binary_search_by_key(&reverse, |row| (row.edge.u, row.edge.v))).is_ok()
    };
    let is_directed =
        connections.is_some_and(ConnectionGraph::is_directed) || rows.iter().any(has_reverse);

    let mut out = BufWriter::with_capacity(1 << 16, stream);
    let notes = serde_json::to_string(&Notes::of_times(dataset))?;
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<gexf xmlns="http://gexf.net/1.3" version="1.3">"#)?;
    writeln!(
        out,
        "<meta><creator>tgraph</creator><description>{NOTES_MARK}{notes}</description></meta>"
    )?;
    writeln!(
        out,
        r#"<graph mode="dynamic" defaultedgetype="{}" timeformat="{}" timerepresentation="interval">"#,
        if is_directed {
            "directed"
        } else {
            "undirected"
        },
        times.format()
    )?;
    if connections.is_some() {
        let travel = r#"<attribute id="travel" title="travel" type="double"/>"#;
        writeln!(
            out,
            r#"<attributes class="edge" mode="static">{travel}</attributes>"#
        )?;
    }
    writeln!(out, "<nodes>")?;
    for (id, title) in ids.iter().zip(&titles) {
        writeln!(
            out,
            r#"<node id="{id}" label="{}"/>"#,
            title.as_ref().unwrap_or(id)
        )?;
    }
    writeln!(out, "</nodes>\n<edges>")?;
    let mut last_ends = None;
    for (id, spells) in rows.chunk_by(|a, b| edge(a) == edge(b)).enumerate() {
        let (u, v, travel, weight) = edge(&spells[0]);
        write!(
            out,
            r#"<edge id="{id}" source="{}" target="{}""#,
            ids[u.index()],
            ids[v.index()]
        )?;
        // Parallel edges must be of different kinds.
        if last_ends.replace((u, v)) == Some((u, v)) {
            write!(out, r#" kind="{id}""#)?;
        }
        if let Some(weights) = dataset.weights() {
            write!(out, r#" weight="{}""#, weights.format_weight(weight.into()))?;
        }
        write!(out, ">")?;
        if connections.is_some() {
            let travel = dataset.unit().format(travel.into());
            write!(
                out,
                r#"<attvalues><attvalue for="travel" value="{travel}"/></attvalues>"#
            )?;
        }
        write!(out, "<spells>")?;
        for row in spells {
            let [start, end] = [row.edge.start, row.edge.end].map(|time| times.text(time));
            write!(out, r#"<spell start="{start}" end="{end}"/>"#)?;
        }
        writeln!(out, "</spells></edge>")?;
    }
    writeln!(out, "</edges>\n</graph>\n</gexf>")?;
    out.flush()
}

/// How the times are written.
struct Times {
    unit: TimeUnit,
    shows_dates: bool,
}

impl Times {
    fn of(dataset: &Dataset) -> Self {
        let unit = dataset.unit();
        let dated = Self {
            unit,
            shows_dates: true,
        };
        // A time outside the years 1 to 9999 has no date.
        let has_date = |time| dated.text(time).contains('T');
        let lifetime = dataset.graph().lifetime();
        let shows_dates = unit.has_dates()
            && unit.step().is_none()
            && lifetime.is_some_and(|all| has_date(all.start) && has_date(all.end));
        Self { unit, shows_dates }
    }

    fn format(&self) -> &'static str {
        match self.unit.step() {
            _ if self.shows_dates => "dateTime",
            None if self.unit.decimals() > 0 => "double",
            _ => "integer",
        }
    }

    fn text(&self, time: Time) -> String {
        if self.shows_dates {
            Cells::dates(&[time], self.unit.decimals())
                .text(0)
                .into_owned()
        } else {
            self.unit.format(time.into())
        }
    }
}

fn escaped(label: &str) -> io::Result<String> {
    let is_illegal =
        |c: char| (c < ' ' && !"\t\n\r".contains(c)) || matches!(c, '\u{fffe}' | '\u{ffff}');
    if label.is_empty() || label.contains(is_illegal) {
        let cause = "a label is empty, or has a character that XML cannot hold; the binary format can hold it";
        return Err(io::Error::new(io::ErrorKind::InvalidInput, cause));
    }
    let mut text = String::with_capacity(label.len());
    for character in label.chars() {
        // A parser would turn tabs and line breaks in an attribute into spaces.
        if "<>&\"\t\n\r".contains(character) {
            text.extend(["&#", &u32::from(character).to_string(), ";"]);
        } else {
            text.push(character);
        }
    }
    Ok(text)
}
