//! From numbered edges to the graph of their kind.

use super::edges::Edges;
use super::{select, weights, zones};
use crate::graph::connection_sort;
use crate::graph::prefetch::prefetch;
use crate::io::columns::Role;
use crate::io::infer::Positions;
use crate::io::reader::Travel;
use crate::io::{Error, ErrorKind, OptionName, Reader, Report, limits};
use crate::{
    AnyGraph, Clock, ClockUnit, Connection, ConnectionGraph, Contact, ContactGraph, Dataset,
    Interval, IntervalGraph, Labels, TimeUnit, WeightedGraph, Window, Zone, message,
};

/// What one of our own files says beyond its rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declared {
    pub unit: TimeUnit,
    /// Whether the labels are meant exactly as written, however odd.
    pub is_verbatim: bool,
    pub clock: Option<Clock>,
    pub zone: Option<Zone>,
    pub service_start: Option<i64>,
    pub is_undirected: bool,
    /// The decimal places of the weights, if the file stores weights.
    pub weight_decimals: Option<u8>,
    /// Labels, each with the name that people call its vertex.
    pub titles: Vec<(String, String)>,
}

/// What the edges of a file are.
#[derive(Clone, Copy)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub(super) struct Shape {
    pub lasts: bool,
    pub has_lengths: bool,
    travels: bool,
    is_weighted: bool,
}

impl Shape {
    pub(super) fn of(positions: &Positions) -> Self {
        let has_any = |roles: &[Role]| roles.iter().any(|&role| positions.has(role));
        Self {
            lasts: has_any(&[Role::End, Role::Duration, Role::Event, Role::TimeSet]),
            has_lengths: has_any(&[Role::Duration, Role::Travel]),
            travels: has_any(&[Role::Arrival, Role::Travel]),
            is_weighted: positions.has(Role::Weight),
        }
    }

    pub(super) fn bytes_per_edge(self) -> u128 {
        let edge = match (self.travels, self.lasts) {
            (true, _) => limits::BYTES_PER_CONNECTION,
            (false, true) => limits::BYTES_PER_INTERVAL,
            (false, false) => limits::BYTES_PER_CONTACT,
        };
        edge + u128::from(self.is_weighted) * limits::BYTES_PER_WEIGHT
    }
}

pub(super) fn dataset(
    edges: Edges,
    shape: Shape,
    (labels, unit): (Labels, TimeUnit),
    declared: Declared,
    options: &Reader,
    report: &mut Report,
) -> Result<Dataset, Error> {
    let count = labels.len();
    let weights = (shape.is_weighted && !shape.travels).then(|| {
        let declared = declared.weight_decimals.unwrap_or(0);
        let (ticks, places) = weights::on_one_scale(&edges.weights, declared, report);
        WeightedGraph::new(count, intervals(&edges).zip(ticks).collect())?.with_decimals(places)
    });
    let build = || {
        let mut dataset = Dataset::new(graph(edges, shape, count, report)?, labels, unit)?;
        if let Some(weights) = weights {
            dataset = dataset.with_weights(weights?)?;
        }
        if declared.titles.is_empty() {
            return Ok(dataset);
        }
        let mut titles = vec![String::new(); count];
        for (label, title) in declared.titles {
            if let Some(vertex) = dataset.labels().vertex(&label) {
                titles[vertex.index()] = title;
            }
        }
        dataset.with_titles(titles)
    };
    let dataset = build().map_err(|error| over_limit(&error))?;
    if declared.is_undirected || options.travel == Travel::Undirected {
        return undirected(dataset, options, report);
    }
    Ok(dataset)
}

fn intervals(edges: &Edges) -> impl Iterator<Item = Interval> {
    (edges.contacts.iter().enumerate()).map(|(index, first)| {
        let end = edges.ends.get(index).copied().unwrap_or(first.time);
        Interval::new(first.u, first.v, first.time, end)
    })
}

