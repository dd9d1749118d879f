//! When each vertex is active.

use tgraph_core::{Contact, GraphRef, Interval, Time, Vertex, Window};
use tgraph_search::Ledger;

/// A vertex that is active from `start` to `end`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Activity {
    /// The vertex.
    pub vertex: Vertex,
    /// Its first active time.
    pub start: Time,
    /// Its last active time.
    pub end: Time,
}

impl Activity {
    /// `vertex`, active from `start` to `end`.
    pub fn new(vertex: impl Into<Vertex>, start: Time, end: Time) -> Self {
        Self {
            vertex: vertex.into(),
            start,
            end,
        }
    }

    /// The distance from start to end: 0 for a single time.
    pub fn span(self) -> u64 {
        self.end.abs_diff(self.start)
    }
}

/// A window for each vertex, which solvers fill in.
#[derive(Clone, Debug)]
pub(crate) struct Timeline(Vec<Window>);

/// A cover, and a proved bound on the best one.
pub(crate) struct Bounded {
    pub(crate) timeline: Timeline,
    pub(crate) lower_bound: u128,
    pub(crate) ledger: Ledger,
}

/// The same with any number of intervals for each vertex, in any order.
pub(crate) struct Found {
    pub(crate) timeline: Vec<Activity>,
    pub(crate) lower_bound: u128,
    pub(crate) ledger: Ledger,
}

impl From<Bounded> for Found {
    fn from(found: Bounded) -> Self {
        Self {
            timeline: found.timeline.activities().collect(),
            lower_bound: found.lower_bound,
            ledger: found.ledger,
        }
    }
}

/// The contacts or intervals of a graph. A contact is an interval of one time.
pub(crate) fn rows_of(graph: GraphRef<'_>) -> impl Iterator<Item = Interval> {
    let (contacts, intervals) = match graph {
        GraphRef::Contacts(graph) => (graph.contacts(), None),
        GraphRef::Intervals(graph) => (&[][..], Some(graph.intervals())),
    };
    let instants = contacts
        .iter()
        .map(|c| Interval::new(c.u, c.v, c.time, c.time));
    instants.chain(intervals.into_iter().flatten())
}

impl Timeline {
    const NEVER: Window = Window::new(Time::MAX, Time::MIN);

    /// No vertex is active.
    pub(crate) fn idle(vertex_count: usize) -> Self {
        Self(vec![Self::NEVER; vertex_count])
    }

    pub(crate) fn from_activities(vertex_count: usize, activities: &[Activity]) -> Self {
        let mut timeline = Self::idle(vertex_count);
        for activity in activities {
            timeline.include_window(activity.vertex, Window::new(activity.start, activity.end));
        }
        timeline
    }

    pub(crate) fn is_active(&self, vertex: Vertex) -> bool {
        self.0[vertex.index()] != Self::NEVER
    }

    pub(crate) fn is_active_at(&self, vertex: Vertex, time: Time) -> bool {
        self.0[vertex.index()].contains(time)
    }

    /// Extends the vertex's window as far as `time`.
    pub(crate) fn include(&mut self, vertex: Vertex, time: Time) {
        self.include_window(vertex, Window::new(time, time));
    }

    pub(crate) fn include_window(&mut self, vertex: Vertex, more: Window) {
        let window = &mut self.0[vertex.index()];
        *window = Window::new(window.start.min(more.start), window.end.max(more.end));
    }

    pub(crate) fn include_all(&mut self, other: &Self) {
        for (index, &window) in other.0.iter().enumerate() {
            self.include_window(Vertex::from_index(index), window);
        }
    }

    pub(crate) fn clear(&mut self, vertex: Vertex) {
        self.0[vertex.index()] = Self::NEVER;
    }

    pub(crate) fn uncovered(&self, contacts: &[Contact]) -> Vec<Contact> {
        let is_open =
            |c: &&Contact| !self.is_active_at(c.u, c.time) && !self.is_active_at(c.v, c.time);
        contacts.iter().filter(is_open).copied().collect()
    }

    /// The active vertices, in order.
    pub(crate) fn activities(&self) -> impl Iterator<Item = Activity> {
        (0..)
            .zip(&self.0)
            .filter(|&(_, &window)| window != Self::NEVER)
            .map(|(id, window)| Activity::new(Vertex::new(id), window.start, window.end))
    }

    pub(crate) fn total_span(&self) -> u128 {
        self.activities().map(|one| u128::from(one.span())).sum()
    }
}
