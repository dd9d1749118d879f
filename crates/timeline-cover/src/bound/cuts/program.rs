//! The linear program of the inequalities found so far.
//!
//! It has a variable only for a literal that some inequality names. Each step keeps the chains in order
//! exactly, by isotonic regression, so long chains do not slow it down.

use std::ops::Range;

use tgraph_core::work::{Halt, Meter};
use tgraph_search::lp::{self, Pace, Row};

use super::conflicts::Literal;
use super::inequalities::Inequalities;
use super::isotonic::Chains;
use crate::bound::scale::{ONE, fixed, whole_ticks};
use crate::instance::Instance;
use crate::tuning::cuts::IDLE_ROUNDS;

pub(super) struct Program {
    /// The variables, in order, so that each chain is a run. The value of each says how true it is,
    /// and also stands for the shallower literals that no inequality names.
    literals: Vec<Literal>,
    chains: Chains,
    lp: lp::Program,
}

/// How far a literal lies from the end of time at which its chain is shallow.
fn distance(instance: &Instance, literal: Literal) -> u64 {
    if literal.chain.is_multiple_of(2) {
        instance.tick(literal.depth)
    } else {
        instance.horizon() - instance.ticks[instance.ticks.len() - 1 - literal.depth as usize]
    }
}

/// The literal of the chain's shallowest contact, which never holds.
pub(super) fn never(instance: &Instance, chain: u32) -> Literal {
    let ranks = instance.ranks_of(instance.row(chain / 2));
    let depths = [ranks.first, instance.ticks.len() as u32 - 1 - ranks.last];
    Literal {
        chain,
        depth: depths[chain as usize % 2],
    }
}

impl Program {
    /// A program of pairs of literals, of which at most one holds.
    pub(super) fn new(instance: &Instance, pairs: &Inequalities) -> Self {
        let mut program = Self {
            literals: Vec::new(),
            chains: Chains::default(),
            lp: lp::Program::new(Vec::new(), Vec::new()),
        };
        program.renew(instance, pairs);
        program.guess(instance);
        program
    }

    /// The work of one step.
    pub(super) fn step_work(&self) -> u64 {
        self.lp.step_work(&self.chains)
    }

    pub(super) fn member_count(&self) -> usize {
        self.lp.entry_count()
    }

    fn positions(&self, chain: u32) -> Range<usize> {
        self.chains.offsets[chain as usize]..self.chains.offsets[chain as usize + 1]
    }

    /// The literals of a chain that some inequality names, with their values.
    pub(super) fn chain(&self, chain: u32) -> impl Iterator<Item = (Literal, f32)> {
        self.positions(chain)
            .map(|index| (self.literals[index], self.lp.values()[index] as f32))
    }

    /// The cliques of three or more that have a positive dual.
    pub(super) fn tight_cliques(&self) -> impl Iterator<Item = impl Iterator<Item = Literal>> {
        let is_wanted = |row: &Row<'_>| row.dual > 0.0 && row.limit == 1 && row.plus.len() > 2;
        let cliques = self.lp.rows().filter(is_wanted);
        cliques.map(|row| row.plus.iter().map(|&one| self.literals[one as usize]))
    }

    /// Drops the inequalities that have long been slack, and adds those that are new.
    pub(super) fn renew(&mut self, instance: &Instance, added: &Inequalities) {
        self.lp.retain_rows(|row, _| row.idle_runs < IDLE_ROUNDS);
        let old = std::mem::take(&mut self.literals);
        let mut is_named = vec![false; old.len()];
        for &member in self.lp.rows().flat_map(|row| row.plus) {
            is_named[member as usize] = true;
        }
        let named = old.iter().zip(is_named).filter(|&(_, is_named)| is_named);
        self.literals.extend(named.map(|(literal, _)| literal));
        self.literals.extend(&added.literals);
        self.literals.sort();
        self.literals.dedup();
        self.chains.offsets = (0..=2 * instance.vertex_count() as u32)
            .map(|chain| self.literals.partition_point(|one| one.chain < chain))
            .collect();

        // A new literal has the value of the next deeper one, or holds if there is none.
        let mut values = Vec::with_capacity(self.literals.len());
        let mut places = vec![0; old.len()];
        let mut next = 0;
        for (literal, place) in self.literals.iter().zip(0..) {
            next += old[next..].iter().take_while(|&one| one < literal).count();
            let deeper = old.get(next).filter(|one| one.chain == literal.chain);
            values.push(deeper.map_or(1.0, |_| self.lp.values()[next]));
            if deeper == Some(literal) {
                places[next] = place;
            }
        }
        self.lp.renumber(&places, self.gains(instance), values);

        let place = |literal: &Literal| {
            let positions = self.positions(literal.chain);
            let before = self.literals[positions.clone()].partition_point(|one| one < literal);
            (positions.start + before) as u32
        };
        let members: Vec<u32> = added.literals.iter().map(place).collect();
        let rows = added.list.iter();
        (self.lp).add_rows(rows.map(|(range, most)| Row::new(&members[range.clone()], &[], *most)));
    }

