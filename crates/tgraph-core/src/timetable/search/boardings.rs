//! Finds the boardings that a search has not yet taken, or only after more rides.

use super::frame::Frame;
use crate::timetable::leaders;
use crate::timetable::network::{Boarding, Network};
use crate::timetable::slots::Gate;
use crate::{Budget, Error, Time, Window};

/// The boardings that are left. A level is a number of rides, or 0 where rides are not compared.
pub(super) struct Boardings<'a> {
    network: &'a Network,
    /// See [`leaders::departures`]. None with a longest wait, which can make a later run the better.
    leaders: Option<&'a [Time]>,
    /// For each gate, a time and a level from which all its boardings have been taken.
    opened: Vec<(Time, u32)>,
    /// None where `opened` says all: with one level, and no longest wait.
    taken: Option<Levels>,
}

impl<'a> Boardings<'a> {
    /// The most memory that it needs.
    pub(super) fn bytes(network: &Network) -> u128 {
        let levels = 8 * network.boardings.items().len().next_power_of_two();
        (levels + 16 * network.gates.count()) as u128
    }

    pub(super) fn new(frame: &Frame<'a>, has_levels: bool, budget: &Budget) -> Result<Self, Error> {
        let network = frame.network;
        let may_wait = frame.query.max_wait.is_none();
        if may_wait && network.leaders.get().is_none() {
            budget.check_memory(leaders::bytes(network))?;
        }
        let leaders = || &**network.leaders.get_or_init(|| leaders::departures(network));
        let count = network.boardings.items().len();
        Ok(Self {
            network,
            leaders: may_wait.then(leaders),
            opened: vec![(Time::MAX, 0); network.gates.count()],
            taken: (has_levels || !may_wait).then(|| Levels::new(count)),
        })
    }

    /// Takes what leaves through `gate` at these times, and adds to `hops` what is worth riding.
    ///
    /// With no longest wait, what leaves after those times must be of no use from now on.
    #[inline]
    pub(super) fn take(&mut self, gate: Gate, mut times: Window, level: u32, hops: &mut Vec<u32>) {
        if self.leaders.is_some() {
            let (opened, opened_level) = self.opened[gate as usize];
            if opened_level <= level {
                times.end = times.end.min(opened - 1);
            }
            if times.start > times.end {
                return;
            }
            self.opened[gate as usize] = (times.start, level);
        }
        let all = self.network.boardings.items();
        let mut left = self.network.boardings.range(gate as usize);
        left.start += all[left.clone()].partition_point(|it| it.departure < times.start);
        loop {
            let position =
                (self.taken.as_ref()).map_or(left.start, |it| it.next(left.start, level));
            if position >= left.end {
                return;
            }
            let Boarding { departure, hop } = all[position];
            if departure > times.end {
                return;
            }
            if let Some(taken) = &mut self.taken {
                taken.lower(position, level);
            }
            if (self.leaders).is_none_or(|leaders| leaders[position] < times.start) {
                hops.push(hop);
            }
            left.start = position + 1;
        }
    }
}

/// For each position, the least level at which it was taken, in a segment tree of maxima.
struct Levels {
    /// In heap order from 1, with the leaves in the second half.
    nodes: Vec<u32>,
}

impl Levels {
    fn new(count: usize) -> Self {
        Self {
            nodes: vec![u32::MAX; 2 * count.next_power_of_two()],
        }
    }

    /// The first position from `start` on that was not taken at `level` or below. It may lie past
    /// the last real one.
    #[inline]
    fn next(&self, start: usize, level: u32) -> usize {
        let leaves = self.nodes.len() / 2;
        if start >= leaves {
            return leaves;
        }
        let mut node = leaves + start;
        while self.nodes[node] <= level {
            // On to the largest subtree that starts just after this one.
            node += 1;
            node >>= node.trailing_zeros();
            if node == 1 {
                return leaves;
            }
        }
        while node < leaves {
            node = 2 * node + usize::from(self.nodes[2 * node] <= level);
        }
        node - leaves
    }

    #[inline]
    fn lower(&mut self, position: usize, level: u32) {
        let mut node = self.nodes.len() / 2 + position;
        self.nodes[node] = level;
        while node > 1 {
            let most = self.nodes[node].max(self.nodes[node ^ 1]);
            node /= 2;
            if self.nodes[node] == most {
                break;
            }
            self.nodes[node] = most;
        }
    }
}
