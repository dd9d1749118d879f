use rand::RngExt;
use tgraph_core::Budget;
use tgraph_core::work::Meter;
use tgraph_search::heaviest_closure;

#[test]
fn the_closure_is_the_smallest_of_the_heaviest_closed_sets() {
    for seed in 0..2000 {
        let mut random = tgraph_core::random::stream(seed, 0);
        let weights: Vec<i128> = (0..9).map(|_| random.random_range(-9..=9)).collect();
        let arcs: Vec<(u32, u32)> = (0..seed % 20)
            .map(|_| (random.random_range(0..9), random.random_range(0..9)))
            .collect();
        let is_closed = |set: &u32| arcs.iter().all(|&(a, b)| set >> a & 1 <= set >> b & 1);
        let weight = |set: u32| {
            (0..9)
                .filter(|node| set >> node & 1 == 1)
                .map(|node| weights[node])
                .sum::<i128>()
        };

        let found = heaviest_closure(
            weights.clone(),
            &arcs,
            &mut Meter::unlimited(&Budget::new()),
        )
        .unwrap();
        let found = found
            .iter()
            .rev()
            .fold(0, |set, &has| set << 1 | u32::from(has));
        assert!(is_closed(&found));
        let rank = |&set: &u32| (-weight(set), set.count_ones());
        assert_eq!(Some(found), (0..1 << 9).filter(is_closed).min_by_key(rank));
    }
}
