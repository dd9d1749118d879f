//! Branch and bound on the 2-CNF form: each decision says whether a vertex has started, or has not
//! yet ended, at one of its times.

use std::sync::Arc;

use tgraph_core::work::{Halt, Meter};

use super::certificate::Certificate;
use super::decision::{Decision, branching_decisions};
use super::prices::raise_prices;
use super::subproblem::{Duty, Priced, Subproblem};
use crate::instance::{Instance, Ranks};
use crate::tuning::prices::NODE_PASSES;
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
        self.cutoff = self.cutoff.min(cutoff);
        let most_contacts = meter.budget().memory_limit() / 8 / size_of::<Priced>() as u64;
        while let Some(node) = self.stack.pop() {
            if node.contacts_held as u64 > most_contacts || self.expand(&node, meter).is_err() {
                self.stack.push(node);
                break;
            }
        }
        let duties = self.found.take()?;
        let mut cover = vec![Ranks::NONE; instance.vertex_count()];
        for (vertex, tick) in duties {
            let rank = instance.ticks.partition_point(|&earlier| earlier < tick);
            cover[vertex as usize].include(rank as u32);
        }
        Some(cover)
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
            spend(meter, &problem, NODE_PASSES)?;
            // The bound has this much to gain at each member, so it must be about this precise.
            let slack = (self.cutoff - bound.max(paid)) as f64 / problem.members.len() as f64;
            raise_prices(&mut problem, NODE_PASSES, (2.0 * slack, 0.6 * slack), meter);
            let certificate = Certificate::new(&problem);
            bound = bound.max(paid + certificate.bound());
            if bound >= self.cutoff {
                break;
            }
            // Reduced-cost fixing: a duty is forced if the bound without it reaches the cutoff.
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
}
