//! Equation (21) for one vertex at a time, in tiles that fit the cache.
#![allow(
    clippy::inline_always,
    reason = "only inlined code gets the instructions that `pulp` chose"
)]

use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;
use tgraph_core::Budget;

use super::kernel::{LANES, Stage, stages};
use super::space::{Gate, Space, chances};
use super::{NEVER, Residual, Values};
use crate::Error;
use crate::error::check_running;

/// The most values that are transformed together, in the first-level cache.
const TILE: usize = 1 << 12;
/// Rows longer than this are split among threads.
pub(super) const SHARED_ROW: usize = 1 << 18;
/// The values in one thread's share of a pass through a long row.
const SHARE: usize = 1 << 15;

static AT_TARGET: [f64; TILE] = [0.0; TILE];

/// Room for one row, starting on a cache line.
pub(super) struct RowBuffer(Vec<f64>);

impl RowBuffer {
    pub(super) fn new(space: &Space) -> Self {
        Self(vec![0.0; space.width + LANES])
    }

    fn aligned(&mut self) -> &mut [f64] {
        let (skip, width) = (self.0.as_ptr().align_offset(64), self.0.len() - LANES);
        &mut self.0[skip.min(LANES)..][..width]
    }
}

pub(super) struct Operator<'a> {
    space: &'a Space,
    stages: Vec<Stage>,
    arch: Arch,
    budget: &'a Budget,
}

/// One vertex's values, and those of the rest. Its own row in `all` is not read.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) row: usize,
    pub(super) own: &'a [f64],
    pub(super) all: &'a Values,
}

impl<'a> View<'a> {
    pub(super) fn of(all: &'a Values, row: usize) -> Self {
        let own = &all[row];
        Self { row, own, all }
    }

    fn tile(&self, row: usize, first: usize, length: usize) -> &'a [f64] {
        let values = self.all.get(row);
        values.map_or(&AT_TARGET[..length], |values| &values[first..][..length])
    }
}

impl<'a> Operator<'a> {
    pub(super) fn new(space: &'a Space, budget: &'a Budget) -> Self {
        Self {
            space,
            stages: stages(&space.tables),
            arch: Arch::new(),
            budget,
        }
    }

    /// For each history, the expected least value within reach after one step: Th - 1.
    pub(super) fn expectation<'b>(
        &self,
        view: View<'_>,
        buffer: &'b mut RowBuffer,
    ) -> Result<&'b [f64], Error> {
        let out = buffer.aligned();
        self.transform(view, &self.stages, 0, out)?;
        Ok(out)
    }

    /// Fills `out`, which starts at history `first` and spans these stages. Recurses once per stage.
    fn transform(
        &self,
        view: View<'_>,
        stages: &[Stage],
        first: usize,
        out: &mut [f64],
    ) -> Result<(), Error> {
        let (last, earlier) = match stages.split_last() {
            Some(split) if out.len() > TILE && stages.len() > 1 => split,
            _ => {
                self.arch.dispatch(Tile {
                    space: self.space,
                    view,
                    stages,
                    first,
                    out,
                });
                return Ok(());
            }
        };
        let stride = out.len() / last.size();
        let part = |(index, part)| self.transform(view, earlier, first + index * stride, part);
        if out.len() <= SHARED_ROW {
            out.chunks_mut(stride).enumerate().try_for_each(part)?;
            self.arch
                .dispatch(Strip(last, out.chunks_mut(stride).collect()));
            return Ok(());
        }
        check_running(self.budget)?;
        out.par_chunks_mut(stride).enumerate().try_for_each(part)?;
        let piece = (SHARE / last.size()).max(LANES).min(stride);
        let mut strips: Vec<Vec<_>> = (0..stride / piece).map(|_| Vec::new()).collect();
        for row in out.chunks_mut(stride) {
            for (strip, piece) in strips.iter_mut().zip(row.chunks_mut(piece)) {
                strip.push(piece);
            }
        }
        let strips = strips.into_par_iter();
        strips.for_each(|rows| self.arch.dispatch(Strip(last, rows)));
        Ok(())
    }

    /// Sets each finite value to 1 + its `expectation`, and returns the range of the changes.
    pub(super) fn update(&self, row: &mut [f64], expectation: &[f64]) -> Residual {
        let update = |(row, expectation)| {
            let job = Update { row, expectation };
            if job.row.len() < LANES {
                job.with_simd(pulp::Scalar::new())
            } else {
                self.arch.dispatch(job)
            }
        };
        if row.len() <= SHARED_ROW {
            return update((row, expectation));
        }
        let shares = row.par_chunks_mut(SHARE).zip(expectation.par_chunks(SHARE));
        shares.map(update).reduce(Residual::default, Residual::join)
    }

    /// The range of Th - h.
    pub(super) fn residual(&self, values: &Values) -> Result<Residual, Error> {
        let mut buffer = RowBuffer::new(self.space);
        (0..values.len()).try_fold(Residual::default(), |residual, row| {
            let expectation = self.expectation(View::of(values, row), &mut buffer)?;
            Ok(residual.join(self.update(&mut values[row].clone(), expectation)))
        })
    }
}