fn graph(
    mut edges: Edges,
    shape: Shape,
    count: usize,
    report: &mut Report,
) -> Result<AnyGraph, crate::Error> {
    // A file that may have two sides keeps its loops until here.
    let kept = edges
        .len()
        .saturating_sub((report.loops - edges.loops) as usize);
    let (graph, distinct): (AnyGraph, _) = if shape.travels {
        let row = |index| {
            let first: Contact = edges.contacts[index];
            let end = edges.ends.get(index).copied().unwrap_or(first.time);
            let travel = edges.travels[index] as u64;
            Connection::new(first.u, first.v, Window::new(first.time, end), travel)
        };
        let load = |index| {
            prefetch::<false>(&edges.contacts, index);
            prefetch::<false>(&edges.travels, index);
        };
        let connections = connection_sort::gather(edges.len(), row, load);
        drop(edges);
        let graph = ConnectionGraph::new(count, connections)?;
        let distinct = graph.connections().len();
        (graph.into(), distinct)
    } else if shape.lasts {
        let intervals = intervals(&edges).collect();
        drop(edges);
        let graph = IntervalGraph::new(count, intervals)?;
        let distinct = graph.intervals().count();
        (graph.into(), distinct)
    } else {
        let contacts = std::mem::take(&mut edges.contacts);
        drop(edges);
        let (graph, was_in_order) = ContactGraph::noting_order(count, contacts)?;
        report.was_unsorted = !was_in_order;
        let distinct = graph.contacts().len();
        (graph.into(), distinct)
    };
    report.merged = kept.saturating_sub(distinct) as u64;
    Ok(graph)
}

/// Contacts and intervals are undirected already.
fn undirected(dataset: Dataset, options: &Reader, report: &mut Report) -> Result<Dataset, Error> {
    let Some(graph) = dataset.graph().connections() else {
        return Ok(dataset);
    };
    let held = 3 * size_of_val(graph.connections());
    limits::check_memory(&options.budget, held as u128)?;
    report.choices.push("undirected".to_owned());
    if dataset.timetable().is_some() {
        report.warn_of_lost_trips(OptionName("undirected"));
    }
    let both = Dataset::new(graph.undirected(), dataset.labels().clone(), dataset.unit());
    let titles: Vec<_> = (0..graph.vertex_count())
        .map(|index| dataset.title(crate::Vertex::from_index(index)))
        .collect();
    let titled = |both: Dataset| {
        if titles.iter().all(Option::is_none) {
            return Ok(both);
        }
        both.with_titles(
            titles
                .iter()
                .map(|title| title.unwrap_or_default().to_owned())
                .collect(),
        )
    };
    let both = both.and_then(titled).map_err(|error| over_limit(&error))?;
    Ok(both.with_times_of(&dataset))
}

/// The clock once `--time-unit` is applied to the one that the file shows.
pub(super) fn stated_clock(shown: Clock, stated: Option<ClockUnit>, report: &mut Report) -> Clock {
    let clock = match (shown, stated) {
        (Clock::Unknown | Clock::Counts(_), Some(unit)) => Clock::Counts(unit),
        (_, Some(unit)) if unit != ClockUnit::Second => {
            report.warnings.push(message!(
                "{} {unit} was not used: the file's times are dates or times of day, which count \
                 seconds",
                OptionName("time-unit")
            ));
            shown
        }
        _ => shown,
    };
    if let Clock::Counts(unit) = clock {
        report.choices.push(format!("times in {unit}"));
    }
    clock
}

/// Applies the options that still have a meaning once a file's rows have become a graph.
pub(crate) fn apply_options(
    mut dataset: Dataset,
    options: &Reader,
    report: &mut Report,
) -> Result<Dataset, Error> {
    let lost = [
        (options.is_bipartite == Some(true), OptionName("bipartite")),
        (options.is_half_open == Some(true), OptionName("half-open")),
    ];
    if let Some((_, option)) = lost.into_iter().find(|(is_given, _)| *is_given) {
        let cause = message!(
            "{} applies to the rows of a table, and this file holds a finished graph",
            option
        );
        let advice = "Give it when the table is converted, and not here";
        return Err(Error::new(ErrorKind::Option, cause).advising(advice.into()));
    }
    if options.reads_weights && dataset.weights().is_none() {
        return Err(Error::new(ErrorKind::Columns, "the file holds no weights"));
    }
    if options.travel == Travel::Undirected {
        dataset = undirected(dataset, options, report)?;
    }
    let clock = stated_clock(dataset.clock(), options.time_unit, report);
    let dataset = zones::in_stated_zone(dataset.with_clock(clock), options, report)?;
    select::leave_out(dataset, false, options, report)
}

/// Each row was checked as it was read, so only their number can be at fault.
pub(super) fn over_limit(error: &crate::Error) -> Error {
    Error::new(ErrorKind::Limit, error.to_string())
}
