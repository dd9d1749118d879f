//! The best policy over memoryless edges with a period: values at time 0 that a pass over the
//! period gives back.
//!
//! Let a pass move them by amounts in [-a, r]. A journey of Y steps is at time 0 of the period at
//! most Y / P + 1 times. So from a value h, the policy takes at most (h + r) / (1 - r / P) steps,
//! and none takes less than (h - a) / (1 + a / P).

use ndarray::Array1;
use tgraph_core::work::Meter;
use tgraph_core::{Budget, Progress, Vertex};

use crate::error::Guard;
use crate::extrapolation::Extrapolator;
use crate::reduce::Routes;
use crate::rule::{NEVER, Pass, Recurrence, Schedule};
use crate::tuning::{
    FEWEST_PIECES, MOST_PASSES, MOST_PIECES, PASS_DIRECTIONS, PASS_WORK, ROUGH_PASS_WORK,
    ROUGH_PASSES, ROUGH_SCHEDULE_ERROR, SCHEDULE_WORK,
};
use crate::{Error, Estimate, Model};

pub(crate) fn check_size(model: &Model, pieces: u64, budget: &Budget) -> Result<(), Error> {
    let guard = Guard {
        what: "values (vertices times the period)",
        instead: "lookahead, or a longer step",
    };
    guard.memory(model.bytes() + Schedule::bytes(model, pieces), budget)?;
    let guard = Guard {
        what: "operations (edges times the period)",
        ..guard
    };
    guard.count(Schedule::work(model, pieces), PASS_WORK)
}

/// A schedule with as many pieces as are quick to compute, for the memoryless equivalents of any
/// model's edges. `guesses` holds a rough value for each vertex.
pub(crate) fn rough(
    model: &Model,
    target: Vertex,
    guesses: &[f64],
    budget: &Budget,
) -> Result<Schedule, Error> {
    let period = model.period().unwrap_or(1);
    let affordable = (ROUGH_PASS_WORK / Schedule::work(model, 1)) as u64;
    let mut pieces = if period <= 8 * affordable {
        period
    } else {
        affordable.clamp(FEWEST_PIECES, MOST_PIECES)
    };
    while pieces > FEWEST_PIECES && check_size(model, 4 * pieces, budget).is_err() {
        pieces /= 2;
    }
    check_size(model, pieces, budget)?;
    let anchor = guesses
        .iter()
        .map(|&guess| if guess < 1e100 { guess } else { NEVER });
    let is_close = |_: &Schedule, moves: Moves| {
        moves.rise.max(moves.fall) <= ROUGH_SCHEDULE_ERROR * period as f64
    };
    let recurrence = Recurrence::new(model, target, pieces);
    Ok(settle(recurrence, anchor.collect(), ROUGH_PASSES, is_close, budget)?.0)
}

/// The exact schedule on the routes, and the bounds that it proves.
pub(crate) fn solve(
    model: &Model,
    routes: &Routes<'_>,
    guesses: &[f64],
    epsilon: f64,
    budget: &Budget,
) -> Result<(Schedule, Estimate), Error> {
    let target = routes.vertices[routes.target() as usize];
    check_size(model, routes.period, budget)?;
    let mut anchor = vec![NEVER; guesses.len()];
    for vertex in &routes.vertices {
        anchor[vertex.index()] = guesses[vertex.index()].min(1e100);
    }
    let anchor = rough(model, target, &anchor, budget)?.anchor().to_vec();
    let degree = (0..routes.target())
        .map(|v| routes.exits.from(v).len())
        .max()
        .unwrap_or(0);
    let estimate = |schedule: &Schedule, moves: Moves| {
        let value = schedule.at(routes.clock).value(routes.vertices[0].id());
        moves.estimate(value, routes.period as f64, degree, epsilon)
    };
    let passes = ((SCHEDULE_WORK / Schedule::work(model, routes.period)) as u64).min(MOST_PASSES);
    let recurrence = Recurrence::new(model, target, routes.period);
    let is_precise = |schedule: &Schedule, moves| estimate(schedule, moves).precise;
    let (schedule, moves) = settle(recurrence, anchor, passes, is_precise, budget)?;
    let estimate = estimate(&schedule, moves);
    Ok((schedule, estimate))
}

