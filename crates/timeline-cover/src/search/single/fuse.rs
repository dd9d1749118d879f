//! The best mixture of two covers.
//!
//! Each end of each interval is taken from one cover or the other. A contact that the first covers
//! only by `u`, and the second only by `v`, says: if `u` switches to the second cover, so must `v`.
//! The best choice under such implications is a closure of greatest weight, found by a minimum cut.

use tgraph_core::Budget;
use tgraph_core::work::Meter;
use tgraph_search::heaviest_closure;

use crate::instance::{Instance, Ranks};

/// A cover no longer than either of these. `None` on a stop.
pub(super) fn best_mixture(
    instance: &Instance,
    first: &[Ranks],
    second: &[Ranks],
    budget: &Budget,
) -> Option<Vec<Ranks>> {
    if budget.is_exhausted() {
        return None;
    }
    // The two ends of a vertex choose apart only if its intervals overlap. Else it is one node.
    let overlap = |a: Ranks, b: Ranks| a.first.max(b.first) <= a.last.min(b.last);
    let tick = |rank| i128::from(instance.tick(rank));
    let length = |ranks| i128::from(instance.length(ranks));
    let savings = first.iter().zip(second).flat_map(|(&a, &b)| {
        if overlap(a, b) {
            [tick(b.first) - tick(a.first), tick(a.last) - tick(b.last)]
        } else {
            [length(a) - length(b), 0]
        }
    });
    let node = |vertex: u32, is_end: bool| {
        let is_split = overlap(first[vertex as usize], second[vertex as usize]);
        2 * vertex + u32::from(is_end && is_split)
    };

    let mut implications = Vec::new();
    for link in &instance.links {
        for (u, v) in [(link.u, link.v), (link.v, link.u)] {
            let (leaving, arriving) = (second[u as usize], first[v as usize]);
            if !leaving.contains(link.rank) && !arriving.contains(link.rank) {
                let from = node(u, link.rank > leaving.last);
                implications.push((from, node(v, link.rank > arriving.last)));
            }
        }
    }
    implications.sort_unstable();
    implications.dedup();

    let meter = &mut Meter::unlimited(budget);
    let switches = heaviest_closure(savings.collect(), &implications, meter).ok()?;
    let chosen = |vertex: u32, is_end| {
        let cover = if switches[node(vertex, is_end) as usize] {
            second
        } else {
            first
        };
        cover[vertex as usize]
    };
    let mixed = instance.vertices().map(|vertex| Ranks {
        first: chosen(vertex, false).first,
        last: chosen(vertex, true).last,
    });
    Some(mixed.collect())
}

#[test]
fn fusion_covers_and_beats_every_mixture_of_whole_intervals() {
    use rand::RngExt;

    for seed in 0..1000 {
        let mut random = tgraph_core::random::stream(seed, 0);
        let contacts = (0..12).map(|_| {
            (
                random.random_range(0..7),
                random.random_range(0..7),
                random.random_range(0..15),
            )
        });
        let instance = Instance::of(&tgraph_core::ContactGraph::from_triples(contacts).unwrap());
        let parents = [(); 2].map(|()| {
            let mut cover = vec![Ranks::NONE; instance.vertex_count()];
            for link in &instance.links {
                cover[if random.random() { link.u } else { link.v } as usize].include(link.rank);
            }
            cover
        });
        let covers = |cover: &Vec<Ranks>| {
            instance.links.iter().all(|link| {
                [link.u, link.v]
                    .iter()
                    .any(|&end| cover[end as usize].contains(link.rank))
            })
        };
        let mixtures = (0..1 << 7).map(|set: usize| {
            (0..instance.vertex_count())
                .map(|v| parents[set >> v & 1][v])
                .collect()
        });
        let least = mixtures
            .filter(covers)
            .map(|cover| instance.total_length(&cover))
            .min();

        let fused = best_mixture(&instance, &parents[0], &parents[1], &Budget::new()).unwrap();
        assert!(covers(&fused) && Some(instance.total_length(&fused)) <= least);
    }
}
