//! Local search on rows: among the times at which a pairing would just fit beside those chosen.

use rand::RngExt;
use tgraph_core::Time;
use tgraph_core::groups::Groups;
use tgraph_core::random::Stream;
use tgraph_search::{Bid, Tactic, Turn};

use super::rows::{Pairing, Row, Rows, Schedule, select};
use crate::instance::Instance;
use crate::search;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Toward {
    Past,
    Future,
}

/// Moves each of the sorted `pairings` as far as it can go, and drops any that has no room in its row.
/// Only their order is read, so they need not be a matching.
pub(super) fn pack(rows: &Rows, pairings: &[Pairing], toward: Toward) -> Vec<Pairing> {
    // Bitwise negation turns time round, and maps the valid times onto themselves.
    let turn = |time: Time| if toward == Toward::Past { time } else { !time };
    let mut free = vec![Time::MIN; rows.vertex_count];
    let place = |&(_, index): &Pairing| {
        let row = rows.row(index);
        let ([u, v], start, end) = (row.vertices(), turn(row.start), turn(row.end));
        let time = start.min(end).max(free[u]).max(free[v]);
        (time <= start.max(end)).then(|| {
            for end in [u, v] {
                free[end] = time.saturating_add_unsigned(rows.rests.get(end));
            }
            (turn(time), index)
        })
    };
    let mut packed: Vec<Pairing> = match toward {
        Toward::Past => pairings.iter().filter_map(place).collect(),
        Toward::Future => pairings.iter().rev().filter_map(place).collect(),
    };
    packed.sort_unstable();
    packed
}

/// Annealing among about `pool` pairings near those of the best schedule.
pub(super) struct LocalSearch<'a> {
    pub(super) rows: &'a Rows<'a>,
    pub(super) pool: usize,
}

impl Tactic<Schedule> for LocalSearch<'_> {
    fn name(&self) -> &'static str {
        "interval-annealing"
    }

    fn bid(&self, _: &Schedule) -> Option<Bid> {
        Some(Bid::share(1.0))
    }

    fn run(&mut self, best: &Schedule, turn: &mut Turn<'_>) -> Option<Schedule> {
        let Turn { meter, random, .. } = turn;
        let rows = self.rows;
        let start = &best.pairings;
        let packed = [Toward::Past, Toward::Future].map(|toward| pack(rows, start, toward));
        let mut pool = openings(rows, start, self.pool, random);
        pool.extend(start.iter().chain(packed.iter().flatten()));
        pool.sort_unstable();
        pool.dedup();
        let place = |pairing: &Pairing| pool.partition_point(|other| other < pairing) as u32;
        let from: Vec<u32> = start.iter().map(place).collect();
        let search = |instance: Instance| search::improve(instance, &from, random, meter);
        let chosen = rows.as_contacts(&pool, rows.rests, search).ok()?;
        Some(Schedule::new(rows, select(&pool, &chosen), best.bound))
    }
}

/// An even sample of each row's ends, and of its times that are one rest from a chosen pairing.
fn openings(rows: &Rows, chosen: &[Pairing], limit: usize, rng: &mut Stream) -> Vec<Pairing> {
    let beside = chosen.iter().flat_map(|&(time, row)| {
        rows.row(row)
            .vertices()
            .into_iter()
            .flat_map(move |vertex| {
                let rest = rows.rests.get(vertex);
                let times = [
                    time.saturating_sub_unsigned(rest),
                    time.saturating_add_unsigned(rest),
                ];
                times.map(|time| (vertex, time))
            })
    });
    let mut times_at = Groups::new(rows.vertex_count, beside);
    times_at.sort_each_by_key(|&time| time);
    let within = |row: &Row| {
        row.vertices().map(|vertex| {
            let times = times_at.get(vertex);
            let first = times.partition_point(|&time| time < row.start);
            &times[first..times.partition_point(|&time| time <= row.end)]
        })
    };
    let count = |row| within(row).iter().fold(2, |sum, times| sum + times.len());
    let stride = (rows.list.iter().map(count).sum::<usize>()).div_ceil(limit.max(1));
    let mut sample = Vec::new();
    for (index, row) in rows.numbered() {
        let [at_u, at_v] = within(row);
        for times in [at_u, at_v, &[row.start, row.end]] {
            let picked = times
                .iter()
                .skip(rng.random_range(0..stride))
                .step_by(stride);
            sample.extend(picked.map(|&time| (time, index)));
        }
    }
    sample
}
