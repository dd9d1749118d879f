//! Part of a data set, as if its file had held nothing else.

use super::labels::check_label;
use super::sides::spellings;
use crate::io::error::{counted, shortened};
use crate::io::{Error, ErrorKind, OptionName, Reader, Report, limits, typed_labels};
use crate::timetable::Call;
use crate::{
    AnyGraph, AnyGraphRef, Budget, Connection, ConnectionGraph, Contact, ContactGraph, Dataset,
    GraphRef, Interval, IntervalGraph, Labels, Vertex, WeightedGraph, message,
};

/// Leaves out the vertices of `--without`, and those that had edges with them alone.
pub(super) fn leave_out(
    dataset: Dataset,
    has_sides: bool,
    options: &Reader,
    report: &mut Report,
) -> Result<Dataset, Error> {
    if options.left_out.is_empty() {
        return Ok(dataset);
    }
    limits::check_memory(&options.budget, bytes_to_select(&dataset))?;
    let labels = dataset.labels();
    let mut is_left_out = vec![false; labels.len()];
    for label in &options.left_out {
        let composed = check_label(label).unwrap_or_default();
        let spellings = spellings(label, has_sides).chain(spellings(&composed, has_sides));
        let mut vertices: Vec<_> = spellings
            .filter_map(|label| labels.vertex(&label))
            .collect();
        if vertices.is_empty() {
            vertices.extend(dataset.timetable().and_then(|it| it.station_of_id(label)));
            vertices.extend(
                typed_labels(label)
                    .iter()
                    .find_map(|typed| labels.vertex(typed)),
            );
        }
        if vertices.is_empty() {
            report.warnings.push(message!(
                "{} `{}` left out nothing: the file has no such vertex",
                OptionName("without"),
                shortened(label)
            ));
        }
        for vertex in vertices {
            is_left_out[vertex.index()] = true;
        }
    }
    let had_edge = has_edge(&dataset, |_| true);
    let has_edge = has_edge(&dataset, |vertex| !is_left_out[vertex.index()]);
    let is_kept = |v: usize| has_edge[v] || !(had_edge[v] || is_left_out[v]);
    let kept = keep(&dataset, is_kept, &options.budget)?;
    let lost = (ends(dataset.graph()).count() - ends(kept.graph()).count()) as u64;
    report.choices.push(message!(
        "{} left out by {}",
        counted(lost, "edge"),
        OptionName("without")
    ));
    Ok(kept)
}

fn bytes_to_select(dataset: &Dataset) -> u128 {
    let per_edge = match dataset.graph() {
        AnyGraphRef::Temporal(GraphRef::Contacts(_)) => limits::BYTES_PER_CONTACT,
        AnyGraphRef::Temporal(GraphRef::Intervals(_)) => limits::BYTES_PER_INTERVAL,
        AnyGraphRef::Connections(_) => limits::BYTES_PER_CONNECTION,
    };
    let weighted = dataset.weights().map_or(0, |weights| weights.rows().len());
    let text: usize = dataset.labels().iter().map(str::len).sum();
    2 * (ends(dataset.graph()).count() as u128 * per_edge
        + weighted as u128 * limits::BYTES_PER_WEIGHT
        + (text + 16 * dataset.labels().len()) as u128)
}

fn ends(graph: AnyGraphRef<'_>) -> Box<dyn Iterator<Item = [Vertex; 2]> + '_> {
    match graph {
        AnyGraphRef::Temporal(GraphRef::Contacts(graph)) => {
            Box::new(graph.contacts().iter().map(|c| [c.u, c.v]))
        }
        AnyGraphRef::Temporal(GraphRef::Intervals(graph)) => {
            Box::new(graph.intervals().map(|interval| [interval.u, interval.v]))
        }
        AnyGraphRef::Connections(graph) => {
            Box::new(graph.connections().iter().map(|c| [c.from, c.to]))
        }
    }
}

/// For each vertex, whether it has an edge, or a vehicle's hop, of which both ends count.
fn has_edge(dataset: &Dataset, counts: impl Fn(Vertex) -> bool) -> Vec<bool> {
    let hops = dataset.timetable().into_iter().flat_map(|timetable| {
        let hops = timetable.runs().flat_map(|run| run.calls.array_windows());
        hops.map(|calls: &[Call; 2]| calls.map(|call| timetable.station_of(call.stop)))
    });
    let edges = ends(dataset.graph()).chain(hops);
    let mut has_edge = vec![false; dataset.labels().len()];
    for [u, v] in edges.filter(|&[u, v]| counts(u) && counts(v)) {
        (has_edge[u.index()], has_edge[v.index()]) = (true, true);
    }
    has_edge
}

/// The data on some vertices, which keep their order.
fn keep(
    dataset: &Dataset,
    is_kept: impl Fn(usize) -> bool,
    budget: &Budget,
) -> Result<Dataset, Error> {
    let (mut labels, mut titles) = (Labels::new(), Vec::new());
    let mut renumber = |(index, label)| {
        let vertex = is_kept(index).then(|| labels.push_distinct(label))?;
        if let Some(title) = dataset.title(Vertex::from_index(index)) {
            titles.resize(vertex.index(), String::new());
            titles.push(title.to_owned());
        }
        Some(vertex)
    };
    let new: Vec<_> = dataset
        .labels()
        .iter()
        .enumerate()
        .map(&mut renumber)
        .collect();
    let both = |u: Vertex, v: Vertex| new[u.index()].zip(new[v.index()]);
    let interval = |old: Interval| both(old.u, old.v).map(|(u, v)| Interval { u, v, ..old });
    let count = labels.len();
    let timetable = dataset.timetable();
    let timetable = (timetable.map(|whole| whole.subset(&new, count, budget))).transpose()?;
    let rebuild = || -> Result<Dataset, crate::Error> {
        let graph: AnyGraph = match dataset.graph() {
            AnyGraphRef::Temporal(GraphRef::Contacts(graph)) => {
                let contact =
                    |old: Contact| both(old.u, old.v).map(|(u, v)| Contact { u, v, ..old });
                ContactGraph::new(count, graph.arcs().filter_map(contact).collect())?.into()
            }
            AnyGraphRef::Temporal(GraphRef::Intervals(graph)) => {
                IntervalGraph::new(count, graph.arcs().filter_map(interval).collect())?.into()
            }
            AnyGraphRef::Connections(graph) => {
                let connection = |old: &Connection| {
                    both(old.from, old.to)
                        .map(|(u, v)| Connection::new(u, v, old.window(), old.travel))
                };
                let kept = graph.connections().iter().filter_map(connection).collect();
                let kept = ConnectionGraph::new(count, kept)?;
                if graph.is_directed() {
                    kept
                } else {
                    kept.undirected()
                }
                .into()
            }
        };
        let mut kept = Dataset::new(graph, labels, dataset.unit())?.with_times_of(dataset);
        if let Some(weights) = dataset.weights() {
            let rows =
                (weights.rows().iter()).filter_map(|&(old, weight)| Some((interval(old)?, weight)));
            let rows = WeightedGraph::new(count, rows.collect())?;
            kept = kept.with_weights(rows.with_decimals(weights.decimals())?)?;
        }
        if let Some(timetable) = timetable {
            kept = kept.with_timetable(timetable)?;
        }
        if titles.is_empty() {
            return Ok(kept);
        }
        titles.resize(count, String::new());
        kept.with_titles(titles)
    };
    rebuild().map_err(|error| Error::new(ErrorKind::Limit, error.to_string()))
}
