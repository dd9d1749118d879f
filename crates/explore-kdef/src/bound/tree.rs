//! The bound of Held and Karp, on the distances between targets. The order of first visits is a
//! spanning tree in which every target has two links, and penalties push the least tree towards
//! that. On a static graph its limit is the cut relaxation.

use tgraph_core::work::Meter;
use tgraph_core::{Time, Vertex};

use super::descent::{Descent, step_sizes};
use crate::reduce::distances::Distances;
use crate::reduce::instance::Instance;

pub(crate) struct TreeBound {
    origin: Time,
    /// Between each two targets.
    lengths: Vec<f64>,
    /// For each target, the least time before it if it comes first, and after it if last.
    ends: [Vec<f64>; 2],
    /// Those that proved most, and the length that they proved.
    penalties: Vec<f64>,
    length: f64,
    /// The mean link of the least tree without penalties.
    unit: f64,
    steps_taken: u64,
}

impl TreeBound {
    /// `distances` lead to the targets and then to the home. There are at least two targets.
    pub(crate) fn new(instance: &Instance<'_>, distances: &Distances, returns: bool) -> Self {
        let targets = &instance.targets;
        let origin = instance.network.origin();
        let lengths = distances.either_way(&instance.target_vertices());
        let before = |&(_, arrival): &(Vertex, Time)| {
            instance
                .start
                .map_or(0.0, |_| arrival.abs_diff(origin) as f64)
        };
        let after = |&(vertex, _): &(Vertex, Time)| {
            instance
                .home
                .map_or(0.0, |_| distances.to(targets.len(), vertex) as f64)
        };
        let mut bound = Self {
            origin,
            lengths: lengths.into_iter().map(|length| length as f64).collect(),
            ends: [
                targets.iter().map(before).collect(),
                targets.iter().map(after).collect(),
            ],
            penalties: vec![0.0; targets.len()],
            length: 0.0,
            unit: 0.0,
            steps_taken: 0,
        };
        let tree = least_tree(&bound.lengths, &bound.penalties, |_, _| {});
        bound.unit = (tree / targets.len() as f64).max(1.0);
        if returns && instance.start.is_none() {
            bound.close_at_first_target();
        }
        bound
    }

    /// A walk that returns to a start of its choice is as long as a closed walk from the first target,
    /// which is a path between two copies of that.
    fn close_at_first_target(&mut self) {
        let count = self.penalties.len();
        let all = std::mem::take(&mut self.lengths);
        let other_rows = all.chunks(count).skip(1);
        self.lengths = other_rows.flat_map(|row| &row[1..]).copied().collect();
        self.ends = [all[1..count].to_vec(), all[1..count].to_vec()];
        self.penalties.pop();
    }

    /// No walk visits every target before the time returned. Ends early once that is `enough`.
    pub(crate) fn tighten(&mut self, enough: Time, meter: &mut Meter<'_>) -> Time {
        let count = self.penalties.len();
        let cost = (count * (count + 16) / 4) as u64;
        let steps = meter.left() / cost;
        let mut penalties = self.penalties.clone();
        let mut descent = Descent::new(count);
        for size in step_sizes(steps, self.steps_taken) {
            self.steps_taken += 1;
            let mut excess = vec![-2.0; count];
            let length = self.evaluate(&penalties, &mut excess);
            if length > self.length {
                self.length = length;
                self.penalties.copy_from_slice(&penalties);
            }
            meter.charge(cost);
            if meter.is_stopped() || self.time() >= enough {
                break;
            }
            for (penalty, slope) in penalties.iter_mut().zip(descent.follow(excess.into_iter())) {
                *penalty += self.unit * size * slope;
            }
        }
        self.time()
    }

    fn time(&self) -> Time {
        self.origin
            .saturating_add_unsigned(self.length.ceil() as u64)
    }

    /// The length that `penalties` prove. Adds each target's links to `degrees`.
    fn evaluate(&self, penalties: &[f64], degrees: &mut [f64]) -> f64 {
        let mut length = least_tree(&self.lengths, penalties, |a, b| {
            degrees[a] += 1.0;
            degrees[b] += 1.0;
        });
        for end in &self.ends {
            let costs = end
                .iter()
                .zip(penalties)
                .map(|(length, penalty)| length + penalty);
            if let Some((target, cost)) = costs.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)) {
                degrees[target] += 1.0;
                length += cost;
            }
        }
        // Far more than rounding can add to sums of a few thousand terms.
        let size: f64 = penalties.iter().map(|penalty| penalty.abs()).sum();
        let margin = 1e-12 * penalties.len() as f64 * (length.abs() + 4.0 * size);
        length - 2.0 * penalties.iter().sum::<f64>() - margin
    }
}

/// Prim's algorithm, where a link costs its length and the penalties of its ends.
fn least_tree(lengths: &[f64], penalties: &[f64], mut link: impl FnMut(usize, usize)) -> f64 {
    let count = penalties.len();
    let mut outside: Vec<_> = (1..count)
        .map(|target| (f64::INFINITY, target, 0))
        .collect();
    let mut newest = 0;
    let mut total = 0.0;
    while !outside.is_empty() {
        let row = &lengths[newest * count..][..count];
        let own = penalties[newest];
        let mut nearest = (f64::INFINITY, 0);
        for (index, (cost, target, parent)) in outside.iter_mut().enumerate() {
            let through = row[*target] + own + penalties[*target];
            if through < *cost {
                (*cost, *parent) = (through, newest);
            }
            if *cost < nearest.0 {
                nearest = (*cost, index);
            }
        }
        let (cost, target, parent) = outside.swap_remove(nearest.1);
        link(target, parent);
        (newest, total) = (target, total + cost);
    }
    total
}