struct Strip<'a>(&'a Stage, Vec<&'a mut [f64]>);

impl WithSimd for Strip<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        self.0.apply_to_strip(simd, self.1);
    }
}

struct Tile<'a> {
    space: &'a Space,
    view: View<'a>,
    stages: &'a [Stage],
    first: usize,
    out: &'a mut [f64],
}

impl WithSimd for Tile<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for (index, out) in self.out.chunks_mut(TILE).enumerate() {
            let first = self.first + index * TILE;
            if out.len() < LANES {
                best_within_reach(pulp::Scalar::new(), self.space, self.view, first, out);
            } else {
                best_within_reach(simd, self.space, self.view, first, out);
            }
        }
        let mut stride = 1;
        for stage in self.stages {
            stage.apply(simd, self.out, stride);
            stride *= stage.size();
        }
    }
}

/// The least value among the vertex and its neighbours over present edges, for some histories.
#[inline(always)]
fn best_within_reach<S: Simd>(
    simd: S,
    space: &Space,
    view: View<'_>,
    first: usize,
    out: &mut [f64],
) {
    let (length, exits) = (out.len(), &space.exits[view.row]);
    out.copy_from_slice(&view.own[first..][..length]);
    for exit in exits {
        let there = S::as_simd_f64s(view.tile(exit.to, first, length)).0;
        let best = S::as_mut_simd_f64s(out).0;
        match exit.gate {
            Gate::Chance(_) => {}
            Gate::Always => lower(simd, best, there),
            Gate::Bit(bit) if 1 << bit >= length => {
                if first >> bit & 1 == 1 {
                    lower(simd, best, there);
                }
            }
            Gate::Bit(bit) if 1 << bit >= S::F64_LANES => {
                let run = (1 << bit) / S::F64_LANES;
                for (best, there) in best.chunks_mut(2 * run).zip(there.chunks(2 * run)) {
                    lower(simd, &mut best[run..], &there[run..]);
                }
            }
            Gate::Bit(bit) => {
                let toll: [f64; LANES] =
                    std::array::from_fn(|i| [f64::INFINITY, 0.0][i >> bit & 1]);
                let toll = S::as_simd_f64s(&toll).0[0];
                for (best, &there) in best.iter_mut().zip(there) {
                    *best = simd.min_f64s(*best, simd.add_f64s(there, toll));
                }
            }
        }
    }
    let mut offers: Vec<_> = chances(exits)
        .map(|(to, p)| (view.tile(to, first, length), p))
        .collect();
    if !offers.is_empty() {
        for (history, best) in out.iter_mut().enumerate() {
            offers.sort_by(|a, b| b.0[history].total_cmp(&a.0[history]));
            for &(there, p) in &offers {
                if there[history] < *best {
                    *best = (1.0 - p) * *best + p * there[history];
                }
            }
        }
    }
}

#[inline(always)]
fn lower<S: Simd>(simd: S, best: &mut [S::f64s], offers: &[S::f64s]) {
    for (best, &offer) in best.iter_mut().zip(offers) {
        *best = simd.min_f64s(*best, offer);
    }
}

struct Update<'a> {
    row: &'a mut [f64],
    expectation: &'a [f64],
}

impl WithSimd for Update<'_> {
    type Output = Residual;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Residual {
        let (zero, one) = (simd.splat_f64s(0.0), simd.splat_f64s(1.0));
        let (mut rise, mut fall, mut largest) = (zero, zero, zero);
        let row = S::as_mut_simd_f64s(self.row).0;
        for (value, &expectation) in row.iter_mut().zip(S::as_simd_f64s(self.expectation).0) {
            let finite = simd.less_than_f64s(*value, simd.splat_f64s(NEVER));
            let new = simd.select_f64s(finite, simd.add_f64s(expectation, one), *value);
            rise = simd.max_f64s(rise, simd.sub_f64s(new, *value));
            fall = simd.max_f64s(fall, simd.sub_f64s(*value, new));
            largest = simd.max_f64s(largest, simd.select_f64s(finite, new, zero));
            *value = new;
        }
        Residual {
            rise: simd.reduce_max_f64s(rise),
            fall: simd.reduce_max_f64s(fall),
            largest: simd.reduce_max_f64s(largest),
        }
    }
}
