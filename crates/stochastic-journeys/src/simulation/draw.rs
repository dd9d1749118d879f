//! Draws the future of one edge without stepping through time.
//!
//! Times are whole numbers held in `f64`: exact up to 2^53, and free of overflow beyond it.

use std::sync::OnceLock;

use nalgebra::DMatrix;
use rand::RngExt;
use rustc_hash::FxHashMap;
use tgraph_core::Budget;
use tgraph_core::random::Stream;

use super::{Interrupted, Meter};
use crate::model::Chain;

/// A finite wait is cut to this, far beyond any bound that we accept, so that it stays finite.
pub(crate) const LONGEST_WAIT: f64 = 1e120;

/// The number of trials up to the first success, when each fails with probability
/// exp(`log_failure`), from a uniform number in (0, 1].
pub(crate) fn geometric(log_failure: f64, uniform: f64) -> f64 {
    if log_failure == 0.0 {
        return f64::INFINITY;
    }
    (uniform.ln() / log_failure).min(LONGEST_WAIT).floor() + 1.0
}

/// The number of steps until the edge is first not `present`. The history ends with that step.
pub(crate) fn run_length(
    chain: Chain<'_>,
    history: &mut u32,
    present: bool,
    rng: &mut Stream,
) -> f64 {
    let settled = if present { chain.mask() } else { 0 };
    let mut steps = 0.0;
    while *history & chain.mask() != settled {
        let now_present = rng.random::<f64>() < chain.p(*history);
        *history = *history << 1 | u32::from(now_present);
        steps += 1.0;
        if now_present != present {
            return steps;
        }
    }
    let p = chain.p(settled);
    let log_same = if present { p.ln() } else { (-p).ln_1p() };
    *history = settled << 1 | u32::from(!present);
    steps + geometric(log_same, 1.0 - rng.random::<f64>())
}

/// The history after `steps` steps in which the edge was always, or never, `present`.
pub(crate) fn after_run(history: u32, present: bool, steps: f64) -> u32 {
    if present {
        !(!history).unbounded_shl(steps as u32)
    } else {
        history.unbounded_shl(steps as u32)
    }
}

/// The chance that an edge with memory 0 or 1 is present `steps` > 0 steps after `history`.
pub(crate) fn presence_after(chain: Chain<'_>, history: u32, steps: f64) -> f64 {
    let (appear, vanish) = (chain.p(0), 1.0 - chain.p(1));
    let (present, change) = (f64::from(history & 1), appear + vanish);
    if chain.memory() == 0 || change == 0.0 {
        return chain.p(history);
    }
    // 1 - (1 - change)^steps, with care for a tiny change.
    let forgotten = if change < 1.0 {
        -(steps * (-change).ln_1p()).exp_m1()
    } else {
        1.0 - (1.0 - change).powf(steps)
    };
    present + (appear / change - present) * forgotten
}

/// A time by which the edge has forgotten its start, and the chance of each history from then on.
pub(crate) fn long_run_histories(chain: Chain<'_>) -> Option<(f64, Vec<f64>)> {
    let Powers(powers) = Powers::new(chain);
    let (level, last) = (powers.len() - 1, powers.last()?);
    (level < 63).then(|| {
        (
            (level as f64).exp2(),
            last.column(0).iter().copied().collect(),
        )
    })
}

/// Moves edges forward in time. Edges with the same table share the powers of its matrix.
pub(crate) struct Evolution<'a> {
    pub(crate) chains: Vec<Chain<'a>>,
    /// Each edge's place in `powers`, if it has one.
    places: Vec<Option<u32>>,
    powers: Vec<OnceLock<Powers>>,
}

impl<'a> Evolution<'a> {
    pub(crate) fn new(chains: Vec<Chain<'a>>, budget: &Budget) -> Self {
        let mut bytes_left = (budget.memory_limit() / 4).min(1 << 30);
        let mut known = FxHashMap::default();
        let mut place = |chain: &Chain<'_>| {
            if !(2..=Powers::MAX_MEMORY).contains(&chain.memory()) {
                return None;
            }
            let table = chain.key();
            if !known.contains_key(&table) {
                bytes_left = bytes_left.checked_sub((8 * 64) << (2 * chain.memory()))?;
            }
            let next = known.len() as u32;
            Some(*known.entry(table).or_insert(next))
        };
        let places = chains.iter().map(&mut place).collect();
        Self {
            chains,
            places,
            powers: (0..known.len()).map(|_| OnceLock::new()).collect(),
        }
    }

    /// The history of `edge`, `steps` steps after `history`.
    pub(crate) fn advance(
        &self,
        edge: usize,
        mut history: u32,
        mut steps: f64,
        rng: &mut Stream,
        meter: &mut Meter<'_>,
    ) -> Result<u32, Interrupted> {
        let chain = self.chains[edge];
        if chain.memory() <= 1 && steps > 0.0 {
            return Ok(u32::from(
                rng.random::<f64>() < presence_after(chain, history, steps),
            ));
        }
        // A rare edge has few runs. A busy one is cheaper by powers.
        let mut runs = 0;
        while steps > 0.0 {
            meter.add(6)?;
            if let Some(place) = self.places[edge].filter(|_| runs >= chain.table.len()) {
                meter.add(2 * chain.table.len() as u64)?;
                let powers = self.powers[place as usize].get_or_init(|| Powers::new(chain));
                return Ok(powers.advance(history & chain.mask(), steps as u64, rng));
            }
            let (before, present) = (history, history & 1 == 1);
            let length = run_length(chain, &mut history, present, rng);
            if length > steps {
                return Ok(after_run(before, present, steps));
            }
            steps -= length;
            runs += 1;
        }
        Ok(history)
    }
}

/// An edge's transition matrix to the powers 1, 2, 4, ..., with a column for each history.
struct Powers(Vec<DMatrix<f64>>);

impl Powers {
    const MAX_MEMORY: u32 = 8;

    /// Stops early once the start is forgotten, to within rounding.
    fn new(chain: Chain<'_>) -> Self {
        let size = chain.table.len();
        let mut matrix = DMatrix::zeros(size, size);
        for history in 0..size {
            for (next, p) in chain.successors(history as u32) {
                matrix[(next as usize, history)] = p;
            }
        }
        let mut powers = Vec::new();
        while powers.len() < 63 && matrix.row_iter().any(|row| row.max() - row.min() > 1e-15) {
            let mut square = &matrix * &matrix;
            for mut column in square.column_iter_mut() {
                column.unscale_mut(column.sum());
            }
            powers.push(std::mem::replace(&mut matrix, square));
        }
        powers.push(matrix);
        Self(powers)
    }

    fn advance(&self, mut history: u32, steps: u64, rng: &mut Stream) -> u32 {
        let last = self.0.len() - 1;
        let jumps = if steps >> last > 1 { 1 << last } else { steps };
        for (_, power) in (0..).zip(&self.0).filter(|(bit, _)| jumps >> bit & 1 == 1) {
            let mut left = rng.random::<f64>();
            for (next, &p) in (0..).zip(power.column(history as usize)) {
                if p > 0.0 && left >= 0.0 {
                    (history, left) = (next, left - p);
                }
            }
        }
        history
    }
}
