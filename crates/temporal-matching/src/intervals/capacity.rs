//! Bounds from how often each vertex, or each row, could be matched alone.

use std::cmp::Reverse;

use tgraph_core::Time;
use tgraph_core::groups::Groups;

use super::rows::{Row, Rows};
use crate::instance::Worth;

/// A weight that no matching exceeds.
///
/// If each row's weight is split between its ends, no vertex earns more than its capacity times its
/// highest price. Two splits are tried: in halves, and all to the end with less capacity for each row.
pub(super) fn bound(rows: &Rows) -> Worth {
    let ends = (rows.numbered()).flat_map(|(index, row)| row.vertices().map(|end| (end, index)));
    let mut rows_at = Groups::new(rows.vertex_count, ends);
    rows_at.sort_each_by_key(|&row| rows.row(row).start);
    let capacity = |vertex: usize| {
        let rest = rows.rests.get(vertex);
        let (mut count, mut free) = (0, Time::MIN);
        for row in rows_at.get(vertex).iter().map(|&row| rows.row(row)) {
            let first = free.max(row.start);
            if first <= row.end {
                let rests = row.end.abs_diff(first) / rest;
                count += Worth::from(rests) + 1;
                free = (first.saturating_add_unsigned(rests * rest)).saturating_add_unsigned(rest);
            }
        }
        count
    };
    let capacities: Vec<Worth> = (0..rows.vertex_count).map(capacity).collect();
    let (mut halves, mut wholes) = (vec![0; rows.vertex_count], vec![0; rows.vertex_count]);
    for row in &rows.list {
        let [u, v] = row.vertices();
        let cost = |end: usize, other: usize| capacities[end] * rows_at.get(other).len() as Worth;
        let cheaper = if cost(u, v) <= cost(v, u) { u } else { v };
        wholes[cheaper] = row.weight.max(wholes[cheaper]);
        (halves[u], halves[v]) = (row.weight.max(halves[u]), row.weight.max(halves[v]));
    }
    let total = |prices: Vec<u64>| {
        let earnings =
            (prices.into_iter().zip(&capacities)).map(|(p, &c)| c.saturating_mul(p.into()));
        earnings.fold(0, Worth::saturating_add)
    };
    (total(halves) / 2).min(total(wholes))
}

/// The size of some matching, without listing it: the rows with the most pairings first, each in full,
/// as long as they share no vertex.
pub(super) fn least_size(rows: &Rows) -> u128 {
    let size = |row: &Row| row.steps().div_ceil(rows.period(row));
    let mut long: Vec<&Row> = rows.list.iter().filter(|row| size(row) > 1).collect();
    long.sort_by_cached_key(|row| Reverse(size(row)));
    let mut is_used = vec![false; rows.vertex_count];
    let mut total = 0;
    for row in long {
        let [u, v] = row.vertices();
        if !is_used[u] && !is_used[v] {
            is_used[u] = true;
            is_used[v] = true;
            total += u128::from(size(row));
        }
    }
    total
}
