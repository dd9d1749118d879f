//! Branch and bound on the 2-CNF form: each decision says whether a vertex has started, or has not
//! yet ended, at one of its times.

use std::sync::Arc;

use tgraph_core::work::{Halt, Meter};

use super::certificate::Certificate;
use super::decision::{Decision, branching_decisions};
use super::prices::raise_prices;
use super::subproblem::{Duty, Priced, Subproblem};
use crate::instance::{Instance, Ranks};
use crate::tuning::branching::PASSES;
use crate::tuning::work::PASS_WORK;

/// Pays for `passes` passes over `problem`, unless the work is already over.
fn spend(meter: &mut Meter<'_>, problem: &Subproblem, passes: u64) -> Result<(), Halt> {
    if meter.is_over() {
        return Err(Halt::OutOfWork);
    }
    // Setting up a pass costs as much as a few contacts.
    meter.charge((problem.contacts.len() as u64 + 4) * passes * PASS_WORK);
    Ok(())
}

/// A branch that is still to be searched.
#[derive(Clone)]
struct Node {
    parent: Arc<Subproblem>,
    decision: Option<Decision>,
    /// The cost of the first `trail_length` duties of the trail, which lead to `parent`.
    paid: u128,
    trail_length: usize,
    bound: u128,
    /// The contacts that this node and its ancestors keep in memory.
    contacts_held: usize,
}

/// A depth-first search that can pause and go on.
pub(crate) struct BranchAndBound {
    stack: Vec<Node>,
    trail: Vec<Duty>,
    /// Only covers shorter than this are of interest.
    cutoff: u128,
    found: Option<Vec<Duty>>,
}

impl BranchAndBound {
    pub(super) fn new(problem: Subproblem) -> Self {
        let root = Node {
            contacts_held: problem.contacts.len(),
            parent: Arc::new(problem),
            decision: None,
            paid: 0,
            trail_length: 0,
            bound: 0,
        };
        Self {
            stack: vec![root],
            trail: Vec::new(),
            cutoff: u128::MAX,
            found: None,
        }
    }

    /// No cover is shorter.
    pub(crate) fn lower_bound(&self) -> u128 {
        self.stack
            .iter()
            .map(|node| node.bound)
            .fold(self.cutoff, u128::min)
    }

    /// Searches on for covers shorter than `cutoff`, and returns the best that it meets.
    pub(crate) fn better_cover(
        &mut self,
        instance: &Instance,
        cutoff: u128,
        meter: &mut Meter<'_>,
    ) -> Option<Vec<Ranks>> {
        let duties = self.run(cutoff, meter)?;
        let mut cover = vec![Ranks::NONE; instance.vertex_count()];
        for (vertex, tick) in duties {
            let rank = instance.ticks.partition_point(|&earlier| earlier < tick);
            cover[vertex as usize].include(rank as u32);
        }
        Some(cover)
    }

    fn run(&mut self, cutoff: u128, meter: &mut Meter<'_>) -> Option<Vec<Duty>> {
        self.cutoff = self.cutoff.min(cutoff);
        let most_contacts = meter.budget().memory_limit() / 8 / size_of::<Priced>() as u64;
        while let Some(node) = self.stack.pop() {
            if node.contacts_held as u64 > most_contacts || self.expand(&node, meter).is_err() {
                self.stack.push(node);
                break;
            }
        }
        self.found.take()
    }

    fn expand(&mut self, node: &Node, meter: &mut Meter<'_>) -> Result<(), Halt> {
        self.trail.truncate(node.trail_length);
        let mut bound = node.bound;
        let mut paid = node.paid;
        let mut duties = node
            .decision
            .map_or_else(Vec::new, |decision| decision.duties(&node.parent));
        let mut current = Arc::clone(&node.parent);
        while bound < self.cutoff {
            let mut problem = self.assign(&current, &duties, &mut paid, meter)?;
            if paid >= self.cutoff {
                break;
            }
            if problem.contacts.is_empty() {
                self.cutoff = paid;
                self.found = Some(self.trail.clone());
                break;
            }
            // The rest of a node costs about as much as its passes, which charge their own work.
            spend(meter, &problem, PASSES)?;
            // The bound has this much to gain at each member, so it must be about this precise.
            let slack = (self.cutoff - bound.max(paid)) as f64 / problem.members.len() as f64;
            raise_prices(&mut problem, PASSES, (2.0 * slack, 0.6 * slack), meter);
            let Some((problem, certificate)) =
                self.solve_all_but_largest(problem, &mut paid, meter)?
            else {
                break;
            };
            bound = bound.max(paid + certificate.bound());
            let (forced, margins) = certificate.consequences(&problem, self.cutoff - paid);
            current = Arc::new(problem);
            duties = forced;
            if duties.is_empty() {
                let decisions = branching_decisions(&current, &margins, 2.0 * slack);
                self.stack.extend(decisions.map(|decision| Node {
                    parent: Arc::clone(&current),
                    decision: Some(decision),
                    paid,
                    trail_length: self.trail.len(),
                    bound,
                    contacts_held: node.contacts_held + current.contacts.len(),
                }));
                break;
            }
        }
        Ok(())
    }

    /// What remains after `duties`, and after all that then become free.
    fn assign(
        &mut self,
        problem: &Subproblem,
        duties: &[Duty],
        paid: &mut u128,
        meter: &mut Meter<'_>,
    ) -> Result<Subproblem, Halt> {
        spend(meter, problem, 1)?;
        let (mut rest, cost) = problem.after(duties, &mut self.trail);
        *paid += cost;
        loop {
            let free = rest.free_duties();
            if free.is_empty() {
                return Ok(rest);
            }
            spend(meter, &rest, 1)?;
            rest = rest.after(&free, &mut self.trail).0;
        }
    }

    /// Solves the smaller components and returns the largest, or `None` if the cutoff is reached.
    /// Each nested search has at most half of the contacts, so at most 31 are open at once.
    fn solve_all_but_largest(
        &mut self,
        problem: Subproblem,
        paid: &mut u128,
        meter: &mut Meter<'_>,
    ) -> Result<Option<(Subproblem, Certificate)>, Halt> {
        let certified = |part| {
            let certificate = Certificate::new(&part);
            (part, certificate)
        };
        let mut parts: Vec<_> = problem
            .into_components()
            .into_iter()
            .map(certified)
            .collect();
        let mut unpaid: u128 = parts
            .iter()
            .map(|(_, certificate)| certificate.bound())
            .sum();
        if *paid + unpaid >= self.cutoff {
            return Ok(None);
        }
        let largest = parts.pop();
        for (part, certificate) in parts {
            unpaid -= certificate.bound();
            let mut search = Self::new(part);
            let found = search.run(self.cutoff - *paid - unpaid, meter);
            if !search.stack.is_empty() {
                return Err(Halt::OutOfWork);
            }
            let Some(duties) = found else { return Ok(None) };
            self.trail.extend(duties);
            *paid += search.cutoff;
        }
        Ok(largest)
    }
}
