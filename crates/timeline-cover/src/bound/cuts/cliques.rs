//! Literals that are all in conflict, of which at most one holds.

use rand::RngExt;
use rand::seq::SliceRandom;
use tgraph_core::random::Stream;
use tgraph_core::work::Meter;

use super::conflicts::{Conflicts, Literal};
use super::inequalities::Inequalities;
use super::levels::{Level, Levels};
use crate::tuning::cuts::{LARGEST_CLIQUE, LEAST_VIOLATION, NOISE};
use crate::tuning::work::LOOKUP_WORK;

/// A chain that can still join the clique.
struct Candidate {
    /// Its deepest level that is in conflict with every member.
    level: usize,
    /// Scales its value, so that each search finds other cliques.
    luck: f32,
}

pub(super) struct CliqueSearch<'a> {
    conflicts: &'a Conflicts,
    levels: &'a Levels,
    candidates: Vec<Candidate>,
    members: Vec<Level>,
}

impl<'a> CliqueSearch<'a> {
    pub(super) fn new(conflicts: &'a Conflicts, levels: &'a Levels) -> Self {
        Self {
            conflicts,
            levels,
            candidates: Vec::new(),
            members: Vec::new(),
        }
    }

    /// Grows a clique from one level.
    pub(super) fn grow_from(
        &mut self,
        seed: usize,
        random: &mut Stream,
        meter: &mut Meter<'_>,
        found: &mut Inequalities,
    ) {
        self.members.clear();
        self.members.push(self.levels.list[seed]);
        self.grow(random, meter, found);
    }

    /// Grows a clique from a part of one that has a price, and so is nearly violated.
    pub(super) fn regrow(
        &mut self,
        clique: impl Iterator<Item = Literal>,
        random: &mut Stream,
        meter: &mut Meter<'_>,
        found: &mut Inequalities,
    ) {
        self.members.clear();
        let levels = clique.filter_map(|literal| self.levels.up_to(literal).last());
        self.members
            .extend(levels.map(|level| self.levels.list[level]));
        if self.members.len() > 2 {
            self.members.shuffle(random);
            let count = self.members.len();
            self.members.truncate(random.random_range(count / 2..count));
            self.grow(random, meter, found);
        }
    }

    /// Adds members greedily, and keeps the clique if the values violate it.
    fn grow(&mut self, random: &mut Stream, meter: &mut Meter<'_>, found: &mut Inequalities) {
        let conflicts = self.conflicts;
        let levels = self.levels;
        self.members
            .sort_by_key(|member| conflicts.meetings(member.literal.chain).len());
        let first = self.members[0].literal;
        self.candidates.clear();
        levels.rivals(conflicts, first, |rivals| {
            let luck = 1.0 - NOISE * random.random::<f32>();
            self.candidates.push(Candidate {
                level: rivals.end - 1,
                luck,
            });
        });
        meter.charge(LOOKUP_WORK * conflicts.meetings(first.chain).len() as u64);
        for index in 1..LARGEST_CLIQUE {
            if index == self.members.len() {
                let score = |one: &&Candidate| (levels.list[one.level].value * one.luck).to_bits();
                let Some(best) = self.candidates.iter().max_by_key(score) else {
                    break;
                };
                self.members.push(levels.list[best.level]);
            }
            let member = self.members[index].literal;
            meter.charge(LOOKUP_WORK * self.candidates.len() as u64);
            self.candidates.retain_mut(|candidate| {
                let Literal { chain, depth } = levels.list[candidate.level].literal;
                let reach = conflicts.reach(member, chain);
                let rivals = reach.map(|reach| {
                    levels.up_to(Literal {
                        chain,
                        depth: depth.min(reach),
                    })
                });
                rivals
                    .and_then(Iterator::last)
                    .map(|level| candidate.level = level)
                    .is_some()
            });
        }
        if self.members.iter().map(|member| member.value).sum::<f32>() > 1.0 + LEAST_VIOLATION {
            let mut clique: Vec<_> = self.members.iter().map(|member| member.literal).collect();
            let size = clique.len();
            meter.charge(LOOKUP_WORK * (size * size) as u64);
            conflicts.deepen(&mut clique, |index| {
                (0..size).filter(move |&other| other != index)
            });
            found.push(&clique, 1);
        }
    }
}
