//! What luck is worth at each vertex, by a value for each vertex.
//!
//! Luck has two parts. One is the most that a present link gains. The other is a sum over detours:
//! two links in a row that are both present, of which the second is likely to last another step.
//! Links are independent, so the mean of each part, given the histories, is known exactly.

use tgraph_core::groups::Groups;

use crate::reduce::Routes;
use crate::tuning::{LEAST_DETOUR, MOST_DETOURS};

/// Two links in a row from a vertex, as listed under one of them.
#[derive(Clone, Copy)]
pub(super) struct Detour {
    pub(super) from: u32,
    pub(super) other_link: u32,
    /// What it gains beyond its first link.
    pub(super) gain: f64,
}

pub(super) struct Fines<'a> {
    routes: &'a Routes<'a>,
    pub(super) values: Vec<f64>,
    /// No value is higher.
    pub(super) highest: f64,
    /// For each vertex, the ways to lower values, lowest first: what each gains, and its link.
    pub(super) descents: Vec<Vec<(f64, u32)>>,
    /// For each link, the detours that it is a part of.
    pub(super) detours: Groups<Detour>,
    /// For each vertex, the cost of a step while all links are, and have long been, absent.
    pub(super) idle_costs: Vec<f64>,
}

impl<'a> Fines<'a> {
    pub(super) fn new(routes: &'a Routes<'a>, values: Vec<f64>, highest: f64) -> Self {
        let descents_of = |vertex: u32| {
            let gain = |to: u32| values[vertex as usize] - values[to as usize];
            let hops = routes
                .exits
                .from(vertex)
                .iter()
                .filter(|hop| gain(hop.to) > 0.0);
            let mut descents: Vec<_> = hops.map(|hop| (gain(hop.to), hop.edge)).collect();
            descents.sort_by(|a, b| b.0.total_cmp(&a.0));
            descents
        };
        let descents: Vec<_> = (0..=routes.target()).map(descents_of).collect();
        let mut fines = Self {
            routes,
            detours: detours(routes, &values, &descents, LEAST_DETOUR * highest),
            descents,
            values,
            highest,
            idle_costs: Vec::new(),
        };
        let absent = vec![0; routes.links.len()];
        let idle_cost = |vertex| 1.0 - fines.expected_gain(vertex, &absent);
        fines.idle_costs = (0..routes.vertices.len()).map(idle_cost).collect();
        fines
    }

    /// The mean of the most that a present link gains at the next step.
    pub(super) fn expected_gain(&self, vertex: usize, histories: &[u32]) -> f64 {
        let (mut mean, mut none_yet) = (0.0, 1.0);
        for &(gain, link) in &self.descents[vertex] {
            let taken = none_yet
                * self.routes.links[link as usize]
                    .chain
                    .p(histories[link as usize]);
            (mean, none_yet) = (mean + taken * gain, none_yet - taken);
        }
        mean
    }
}

/// Those that gain at least `least`, or none if they are too many.
fn detours(
    routes: &Routes<'_>,
    values: &[f64],
    descents: &[Vec<(f64, u32)>],
    least: f64,
) -> Groups<Detour> {
    let (mut listed, mut looks) = (Vec::new(), 0);
    let firsts = (0..routes.target())
        .flat_map(|from| routes.exits.from(from).iter().map(move |hop| (from, hop)));
    for (from, first) in firsts {
        let climb = (values[first.to as usize] - values[from as usize]).max(0.0);
        let seconds = descents[first.to as usize]
            .iter()
            .take_while(|way| way.0 - climb >= least);
        for &(drop, second) in seconds.filter(|way| way.1 != first.edge) {
            looks += 1;
            let chain = routes.links[second as usize].chain;
            let gain = (chain.p(1) - chain.p(0)) * drop - climb;
            if gain >= least {
                let under = |link: u32, other_link| {
                    (
                        link as usize,
                        Detour {
                            from,
                            other_link,
                            gain,
                        },
                    )
                };
                listed.extend([under(first.edge, second), under(second, first.edge)]);
            }
        }
        if listed.len() > MOST_DETOURS || looks > 16 * MOST_DETOURS {
            listed.clear();
            break;
        }
    }
    Groups::new(routes.links.len(), listed.iter().copied())
}
