//! Local search for spells of a given length.
//!
//! A vertex packs what it must cover into its spells, some from the left and the rest from the
//! right. What does not fit in between goes to its neighbours, which then pack again. A row grows
//! heavier each time that it is passed on, so that no two vertices pass it to and fro for ever.

use rand::RngExt;
use tgraph_core::random::Stream;
use tgraph_core::work::{Halt, Meter};
use tgraph_search::{Bid, Tactic, Turn};

use super::part::{Finding, Part};
use crate::rows::{Rows, Spell, Spells, first_outside, longest_span};
use crate::search::needs::Needs;
use crate::tuning::longest::{DIVISIONS, EJECTION_RUNS, FIRST_STEP, TRIES};
use crate::tuning::work::{MOVE_WORK, QUERY_WORK};

/// Each turn is a few independent runs, which start from the best cover.
pub(super) struct EjectionChains;

impl Tactic<Part> for EjectionChains {
    fn name(&self) -> &'static str {
        "ejection-chains"
    }

    fn bid(&self, _: &Part) -> Option<Bid> {
        Some(Bid::share(1.0).steady_if(true).parallel())
    }

    fn run(&mut self, part: &Part, turn: &mut Turn<'_>) -> Option<Finding> {
        let runs = turn.in_lanes(EJECTION_RUNS, |_, lane| {
            let mut ejection = Ejection::new(&part.rows, &mut lane.random);
            let cover = ejection.shorten(&part.best, part.bound, &mut lane.meter);
            (cover, ejection.strain)
        });
        let (covers, strains) = runs.into_iter().unzip();
        Some(Finding {
            covers,
            bound: 0,
            strains,
        })
    }
}

struct Ejection<'a> {
    rows: &'a Rows,
    random: &'a mut Stream,
    cover: Spells,
    /// Vertices that have a spell too long, or a row to take over.
    pending: Vec<u32>,
    is_pending: Vec<bool>,
    /// For each row of each vertex, how often it was passed on in the present try.
    weights: Vec<u32>,
    /// How often each vertex had more to cover than it could.
    strain: Vec<u64>,
}

impl<'a> Ejection<'a> {
    fn new(rows: &'a Rows, random: &'a mut Stream) -> Self {
        Self {
            rows,
            random,
            cover: Vec::new(),
            pending: Vec::new(),
            is_pending: Vec::new(),
            weights: vec![0; 2 * rows.count()],
            strain: vec![0; rows.vertex_count()],
        }
    }

    /// A cover whose longest spell is no longer than that of `start`. It tries ever shorter ones,
    /// down to `floor`, by steps that grow with success and shrink with failure.
    fn shorten(&mut self, start: &Spells, floor: u64, meter: &mut Meter<'_>) -> Spells {
        let mut best = start.clone();
        let mut step = longest_span(&best).saturating_sub(floor) / FIRST_STEP;
        while longest_span(&best) > floor && !meter.is_over() {
            let length = longest_span(&best).saturating_sub(step.max(1)).max(floor);
            let mut share = Meter::new(meter.budget(), meter.allowance() / TRIES);
            if self.fit_all(&best, length, &mut share).is_ok() {
                best.clone_from(&self.cover);
                step = step.saturating_add(step / 2 + 1).min(length - floor);
            } else {
                step /= 4;
            }
            meter.charge(share.spent() + MOVE_WORK * best.len() as u64);
        }
        best
    }

    fn fit_all(&mut self, start: &Spells, length: u64, meter: &mut Meter<'_>) -> Result<(), Halt> {
        self.cover.clone_from(start);
        self.weights.fill(0);
        let is_long = |spells: &Vec<Spell>| spells.iter().any(|spell| spell.span() > length);
        self.is_pending = start.iter().map(is_long).collect();
        self.pending = self
            .rows
            .vertices()
            .filter(|&vertex| self.is_pending[vertex as usize])
            .collect();
        while !self.pending.is_empty() {
            let vertex = self
                .pending
                .swap_remove(self.random.random_range(0..self.pending.len()));
            self.is_pending[vertex as usize] = false;
            let work = self.pack(vertex, length);
            meter.charge(work);
            if meter.is_over() && !self.pending.is_empty() {
                return Err(Halt::OutOfWork);
            }
        }
        Ok(())
    }

    /// Gives the vertex spells of this length, and returns the work that it took.
    fn pack(&mut self, vertex: u32, length: u64) -> u64 {
        let rows = self.rows.of(vertex);
        let limit = self.rows.limit;
        let lifetime = rows.lifetime().unwrap_or_default();
        let mut needs = Needs::new(self.rows, &self.cover, vertex);
        let mut lefts = Vec::new();
        let mut rights = Vec::new();
        let mut rest = lifetime;
        while lefts.len() < limit
            && !rest.is_empty()
            && let Some(start) = needs.first(rest)
        {
            lefts.push(Spell::new(
                start,
                start.saturating_add(length).min(lifetime.end),
            ));
            rest.start = lefts[lefts.len() - 1].end + 1;
        }
        rest = lifetime;
        while rights.len() < limit
            && !rest.is_empty()
            && let Some(end) = needs.last(rest)
        {
            rights.push(Spell::new(
                end.saturating_sub(length).max(lifetime.start),
                end,
            ));
            rest = before(rights[rights.len() - 1].start, lifetime);
        }
        let mut work = MOVE_WORK + 2 * QUERY_WORK + needs.work;

        // Packing from either side takes the same number of spells.
        let count = lefts.len();
        let after = |left: usize| {
            let start = lefts[..left]
                .last()
                .map_or(lifetime.start, |spell| spell.end + 1);
            Spell::new(start, lifetime.end)
        };
        let between = |left: usize| {
            let rest = after(left);
            rights[..count - left]
                .last()
                .map_or(rest, |spell| before(spell.start, rest))
        };
        let weights = &mut self.weights[self.rows.positions(vertex)];
        let is_open = |index: usize, shared| {
            first_outside(&self.cover[rows.others[index] as usize], shared).is_some()
        };
        let first = self.random.random_range(0..=count);
        let mut best = (u64::MAX, first);
        for left in (first..=count).chain(0..first).take(DIVISIONS) {
            let mut weight = 0;
            work += rows.visit(between(left), |index, shared| {
                if is_open(index, shared) {
                    weight += 1 + u64::from(weights[index]);
                }
            });
            if weight < best.0 {
                best = (weight, left);
            }
            if weight == 0 {
                break;
            }
        }
        let (weight, left) = best;
        if weight > 0 {
            self.strain[vertex as usize] += 1;
            work += rows.visit(between(left), |index, shared| {
                if is_open(index, shared) {
                    weights[index] = weights[index].saturating_add(1 + weights[index] / 2);
                    if !std::mem::replace(&mut self.is_pending[rows.others[index] as usize], true) {
                        self.pending.push(rows.others[index]);
                    }
                }
            });
        }

        let later = after(left);
        let clipped = rights[..count - left]
            .iter()
            .rev()
            .map(|spell| spell.within(later));
        lefts.truncate(left);
        lefts.extend(clipped.filter(|spell| !spell.is_empty()));
        self.cover[vertex as usize] = lefts;
        work
    }
}

/// The part of `range` before `tick`, which may be empty.
fn before(tick: u64, range: Spell) -> Spell {
    tick.checked_sub(1)
        .map_or(Spell::new(range.start.max(1), 0), |end| {
            Spell::new(range.start, end)
        })
}
