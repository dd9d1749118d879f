//! From the edges of a GEXF file to rows for the core's sink.

use std::collections::HashSet;

use tgraph_core::Dataset;
use tgraph_core::io::{Cells, DecimalMark, Error, ErrorKind, Reader, Report, RowSink};

use super::parse::{Document, Edge};
use super::spells::{Span, Spell, union, within};
use crate::decompress::Stream;
use crate::fault::{check_memory, check_stop, unsupported};

const BATCH_ROWS: usize = 4096;

/// One spell of an edge, in one direction.
struct Row<'a> {
    ends: [usize; 2],
    span: Span,
    edge: &'a Edge,
}

/// The columns that the sink is given.
struct Layout<'a> {
    document: &'a Document,
    labels: Vec<&'a str>,
    /// None, a time, or a start and an end.
    times: &'static [&'static str],
    /// Positions among the document's attributes.
    attributes: Vec<usize>,
}

pub(crate) fn read(
    stream: Stream<'_>,
    name: &str,
    reader: &Reader,
) -> Result<(Dataset, Report), Error> {
    let mut document = Document::parse(
        stream,
        &reader.clone().with_decimal_mark(DecimalMark::Point),
    )?;
    let notes = document.notes.take();
    let reader = match &notes {
        Some(notes) => notes.adjust(document.times.reader.clone()),
        None => document.times.reader.clone(),
    };
    let rows = rows(&document, &reader)?;
    let layout = Layout::new(&document, &rows, notes.is_some());
    let mut sink = layout.sink(&rows, name, &reader)?;
    if let Some(notes) = &notes {
        notes.declare_times(&mut sink)?;
    }
    for batch in rows.chunks(BATCH_ROWS) {
        layout.with_cells(batch, |cells| sink.push(cells))?;
    }
    (layout.labels.iter()).try_for_each(|label| sink.declare(label))?;
    let (mut dataset, report) = sink.finish()?;

    // Where the ids are the labels, what the file calls a label is a name to show.
    let nodes = layout.labels.iter().zip(&document.nodes);
    let titles = nodes.filter_map(|(&label, node)| Some((label, node.label.as_deref()?)));
    dataset = crate::titles::attach(dataset, titles.filter(|(label, title)| label != title))?;
    if let Some(notes) = notes {
        dataset = notes.restore(dataset)?;
    }
    Ok((dataset, report.with_form("GEXF")))
}

/// An edge is there in its own spells. Where those are open, it is there while both its nodes are.
fn rows<'a>(document: &'a Document, reader: &Reader) -> Result<Vec<Row<'a>>, Error> {
    let tick = document.times.tick();
    let whole = document.times.hull.unwrap_or_default();
    let always = [Spell::default()];
    let lifetime = |spells: &[Spell]| union(spells.iter().map(|it| it.span(tick, whole)).collect());
    let lifetimes: Vec<_> = document
        .nodes
        .iter()
        .map(|node| lifetime(&node.spells))
        .collect();
    let mut rows = Vec::new();
    for edge in &document.edges {
        let choices = [&edge.spells[..], &document.slice, &always];
        for spell in choices
            .into_iter()
            .find(|it| !it.is_empty())
            .unwrap_or_default()
        {
            let mut spans = vec![spell.span(tick, whole)];
            for lifetime in edge.ends.map(|node| &lifetimes[node]) {
                if spell.is_open() && !lifetime.is_empty() {
                    spans = spans
                        .into_iter()
                        .flat_map(|span| within(span, lifetime))
                        .collect();
                }
            }
            let [source, target] = edge.ends;
            let directions = [[source, target], [target, source]];
            for &ends in &directions[..=usize::from(edge.is_mutual)] {
                rows.extend(spans.iter().map(|&span| Row { ends, span, edge }));
            }
            check_stop(reader.budget())?;
            check_memory(reader.budget(), 4 * size_of_val(rows.as_slice()) as u128)?;
        }
    }
    Ok(rows)
}

