//! Earliest arrivals, with a log from which their journeys are read back.

use std::sync::OnceLock;

use crate::graph::prefetch::prefetch;
use crate::{Leg, Step, Time, Vertex};

const SOURCE: Time = Time::MIN;
const NEVER: Time = Time::MAX;

#[derive(Clone, Debug)]
pub(super) struct Arrivals {
    times: Vec<Time>,
    /// Every step that bettered an arrival. Appending spares a search a miss of the cache.
    log: Vec<Step>,
    /// The last step to each vertex, which most queries never ask for.
    last_steps: OnceLock<Vec<u32>>,
}

impl Arrivals {
    /// The most memory for this many vertices and edges.
    pub(super) fn bytes(vertex_count: usize, edges: usize) -> u128 {
        12 * vertex_count as u128 + size_of::<Step>() as u128 * edges as u128
    }

    pub(super) fn new(vertex_count: usize, sources: &[Vertex]) -> Self {
        let mut times = vec![NEVER; vertex_count];
        for source in sources {
            times[source.index()] = SOURCE;
        }
        Self {
            times,
            log: Vec::with_capacity(vertex_count + vertex_count / 4),
            last_steps: OnceLock::new(),
        }
    }

    /// A source has arrived before all times, and a vertex that is not reached arrives after them.
    #[inline]
    pub(super) fn time(&self, vertex: Vertex) -> Time {
        self.times[vertex.index()]
    }

    #[inline]
    pub(super) fn prefetch(&self, vertex: Vertex) {
        prefetch::<false>(&self.times, vertex.index());
    }

    pub(super) fn latest(&self) -> Time {
        self.times.iter().copied().max().unwrap_or(SOURCE)
    }

    /// Records a step that arrives strictly sooner than all before it.
    #[inline]
    pub(super) fn better(&mut self, step: Step, arrival: Time) {
        self.times[step.to.index()] = arrival;
        self.log.push(step);
    }

    pub(super) fn get(&self, vertex: Vertex) -> Option<Time> {
        (self.times.get(vertex.index()).copied()).filter(|&time| time != SOURCE && time != NEVER)
    }

    /// How many vertices are reached, other than the sources.
    pub(super) fn count(&self) -> usize {
        let is_reached = |&&time: &&Time| time != SOURCE && time != NEVER;
        self.times.iter().filter(is_reached).count()
    }

    /// The legs to `target`, from the last.
    pub(super) fn legs_back_from(&self, target: Vertex) -> Option<Vec<Leg>> {
        self.times
            .get(target.index())
            .filter(|&&time| time != NEVER)?;
        let last_steps = self.last_steps.get_or_init(|| {
            let mut last_steps = vec![0; self.times.len()];
            for (step, position) in self.log.iter().zip(0..) {
                last_steps[step.to.index()] = position;
            }
            last_steps
        });
        let (mut legs, mut at) = (Vec::new(), target);
        while let Some(arrival) = self.get(at) {
            let step = self.log[last_steps[at.index()] as usize];
            legs.push(Leg::new(step.from, at, step.time, arrival));
            at = step.from;
        }
        Some(legs)
    }
}
