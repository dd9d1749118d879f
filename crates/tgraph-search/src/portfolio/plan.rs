//! The sizes of the rounds.

/// How much work a search has, and how its rounds grow.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub(super) work: u64,
    pub(super) first_effort: f64,
    pub(super) growth: f64,
    pub(super) is_capped: bool,
}

impl Plan {
    /// A search of `work` steps in all, unless the budget has a time limit, which takes its place. The
    /// first round has about `first_effort` steps for each unit of the open parts'
    /// [size](super::Part::size), and each later one `growth` times as many as the one before.
    pub fn new(work: u64, first_effort: f64, growth: f64) -> Self {
        Self {
            work,
            first_effort: first_effort.max(f64::MIN_POSITIVE),
            growth: growth.max(1.001),
            is_capped: false,
        }
    }

    /// A time limit no longer takes the place of the work: the search ends when either is spent. It
    /// suits a search that must leave time for what follows it.
    #[must_use]
    pub fn capped(self) -> Self {
        Self {
            is_capped: true,
            ..self
        }
    }

    /// The work nearest to `wanted` from which growing rounds end exactly when `left` is spent. A
    /// round that is cut off loses most of its gain, since annealing is at its best when it ends.
    pub(super) fn fit(self, wanted: f64, left: f64) -> f64 {
        // The sum of n rounds is first × (growth^n − 1) / (growth − 1).
        let scaled_left = left * (self.growth - 1.0);
        let rounds = (1.0 + scaled_left / wanted).log(self.growth).round();
        scaled_left / (self.growth.powf(rounds.max(1.0)) - 1.0)
    }
}
