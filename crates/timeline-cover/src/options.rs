//! What to minimise, by which algorithm, and within which limits.

use std::fmt;
use std::str::FromStr;

use tgraph_core::Budget;
use tgraph_core::require;
use tgraph_search::Settings;

use crate::Error;

/// What a cover should keep small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The sum of the lengths of all intervals. This is NP-hard.
    #[default]
    Total,
    /// The length of the longest interval. With one interval for each vertex this is solved
    /// exactly, in O(m log T) time on contacts.
    Max,
}

impl Objective {
    /// Every objective, the default first.
    pub const ALL: &[Self] = &[Self::Total, Self::Max];

    /// The name that the `tgraph` command uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Total => "total",
            Self::Max => "max",
        }
    }
}

/// How to find a cover of `m` contacts among `n` vertices, over `T` time steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Reductions, local search, a price bound, and branch and bound where that is in reach.
    /// It takes any input that fits in memory, and near-linear time.
    #[default]
    Auto,
    /// Section 3 of the paper: a vertex cover, then randomized rounding of a linear program.
    /// It has no approximation ratio: see [`Relaxation`](crate::paper::Relaxation).
    Rounding,
    /// [`Rounding`](Self::Rounding) with its random choices made by conditional expectations.
    Derandomized,
    /// Algorithm 3 of the paper, for one contact per time: at most `4(T - 1)` times the optimum,
    /// in O(m log m) time.
    Feedback,
    /// Section 4.2 of the paper, for one contact per time: an exact search of the
    /// [`Kernel`](crate::paper::Kernel), exponential in the span alone.
    Kernel,
    /// Reductions, then branch and bound on each component: exponential in the worst case.
    /// For [`Objective::Max`] with one interval, a binary search over 2-SAT instances.
    Exact,
}

impl Algorithm {
    /// Every algorithm, the default first.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Rounding,
        Self::Derandomized,
        Self::Feedback,
        Self::Kernel,
        Self::Exact,
    ];

    /// The name that the `tgraph` command uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Rounding => "rounding",
            Self::Derandomized => "derandomized",
            Self::Feedback => "feedback",
            Self::Kernel => "kernel",
            Self::Exact => "exact",
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.iter().copied().find(|one| one.name() == name);
        Ok(found.ok_or_else(|| tgraph_core::Error::invalid("objective", name, "total or max"))?)
    }
}

impl FromStr for Algorithm {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        const NAMES: &str = "auto, rounding, derandomized, feedback, kernel or exact";
        let found = Self::ALL.iter().copied().find(|one| one.name() == name);
        Ok(found.ok_or_else(|| tgraph_core::Error::invalid("algorithm", name, NAMES))?)
    }
}

/// The settings of [`solve`](crate::solve).
///
/// # Examples
///
/// ```
/// use std::time::Duration;
/// use timeline_cover::tgraph_core::{Budget, ContactGraph};
/// use timeline_cover::{Algorithm, Options, solve};
///
/// let options = Options::new()
///     .with_algorithm(Algorithm::Exact)
///     .with_budget(Budget::new().with_time_limit(Duration::from_secs(60)));
/// let graph = ContactGraph::from_triples([(0, 1, 1), (0, 1, 5), (0, 1, 7)])?;
/// assert!(solve(&graph, &options)?.is_optimal());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) objective: Objective,
    pub(crate) intervals: usize,
    pub(crate) seed: u64,
    pub(crate) budget: Budget,
    pub(crate) search: Settings,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            objective: Objective::default(),
            intervals: 1,
            seed: 0,
            budget: Budget::default(),
            search: Settings::new(),
        }
    }
}

impl Options {
    /// The least total span of one interval each, by [`Algorithm::Auto`], with seed 0 and no time limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs this algorithm.
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Minimises this objective.
    #[must_use]
    pub fn with_objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// Allows each vertex up to this many intervals, which must be at least 1. With more than one,
    /// both objectives are NP-hard, and the algorithm must be `Auto` or `Exact`.
    #[must_use]
    pub fn with_intervals(self, intervals: usize) -> Self {
        Self { intervals, ..self }
    }

    /// Seeds all random choices. Without a time limit, a seed fixes the answer at any thread count.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Works within these limits. A search uses all of a time limit, unless it finds a proof.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Sets the effort and the tactics of the search behind [`Algorithm::Auto`] and [`Algorithm::Exact`].
    #[must_use]
    pub fn with_search(self, search: Settings) -> Self {
        Self { search, ..self }
    }

    pub(crate) fn is_from_paper(&self) -> bool {
        !matches!(self.algorithm, Algorithm::Auto | Algorithm::Exact)
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let Self {
            algorithm,
            objective,
            intervals,
            ..
        } = *self;
        require(
            intervals > 0,
            "number of intervals",
            intervals,
            "at least 1",
        )?;
        if self.is_from_paper() && objective == Objective::Max {
            return Err(Error::UnsuitedObjective {
                algorithm,
                objective,
            });
        }
        if self.is_from_paper() && intervals > 1 {
            return Err(Error::UnsuitedIntervals {
                algorithm,
                intervals,
            });
        }
        Ok(())
    }
}
