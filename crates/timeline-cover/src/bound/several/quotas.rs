//! How many of a set of stops must be active: one end of an edge, all but one of a clique, and more
//! than half of an odd cycle.

use std::ops::Range;

use tgraph_core::groups::Groups;

use super::slots::Slots;
use crate::tuning::several::ODD_SEARCH_WORK;
use crate::tuning::work::MOST_SCANS;

pub(super) struct Quota {
    members: Range<u32>,
    pub(super) need: u32,
}

#[derive(Default)]
pub(super) struct Quotas {
    pub(super) list: Vec<Quota>,
    members: Vec<u32>,
    /// Where the quotas of each slot begin, and at last their number.
    offsets: Vec<u32>,
}

impl Quotas {
    pub(super) fn new(slots: &Slots) -> Self {
        let mut quotas = Self {
            offsets: vec![0],
            ..Self::default()
        };
        let share = MOST_SCANS + ODD_SEARCH_WORK / slots.links.len().max(1);
        for slot in &slots.list {
            let links = slots.links_of(slot);
            for link in links {
                quotas.push(link.iter().copied(), 1);
            }
            if links.len() >= 3 {
                let first = slot.stops.start;
                let mut snapshot = Snapshot::new(links, slot.stops.clone(), share * links.len());
                snapshot
                    .odd_sets(|set, need| quotas.push(set.iter().map(|stop| first + stop), need));
            }
            quotas.offsets.push(quotas.list.len() as u32);
        }
        quotas
    }

    fn push(&mut self, members: impl Iterator<Item = u32>, need: usize) {
        let start = self.members.len() as u32;
        self.members.extend(members);
        self.list.push(Quota {
            members: start..self.members.len() as u32,
            need: need as u32,
        });
    }

    #[inline]
    pub(super) fn of_slot(&self, slot: usize) -> Range<usize> {
        self.offsets[slot] as usize..self.offsets[slot + 1] as usize
    }

    #[inline]
    pub(super) fn members(&self, quota: usize) -> &[u32] {
        let members = &self.list[quota].members;
        &self.members[members.start as usize..members.end as usize]
    }
}

/// The graph of one slot, with its own ids.
struct Snapshot {
    neighbours: Groups<u32>,
    work_left: usize,
    /// For a stop that the present search has reached: its parent, and whether its depth is odd.
    reached: Vec<Option<(u32, bool)>>,
}

impl Snapshot {
    fn new(links: &[[u32; 2]], stops: Range<u32>, work: usize) -> Self {
        let ways = links.iter().flat_map(|link| {
            let [u, v] = link.map(|stop| stop - stops.start);
            [(u as usize, v), (v as usize, u)]
        });
        let mut neighbours = Groups::new(stops.len(), ways);
        neighbours.sort_each_by_key(|&other| other);
        Self {
            neighbours,
            work_left: work,
            reached: vec![None; stops.len()],
        }
    }

    /// Reports a clique around each edge that has one and is in none so far. Then an odd cycle near
    /// each stop that is in no set so far.
    fn odd_sets(&mut self, mut report: impl FnMut(&[u32], usize)) {
        let count = self.neighbours.count();
        let mut cliques_of = vec![Vec::new(); count];
        let mut members_left = (0..count)
            .map(|stop| self.neighbours.get(stop).len())
            .sum::<usize>();
        let mut cliques = 0;
        for u in 0..count {
            for index in 0..self.neighbours.get(u).len() {
                let v = self.neighbours.get(u)[index] as usize;
                if v < u || self.work_left == 0 || members_left == 0 {
                    continue;
                }
                self.work_left = self.work_left.saturating_sub(cliques_of[u].len());
                if cliques_of[u]
                    .iter()
                    .any(|one| cliques_of[v].binary_search(one).is_ok())
                {
                    continue;
                }
                let clique = self.clique(u as u32, v as u32);
                if clique.len() > 2 {
                    cliques += 1;
                    for &stop in &clique {
                        cliques_of[stop as usize].push(cliques);
                    }
                    members_left = members_left.saturating_sub(clique.len());
                    report(&clique, clique.len() - 1);
                }
            }
        }
        let mut is_used: Vec<bool> = cliques_of
            .iter()
            .map(|cliques| !cliques.is_empty())
            .collect();
        for stop in 0..count {
            if !is_used[stop] && self.work_left > 0 && self.neighbours.get(stop).len() > 1 {
                let cycle = self.odd_cycle(stop as u32, &mut is_used);
                if cycle.len() > 3 {
                    for &stop in &cycle {
                        is_used[stop as usize] = true;
                    }
                    report(&cycle, cycle.len().div_ceil(2));
                }
            }
        }
    }

    fn clique(&mut self, u: u32, v: u32) -> Vec<u32> {
        let of = |stop: u32| self.neighbours.get(stop as usize);
        let fewer = std::cmp::min_by_key(of(u), of(v), |others| others.len());
        let mut clique = vec![u, v];
        for &other in fewer {
            if clique
                .iter()
                .all(|member| of(other).binary_search(member).is_ok())
            {
                clique.push(other);
            }
        }
        self.work_left = self
            .work_left
            .saturating_sub(fewer.len() + clique.len() * clique.len());
        clique
    }

    /// The first odd cycle that a breadth-first search meets. If there is none, all that it reached
    /// is marked as used.
    fn odd_cycle(&mut self, root: u32, is_used: &mut [bool]) -> Vec<u32> {
        self.reached[root as usize] = Some((root, false));
        let mut queue = vec![(root, false)];
        let mut next = 0;
        let mut closing = None;
        while closing.is_none()
            && let Some(&(stop, is_odd)) = queue.get(next)
        {
            next += 1;
            let others = self.neighbours.get(stop as usize);
            self.work_left = self.work_left.saturating_sub(others.len());
            for &other in others {
                match self.reached[other as usize] {
                    Some((_, is_also_odd)) if is_also_odd == is_odd => {
                        closing = Some([stop, other]);
                    }
                    Some(_) => {}
                    None => {
                        self.reached[other as usize] = Some((stop, !is_odd));
                        queue.push((other, !is_odd));
                    }
                }
            }
        }
        // The two ends of the closing edge are equally deep, so they climb in step.
        let mut cycle = Vec::new();
        if let Some(mut ends) = closing {
            while ends[0] != ends[1] {
                cycle.extend(ends);
                ends =
                    ends.map(|stop| self.reached[stop as usize].map_or(root, |(parent, _)| parent));
            }
            cycle.push(ends[0]);
        }
        for (stop, _) in queue {
            self.reached[stop as usize] = None;
            is_used[stop as usize] |= closing.is_none();
        }
        cycle
    }
}
