//! The result of `explore`.

use std::io;

use serde::{Deserialize, Serialize};

use crate::load::{Label, Reading};
use crate::quantity::{Moment, count, grouped};
use crate::result::{Leg, Report, Step, Summary, Table, TacticStatistics};

/// A walk through as many vertices as it can, as early as it can.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
#[expect(
    clippy::struct_excessive_bools,
    reason = "they are the keys of the result"
)]
pub struct Exploration {
    /// What really ran.
    pub algorithm: String,
    /// Where the walk starts.
    pub from: Label,
    /// Whether the start was chosen too. The bounds then hold for every start.
    pub any_start: bool,
    /// Whether the walk must end at its start.
    #[serde(rename = "return")]
    pub returns: bool,
    /// Whether edges are crossed only as they were written.
    pub directed: bool,
    /// Whether it visits every vertex that counts.
    pub complete: bool,
    /// How many of them it visits, with the start.
    pub visited: usize,
    /// No walk visits more.
    pub visited_bound: usize,
    /// When it reaches its last new vertex, or returns.
    pub arrival_time: Option<Moment>,
    /// No walk visits as many sooner.
    pub lower_bound: Option<Moment>,
    /// Whether it meets both bounds.
    pub optimal: bool,
    /// The share of `visited_bound` that it misses, or if none, of its duration that could be saved.
    pub gap: f64,
    /// The time by which a theorem promises a complete walk.
    pub guarantee: Option<Moment>,
    /// What each tactic of the search spent and gained, if that was asked for.
    #[serde(
        skip_serializing_if = "Option::is_none",
        deserialize_with = "TacticStatistics::if_ours"
    )]
    pub statistics: Option<Vec<TacticStatistics>>,
    /// How the graph was read.
    pub input: Reading,
    /// The vertices that count, unless all do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub visit: Option<Vec<Label>>,
    /// Those that it misses.
    pub unvisited: Vec<Label>,
    /// Its steps.
    pub walk: Vec<Step>,
    /// Its rides and walks, on a timetable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub legs: Option<Vec<Leg>>,
}

impl Exploration {
    /// With travel times, one may leave at the very time of arrival.
    pub(crate) fn kind_of_walk(&self) -> &'static str {
        match self.walk.first().and_then(|step| step.arrival) {
            Some(_) => "walk",
            None => "strict walk",
        }
    }
}

impl Report for Exploration {
    fn command(&self) -> &'static str {
        "explore"
    }

    fn summary(&self) -> Summary {
        let mut all = count(self.visited.saturating_add(self.unvisited.len()), "vertex");
        all += if self.visit.is_some() { " listed" } else { "" };
        let back = if self.returns { " and back" } else { "" };
        let seen = if self.complete {
            format!("all {all}")
        } else {
            format!("{} of {all}", grouped(self.visited))
        };
        let finish = (self.arrival_time)
            .map(|time| format!("{back} by time {}", time.grouped()))
            .unwrap_or_default();
        let gap = format!("gap {:.2}%", (1e4 * self.gap).ceil() / 100.0);
        let (verdict, shortfall) = match (self.optimal, self.visited < self.visited_bound) {
            (true, _) => ("proved optimal".to_owned(), String::new()),
            (false, true) => (
                "no walk visits as many sooner".to_owned(),
                format!(" ({gap})"),
            ),
            (false, false) => (
                format!("no walk visits as many sooner; {gap}"),
                String::new(),
            ),
        };
        let soonest = (self.lower_bound).map(|bound| format!("{} ({verdict})", bound.grouped()));
        let most = (!self.complete).then(|| {
            format!(
                "no walk visits more than {}{shortfall}",
                grouped(self.visited_bound)
            )
        });
        let checked = match &self.legs {
            Some(legs) => format!(
                "a journey of {}, by the timetable's rules",
                count(legs.len(), "leg")
            ),
            None => format!(
                "a {} of {}",
                self.kind_of_walk(),
                count(self.walk.len(), "step")
            ),
        };
        let summary = Summary::new(format!("Walk through {seen}{finish}"))
            .fact_if("chosen start", self.any_start.then_some(&self.from))
            .fact_if("lower bound", soonest)
            .fact_if("upper bound", most)
            .fact_if("guarantee", self.guarantee.map(Moment::grouped))
            .fact("algorithm", &self.algorithm)
            .fact("check", format!("passed: {checked}"))
            .list("not visited", self.unvisited.iter());
        let summary = match &self.legs {
            Some(legs) => summary.itinerary(legs),
            None => summary.list("walk", self.walk.iter()),
        };
        summary.statistics(self.statistics.as_deref())
    }

    fn write_table(&self, table: &mut dyn Table) -> io::Result<()> {
        Step::write_table(&self.walk, table)
    }
}
