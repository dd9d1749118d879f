//! Checks the result of `explore`.

use std::collections::HashSet;

use explore_kdef::{Algorithm, Round};
use tgraph_core::timetable::Checker;
use tgraph_core::{Budget, Itinerary, Time, Vertex};

use super::report::Exploration;
use super::request::Explore;
use crate::audit::journey::Stated;
use crate::audit::{Audit, GAP_TOLERANCE};
use crate::load::{Graph, Label};
use crate::quantity::{Moment, count, grouped};
use crate::question::Request;
use crate::result::Step;
use crate::{Error, Result};

pub(crate) fn check(audit: &mut Audit<'_>, graph: &Graph, budget: &Budget) -> Result<String> {
    let saved: Exploration = audit.parse(&["walk", "complete", "visited"])?;
    audit.algorithm::<Algorithm>(&saved.algorithm)?;
    let from = match saved.walk.first() {
        Some(first) if !audit.has("from") => &first.from,
        _ => &saved.from,
    };
    let walk = Step::itinerary(graph.vertex(from.as_str())?, &saved.walk, graph)?;
    let arrival = time_of(saved.arrival_time, graph)?;
    let texts = |labels: &Vec<Label>| {
        labels
            .iter()
            .map(|label| label.as_str().to_owned())
            .collect()
    };
    let question = Explore {
        from: (!saved.any_start).then(|| from.as_str().to_owned()),
        visit: saved.visit.as_ref().map(texts),
        returns: saved.returns,
        directed: saved.directed,
        ..Explore::default()
    };
    let edges = graph.dataset().graph();
    let round = question.round(graph)?;
    check_walk(audit, &saved, &round, &walk, graph)?;
    audit.prove(&[
        "from",
        "walk",
        "legs",
        "complete",
        "visited",
        "arrival_time",
    ]);
    let all = || (0..graph.vertex_count()).map(Vertex::from_index).collect();
    let wanted: Vec<_> = question.listed(graph)?.unwrap_or_else(all);
    let is_plain = saved
        .visit
        .as_ref()
        .is_none_or(|visit| visit.len() == wanted.len());
    audit.require("visit", is_plain, "it lists a vertex twice")?;
    audit.prove(&["any_start", "return", "directed", "visit"]);

    let listed = (saved.unvisited.iter()).map(|label| graph.vertex(label.as_str()));
    let mut listed = listed.collect::<Result<Vec<_>>>()?;
    listed.sort_unstable();
    let why = "it must list each vertex that the walk misses";
    audit.require("unvisited", listed == missed(&walk, &wanted), why)?;
    audit.prove(&["unvisited"]);

    let guarantee = time_of(saved.guarantee, graph)?;
    let is_kept = guarantee.is_none_or(|time| saved.complete && arrival <= Some(time));
    audit.require("guarantee", is_kept, "the walk is not complete by then")?;
    let is_covered = edges.temporal().is_some()
        && !saved.directed
        && !saved.returns
        && wanted.len() == graph.vertex_count();
    audit.require(
        "guarantee",
        is_covered || guarantee.is_none(),
        "no theorem covers this round",
    )?;
    if guarantee.is_none() {
        audit.prove(&["guarantee"]);
    }
    let solve_again = || question.run(graph, budget).ok();
    check_bounds(audit, &saved, (graph, wanted.len()), solve_again)?;
    Ok(format!(
        "a {} through {} of {}{}{}",
        saved.kind_of_walk(),
        grouped(saved.visited),
        count(wanted.len(), "vertex"),
        if saved.returns { " and back" } else { "" },
        (graph.dataset().timetable()).map_or("", |_| ", by the timetable's rules")
    ))
}

