//! Best policy: the least expected time for one traveller, who sees the edges and chooses as it goes.
//!
//! At each step the traveller sees which edges are present, and either waits or crosses one. It is
//! never faster than a [flood](crate::arrival), and can be far slower.

mod file;
mod ranking;
mod rule;
mod simulate;

use tgraph_core::Vertex;

pub use crate::check::verify_policy as verify;
use crate::estimate::estimate_getters;
use crate::options::{Effort, share_of};
use crate::paper::orderings;
use crate::routes::{Routes, Traveller};
use crate::simulation::{Goal, sketch};
use crate::table::{Solution, Space, lp, policy_iteration, value_iteration};
use crate::{Distribution, Error, Estimate, Model, Violation};
pub use rule::Policy;
pub(crate) use rule::Table;
use simulate::Journey;

/// With so few states, policy iteration is instant, and exact however rare the edges are.
const FEW_STATES: usize = 256;

/// The settings of [`solve`].
pub type Options = crate::Options<Algorithm>;

/// A way to find a policy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// `Memoryless` if it applies, else `PolicyIteration` or `ValueIteration` if the states fit, else
    /// `Ranking`.
    #[default]
    Auto,
    /// Algorithm 4 of the paper: exact, in O(m log n), for models without memory.
    Memoryless,
    /// Sweeps over all states until the bounds are within a relative ε. Up to about 24 bits of
    /// history in all.
    ValueIteration,
    /// Exact evaluation and improvement in turn. Up to a few thousand states.
    PolicyIteration,
    /// The decision process as one linear program. Up to several hundred states.
    Lp,
    /// Algorithm 5 of the paper, which tries every ordering of the states. Up to ten states.
    Orderings,
    /// For any model, but not optimal: Algorithm 4 on memoryless edges that take as long to appear.
    /// The expectation and upper bound are this policy's, by simulation, and the lower bound is that
    /// of minimum arrival. Any algorithm with memory reports this one if the source is the target, or
    /// if the routes alone show the answer to be infinite.
    Ranking,
}

impl Algorithm {
    /// The name that the command uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Memoryless => "memoryless",
            Self::ValueIteration => "value-iteration",
            Self::PolicyIteration => "policy-iteration",
            Self::Lp => "lp",
            Self::Orderings => "orderings",
            Self::Ranking => "ranking",
        }
    }
}

/// A policy and its expected arrival time. No policy beats the lower bound, and this one meets the
/// upper bound.
#[derive(Clone, Debug, PartialEq)]
pub struct Answer {
    source: Vertex,
    algorithm: Algorithm,
    estimate: Estimate,
    policy: Policy,
}

impl Answer {
    estimate_getters!();

    /// The algorithm that gave the answer. It is never `Auto`.
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// Whether the policy is proved to be the best, to within the precision asked for.
    pub fn is_optimal(&self) -> bool {
        self.estimate.is_precise()
    }

    /// The policy, to ask, simulate or save.
    pub fn policy(&self) -> &Policy {
        &self.policy
    }

    /// Checks the bounds against the policy, independently of the solvers.
    ///
    /// # Errors
    ///
    /// As for [`verify`].
    pub fn verify(&self, model: &Model) -> Result<(), Violation> {
        verify(model, self.source, &self.policy, self.estimate.claim())
    }
}

/// Finds a policy that leads from `source` to `target` in the least expected time.
///
/// Parts of the model that lie on no route between the two do not count towards the states. The
/// answer is infinite if no policy is sure to arrive.
///
/// # Errors
///
/// If a vertex or an option is invalid, or if the answer exceeds 10<sup>100</sup>. A named
/// algorithm also fails where it does not apply or is over a limit, and says which to use.
///
/// # Complexity
///
/// O(m log n) without memory. With b bits of history in all there are n 2<sup>b</sup> states, and a
/// sweep of value iteration takes O(m) for each. The problem is #P-hard from memory 3.
///
/// # Examples
///
/// ```
/// use stochastic_journeys::{generate, policy};
///
/// let grid = generate::grid(2, 3, &[0.2, 0.7])?;
/// let answer = policy::solve(&grid.model, grid.source, grid.target, &policy::Options::new())?;
/// assert!(answer.is_optimal() && (answer.expected() - 9.71948).abs() < 1e-4);
/// # Ok::<(), stochastic_journeys::Error>(())
/// ```
pub fn solve(
    model: &Model,
    source: Vertex,
    target: Vertex,
    options: &Options,
) -> Result<Answer, Error> {
    options.check()?;
    model.check_vertex(source)?;
    model.check_vertex(target)?;
    let ranked = ranking::ranked(model, target);
    let policy = Policy::new(model.clone(), ranked.order, None);
    let mut answer = Answer {
        source,
        algorithm: if model.memory() == 0 {
            Algorithm::Memoryless
        } else {
            Algorithm::Ranking
        },
        estimate: Estimate::immediate(),
        policy,
    };
    if source == target {
        return Ok(answer);
    }
    let routes = Routes::new(model, source, target, Traveller::Policy)?;
    let budget = &options.budget;
    match options.algorithm {
        Algorithm::Memoryless => routes.require_memoryless("value-iteration")?,
        Algorithm::Auto if routes.is_memoryless() => {}
        _ => return solve_with_memory(answer, &routes, options).map(|a| a.sketched(options)),
    }
    let value = ranked.values[source.index()];
    let distribution = ranking::distribution(&answer.policy, source, value, budget);
    answer.algorithm = Algorithm::Memoryless;
    answer.estimate = Estimate::rounded(value, routes.links.len()).with_distribution(distribution);
    Ok(answer.sketched(options))
}

