//! Lower bounds on the longest spell, from the rows among the most strained vertices.
//!
//! What such a core needs, the whole needs too. A small core is searched exactly. For any core, the
//! price bound on its total span must fit into its spells.

use std::cmp::Reverse;

use tgraph_core::Budget;
use tgraph_core::work::Meter;

use super::relay::Relay;
use crate::bound::SpellProof;
use crate::rows::{Rows, Spells, longest_span};
use crate::tuning::longest::{CORE_SIZES, PRICED_CORES};

pub(super) struct Cores {
    /// No cover has only shorter spells, in ticks.
    pub(super) bound: u64,
    most_links: usize,
}

impl Cores {
    pub(super) fn new(most_links: usize) -> Self {
        Self {
            bound: 0,
            most_links,
        }
    }

    /// Raises the bound towards `span`. Returns a better cover, if the search of the whole finds one.
    pub(super) fn raise(
        &mut self,
        rows: &Rows,
        strain: &[u64],
        span: u64,
        work: u64,
        budget: &Budget,
    ) -> Option<Spells> {
        let mut order: Vec<u32> = rows.vertices().collect();
        order.sort_by_key(|&vertex| {
            Reverse((strain[vertex as usize], rows.positions(vertex).len()))
        });
        let core = |size: usize| {
            let mut vertices = order[..size].to_vec();
            vertices.sort_unstable();
            rows.among(&vertices)
        };
        let mut meter = Meter::new(budget, work / 2);
        for &size in CORE_SIZES.iter().filter(|&&size| size < order.len()) {
            if self.bound < span && !meter.is_over() {
                let mut share = Meter::new(budget, meter.left() / 2);
                self.search(&core(size), span, &mut share);
                meter.charge(share.spent());
            }
        }
        let found = self.search(rows, span, &mut Meter::new(budget, meter.left()));
        let span = found.as_ref().map_or(span, longest_span);
        for size in (0..PRICED_CORES).map(|halvings| order.len() >> halvings) {
            if self.bound < span && size > 1 && !budget.is_exhausted() {
                self.price(
                    &core(size),
                    span,
                    work / 2 / u64::from(PRICED_CORES),
                    budget,
                );
            }
        }
        found
    }

    /// Bisects for the optimum of `core` below `span`, and returns the best cover of it that it met.
    fn search(&mut self, core: &Rows, span: u64, meter: &mut Meter<'_>) -> Option<Spells> {
        if self.bound >= span || meter.left() < core.count() as u64 {
            return None;
        }
        let relay = Relay::new(core);
        let (mut high, mut found) = (span, None);
        while self.bound < high && !meter.is_over() {
            let middle = self.bound.midpoint(high);
            let mut share = Meter::new(meter.budget(), meter.left() / 2);
            match relay.within(middle, &mut share) {
                Ok(None) => self.bound = middle + 1,
                Ok(Some(cover)) => (high, found) = (longest_span(&cover), Some(cover)),
                // Shorter spells are refuted sooner.
                Err(_) => high = middle,
            }
            meter.charge(share.spent());
        }
        found
    }

    fn price(&mut self, core: &Rows, span: u64, work: u64, budget: &Budget) {
        let spells = core
            .vertices()
            .filter(|&vertex| !core.positions(vertex).is_empty())
            .count();
        let spells = spells as u128 * core.limit as u128;
        if spells > 0 {
            let mut proof = SpellProof::new(self.most_links);
            proof.price(core, spells * u128::from(span) / 2, work, budget);
            self.bound = self.bound.max(proof.bound.div_ceil(spells) as u64);
        }
    }
}
