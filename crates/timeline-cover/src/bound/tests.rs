//! Each bound alone against brute force. Inside `solve`, a good cover would hide their faults.

use rand::RngExt;
use tgraph_core::work::Meter;
use tgraph_core::{Budget, ContactGraph, Window, random};
use tgraph_search::Turn;

use super::{Cuts, Multipliers, Packing};
use crate::instance::{Instance, Ranks};
use crate::reduce::components;

/// Four to six vertices with up to 22 contacts. Every fourth instance spreads over all of time.
fn instances() -> impl Iterator<Item = Instance> {
    (0..600u64).map(|seed| {
        let mut random = random::stream(seed, 0);
        let (vertices, steps) = (4 + seed as u32 % 3, [3, 10, 1000, 30][seed as usize % 4]);
        let contacts = (0..22).map(|_| {
            let (u, shift) = (
                random.random_range(0..vertices),
                random.random_range(1..vertices),
            );
            let step: u64 = random.random_range(0..steps);
            let tick = if seed % 4 == 3 {
                step * (u64::MAX / 31) + step % 2
            } else {
                step
            };
            (
                u,
                (u + shift) % vertices,
                Window::ALL.start.wrapping_add_unsigned(tick),
            )
        });
        let graph = ContactGraph::from_triples(contacts).unwrap();
        let component = components(graph.vertex_count(), graph.contacts()).remove(0);
        Instance::new(component.vertices.len(), &component.contacts)
    })
}

fn least_span(instance: &Instance, next: usize, cover: &mut [Ranks], best: u128) -> u128 {
    let span = instance.total_length(cover);
    let Some(link) = instance.links.get(next).filter(|_| span < best) else {
        return span.min(best);
    };
    [link.u, link.v].into_iter().fold(best, |best, owner| {
        let old = cover[owner as usize];
        cover[owner as usize].include(link.rank);
        let best = least_span(instance, next + 1, cover, best);
        cover[owner as usize] = old;
        best
    })
}

/// The bound of the cutting planes after this much work for each contact.
fn cut_bound(instance: &Instance, effort: u64, seed: u64) -> u128 {
    let budget = Budget::new();
    let meter = Meter::new(&budget, effort * instance.links.len() as u64);
    let mut turn = Turn::new(meter, random::stream(seed, 0));
    let mut cuts = Cuts::new(instance);
    cuts.raise(instance, u128::MAX, usize::MAX, &mut turn);
    cuts.bound
}

#[test]
fn no_bound_exceeds_the_optimum_and_branching_reaches_it() {
    let (budget, mut raised_by_cuts) = (Budget::new(), 0);
    for instance in instances() {
        let least = least_span(
            &instance,
            0,
            &mut vec![Ranks::NONE; instance.vertex_count()],
            u128::MAX,
        );
        let loose = instance.total_length(&instance.full_cover());
        let meter = &mut Meter::unlimited(&budget);
        let mut packed = Packing::new(&instance);
        packed.raise(&instance, meter).unwrap();
        assert!(packed.bound <= least && (packed.bound == 0) == (least == 0));

        let mut multipliers = Multipliers::new(&instance);
        multipliers.raise(loose, 0, 125, meter);
        let by_contacts = multipliers.bound();
        let by_cuts = cut_bound(&instance, 10_000, 1);
        assert!(by_contacts <= least && by_cuts <= least);
        raised_by_cuts += usize::from(by_cuts > by_contacts + by_contacts / 20);

        // Small allowances make the search pause and go on many times.
        let mut search = multipliers.into_search();
        let mut best = loose;
        for work in (1..).map(|round| 500 * round) {
            if let Some(cover) =
                search.better_cover(&instance, best, &mut Meter::new(&budget, work))
            {
                best = instance.total_length(&cover);
            }
            assert!(search.lower_bound() <= least);
            if search.lower_bound() == best {
                break;
            }
        }
    }
    assert!(raised_by_cuts > 100, "{raised_by_cuts}");
}

#[test]
fn cuts_come_close_to_the_optimum_of_larger_graphs_and_never_pass_it() {
    let budget = Budget::new();
    let mut close = 0;
    for seed in 0..40 {
        // Few times make many odd cycles.
        let steps = [2, 3, 6, 1000][seed as usize % 4];
        let graph = tgraph_core::generate::uniform_contacts(16, 90, steps, seed).unwrap();
        let component = components(graph.vertex_count(), graph.contacts()).remove(0);
        let instance = Instance::new(component.vertices.len(), &component.contacts);
        let loose = instance.total_length(&instance.full_cover());
        let mut exact = Multipliers::new(&instance).into_search();
        exact.better_cover(&instance, loose, &mut Meter::unlimited(&budget));
        let bound = cut_bound(&instance, 20_000, seed);
        assert!(bound <= exact.lower_bound(), "{seed}");
        close += usize::from(100 * bound >= 98 * exact.lower_bound());
    }
    assert!(close > 30, "{close}");
}