/// Improves on `ranked`, an answer that holds only a ranking.
fn solve_with_memory(
    mut ranked: Answer,
    routes: &Routes<'_>,
    options: &Options,
) -> Result<Answer, Error> {
    ranked.algorithm = Algorithm::Ranking;
    ranked.estimate = routes.bounds();
    if ranked.estimate.lower.is_infinite() {
        return Ok(ranked);
    }
    let (budget, epsilon) = (&options.budget, options.numerical_epsilon());
    let space = || Space::new(routes, budget);
    let with_table =
        |algorithm, space, solution| ranked.with_table(algorithm, routes, space, solution);
    let named = |solve: &dyn Fn(&Space) -> Result<Solution, Error>| {
        let space = space()?;
        let solution = solve(&space)?;
        Ok(with_table(options.algorithm, space, solution))
    };
    let tabled = match options.algorithm {
        Algorithm::ValueIteration => {
            return named(&|space| value_iteration::solve(space, epsilon, Effort::Full, budget));
        }
        Algorithm::PolicyIteration => {
            return named(&|space| policy_iteration::solve(space, epsilon, Effort::Full, budget));
        }
        Algorithm::Lp => return named(&|space| lp::solve(space, epsilon, budget)),
        Algorithm::Orderings => return named(&|space| orderings::solve(space, epsilon, budget)),
        Algorithm::Auto => space().ok().and_then(|space| {
            let (algorithm, solution) = best_table(&space, options)?;
            Some(with_table(algorithm, space, solution))
        }),
        Algorithm::Ranking | Algorithm::Memoryless => None,
    };
    // Sampling could not narrow bounds that are already within 1%.
    let tabled = match tabled {
        Some(answer) if answer.is_optimal() || answer.estimate.spread() <= 1.01 => {
            return Ok(answer);
        }
        loose => loose,
    };
    ranked.estimate = ranking::bracket(&ranked.policy, routes, Goal::new(options))?;
    let narrower = tabled.filter(|answer| answer.estimate.spread() < ranked.estimate.spread());
    Ok(narrower.unwrap_or(ranked))
}

/// The best that the exact methods reach in reasonable time, if any of them applies.
fn best_table(space: &Space, options: &Options) -> Option<(Algorithm, Solution)> {
    let (budget, epsilon) = (&share_of(&options.budget, 0.8), options.numerical_epsilon());
    let by_policies = || {
        let solution = policy_iteration::solve(space, epsilon, Effort::Brief, budget);
        Some((Algorithm::PolicyIteration, solution.ok()?))
    };
    if space.states() <= FEW_STATES
        && let Some(solved) = by_policies()
    {
        return Some(solved);
    }
    if !value_iteration::is_affordable(space, budget) {
        return None;
    }
    let swept = value_iteration::solve(space, epsilon, Effort::Brief, budget).ok()?;
    let exact = (!swept.estimate.precise).then(by_policies).flatten();
    let exact = exact.filter(|(_, exact)| exact.estimate.spread() < swept.estimate.spread());
    exact.or(Some((Algorithm::ValueIteration, swept)))
}

impl Answer {
    fn with_table(
        &self,
        algorithm: Algorithm,
        routes: &Routes<'_>,
        space: Space,
        solution: Solution,
    ) -> Self {
        let table = Table {
            vertices: routes.vertices[..solution.values.len()].to_vec(),
            edges: space.edges,
            values: solution.values,
        };
        let (model, ranking) = (self.policy.model().clone(), self.policy.ranking().to_vec());
        Self {
            source: self.source,
            algorithm,
            estimate: solution.estimate,
            policy: Policy::new(model, ranking, Some(table)),
        }
    }

    /// Samples a distribution, if there is none yet and the policy is known to arrive.
    fn sketched(mut self, options: &Options) -> Self {
        if self.estimate.distribution.is_none() && self.upper().is_finite() {
            let journey = Journey::new(&self.policy, self.source, &options.budget);
            let times = sketch(&journey, options.seed, &options.budget);
            self.estimate.distribution = Some(Distribution::from_samples(times));
        }
        self
    }
}
