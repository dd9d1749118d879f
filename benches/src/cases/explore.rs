//! Exploration of public contact data, and of grids with outages.

use std::num::NonZeroU64;

use anyhow::{Context, Result};
use explore_kdef::generate::{grid, random_outages};
use explore_kdef::{Algorithm, Options, solve};
use rand::seq::SliceRandom;
use tgraph_core::generate::uniform_contacts;
use tgraph_core::io::Reader;
use tgraph_core::petgraph::graph::UnGraph;
use tgraph_core::{GraphRef, IntervalGraph, Time, Vertex, random};

use crate::{Case, Outcome, data_file};

pub(super) fn cases() -> Vec<Case> {
    vec![
        public("hospital", "hospital_lyon_contacts.dat.gz", "1157"),
        public("ht2009", "ht2009_contact_list.dat.gz", "1336"),
        public("workplace", "workplace_InVS15_tij.dat.gz", "164").with_thread_gain(),
        public("college", "CollegeMsg.txt.gz", "1").slow(),
        on_grid("auto-grid-10k-k8", Algorithm::Auto, 8, (100, 100)),
        on_grid("auto-grid-10k-k200", Algorithm::Auto, 200, (100, 100)).slow(),
        on_grid("roundabout-100k-k4", Algorithm::Roundabout, 4, (250, 400)),
        on_grid("roundabout-10k-k4", Algorithm::Roundabout, 4, (100, 100)).with_growth(),
        on_grid(
            "subtree-cover-10k-k4",
            Algorithm::SubtreeCover,
            4,
            (100, 100),
        )
        .with_growth(),
        on_grid("circuits-10k-k1", Algorithm::Circuits, 1, (100, 100)).with_growth(),
        on_grid("exact-20", Algorithm::Exact, 4, (4, 5)),
        Case::new("explore/auto-contacts-500k", |scale| {
            let graph = uniform_contacts(20_000 * scale, 500_000 * scale, 1_000_000, 1)?;
            Ok(move || run(&graph, Vertex::new(0), Algorithm::Auto))
        })
        .with_growth()
        .slow(),
    ]
}

/// `auto` on a data set, in steps of 20 seconds.
fn public(name: &str, file: &'static str, start: &'static str) -> Case {
    Case::new(format!("explore/auto-{name}"), move |_| {
        let (network, _) = Reader::new().read_path(data_file(file)?)?;
        let network = network.coarsened(NonZeroU64::try_from(20)?)?;
        let start = network.labels().vertex(start).context("no such start")?;
        Ok(move || run(network.graph(), start, Algorithm::Auto))
    })
    .needs_data(file)
}

fn on_grid(name: &str, algorithm: Algorithm, k: usize, (rows, columns): (usize, usize)) -> Case {
    Case::new(format!("explore/{name}"), move |scale| {
        // The papers' algorithms need a long lifetime to have a guarantee.
        let steps_per_vertex = if algorithm == Algorithm::Auto { 3 } else { 300 };
        let graph = grid_with_outages(rows * scale, columns, k, steps_per_vertex)?;
        Ok(move || run(&graph, Vertex::new(0), algorithm))
    })
}

/// The vertices are shuffled, so that their numbers do not give a good walk away.
fn grid_with_outages(
    rows: usize,
    columns: usize,
    k: usize,
    steps_per_vertex: usize,
) -> Result<IntervalGraph> {
    const PERIOD: Time = 100;
    let mut ids: Vec<u32> = (0..(rows * columns) as u32).collect();
    ids.shuffle(&mut random::stream(1, 0));
    let grid = grid(rows, columns)?;
    let edges = grid
        .raw_edges()
        .iter()
        .map(|edge| (ids[edge.source().index()], ids[edge.target().index()]));
    let steps = (steps_per_vertex * ids.len()) as Time;
    Ok(random_outages(
        &UnGraph::<(), ()>::from_edges(edges),
        k,
        PERIOD,
        steps,
        1,
    )?)
}

fn run<'a>(graph: impl Into<GraphRef<'a>>, start: Vertex, algorithm: Algorithm) -> Result<Outcome> {
    let graph = graph.into();
    let answer = solve(graph, start, &Options::new().with_algorithm(algorithm))?;
    answer.verify(graph)?;
    let (arrival, bound) = answer
        .arrival_time()
        .zip(answer.lower_bound())
        .context("no steps")?;
    let proof = if answer.is_optimal() {
        "optimal".to_owned()
    } else if answer.is_complete() {
        format!("bound {bound}")
    } else {
        format!("bound {} vertices", answer.visited_bound())
    };
    let (visited, n) = (answer.visited(), graph.vertex_count());
    let quality = format!(
        "{}: {visited} of {n} by {arrival}, {proof}",
        answer.algorithm()
    );
    Ok(Outcome::new(visited as f64, quality))
}
