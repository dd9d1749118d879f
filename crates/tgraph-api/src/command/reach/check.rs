//! Checks the result of `reach`: its walk by the walk's own check, and its values by searching again.

use tgraph_core::{Budget, Itinerary};

use super::report::{Metric, Reach, Sources};
use super::request;
use crate::audit::Audit;
use crate::load::Graph;
use crate::quantity::{Moment, count};
use crate::question::Request;
use crate::result::Step;
use crate::{Error, Result};

pub(crate) fn check(audit: &mut Audit<'_>, graph: &Graph, budget: &Budget) -> Result<String> {
    let saved: Reach = audit.parse(&[])?;
    let request = question(&saved, audit);
    audit.require("from", !request.from.is_empty(), "it names no source")?;
    let again = request.run(graph, budget)?;
    audit.equal("metric", &saved.metric, &again.metric)?;
    audit.equal("strict", &saved.strict, &again.strict)?;
    audit.equal("directed", &saved.directed, &again.directed)?;
    audit.equal("max_wait", &saved.max_wait, &again.max_wait)?;
    audit.prove(&["from", "to", "start", "end"]);
    macro_rules! compare {
        ($($key:ident),*) => {
            $(audit.equal_pairs(stringify!($key), saved.$key.as_ref(), again.$key.as_ref())?;)*
        };
    }
    compare!(arrivals, departures, durations, hops, reachable);

    audit.require(
        "walk",
        again.walk.is_some(),
        "it needs a source and a target",
    )?;
    audit.prove(&["walk"]);
    let best = again.walk.flatten();
    let (Some(Some(steps)), Some(to)) = (&saved.walk, &request.to) else {
        audit.require("walk", best.is_none(), "there is a journey")?;
        return Ok("the journeys were found again".to_owned());
    };
    let target = graph.vertex(to)?;
    let itinerary = |steps: &[Step]| {
        let start = steps.first().map(|step| graph.vertex(step.from.as_str()));
        Step::itinerary(start.unwrap_or(Ok(target))?, steps, graph)
    };
    let walk = itinerary(steps)?;
    check_walk(audit, &walk, &request, graph)?;
    audit.require(
        "walk",
        walk.end() == target,
        "it does not end at its target",
    )?;
    if let Some(metric) = request.metric {
        let best = itinerary(&best.unwrap_or_default())?;
        let is_best = value(&walk, metric) == value(&best, metric);
        audit.require("walk", is_best, "another journey is better")?;
    }
    Ok(format!("a journey of {}", count(steps.len(), "hop")))
}

/// What was asked. Where a key is absent, the answer may show it.
fn question(saved: &Reach, audit: &Audit<'_>) -> request::Reach {
    let first_step = saved.walk.iter().flatten().flatten().next();
    let start = first_step.map(|step| Sources::One(step.from.clone()));
    let shown_metric = [
        ("arrivals", Metric::Foremost),
        ("departures", Metric::Latest),
        ("durations", Metric::Fastest),
        ("hops", Metric::Hops),
    ]
    .into_iter()
    .find_map(|(key, metric)| audit.has(key).then_some(metric));
    request::Reach {
        from: (saved.from.as_ref().or(start.as_ref())).map_or_else(Vec::new, Sources::texts),
        to: saved.to.as_ref().map(|label| label.as_str().to_owned()),
        all: saved.reachable.is_some(),
        pairs: saved.pairs.is_some(),
        profile: saved.profile.is_some(),
        max_changes: saved.max_changes,
        metric: saved.metric.or(shown_metric),
        start: saved.start.map(Moment::written),
        end: saved.end.map(Moment::written),
        max_wait: saved.max_wait.map(|wait| wait.to_string()),
        non_strict: audit.has("strict") && !saved.strict,
        directed: saved.directed,
    }
}

fn check_walk(
    audit: &Audit<'_>,
    walk: &Itinerary,
    request: &request::Reach,
    graph: &Graph,
) -> Result<()> {
    let ((rules, max_wait), mut sources) = (request.rules(graph)?, request.sources(graph)?);
    sources.sort_unstable();
    let is_source = |vertex| sources.binary_search(&vertex).is_ok();
    audit.require(
        "walk",
        is_source(walk.start()),
        "it does not leave a source",
    )?;
    let violated = Error::violated(graph.names());
    (walk.verify(graph.dataset().graph(), rules)).map_err(&violated)?;
    // Waiting is free at every source, so the walk is cut at each.
    for part in walk.legs().chunk_by(|_, next| !is_source(next.from)) {
        let part = Itinerary::new(part[0].from, part.to_vec());
        (part.verify_waits(max_wait.unwrap_or(u64::MAX))).map_err(&violated)?;
    }
    Ok(())
}

fn value(walk: &Itinerary, metric: Metric) -> Option<i128> {
    let (departure, arrival) = (i128::from(walk.departure()?), i128::from(walk.arrival()?));
    Some(match metric {
        Metric::Foremost => arrival,
        Metric::Latest => departure,
        Metric::Fastest => arrival - departure,
        Metric::Hops | Metric::Changes => walk.legs().len() as i128,
    })
}
