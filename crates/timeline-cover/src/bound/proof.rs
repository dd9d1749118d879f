//! The work on the bound of one component, with one interval for each vertex.

use tgraph_core::work::Meter;
use tgraph_core::{Budget, random};

use super::branch::BranchAndBound;
use super::certificate::{Certificate, suggested_cover};
use super::cuts::Cuts;
use super::packing::Packing;
use super::prices::raise_prices;
use super::subproblem::{Duty, Subproblem};
use crate::instance::{Instance, Ranks};
use crate::tuning::cuts::{
    BYTES_PER_CONTACT, BYTES_PER_MEMBER, BYTES_PER_PAIR, FAIR_EFFORT, LEAST_WORK_PER_PAIR,
    PACKING_BYTES, THRESHOLDS,
};
use crate::tuning::prices::{MOST_PASSES, PASS_WORK};

/// The work on the lower bound of one component.
#[derive(Default)]
pub(crate) struct Proof {
    /// No cover is shorter, in units.
    bound: u128,
    price_bound: u128,
    priced: Option<Subproblem>,
    /// The passes of the longest run so far.
    price_passes: u64,
    packing: Option<Box<Packing>>,
    is_past_packing: bool,
    cuts: Option<Box<Cuts>>,
    is_past_cuts: bool,
    /// How many pairs of vertices meet.
    pairs: Option<u64>,
    /// The bytes that cuts may take.
    room: u64,
    search: Option<BranchAndBound>,
}

impl Proof {
    pub(crate) fn new(bound: u128, room: u64) -> Self {
        Self {
            bound,
            room,
            ..Self::default()
        }
    }

    pub(crate) fn bound(&self) -> u128 {
        self.bound
    }

    /// Frees all but the bound.
    pub(crate) fn close(&mut self) {
        *self = Self::new(self.bound, self.room);
    }

    /// Raises the prices on contacts, if `effort` buys a longer run than any before. Says if it did.
    pub(crate) fn price_contacts(
        &mut self,
        instance: &Instance,
        span: u128,
        effort: u64,
        budget: &Budget,
    ) -> bool {
        let passes = (effort / PASS_WORK).min(MOST_PASSES);
        if passes <= self.price_passes || budget.is_exhausted() {
            return false;
        }
        self.price_passes = passes;
        let widths = self.widths(instance, span, passes);
        let priced = self
            .priced
            .get_or_insert_with(|| Subproblem::whole(instance));
        raise_prices(priced, passes, widths, budget);
        self.price_bound = self.price_bound.max(Certificate::new(priced).bound());
        self.bound = self.bound.max(self.price_bound);
        true
    }

    /// Goes on packing contradictory cycles, unless that is done or has fallen far behind.
    pub(crate) fn pack(&mut self, instance: &Instance, effort: u64, budget: &Budget) {
        let contacts = instance.links.len() as u64;
        if self.is_past_packing || contacts * PACKING_BYTES > self.room / 2 || budget.is_exhausted()
        {
            return;
        }
        let packing = self
            .packing
            .get_or_insert_with(|| Box::new(Packing::new(instance)));
        let outcome = packing.raise(
            instance,
            &mut Meter::new(budget, effort.saturating_mul(contacts)),
        );
        self.bound = self.bound.max(packing.bound);
        if outcome.is_ok() || packing.bound < self.bound / 8 {
            (self.packing, self.is_past_packing) = (None, true);
        }
    }

    /// What the prices on contacts alone prove. Branch and bound starts from there.
    pub(crate) fn price_bound(&self) -> u128 {
        self.price_bound
    }

    /// Whether `effort` is enough for cuts, and they have not fallen behind the prices on contacts.
    pub(crate) fn wants_cuts(&mut self, instance: &Instance, effort: u64) -> bool {
        let pairs = *self
            .pairs
            .get_or_insert_with(|| instance.pair_count() as u64);
        let contacts = instance.links.len() as u64;
        effort.saturating_mul(contacts) >= LEAST_WORK_PER_PAIR * pairs
            && !self.is_past_cuts
            && contacts * BYTES_PER_CONTACT + pairs * BYTES_PER_PAIR <= self.room / 2
    }

    /// Whether cuts are untried, or prove less than the prices on contacts so far.
    pub(crate) fn do_cuts_lag(&self) -> bool {
        (self.cuts.as_ref()).is_none_or(|cuts| cuts.bound < self.price_bound)
    }

    /// Goes on with the cutting planes.
    pub(crate) fn cut(
        &mut self,
        instance: &Instance,
        span: u128,
        effort: u64,
        seed: u64,
        budget: &Budget,
    ) {
        if effort == 0 || self.bound >= span || budget.is_exhausted() {
            return;
        }
        let cuts = self
            .cuts
            .get_or_insert_with(|| Box::new(Cuts::new(instance)));
        let mut meter = Meter::new(budget, effort.saturating_mul(instance.links.len() as u64));
        let most_members = (self.room / 2 / BYTES_PER_MEMBER).min(1 << 30) as usize;
        cuts.raise(
            instance,
            span,
            most_members,
            &mut random::stream(seed, u64::MAX / 2),
            &mut meter,
        );
        self.bound = self.bound.max(cuts.bound);
        if cuts.bound < self.price_bound && effort >= FAIR_EFFORT {
            (self.cuts, self.is_past_cuts) = (None, true);
        }
    }

    /// The first and last width of smoothing. A longer run can end narrower.
    fn widths(&self, instance: &Instance, span: u128, passes: u64) -> (f64, f64) {
        let per_vertex = |total: u128| total as f64 / instance.vertex_count() as f64;
        // The span of a poor cover says little about the precision needed; the bound says more.
        let precision = per_vertex(self.bound.max(span.div_ceil(16)));
        (
            0.2 * per_vertex(span),
            (0.5 / passes as f64).min(0.05) * precision,
        )
    }

    /// The cover that the prices on contacts suggest, if there are any.
    pub(crate) fn suggestion(&self, instance: &Instance) -> Option<Vec<Ranks>> {
        Some(suggested_cover(instance, self.priced.as_ref()?))
    }

    /// The covers that the cuts suggest, if there are any.
    pub(crate) fn cut_suggestions(&self, instance: &Instance) -> impl Iterator<Item = Vec<Ranks>> {
        let cuts = self.cuts.iter();
        cuts.flat_map(move |cuts| THRESHOLDS.map(|threshold| cuts.suggestion(instance, threshold)))
    }

    /// Goes on with branch and bound. Returns a cover shorter than `cutoff`, if it meets one.
    pub(crate) fn branch(
        &mut self,
        instance: &Instance,
        cutoff: u128,
        work: u64,
        budget: &Budget,
    ) -> Option<Vec<Ranks>> {
        if work == 0 || self.bound >= cutoff || budget.is_exhausted() {
            return None;
        }
        let search = self.search.get_or_insert_with(|| {
            BranchAndBound::new(
                self.priced
                    .clone()
                    .unwrap_or_else(|| Subproblem::whole(instance)),
            )
        });
        let found = search.run(cutoff, &mut Meter::new(budget, work));
        self.bound = self.bound.max(search.lower_bound());
        found.map(|duties| cover_of(instance, &duties))
    }
}

fn cover_of(instance: &Instance, duties: &[Duty]) -> Vec<Ranks> {
    let mut cover = vec![Ranks::NONE; instance.vertex_count()];
    for &(vertex, tick) in duties {
        let rank = instance.ticks.partition_point(|&earlier| earlier < tick);
        cover[vertex as usize].include(rank as u32);
    }
    cover
}