/// Checks that the walk can be made, and what the result says that it achieves.
fn check_walk(
    audit: &Audit<'_>,
    saved: &Exploration,
    round: &Round,
    walk: &Itinerary,
    graph: &Graph,
) -> Result<()> {
    let &Exploration {
        complete, visited, ..
    } = saved;
    let arrival = time_of(saved.arrival_time, graph)?;
    let verdict = if let Some(timetable) = graph.dataset().timetable() {
        audit.require("legs", saved.legs.is_some(), "it must be a list")?;
        let stated = Stated {
            legs: saved.legs.as_deref(),
            steps: Some(&saved.walk),
        };
        let ridden = stated.check(&Checker::new(timetable), timetable, graph, walk.start())?;
        let journey = &ridden.journey;
        explore_kdef::verify_journey(timetable, round, walk, journey, complete, visited, arrival)
    } else {
        audit.require("legs", false, "the graph has no timetable")?;
        let edges = graph.dataset().graph();
        explore_kdef::verify_round(edges, round, walk, complete, visited, arrival)
    };
    verdict.map_err(Error::violated(graph.names()))
}

fn time_of(moment: Option<Moment>, graph: &Graph) -> Result<Option<Time>> {
    (moment.map(|moment| graph.scale().time_of(moment))).transpose()
}

fn missed(walk: &Itinerary, wanted: &[Vertex]) -> Vec<Vertex> {
    let seen: HashSet<_> = walk
        .legs()
        .iter()
        .map(|leg| leg.to)
        .chain([walk.start()])
        .collect();
    wanted
        .iter()
        .copied()
        .filter(|vertex| !seen.contains(vertex))
        .collect()
}

/// The gap of a walk that has `visited` so many by its `arrival`, under these bounds.
fn gap(
    graph: &Graph,
    (visited, arrival): (usize, Option<Time>),
    (most, soonest): (usize, Option<Time>),
) -> f64 {
    let edges = graph.dataset().graph();
    let origin = match graph.dataset().timetable() {
        Some(timetable) => Some(timetable.walk_hours().start.max(timetable.window().start)),
        None => (edges.lifetime()).map(|all| all.start - Time::from(edges.temporal().is_some())),
    };
    match (arrival, origin) {
        _ if visited < most => (most - visited) as f64 / most as f64,
        (Some(arrival), Some(origin)) => {
            arrival.abs_diff(soonest.unwrap_or(origin)) as f64
                / arrival.abs_diff(origin).max(1) as f64
        }
        _ => 0.0,
    }
}

fn check_bounds(
    audit: &mut Audit<'_>,
    saved: &Exploration,
    (graph, wanted): (&Graph, usize),
    solve_again: impl FnOnce() -> Option<Exploration>,
) -> Result<()> {
    let arrival = time_of(saved.arrival_time, graph)?;
    // Without a bound, `optimal` makes the answer its own.
    let most = match (audit.has("visited_bound"), saved.optimal) {
        (true, _) => saved.visited_bound,
        (false, true) => saved.visited,
        (false, false) => wanted,
    };
    let soonest = match (audit.has("lower_bound"), saved.optimal) {
        (false, true) => arrival,
        _ => time_of(saved.lower_bound, graph)?,
    };
    let is_possible = (saved.visited..=wanted).contains(&most);
    let why = "it must lie between the vertices visited and all of them";
    audit.require("visited_bound", is_possible, why)?;
    audit.require(
        "lower_bound",
        soonest <= arrival,
        "the walk itself is sooner",
    )?;
    let meets_both = (saved.visited, arrival) == (most, soonest);
    let why = "it must say whether the walk meets both bounds";
    audit.require("optimal", saved.optimal == meets_both, why)?;
    if !saved.optimal {
        audit.prove(&["optimal"]);
    }
    let true_gap = gap(graph, (saved.visited, arrival), (most, soonest));
    let agrees = (saved.gap - true_gap).abs() <= GAP_TOLERANCE;
    audit.require("gap", agrees, format_args!("it should be {true_gap}"))?;
    audit.prove(&["gap"]);
    let Some(again) = solve_again() else {
        return Ok(());
    };
    let is_sooner = again.visited >= saved.visited && time_of(again.arrival_time, graph)? < soonest;
    if again.visited > most || is_sooner {
        return Err(Error::rejected(
            "solving again gives a better walk than its bounds allow",
        ));
    }
    let has_count = again.visited_bound <= most;
    let has_time = again.visited <= saved.visited && soonest <= time_of(again.lower_bound, graph)?;
    for (key, is_proved) in [
        ("visited_bound", has_count),
        ("lower_bound", has_time),
        ("optimal", has_count && has_time),
    ] {
        if is_proved {
            audit.prove(&[key]);
        }
    }
    Ok(())
}
