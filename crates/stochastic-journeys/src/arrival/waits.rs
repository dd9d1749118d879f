//! The wait for an edge that a flood looks at for the first time.

use std::sync::Arc;

use rand::RngExt;
use rustc_hash::FxHashMap;
use tgraph_core::Budget;
use tgraph_core::random::Stream;

use crate::model::Chain;
use crate::model::draw::{geometric, presence_after, run_length};
use crate::simulation::evolution::{Evolution, long_run_histories};
use crate::tuning::SETTLING_WORK;
use tgraph_core::work::{Halt, Meter};

/// The wait for an edge once its history at time 0 is forgotten, to within rounding.
#[derive(Clone)]
struct Settled {
    since: f64,
    /// The chance of a wait of at most 1, 2, ... steps, up to the memory. `None` for just one step.
    early: Option<Arc<[f64]>>,
    /// The last of those chances.
    soon: f64,
    /// The chance at each step after them.
    later: f64,
    log_later_absent: f64,
}

impl Settled {
    fn never(chain: Chain<'_>) -> Self {
        Self {
            since: f64::INFINITY,
            early: None,
            soon: 0.0,
            later: chain.p(0),
            log_later_absent: (-chain.p(0)).ln_1p(),
        }
    }

    fn of_short_memory(chain: Chain<'_>) -> Self {
        let persistence = (chain.p(1) - chain.p(0)).abs();
        let since = ((f64::EPSILON / 4.0).ln() / persistence.ln()).abs().ceil();
        Self {
            since,
            soon: presence_after(chain, chain.start, 0, since + 1.0),
            ..Self::never(chain)
        }
    }

    fn of_long_memory(chain: Chain<'_>) -> Self {
        let Some((since, mut absent_so_far)) = long_run_histories(chain) else {
            return Self::never(chain);
        };
        let mut soon = 0.0;
        let early = (0..chain.memory()).map(|step| {
            for (history, weight) in (0..).zip(&mut absent_so_far) {
                let p = chain.p(history << step);
                soon += *weight * p;
                *weight *= 1.0 - p;
            }
            soon
        });
        Self {
            since,
            early: Some(early.collect()),
            soon,
            ..Self::never(chain)
        }
    }
}

pub(super) struct Waits<'a> {
    evolution: Evolution<'a>,
    settled: Vec<Settled>,
}

impl<'a> Waits<'a> {
    pub(super) fn new(chains: Vec<Chain<'a>>, clock: u64, budget: &Budget) -> Self {
        let (mut known, mut work_left) = (FxHashMap::default(), SETTLING_WORK);
        let settle = |&chain: &Chain<'_>| {
            if chain.rhythm.is_some() {
                return Settled::never(chain);
            }
            if chain.memory() <= 1 {
                return Settled::of_short_memory(chain);
            }
            let work = (chain.table.len() as u64)
                .saturating_pow(3)
                .saturating_mul(10);
            let find = || match work_left.checked_sub(work.max(5000)) {
                Some(left) if !budget.is_exhausted() => {
                    work_left = left;
                    Settled::of_long_memory(chain)
                }
                _ => Settled::never(chain),
            };
            known.entry(chain.key()).or_insert_with(find).clone()
        };
        Self {
            settled: chains.iter().map(settle).collect(),
            evolution: Evolution::new(chains, clock, budget),
        }
    }

    /// From this time on, the wait for the edge does not depend on when it starts.
    pub(super) fn settled_since(&self, edge: u32) -> f64 {
        self.settled[edge as usize].since
    }

    /// The steps from `now` until `edge` is present. Any wait of `useless` steps or more may be
    /// reported as infinite.
    #[inline]
    pub(super) fn draw(
        &self,
        edge: usize,
        now: f64,
        useless: f64,
        rng: &mut Stream,
        meter: &mut Meter<'_>,
    ) -> Result<f64, Halt> {
        let settled = &self.settled[edge];
        let (soon, early) = if now >= settled.since {
            (settled.soon, settled.early.as_deref())
        } else {
            meter.spend(6)?;
            let chain = self.evolution.chains[edge];
            if chain.memory() > 1 {
                let mut history =
                    self.evolution
                        .advance(edge, chain.start, (0.0, now), rng, meter)?;
                return Ok(run_length(
                    chain,
                    &mut history,
                    false,
                    self.evolution.clock(now),
                    rng,
                ));
            }
            if let Some(rhythm) = chain.rhythm {
                meter.spend(14)?;
                let (origin, next) = (self.evolution.clock(0.0), self.evolution.clock(now + 1.0));
                let soon = presence_after(chain, chain.start, origin, now + 1.0);
                let uniform = rng.random::<f64>();
                if uniform < soon {
                    return Ok(1.0);
                }
                let exponential = -((1.0 - uniform) / (1.0 - soon)).ln();
                return Ok(1.0 + rhythm.hold(false, next, exponential, useless));
            }
            (presence_after(chain, chain.start, 0, now + 1.0), None)
        };
        let uniform = rng.random::<f64>();
        // Most edges come too late, and a union bound shows that without a logarithm.
        if uniform > soon + settled.later * useless {
            return Ok(f64::INFINITY);
        }
        if uniform < soon {
            let missed = early.map_or(0, |early| early.partition_point(|&p| p <= uniform));
            return Ok(1.0 + missed as f64);
        }
        meter.spend(3)?;
        let rest = geometric(settled.log_later_absent, (1.0 - uniform) / (1.0 - soon));
        Ok(early.map_or(1, <[f64]>::len) as f64 + rest)
    }
}
