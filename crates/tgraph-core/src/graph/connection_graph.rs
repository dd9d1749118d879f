//! Graphs whose edges take time to cross.

use std::num::NonZeroU64;
use std::ops::Range;

use rayon::prelude::*;

use crate::graph::connection_sort::{PARALLEL_RUN, room, sort_and_merge};
use crate::graph::elements::{check_counts, check_edge, step_of};
use crate::{Error, Interval, Time, Vertex, Window};

/// A way to leave `from` at any time from `start` to `end`, and be at `to` `travel` later.
///
/// A row of a timetable is a window of one instant, and a satellite contact is a long one.
/// Connections are ordered by their first departure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Connection {
    /// The first time at which one may leave.
    pub start: Time,
    /// The time that the crossing takes. It may be zero.
    pub travel: u64,
    /// The vertex left.
    pub from: Vertex,
    /// The vertex entered.
    pub to: Vertex,
    /// The last time at which one may leave.
    pub end: Time,
}

impl Connection {
    /// The connection that may leave at any time of `window`.
    pub fn new(
        from: impl Into<Vertex>,
        to: impl Into<Vertex>,
        window: Window,
        travel: u64,
    ) -> Self {
        Self {
            start: window.start,
            travel,
            from: from.into(),
            to: to.into(),
            end: window.end,
        }
    }

    /// The connection that leaves at `departure` alone.
    pub fn at(
        from: impl Into<Vertex>,
        to: impl Into<Vertex>,
        departure: Time,
        travel: u64,
    ) -> Self {
        Self::new(from, to, Window::new(departure, departure), travel)
    }

    /// The times at which one may leave.
    #[inline]
    pub fn window(self) -> Window {
        Window::new(self.start, self.end)
    }

    /// The arrival of one who leaves at `departure`. In a graph it is always in range.
    #[inline]
    pub fn arrival(self, departure: Time) -> Time {
        departure.saturating_add_unsigned(self.travel)
    }

    /// The times at which one may arrive.
    pub(crate) fn arrivals(self) -> Window {
        Window::new(self.arrival(self.start), self.arrival(self.end))
    }

    /// The crossings that both leave and arrive in `window`.
    pub(crate) fn within(self, window: Window) -> Option<Self> {
        let allowed = Window::new(window.start, window.end.checked_sub_unsigned(self.travel)?);
        let Window { start, end } = self.window().intersection(allowed)?;
        Some(Self { start, end, ..self })
    }

    fn reversed(self) -> Self {
        Self::new(self.to, self.from, self.window(), self.travel)
    }
}

/// A temporal graph whose edges take time to cross, at 40 bytes each however long their windows.
///
/// It has no loops or repeats, and is directed unless made [undirected](Self::undirected). One may
/// leave at the very time of arrival, so connections that take no time chain.
///
/// # Examples
///
/// ```
/// use tgraph_core::{Connection, ConnectionGraph, Window};
///
/// let graph = ConnectionGraph::new(2, vec![Connection::at(0, 1, 480, 60)])?;
/// assert_eq!(graph.lifetime(), Some(Window::new(480, 540)));
/// # Ok::<(), tgraph_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ConnectionGraph {
    vertex_count: usize,
    connections: Vec<Connection>,
    /// The ends of each connection, which are all that a scan needs to pass most by.
    tails: Vec<Vertex>,
    heads: Vec<Vertex>,
    last_arrival: Option<Time>,
    has_windows: bool,
    is_directed: bool,
}

impl ConnectionGraph {
    /// The graph with these connections, given in any order.
    ///
    /// # Errors
    ///
    /// If a vertex is unknown, a window is empty, or a departure or an arrival is out of range.
    pub fn new(vertex_count: usize, connections: Vec<Connection>) -> Result<Self, Error> {
        check_counts(vertex_count, connections.len())?;
        let check = |c: &Connection| {
            check_edge(Interval::new(c.from, c.to, c.start, c.end), vertex_count)?;
            match c.arrival(c.end) {
                time if Window::ALL.contains(time) => Ok(()),
                time => Err(Error::TimeOutOfRange { time }),
            }
        };
        let faults = connections.par_iter().with_min_len(PARALLEL_RUN);
        match faults.find_map_first(|connection| check(connection).err()) {
            Some(error) => Err(error),
            None => Ok(Self::from_checked(vertex_count, connections, true)),
        }
    }

