//! `auto` against plain nearest-first and the papers, on families unlike the corpus.

use explore_kdef::generate::{branching_railway, grid, random_outages};
use explore_kdef::tgraph_core::petgraph::graph::NodeIndex;
use explore_kdef::tgraph_core::random::{self, Stream};
use explore_kdef::tgraph_core::{AnyGraph, Time};
use explore_kdef::tgraph_search::Settings;
use explore_kdef::{Algorithm, Options, plan};
use rand::RngExt;

use crate::oracle::{Ask, quality};
use crate::support::{connected, intervals, ring, using};

type Row = (u32, u32, Time, Time);

const END: Time = 100_000;

/// A square grid whose vertices are numbered from `first`, open over these times.
fn block(first: u32, side: u32, (start, end): (Time, Time)) -> Vec<Row> {
    let edges = grid(side as usize, side as usize)
        .unwrap()
        .into_nodes_edges()
        .1;
    let id = |node: NodeIndex| first + node.index() as u32;
    edges
        .iter()
        .map(|edge| (id(edge.source()), id(edge.target()), start, end))
        .collect()
}

fn graph(rows: &[Row]) -> AnyGraph {
    let n = rows.iter().map(|row| row.0.max(row.1)).max().unwrap() + 1;
    intervals(n as usize, rows).into()
}

/// Vertices beside a grid that can each be entered once, and never left.
fn dead_ends(side: u32, count: u32, rng: &mut Stream) -> Vec<Row> {
    let mut rows = block(0, side, (1, END));
    rows.push((0, side * side, 0, 0));
    for trap in 1..count {
        let time = rng.random_range(0..Time::from(side * side));
        rows.push((
            rng.random_range(0..side * side),
            side * side + trap,
            time,
            time,
        ));
    }
    rows
}

/// Vertices beside a grid that open one after another, each just long enough.
fn windows(side: u32, count: u32, rng: &mut Stream) -> Vec<Row> {
    let (mut rows, open) = (block(0, side, (0, END)), Time::from(2 * side));
    for leaf in 0..count {
        let start = Time::from(2 * side * side) + 2 * open * Time::from(leaf);
        rows.push((
            rng.random_range(0..side * side),
            side * side + leaf,
            start,
            start + open,
        ));
    }
    rows
}

fn periodic_links(side: u32, rng: &mut Stream) -> Vec<Row> {
    let mut rows = Vec::new();
    for (u, v, ..) in block(0, side, (0, 0)) {
        let period = rng.random_range(4..12);
        let times =
            (rng.random_range(0..period)..Time::from(6 * side * side)).step_by(period as usize);
        rows.extend(times.map(|time| (u, v, time, time)));
    }
    rows
}

/// A chain of grids, joined by links that are present at the times that `joint` gives.
fn chain(parts: u32, side: u32, mut joint: impl FnMut(Time) -> (Time, Time)) -> Vec<Row> {
    let size = side * side;
    let mut rows: Vec<_> = (0..parts)
        .flat_map(|part| block(part * size, side, (0, END)))
        .collect();
    for part in 1..parts {
        let (start, end) = joint(Time::from(part * size));
        rows.push(((part - 1) * size + 1, part * size, start, end));
    }
    rows
}

fn family(kind: u64, rng: &mut Stream) -> AnyGraph {
    let side = rng.random_range(5..7);
    match kind {
        0 => graph(&dead_ends(side, 6, rng)),
        1 => graph(&windows(side, 12, rng)),
        2 => graph(&periodic_links(side, rng)),
        // Bottlenecks that close, and links that open late.
        3 => graph(&chain(3, 3, |time| (0, time + rng.random_range(0..9)))),
        4 => graph(&chain(3, 3, |time| (3 * time, END))),
        5 => random_outages(&ring(40), 1, rng.random_range(1..30), 90, rng.random())
            .unwrap()
            .into(),
        6 => random_outages(&connected(40, 6, rng), 2, 9, 6000, rng.random())
            .unwrap()
            .into(),
        _ => branching_railway(30, 20_000, rng.random()).unwrap().into(),
    }
}

#[test]
fn auto_is_never_worse_than_nearest_first_or_a_papers_algorithm() {
    let (mut better, mut rivals) = (0, 0);
    for seed in 0..24 {
        let mut rng = random::stream(seed, 0);
        let graph = family(seed % 8, &mut rng);
        let n = graph.view().vertex_count() as u32;
        let ask = Ask {
            visits: (seed / 8 == 1 && seed % 2 == 0)
                .then(|| (0..n).filter(|v| v % 5 != 0).collect()),
            directed: seed / 8 == 2 && seed % 2 == 0,
            ..Ask::plain(0)
        };
        let auto = quality(&ask.checked(&graph, &Options::new().with_seed(seed)));
        let nearest = ask.nearest_first(&graph);
        assert!(auto >= nearest, "seed {seed}: {auto:?} against {nearest:?}");
        better += usize::from(auto > nearest);
        for paper in [
            Algorithm::Roundabout,
            Algorithm::SubtreeCover,
            Algorithm::Circuits,
        ] {
            if let Ok(rival) = plan(&graph, &ask.round(), &using(paper)) {
                assert!(auto >= quality(&rival), "seed {seed}, {paper}");
                rivals += 1;
            }
        }
    }
    assert!(better > 10 && rivals > 10, "{better} {rivals}");
}

/// Leaves only the tactics that walk by nearest-first.
fn first_walk_only() -> Options {
    let others = [
        "beam-search",
        "reordering",
        "annealing",
        "required-set",
        "rerouting",
        "price-bound",
    ];
    Options::new().with_search(others.into_iter().fold(Settings::new(), Settings::without))
}

#[test]
fn the_first_walk_stays_out_of_traps_and_catches_every_window() {
    let mut rng = random::stream(0, 0);
    let two_way = |&(u, v, start, end): &Row| {
        let is_joint = u / 100 != v / 100;
        [
            Some((u, v, start, end)),
            (!is_joint).then_some((v, u, start, end)),
        ]
    };
    let one_way: Vec<_> = chain(6, 10, |_| (0, END))
        .iter()
        .flat_map(two_way)
        .flatten()
        .collect();
    for (rows, directed, visited) in [
        (dead_ends(30, 40, &mut rng), false, 900),
        (windows(30, 700, &mut rng), false, 1600),
        (one_way, true, 600),
    ] {
        let ask = Ask {
            directed,
            ..Ask::plain(0)
        };
        let answer = ask.checked(&graph(&rows), &first_walk_only());
        assert!(
            answer.visited() >= visited,
            "{} of {visited}",
            answer.visited()
        );
    }
}

#[test]
fn the_time_bound_knows_about_waiting() {
    let graph = graph(&periodic_links(6, &mut random::stream(1, 0)));
    let answer = Ask::plain(0).checked(&graph, &Options::new());
    assert!(
        answer.is_complete() && answer.lower_bound() > Some(60) && answer.gap() < 0.25,
        "{answer:?}"
    );
}
