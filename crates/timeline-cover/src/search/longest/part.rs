//! One component, with the shortest longest spell found and proved so far.

use tgraph_core::work::Meter;
use tgraph_core::{Budget, Vertex};
use tgraph_search::Gain;

use super::within::within;
use crate::Activity;
use crate::reduce::Piece;
use crate::rows::{Rows, Spells, longest_span};
use crate::search::goal::Component;
use crate::search::needs::{Needs, greedy_cover};

pub(super) struct Part {
    vertices: Vec<Vertex>,
    pub(super) rows: Rows,
    pub(super) best: Spells,
    /// The longest span in `best`, in ticks.
    pub(super) span: u64,
    /// No cover of the whole graph has only shorter spells. It is rounded down to ticks.
    pub(super) bound: u64,
    /// The same as a length of time.
    lower_bound: u64,
    /// How often each vertex had more to cover than it could.
    pub(super) strain: Vec<u64>,
}

/// Valid covers, a valid bound in ticks, and the strain in each run of local search.
#[derive(Default)]
pub(super) struct Finding {
    pub(super) covers: Vec<Spells>,
    pub(super) bound: u64,
    pub(super) strains: Vec<Vec<u64>>,
}

impl Part {
    pub(super) fn new(Piece { vertices, rows }: Piece) -> Self {
        let best = greedy_cover(&rows);
        let loads = best.iter().map(|spells| rows.span_of(spells));
        Self {
            span: longest_span(&best),
            bound: 0,
            lower_bound: 0,
            strain: loads.map(|load| load.min(1)).collect(),
            vertices,
            rows,
            best,
        }
    }

    /// Writes the best cover, each spell cut down to what is needed of it.
    pub(super) fn write_into(mut self, timeline: &mut Vec<Activity>) {
        for (index, &vertex) in self.vertices.iter().enumerate() {
            let mut needs = Needs::new(&self.rows, &self.best, index as u32);
            let spells = self.best[index].iter().filter_map(|&one| needs.hull(one));
            self.best[index] = spells.collect();
            let spells = self.best[index].iter();
            timeline.extend(spells.map(|&spell| self.rows.activity(vertex, spell)));
        }
    }

    /// Solves the part exactly, if each vertex has one spell.
    pub(super) fn bisect(&mut self, budget: &Budget) {
        while self.bound < self.span {
            let middle = self.bound.midpoint(self.span);
            match within(&self.rows, middle, &mut Meter::unlimited(budget)) {
                Ok(Some(cover)) => self.keep_if_shorter(cover),
                Ok(None) => self.raise_bound((middle + 1) * self.rows.unit),
                Err(_) => return,
            }
        }
    }

    fn keep_if_shorter(&mut self, cover: Spells) {
        let span = longest_span(&cover);
        if span < self.span {
            self.span = span;
            self.best = cover;
        }
    }

    fn raise_bound(&mut self, time: u64) {
        self.lower_bound = self.lower_bound.max(time);
        self.bound = self.lower_bound / self.rows.unit;
    }
}

impl tgraph_search::Part for Part {
    type Finding = Finding;

    fn size(&self) -> u64 {
        self.rows.count() as u64
    }

    fn is_open(&self) -> bool {
        self.bound < self.span
    }

    fn accept(&mut self, finding: Finding, _: &Budget) -> Gain {
        let old_span = self.span;
        let old_bound = self.bound;
        for cover in finding.covers {
            self.keep_if_shorter(cover);
        }
        self.raise_bound(finding.bound * self.rows.unit);
        for strain in finding.strains {
            for (total, more) in self.strain.iter_mut().zip(strain) {
                *total = *total / 2 + more;
            }
        }
        Gain::new(
            (old_span - self.span) as f64,
            (self.bound - old_bound) as f64,
        )
    }
}

impl Component for Part {
    /// A part is done once it is no longer than some part must be.
    fn join_bounds(parts: &mut [Self]) -> u128 {
        let bounds = parts.iter().map(|part| part.lower_bound);
        let greatest = bounds.max().unwrap_or(0);
        for part in parts {
            part.raise_bound(greatest);
        }
        greatest.into()
    }
}
