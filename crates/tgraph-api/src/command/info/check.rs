//! Checks the result of `info`, by measuring again.

use tgraph_core::Budget;

use super::{report, request};
use crate::Result;
use crate::audit::Audit;
use crate::load::Graph;
use crate::quantity::Length;
use crate::question::Request;

const PROPERTIES: [&str; 6] = [
    "edges",
    "always_connected",
    "temporally_connected",
    "least_delta",
    "least_delta_bounds",
    "edge_deficiency",
];

pub(crate) fn check(audit: &mut Audit<'_>, graph: &Graph, budget: &Budget) -> Result<String> {
    let saved: report::Info = audit.parse(&[])?;
    let properties = PROPERTIES.iter().any(|key| audit.has(key));
    let again = request::Info { properties }.run(graph, budget)?;
    macro_rules! compare {
        ($($key:ident),*) => { $(audit.equal(stringify!($key), &saved.$key, &again.$key)?;)* };
    }
    compare!(kind, vertices, time_edges, first_time, last_time);
    compare!(edges, always_connected, temporally_connected);
    compare!(edge_deficiency, connections, directed);
    compare!(trips, change_time);
    check_least_delta(audit, &saved, &again, graph)?;
    Ok("the graph was measured again".to_owned())
}

/// Either side may have only bounds. A claim is false if it misses ours, and proved if it holds them.
fn check_least_delta(
    audit: &mut Audit<'_>,
    saved: &report::Info,
    again: &report::Info,
    graph: &Graph,
) -> Result<()> {
    let exact = |info: &report::Info| info.least_delta.flatten().map(|delta| [delta; 2]);
    let Some(ours) = exact(again).or(again.least_delta_bounds) else {
        audit.require("least_delta_bounds", false, "there is no least Δ")?;
        return audit.equal("least_delta", &saved.least_delta, &again.least_delta);
    };
    let ticks = |[lower, upper]: [Length; 2]| -> Result<(u64, u64)> {
        Ok((
            graph.scale().ticks_of(lower)?,
            graph.scale().ticks_of(upper)?,
        ))
    };
    let (least, most) = ticks(ours)?;
    let truth = match ours {
        [lower, upper] if lower == upper => format!("the least Δ is {lower}"),
        [lower, upper] => format!("the least Δ is from {lower} to {upper}"),
    };
    for (key, claim) in [
        ("least_delta", exact(saved)),
        ("least_delta_bounds", saved.least_delta_bounds),
    ] {
        let claim = claim.map(ticks).transpose()?;
        let meets = |(lower, upper): (u64, u64)| lower.max(least) <= upper.min(most);
        audit.require(key, claim.is_some_and(meets), &truth)?;
        if claim.is_some_and(|(lower, upper)| lower <= least && most <= upper) {
            audit.prove(&[key]);
        }
    }
    Ok(())
}
