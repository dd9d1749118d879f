//! The ways out of each vertex, indexed by the times at which they are open.

use crate::groups::Groups;
use crate::{Budget, ConnectionGraph, Error, Interval, IntervalGraph, Rules, Time, Vertex, Window};

/// A way to leave at any time of a window.
#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    pub(super) window: Window,
    pub(super) travel: u64,
    pub(super) to: Vertex,
}

/// Intervals or connections, cut to the window of a search.
pub(crate) struct Departures {
    /// Each vertex's ways by their start, read as a search tree whose root is the middle one.
    ways: Groups<Way>,
    /// For each way, the latest end in its subtree.
    latest_ends: Groups<Time>,
    way_count: usize,
    /// The least time from an arrival to the next departure.
    pub(super) rest: u64,
    /// The times at which journeys may leave or arrive.
    pub(super) window: Window,
}

impl Departures {
    const BYTES_PER_WAY: u128 = (size_of::<Way>() + size_of::<Time>()) as u128;
    const BYTES_PER_VERTEX: u128 = 2 * size_of::<usize>() as u128;

    pub(crate) fn of_intervals(
        graph: &IntervalGraph,
        rules: Rules,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let way = |from: Vertex, to, open: Window| {
            let window = open.intersection(rules.window)?;
            let travel = 0;
            Some((from.index(), Way { window, travel, to }))
        };
        let (vertices, rest) = (graph.vertex_count(), u64::from(rules.strict));
        if rules.directed {
            let arcs = graph.arc_slice().iter();
            let ways = arcs.filter_map(|arc| way(arc.u, arc.v, arc.window()));
            return Self::new(vertices, ways, rest, rules.window, budget);
        }
        let both = |edge: Interval| [(edge.u, edge.v), (edge.v, edge.u)].map(|ends| (ends, edge));
        let ways = (graph.intervals().flat_map(both))
            .filter_map(|((from, to), edge)| way(from, to, edge.window()));
        Self::new(vertices, ways, rest, rules.window, budget)
    }

    pub(super) fn of_connections(
        graph: &ConnectionGraph,
        window: Window,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let ways = graph.connections().iter().filter_map(|connection| {
            let cut = connection.within(window)?;
            let (window, travel, to) = (cut.window(), cut.travel, cut.to);
            Some((cut.from.index(), Way { window, travel, to }))
        });
        Self::new(graph.vertex_count(), ways, 0, window, budget)
    }

    fn new(
        vertex_count: usize,
        members: impl Iterator<Item = (usize, Way)> + Clone,
        rest: u64,
        window: Window,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let way_count = members.clone().count();
        // The ends are held twice while they are grouped.
        budget.check_memory(Self::bytes_for(vertex_count, way_count) + 16 * way_count as u128)?;
        let mut ways = Groups::new(vertex_count, members);
        ways.sort_each_by_key(|way| way.window.start);
        let mut ends = Vec::with_capacity(way_count);
        for vertex in 0..vertex_count {
            let first = ends.len();
            ends.extend(ways.get(vertex).iter().map(|way| (vertex, way.window.end)));
            raise_to_subtrees(&mut ends[first..]);
        }
        let times = Window::ALL;
        Ok(Self {
            latest_ends: Groups::new(vertex_count, ends.iter().copied()),
            ways,
            way_count,
            rest,
            window: Window::new(window.start.max(times.start), window.end.min(times.end)),
        })
    }

    fn bytes_for(vertex_count: usize, way_count: usize) -> u128 {
        Self::BYTES_PER_VERTEX * vertex_count as u128 + Self::BYTES_PER_WAY * way_count as u128
    }

    pub(crate) fn bytes(&self) -> u128 {
        Self::bytes_for(self.vertex_count(), self.way_count)
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.ways.count()
    }

    pub(super) fn way_count(&self) -> usize {
        self.way_count
    }

    pub(super) fn ways_from(&self, from: Vertex) -> &[Way] {
        self.ways.get(from.index())
    }

    /// Visits the ways out of `from` that are open at some time of `times`, cut to those times.
    #[inline]
    pub(super) fn for_each_open(&self, from: Vertex, times: Window, mut visit: impl FnMut(Way)) {
        let (ways, ends) = (self.ways.get(from.index()), &self.latest_ends);
        visit_open(ways, ends.get(from.index()), times, &mut visit);
    }
}

/// Returns the latest end of all. The depth is logarithmic.
fn raise_to_subtrees(ends: &mut [(usize, Time)]) -> Time {
    let (before, rest) = ends.split_at_mut(ends.len() / 2);
    let Some(((_, middle), after)) = rest.split_first_mut() else {
        return Time::MIN;
    };
    *middle = (*middle).max(raise_to_subtrees(before).max(raise_to_subtrees(after)));
    *middle
}

fn visit_open(mut ways: &[Way], mut ends: &[Time], times: Window, visit: &mut impl FnMut(Way)) {
    while let middle = ways.len() / 2
        && ends.get(middle).is_some_and(|&end| end >= times.start)
    {
        visit_open(&ways[..middle], &ends[..middle], times, visit);
        let way = ways[middle];
        if way.window.start > times.end {
            return;
        }
        if let Some(window) = way.window.intersection(times) {
            visit(Way { window, ..way });
        }
        (ways, ends) = (&ways[middle + 1..], &ends[middle + 1..]);
    }
}
