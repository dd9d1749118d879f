//! `auto` on graphs too large for brute force over every set.

use explore_kdef::Options;
use explore_kdef::generate::random_outages;
use explore_kdef::tgraph_core::random;

use crate::support::{checked, connected, intervals};

#[test]
fn trees_are_explored_optimally() {
    for seed in 0..30 {
        let tree = random_outages(
            &connected(300, 0, &mut random::stream(seed, 0)),
            0,
            1,
            600,
            0,
        );
        assert!(checked(&tree.unwrap(), 5, &Options::new()).is_optimal());
    }
}

#[test]
fn hubs_and_long_paths_are_ordinary() {
    let n = 50_000;
    let shapes: [fn(u32) -> _; 4] = [
        |v| (0, v, 0, 1 << 40),
        |v| (0, v, i64::from(v), i64::from(v)),
        |v| (0, v, 2 * i64::from(v), 2 * i64::from(v) + 1),
        |v| (v - 1, v, 0, 1 << 40),
    ];
    for (shape, visited) in shapes.into_iter().zip([n, 2, n, n]) {
        let graph = intervals(n as usize, &(1..n).map(shape).collect::<Vec<_>>());
        let answer = checked(&graph, 0, &Options::new());
        assert!(answer.visited() == visited as usize && answer.is_optimal());
    }
}
