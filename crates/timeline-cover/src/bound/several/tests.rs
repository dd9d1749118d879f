//! The weaker bounds against the exact search, which the crate's tests set against brute force.
//! Inside `solve`, that search would hide their faults.

use rand::RngExt;
use tgraph_core::work::Meter;
use tgraph_core::{Budget, Interval, IntervalGraph, random};

use super::{ExactSearch, SpellMultipliers};
use crate::rows::Rows;

/// Contacts, short windows or long ones, among four or five vertices.
fn instance(seed: u64) -> Rows {
    let mut random = random::stream(seed, 0);
    let (count, steps, longest) =
        [(30, 12, 1), (30, 1000, 1), (9, 20, 9), (7, 500, 900)][seed as usize % 4];
    let vertices = 4 + seed as u32 / 4 % 2;
    let rows = (0..count).map(|row| {
        let (u, start) = (row % vertices, random.random_range(0..steps));
        let v = (u + random.random_range(1..vertices)) % vertices;
        Interval::new(u, v, start, start + random.random_range(0..longest))
    });
    let graph = IntervalGraph::new(vertices as usize, rows.collect()).unwrap();
    Rows::new(
        graph.vertex_count(),
        &graph.intervals().collect::<Vec<_>>(),
        1 + seed as usize / 8 % 2,
    )
}

#[test]
fn no_bound_exceeds_the_optimum_and_prices_come_close() {
    let (budget, mut close) = (Budget::new(), 0);
    for rows in (0..240).map(instance) {
        let mut exact = ExactSearch::new(1 << 30);
        let mut least = 1 << 14;
        let mut bounds = vec![0];
        // The first searches are too narrow to finish.
        for work in (10..).map(|power| 1 << power) {
            let meter = &mut Meter::new(&budget, work);
            let (bound, cover) =
                (exact.run(&rows, bounds[bounds.len() - 1], least, meter)).unwrap();
            least = cover.map_or(least, |cover| least.min(rows.total_span(&cover)));
            bounds.push(bound);
            if bound >= least {
                break;
            }
        }
        for most_links in [10, 1 << 20] {
            let meter = &mut Meter::new(&budget, 100_000);
            bounds.push(
                SpellMultipliers::new(most_links)
                    .raise(&rows, least, meter)
                    .0,
            );
        }
        assert!(
            bounds.iter().all(|&bound| bound <= least),
            "{bounds:?} {least}"
        );
        close += usize::from(10 * bounds[bounds.len() - 1] >= 9 * least);
    }
    assert!(close > 180, "{close}");
}
