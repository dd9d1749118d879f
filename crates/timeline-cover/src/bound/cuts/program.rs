//! The linear program of the rules found so far, by the primal-dual method of Chambolle and Pock.
//!
//! It has a variable only for a literal that some rule names. Each step keeps the chains in order
//! exactly, by pooling neighbours that are not, so long chains do not slow it down.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;

use tgraph_core::work::Meter;

use super::conflicts::Literal;
use super::rules::Rules;
use crate::instance::Instance;
use crate::tuning::cuts::{FIRST_VALUE, IDLE_ROUNDS, LITERAL_WORK, RULE_WORK};

/// One unit of the horizon, in the fixed point in which the bound is proved.
const ONE: i128 = 1 << 20;

#[derive(Clone, Copy)]
struct Rule {
    /// Where its members end. They start where those of the rule before end.
    end: u32,
    most: f32,
    /// In units of span.
    price: f32,
    /// The rounds for which it has had no price.
    idle: u32,
    hash: u64,
}

#[derive(Default)]
pub(super) struct Program {
    /// In order, so that each chain is a run.
    literals: Vec<Literal>,
    /// How true each literal is. It also stands for the shallower ones that no rule names.
    values: Vec<f32>,
    /// Where the literals of each chain begin, and at last their number.
    offsets: Vec<usize>,
    rules: Vec<Rule>,
    members: Vec<u32>,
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
    /// The work of one step.
    pub(super) fn step_work(&self) -> u64 {
        self.members.len() as u64
            + RULE_WORK * self.rules.len() as u64
            + LITERAL_WORK * self.literals.len() as u64
    }

    pub(super) fn member_count(&self) -> usize {
        self.members.len()
    }

    fn positions(&self, chain: u32) -> Range<usize> {
        self.offsets[chain as usize]..self.offsets[chain as usize + 1]
    }

    /// The literals of a chain that some rule names, with their values.
    pub(super) fn chain(&self, chain: u32) -> impl Iterator<Item = (Literal, f32)> {
        self.positions(chain)
            .map(|index| (self.literals[index], self.values[index]))
    }

    fn each_rule(&self) -> impl Iterator<Item = (Rule, &[u32])> {
        self.rules.iter().scan(0, |start, &rule| {
            let members = std::mem::replace(start, rule.end as usize)..rule.end as usize;
            Some((rule, &self.members[members]))
        })
    }

    /// The cliques of three or more that have a price.
    pub(super) fn priced_cliques(&self) -> impl Iterator<Item = impl Iterator<Item = Literal>> {
        let cliques = self
            .each_rule()
            .filter(|(rule, members)| rule.idle == 0 && rule.most < 2.0 && members.len() > 2);
        cliques.map(|(_, members)| members.iter().map(|&member| self.literals[member as usize]))
    }

    /// Drops the rules that have long had no price, and adds those that are new.
    pub(super) fn renew(&mut self, instance: &Instance, added: &Rules) {
        let old = std::mem::take(self);
        let kept = || old.each_rule().filter(|(rule, _)| rule.idle < IDLE_ROUNDS);
        let mut is_named = vec![false; old.literals.len()];
        for &member in kept().flat_map(|(_, members)| members) {
            is_named[member as usize] = true;
        }
        let named = old
            .literals
            .iter()
            .zip(is_named)
            .filter_map(|(&literal, is)| is.then_some(literal));
        self.literals = named.chain(added.literals.iter().copied()).collect();
        self.literals.sort();
        self.literals.dedup();
        let chains = 0..=2 * instance.vertex_count() as u32;
        self.offsets = chains
            .map(|chain| self.literals.partition_point(|one| one.chain < chain))
            .collect();

        // A new literal has the value of the next deeper one, or holds if there is none.
        let (mut places, mut next) = (vec![0; old.literals.len()], 0);
        for (&literal, place) in self.literals.iter().zip(0..) {
            next += old.literals[next..]
                .iter()
                .take_while(|&&one| one < literal)
                .count();
            let deeper = old
                .literals
                .get(next)
                .filter(|one| one.chain == literal.chain);
            self.values.push(deeper.map_or(1.0, |_| old.values[next]));
            if deeper == Some(&literal) {
                places[next] = place;
            }
        }
        for (rule, members) in kept() {
            self.members
                .extend(members.iter().map(|&member| places[member as usize]));
            self.rules.push(Rule {
                end: self.members.len() as u32,
                ..rule
            });
        }

        let mut known: HashSet<u64> = self.rules.iter().map(|rule| rule.hash).collect();
        for (members, most) in &added.list {
            let literals = &added.literals[members.clone()];
            let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(literals);
            if known.insert(hash) {
                for literal in literals {
                    let positions = self.positions(literal.chain);
                    let place =
                        self.literals[positions.clone()].partition_point(|one| one < literal);
                    self.members.push((positions.start + place) as u32);
                }
                self.rules.push(Rule {
                    end: self.members.len() as u32,
                    most: *most as f32,
                    price: 0.0,
                    idle: 0,
                    hash,
                });
            }
        }
    }

