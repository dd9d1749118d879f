//! The cut relaxation with parity, on the underlying graph.
//!
//! A walk through all the targets need use no edge more than twice. With its two ends joined to one
//! more vertex, it crosses the border of any set that parts its targets at least twice, and every
//! border an even number of times. Rows for parity are those of Ghiani and Laporte; they matter on
//! the long lines of a railway, where the plain relaxation never pays for a way back.

use petgraph::unionfind::UnionFind;
use tgraph_core::work::Meter;
use tgraph_core::{Time, Vertex};

use super::light_sets::light_sets;
use super::program::{Program, Row};
use crate::reduce::distances::FAR;
use crate::reduce::instance::Instance;
use crate::tuning::{CUT_STEPS, LEAST_VIOLATION};
use crate::walking::adjacency::{Adjacency, Edge};
use crate::walking::router::Arcs;

pub(crate) struct CutBound {
    /// The links, and then the edges to the added vertex. Variable `2e` says that edge `e` is used
    /// once, and `2e + 1` twice.
    edges: Vec<Edge>,
    link_count: usize,
    graph: Adjacency,
    /// For each vertex, whether the closed walk must pass it.
    is_required: Vec<bool>,
    program: Program,
    /// The time before which the walk cannot move, and the time for which a cost of 1 stands.
    origin: Time,
    unit: f64,
    length: f64,
    /// The lengths of a least spanning tree on the required vertices alone, longest first, if there
    /// is one.
    tree: Option<Vec<u64>>,
}

impl CutBound {
    /// The work of one search for rows.
    pub(crate) fn round_cost(instance: &Instance<'_>) -> u64 {
        let n = instance.network.vertex_count() as u64;
        (4 * n).saturating_mul(n + instance.network.ends.len() as u64)
    }

    /// For a walk that `returns`, or not, and visits at least two vertices.
    pub(crate) fn new(instance: &Instance<'_>, returns: bool) -> Self {
        let (network, n) = (instance.network, instance.network.vertex_count());
        let link = |(&(u, v), arc): (&Edge, u32)| {
            let travels = network.openings(arc).iter().map(|opening| opening.travel);
            (
                (u.min(v), u.max(v)),
                travels.fold(FAR as u64, u64::min) + network.pause() as u64,
            )
        };
        let mut links: Vec<_> = network.ends.iter().zip(0..).map(link).collect();
        links.sort_unstable();
        links.dedup_by_key(|link| link.0);
        let mut required = instance.target_vertices();
        required.extend(instance.start);
        let mut is_required = vec![false; n + 1];
        for vertex in &required {
            is_required[vertex.index()] = true;
        }
        is_required[n] = !returns;

        let mean = links.iter().map(|link| link.1 as f64).sum::<f64>() / links.len() as f64;
        let unit = mean.max(1.0);
        let cost = |link: &(Edge, u64)| [1.0, 2.0].map(|uses| uses * link.1 as f64 / unit);
        let mut costs: Vec<_> = links.iter().flat_map(cost).collect();
        let mut edges: Vec<_> = links.iter().map(|link| link.0).collect();
        let mut rows: Vec<_> = (0..links.len() as u32).map(used_one_way).collect();
        if !returns {
            edges.extend(
                required
                    .iter()
                    .map(|&vertex| (vertex, Vertex::from_index(n))),
            );
            let terms = (links.len()..edges.len())
                .map(|edge| (2 * edge as u32, -1))
                .collect();
            rows.push(Row { terms, least: -2 });
        }
        let graph = Adjacency::new(n + 1, &edges);
        rows.extend(chains(&graph, links.len(), &is_required));
        costs.resize(2 * edges.len(), 0.0);
        let mut floors = vec![0.0; costs.len()];
        if instance.start.is_some() && !returns {
            floors[2 * edges.len() - 2] = 1.0;
        }
        let leaving = instance
            .start
            .iter()
            .flat_map(|&start| network.arcs_from(start));
        let first = leaving
            .map(|&(_, arc)| network.openings(arc)[0].window.start)
            .min();
        Self {
            link_count: links.len(),
            graph,
            edges,
            program: Program::new(costs, floors, rows),
            origin: first.map_or(network.origin(), |first| first - network.pause()),
            unit,
            length: 0.0,
            tree: spanning_lengths(links, &is_required[..n]),
            is_required,
        }
    }

    /// No walk that has `missed` so few targets ends before the time returned: it could reach each by
    /// going there and back on the tree. Ends early once that time is `enough`, or the rows outgrow
    /// `memory`.
    pub(crate) fn tighten(
        &mut self,
        missed: usize,
        enough: Time,
        memory: u64,
        meter: &mut Meter<'_>,
    ) -> Time {
        let detours = match &self.tree {
            Some(tree) => tree
                .iter()
                .take(missed)
                .fold(0, |sum, length| (2 * length).saturating_add(sum)),
            None if missed == 0 => 0,
            None => return self.origin,
        };
        while !meter.is_over()
            && self.time(detours) < enough
            && 32 * self.program.size() as u64 <= memory
        {
            let rows = self.violated_rows(meter);
            let is_settled = rows.is_empty();
            self.program.renew(rows);
            let length = self.unit * self.program.advance(CUT_STEPS);
            meter.charge(self.program.size() as u64 * u64::from(CUT_STEPS) / 3);
            let gain = length - self.length;
            self.length = self.length.max(length);
            if is_settled && gain.abs() < 1e-5 * length {
                break;
            }
        }
        self.time(detours)
    }

    fn time(&self, detours: u64) -> Time {
        self.origin
            .saturating_add_unsigned((self.length.ceil() as u64).saturating_sub(detours))
    }

