//! Moves edges far forward in time.

use std::sync::OnceLock;

use ndarray::Array2;
use rand::RngExt;
use rustc_hash::FxHashMap;
use tgraph_core::Budget;
use tgraph_core::random::Stream;

use crate::model::Chain;
use crate::model::draw::{after_run, later, presence_after, run_length};
use tgraph_core::work::{Halt, Meter};

/// A time by which the edge has forgotten its start, and the chance of each history from then on.
pub(crate) fn long_run_histories(chain: Chain<'_>) -> Option<(f64, Vec<f64>)> {
    let Powers(powers) = Powers::new(chain);
    let (level, last) = (powers.len() - 1, powers.last()?);
    (level < 63).then(|| ((level as f64).exp2(), last.row(0).to_vec()))
}

/// Moves edges forward in time. Edges with the same table share the powers of its matrix.
pub(crate) struct Evolution<'a> {
    pub(crate) chains: Vec<Chain<'a>>,
    /// The place in the period from which times are counted.
    origin: u64,
    /// For each edge, where its tables start in `places`.
    first_places: Vec<u32>,
    /// The place in `powers` of each table of an edge with a long memory, if it has one.
    places: Vec<Option<u32>>,
    powers: Vec<OnceLock<Powers>>,
}

impl<'a> Evolution<'a> {
    pub(crate) fn new(chains: Vec<Chain<'a>>, origin: u64, budget: &Budget) -> Self {
        let mut bytes_left = (budget.memory_limit() / 4).min(1 << 30);
        let mut known = FxHashMap::default();
        let mut place = |chain: Chain<'_>| {
            if chain.memory() > Powers::MAX_MEMORY {
                return None;
            }
            let table = chain.key();
            if !known.contains_key(&table) {
                bytes_left = bytes_left.checked_sub((8 * 64) << (2 * chain.memory()))?;
            }
            let next = known.len() as u32;
            Some(*known.entry(table).or_insert(next))
        };
        let (mut first_places, mut places) = (Vec::with_capacity(chains.len()), Vec::new());
        for &chain in &chains {
            first_places.push(places.len() as u32);
            match chain.rhythm {
                _ if chain.memory() <= 1 => {}
                Some(rhythm) => {
                    places.extend(rhythm.runs().map(|(run, _)| place(chain.at(run.start))));
                }
                None => places.push(place(chain)),
            }
        }
        Self {
            chains,
            origin,
            first_places,
            places,
            powers: (0..known.len()).map(|_| OnceLock::new()).collect(),
        }
    }

    pub(crate) fn clock(&self, time: f64) -> u64 {
        later(self.origin, time)
    }

    /// The history of `edge`, `steps` steps after it was `history` at the time `since`.
    pub(crate) fn advance(
        &self,
        edge: usize,
        mut history: u32,
        (since, mut steps): (f64, f64),
        rng: &mut Stream,
        meter: &mut Meter<'_>,
    ) -> Result<u32, Halt> {
        let (chain, mut clock) = (self.chains[edge], self.clock(since));
        if chain.memory() <= 1 && steps > 0.0 {
            return Ok(u32::from(
                rng.random::<f64>() < presence_after(chain, history, clock, steps),
            ));
        }
        // A rare edge has few runs. A busy one is cheaper by powers.
        let mut runs = 0;
        while steps > 0.0 {
            meter.spend(6)?;
            if runs >= chain.table.len() {
                let (run, left) = chain
                    .rhythm
                    .map_or((0, steps), |rhythm| rhythm.run_after(clock));
                if let Some(place) = self.places[self.first_places[edge] as usize + run] {
                    meter.spend(2 * chain.table.len() as u64)?;
                    let (now, jump) = (chain.at(later(clock, 1.0)), steps.min(left));
                    let powers = self.powers[place as usize].get_or_init(|| Powers::new(now));
                    history = powers.advance(history & chain.mask(), jump as u64, rng);
                    (steps, clock, runs) = (steps - jump, later(clock, jump), 0);
                    continue;
                }
            }
            let (before, present) = (history, history & 1 == 1);
            let length = run_length(chain, &mut history, present, clock, rng);
            if length > steps {
                return Ok(after_run(before, present, steps));
            }
            (steps, clock) = (steps - length, later(clock, length));
            runs += 1;
        }
        Ok(history)
    }
}

/// An edge's transition matrix to the powers 1, 2, 4, ..., with a row for each history.
struct Powers(Vec<Array2<f64>>);

impl Powers {
    const MAX_MEMORY: u32 = 8;

    /// Stops early once the start is forgotten, to within rounding.
    fn new(chain: Chain<'_>) -> Self {
        let size = chain.table.len();
        let mut matrix = Array2::zeros((size, size));
        for history in 0..size {
            for (next, p) in chain.successors(history as u32) {
                matrix[(history, next as usize)] = p;
            }
        }
        let mut powers = Vec::new();
        while powers.len() < 63 && remembers_start(&matrix) {
            let mut square = matrix.dot(&matrix);
            for mut row in square.rows_mut() {
                row /= row.sum();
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
            for (next, &p) in (0..).zip(power.row(history as usize)) {
                if p > 0.0 && left >= 0.0 {
                    (history, left) = (next, left - p);
                }
            }
        }
        history
    }
}

/// Whether the rows of a transition matrix differ by more than rounding.
fn remembers_start(matrix: &Array2<f64>) -> bool {
    matrix.columns().into_iter().any(|column| {
        let least = column.iter().copied().fold(f64::INFINITY, f64::min);
        column.iter().any(|&chance| chance - least > 1e-15)
    })
}
