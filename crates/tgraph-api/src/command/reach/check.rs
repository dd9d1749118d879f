//! Checks the result of `reach`: its journeys by their own check, and its values by searching again.

use std::collections::HashMap;

use serde::Serialize;
use tgraph_core::{Budget, Itinerary};

use super::matrix::Matrix;
use super::report::{Metric, Reach, Sources};
use super::request;
use super::rides::Rides;
use crate::audit::Audit;
use crate::load::Graph;
use crate::quantity::{Moment, count};
use crate::question::Request;
use crate::result::{Pairs, Step};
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
    audit.prove(&["from", "to", "start", "end", "max_changes"]);
    macro_rules! compare {
        ($($key:ident),*) => {
            $(audit.equal_pairs(stringify!($key), saved.$key.as_ref(), again.$key.as_ref())?;)*
        };
    }
    compare!(arrivals, departures, durations, hops, changes, reachable);
    check_pairs(audit, saved.pairs.as_ref(), again.pairs.as_ref())?;
    audit.require("profile", saved.profile.is_some(), "it must be a list")?;
    audit.require(
        "legs",
        again.legs.is_some(),
        "it needs a source, a target and a timetable",
    )?;

    audit.require(
        "walk",
        again.walk.is_some(),
        "it needs a source and a target",
    )?;
    if let Some(to) = &request.to
        && (again.legs.is_some() || again.profile.is_some())
        && let Some(timetable) = request.timetable(graph, budget)?
    {
        let rides = Rides::new(&request, graph.vertex(to)?, &timetable, graph)?;
        return match saved.profile.as_ref().zip(again.profile.as_ref()) {
            Some((claimed, found)) => rides.check_profile(audit, claimed, found),
            None => rides.check_journey(audit, &saved, &again),
        };
    }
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

fn check_pairs(
    audit: &mut Audit<'_>,
    claimed: Option<&Matrix>,
    truth: Option<&Matrix>,
) -> Result<()> {
    match claimed.zip(truth) {
        Some(
            (Matrix::Arrivals(claimed), Matrix::Arrivals(truth))
            | (Matrix::Departures(claimed), Matrix::Departures(truth)),
        ) => check_rows(audit, claimed, truth),
        Some((Matrix::Durations(claimed), Matrix::Durations(truth))) => {
            check_rows(audit, claimed, truth)
        }
        Some(
            (Matrix::Hops(claimed), Matrix::Hops(truth))
            | (Matrix::Changes(claimed), Matrix::Changes(truth)),
        ) => check_rows(audit, claimed, truth),
        _ => audit.require("pairs", false, "it does not answer this question"),
    }
}

fn check_rows<T: PartialEq + Serialize>(
    audit: &mut Audit<'_>,
    claimed: &Pairs<Pairs<T>>,
    truth: &Pairs<Pairs<T>>,
) -> Result<()> {
    let sources = |rows: &Pairs<Pairs<T>>| {
        Pairs((rows.0.iter().map(|(source, _)| (source.clone(), "a row"))).collect())
    };
    audit.equal_pairs("pairs", Some(&sources(claimed)), Some(&sources(truth)))?;
    let true_rows: HashMap<_, _> =
        (truth.0.iter().map(|(source, row)| (source.as_str(), row))).collect();
    for (source, row) in &claimed.0 {
        audit.equal_pairs("pairs", Some(row), true_rows.get(source.as_str()).copied())?;
    }
    Ok(())
}

/// What was asked. Where a key is absent, the answer may show it.
fn question(saved: &Reach, audit: &Audit<'_>) -> request::Reach {
    let first_step = saved.walk.iter().flatten().flatten().next();
    let first_leg = saved.legs.iter().flatten().flatten().next();
    let start = first_step
        .map(|step| &step.from)
        .or(first_leg.map(|leg| &leg.from));
    let start = start.cloned().map(Sources::One);
    let shown_metric = [
        ("arrivals", Metric::Foremost),
        ("departures", Metric::Latest),
        ("durations", Metric::Fastest),
        ("hops", Metric::Hops),
        ("changes", Metric::Changes),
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