    /// Tries each vertex, and sets with light borders under the weights of either kind of row.
    fn violated_rows(&self, meter: &mut Meter<'_>) -> Vec<Row> {
        let (values, n) = (&self.program.values, self.is_required.len());
        let all_required = self.is_required.iter().filter(|&&is| is).count();
        let (mut rows, mut is_inside) = (Vec::new(), vec![false; n]);
        let mut examine = |set: &[Vertex]| {
            for vertex in set {
                is_inside[vertex.index()] = true;
            }
            let edges = set.iter().flat_map(|&vertex| self.graph.neighbours(vertex));
            let mut border: Vec<_> = edges
                .filter(|(to, _)| !is_inside[to.index()])
                .map(|edge| edge.1)
                .collect();
            for vertex in set {
                is_inside[vertex.index()] = false;
            }
            border.sort_unstable();
            let required = set
                .iter()
                .filter(|vertex| self.is_required[vertex.index()])
                .count();
            let crossed =
                (0 < required && required < all_required).then(|| self.crossed_twice(&border));
            let candidates = crossed.into_iter().chain(crossed_evenly(&border, values));
            rows.extend(candidates.filter(|row| row.shortfall(values) > LEAST_VIOLATION));
        };
        (0..n).for_each(|vertex| examine(&[Vertex::from_index(vertex)]));
        let uses = values.chunks(2).map(|uses| uses[0] + 2.0 * uses[1]);
        let doubts = values.chunks(2).map(|uses| uses[0].min(1.0 - uses[0]));
        for weights in [uses.collect::<Vec<_>>(), doubts.collect()] {
            meter.charge(light_sets(n, &self.edges, &weights, &mut examine));
        }
        // Short rows cost least, and the first rounds find very many long ones.
        rows.sort_by_key(|row| row.terms.len());
        let mut room = 8 * values.len();
        rows.retain(|row| {
            room = room.saturating_sub(row.terms.len());
            room > 0
        });
        rows
    }

    fn crossed_twice(&self, border: &[u32]) -> Row {
        let terms = border.iter().flat_map(|&edge| {
            let twice = ((edge as usize) < self.link_count).then_some((2 * edge + 1, 2));
            [(2 * edge, 1)].into_iter().chain(twice)
        });
        Row {
            terms: terms.collect(),
            least: 2,
        }
    }
}

fn spanning_lengths(mut links: Vec<(Edge, u64)>, is_required: &[bool]) -> Option<Vec<u64>> {
    let mut parts = UnionFind::new(is_required.len());
    links.sort_by_key(|link| link.1);
    links.retain(|&((u, v), _)| {
        is_required[u.index()] && is_required[v.index()] && parts.union(u.id(), v.id())
    });
    let spans = links.len() + 1 == is_required.iter().filter(|&&is| is).count();
    spans.then(|| links.iter().rev().map(|link| link.1).collect())
}

/// An edge is not used both once and twice.
fn used_one_way(edge: u32) -> Row {
    Row {
        terms: vec![(2 * edge, -1), (2 * edge + 1, -1)],
        least: -1,
    }
}

/// The edges of a border that are used once are not just the odd set nearest to `values`.
fn crossed_evenly(border: &[u32], values: &[f64]) -> Option<Row> {
    let once = |variable: u32| values[variable as usize];
    let term = |&edge: &u32| (2 * edge, if once(2 * edge) > 0.5 { -1 } else { 1 });
    let mut terms: Vec<(u32, i8)> = border.iter().map(term).collect();
    let chosen = |terms: &[(u32, i8)]| terms.iter().filter(|term| term.1 < 0).count() as i32;
    if chosen(&terms) % 2 == 0 {
        let certainty = |term: &(u32, i8)| (once(term.0) - 0.5).abs();
        terms
            .iter_mut()
            .min_by(|a, b| certainty(a).total_cmp(&certainty(b)))?
            .1 *= -1;
    }
    let least = 1 - chosen(&terms);
    Some(Row { terms, least })
}

/// On a path whose inner vertices are required and have no other links, a walk leaves out at most
/// one link, unless it could stay inside. If it uses one just once, it leaves out none, unless it
/// ends there. The edges of `graph` from `link_count` on lead to the added vertex.
fn chains(graph: &Adjacency, link_count: usize, is_required: &[bool]) -> Vec<Row> {
    let n = graph.vertex_count() - 1;
    let all_required = is_required[..n].iter().filter(|&&is| is).count();
    let is_link = |edge: &u32| (*edge as usize) < link_count;
    let is_inner = |vertex: Vertex| {
        let links = graph
            .neighbours(vertex)
            .iter()
            .filter(|edge| is_link(&edge.1));
        is_required[vertex.index()] && links.take(3).count() == 2
    };
    let (mut is_taken, mut rows) = (vec![false; n], Vec::new());
    for first in (0..n).map(Vertex::from_index) {
        let (mut edges, mut open, mut inner) = (Vec::new(), vec![first], 0);
        while let Some(vertex) = open.pop() {
            if is_inner(vertex) && !std::mem::replace(&mut is_taken[vertex.index()], true) {
                inner += 1;
                edges.extend(graph.neighbours(vertex).iter().map(|edge| edge.1));
                open.extend(graph.neighbours(vertex).iter().map(|edge| edge.0));
            }
        }
        if inner == 0 || inner == all_required {
            continue;
        }
        edges.sort_unstable();
        edges.dedup();
        let (links, ends) = edges.split_at(edges.partition_point(is_link));
        let used = links
            .iter()
            .flat_map(|link| [(2 * link, 1), (2 * link + 1, 1)]);
        let ends = ends.iter().map(|end| (2 * end, 1));
        let least = links.len() as i32 - 1;
        let all = [used.clone().collect(), used.skip(1).chain(ends).collect()];
        rows.extend(all.map(|terms| Row { terms, least }));
    }
    rows
}
