//! `reach --pairs`: the metric's value for each ordered pair that has a journey.

use std::io;

use serde::{Deserialize, Serialize};
use tgraph_core::{Budget, Time, Vertex};

use super::report::Metric;
use super::request::Reach;
use super::router::{Anchor, Router};
use crate::load::{Graph, Label};
use crate::quantity::{Length, Moment};
use crate::result::{Cell, Pairs, Table};
use crate::{Error, ErrorKind, Result};

const COLUMNS: [&str; 3] = ["from", "to", "value"];

/// For each source that reaches any vertex, the value at each. In JSON its one key names the values.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Matrix {
    /// Of foremost journeys.
    Arrivals(Pairs<Pairs<Moment>>),
    /// Of latest journeys.
    Departures(Pairs<Pairs<Moment>>),
    /// Of fastest journeys.
    Durations(Pairs<Pairs<Length>>),
    /// Of journeys with the fewest edges.
    Hops(Pairs<Pairs<usize>>),
    /// Of journeys with the fewest changes.
    Changes(Pairs<Pairs<usize>>),
}

/// A source, a target and their value.
pub(super) type Entry<'a> = [Cell<'a>; 3];

impl Matrix {
    pub(super) fn entries(&self) -> Box<dyn Iterator<Item = Entry<'_>> + '_> {
        fn flat<'a, T: Copy>(
            rows: &'a Pairs<Pairs<T>>,
            cell: fn(T) -> Cell<'a>,
        ) -> Box<dyn Iterator<Item = Entry<'a>> + 'a> {
            Box::new(rows.0.iter().flat_map(move |(from, row)| {
                (row.0.iter())
                    .map(move |(to, value)| [Cell::Label(from), Cell::Label(to), cell(*value)])
            }))
        }
        match self {
            Self::Arrivals(rows) | Self::Departures(rows) => flat(rows, Cell::Moment),
            Self::Durations(rows) => flat(rows, Cell::Length),
            Self::Hops(rows) | Self::Changes(rows) => flat(rows, Cell::count),
        }
    }

    pub(super) fn write_table(&self, table: &mut dyn Table) -> io::Result<()> {
        table.header(&COLUMNS)?;
        self.entries().try_for_each(|entry| table.row(&entry))
    }
}

impl Reach {
    /// Writes the table `from,to,value` of [`pairs`](Self::pairs) as it is computed. Unlike
    /// [`run`](crate::request::Request::run), it keeps no row.
    ///
    /// # Errors
    ///
    /// As for `run`. If the table fails, its error is the source.
    pub fn write_pairs(&self, graph: &Graph, budget: &Budget, table: &mut dyn Table) -> Result<()> {
        self.check_options()?;
        let router = Router::new(self, graph, budget)?;
        let (sources, target) = self.ends(graph)?;
        graph.afford_rows(graph.vertex_count(), budget)?;
        let vertices = router.vertices().into_iter();
        let labels: Vec<Label> = vertices.map(|vertex| graph.label(vertex)).collect();
        let label = |vertex: Vertex| Cell::Label(&labels[vertex.index()]);
        let metric = self.metric.unwrap_or_default();
        let scale = graph.scale();
        let cell = |value: i128| match metric {
            Metric::Foremost | Metric::Latest => Cell::Moment(scale.moment(value as Time)),
            Metric::Fastest => Cell::Length(scale.length(value)),
            Metric::Hops | Metric::Changes => Cell::count(value),
        };
        let failed = |error: io::Error| Error::new(ErrorKind::File, &error).caused_by(error);
        table.header(&COLUMNS).map_err(failed)?;
        for_each_row(&router, &sources, target, metric, |from, values| {
            let mut rows = values
                .iter()
                .map(|&(to, value)| [label(from), label(to), cell(value)]);
            rows.try_for_each(|row| table.row(&row)).map_err(failed)
        })
    }
}

/// The whole matrix, as far as the memory limit allows.
pub(super) fn collect(
    router: &Router<'_>,
    sources: &[Vertex],
    target: Option<Vertex>,
    metric: Metric,
    graph: &Graph,
    budget: &Budget,
) -> Result<Matrix> {
    let mut rows = Vec::new();
    let mut count = 0;
    for_each_row(router, sources, target, metric, |from, values| {
        count += values.len() + 1;
        (graph.afford_rows(count, budget)).map_err(|error| {
            error.with_advice("; the command can write the pairs to a .csv file as it finds them")
        })?;
        rows.push((from, values.to_vec()));
        Ok(())
    })?;
    let scale = graph.scale();
    let moment = |time| scale.moment(time as Time);
    let number = |count| count as usize;
    Ok(match metric {
        Metric::Foremost => Matrix::Arrivals(labelled(rows, graph, moment)),
        Metric::Latest => Matrix::Departures(labelled(rows, graph, moment)),
        Metric::Fastest => Matrix::Durations(labelled(rows, graph, |time| scale.length(time))),
        Metric::Hops => Matrix::Hops(labelled(rows, graph, number)),
        Metric::Changes => Matrix::Changes(labelled(rows, graph, number)),
    })
}

fn labelled<T>(
    rows: Vec<(Vertex, Vec<(Vertex, i128)>)>,
    graph: &Graph,
    shown: impl Fn(i128) -> T,
) -> Pairs<Pairs<T>> {
    let row =
        |(from, values): (_, Vec<_>)| (graph.label(from), labelled_row(&values, graph, &shown));
    Pairs(rows.into_iter().map(row).collect())
}

pub(super) fn labelled_row<T>(
    values: &[(Vertex, i128)],
    graph: &Graph,
    shown: impl Fn(i128) -> T,
) -> Pairs<T> {
    let pair = |&(vertex, value)| (graph.label(vertex), shown(value));
    Pairs(values.iter().map(pair).collect())
}

/// Visits each source that has a journey, with its values. No source stands for all, as does no target.
fn for_each_row(
    router: &Router<'_>,
    sources: &[Vertex],
    target: Option<Vertex>,
    metric: Metric,
    mut visit: impl FnMut(Vertex, &[(Vertex, i128)]) -> Result<()>,
) -> Result<()> {
    if let Some(target) = target {
        // One search backwards serves every source.
        let mut values = router.best(Anchor::Target(target), metric, None)?.values;
        let mut wanted = sources.to_vec();
        wanted.sort_unstable();
        values.retain(|(from, _)| wanted.is_empty() || wanted.binary_search(from).is_ok());
        return (values.into_iter()).try_for_each(|(from, value)| visit(from, &[(target, value)]));
    }
    let all = router.vertices();
    let sources = if sources.is_empty() { &all } else { sources };
    let mut outcome = Ok(());
    router.each(sources, metric, |from, values| {
        if !values.is_empty() {
            outcome = visit(from, values);
        }
        outcome.is_ok()
    })?;
    outcome
}
