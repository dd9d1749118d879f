//! Lahtin and Zamaraev, lemma by lemma.

use std::cmp::Reverse;

use explore_kdef::generate::{blocking_adversary, grid, random_outages};
use explore_kdef::paper::{
    Agent, AgentChoice, DfsTour, Epochs, Refinement, Roundabout, SpanningTree,
};
use explore_kdef::tgraph_core::{Budget, IntervalGraph, Vertex, Window, properties, random};
use explore_kdef::{Algorithm, Options};
use rand::RngExt;

use crate::support::{checked, connected, intervals, ring, using};

fn states(agent: &Agent, size: usize) -> impl Iterator<Item = usize> {
    (agent.start()..agent.start() + agent.visited()).map(move |state| state % size)
}

fn assert_lemmas(agents: &[Agent], size: usize, k: usize, t: usize) {
    let mut visitors = vec![0; size];
    agents
        .iter()
        .flat_map(|agent| states(agent, size))
        .for_each(|state| visitors[state] += 1);
    assert!(visitors.iter().all(|&count| count >= 1), "Observation 2.1");
    let has_own_state = |agent| states(agent, size).any(|state| visitors[state] == 1);
    assert!(agents.iter().all(has_own_state), "nobody is redundant");

    let mut positions: Vec<_> = agents.iter().map(Agent::state).collect();
    positions.sort_unstable();
    assert!(
        positions.windows(2).all(|pair| pair[0] != pair[1]),
        "Lemma 2.2"
    );
    assert!(visitors.iter().all(|&count| count <= 2), "Lemma 2.3");
    let active = agents.len();
    assert!(
        visitors.iter().sum::<usize>() <= 2 * size - active,
        "Lemma 2.4"
    );
    assert!(
        (2 * k + 1..=active).all(|r| t * (r - 2 * k) <= 2 * size - r),
        "Lemma 2.5"
    );
    assert!(t < size / (2 * k) || active <= 6 * k, "Corollary 2.6");
    let next_starts = agents
        .iter()
        .skip(1)
        .map(Agent::start)
        .chain([agents[0].start() + size]);
    let reaches_next = |(agent, next): (&Agent, usize)| agent.start() + agent.visited() >= next;
    assert!(
        agents.iter().zip(next_starts).all(reaches_next),
        "Lemma 2.7"
    );
}

fn tree_of(n: u32, seed: u64) -> SpanningTree {
    let base = connected(n, 0, &mut random::stream(seed, 0));
    SpanningTree::most_stable(&random_outages(&base, 0, 1, 1, 0).unwrap(), Window::ALL).unwrap()
}

#[test]
fn the_lemmas_hold_at_every_step() {
    for seed in 0..600 {
        let mut rng = random::stream(seed, 1);
        let (n, k) = (rng.random_range(2..60), rng.random_range(1..5));
        let tour = DfsTour::new(&tree_of(n, seed));
        let (size, edge_after) = (tour.vertices().len(), tour.tree_edges());
        assert_eq!(size, 2 * (n as usize - 1));
        let mut process = Roundabout::new(&tour);
        for t in 1..=size {
            let mut victims = process.agents().to_vec();
            match seed % 4 {
                0 => victims.sort_by_key(|agent| Reverse(agent.visited())),
                1 => victims.sort_by_key(Agent::visited),
                _ => victims.sort_by_cached_key(|_| rng.random::<u32>()),
            }
            let mut absent: Vec<_> = victims
                .iter()
                .take(k)
                .map(|a| edge_after[a.state()])
                .collect();
            if seed % 4 == 3 {
                absent.fill_with(|| rng.random_range(0..n as usize - 1));
            }
            let before = process.agents().to_vec();
            process.advance(|state| !absent.contains(&edge_after[state]));
            for (old, new) in before.iter().zip(process.agents()) {
                let moved = usize::from(!absent.contains(&edge_after[old.state()]));
                assert_eq!(new.state(), (old.state() + moved) % size);
            }
            process.eliminate();
            assert_lemmas(process.agents(), size, k, t);
        }
    }
}

#[test]
fn the_refinement_counts_what_agents_visit() {
    for k in 1..4 {
        let (graph, tree) = blocking_adversary(&grid(5, 6).unwrap(), k, 8000).unwrap();
        let epochs = Epochs::new(&graph, &tree, k, 29).unwrap();
        let runs = epochs.simulate(0..usize::MAX, &Budget::new()).unwrap();
        assert_eq!(runs.len(), epochs.required());
        let refinement = Refinement::new(&runs);
        let cuts = refinement.cuts();
        let ends = cuts.iter().skip(1).copied().chain([cuts[0] + 58]);
        let parts: Vec<_> = cuts
            .iter()
            .zip(ends)
            .map(|(&start, end)| start..end)
            .collect();
        for run in &runs {
            assert_eq!(refinement.uncovered(run.agents()), 0, "Lemma 2.8");
            for agent in run.agents() {
                let visits = |state| states(agent, 58).any(|visited| visited == state % 58);
                let missed = parts
                    .iter()
                    .filter(|&part| !part.clone().all(visits))
                    .count();
                assert_eq!(refinement.uncovered(&[*agent]), missed);
            }
        }
        assert_eq!(refinement.uncovered(&refinement.choose_greedily()), 0);
        assert_eq!(refinement.uncovered(&refinement.choose_at_random(1)), 0);
    }
}