    /// A start for a program of pairs: each chain shares out half of its lifetime among its rules.
    pub(super) fn guess(&mut self, instance: &Instance) {
        let mut counts = vec![0u32; 2 * instance.vertex_count()];
        let chain = |member: u32| self.literals[member as usize].chain;
        for &member in &self.members {
            counts[chain(member) as usize] += 1;
        }
        let share = |member: u32| {
            let lifetime = instance.length(instance.ranks_of(instance.row(chain(member) / 2)));
            lifetime as f32 / counts[chain(member) as usize] as f32
        };
        for (rule, pair) in self.rules.iter_mut().zip(self.members.chunks(2)) {
            rule.price = 0.5 * share(pair[0]).min(share(pair[1]));
        }
        self.values.fill(FIRST_VALUE);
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

    /// Makes this many steps, and goes on from their mean. A larger `pace` moves the prices more,
    /// and the values less.
    pub(super) fn iterate(
        &mut self,
        instance: &Instance,
        steps: u64,
        pace: f32,
        meter: &mut Meter<'_>,
    ) {
        let weights: Vec<f32> = self
            .weights(instance)
            .into_iter()
            .map(|weight| weight as f32)
            .collect();
        let mean = |total: f64| (total / self.rules.len().max(1) as f64) as f32;
        let typical = mean(
            self.rules
                .iter()
                .map(|rule| f64::from(rule.price * rule.most))
                .sum(),
        )
        .max(0.05 * mean(weights.iter().map(|&weight| f64::from(weight)).sum()))
        .max(1e-3);
        // Steps follow the sizes of the prices, which differ by orders of magnitude.
        let mut masses = vec![1e-3 * pace * typical; weights.len()];
        let mut charges = vec![0.0; weights.len()];
        let rates: Vec<f32> = self
            .each_rule()
            .map(|(rule, members)| {
                let size = pace * (rule.price + typical);
                for &member in members {
                    masses[member as usize] += size;
                    charges[member as usize] += rule.price;
                }
                size / members.len() as f32
            })
            .collect();

        let (mut ahead, mut pools) = (vec![0.0; weights.len()], Vec::new());
        let (mut value_sums, mut price_sums) = (vec![0.0; weights.len()], vec![0.0; rates.len()]);
        let mut total = 0.0;
        for step in 0..steps {
            if step > 0 && meter.is_stopped() {
                break;
            }
            meter.charge(self.step_work());
            // Later steps count for more.
            let share = (step + 1) as f32;
            total += share;
            for index in 0..weights.len() {
                ahead[index] = masses[index] * self.values[index] + weights[index] - charges[index];
            }
            for &[first, after] in self.offsets.array_windows() {
                put_in_order(&mut ahead[first..after], &masses[first..after], &mut pools);
            }
            for ((ahead, value), sum) in ahead.iter_mut().zip(&mut self.values).zip(&mut value_sums)
            {
                *sum += share * *ahead;
                (*value, *ahead) = (*ahead, 2.0 * *ahead - *value);
            }
            charges.fill(0.0);
            let mut start = 0;
            for ((rule, rate), sum) in self.rules.iter_mut().zip(&rates).zip(&mut price_sums) {
                let members = &self.members
                    [std::mem::replace(&mut start, rule.end as usize)..rule.end as usize];
                let held: f32 = members.iter().map(|&member| ahead[member as usize]).sum();
                rule.price = (rule.price + rate * (held - rule.most)).max(0.0);
                *sum += share * rule.price;
                for &member in members {
                    charges[member as usize] += rule.price;
                }
            }
        }
        for (value, sum) in self.values.iter_mut().zip(value_sums) {
            *value = sum / total;
        }
        for (rule, sum) in self.rules.iter_mut().zip(price_sums) {
            rule.idle = if rule.price > 0.0 { 0 } else { rule.idle + 1 };
            rule.price = sum / total;
        }
    }

    /// What the prices prove, in exact arithmetic: no cover is shorter, in units.
    pub(super) fn bound(&self, instance: &Instance) -> u128 {
        let mut profits: Vec<i128> = self
            .weights(instance)
            .into_iter()
            .map(|weight| i128::from(weight) * ONE)
            .collect();
        let mut value = 0;
        for (rule, members) in self.each_rule() {
            let price = (f64::from(rule.price).clamp(0.0, u64::MAX as f64) * ONE as f64) as i128;
            value -= price * rule.most as i128;
            for &member in members {
                profits[member as usize] -= price;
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
        (value.max(0) as u128).div_ceil(ONE as u128)
    }
}

/// Turns moments into the nearest values that rise from 0 to 1, by pooling adjacent violators.
#[inline]
fn put_in_order(moments: &mut [f32], masses: &[f32], pools: &mut Vec<(f32, f32, usize)>) {
    pools.clear();
    for (index, (&moment, &mass)) in moments.iter().zip(masses).enumerate() {
        let mut pool = (moment, mass, index);
        while let Some(before) = pools.pop_if(|before| before.0 * pool.1 >= pool.0 * before.1) {
            pool = (before.0 + pool.0, before.1 + pool.1, before.2);
        }
        pools.push(pool);
    }
    let mut after = moments.len();
    for &(moment, mass, first) in pools.iter().rev() {
        moments[first..after].fill((moment / mass).clamp(0.0, 1.0));
        after = first;
    }
}
