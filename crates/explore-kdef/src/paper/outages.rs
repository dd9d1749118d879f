//! When the edges of a chosen set are absent.

use tgraph_core::{IntervalGraph, Time, Window};

/// The maximal parts of `window` in which `edge` is absent.
pub(super) fn gaps(
    graph: &IntervalGraph,
    edge: usize,
    window: Window,
) -> impl Iterator<Item = Window> {
    let presence = graph.presence(edge);
    let first = presence.partition_point(|present| present.end < window.start);
    let inside = presence[first..]
        .iter()
        .take_while(move |present| present.start <= window.end);
    let bounds = inside.map(|present| (present.start - 1, present.end + 1));
    let mut from = window.start;
    bounds
        .chain([(window.end, window.end)])
        .filter_map(move |(before, after)| {
            let start = std::mem::replace(&mut from, after);
            (start <= before).then(|| Window::new(start, before))
        })
}

/// An edge fails or returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Change {
    pub(super) time: Time,
    /// The edge's position in the chosen set.
    pub(super) member: usize,
    pub(super) present: bool,
}

/// The changes to `edges` in order of time, as if all were present just outside `window`.
pub(super) fn changes(
    graph: &IntervalGraph,
    edges: impl IntoIterator<Item = usize>,
    window: Window,
) -> Vec<Change> {
    let mut changes = Vec::new();
    for (member, edge) in edges.into_iter().enumerate() {
        for gap in gaps(graph, edge, window) {
            changes.push(Change {
                time: gap.start,
                member,
                present: false,
            });
            changes.push(Change {
                time: gap.end + 1,
                member,
                present: true,
            });
        }
    }
    changes.sort_unstable();
    changes
}

/// Cuts `window` into parts, each with how many of `edges` are absent throughout it.
pub(super) fn absences(
    graph: &IntervalGraph,
    edges: impl IntoIterator<Item = usize>,
    window: Window,
) -> Vec<(Window, usize)> {
    let (mut parts, mut from, mut absent) = (Vec::new(), window.start, 0);
    for change in changes(graph, edges, window) {
        if change.time > from {
            parts.push((Window::new(from, change.time - 1), absent));
            from = change.time;
        }
        absent = if change.present {
            absent - 1
        } else {
            absent + 1
        };
    }
    if from <= window.end {
        parts.push((Window::new(from, window.end), absent));
    }
    parts
}
