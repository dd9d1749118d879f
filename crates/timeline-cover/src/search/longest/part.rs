//! One component, with the shortest longest spell found and proved so far.

use rayon::prelude::*;
use tgraph_core::work::Meter;
use tgraph_core::{Budget, random};

use super::cores::Cores;
use super::ejection::Ejection;
use super::within::within;
use crate::Activity;
use crate::reduce::Piece;
use crate::rows::{Spells, longest_span};
use crate::search::needs::{Needs, greedy_cover};
use crate::search::room::{Room, weight};
use crate::search::rounds::{Goal, Round};
use crate::tuning::longest::EJECTION_RUNS;
use crate::tuning::rounds::{TINY, TINY_WORK};

pub(super) struct Part {
    piece: Piece,
    best: Spells,
    /// The longest span in `best`, in ticks.
    span: u64,
    cores: Cores,
    /// How often each vertex had more to cover than it could.
    strain: Vec<u64>,
}

impl Part {
    pub(super) fn new(piece: Piece, room: Room) -> Self {
        let best = greedy_cover(&piece.rows);
        let loads = best.iter().map(|spells| piece.rows.span_of(spells));
        Self {
            span: longest_span(&best),
            cores: Cores::new(room.links(&piece.rows)),
            strain: loads.map(|load| load.min(1)).collect(),
            piece,
            best,
        }
    }

    pub(super) fn row_count(&self) -> usize {
        self.piece.rows.count()
    }

    pub(super) fn weight(&self) -> usize {
        weight(&self.piece.rows)
    }

    pub(super) fn longest(&self) -> u64 {
        self.span * self.piece.rows.unit
    }

    pub(super) fn lower_bound(&self) -> u64 {
        self.cores.bound * self.piece.rows.unit
    }

    /// Writes the best cover, each spell cut down to what is needed of it.
    pub(super) fn write_into(mut self, timeline: &mut Vec<Activity>) {
        for vertex in self.piece.rows.vertices() {
            let mut needs = Needs::new(&self.piece.rows, &self.best, vertex);
            let spells = self.best[vertex as usize]
                .iter()
                .filter_map(|&spell| needs.hull(spell));
            self.best[vertex as usize] = spells.collect();
            let spells = self.best[vertex as usize].iter();
            timeline.extend(spells.map(|&spell| self.piece.activity(vertex as usize, spell)));
        }
    }

    /// Solves the part exactly, if each vertex has one spell.
    pub(super) fn bisect(&mut self, budget: &Budget) {
        while self.cores.bound < self.span {
            let middle = self.cores.bound.midpoint(self.span);
            match within(&self.piece.rows, middle, &mut Meter::unlimited(budget)) {
                Ok(Some(cover)) => self.absorb(cover),
                Ok(None) => self.cores.bound = middle + 1,
                Err(_) => return,
            }
        }
    }

    /// Works on both the cover and the bound. No span below `floor`, a length of time, is of use.
    pub(super) fn advance(&mut self, round: Round<'_>, floor: u64) {
        let (rows, budget) = (&self.piece.rows, round.budget);
        let seed = round.seed_of(self.piece.vertices[0]);
        let work = round.effort.saturating_mul(weight(rows) as u64);
        let searching = if round.goal == Goal::Cover {
            work / 2
        } else {
            work / 8
        };
        let floor = (floor / rows.unit).max(self.cores.bound);
        let runs: Vec<_> = (0..EJECTION_RUNS)
            .into_par_iter()
            .map(|run| {
                let mut ejection = Ejection::new(rows, random::stream(seed, run));
                (
                    ejection.shorten(&self.best, floor, &mut Meter::new(budget, searching)),
                    ejection.strain,
                )
            })
            .collect();
        for (cover, strain) in runs {
            self.strain
                .iter_mut()
                .zip(strain)
                .for_each(|(total, more)| *total = *total / 2 + more);
            self.absorb(cover);
        }

        let rows = &self.piece.rows;
        let proving = (work - searching).max(if rows.count() <= TINY { TINY_WORK } else { 0 });
        if self.span > floor
            && let Some(cover) = self
                .cores
                .raise(rows, &self.strain, self.span, proving, budget)
        {
            self.absorb(cover);
        }
    }

    fn absorb(&mut self, cover: Spells) {
        let span = longest_span(&cover);
        if span < self.span {
            (self.span, self.best) = (span, cover);
        }
    }
}
