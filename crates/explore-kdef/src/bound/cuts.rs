//! The cut relaxation with parity, on the underlying graph.
//!
//! A walk through all the targets need use no edge more than twice. With its two ends joined to one
//! more vertex, it crosses the border of any set that parts its targets at least twice, and every
//! border an even number of times. Rows for parity are those of Ghiani and Laporte; they matter on
//! the long lines of a railway, where the plain relaxation never pays for a way back.

use petgraph::unionfind::UnionFind;
use tgraph_core::work::Meter;
use tgraph_core::{Time, Vertex};
use tgraph_search::lp::{Pace, Program, Row};

use super::light_sets::light_sets;
use crate::reduce::distances::FAR;
use crate::reduce::instance::Instance;
use crate::tuning::{CUT_STEPS, LEAST_VIOLATION};
use crate::walking::adjacency::{Adjacency, Edge};
use crate::walking::router::Arcs;

/// The sum of the variables in `plus`, less those in `minus`, is at least `least`. A variable that is
/// listed twice counts twice.
#[derive(Default)]
struct Cut {
    plus: Vec<u32>,
    minus: Vec<u32>,
    least: i32,
}

impl Cut {
    /// Its negation, since the program's rows have upper limits.
    fn row(&self) -> Row<'_> {
        Row::new(&self.minus, &self.plus, -self.least)
    }

    fn len(&self) -> usize {
        self.plus.len() + self.minus.len()
    }
}

