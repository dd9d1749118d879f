//! The distribution of an arrival time.

/// The distribution of an arrival time, computed or sampled.
///
/// The probabilities may end below 1. The rest belongs to later times, or to never arriving.
///
/// # Examples
///
/// ```
/// use stochastic_journeys::{arrival, generate};
///
/// let coin = generate::path(1, &[0.5])?;
/// let answer = arrival::solve(&coin.model, coin.source, coin.target, &arrival::Options::new())?;
/// assert_eq!(answer.distribution().quantile(0.9), Some(4));
/// assert!((answer.distribution().at_most(2) - 0.75).abs() < 1e-12);
/// # Ok::<(), stochastic_journeys::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Distribution {
    points: Vec<(u64, f64)>,
    samples: Option<u64>,
}

impl Distribution {
    /// A computed distribution ends where less probability than this is left.
    pub(crate) const NEGLIGIBLE: f64 = 1e-9;

    pub(crate) const EMPTY: &Self = &Self {
        points: Vec::new(),
        samples: None,
    };

    /// From the chances of not having arrived by times 0, 1, 2, ...
    pub(crate) fn from_tail(tail: &[f64]) -> Self {
        let mut points = Vec::new();
        let mut reached = 0.0;
        for (time, &left) in (0..).zip(tail) {
            if 1.0 - left > reached + 1e-15 {
                reached = 1.0 - left;
                points.push((time, reached));
            }
            if left < Self::NEGLIGIBLE {
                break;
            }
        }
        Self {
            points,
            samples: None,
        }
    }

    pub(crate) fn from_samples(mut times: Vec<f64>) -> Self {
        times.sort_unstable_by(f64::total_cmp);
        let mut seen = 0;
        let points = times
            .chunk_by(|a, b| a == b)
            .take_while(|equal| equal[0] < u64::MAX as f64)
            .map(|equal| {
                seen += equal.len();
                (equal[0] as u64, seen as f64 / times.len() as f64)
            })
            .collect();
        Self {
            points,
            samples: Some(times.len() as u64),
        }
    }

    /// Each possible time, rising, with the probability of arriving by then.
    pub fn cumulative(&self) -> &[(u64, f64)] {
        &self.points
    }

    /// The probability of arriving at or before `time`.
    pub fn at_most(&self, time: u64) -> f64 {
        let passed = self.points.partition_point(|point| point.0 <= time);
        self.points[..passed].last().map_or(0.0, |point| point.1)
    }

    /// The first time by which arrival has this probability, or `None` if it is never reached.
    pub fn quantile(&self, probability: f64) -> Option<u64> {
        // Rounding must not move a median of exactly 1/2 to the next step.
        let reached = |point: &(u64, f64)| point.1 >= probability - 1e-12;
        let first = self.points.partition_point(|point| !reached(point));
        self.points.get(first).map(|point| point.0)
    }

    /// How many simulated runs it is made of, or `None` if it was computed.
    pub fn samples(&self) -> Option<u64> {
        self.samples
    }
}
