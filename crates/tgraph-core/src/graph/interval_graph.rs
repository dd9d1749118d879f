//! Graphs whose edges are present over intervals.

use std::num::NonZeroU64;

use rayon::prelude::*;

use crate::graph::elements::{MAX_EDGES, check_counts, check_edge, step_of};
use crate::groups::{Groups, neighbour_lists};
use crate::{Budget, Contact, ContactGraph, Error, Interval, Time, Vertex, Window};

/// A temporal graph held as edges and the intervals in which each is present.
///
/// Its size follows the number of intervals, not their length. Like a [`ContactGraph`] it is
/// undirected, has no loops, and remembers the directions in which its edges were written.
///
/// # Examples
///
/// ```
/// use tgraph_core::{Interval, IntervalGraph, Window};
///
/// let graph = IntervalGraph::new(2, vec![Interval::new(0, 1, 1, 4), Interval::new(1, 0, 5, 900)])?;
/// assert_eq!(graph.presence(0), [Window::new(1, 900)]);
/// # Ok::<(), tgraph_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IntervalGraph {
    arcs: Vec<Interval>,
    edges: Vec<(Vertex, Vertex)>,
    windows: Groups<Window>,
    neighbours: Groups<(Vertex, u32)>,
    lifetime: Option<Window>,
}

impl IntervalGraph {
    /// The memory that [`to_contacts`](Self::to_contacts) allows for each contact: the contact
    /// itself, and room for a solver to work on it.
    const BYTES_PER_EXPANDED_CONTACT: u64 = 256;

    /// The graph with these intervals, given in any order. Those that overlap or touch are joined.
    ///
    /// # Errors
    ///
    /// If an interval starts after its end, and as for [`ContactGraph::new`].
    pub fn new(vertex_count: usize, intervals: Vec<Interval>) -> Result<Self, Error> {
        check_counts(vertex_count, intervals.len())?;
        for &interval in &intervals {
            check_edge(interval, vertex_count)?;
        }
        Ok(Self::from_checked(vertex_count, intervals))
    }

    pub(crate) fn from_checked(vertex_count: usize, mut arcs: Vec<Interval>) -> Self {
        arcs.retain(|arc| arc.u != arc.v);
        sort_and_join(&mut arcs);
        let normalized = |arc: &Interval| Interval {
            u: arc.u.min(arc.v),
            v: arc.u.max(arc.v),
            ..*arc
        };
        let mut intervals: Vec<_> = arcs.iter().map(normalized).collect();
        sort_and_join(&mut intervals);

        let by_edge = || intervals.chunk_by(|a, b| (a.u, a.v) == (b.u, b.v));
        let edges: Vec<_> = by_edge()
            .map(|of_edge| (of_edge[0].u, of_edge[0].v))
            .collect();
        let windows = by_edge().enumerate().flat_map(|(edge, of_edge)| {
            of_edge
                .iter()
                .map(move |interval| (edge, interval.window()))
        });
        let windows = Groups::new(edges.len(), windows);
        let hull = |a: Window, b: Window| Window::new(a.start.min(b.start), a.end.max(b.end));
        let lifetime = intervals.into_iter().map(Interval::window).reduce(hull);
        // Each vertex's neighbours come out sorted because the edges go in sorted.
        let neighbours = neighbour_lists(vertex_count, &edges);
        Self {
            arcs,
            edges,
            windows,
            neighbours,
            lifetime,
        }
    }

    /// How many vertices there are, isolated ones included.
    pub fn vertex_count(&self) -> usize {
        self.neighbours.count()
    }

    /// The edges of the underlying graph, sorted, each with its smaller end first.
    /// Other methods name an edge by its position here.
    pub fn edges(&self) -> &[(Vertex, Vertex)] {
        &self.edges
    }

    /// When this edge is present: sorted windows with gaps between them. None for an unknown edge.
    #[inline]
    pub fn presence(&self, edge: usize) -> &[Window] {
        self.windows.get(edge)
    }

    /// The sorted neighbours of `vertex` in the underlying graph, each with the edge that leads there.
    #[inline]
    pub fn neighbours(&self, vertex: Vertex) -> &[(Vertex, u32)] {
        self.neighbours.get(vertex.index())
    }

    /// The edge between `u` and `v`, if they are ever adjacent.
    pub fn edge_between(&self, u: Vertex, v: Vertex) -> Option<usize> {
        let neighbours = self.neighbours(u);
        let position = neighbours
            .binary_search_by_key(&v, |&(neighbour, _)| neighbour)
            .ok()?;
        Some(neighbours[position].1 as usize)
    }

