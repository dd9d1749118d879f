//! The times that matter.
//!
//! Move each pairing of a matching earlier, in time order, until its row starts or a rest holds it.
//! Nothing is lost. So some optimum uses only a row's start, and the ends of rests that began at such
//! times. Their number does not change if all times and rests are stretched.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use tgraph_core::Time;
use tgraph_core::work::{Halt, Meter};

use super::rows::{Pairing, Rows};

/// Those times, in order.
///
/// # Errors
///
/// [`Halt::OutOfWork`] if there are more than `limit`.
pub(super) fn earliest_times(
    rows: &Rows,
    limit: usize,
    meter: &mut Meter,
) -> Result<Vec<Pairing>, Halt> {
    let mut starts: Vec<Pairing> = rows.numbered().map(|(i, row)| (row.start, i)).collect();
    if starts.len() > limit {
        return Err(Halt::OutOfWork);
    }
    starts.sort_unstable();
    // A rest that ends after this time can hold no pairing of the vertex.
    let mut last_useful = vec![Time::MIN; rows.vertex_count];
    for row in rows.list.iter().filter(|row| row.start < row.end) {
        for vertex in row.vertices() {
            last_useful[vertex] = last_useful[vertex].max(row.end);
        }
    }
    let mut starts = starts.into_iter().peekable();
    let mut open_rows: Vec<Vec<u32>> = vec![Vec::new(); rows.vertex_count];
    let mut rest_ends: BinaryHeap<Reverse<(Time, usize)>> = BinaryHeap::new();
    let mut latest_use = vec![Time::MIN; rows.vertex_count];
    let (mut candidates, mut due) = (Vec::new(), Vec::new());
    loop {
        let next = [starts.peek().map(|s| s.0), rest_ends.peek().map(|r| r.0.0)];
        let Some(now) = next.into_iter().flatten().min() else {
            return Ok(candidates);
        };
        while let Some(&Reverse((time, vertex))) = rest_ends.peek()
            && time == now
        {
            rest_ends.pop();
            open_rows[vertex].retain(|&row| rows.row(row).end >= now);
            due.extend(&open_rows[vertex]);
        }
        while let Some((_, row)) = starts.next_if(|&(start, _)| start == now) {
            due.push(row);
            if rows.row(row).end > now {
                for vertex in rows.row(row).vertices() {
                    open_rows[vertex].push(row);
                }
            }
        }
        due.sort_unstable();
        due.dedup();
        meter.spend(30 + 30 * due.len() as u64)?;
        if candidates.len() + due.len() > limit {
            return Err(Halt::OutOfWork);
        }
        for row in due.drain(..) {
            candidates.push((now, row));
            for vertex in rows.row(row).vertices() {
                let rested = now.saturating_add_unsigned(rows.rests.get(vertex));
                let is_new = std::mem::replace(&mut latest_use[vertex], now) != now;
                if is_new && rested <= last_useful[vertex] {
                    rest_ends.push(Reverse((rested, vertex)));
                }
            }
        }
    }
}
