//! Series and parallel composition of arrival times, each held as its tail: P(X > t) for t = 0, 1, ...
//!
//! Neither composition enlarges an error in the sum of a tail, so such errors simply add up.

use realfft::RealFftPlanner;

/// A tail ends where it falls below this. A flood without memory is never worse off than at its
/// start, so the part cut off sums to at most this share of the mean.
const CUT: f64 = 1e-15;
/// A direct convolution with a tail this short beats the FFT.
const SHORT: usize = 64;
/// The recurrence for one edge multiplies rounding errors by 1/p, so rarer edges go by FFT.
pub(super) const RAREST_BY_RECURRENCE: f64 = 1e-4;

pub(super) enum Tail {
    /// One edge, which need not be written out.
    Geometric(f64),
    Listed(Vec<f64>),
}

pub(super) struct Composer {
    horizon: usize,
    planner: RealFftPlanner<f64>,
    /// An allowance for all rounding and cutting so far, in the sum of the final tail.
    pub(super) error: f64,
}

impl Composer {
    pub(super) fn new(horizon: usize) -> Self {
        Self {
            horizon,
            planner: RealFftPlanner::new(),
            error: 0.0,
        }
    }

    /// The tail written out, up to the horizon or to `most` terms.
    pub(super) fn list(&mut self, tail: Tail, most: usize) -> Vec<f64> {
        match tail {
            Tail::Listed(listed) => listed,
            Tail::Geometric(p) => {
                let log_absent = (-p).ln_1p();
                let later = (1..self.horizon.min(most)).map(|t| (t as f64 * log_absent).exp());
                let terms = [1.0].into_iter().chain(later);
                self.finish(terms.take_while(|&left| left >= CUT).collect(), 4.0)
            }
        }
    }

    /// Equation (6).
    pub(super) fn parallel(&mut self, a: Tail, b: Tail) -> Tail {
        let (mut product, other) = match (a, b) {
            (Tail::Geometric(p), Tail::Geometric(q)) => return Tail::Geometric(p + (1.0 - p) * q),
            (Tail::Listed(listed), other) | (other, Tail::Listed(listed)) => (listed, other),
        };
        let other = self.list(other, product.len());
        product.truncate(other.len());
        for (left, factor) in product.iter_mut().zip(other) {
            *left *= factor;
        }
        Tail::Listed(self.finish(product, 1.0))
    }

    /// Equation (7), summed: P(A + B > t) = P(A > t) + Σ P(A = j) P(B > t - j).
    pub(super) fn series(&mut self, a: Tail, b: Tail) -> Tail {
        let (a, b) = match (a, b) {
            (other, Tail::Geometric(p)) | (Tail::Geometric(p), other)
                if p >= RAREST_BY_RECURRENCE =>
            {
                let before = self.list(other, usize::MAX);
                return Tail::Listed(self.then_edge(&before, p));
            }
            (a, b) => (self.list(a, usize::MAX), self.list(b, usize::MAX)),
        };
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let after = short.iter().skip(1).chain(&[0.0]);
        let steps = short
            .iter()
            .zip(after)
            .map(|(before, after)| before - after);
        let masses: Vec<f64> = [0.0].into_iter().chain(steps).collect();
        let (mut sum, roundings) = if short.len() <= SHORT {
            (convolve_directly(&masses, &long), short.len() as f64)
        } else {
            (self.convolve_by_fft(masses, long), 1.0)
        };
        sum.truncate(self.horizon);
        for (total, left) in sum.iter_mut().zip(short) {
            *total += left;
        }
        Tail::Listed(self.finish(sum, roundings))
    }

    /// Series composition with one edge, in linear time.
    fn then_edge(&mut self, before: &[f64], p: f64) -> Vec<f64> {
        let (mut tail, mut left) = (Vec::with_capacity(before.len()), 1.0);
        while tail.len() < self.horizon && left >= CUT {
            let not_started = before.get(tail.len()).unwrap_or(&0.0);
            tail.push(left);
            left += p * (not_started - left);
        }
        self.finish(tail, 2.0 / p)
    }

    fn convolve_by_fft(&mut self, masses: Vec<f64>, tail: Vec<f64>) -> Vec<f64> {
        let length = masses.len() + tail.len() - 1;
        let size = match length.next_power_of_two() {
            power if power / 4 * 3 >= length => power / 4 * 3,
            power => power,
        };
        let norm = tail.iter().map(|left| left * left).sum::<f64>().sqrt();
        self.error += 8.0 * f64::EPSILON * (size as f64).log2() * (size as f64).sqrt() * norm;
        let forward = self.planner.plan_fft_forward(size);
        let transform = |mut signal: Vec<f64>| {
            signal.resize(size, 0.0);
            let mut spectrum = forward.make_output_vec();
            let done = forward.process(&mut signal, &mut spectrum);
            done.expect("the buffers have the planned lengths");
            (signal, spectrum)
        };
        let ((mut result, mut spectrum), (_, other)) = (transform(masses), transform(tail));
        for (product, factor) in spectrum.iter_mut().zip(other) {
            *product *= factor / size as f64;
        }
        let inverse = self.planner.plan_fft_inverse(size);
        let done = inverse.process(&mut spectrum, &mut result);
        done.expect("the buffers have the planned lengths, and the product is a real spectrum");
        result.truncate(length);
        result
    }

    /// Makes the tail fall from 1, cuts it, and allows for this many roundings in each term.
    fn finish(&mut self, mut tail: Vec<f64>, roundings: f64) -> Vec<f64> {
        let mut least = 1.0_f64;
        for left in &mut tail {
            least = least.min(*left);
            *left = least;
        }
        tail.truncate(tail.partition_point(|&left| left >= CUT));
        self.error += (roundings * f64::EPSILON + 2.0 * CUT) * tail.iter().sum::<f64>();
        tail
    }
}

fn convolve_directly(short: &[f64], long: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; short.len() + long.len() - 1];
    for (shift, weight) in short.iter().enumerate() {
        for (total, term) in sum[shift..].iter_mut().zip(long) {
            *total += weight * term;
        }
    }
    sum
}
