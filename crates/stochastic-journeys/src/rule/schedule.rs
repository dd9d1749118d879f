//! The expected time still to go from each vertex at each time of the period, over memoryless edges.
//!
//! Equation (13) becomes a recurrence backwards in time, so the values at time 0 fix all the others.
//! They alone are saved, and one pass over the period gives the rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;
use tgraph_core::Vertex;
use tgraph_core::work::{Halt, Meter};

use super::NEVER;
use super::rates::rate;
use crate::Model;
use crate::model::Rhythm;
use crate::reduce::{Adjacency, queued};

#[derive(Debug, PartialEq)]
pub(crate) struct Schedule {
    /// Into how many pieces the period may be cut. With one for each step, the values are exact.
    pub(crate) pieces: u64,
    period: u64,
    /// The times at which pieces start, or `None` for every time.
    knots: Option<Vec<u64>>,
    vertices: usize,
    /// For each piece, the value of each vertex at its start.
    values: Vec<f64>,
}

impl Schedule {
    /// About how much memory one takes.
    pub(crate) fn bytes(model: &Model, pieces: u64) -> f64 {
        let layers = pieces.min(model.period().unwrap_or(1)) as f64;
        8.0 * (layers + 80.0) * (model.vertex_count() + 1) as f64
    }

    /// About how many steps of work a pass over the period takes.
    pub(crate) fn work(model: &Model, pieces: u64) -> f64 {
        let layers = pieces.min(model.period().unwrap_or(1)) as f64;
        layers * (2 * model.edges().len() + 4 * model.vertex_count()) as f64
    }

    /// The values at time 0.
    pub(crate) fn anchor(&self) -> &[f64] {
        self.layer(0)
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.knots.is_none()
    }

    fn layer(&self, index: usize) -> &[f64] {
        &self.values[index * self.vertices..][..self.vertices]
    }

    /// The values at a time. Within a piece they lie on a line.
    pub(crate) fn at(&self, clock: u64) -> Moment<'_> {
        let phase = clock % self.period;
        let Some(knots) = &self.knots else {
            let layer = self.layer(phase as usize);
            return Moment {
                earlier: layer,
                later: layer,
                share: 0.0,
            };
        };
        let index = knots.partition_point(|&knot| knot <= phase) - 1;
        let end = knots.get(index + 1).copied().unwrap_or(self.period);
        Moment {
            earlier: self.layer(index),
            later: self.layer((index + 1) % knots.len()),
            share: (phase - knots[index]) as f64 / (end - knots[index]) as f64,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Moment<'a> {
    earlier: &'a [f64],
    later: &'a [f64],
    share: f64,
}

impl Moment<'_> {
    #[inline]
    pub(crate) fn value(self, vertex: u32) -> f64 {
        let earlier = self.earlier[vertex as usize];
        earlier + self.share * (self.later[vertex as usize] - earlier)
    }
}

/// An edge's probability at this step and those before it, until its next change.
struct Change {
    step: u64,
    edge: u32,
    p: f64,
}

/// Passes backwards over the period.
pub(crate) struct Recurrence {
    target: u32,
    entrances: Adjacency,
    /// Each edge's probability at the step that ends the period, which has phase 0.
    last: Vec<f64>,
    /// Latest first.
    changes: Vec<Change>,
    pub(crate) schedule: Schedule,
}

/// What a pass finds at time 0.
pub(crate) struct Pass {
    pub(crate) values: Vec<f64>,
    /// The chance that a traveller who starts at each vertex waits there for the whole period.
    pub(crate) waiting: Vec<f64>,
}

impl Recurrence {
    pub(crate) fn new(model: &Model, target: Vertex, pieces: u64) -> Self {
        let period = model.period().unwrap_or(1);
        let edges = model.edges().par_iter().enumerate();
        let last = edges.clone().map(|(_, edge)| match edge.chain() {
            chain if chain.rhythm.is_some() => rate(chain.at(0).table, 0),
            chain => rate(chain.table, chain.start),
        });
        let changes = edges.flat_map_iter(|(index, edge)| {
            let runs = edge.chain().rhythm.into_iter().flat_map(Rhythm::runs);
            runs.map(move |(run, table)| Change {
                step: run.end - 1,
                edge: index as u32,
                p: rate(table, 0),
            })
        });
        let mut changes: Vec<_> = changes.filter(|change| change.step > 0).collect();
        changes.sort_by_key(|change| Reverse(change.step));
        let knots = (pieces < period).then(|| knots(period, pieces, &changes));
        let layers = knots.as_ref().map_or(period as usize, Vec::len);
        let vertices = model.vertex_count();
        Self {
            target: target.id(),
            entrances: Adjacency::entrances(model),
            last: last.collect(),
            changes,
            schedule: Schedule {
                pieces,
                period,
                knots,
                vertices,
                values: vec![0.0; layers * vertices],
            },
        }
    }

