//! The hardness reductions of Theorems 1 and 9, from counting the satisfying assignments of a
//! positive partitioned 2-DNF formula.

use std::collections::BTreeSet;

use crate::generate::Instance;
use crate::{Error, ModelBuilder};

/// Theorem 1: a memoryless model for the formula with a clause x<sub>i</sub>y<sub>j</sub> for each
/// pair (i, j).
///
/// If the clauses use v variables, 2<sup>v</sup> (4 - E) assignments satisfy them, where E is the
/// expected minimum arrival time.
///
/// # Errors
///
/// If there is no clause.
///
/// # Examples
///
/// ```
/// use stochastic_journeys::{arrival, paper};
///
/// let case = paper::arrival_reduction(&[(1, 1), (1, 2)], false)?;
/// let answer = arrival::solve(&case.model, case.source, case.target, &arrival::Options::new())?;
/// assert_eq!((8.0 * (4.0 - answer.expected())).round(), 3.0);
/// # Ok::<(), stochastic_journeys::Error>(())
/// ```
pub fn arrival_reduction(clauses: &[(u32, u32)], directed: bool) -> Result<Instance, Error> {
    let (mut builder, _) = formula_graph(clauses, &[0.5], "")?;
    for pair in ["s", "v1", "v2", "v3", "y"].windows(2) {
        builder.memoryless(pair[0], pair[1], 1.0)?;
    }
    Ok(Instance::between(builder.directed(directed), "s", "y"))
}

/// Theorem 9: a directed model with memory 3 for the same formula.
///
/// If the clauses use v variables, 2<sup>v</sup> - ℓ/5, rounded up, assignments satisfy them, where
/// ℓ is the value of a best policy.
///
/// # Errors
///
/// If there is no clause.
///
/// # Examples
///
/// ```
/// use stochastic_journeys::{paper, policy};
///
/// let case = paper::policy_reduction(&[(1, 1), (1, 2)])?;
/// let answer = policy::solve(&case.model, case.source, case.target, &policy::Options::new())?;
/// assert_eq!((8.0 - answer.expected() / 5.0).ceil(), 3.0);
/// # Ok::<(), stochastic_journeys::Error>(())
/// ```
pub fn policy_reduction(clauses: &[(u32, u32)]) -> Result<Instance, Error> {
    // Absent at time 1, a coin at time 2, and the same for ever after.
    let coin = [0.0, 0.0, 0.5, 1.0, 0.0, 1.0, 1.0, 1.0];
    let (mut builder, variables) = formula_graph(clauses, &coin, "001")?;
    let detour = 2.0 / (5.0 * (variables as f64).exp2());
    builder
        .memoryless("s", "v", detour)?
        .memoryless("v", "y", detour)?;
    Ok(Instance::between(builder.directed(true), "s", "y"))
}

/// An edge with this table for each variable, a certain edge for each clause, and the number of
/// variables.
fn formula_graph(
    clauses: &[(u32, u32)],
    table: &[f64],
    history: &str,
) -> Result<(ModelBuilder, usize), Error> {
    if clauses.is_empty() {
        return Err(Error::invalid("number of clauses", 0, "at least 1"));
    }
    let (xs, ys): (BTreeSet<u32>, BTreeSet<u32>) = clauses.iter().copied().unzip();
    let mut builder = ModelBuilder::new();
    for i in &xs {
        builder.edge("s", &format!("x{i}"), table, history)?;
    }
    for (i, j) in clauses {
        builder.memoryless(&format!("x{i}"), &format!("y{j}"), 1.0)?;
    }
    for j in &ys {
        builder.edge(&format!("y{j}"), "y", table, history)?;
    }
    Ok((builder, xs.len() + ys.len()))
}
