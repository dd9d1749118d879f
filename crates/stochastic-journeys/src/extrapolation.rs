//! Anderson acceleration: guesses where a slowly converging iteration is heading.
//!
//! With rare edges, value iteration gains one step of waiting per sweep. Few directions are that
//! slow, about one per vertex, and the last few rounds reveal them. A guess may be wrong: the bounds
//! are proved by the sweeps that follow it.

use ndarray::Array1;

use crate::tuning::LEAST_NOVELTY;

/// How a round's change and its result both differ from one round to another.
struct Direction {
    change: Array1<f64>,
    result: Array1<f64>,
}

pub(crate) struct Extrapolator {
    /// Their changes are orthonormal.
    directions: Vec<Direction>,
    previous: Option<Direction>,
    depth: usize,
}

impl Extrapolator {
    pub(crate) fn new(depth: usize) -> Self {
        Self {
            directions: Vec::new(),
            previous: None,
            depth,
        }
    }

    /// The mixture of recent results whose changes cancel best, after a round from `start` to
    /// `result`.
    pub(crate) fn guess(&mut self, start: &Array1<f64>, result: Array1<f64>) -> Array1<f64> {
        let change = &result - start;
        if self.directions.len() == self.depth {
            self.directions.clear();
        }
        if let Some(previous) = self.previous.take() {
            self.learn(Direction {
                change: &change - &previous.change,
                result: &result - &previous.result,
            });
        }
        let mut guess = result.clone();
        for direction in &self.directions {
            guess.scaled_add(-direction.change.dot(&change), &direction.result);
        }
        self.previous = Some(Direction { change, result });
        guess
    }

    fn learn(&mut self, mut new: Direction) {
        let whole = new.change.clone();
        let length = euclidean_norm(&whole);
        let mut results = new.result.clone();
        for known in &self.directions {
            let overlap = known.change.dot(&new.change);
            new.change.scaled_add(-overlap, &known.change);
            results.scaled_add(-overlap, &known.result);
        }
        let mut norm = euclidean_norm(&new.change);
        if norm > LEAST_NOVELTY * length {
            new.result = results;
        } else {
            // The old directions explain this change, yet did not cancel it: they are out of date.
            self.directions.clear();
            (new.change, norm) = (whole, length);
        }
        if norm > 0.0 {
            new.change /= norm;
            new.result /= norm;
            self.directions.push(new);
        }
    }
}

fn euclidean_norm(vector: &Array1<f64>) -> f64 {
    vector.dot(vector).sqrt()
}