    /// Fills the schedule from `anchor`, the values at the end of the period. A vertex whose anchor
    /// is [`NEVER`] is left out.
    pub(crate) fn pass(&mut self, anchor: &[f64], meter: &mut Meter<'_>) -> Result<Pass, Halt> {
        let (count, period) = (anchor.len(), self.schedule.period);
        let mut order: Vec<_> = (0..count as u32)
            .filter(|&v| anchor[v as usize] < NEVER)
            .collect();
        let mut pass = Pass {
            values: anchor.to_vec(),
            waiting: vec![1.0; count],
        };
        let (mut rates, mut changes) = (self.last.clone(), self.changes.iter().peekable());
        let (mut sums, mut end) = (vec![Sums::default(); count], period);
        for layer in (0..self.schedule.values.len() / count).rev() {
            meter.spend((2 * rates.len() + 4 * count) as u64)?;
            let start = self
                .schedule
                .knots
                .as_ref()
                .map_or(layer as u64, |knots| knots[layer]);
            while let Some(change) = changes.next_if(|change| change.step >= end) {
                rates[change.edge as usize] = change.p;
            }
            if end - start == 1 {
                order.sort_by(|&a, &b| pass.values[a as usize].total_cmp(&pass.values[b as usize]));
                self.step(&order, &rates, &mut sums, &mut pass);
            } else {
                let (mut means, length) = (rates.clone(), (end - start) as f64);
                while let Some(change) = changes.next_if(|change| change.step > start) {
                    let (edge, share) =
                        (change.edge as usize, (change.step - start) as f64 / length);
                    means[edge] = (means[edge] + share * (change.p - rates[edge])).clamp(0.0, 1.0);
                    rates[edge] = change.p;
                }
                self.stride(&order, &means, length, &mut sums, &mut pass);
            }
            let values = if layer == 0 { anchor } else { &pass.values };
            self.schedule.values[layer * count..][..count].copy_from_slice(values);
            end = start;
        }
        Ok(pass)
    }

    /// One step, exactly. Each vertex makes its offers in turn, best first.
    fn step(&self, order: &[u32], rates: &[f64], sums: &mut [Sums], pass: &mut Pass) {
        for (sum, &value) in sums.iter_mut().zip(&pass.values) {
            *sum = Sums {
                own: value,
                gain: 0.0,
                stay: 1.0,
                is_done: false,
            };
        }
        for &best in order {
            let Sums {
                own: offer,
                gain,
                stay,
                ..
            } = sums[best as usize];
            if best != self.target {
                pass.values[best as usize] = offer + (1.0 - gain);
                pass.waiting[best as usize] = flushed(pass.waiting[best as usize] * stay);
            }
            // Offers to a vertex that has had its turn are never read, which spares a branch.
            for hop in self.entrances.from(best) {
                let sum = &mut sums[hop.to as usize];
                let taken = sum.stay * rates[hop.edge as usize];
                sum.gain += taken * (sum.own - offer);
                sum.stay -= taken;
            }
        }
    }

    /// Many steps, roughly: as if the piece ended at each step with probability 1 / `length`. That
    /// is Algorithm 4 with one more way out of each vertex, and is stable for any length.
    fn stride(
        &self,
        order: &[u32],
        rates: &[f64],
        length: f64,
        sums: &mut [Sums],
        pass: &mut Pass,
    ) {
        // `own` is the value just after a step, when it is not yet known whether the piece ends.
        let after_step = |at_end: f64, sum: &Sums| {
            (at_end + (length - 1.0) * (1.0 + sum.gain)) / (1.0 + (length - 1.0) * (1.0 - sum.stay))
        };
        sums.fill(Sums {
            is_done: true,
            ..Sums::default()
        });
        let mut queue = BinaryHeap::with_capacity(2 * order.len());
        for &vertex in order {
            let own = if vertex == self.target {
                0.0
            } else {
                pass.values[vertex as usize] + length - 1.0
            };
            sums[vertex as usize] = Sums {
                own,
                gain: 0.0,
                stay: 1.0,
                is_done: false,
            };
            queue.push(queued(own, vertex));
        }
        while let Some(Reverse((_, best))) = queue.pop() {
            let Sums {
                own: offer,
                gain,
                stay,
                is_done,
            } = sums[best as usize];
            if is_done {
                continue;
            }
            sums[best as usize].is_done = true;
            if best != self.target {
                pass.values[best as usize] = 1.0 + gain + stay * offer;
                let kept = stay / (1.0 + (length - 1.0) * (1.0 - stay));
                pass.waiting[best as usize] = flushed(pass.waiting[best as usize] * kept);
            }
            for hop in self.entrances.from(best) {
                let sum = &mut sums[hop.to as usize];
                let taken = sum.stay * rates[hop.edge as usize];
                if !sum.is_done && taken > 0.0 && hop.to != self.target {
                    sum.gain += taken * offer;
                    sum.stay -= taken;
                    sum.own = after_step(pass.values[hop.to as usize], sum);
                    queue.push(queued(sum.own, hop.to));
                }
            }
        }
    }
}

/// The running sums of equation (13) for one vertex.
#[derive(Clone, Copy, Default)]
struct Sums {
    own: f64,
    gain: f64,
    stay: f64,
    is_done: bool,
}

/// Keeps a product out of the slow subnormal range.
fn flushed(chance: f64) -> f64 {
    if chance < 1e-30 { 0.0 } else { chance }
}

/// At most `pieces` times: an even grid, and the times of the changes unless they are too many.
fn knots(period: u64, pieces: u64, changes: &[Change]) -> Vec<u64> {
    let mut knots: Vec<_> = changes.iter().map(|change| change.step).collect();
    knots.dedup();
    if knots.len() as u64 > pieces / 2 {
        knots.clear();
    }
    let stride = period.div_ceil(pieces - knots.len() as u64);
    knots.extend((0..period.div_ceil(stride)).map(|piece| piece * stride));
    knots.sort_unstable();
    knots.dedup();
    knots
}
