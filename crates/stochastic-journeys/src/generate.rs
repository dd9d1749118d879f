//! Families of models, each with a source and a target.
//!
//! Where a function takes `probabilities`, every edge has that [table](crate::Edge::probabilities)
//! and starts absent. Vertices are labelled with numbers.
//!
//! # Examples
//!
//! ```
//! let grid = stochastic_journeys::generate::grid(3, 4, &[0.2, 0.7])?;
//! assert_eq!((grid.model.edges().len(), grid.target.id()), (17, 11));
//! # Ok::<(), stochastic_journeys::Error>(())
//! ```

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use rand::RngExt;
use tgraph_core::Vertex;
use tgraph_core::random::stream;

use crate::{Error, Model, ModelBuilder};

/// The most probabilities in a generated model.
const LARGEST: usize = 1 << 25;

/// A model with two terminals.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// The model.
    pub model: Model,
    /// Where journeys start.
    pub source: Vertex,
    /// Where they end.
    pub target: Vertex,
}

impl Instance {
    pub(crate) fn between(builder: &mut ModelBuilder, source: &str, target: &str) -> Self {
        Self {
            source: builder.vertex(source),
            target: builder.vertex(target),
            model: builder.build(),
        }
    }

    /// From the first of `vertex_count` vertices to the last.
    fn numbered<Table: AsRef<[f64]>>(
        vertex_count: usize,
        edges: impl IntoIterator<Item = (usize, usize, Table)>,
    ) -> Result<Self, Error> {
        let mut builder = ModelBuilder::new();
        for vertex in 0..vertex_count {
            builder.vertex(&vertex.to_string());
        }
        for (u, v, table) in edges {
            builder.edge(&u.to_string(), &v.to_string(), table.as_ref(), "")?;
        }
        let last = (vertex_count - 1).to_string();
        Ok(Self::between(&mut builder, "0", &last))
    }
}

fn check_size(factors: &[usize]) -> Result<(), Error> {
    let size = factors.iter().fold(1, |size, &f| f.saturating_mul(size));
    if !(1..=LARGEST).contains(&size) {
        return Err(Error::invalid("size of the model", size, "from 1 to 2^25"));
    }
    Ok(())
}

/// A path with this many edges, from end to end.
///
/// # Errors
///
/// If the table is invalid, or the model would hold more than 2<sup>25</sup> probabilities.
pub fn path(edges: usize, probabilities: &[f64]) -> Result<Instance, Error> {
    grid(1, edges.saturating_add(1), probabilities)
}

/// A grid, from one corner to the opposite one.
///
/// # Errors
///
/// If a side is 0, and as for [`path`].
pub fn grid(rows: usize, columns: usize, probabilities: &[f64]) -> Result<Instance, Error> {
    check_size(&[rows, columns, rows.min(2), probabilities.len()])?;
    let count = rows * columns;
    let across = (1..count).filter(|v| v % columns > 0).map(|v| (v - 1, v));
    let down = (columns..count).map(|v| (v - columns, v));
    Instance::numbered(
        count,
        across.chain(down).map(|(u, v)| (u, v, probabilities)),
    )
}

/// A connected graph: a random tree, and random further edges up to `edges` distinct ones.
///
/// # Errors
///
/// If no connected simple graph has these counts, and as for [`path`].
pub fn random(
    vertices: usize,
    edges: usize,
    probabilities: &[f64],
    seed: u64,
) -> Result<Instance, Error> {
    check_size(&[vertices.max(edges), vertices.min(1), probabilities.len()])?;
    if !(vertices - 1..=vertices.saturating_mul(vertices - 1) / 2).contains(&edges) {
        let expected = "from n - 1 to n(n - 1)/2, for n vertices";
        return Err(Error::invalid("number of edges", edges, expected));
    }
    let mut rng = stream(seed, 0);
    let mut pairs: BTreeSet<_> = (1..vertices).map(|v| (rng.random_range(0..v), v)).collect();
    while pairs.len() < edges {
        let (u, v) = (rng.random_range(0..vertices), rng.random_range(0..vertices));
        if u != v {
            pairs.insert((u.min(v), u.max(v)));
        }
    }
    Instance::numbered(
        vertices,
        pairs.into_iter().map(|(u, v)| (u, v, probabilities)),
    )
}

/// A random memoryless series-parallel graph, with probabilities drawn evenly from a range.
///
/// Each new vertex either splits a random edge, or joins its two ends by a second route.
///
/// # Errors
///
/// If there are fewer than two vertices, and as for [`path`].
pub fn series_parallel(
    vertices: usize,
    probabilities: RangeInclusive<f64>,
    seed: u64,
) -> Result<Instance, Error> {
    check_size(&[vertices.saturating_sub(1), 2])?;
    let mut rng = stream(seed, 0);
    let mut pairs = vec![(0, vertices - 1)];
    for middle in 1..vertices - 1 {
        let chosen = rng.random_range(0..pairs.len());
        let (u, v) = pairs[chosen];
        if rng.random_bool(0.5) {
            pairs.swap_remove(chosen);
        }
        pairs.extend([(u, middle), (middle, v)]);
    }
    let (least, most) = probabilities.into_inner();
    let mut draw = || [least + (most - least) * rng.random::<f64>()];
    Instance::numbered(vertices, pairs.into_iter().map(|(u, v)| (u, v, draw())))
}

/// The paper's example of a growing gap between the two problems, on n `vertices`.
///
/// Certain edges lead from the source to n - 2 relays, and each relay meets the target with
/// probability n<sup>-0.9</sup>. A best policy takes 1 + n<sup>0.9</sup> steps, and a flood 2 + o(1).
///
/// # Errors
///
/// If there are fewer than three vertices, and as for [`path`].
pub fn gap(vertices: usize) -> Result<Instance, Error> {
    check_size(&[vertices.saturating_sub(2), 2])?;
    let (target, p) = (vertices - 1, (vertices as f64).powf(-0.9));
    let edges = (1..target).flat_map(|relay| [(0, relay, [1.0]), (relay, target, [p])]);
    Instance::numbered(vertices, edges)
}
