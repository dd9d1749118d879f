//! The domain of the program: along each chain, values rise from 0 to 1.

use tgraph_search::lp::Structure;

#[derive(Default)]
pub(super) struct Chains {
    /// Where the variables of each chain begin, and at last their number.
    pub(super) offsets: Vec<usize>,
    pools: Vec<Pool>,
}

/// Neighbours that share the value `moment / mass`.
struct Pool {
    moment: f64,
    mass: f64,
    first: usize,
}

impl Structure for Chains {
    /// Isotonic regression, by pooling adjacent violators.
    fn project(&mut self, values: &mut [f64], steps: &[f64]) {
        for &[start, mut end] in self.offsets.array_windows() {
            for first in start..end {
                let mass = steps[first].recip();
                let moment = mass * values[first];
                let mut pool = Pool {
                    moment,
                    mass,
                    first,
                };
                while let Some(before) = (self.pools)
                    .pop_if(|before| before.moment * pool.mass >= pool.moment * before.mass)
                {
                    pool.moment += before.moment;
                    pool.mass += before.mass;
                    pool.first = before.first;
                }
                self.pools.push(pool);
            }
            while let Some(pool) = self.pools.pop() {
                values[pool.first..end].fill((pool.moment / pool.mass).clamp(0.0, 1.0));
                end = pool.first;
            }
        }
    }

    fn work_per_variable(&self) -> u64 {
        4
    }
}
