//! The 2-CNF form of the problem, as a graph of conflicts.
//!
//! A literal says that a vertex has ended before a time, or has not yet started. The span is the
//! vertices' lifetimes, less the time for which literals hold. Two literals conflict if together they
//! leave a contact uncovered, or leave one vertex no time at all.

use std::ops::Range;

use tgraph_core::groups::Groups;

use crate::instance::Instance;

/// Chain `2v` holds the literals "`v` has ended before this rank". Chain `2v + 1` holds "`v` starts
/// after it", with the ranks reversed. In both, a literal implies all deeper ones, so a conflict
/// holds for all shallower ones too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Literal {
    pub(super) chain: u32,
    pub(super) depth: u32,
}

/// The contacts of a pair. Of a vertex with itself: all of its contacts.
#[derive(Clone, Copy)]
pub(super) struct Meeting {
    pub(super) other: u32,
    /// The depth of the deepest contact, in each kind of chain.
    deepest: [u32; 2],
    /// Where their ranks lie.
    first: u32,
    after: u32,
}

pub(super) struct Conflicts {
    /// For each vertex, in the order of the other ends.
    meetings: Groups<Meeting>,
    ranks: Vec<u32>,
    last_rank: u32,
}

impl Conflicts {
    pub(super) fn new(instance: &Instance) -> Self {
        let last_rank = instance.ticks.len() as u32 - 1;
        let (mut meetings, mut ranks, mut own) = (Vec::new(), Vec::new(), Vec::new());
        for vertex in instance.vertices() {
            let slots = instance.slots_in(instance.row(vertex));
            own.clear();
            own.extend(slots.iter().map(|slot| (vertex, slot.rank)));
            own.dedup();
            own.extend(slots.iter().map(|slot| (slot.other, slot.rank)));
            own.sort_by_key(|&(other, _)| other);
            for run in own.chunk_by(|a, b| a.0 == b.0) {
                let first = ranks.len() as u32;
                ranks.extend(run.iter().map(|&(_, rank)| rank));
                let deepest = [run[run.len() - 1].1, last_rank - run[0].1];
                let meeting = Meeting {
                    other: run[0].0,
                    deepest,
                    first,
                    after: ranks.len() as u32,
                };
                meetings.push((vertex as usize, meeting));
            }
        }
        let meetings = Groups::new(instance.vertex_count(), meetings.iter().copied());
        Self {
            meetings,
            ranks,
            last_rank,
        }
    }

    pub(super) fn chains(&self) -> Range<u32> {
        0..2 * self.meetings.count() as u32
    }

    #[inline]
    pub(super) fn meetings(&self, chain: u32) -> &[Meeting] {
        self.meetings.get(chain as usize / 2)
    }

    /// The deepest literal in conflict with `literal`, among those of this kind of the other end.
    #[inline]
    pub(super) fn against(&self, literal: Literal, meeting: Meeting, kind: u32) -> Option<Literal> {
        let (own_kind, chain) = (literal.chain % 2, 2 * meeting.other + kind);
        let is_self = meeting.other == literal.chain / 2;
        let deepest = meeting.deepest[own_kind as usize];
        if chain == literal.chain || (deepest < literal.depth && !is_self) {
            return None;
        }
        if kind == own_kind {
            return Some(Literal {
                chain,
                depth: deepest,
            });
        }
        // The first contact that `literal` gives up, or the last that its own vertex may keep.
        let ranks = &self.ranks[meeting.first as usize..meeting.after as usize];
        let depth = if own_kind == 0 {
            let kept = ranks.partition_point(|&rank| rank < literal.depth);
            self.last_rank - ranks[kept.checked_sub(usize::from(is_self))?]
        } else {
            let given_up = ranks.partition_point(|&rank| rank <= self.last_rank - literal.depth);
            *ranks.get(given_up + usize::from(is_self) - 1)?
        };
        Some(Literal { chain, depth })
    }

    /// The depth of the deepest literal of `chain` that is in conflict with `literal`.
    #[inline]
    pub(super) fn reach(&self, literal: Literal, chain: u32) -> Option<u32> {
        let meetings = self.meetings(literal.chain);
        let index = meetings
            .binary_search_by_key(&(chain / 2), |meeting| meeting.other)
            .ok()?;
        Some(self.against(literal, meetings[index], chain % 2)?.depth)
    }

    /// Moves each literal as deep as it can go and keep its conflicts with its `rivals`. An
    /// inequality on them then says more.
    pub(super) fn deepen<I: Iterator<Item = usize>>(
        &self,
        literals: &mut [Literal],
        rivals: impl Fn(usize) -> I,
    ) {
        for index in 0..literals.len() {
            let chain = literals[index].chain;
            if let Some(Some(depth)) = rivals(index)
                .map(|rival| self.reach(literals[rival], chain))
                .min()
            {
                literals[index].depth = depth;
            }
        }
    }

    /// The conflicts of the first and the last contact of each pair.
    pub(super) fn outermost(&self) -> impl Iterator<Item = [Literal; 2]> {
        self.chains().flat_map(|chain| {
            let later = self
                .meetings(chain)
                .iter()
                .filter(move |meeting| meeting.other > chain / 2);
            later.map(move |meeting| {
                let depth = meeting.deepest[chain as usize % 2];
                [chain, 2 * meeting.other + chain % 2].map(|chain| Literal { chain, depth })
            })
        })
    }
}