    /// Without `is_directed`, the connections must hold both directions.
    pub(crate) fn from_checked(
        vertex_count: usize,
        mut connections: Vec<Connection>,
        is_directed: bool,
    ) -> Self {
        let summary = sort_and_merge(&mut connections);
        let (mut tails, mut heads) = (room(connections.len()), room(connections.len()));
        (connections.par_iter().with_min_len(PARALLEL_RUN))
            .map(|c| (c.from, c.to))
            .unzip_into_vecs(&mut tails, &mut heads);
        Self {
            vertex_count,
            connections,
            tails,
            heads,
            last_arrival: summary.last_arrival,
            has_windows: summary.has_windows,
            is_directed,
        }
    }

    /// How many vertices there are, isolated ones included.
    pub fn vertex_count(&self) -> usize {
        self.vertex_count
    }

    /// The connections, sorted by their first departure and then by their travel time. An undirected
    /// graph lists each in both directions.
    pub fn connections(&self) -> &[Connection] {
        &self.connections
    }

    /// The connections, with those of an undirected graph listed once, from their smaller end.
    pub fn rows(&self) -> impl Iterator<Item = Connection> + Clone {
        (self.connections.iter().copied()).filter(|c| self.is_directed || c.from < c.to)
    }

    /// The vertices left and entered by the connections at these positions.
    #[inline]
    pub(crate) fn ends(&self, range: Range<usize>) -> (&[Vertex], &[Vertex]) {
        (&self.tails[range.clone()], &self.heads[range])
    }

    /// The positions of the connections whose first departure lies in `window`.
    pub(crate) fn leaving_in(&self, window: Window) -> Range<usize> {
        let first = self.connections.partition_point(|c| c.start < window.start);
        first..first + self.connections[first..].partition_point(|c| c.start <= window.end)
    }

    /// How many distinct [rows](Self::rows) there would be, with one for every time in a window.
    pub fn crossing_count(&self) -> u128 {
        if !self.has_windows {
            return self.rows().count() as u128;
        }
        let route = |c: &Connection| (c.from, c.to, c.travel);
        let mut rows: Vec<_> = self.rows().collect();
        rows.par_sort_unstable_by_key(|c| (route(c), c.start));
        let mut count = 0;
        for alike in rows.chunk_by(|a, b| route(a) == route(b)) {
            let mut next = Time::MIN;
            for c in alike {
                count += u128::from(Window::new(c.start.max(next), c.end).steps());
                next = next.max(c.end + 1);
            }
        }
        count
    }

    /// How many pairs of vertices the [rows](Self::rows) join, each direction for itself.
    pub fn edge_count(&self) -> usize {
        let mut pairs: Vec<_> = self.rows().map(|c| (c.from, c.to)).collect();
        pairs.par_sort_unstable();
        pairs.dedup();
        pairs.len()
    }

    /// Whether any connection may leave at more than one time.
    pub fn has_windows(&self) -> bool {
        self.has_windows
    }

    /// False if the graph was made [undirected](Self::undirected).
    pub fn is_directed(&self) -> bool {
        self.is_directed
    }

    /// From the first departure to the last arrival.
    pub fn lifetime(&self) -> Option<Window> {
        Some(Window::new(
            self.connections.first()?.start,
            self.last_arrival?,
        ))
    }

    /// The graph with every connection in both directions.
    #[must_use]
    pub fn undirected(&self) -> Self {
        let both = self.connections.iter().flat_map(|&c| [c, c.reversed()]);
        Self::from_checked(self.vertex_count, both.collect(), false)
    }

    /// The same vertices, with the crossings that both leave and arrive in `window`.
    #[must_use]
    pub fn within(&self, window: Window) -> Self {
        let kept = self.connections.iter().filter_map(|c| c.within(window));
        Self::from_checked(self.vertex_count, kept.collect(), self.is_directed)
    }

    /// The graph with each time `t` replaced by `floor(t / step)`. A connection takes as many steps
    /// as its first crossing then does.
    #[must_use]
    pub fn coarsened(&self, step: NonZeroU64) -> Self {
        self.retimed(|time| step_of(time, step))
    }

    /// See [`ContactGraph::retimed`](crate::ContactGraph::retimed).
    pub(crate) fn retimed(&self, new: impl Fn(Time) -> Time) -> Self {
        let coarse = self.connections.iter().map(|c| {
            let window = c.window().retimed(&new);
            let arrival = new(c.arrival(c.start)).max(window.start);
            let travel = arrival.abs_diff(window.start);
            Connection::new(c.from, c.to, window, travel)
        });
        Self::from_checked(self.vertex_count, coarse.collect(), self.is_directed)
    }
}