#[test]
fn both_theorems_keep_their_guarantee() {
    for seed in 0..60 {
        let mut rng = random::stream(seed, 0);
        let (n, k) = (rng.random_range(2..50), rng.random_range(1..4));
        let base = connected(n, n, &mut rng);
        let steps = 2 * 388 * 2 * i64::from(n);
        let (graph, tree) = blocking_adversary(&base, k, steps).unwrap();
        let choice = [AgentChoice::Greedy, AgentChoice::LasVegas][seed as usize % 2];
        let measured = using(Algorithm::Roundabout)
            .with_agent_choice(choice)
            .with_seed(seed);
        let unknown_tree = measured.clone().with_tree_deficiency(k);
        let given_tree = unknown_tree.clone().with_tree(tree);
        for options in [measured, unknown_tree, given_tree] {
            assert!(
                checked(&graph, n - 1, &options).guarantee().is_some(),
                "seed {seed}"
            );
        }
    }
}

/// A ring whose edges are all present only at even times.
fn blinking_ring(n: u32, steps: i64) -> IntervalGraph {
    let at = |time| (0..n).map(move |v| (v, (v + 1) % n, time, time));
    intervals(
        n as usize,
        &(0..steps).step_by(2).flat_map(at).collect::<Vec<_>>(),
    )
}

#[test]
fn snapshots_that_are_not_deficient_are_skipped() {
    let graph = blinking_ring(10, 1400);
    assert_eq!(
        properties::least_delta(&graph, &Budget::new()),
        Ok(Some(10))
    );
    let answer = checked(&graph, 3, &using(Algorithm::Roundabout));
    // The 33 · (10 + 10)-th even time.
    assert_eq!(answer.guarantee(), Some(2 * 659));
}

#[test]
fn a_delta_too_dear_to_measure_is_bounded_by_the_outages() {
    let mut rows: Vec<_> = (1..30).map(|v| (v - 1, v, 0, 1 << 40)).collect();
    rows.extend([(29, 30, 0, 5), (29, 30, 9, 1 << 40)]);
    let graph = intervals(31, &rows);
    let answer = checked(&graph, 0, &using(Algorithm::Roundabout));
    // 30 edges and a wait of 3, then 31 steps, in each of 33 epochs.
    assert_eq!(answer.guarantee(), Some(33 * (33 + 31) - 1));
    assert_eq!(
        answer,
        checked(&graph, 0, &using(Algorithm::Roundabout).with_delta(33))
    );
}

#[test]
fn without_any_known_delta_there_is_a_walk_but_no_guarantee() {
    let mut rows: Vec<_> = (1..30).map(|v| (v - 1, v, 0, 1 << 40)).collect();
    rows.push((29, 30, 0, 1 << 39));
    let answer = checked(&intervals(31, &rows), 0, &using(Algorithm::Roundabout));
    assert!(answer.is_complete() && answer.guarantee().is_none());
}

#[test]
fn a_short_lifetime_is_tried_without_a_guarantee() {
    let graph = random_outages(&grid(8, 8).unwrap(), 2, 3, 500, 1).unwrap();
    let answer = checked(&graph, 0, &using(Algorithm::Roundabout));
    assert!(answer.is_complete() && answer.guarantee().is_none());
    let brief = graph.within(Window::new(0, 30));
    assert!(checked(&brief, 0, &using(Algorithm::Roundabout)).visited() > 1);
}

#[test]
fn the_stable_tree_avoids_the_edge_that_fails() {
    let mut rows: Vec<_> = (0..5).map(|v| (v, (v + 1) % 5, 0, 99)).collect();
    rows[1].3 = 10;
    let tree = SpanningTree::most_stable(&intervals(5, &rows), Window::new(0, 99)).unwrap();
    assert!(!tree.edges().contains(&(Vertex::new(1), Vertex::new(2))));
}

#[test]
fn auto_reports_a_guarantee_no_later_than_the_roundabouts() {
    let (graph, _) = blocking_adversary(&ring(90), 1, 7000).unwrap();
    let promised = checked(&graph, 0, &using(Algorithm::Roundabout))
        .guarantee()
        .unwrap();
    assert!(checked(&graph, 0, &Options::new()).guarantee().unwrap() <= promised);
}
