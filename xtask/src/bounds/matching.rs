//! The claims behind the matching crate.

use anyhow::{Context, Result};
use temporal_matching::generate::hubs;
use temporal_matching::paper::{self, FamilyReport, PostfixTree};
use temporal_matching::{Algorithm, Options, solve};
use tgraph_core::{Budget, Contact, ContactGraph, Time, generate};

use super::Row;

pub(super) fn rows() -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for delta in [2, 8, 100, 1_024] {
        rows.push(separator_size(delta)?);
    }
    rows.push(all_subsets(3, 4)?);
    for (nu, delta) in [(1, 2), (1, 64), (2, 2), (2, 8)] {
        rows.push(family_size(nu, delta)?);
    }
    for (nu, delta) in [(1, 64), (2, 8)] {
        rows.push(linear_work(nu, delta)?);
    }
    let random = (0..300).map(|seed| generate::uniform_contacts(10, 25, 8, seed));
    let random = random.collect::<Result<Vec<_>, _>>()?;
    rows.push(greedy_half("300 random graphs, Δ = 3", &random)?);
    let trap = ContactGraph::from_triples([(1, 2, 0), (0, 1, 1), (2, 3, 1)])?;
    rows.push(greedy_half("a path whose middle edge is first", &[trap])?);
    rows.push(blocked_steps_as_printed());
    Ok(rows)
}

fn separator_size(delta: Time) -> Result<Row> {
    let (tree, last) = (PostfixTree::new(delta)?, delta.unsigned_abs());
    let mut largest = 0;
    for leaves in (1..last).flat_map(|cut| [1..=cut, cut + 1..=last]) {
        largest = tree.separator(leaves)?.len().max(largest);
    }
    let log = last.next_power_of_two().ilog2() as usize;
    Ok(Row::new(
        "Lemma 1: a separator has at most ⌈log Δ⌉ nodes",
        format!("every prefix and suffix, Δ = {delta}"),
        largest,
        log,
        largest <= log,
    ))
}

/// All p-subsets of a few more than p + q elements.
fn all_subsets(p: u32, q: u32) -> Result<Row> {
    let universe = p + q + 3;
    let masks = |elements: u32| (0u32..1 << elements).filter(move |mask| mask.count_ones() == p);
    let members = |mask: u32| (0..universe).filter(|bit| mask >> bit & 1 == 1).collect();
    let family: Vec<(Vec<u32>, u64)> = masks(universe).map(|mask| (members(mask), 1)).collect();
    let kept = paper::max_representative(&family, q as usize, &Budget::new())?.len();
    let bound = masks(p + q).count();
    Ok(Row::new(
        "Proposition 1: at most C(p + q, p) sets",
        format!(
            "all {} sets of p = {p} of {universe}, q = {q}",
            family.len()
        ),
        kept,
        bound,
        kept <= bound,
    ))
}

fn families(graph: &ContactGraph, delta: Time) -> Result<FamilyReport> {
    let options = Options::new().with_algorithm(Algorithm::Representative);
    let found = solve(graph, delta, &options)?;
    found.verify(graph)?;
    found.families().cloned().context("no families")
}

fn family_size(nu: usize, delta: Time) -> Result<Row> {
    let report = families(&hubs(nu, 200, 30, 4 * delta, 1)?, delta)?;
    let largest = report.sizes().iter().copied().max().unwrap_or(0);
    let bound = paper::family_size_bound(nu, delta)?;
    Ok(Row::new(
        "Proposition 1: a window's family has at most C(3νγ, νγ) members",
        format!("ν = {nu}, Δ = {delta}, 30 draws a hub and step"),
        largest,
        bound,
        largest as u128 <= bound,
    ))
}

fn linear_work(nu: usize, delta: Time) -> Result<Row> {
    // One stretch of 40 windows is repeated, so that only the lifetime differs.
    let period = 40 * delta;
    let stretch = hubs(nu, 20, 2, period, 1)?;
    let operations = |repeats: Time| -> Result<f64> {
        let shifted = |c: &Contact, repeat: Time| (c.u.id(), c.v.id(), c.time + repeat * period);
        let copies = |c| (0..repeats).map(move |repeat| shifted(c, repeat));
        let graph = ContactGraph::from_triples(stretch.contacts().iter().flat_map(copies))?;
        Ok(families(&graph, delta)?.operations() as f64)
    };
    // Differences cancel the first and last window, which are cheaper than the rest.
    let short = operations(2)?;
    let growth = (operations(22)? - short) / (operations(4)? - short);
    Ok(Row::new(
        "Theorem 1: work is linear in the lifetime",
        format!("ν = {nu}, Δ = {delta}, 800 more windows against 80"),
        format!("{growth:.2}× the operations"),
        "10.1×",
        growth <= 10.1,
    ))
}

fn greedy_half(instances: &str, graphs: &[ContactGraph]) -> Result<Row> {
    let mut least = 1.0_f64;
    for graph in graphs {
        let size = |algorithm| solve(graph, 3, &Options::new().with_algorithm(algorithm));
        let (greedy, best) = (size(Algorithm::Greedy)?, size(Algorithm::Exact)?);
        least = least.min(greedy.size() as f64 / best.size() as f64);
    }
    Ok(Row::new(
        "Greedy finds at least half of the optimum",
        instances,
        format!("{least:.2}"),
        "0.50",
        least >= 0.5,
    ))
}

fn blocked_steps_as_printed() -> Row {
    let (delta, d, t) = (2, 2, 2);
    let is_blocked = |step: &Time| {
        let inside = Contact::new(0, 2, delta * (d - 1) + step);
        !paper::are_independent(Contact::new(0, 1, t), inside, delta)
    };
    let blocked = (1..=delta).filter(is_blocked).count();
    let printed = (1..=t - delta * d).count();
    Row::new(
        "Lemma 3: an earlier contact blocks the steps [1, t − Δd]",
        format!("Δ = {delta}, d = {d}, t = {t}"),
        format!("{blocked} blocked"),
        printed,
        blocked == printed,
    )
    .refuted()
}