/// The range of the changes that a pass made, and the largest value.
#[derive(Clone, Copy)]
struct Moves {
    rise: f64,
    fall: f64,
    largest: f64,
}

impl Moves {
    fn of(anchor: &[f64], pass: &Pass) -> Self {
        let pairs = anchor
            .iter()
            .zip(&pass.values)
            .filter(|(old, _)| **old < NEVER);
        pairs.fold(
            Self {
                rise: 0.0,
                fall: 0.0,
                largest: 0.0,
            },
            |moves, (old, new)| Self {
                rise: moves.rise.max(new - old),
                fall: moves.fall.max(old - new),
                largest: moves.largest.max(*new),
            },
        )
    }

    fn estimate(self, value: f64, period: f64, degree: usize, epsilon: f64) -> Estimate {
        // No value exceeds one at time 0 by more than a period.
        let rounding = (2 * degree + 4) as f64 * f64::EPSILON * (self.largest + period);
        let lower = ((value - self.fall) / (1.0 + self.fall / period + rounding)).max(1.0);
        let upper = (value + self.rise) / (1.0 - self.rise / period - rounding).max(0.0);
        Estimate::proved(
            lower,
            value.clamp(lower, upper.max(lower)),
            upper.max(lower),
            upper - lower <= epsilon * lower,
        )
    }
}

/// Passes over the period until `is_done`, and returns the best schedule seen.
fn settle(
    mut recurrence: Recurrence,
    mut anchor: Vec<f64>,
    passes: u64,
    is_done: impl Fn(&Schedule, Moves) -> bool,
    budget: &Budget,
) -> Result<(Schedule, Moves), Error> {
    let (mut meter, mut extrapolator) =
        (Meter::unlimited(budget), Extrapolator::new(PASS_DIRECTIONS));
    let mut best = (f64::INFINITY, anchor.clone());
    for done in 0..passes {
        budget.report(Progress::new("passes over the period", done, None));
        let Ok(pass) = recurrence.pass(&anchor, &mut meter) else {
            break;
        };
        let moves = Moves::of(&anchor, &pass);
        let width = moves.rise + moves.fall;
        if is_done(&recurrence.schedule, moves) || width == 0.0 {
            return Ok((recurrence.schedule, moves));
        }
        if width < best.0 {
            best = (width, anchor.clone());
        }
        let next: Array1<f64> = (0..anchor.len())
            .map(|v| stretched(anchor[v], &pass, v))
            .collect();
        let finite: Array1<f64> = anchor
            .iter()
            .map(|&value| if value < NEVER { value } else { 0.0 })
            .collect();
        let guess = extrapolator.guess(&finite, next.clone());
        let is_sane = guess
            .iter()
            .zip(&next)
            .all(|(guess, next)| (next / 4.0..=next * 4.0).contains(guess));
        if !is_sane {
            extrapolator = Extrapolator::new(PASS_DIRECTIONS);
        }
        for (value, new) in anchor.iter_mut().zip(if is_sane { &guess } else { &next }) {
            if *value > 0.0 && *value < NEVER {
                *value = new.max(1.0);
            }
        }
    }
    if best.0.is_infinite() {
        return Err(Error::Stopped);
    }
    // One more pass is what a saved policy needs too, so it does not watch the budget.
    let pass = recurrence.pass(&best.1, &mut Meter::unlimited(&Budget::new()));
    let moves = Moves::of(&best.1, &pass.map_err(|_| Error::Stopped)?);
    Ok((recurrence.schedule, moves))
}

/// A vertex's new value. Where a traveller mostly waits for the whole period, each pass would add
/// nearly the same again, so those passes are taken at once.
fn stretched(old: f64, pass: &Pass, vertex: usize) -> f64 {
    if old >= NEVER {
        return 0.0;
    }
    let change = pass.values[vertex] - old;
    let limit = change.abs().max(old / 2.0);
    old + (change / (1.0 - pass.waiting[vertex]).max(1e-15)).clamp(-limit, limit)
}
