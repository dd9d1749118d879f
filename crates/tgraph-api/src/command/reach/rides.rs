//! Checks the journeys of `reach` on a timetable, by the rules as they were stated.

use tgraph_core::timetable::{Checker, Timetable};
use tgraph_core::{Time, Vertex};

use super::profile;
use super::report::{Metric, Reach};
use super::request;
use crate::Result;
use crate::audit::Audit;
use crate::audit::journey::{Ridden, Stated};
use crate::load::Graph;
use crate::quantity::count;

/// The journeys that a request allows.
pub(super) struct Rides<'a> {
    graph: &'a Graph,
    timetable: &'a Timetable,
    checker: Checker<'a>,
    sources: Vec<Vertex>,
    target: Vertex,
    max_changes: usize,
    /// `None` if the result does not claim that its journey is the best.
    metric: Option<Metric>,
}

impl<'a> Rides<'a> {
    pub(super) fn new(
        request: &request::Reach,
        target: Vertex,
        timetable: &'a Timetable,
        graph: &'a Graph,
    ) -> Result<Self> {
        let sources = request.sources(graph)?;
        let (_, max_wait) = request.rules(graph)?;
        let checker = Checker::new(timetable)
            .with_window(request.window(graph)?)
            .with_max_wait(max_wait.unwrap_or(u64::MAX), sources.iter().copied());
        Ok(Self {
            graph,
            timetable,
            checker,
            sources,
            target,
            max_changes: request.max_changes.unwrap_or(usize::MAX),
            metric: request.metric,
        })
    }

    /// Checks the keys `walk` and `legs`. The search's own answer, `again`, says what is best.
    pub(super) fn check_journey(
        &self,
        audit: &mut Audit<'_>,
        saved: &Reach,
        again: &Reach,
    ) -> Result<String> {
        audit.prove(&["walk", "legs"]);
        let stated = stated_in(saved);
        let is_found = again.walk.iter().flatten().next().is_some();
        let why = if is_found {
            "there is a journey"
        } else {
            "there is no journey"
        };
        audit.require("walk", stated.steps.is_some() == is_found, why)?;
        audit.require("legs", stated.legs.is_some() == is_found, why)?;
        let key = if audit.has("legs") { "legs" } else { "walk" };
        if !is_found || !audit.has(key) {
            return Ok("the journeys were found again by the same search".to_owned());
        }
        let ridden = self.ride(audit, key, stated)?;
        if let Some(metric) = self.metric {
            let best = self.ride(audit, key, stated_in(again))?;
            let is_best = value(&ridden, metric) == value(&best, metric);
            audit.require(key, is_best, "another journey is better")?;
        }
        Ok(format!(
            "a journey of {} that keeps the rules; the best values were found again by the same search",
            count(
                stated.legs.map_or(ridden.journey.legs().len(), <[_]>::len),
                "leg"
            )
        ))
    }

    /// Checks each journey of a profile, and that the search's own answer has the same ones.
    pub(super) fn check_profile(
        &self,
        audit: &mut Audit<'_>,
        saved: &[profile::Journey],
        again: &[profile::Journey],
    ) -> Result<String> {
        for (journey, number) in saved.iter().zip(1..) {
            let stated = Stated {
                legs: Some(&journey.legs),
                steps: None,
            };
            let legs = self.ride(audit, "profile", stated)?.journey;
            let (departure, arrival, changes) = self.criteria(journey)?;
            let is_true = legs.departure() == Some(departure)
                && legs.arrival() == Some(arrival)
                && legs.changes() == changes;
            let why = format_args!("journey {number} has other times or changes than its legs");
            audit.require("profile", is_true, why)?;
        }
        let sorted = |journeys: &[profile::Journey]| {
            let criteria = journeys.iter().map(|journey| self.criteria(journey));
            criteria.collect::<Result<Vec<_>>>().map(|mut criteria| {
                criteria.sort_unstable();
                criteria
            })
        };
        let why = "it must list, once each, the journeys that no other beats";
        audit.require("profile", sorted(saved)? == sorted(again)?, why)?;
        audit.prove(&["profile"]);
        Ok(format!(
            "{} by the rules; that no other is better was found again by the same search",
            count(saved.len(), "journey")
        ))
    }

    fn criteria(&self, journey: &profile::Journey) -> Result<(Time, Time, usize)> {
        let departure = self.graph.scale().time_of(journey.departure)?;
        let arrival = self.graph.scale().time_of(journey.arrival)?;
        Ok((departure, arrival, journey.changes))
    }

    /// The journey that `key` states, if the request allows it.
    fn ride(&self, audit: &Audit<'_>, key: &str, stated: Stated<'_>) -> Result<Ridden> {
        let ridden = stated.check(&self.checker, self.timetable, self.graph, self.target)?;
        let leaves_source = self.sources.contains(&ridden.walk.start());
        audit.require(key, leaves_source, "it does not leave a source")?;
        let arrives = ridden.walk.end() == self.target;
        audit.require(key, arrives, "it does not end at its target")?;
        let has_few_changes = ridden.journey.changes() <= self.max_changes;
        audit.require(key, has_few_changes, "it has too many changes")?;
        Ok(ridden)
    }
}

pub(crate) fn stated_in(reach: &Reach) -> Stated<'_> {
    Stated {
        legs: reach.legs.as_ref().and_then(Option::as_deref),
        steps: reach.walk.as_ref().and_then(Option::as_deref),
    }
}

fn value(ridden: &Ridden, metric: Metric) -> Option<i128> {
    let departure = i128::from(ridden.journey.departure()?);
    let arrival = i128::from(ridden.journey.arrival()?);
    Some(match metric {
        Metric::Foremost => arrival,
        Metric::Latest => departure,
        Metric::Fastest => arrival - departure,
        Metric::Hops => ridden.walk.legs().len() as i128,
        Metric::Changes => ridden.journey.changes() as i128,
    })
}