    /// The first time, at or after `time`, at which this edge is present.
    #[inline]
    pub fn next_presence(&self, edge: usize, time: Time) -> Option<Time> {
        let windows = self.presence(edge);
        let next = windows.get(windows.partition_point(|window| window.end < time))?;
        Some(next.start.max(time))
    }

    /// As [`next_presence`](Self::next_presence), in the direction from `u` to `v` alone.
    pub(crate) fn next_arc(&self, u: Vertex, v: Vertex, time: Time) -> Option<Time> {
        let next = self.arcs.get(
            self.arcs
                .partition_point(|arc| (arc.u, arc.v, arc.end) < (u, v, time)),
        )?;
        ((next.u, next.v) == (u, v)).then_some(next.start.max(time))
    }

    /// Whether `u` and `v` are adjacent at `time`, in either direction.
    pub fn contains(&self, u: Vertex, v: Vertex, time: Time) -> bool {
        self.edge_between(u, v)
            .and_then(|edge| self.next_presence(edge, time))
            == Some(time)
    }

    /// The maximal intervals, each with `u < v`, sorted by edge and then by time.
    pub fn intervals(&self) -> impl Iterator<Item = Interval> + Clone {
        self.edges.iter().enumerate().flat_map(|(edge, &(u, v))| {
            self.presence(edge)
                .iter()
                .map(move |window| Interval::new(u, v, window.start, window.end))
        })
    }

    /// The maximal intervals of each direction in which an edge was written, sorted.
    pub fn arcs(&self) -> impl Iterator<Item = Interval> {
        self.arcs.iter().copied()
    }

    pub(crate) fn arc_slice(&self) -> &[Interval] {
        &self.arcs
    }

    /// The first and last time at which any edge is present.
    pub fn lifetime(&self) -> Option<Window> {
        self.lifetime
    }

    /// How many contacts the intervals hold.
    pub fn contact_count(&self) -> u128 {
        self.intervals()
            .map(|interval| u128::from(interval.window().steps()))
            .sum()
    }

    /// The same vertices, with the intervals cut to `window`.
    #[must_use]
    pub fn within(&self, window: Window) -> Self {
        self.with_windows(|presence| presence.intersection(window))
    }

    /// The graph with each time `t` replaced by `floor(t / step)`.
    #[must_use]
    pub fn coarsened(&self, step: NonZeroU64) -> Self {
        self.retimed(|time| step_of(time, step))
    }

    /// See [`ContactGraph::retimed`].
    pub(crate) fn retimed(&self, new: impl Fn(Time) -> Time) -> Self {
        self.with_windows(|old| Some(old.retimed(&new)))
    }

    fn with_windows(&self, change: impl Fn(Window) -> Option<Window>) -> Self {
        let changed = self.arcs().filter_map(|arc| {
            change(arc.window()).map(|Window { start, end }| Interval { start, end, ..arc })
        });
        Self::from_checked(self.vertex_count(), changed.collect())
    }

    /// The same graph, with a contact for every time in every interval.
    ///
    /// # Errors
    ///
    /// [`Error::TooManyContacts`] beyond one contact for each 256 bytes of the memory limit, which
    /// is 33,554,432 by default. That leaves room for a solver to work on the result.
    pub fn to_contacts(&self, budget: &Budget) -> Result<ContactGraph, Error> {
        self.expand(Window::ALL, budget)
    }

    /// As [`to_contacts`](Self::to_contacts), for the times in `window` alone.
    pub(crate) fn expand(&self, window: Window, budget: &Budget) -> Result<ContactGraph, Error> {
        let cut = |interval: Interval| interval.window().intersection(window);
        let steps = self.intervals().filter_map(cut).map(Window::steps);
        let contacts = steps.map(u128::from).sum();
        let limit =
            (budget.memory_limit() / Self::BYTES_PER_EXPANDED_CONTACT).min(MAX_EDGES as u64);
        if contacts > u128::from(limit) {
            return Err(Error::TooManyContacts { contacts, limit });
        }
        let mut expanded = Vec::with_capacity(contacts as usize);
        for arc in self.arcs() {
            let times = arc.start.max(window.start)..=arc.end.min(window.end);
            expanded.extend(times.map(|time| Contact::new(arc.u, arc.v, time)));
        }
        Ok(ContactGraph::from_checked(self.vertex_count(), expanded))
    }
}

fn sort_and_join(intervals: &mut Vec<Interval>) {
    intervals.par_sort_unstable();
    intervals.dedup_by(|next, kept| {
        let joins = (next.u, next.v) == (kept.u, kept.v) && next.start <= kept.end + 1;
        if joins {
            kept.end = kept.end.max(next.end);
        }
        joins
    });
}
