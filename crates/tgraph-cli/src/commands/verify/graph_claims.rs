//! Passes a saved cover, matching or walk to its crate's own check.

use std::cmp::Ordering;

use tgraph_core::{Contact, Describe, Network, Rules, Step, Walk, Window};
use timeline_cover::Activity;

use super::Verdict;
use super::saved::{self, Saved, optional_time, required};
use crate::commands::cover::OBJECTIVES;
use crate::output::{count, grouped};

/// `order` compares the lower of the answer and its bound with the higher.
fn check_bound(order: Option<Ordering>, optimal: bool) -> Result<(), String> {
    match order {
        Some(Ordering::Greater) => Err("the answer is better than its own bound allows".to_owned()),
        Some(Ordering::Less) if optimal => {
            Err("it claims to be optimal, but does not meet its bound".to_owned())
        }
        _ => Ok(()),
    }
}

pub(super) fn cover(saved: &Saved, timeline: &[saved::Activity], network: &Network) -> Verdict {
    let (labels, unit, names) = (network.labels(), network.unit(), network.names());
    let name = saved.objective.as_deref().unwrap_or("total");
    let &(objective, _) = OBJECTIVES
        .iter()
        .find(|(objective, _)| objective.name() == name)
        .ok_or_else(|| format!("there is no objective {name:?}"))?;
    let timeline = timeline
        .iter()
        .map(|active| {
            Ok(Activity::new(
                active.vertex.vertex(labels)?,
                active.start.ticks(unit)?,
                active.end.ticks(unit)?,
            ))
        })
        .collect::<Result<Vec<_>, String>>()?;
    let span = required(saved.span.as_ref(), "span")?.ticks(unit)?;
    timeline_cover::verify(network.graph(), objective, &timeline, span)
        .map_err(|fault| fault.describe(&names))?;
    let bound: Option<u128> = saved
        .lower_bound
        .as_ref()
        .map(|bound| bound.ticks(unit))
        .transpose()?;
    check_bound(bound.map(|bound| bound.cmp(&span)), saved.optimal)?;
    Ok(format!(
        "a cover of every contact, with {name} span {}",
        grouped(names.length(span))
    ))
}

pub(super) fn matching(saved: &Saved, pairs: &[saved::Pair], network: &Network) -> Verdict {
    let (graph, labels, unit) = (network.graph(), network.labels(), network.unit());
    let contacts = pairs
        .iter()
        .map(|pair| {
            Ok(Contact::new(
                pair.u.vertex(labels)?,
                pair.v.vertex(labels)?,
                pair.time.ticks(unit)?,
            ))
        })
        .collect::<Result<Vec<_>, String>>()?;
    match &saved.gamma {
        Some(gamma) => temporal_matching::gamma::verify(graph, gamma.ticks(unit)?, &contacts),
        None => temporal_matching::verify(
            graph,
            required(saved.delta.as_ref(), "delta")?.ticks(unit)?,
            &contacts,
        ),
    }
    .map_err(|fault| fault.describe(&network.names()))?;
    let edges = count(contacts.len(), "edge");
    if let Some(size) = saved.size.filter(|&size| size != contacts.len()) {
        return Err(format!("it claims size {size}, but lists {edges}"));
    }
    check_bound(
        saved.upper_bound.map(|bound| contacts.len().cmp(&bound)),
        saved.optimal,
    )?;
    Ok(format!("a matching of {edges}"))
}

pub(super) fn walk(saved: &Saved, steps: &[saved::Step], network: &Network) -> Verdict {
    let (labels, unit) = (network.labels(), network.unit());
    let start = required(
        saved.from.as_ref().or(steps.first().map(|step| &step.from)),
        "from",
    )?
    .vertex(labels)?;
    let steps = steps
        .iter()
        .map(|step| {
            Ok(Step::new(
                step.from.vertex(labels)?,
                step.to.vertex(labels)?,
                step.time.ticks(unit)?,
            ))
        })
        .collect::<Result<Vec<_>, String>>()?;
    let walk = Walk::new(start, steps);
    match &saved.to {
        Some(to) if walk.end() != to.vertex(labels)? => {
            Err("the walk does not end at its target".to_owned())
        }
        Some(_) => journey(saved, &walk, network),
        None => exploration(saved, &walk, network),
    }
}

fn journey(saved: &Saved, walk: &Walk, network: &Network) -> Verdict {
    let start = optional_time(saved.start.as_ref(), network.unit())?.unwrap_or(Window::ALL.start);
    let end = optional_time(saved.end.as_ref(), network.unit())?.unwrap_or(Window::ALL.end);
    let rules = Rules::new()
        .with_window(Window::new(start, end))
        .with_strict(saved.strict.unwrap_or(true))
        .with_directed(saved.directed);
    walk.verify(network.graph(), rules)
        .map_err(|fault| fault.describe(&network.names()))?;
    Ok(format!("a journey of {}", count(walk.steps().len(), "hop")))
}

fn exploration(saved: &Saved, walk: &Walk, network: &Network) -> Verdict {
    let time = |number: &Option<saved::Decimal>| optional_time(number.as_ref(), network.unit());
    let (complete, visited) = (
        required(saved.complete, "complete")?,
        required(saved.visited, "visited")?,
    );
    let arrival = time(&saved.arrival_time)?;
    explore_kdef::verify(network.graph(), walk, complete, visited, arrival)
        .map_err(|fault| fault.describe(&network.names()))?;
    check_bound(
        time(&saved.lower_bound)?
            .zip(arrival)
            .map(|(bound, arrival)| bound.cmp(&arrival)),
        saved.optimal,
    )?;
    check_bound(
        saved.visited_bound.map(|bound| visited.cmp(&bound)),
        saved.optimal,
    )?;
    if time(&saved.guarantee)?.is_some_and(|guarantee| !complete || arrival > Some(guarantee)) {
        return Err("the walk is not complete by its own guarantee".to_owned());
    }
    let all = network.labels().len();
    Ok(format!(
        "a strict walk through {} of {}",
        grouped(visited),
        count(all, "vertex")
    ))
}