pub(crate) struct CutBound {
    /// The links, and then the edges to the added vertex. Variable `2e` says that edge `e` is used
    /// once, and `2e + 1` twice.
    edges: Vec<Edge>,
    link_count: usize,
    graph: Adjacency,
    /// For each vertex, whether the closed walk must pass it.
    is_required: Vec<bool>,
    costs: Vec<f64>,
    program: Program,
    /// How many of the program's first rows are kept for good.
    lasting_rows: usize,
    is_finished: bool,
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
        let network = instance.network;
        let n = instance.network.vertex_count();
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
        let mut cuts: Vec<_> = (0..links.len() as u32).map(used_one_way).collect();
        if !returns {
            edges.extend(
                required
                    .iter()
                    .map(|&vertex| (vertex, Vertex::from_index(n))),
            );
            // The walk has two ends. A given start, whose edge comes last, is one of them.
            let minus = (links.len()..edges.len())
                .map(|edge| 2 * edge as u32)
                .collect();
            cuts.push(Cut {
                minus,
                least: -2,
                ..Cut::default()
            });
            if instance.start.is_some() {
                let plus = vec![2 * edges.len() as u32 - 2];
                cuts.push(Cut {
                    plus,
                    least: 1,
                    ..Cut::default()
                });
            }
        }
        let graph = Adjacency::new(n + 1, &edges);
        cuts.extend(chains(&graph, links.len(), &is_required));
        costs.resize(2 * edges.len(), 0.0);
        let mut program = Program::new(costs.iter().map(|cost| -cost).collect(), Vec::new());
        program.add_rows(cuts.iter().map(Cut::row));
        let lasting_rows = program.rows().len();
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
            costs,
            lasting_rows,
            program,
            is_finished: false,
            origin: first.map_or(network.origin(), |first| first - network.pause()),
            unit,
            length: 0.0,
            tree: spanning_lengths(links, &is_required[..n]),
            is_required,
        }
    }

    /// Adds rows and solves, until [`earliest`](Self::earliest) is `enough` or it is finished.
    pub(crate) fn tighten(
        &mut self,
        missed: usize,
        enough: Time,
        memory: u64,
        meter: &mut Meter<'_>,
    ) {
        while !meter.is_over() && !self.is_finished && self.earliest(missed) < enough {
            let cuts = self.violated_cuts(meter);
            let mut index = 0;
            self.program.retain_rows(|row, values| {
                index += 1;
                index <= self.lasting_rows
                    || row.dual > 0.0
                    || row.violation(values) > -LEAST_VIOLATION
            });
            self.program.add_rows(cuts.iter().map(Cut::row));
            if self
                .program
                .iterate(&mut (), CUT_STEPS, Pace::Balanced, meter)
                .is_err()
            {
                return;
            }
            let length = self.unit * self.dual_bound();
            let has_settled = cuts.is_empty() && (length - self.length).abs() < 1e-5 * length;
            self.is_finished = has_settled || 32 * self.program.step_work(&()) > memory;
            self.length = self.length.max(length);
        }
    }

    /// Whether the program has settled, or outgrown its memory.
    pub(crate) fn is_finished(&self) -> bool {
        self.is_finished
    }

    /// No walk that has `missed` so few targets ends before this time: it could reach each of them by
    /// going there and back on the tree.
    pub(crate) fn earliest(&self, missed: usize) -> Time {
        let detours = match &self.tree {
            Some(tree) => {
                (tree.iter().take(missed)).fold(0, |sum, length| (2 * length).saturating_add(sum))
            }
            None if missed == 0 => 0,
            None => return self.origin,
        };
        let length = (self.length.ceil() as u64).saturating_sub(detours);
        self.origin.saturating_add_unsigned(length)
    }

    /// The Lagrangian bound on the cost. It holds for any duals, so the program need not converge.
    fn dual_bound(&self) -> f64 {
        let mut reduced_costs = self.costs.clone();
        let mut bound = 0.0;
        let mut magnitude: f64 = self.costs.iter().sum();
        for row in self.program.rows() {
            row.charge(row.dual, &mut reduced_costs);
            bound -= row.dual * f64::from(row.limit);
            magnitude += row.dual * (row.plus.len() + row.minus.len()) as f64;
        }
        bound += reduced_costs.iter().map(|cost| cost.min(0.0)).sum::<f64>();
        // Far more than rounding can add to these sums.
        bound - 1e-9 * magnitude
    }

    /// Tries each vertex, and sets with light borders under the weights of either kind of row.
    fn violated_cuts(&self, meter: &mut Meter<'_>) -> Vec<Cut> {
        let values = self.program.values();
        let n = self.is_required.len();
        let all_required = self.is_required.iter().filter(|&&is| is).count();
        let mut cuts = Vec::new();
        let mut is_inside = vec![false; n];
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
            cuts.extend(candidates.filter(|cut| cut.row().violation(values) > LEAST_VIOLATION));
        };
        (0..n).for_each(|vertex| examine(&[Vertex::from_index(vertex)]));
        let uses = values.chunks(2).map(|uses| uses[0] + 2.0 * uses[1]);
        let doubts = values.chunks(2).map(|uses| uses[0].min(1.0 - uses[0]));
        for weights in [uses.collect::<Vec<_>>(), doubts.collect()] {
            meter.charge(light_sets(n, &self.edges, &weights, &mut examine));
        }
        // Short rows cost least, and the first rounds find very many long ones.
        cuts.sort_by_key(Cut::len);
        let mut room = 12 * values.len();
        cuts.retain(|cut| {
            room = room.saturating_sub(cut.len());
            room > 0
        });
        cuts
    }

    fn crossed_twice(&self, border: &[u32]) -> Cut {
        let links = border
            .iter()
            .filter(|&&edge| (edge as usize) < self.link_count);
        let once = border.iter().map(|edge| 2 * edge);
        let twice = links.flat_map(|link| [2 * link + 1; 2]);
        Cut {
            plus: once.chain(twice).collect(),
            least: 2,
            ..Cut::default()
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
fn used_one_way(edge: u32) -> Cut {
    Cut {
        minus: vec![2 * edge, 2 * edge + 1],
        least: -1,
        ..Cut::default()
    }
}

/// The edges of a border that are used once are not just the odd set nearest to `values`.
fn crossed_evenly(border: &[u32], values: &[f64]) -> Option<Cut> {
    let once = border.iter().map(|edge| 2 * edge);
    let is_used = |variable: u32| values[variable as usize] > 0.5;
    let certainty = |&variable: &u32| (values[variable as usize] - 0.5).abs();
    let least_certain = once
        .clone()
        .min_by(|a, b| certainty(a).total_cmp(&certainty(b)))?;
    let is_even = once.clone().filter(|&variable| is_used(variable)).count() % 2 == 0;
    let (minus, plus): (Vec<_>, _) =
        once.partition(|&variable| is_used(variable) != (is_even && variable == least_certain));
    let least = 1 - minus.len() as i32;
    Some(Cut { plus, minus, least })
}

/// On a path whose inner vertices are required and have no other links, a walk leaves out at most
/// one link, unless it could stay inside. If it uses one just once, it leaves out none, unless it
/// ends there. The edges of `graph` from `link_count` on lead to the added vertex.
fn chains(graph: &Adjacency, link_count: usize, is_required: &[bool]) -> Vec<Cut> {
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
    let mut is_taken = vec![false; n];
    let mut cuts = Vec::new();
    for first in (0..n).map(Vertex::from_index) {
        let mut edges = Vec::new();
        let mut open = vec![first];
        let mut inner = 0;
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
        let used = links.iter().flat_map(|link| [2 * link, 2 * link + 1]);
        let ends = ends.iter().map(|end| 2 * end);
        let least = links.len() as i32 - 1;
        let all = [used.clone().collect(), used.skip(1).chain(ends).collect()];
        cuts.extend(all.map(|plus| Cut {
            plus,
            least,
            ..Cut::default()
        }));
    }
    cuts
}
