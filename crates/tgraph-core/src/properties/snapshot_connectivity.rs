//! Whether every snapshot is connected, without visiting each.

use crate::{GraphRef, Interval, Time, Vertex, Window};

/// Whether every snapshot is connected. A graph of two or more vertices and no edges is not.
///
/// # Complexity
///
/// As for [`first_disconnected`].
pub fn is_always_connected<'a>(graph: impl Into<GraphRef<'a>>) -> bool {
    let graph = graph.into();
    graph.vertex_count() <= 1 || (graph.lifetime().is_some() && first_disconnected(graph).is_none())
}

/// The first time in the lifetime whose snapshot is not connected.
///
/// # Complexity
///
/// `O(m log n log L)` for `m` contacts or intervals, `n` vertices and a lifetime of `L` steps.
pub fn first_disconnected<'a>(graph: impl Into<GraphRef<'a>>) -> Option<Time> {
    let graph = graph.into();
    let lifetime = graph.lifetime()?;
    // Contact logs nearly always fail at once, so spare them the conversion.
    if let GraphRef::Contacts(contacts) = graph
        && contacts
            .range(Window::new(lifetime.start, lifetime.start))
            .len()
            + 1
            < graph.vertex_count()
    {
        return Some(lifetime.start);
    }
    let intervals = graph.to_intervals().intervals().collect();
    search(
        lifetime,
        intervals,
        &mut UndoableComponents::new(graph.vertex_count()),
    )
}

/// Joins the edges that last throughout `window`, and halves it. The depth is at most 64.
fn search(
    window: Window,
    mut intervals: Vec<Interval>,
    components: &mut UndoableComponents,
) -> Option<Time> {
    let joins_before = components.joins.len();
    intervals.retain(|interval| {
        let throughout = interval.start <= window.start && window.end <= interval.end;
        if throughout {
            components.join(interval.u, interval.v);
        }
        !throughout
    });
    let found = if components.is_connected() {
        None
    } else if intervals.is_empty() {
        Some(window.start)
    } else {
        let middle = window
            .start
            .saturating_add_unsigned(window.end.abs_diff(window.start) / 2);
        [
            Window::new(window.start, middle),
            Window::new(middle + 1, window.end),
        ]
        .into_iter()
        .find_map(|half| {
            let overlapping = intervals
                .iter()
                .filter(|interval| interval.window().intersection(half).is_some());
            search(half, overlapping.copied().collect(), components)
        })
    };
    components.undo_to(joins_before);
    found
}

/// Union by size without path compression, so that joins can be taken back.
struct UndoableComponents {
    parents: Vec<u32>,
    sizes: Vec<u32>,
    /// The root that each join hung below another.
    joins: Vec<usize>,
}

impl UndoableComponents {
    fn new(vertex_count: usize) -> Self {
        Self {
            parents: (0..vertex_count as u32).collect(),
            sizes: vec![1; vertex_count],
            joins: Vec::new(),
        }
    }

    fn root(&self, vertex: Vertex) -> usize {
        let mut at = vertex.index();
        while self.parents[at] as usize != at {
            at = self.parents[at] as usize;
        }
        at
    }

    fn join(&mut self, u: Vertex, v: Vertex) {
        let (a, b) = (self.root(u), self.root(v));
        if a != b {
            let (small, large) = if self.sizes[a] < self.sizes[b] {
                (a, b)
            } else {
                (b, a)
            };
            self.parents[small] = large as u32;
            self.sizes[large] += self.sizes[small];
            self.joins.push(small);
        }
    }

    fn undo_to(&mut self, joins: usize) {
        for small in self.joins.drain(joins..).rev() {
            self.sizes[self.parents[small] as usize] -= self.sizes[small];
            self.parents[small] = small as u32;
        }
    }

    fn is_connected(&self) -> bool {
        self.joins.len() + 1 >= self.parents.len()
    }
}