    /// A warm start: each chain shares out half of its lifetime among the duals of its pairs.
    fn guess(&mut self, instance: &Instance) {
        let mut counts = vec![0u32; 2 * instance.vertex_count()];
        let chain = |member: u32| self.literals[member as usize].chain;
        for &member in self.lp.rows().flat_map(|row| row.plus) {
            counts[chain(member) as usize] += 1;
        }
        let share = |member: u32| {
            let lifetime = instance.length(instance.ranks_of(instance.row(chain(member) / 2)));
            lifetime as f64 / f64::from(counts[chain(member) as usize])
        };
        let mut warm = lp::Program::new(self.gains(instance), self.lp.values().to_vec());
        warm.add_rows(self.lp.rows().map(|mut row| {
            row.dual = 0.5 * share(row.plus[0]).min(share(row.plus[1]));
            row
        }));
        self.lp = warm;
    }

    fn gains(&self, instance: &Instance) -> Vec<f64> {
        let weights = self.weights(instance).into_iter();
        weights.map(|weight| weight as f64).collect()
    }

    /// The time for which each literal stands.
    fn weights(&self, instance: &Instance) -> Vec<u64> {
        let mut weights = Vec::with_capacity(self.literals.len());
        for chain in self.literals.chunk_by(|a, b| a.chain == b.chain) {
            let mut passed = distance(instance, never(instance, chain[0].chain));
            for &literal in chain {
                let reached = distance(instance, literal).max(passed);
                weights.push(reached - std::mem::replace(&mut passed, reached));
            }
        }
        weights
    }

    /// Makes this many steps. A larger `pace` moves the duals more, and the values less.
    pub(super) fn iterate(
        &mut self,
        steps: u32,
        pace: f64,
        meter: &mut Meter<'_>,
    ) -> Result<(), Halt> {
        (self.lp).iterate(&mut self.chains, steps, Pace::Proportional(pace), meter)
    }

    /// What the duals prove, in exact arithmetic: no cover is shorter, in units.
    pub(super) fn bound(&self, instance: &Instance) -> u128 {
        let mut profits: Vec<i128> = self
            .weights(instance)
            .into_iter()
            .map(|weight| i128::from(weight) * ONE)
            .collect();
        let mut value = 0;
        for row in self.lp.rows() {
            let dual = fixed(row.dual);
            value -= dual * i128::from(row.limit);
            for &member in row.plus {
                profits[member as usize] -= dual;
            }
        }
        for chain in 0..2 * instance.vertex_count() as u32 {
            // The literals that hold are the deepest ones, with all beyond the last that is named.
            let positions = self.positions(chain);
            let gains = profits[positions.clone()]
                .iter()
                .rev()
                .scan(0, |sum, profit| {
                    *sum += profit;
                    Some(*sum)
                });
            let shallowest = distance(instance, never(instance, chain));
            let named = self.literals[positions].last().map_or(0, |&last| {
                distance(instance, last).saturating_sub(shallowest)
            });
            value += i128::from(named) * ONE - gains.fold(0, i128::max);
            // The two chains of a vertex share its lifetime.
            if chain.is_multiple_of(2) {
                value -=
                    i128::from(instance.length(instance.ranks_of(instance.row(chain / 2)))) * ONE;
            }
        }
        whole_ticks(value)
    }
}
