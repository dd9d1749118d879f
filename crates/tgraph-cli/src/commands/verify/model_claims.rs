//! Tests a saved expected time against its model.

use stochastic_journeys::{Claim, Model, arrival, policy};
use tgraph_core::Describe;

use super::Verdict;
use super::saved::{Saved, required};
use crate::limits::Limits;

/// The relative rounding error between two exact methods.
const TOLERANCE: f64 = 1e-9;

pub(super) fn expectation(saved: &Saved, model: &Model, limits: &Limits) -> Verdict {
    let names = model.names();
    let source = required(saved.from.as_ref(), "from")?.vertex(model.labels())?;
    let target = required(saved.to.as_ref(), "to")?.vertex(model.labels())?;
    let [expected, lower, upper] =
        [saved.expected, saved.lower, saved.upper].map(|value| value.unwrap_or(f64::INFINITY));
    if saved.command.as_deref() == Some("arrival") {
        arrival::verify(
            model,
            source,
            target,
            Claim {
                expected,
                lower,
                upper,
            },
        )
        .map_err(|fault| fault.describe(&names))?;
        return Ok(
            "an independent simulation agrees with the bounds; this is a test, not a proof"
                .to_owned(),
        );
    }
    if !(lower <= expected && expected <= upper) {
        return Err("the expectation does not lie between its bounds".to_owned());
    }
    // The result does not hold the policy, so one is found again and put through the crate's check.
    let options = policy::Options::new().with_budget(limits.solver_budget());
    let best =
        policy::solve(model, source, target, &options).map_err(|error| error.describe(&names))?;
    best.verify(model).map_err(|fault| fault.describe(&names))?;
    if lower > best.upper() * (1.0 + TOLERANCE) || upper < best.lower() * (1.0 - TOLERANCE) {
        return Err(format!(
            "the best policy takes from {} to {} steps, outside its bounds",
            best.lower(),
            best.upper()
        ));
    }
    Ok("the bounds agree with those of a policy that was found again and checked".to_owned())
}