impl<'a> Layout<'a> {
    /// The vertices are known by their labels if those tell them apart, and else by their ids.
    fn new(document: &'a Document, rows: &[Row<'_>], is_ours: bool) -> Self {
        let nodes = document.nodes.iter();
        let mut labels: Vec<&str> = (nodes.clone())
            .map(|it| &**it.label.as_ref().unwrap_or(&it.id))
            .collect();
        if is_ours || labels.iter().collect::<HashSet<_>>().len() < labels.len() {
            labels = nodes.map(|node| node.id.as_str()).collect();
        }
        let times: &[&str] = match document.times.hull {
            None if !is_ours => &[],
            _ if rows.iter().all(|row| row.span.0 == row.span.1) => &["time"],
            _ => &["start", "end"],
        };
        // In a static graph any attribute may be the time. In a dynamic one, none may rival it.
        let is_wanted = |&attribute: &usize| {
            let attribute = &document.attributes[attribute];
            let title = attribute.title.to_lowercase();
            (attribute.is_used || (is_ours && title == "weight"))
                && (times.is_empty()
                    || ["weight", "travel", "travel_time", "owlt"].contains(&&*title))
        };
        Self {
            document,
            labels,
            times,
            attributes: (0..document.attributes.len()).filter(is_wanted).collect(),
        }
    }

    fn sink(&self, rows: &[Row<'_>], name: &str, reader: &Reader) -> Result<RowSink, Error> {
        let attributes = self
            .attributes
            .iter()
            .map(|&it| &self.document.attributes[it]);
        let mut names = [&["source", "target"], self.times].concat();
        let own = names.len();
        names.extend(attributes.clone().map(|attribute| attribute.title.as_str()));
        let sample = &rows[..rows.len().min(BATCH_ROWS / 16)];
        let sink = self.with_cells(sample, |cells| reader.sink(name, &names, cells));
        let sink = sink.map_err(|error| match error.kind() {
            ErrorKind::Columns if self.times.is_empty() => error
                .and("the GEXF graph is static: no edge or node has a start, an end or a spell"),
            _ => error,
        })?;
        let used = sink.columns();
        let mut changing = (own..)
            .zip(attributes)
            .filter(|(_, attribute)| attribute.is_dynamic);
        match changing.find(|(column, _)| used.contains(column)) {
            Some((_, attribute)) => Err(unsupported(format!(
                "the attribute `{}` changes over time, which is not read; give each value its own edge",
                attribute.title
            ))),
            None => Ok(sink),
        }
    }

    fn with_cells<T>(
        &self,
        rows: &[Row<'_>],
        take: impl FnOnce(&[Cells<'_>]) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let times = &self.document.times;
        let ends = [0, 1].map(|end| {
            rows.iter()
                .map(|row| self.labels[row.ends[end]])
                .collect::<Vec<_>>()
        });
        let ticks = |of: fn(Span) -> i128| {
            rows.iter()
                .map(|row| of(row.span) / times.tick())
                .collect::<Vec<_>>()
        };
        let wide = [ticks(|span| span.0), ticks(|span| span.1)];
        let narrowed = |ticks: &Vec<i128>| ticks.iter().map(|&tick| i64::try_from(tick)).collect();
        let dates: Vec<Vec<i64>> = match times.has_dates {
            Some(true) => (wide.iter().map(narrowed).collect::<Result<_, _>>()).map_err(|_| {
                Error::new(
                    ErrorKind::Value,
                    "a date is out of range for its decimal places",
                )
            })?,
            _ => Vec::new(),
        };
        let values =
            |&attribute: &usize| rows.iter().map(|row| self.value(row, attribute)).collect();
        let values: Vec<Vec<&str>> = self.attributes.iter().map(values).collect();

        let mut cells = vec![Cells::texts(&ends[0]), Cells::texts(&ends[1])];
        cells.extend((0..self.times.len()).map(|column| match dates.get(column) {
            Some(dates) => Cells::dates(dates, times.places),
            None => Cells::wide_decimals(&wide[column], times.places),
        }));
        cells.extend(values.iter().map(|texts| Cells::texts(texts)));
        take(&cells)
    }

    fn value<'b>(&'b self, row: &Row<'b>, attribute: usize) -> &'b str {
        let own = row.edge.values.iter().rfind(|value| value.0 == attribute);
        own.map_or(&self.document.attributes[attribute].default, |value| {
            &value.1
        })
    }
}
