//! How many edges can be missing at once.

use crate::{GraphRef, Time};

/// The most edges of the underlying graph that are absent from one snapshot.
///
/// This is the `k` of Erlebach and Spooner's k-edge-deficient graphs.
///
/// # Complexity
///
/// `O(m log m)` for `m` contacts or intervals.
pub fn edge_deficiency<'a>(graph: impl Into<GraphRef<'a>>) -> usize {
    let graph = graph.into().to_intervals();
    let Some(lifetime) = graph.lifetime() else {
        return 0;
    };
    let mut changes: Vec<(Time, i64)> = graph
        .intervals()
        .flat_map(|interval| [(interval.start, 1), (interval.end + 1, -1)])
        .collect();
    changes.sort_unstable();
    let mut absent = graph.edges().len() as i64;
    let mut most = 0;
    for simultaneous in changes
        .chunk_by(|a, b| a.0 == b.0)
        .filter(|changes| changes[0].0 <= lifetime.end)
    {
        absent -= simultaneous.iter().map(|&(_, change)| change).sum::<i64>();
        most = most.max(absent);
    }
    most as usize
}
