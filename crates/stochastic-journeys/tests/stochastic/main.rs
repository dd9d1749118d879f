//! The solvers against brute force, the paper's values, and bad input.
#![allow(clippy::float_cmp, reason = "some results are exact")]

mod arrival;
mod brute_force;
mod checks;
mod limits;
mod models;
mod policy;

use rand::RngExt;
use rand::seq::IndexedRandom;
use stochastic_journeys::tgraph_core::Vertex;
use stochastic_journeys::tgraph_core::random::stream;
use stochastic_journeys::{Error, Estimate, Model, ModelBuilder, generate::Instance};

/// A model, a source and a target.
type Case = (Model, Vertex, Vertex);

fn case(instance: Result<Instance, Error>) -> Case {
    let instance = instance.unwrap();
    (instance.model, instance.source, instance.target)
}

fn model(edges: &[(&str, &str, &[f64], &str)]) -> Case {
    let mut builder = ModelBuilder::new();
    let (source, target) = (builder.vertex("s"), builder.vertex("y"));
    for (u, v, table, history) in edges {
        builder.edge(u, v, table, history).unwrap();
    }
    (builder.build(), source, target)
}

/// With loops, parallel edges, ties, certain and impossible steps, and up to `bits` of history.
fn random_case(seed: u64, most_memory: u32, mut bits: u32) -> Case {
    let mut rng = stream(seed, 0);
    let mut builder = ModelBuilder::new();
    builder.directed(seed.is_multiple_of(3));
    let (source, target) = (builder.vertex("0"), builder.vertex("1"));
    let vertices = rng.random_range(2..=5);
    let values: &[f64] = match seed % 2 {
        0 => &[0.3, 0.5, 0.8],
        _ => &[0.0, 0.3, 0.5, 0.8, 1.0, 1.0],
    };
    while bits > 0 {
        let memory = rng.random_range(0..=most_memory.min(bits));
        bits -= memory.max(1);
        let table: Vec<_> = (0..1 << memory)
            .map(|_| *values.choose(&mut rng).unwrap())
            .collect();
        let history: String = (0..memory)
            .map(|_| ['0', '1'].choose(&mut rng).unwrap())
            .collect();
        let u = rng.random_range(0..vertices);
        let v = (u + rng.random_range(1..vertices) * u32::from(rng.random_bool(0.95))) % vertices;
        builder
            .edge(&u.to_string(), &v.to_string(), &table, &history)
            .unwrap();
    }
    (builder.build(), source, target)
}

fn holds(estimate: &Estimate, truth: f64) -> bool {
    estimate.lower() <= truth * (1.0 + 1e-9) && truth * (1.0 - 1e-9) <= estimate.upper()
}

#[track_caller]
fn assert_close(found: f64, truth: f64, relative: f64) {
    let close = found == truth || (truth.is_finite() && (found - truth).abs() <= relative * truth);
    assert!(close, "found {found}, and the truth is {truth}");
}

fn on_threads<T: Send>(threads: usize, job: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.unwrap().install(job)
}
