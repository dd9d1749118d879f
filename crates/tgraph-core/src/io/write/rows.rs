//! A graph of any kind as rows of cells, for text and JSON alike.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::io::content::Content;
use crate::io::value::iso_date;
use crate::{
    AnyGraphRef, Contact, GraphRef, Interval, Labels, Time, TimeUnit, Vertex, WeightedGraph, Window,
};

/// A column after the two ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Column {
    Time,
    Start,
    End,
    Departure,
    Arrival,
    Travel,
    Weight,
}

impl Column {
    pub(super) fn all(content: Content<'_>) -> Vec<Self> {
        let mut columns = match content.graph {
            AnyGraphRef::Temporal(GraphRef::Contacts(_)) => vec![Self::Time],
            AnyGraphRef::Temporal(GraphRef::Intervals(_)) => vec![Self::Start, Self::End],
            AnyGraphRef::Connections(graph) if graph.has_windows() => {
                vec![Self::Start, Self::End, Self::Travel]
            }
            AnyGraphRef::Connections(_) => vec![Self::Departure, Self::Arrival],
        };
        columns.extend(content.weights.map(|_| Self::Weight));
        columns
    }

    /// Its name in a header.
    pub fn name(self) -> &'static str {
        match self {
            Self::Time => "time",
            Self::Start => "start",
            Self::End => "end",
            Self::Departure => "departure",
            Self::Arrival => "arrival",
            Self::Travel => "travel",
            Self::Weight => "weight",
        }
    }
}

/// An edge in one direction. Its travel time and weight are zero where the graph has none.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Row {
    pub edge: Interval,
    pub travel: u64,
    pub weight: i64,
}

impl From<Interval> for Row {
    fn from(edge: Interval) -> Self {
        Self {
            edge,
            travel: 0,
            weight: 0,
        }
    }
}

/// A row for each direction in which an edge was written.
pub(super) fn rows(content: Content<'_>) -> Box<dyn Iterator<Item = Row> + '_> {
    match (content.graph, content.weights) {
        (AnyGraphRef::Connections(graph), _) => Box::new(graph.rows().map(|c| Row {
            travel: c.travel,
            ..Interval::new(c.from, c.to, c.start, c.end).into()
        })),
        (AnyGraphRef::Temporal(graph), Some(weights)) => Box::new(weighted_rows(graph, weights)),
        (AnyGraphRef::Temporal(GraphRef::Contacts(graph)), None) => {
            Box::new(graph.arcs().map(|arc| Interval::from(arc).into()))
        }
        (AnyGraphRef::Temporal(GraphRef::Intervals(graph)), None) => {
            Box::new(graph.arcs().map(Row::from))
        }
    }
}

/// Weights know no directions, so each row is cut to the arcs of either direction.
fn weighted_rows<'a>(graph: GraphRef<'a>, weights: &'a WeightedGraph) -> impl Iterator<Item = Row> {
    weights.rows().iter().flat_map(move |&(edge, weight)| {
        let parts = [(edge.u, edge.v), (edge.v, edge.u)].into_iter();
        let parts = parts.flat_map(move |(u, v)| written_within(graph, Interval { u, v, ..edge }));
        parts.map(move |part| Row {
            weight,
            ..part.into()
        })
    })
}

fn written_within(graph: GraphRef<'_>, whole: Interval) -> Vec<Interval> {
    let Interval { u, v, start, end } = whole;
    match graph {
        GraphRef::Contacts(graph) => {
            let contacts = (start..=end).map(|time| Contact::new(u, v, time));
            let written = contacts.filter(|&arc| graph.contains_arc(arc));
            written.map(Interval::from).collect()
        }
        GraphRef::Intervals(graph) => {
            let arcs = graph.arc_slice();
            let first = arcs.partition_point(|arc| (arc.u, arc.v, arc.end) < (u, v, start));
            (arcs[first..].iter())
                .take_while(|arc| (arc.u, arc.v, arc.start) <= (u, v, end))
                .map(|arc| Interval::new(u, v, arc.start.max(start), arc.end.min(end)))
                .collect()
        }
    }
}

/// The labels as they are to be written, each quoted once.
pub(super) struct Fields(Labels);

impl Fields {
    pub(super) fn bytes(labels: &Labels) -> u128 {
        labels.iter().map(|label| label.len() as u128 + 11).sum()
    }

    pub(super) fn new(labels: &Labels, quote: impl Fn(&str) -> Cow<'_, str>) -> Self {
        let mut fields = Labels::new();
        for label in labels.iter() {
            fields.push_distinct(&quote(label));
        }
        Self(fields)
    }

    pub(super) fn get(&self, vertex: Vertex) -> &[u8] {
        self.0.get(vertex).unwrap_or_default().as_bytes()
    }
}

/// How the cells after the two ends are written.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    content: Content<'a>,
    /// What stands on both sides of a date, if times are written as dates.
    date_quote: Option<&'static str>,
}

impl<'a> Cells<'a> {
    /// Dates are written if `date_quote` is given, and all times are dates of the calendar.
    pub(super) fn new(content: Content<'a>, date_quote: Option<&'static str>) -> Self {
        let unit = content.unit;
        let zone = content.zone.unwrap_or_default();
        let is_date = |time| iso_date(time, unit.decimals(), Some(zone)).is_some();
        let fits = |Window { start, end }| is_date(start) && is_date(end);
        let has_dates =
            unit.has_dates() && unit.step().is_none() && content.graph.lifetime().is_some_and(fits);
        Self {
            content,
            date_quote: date_quote.filter(|_| has_dates),
        }
    }

    pub(super) fn shows_dates(self) -> bool {
        self.date_quote.is_some()
    }

    pub(super) fn write(self, out: &mut impl Write, row: Row, column: Column) -> io::Result<()> {
        let (Interval { start, end, .. }, unit) = (row.edge, self.content.unit);
        match column {
            Column::Time | Column::Start | Column::Departure => self.write_time(out, start),
            Column::End => self.write_time(out, end),
            Column::Arrival => self.write_time(out, start.saturating_add_unsigned(row.travel)),
            Column::Travel => write_number(out, row.travel, unit),
            Column::Weight => {
                let text = self
                    .content
                    .weights
                    .map(|all| all.format_weight(row.weight.into()));
                out.write_all(text.unwrap_or_default().as_bytes())
            }
        }
    }

    fn write_time(self, out: &mut impl Write, time: Time) -> io::Result<()> {
        let unit = self.content.unit;
        let date = || {
            iso_date(
                time,
                unit.decimals(),
                Some(self.content.zone.unwrap_or_default()),
            )
        };
        match (self.date_quote).and_then(|quote| Some((quote, date()?))) {
            Some((quote, date)) => write!(out, "{quote}{date}{quote}"),
            None => write_number(out, time, unit),
        }
    }
}

fn write_number(
    out: &mut impl Write,
    ticks: impl itoa::Integer + Into<i128>,
    unit: TimeUnit,
) -> io::Result<()> {
    if unit.decimals() == 0 {
        out.write_all(itoa::Buffer::new().format(ticks).as_bytes())
    } else {
        out.write_all(unit.format(ticks.into()).as_bytes())
    }
}
