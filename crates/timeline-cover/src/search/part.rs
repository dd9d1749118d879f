//! One component, with its best cover and its best bound so far.

use rand::RngExt;
use tgraph_core::{Budget, Vertex, random};

use super::branch::{Allowance, BranchAndBound};
use super::certificate::{Certificate, suggested_cover};
use super::fuse::fuse;
use super::moves::trimmed;
use super::prices::{PASS_WORK, raise_prices};
use super::subproblem::{Duty, Subproblem};
use super::{Goal, tournament};
use crate::components::Component;
use crate::instance::{Instance, Ranks};
use crate::paper::{Decision, decide_span};
use crate::timeline::Timeline;

/// A component of at most this many contacts goes straight to branch and bound.
const TINY: usize = 32;
const TINY_WORK: u64 = 1 << 20;
/// Beyond this many contacts, branch and bound is tried only where the gap is small.
const SMALL: usize = 2000;
/// The bound gains next to nothing from more passes than this.
const MOST_PASSES: u64 = 2000;

pub(super) struct Part {
    vertices: Vec<Vertex>,
    instance: Instance,
    best: Vec<Ranks>,
    /// The span of `best`, in units.
    span: u128,
    proof: Proof,
}

/// The work on the lower bound.
#[derive(Default)]
struct Proof {
    /// In units.
    bound: u128,
    priced: Option<Subproblem>,
    /// The passes of the longest run on the prices.
    passes: u64,
    search: Option<BranchAndBound>,
}

impl Part {
    /// Starts from a greedy cover, or one of span 0 if that exists.
    pub(super) fn new(component: Component, budget: &Budget) -> Self {
        let Component { vertices, contacts } = component;
        let instance = Instance::new(vertices.len(), &contacts);
        drop(contacts);
        let greedy = || trimmed(&instance, &instance.full_cover());
        let (best, bound) = match decide_span(&instance, 0, budget) {
            Decision::Possible(cover) => (cover, 0),
            Decision::Impossible => (greedy(), 1),
            Decision::Stopped => (greedy(), 0),
        };
        Self {
            span: instance.total_length(&best),
            proof: Proof {
                bound,
                ..Proof::default()
            },
            vertices,
            instance,
            best,
        }
    }

    pub(super) fn contact_count(&self) -> usize {
        self.instance.links.len()
    }

    pub(super) fn is_open(&self) -> bool {
        self.proof.bound < self.span
    }

    pub(super) fn lower_bound(&self) -> u128 {
        self.proof.bound * u128::from(self.instance.unit)
    }

    pub(super) fn write_into(&self, timeline: &mut Timeline) {
        for (&vertex, &ranks) in self.vertices.iter().zip(&self.best) {
            if let Some(window) = self.instance.window(ranks) {
                timeline.include_window(vertex, window);
            }
        }
    }

    /// Raises the bound, and leaves the cover as it is.
    pub(super) fn raise_bound(&mut self, effort: u64, budget: &Budget) {
        self.proof
            .reprice(&self.instance, self.span, effort, budget);
        self.proof.priced = None;
    }

    /// Works on both the cover and the bound, for about `effort` units of work per contact.
    pub(super) fn advance(
        &mut self,
        goal: Goal,
        effort: u64,
        (seed, round): (u64, u64),
        budget: &Budget,
    ) {
        let cutoff = self
            .span
            .min((goal.ceiling() / u128::from(self.instance.unit)).saturating_add(1));
        if self.contact_count() <= TINY && self.proof.search.is_none() {
            let found = self.proof.branch(&self.instance, cutoff, TINY_WORK, budget);
            self.absorb(found, budget);
        }
        if self.proof.bound < cutoff {
            let is_in_reach =
                self.contact_count() <= SMALL || self.proof.bound >= self.span - self.span / 50;
            let (searching, branching) = match goal {
                Goal::Proof { .. } => (effort / 8, effort - effort / 8),
                Goal::Cover if is_in_reach => (effort / 2, effort / 2),
                Goal::Cover => (effort, 0),
            };
            let seed =
                random::stream(seed, round << 32 | u64::from(self.vertices[0].id())).random();
            let work = branching.saturating_mul(self.contact_count() as u64);
            let Self {
                instance,
                best,
                proof,
                ..
            } = self;
            let (improved, (suggested, found)) = rayon::join(
                || tournament::improve(instance, best, searching, seed, budget),
                || {
                    // The first passes over the prices gain the most.
let pricing = effort.min(128 + effort / 2);
let priced = proof.reprice(instance, cutoff, pricing, budget);
                    let suggested =
                        priced.map(|whole| trimmed(instance, &suggested_cover(instance, whole)));
                    (suggested, proof.branch(instance, cutoff, work, budget))
                },
            );
            self.span = self.instance.total_length(&improved);
            self.best = improved;
            self.absorb(suggested, budget);
            self.absorb(found, budget);
        }
        if !self.is_open() {
            (self.proof.priced, self.proof.search) = (None, None);
        }
    }

    /// Keeps whatever is better in `cover`.
    fn absorb(&mut self, cover: Option<Vec<Ranks>>, budget: &Budget) {
        if let Some(cover) = cover {
            self.best = fuse(
                &self.instance,
                std::mem::take(&mut self.best),
                cover,
                budget,
            );
            self.span = self.instance.total_length(&self.best);
        }
    }
}

impl Proof {
    /// Raises the prices, if the effort buys more passes than before. Returns them, if time is left.
    fn reprice(
        &mut self,
        instance: &Instance,
        span: u128,
        effort: u64,
        budget: &Budget,
    ) -> Option<&Subproblem> {
        let passes = (effort / PASS_WORK).min(MOST_PASSES);
        if passes <= self.passes || budget.is_exhausted() {
            return None;
        }
        self.passes = passes;
        let priced = self
            .priced
            .get_or_insert_with(|| Subproblem::whole(instance));
        let per_vertex = |total: u128| total as f64 / instance.vertex_count() as f64;
        // The span of a poor cover says little about the precision needed; the bound says more.
        let scale = per_vertex(self.bound.max(span.div_ceil(16)));
        let widths = (
            0.2 * per_vertex(span),
            (0.2 / passes as f64).min(0.05) * scale,
        );
        raise_prices(priced, passes, widths, budget);
        self.bound = self.bound.max(Certificate::new(priced).bound());
        (!budget.is_exhausted()).then_some(priced)
    }

    /// Goes on with branch and bound. Returns a cover shorter than `span`, if it meets one.
    fn branch(
        &mut self,
        instance: &Instance,
        span: u128,
        work: u64,
        budget: &Budget,
    ) -> Option<Vec<Ranks>> {
        if work == 0 || self.bound >= span || budget.is_exhausted() {
            return None;
        }
        let search = self.search.get_or_insert_with(|| {
            BranchAndBound::new(
                self.priced
                    .clone()
                    .unwrap_or_else(|| Subproblem::whole(instance)),
            )
        });
        let found = search.run(span, &mut Allowance { work, budget });
        self.bound = self.bound.max(search.lower_bound());
        found.map(|duties| cover_of(instance, &duties))
    }
}

fn cover_of(instance: &Instance, duties: &[Duty]) -> Vec<Ranks> {
    let mut cover = vec![Ranks::NONE; instance.vertex_count()];
    for &(vertex, tick) in duties {
        cover[vertex as usize]
            .include(instance.ticks.partition_point(|&earlier| earlier < tick) as u32);
    }
    cover
}
