//! The families of `tgraph generate`, and their flags. Each flag is the field of the same name in
//! the request.

use std::path::PathBuf;

use serde::Serialize;
use tgraph_api::tgraph_core::Time;

#[derive(Debug, Serialize, clap::Subcommand)]
#[serde(tag = "family", rename_all = "kebab-case")]
pub(super) enum Family {
    /// Contacts between uniform pairs at uniform times
    Uniform(Size),
    /// Contacts in runs, with some vertices busier than others
    Bursty(Size),
    /// Intervals between uniform pairs; --contacts counts them
    Intervals {
        #[command(flatten)]
        #[serde(flatten)]
        size: Size,
        /// The most steps in an interval
        #[arg(long, default_value_t = 20)]
        longest: Time,
    },
    /// Buses on lines, with travel times; --contacts counts the connections
    Timetable(Size),
    /// Satellites that pass each other, with travel times; --contacts counts the windows
    ContactPlan {
        #[command(flatten)]
        #[serde(flatten)]
        size: Size,
        /// The most steps in a window
        #[arg(long, default_value_t = 20)]
        longest: Time,
    },
    /// For explore: a grid, or any graph, with k edges out at random that leave it connected
    Outages {
        #[command(flatten)]
        #[serde(flatten)]
        network: FailingGraph,
        /// The steps between changes
        #[arg(long, default_value_t = 10)]
        period: Time,
    },
    /// For explore: outages aimed at the roundabout's agents
    Adversary(FailingGraph),
    /// For explore: the family that needs Ω(n log k) steps, with k = 2(rail - 1)
    Rails {
        #[command(flatten)]
        #[serde(flatten)]
        size: Lifetime,
        /// The vertices in each rail, a power of two
        #[arg(long, default_value_t = 4)]
        rail: usize,
    },
    /// For explore: rotating stars, which need Ω(n²) steps
    Stars(Lifetime),
    /// For match: contacts that all touch a few hubs, so that ν is at most their number
    Hubs {
        /// How many hubs
        #[arg(long, default_value_t = 2)]
        hubs: usize,
        /// How many other vertices
        #[arg(long, default_value_t = 20)]
        leaves: usize,
        /// The partners that each hub draws at each step
        #[arg(long, default_value_t = 1)]
        draws: usize,
        /// How many time steps
        #[arg(long, default_value_t = 1_000)]
        steps: Time,
    },
    /// For cover: contacts made by vertices inside planted intervals
    Planted {
        #[command(flatten)]
        #[serde(flatten)]
        size: Size,
        /// The length of each planted interval
        #[arg(long, default_value_t = 20)]
        span: u64,
    },
    /// For cover: one contact per time, with a known least span
    SmallSpan {
        #[command(flatten)]
        #[serde(flatten)]
        size: Vertices,
        /// The least span
        #[arg(long, default_value_t = 4)]
        span: usize,
    },
    /// For cover: the odd cycle on which LP rounding does badly
    OddCycle {
        /// How many vertices, an odd number
        #[arg(long, short = 'n', default_value_t = 11)]
        vertices: usize,
    },
    /// A model on a grid
    GridModel {
        #[command(flatten)]
        #[serde(flatten)]
        grid: Grid,
        #[command(flatten)]
        #[serde(flatten)]
        law: Law,
    },
    /// A model on a random connected graph
    RandomModel {
        #[command(flatten)]
        #[serde(flatten)]
        size: Vertices,
        /// How many edges [default: twice the vertices]
        #[arg(long)]
        edges: Option<usize>,
        #[command(flatten)]
        #[serde(flatten)]
        law: Law,
    },
    /// A memoryless series-parallel model, with probabilities from 0.1 to 0.9
    SeriesParallelModel(Vertices),
    /// The model on which the best policy falls ever further behind minimum arrival
    GapModel(Vertices),
    /// A graph drawn from a model
    Sample {
        /// The model
        #[serde(skip)]
        model: PathBuf,
        /// The step after which to draw, at which the edges have their given histories
        #[arg(
            long,
            value_name = "T",
            default_value_t = 0,
            allow_hyphen_values = true
        )]
        start: i64,
        /// How many time steps
        #[arg(long, default_value_t = 1_000)]
        steps: u64,
    },
}

impl Family {
    pub(super) fn is_random(&self) -> bool {
        !matches!(
            self,
            Self::Adversary(_)
                | Self::Rails { .. }
                | Self::Stars(_)
                | Self::OddCycle { .. }
                | Self::GridModel { .. }
                | Self::GapModel(_)
        )
    }
}

#[derive(Debug, Serialize, clap::Args)]
pub(super) struct Vertices {
    /// How many vertices
    #[arg(long, short = 'n', default_value_t = 100)]
    vertices: usize,
}

#[derive(Debug, Serialize, clap::Args)]
pub(super) struct Lifetime {
    /// How many vertices
    #[arg(long, short = 'n', default_value_t = 40)]
    vertices: usize,
    /// How many time steps
    #[arg(long, default_value_t = 2_000)]
    steps: Time,
}

#[derive(Debug, Serialize, clap::Args)]
pub(super) struct Size {
    /// How many vertices
    #[arg(long, short = 'n', default_value_t = 100)]
    vertices: usize,
    /// How many contacts to draw
    #[arg(long, default_value_t = 1_000)]
    contacts: usize,
    /// How many time steps
    #[arg(long, default_value_t = 1_000)]
    steps: Time,
}

#[derive(Debug, Serialize, clap::Args)]
pub(super) struct Grid {
    /// The grid's rows
    #[arg(long, default_value_t = 3)]
    rows: usize,
    /// The grid's columns
    #[arg(long, default_value_t = 3)]
    columns: usize,
}

#[derive(Debug, Serialize, clap::Args)]
pub(super) struct FailingGraph {
    #[command(flatten)]
    #[serde(flatten)]
    grid: Grid,
    /// Use this graph's underlying edges instead of a grid
    #[arg(long, value_name = "FILE", conflicts_with_all = ["rows", "columns"])]
    #[serde(skip)]
    pub(super) graph: Option<PathBuf>,
    /// Use two binary trees of this depth that share their leaves instead of a grid
    #[arg(long, value_name = "DEPTH", conflicts_with_all = ["rows", "columns", "graph"])]
    glued_trees: Option<u32>,
    /// How many edges are out at once
    #[arg(long, default_value_t = 1)]
    k: usize,
    /// How many time steps [default: 100 for each vertex]
    #[arg(long)]
    steps: Option<Time>,
}

#[derive(Debug, Serialize, clap::Args)]
pub(super) struct Law {
    /// The chance that an edge is present after each history: 2^k numbers for memory k
    #[arg(long, value_delimiter = ',', default_value = "0.5")]
    p: Vec<f64>,
}
