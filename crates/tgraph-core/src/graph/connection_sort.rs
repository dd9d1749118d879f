//! Puts connections in order.

use rayon::prelude::*;

use crate::{Connection, Time};

/// Fewer connections than this are not worth a second thread.
pub(crate) const PARALLEL_RUN: usize = 1 << 14;
/// How many rows ahead [`gather`] starts to load.
const AHEAD: usize = 16;

/// What sorting sees of the connections other than loops.
#[derive(Clone, Copy, Default)]
pub(crate) struct Summary {
    pub last_arrival: Option<Time>,
    pub has_windows: bool,
    has_loops_or_repeats: bool,
}

impl Summary {
    fn and(self, other: Self) -> Self {
        Self {
            last_arrival: self.last_arrival.max(other.last_arrival),
            has_windows: self.has_windows | other.has_windows,
            has_loops_or_repeats: self.has_loops_or_repeats | other.has_loops_or_repeats,
        }
    }
}

/// Sorts, and drops loops and repeats. It goes by departure first: that compares one word, and files
/// often have that order already.
pub(crate) fn sort_and_merge(connections: &mut Vec<Connection>) -> Summary {
    let pairs = connections.par_windows(2).with_min_len(PARALLEL_RUN);
    if !pairs.all(|pair| pair[0].start <= pair[1].start) {
        connections.par_sort_unstable_by_key(|c| c.start);
    }
    let summary = (connections.par_chunk_by_mut(|a, b| a.start == b.start))
        .map(sort_simultaneous)
        .reduce(Summary::default, Summary::and);
    if summary.has_loops_or_repeats {
        connections.dedup();
        connections.retain(|c| c.from != c.to);
    }
    summary
}

#[inline]
fn sort_simultaneous(connections: &mut [Connection]) -> Summary {
    // As `Ord` has it, but with one comparison where that would make several.
    connections.sort_unstable_by_key(|c| {
        let ends = u64::from(c.from.id()) << 32 | u64::from(c.to.id());
        (u128::from(c.travel) << 64 | u128::from(ends), c.end)
    });
    let (mut summary, mut previous) = (Summary::default(), None);
    for c in connections.iter() {
        if c.from == c.to || previous.replace(c) == Some(c) {
            summary.has_loops_or_repeats = true;
        } else {
            summary.last_arrival = summary.last_arrival.max(Some(c.arrival(c.end)));
            summary.has_windows |= c.start < c.end;
        }
    }
    summary
}

/// Lists `row(0)` to `row(count - 1)`, by departure if a departure and a position fit one word.
/// Sorting those words moves a quarter of the bytes that sorting the connections would. `load` is told
/// of a row shortly before that is needed.
pub(crate) fn gather(
    count: usize,
    row: impl Fn(usize) -> Connection + Sync,
    load: impl Fn(usize) + Sync,
) -> Vec<Connection> {
    let positions = || (0..count).into_par_iter().with_min_len(PARALLEL_RUN);
    let start = |index| row(index).start;
    let mut connections = room(count);
    if !positions().all(|index| index == 0 || start(index - 1) <= start(index)) {
        let extremes = positions().map(|index| (start(index), start(index)));
        let (first, last) = extremes.reduce(
            || (Time::MAX, Time::MIN),
            |a, b| (a.0.min(b.0), a.1.max(b.1)),
        );
        let index_bits = count.ilog2() + 1;
        if last.abs_diff(first).leading_zeros() >= index_bits {
            let mut words = room(count);
            words.par_extend(
                positions().map(|index| start(index).abs_diff(first) << index_bits | index as u64),
            );
            words.par_sort_unstable();
            let mask = (1 << index_bits) - 1;
            let source = |position: usize| (words[position.min(count - 1)] & mask) as usize;
            connections.par_extend(positions().map(|position| {
                load(source(position + AHEAD));
                row(source(position))
            }));
            return connections;
        }
    }
    connections.par_extend(positions().map(&row));
    connections
}

/// An empty list with room for `count` items, on huge pages where they can be had.
pub(crate) fn room<T>(count: usize) -> Vec<T> {
    #[cfg_attr(not(feature = "io"), expect(unused_mut, reason = "only `io` can ask"))]
    let mut items = Vec::with_capacity(count);
    #[cfg(feature = "io")]
    crate::io::huge_pages::advise(&mut items);
    items
}
