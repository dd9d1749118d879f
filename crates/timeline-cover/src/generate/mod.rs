//! Seeded graphs whose covers are known, and how well a timeline recovers them.

mod accuracy;

pub use accuracy::Accuracy;

use rand::RngExt;
use rand::seq::SliceRandom;
use tgraph_core::require;
use tgraph_core::{Budget, Contact, ContactGraph, Time, Vertex, random};

use crate::{Activity, Error};

/// A graph, and the cover from which it was made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Planted {
    graph: ContactGraph,
    timeline: Vec<Activity>,
}

impl Planted {
    /// The graph.
    pub fn graph(&self) -> &ContactGraph {
        &self.graph
    }

    /// The graph, without its cover.
    pub fn into_graph(self) -> ContactGraph {
        self.graph
    }

    /// The planted cover: the intervals of each vertex, in order.
    pub fn timeline(&self) -> &[Activity] {
        &self.timeline
    }
}

/// Gives each vertex an interval of length `span` at a random place in the times `0..steps`, in
/// which it contacts random others.
///
/// The vertices take turns to make the `contacts`, of which repeats are merged. A vertex's first two
/// lie at the ends of its interval. The planted cover need not be the shortest.
///
/// # Errors
///
/// If there are fewer than two vertices, `span` is not below `steps`, `steps` exceeds 2<sup>63</sup> - 1,
/// or the graph would not fit in the default memory limit.
///
/// # Examples
///
/// ```
/// use timeline_cover::generate::{Accuracy, planted};
/// use timeline_cover::{Options, solve};
///
/// let truth = planted(30, 600, 10_000, 100, 7)?;
/// let found = solve(truth.graph(), &Options::new())?;
/// assert!(Accuracy::new(found.timeline(), truth.timeline()).recall() > 0.9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn planted(
    vertices: usize,
    contacts: usize,
    steps: u64,
    span: u64,
    seed: u64,
) -> Result<Planted, Error> {
    planted_shifts(vertices, contacts, steps, span, 1, seed)
}

/// As [`planted`], with `shifts` intervals for each vertex: one in each equal part of the times.
///
/// # Errors
///
/// As for [`planted`], or if `shifts` is 0, or `span` is not below `steps / shifts`.
///
/// # Examples
///
/// ```
/// use timeline_cover::generate::{Accuracy, planted_shifts};
/// use timeline_cover::{Options, solve};
///
/// let truth = planted_shifts(10, 400, 30_000, 100, 2, 7)?;
/// let found = solve(truth.graph(), &Options::new().with_intervals(2))?;
/// assert!(Accuracy::of_shifts(found.timeline(), truth.timeline()).recall() > 0.9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn planted_shifts(
    vertices: usize,
    contacts: usize,
    steps: u64,
    span: u64,
    shifts: usize,
    seed: u64,
) -> Result<Planted, Error> {
    require(vertices >= 2, "number of vertices", vertices, "at least 2")?;
    require(
        Time::try_from(steps).is_ok(),
        "number of steps",
        steps,
        "below 2^63",
    )?;
    require(span < steps, "span", span, "less than the number of steps")?;
    require(shifts > 0, "number of shifts", shifts, "at least 1")?;
    let period = steps / shifts as u64;
    require(
        span < period,
        "span",
        span,
        "less than the steps for each shift",
    )?;
    check_size((vertices as u128 * shifts as u128).saturating_add(contacts as u128))?;
    let mut random = random::stream(seed, 0);
    let timeline: Vec<_> = (0..vertices * shifts)
        .map(|index| {
            let start = (index % shifts) as u64 * period + random.random_range(0..period - span);
            Activity::new(
                Vertex::from_index(index / shifts),
                start as Time,
                (start + span) as Time,
            )
        })
        .collect();
    let contacts = (0..contacts).map(|turn| {
        let Activity { vertex, start, end } = timeline[turn % timeline.len()];
        let time = match turn / timeline.len() {
            0 => start,
            1 => end,
            _ => random.random_range(start..=end),
        };
        let other = (vertex.index() + random.random_range(1..vertices)) % vertices;
        Contact::new(vertex, Vertex::from_index(other), time)
    });
    let graph = ContactGraph::new(vertices, contacts.collect())?;
    Ok(Planted { graph, timeline })
}

/// A graph with one contact per time whose least span is exactly `span`, however large it is.
///
/// Half of the vertices form a cycle with `span` chords, and the rest hang from it in random trees.
/// Times are shuffled, but each chord directly follows a contact of one of its ends.
///
/// # Errors
///
/// If there are fewer than three vertices, `span` exceeds half of them, or the graph would not fit
/// in the default memory limit.
pub fn small_span(vertices: usize, span: usize, seed: u64) -> Result<Planted, Error> {
    require(vertices >= 3, "number of vertices", vertices, "at least 3")?;
    require(
        span <= vertices / 2,
        "span",
        span,
        "at most half the number of vertices",
    )?;
    check_size(2 * vertices as u128 + span as u128)?;
    let mut random = random::stream(seed, 0);
    let cycle = vertices.div_ceil(2);
    let mut has_chord: Vec<bool> = (0..vertices).map(|index| index < span).collect();
    has_chord[..cycle].shuffle(&mut random);
    let mut order: Vec<usize> = (0..vertices).collect();
    order.shuffle(&mut random);

    let mut contacts = Vec::with_capacity(vertices + span);
    let mut timeline = Vec::with_capacity(vertices);
    for index in order {
        let vertex = Vertex::from_index(index);
        let next = if index < cycle {
            (index + 1) % cycle
        } else {
            random.random_range(0..index)
        };
        let chord = has_chord[index].then(|| (index + random.random_range(1..cycle)) % cycle);
        let start = contacts.len() as Time + 1;
        for (other, time) in std::iter::once(next).chain(chord).zip(start..) {
            contacts.push(Contact::new(vertex, Vertex::from_index(other), time));
        }
        timeline.push(Activity::new(vertex, start, contacts.len() as Time));
    }
    timeline.sort_unstable();
    let graph = ContactGraph::new(vertices, contacts)?;
    Ok(Planted { graph, timeline })
}

/// A cycle that is present at times 1 and 2. Its least span is 1, and it refutes Lemma 5: see
/// [`Relaxation`](crate::paper::Relaxation).
///
/// # Errors
///
/// If `vertices` is even or 1, or the graph would not fit in the default memory limit.
pub fn odd_cycle(vertices: usize) -> Result<ContactGraph, Error> {
    require(
        vertices >= 3 && vertices % 2 == 1,
        "number of vertices",
        vertices,
        "odd and at least 3",
    )?;
    check_size(3 * vertices as u128)?;
    let n = vertices as u32;
    let contacts = (0..n).flat_map(|u| [1, 2].map(|time| (u, (u + 1) % n, time)));
    Ok(ContactGraph::from_triples(contacts)?)
}

fn check_size(vertices_and_contacts: u128) -> Result<(), Error> {
    Ok(Budget::new().check_memory(vertices_and_contacts.saturating_mul(40))?)
}
