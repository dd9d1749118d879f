//! One sample of the minimum arrival time, as one run of Dijkstra's algorithm.
//!
//! A flood first looks at an edge when one end is informed, and never needs it again. So the wait
//! for each edge can be drawn at that moment.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use tgraph_core::Budget;
use tgraph_core::random::Stream;

use crate::model::Chain;
use crate::routes::{Routes, queued};
use crate::simulation::draw::{Evolution, geometric, presence_after, run_length};
use crate::simulation::{self, Experiment, Goal, Interrupted, Meter, Remaining};
use crate::{Error, Estimate};

/// An edge with memory 0 or 1: it is present at the first look with one probability, and at each
/// later look with another.
#[derive(Clone, Copy)]
struct ShortMemory {
    /// The first probability, once the history at time 0 is forgotten.
    first: f64,
    /// When that is so, to within rounding.
    forgotten_at: f64,
    later: f64,
    log_later_absent: f64,
}

impl ShortMemory {
    fn new(chain: Chain<'_>) -> Option<Self> {
        let persistence = (chain.p(1) - chain.p(0)).abs();
        let forgotten_at = (-80.0 / persistence.ln()).abs().ceil();
        (chain.memory() <= 1).then(|| Self {
            first: presence_after(chain, chain.start, forgotten_at + 1.0),
            forgotten_at,
            later: chain.p(0),
            log_later_absent: (-chain.p(0)).ln_1p(),
        })
    }
}

pub(crate) struct Flood<'a> {
    routes: &'a Routes<'a>,
    evolution: Evolution<'a>,
    short: Vec<Option<ShortMemory>>,
}

pub(crate) struct Scratch {
    informed_at: Vec<f64>,
    touched: Vec<u32>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
}

impl<'a> Flood<'a> {
    pub(crate) fn new(routes: &'a Routes<'a>, budget: &Budget) -> Self {
        let chains: Vec<_> = routes.links.iter().map(|link| link.chain).collect();
        Self {
            routes,
            short: chains.iter().copied().map(ShortMemory::new).collect(),
            evolution: Evolution::new(chains, budget),
        }
    }

    /// Samples the expected minimum arrival time.
    pub(crate) fn estimate(&self, goal: Goal<'_>) -> Result<Estimate, Error> {
        let proved = self.routes.bounds();
        let remaining = if self.routes.is_memoryless() {
            Remaining::AtMostTheMean
        } else {
            Remaining::AtMost(proved.upper)
        };
        simulation::estimate(self, proved, remaining, goal)
    }

    /// The steps from `now` until `edge` is present. Any wait of `useless` steps or more may be
    /// reported as infinite.
    #[inline]
    fn wait(
        &self,
        edge: usize,
        now: f64,
        useless: f64,
        rng: &mut Stream,
        meter: &mut Meter<'_>,
    ) -> Result<f64, Interrupted> {
        let Some(short) = &self.short[edge] else {
            let chain = self.evolution.chains[edge];
            let mut history = self.evolution.advance(edge, chain.start, now, rng, meter)?;
            meter.add(5)?;
            return Ok(run_length(chain, &mut history, false, rng));
        };
        let first = if now >= short.forgotten_at {
            short.first
        } else {
            meter.add(6)?;
            let chain = self.evolution.chains[edge];
            presence_after(chain, chain.start, now + 1.0)
        };
        let uniform = rng.random::<f64>();
        // Most edges come too late, and a union bound shows that without a logarithm.
        if uniform > first + short.later * useless {
            return Ok(f64::INFINITY);
        }
        if uniform < first {
            return Ok(1.0);
        }
        meter.add(3)?;
        Ok(1.0 + geometric(short.log_later_absent, (1.0 - uniform) / (1.0 - first)))
    }
}

impl Experiment for Flood<'_> {
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        Scratch {
            informed_at: vec![f64::INFINITY; self.routes.vertices.len()],
            touched: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    fn run(
        &self,
        scratch: &mut Scratch,
        rng: &mut Stream,
        meter: &mut Meter<'_>,
    ) -> Result<f64, Interrupted> {
        let Scratch {
            informed_at,
            touched,
            queue,
        } = scratch;
        for vertex in touched.drain(..) {
            informed_at[vertex as usize] = f64::INFINITY;
        }
        let target = self.routes.target() as usize;
        informed_at[0] = 0.0;
        queue.clear();
        queue.push(queued(0.0, 0));
        while let Some(Reverse((key, vertex))) = queue.pop() {
            let now = f64::from_bits(key);
            if now + 1.0 >= informed_at[target] {
                break;
            }
            if now > informed_at[vertex as usize] {
                continue;
            }
            let hops = self.routes.exits.from(vertex);
            meter.add(hops.len() as u64)?;
            for hop in hops {
                let deadline = informed_at[hop.to as usize].min(informed_at[target]);
                if now + 1.0 >= deadline {
                    continue;
                }
                let then = now + self.wait(hop.edge as usize, now, deadline - now, rng, meter)?;
                if then < deadline {
                    meter.add(6)?;
                    informed_at[hop.to as usize] = then;
                    touched.push(hop.to);
                    queue.push(queued(then, hop.to));
                }
            }
        }
        Ok(informed_at[target])
    }
}
