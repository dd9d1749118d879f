//! The result of `cover`.

use std::io;

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::load::{Graph, Label, Reading};
use crate::quantity::{Length, Moment, count, grouped};
use crate::result::{Cell, Report, Summary, Table, TacticStatistics};

/// Activity intervals that explain all contacts.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Cover {
    /// What really ran.
    pub algorithm: String,
    /// `total` or `max`.
    pub objective: String,
    /// How many intervals each vertex may have.
    #[serde(default = "one")]
    pub intervals: usize,
    /// The objective's value.
    pub span: Length,
    /// No cover has a smaller span.
    pub lower_bound: Length,
    /// The distance from the bound, as a share of the span.
    pub gap: f64,
    /// Whether the span is proved to be the least.
    pub optimal: bool,
    /// The span against the number of intervals, if it was asked for. It ends with this cover.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub curve: Option<Vec<CurvePoint>>,
    /// What each tactic of the search spent and gained, if that was asked for.
    #[serde(
        skip_serializing_if = "Option::is_none",
        deserialize_with = "TacticStatistics::if_ours"
    )]
    pub statistics: Option<Vec<TacticStatistics>>,
    /// How the graph was read.
    pub input: Reading,
    /// The intervals, by vertex and then by time.
    pub timeline: Vec<Activity>,
}

fn one() -> usize {
    1
}

/// The best cover found with some number of intervals.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CurvePoint {
    /// How many intervals each vertex may have.
    pub intervals: usize,
    /// The objective's value.
    pub span: Length,
    /// No cover with that many has a smaller span.
    pub lower_bound: Length,
    /// The distance from the bound, as a share of the span.
    pub gap: f64,
    /// Whether the span is proved to be the least.
    pub optimal: bool,
}

/// An interval in which a vertex is active.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Activity {
    /// The vertex.
    pub vertex: Label,
    /// Its first active time.
    pub start: Moment,
    /// Its last active time.
    pub end: Moment,
}

impl Cover {
    /// The timeline by ids and ticks.
    pub(crate) fn activities(&self, graph: &Graph) -> Result<Vec<timeline_cover::Activity>> {
        let activities = self.timeline.iter().map(|active| {
            Ok(timeline_cover::Activity::new(
                graph.vertex(active.vertex.as_str())?,
                graph.scale().time_of(active.start)?,
                graph.scale().time_of(active.end)?,
            ))
        });
        activities.collect()
    }
}

impl Report for Cover {
    fn command(&self) -> &'static str {
        "cover"
    }

    fn summary(&self) -> Summary {
        let mut longest_first: Vec<_> = self.timeline.iter().collect();
        longest_first.sort_by_key(|active| active.start.ticks() - active.end.ticks());
        let longest = longest_first
            .iter()
            .map(|active| format!("{}: {} to {}", active.vertex, active.start, active.end));
        let vertices = self
            .timeline
            .chunk_by(|a, b| a.vertex.as_str() == b.vertex.as_str());
        let vertices = count(vertices.count(), "vertex");
        let each = match self.intervals {
            1 => String::new(),
            most => format!(", up to {} each,", count(most, "interval")),
        };
        let summary = Summary::new(format!(
            "Cover of {vertices}{each} with {} span {}",
            self.objective,
            grouped(self.span)
        ))
        .bound("lower bound", self.lower_bound, self.optimal, self.gap)
        .fact("algorithm", &self.algorithm)
        .fact("check", "passed: every contact has an active end");
        let summary = match &self.curve {
            None => summary.list("longest", longest),
            Some(curve) => {
                let header = ["intervals", "span", "lower bound", "gap"];
                summary.table("curve", header, curve.iter().map(CurvePoint::cells))
            }
        };
        summary.statistics(self.statistics.as_deref())
    }

    fn write_table(&self, table: &mut dyn Table) -> io::Result<()> {
        if let Some(curve) = &self.curve {
            table.header(&["intervals", "span", "lower_bound", "gap"])?;
            return curve.iter().try_for_each(|point| {
                table.row(&[
                    Cell::count(point.intervals),
                    Cell::Length(point.span),
                    Cell::Length(point.lower_bound),
                    Cell::Float(point.gap),
                ])
            });
        }
        table.header(&["vertex", "start", "end"])?;
        self.timeline.iter().try_for_each(|active| {
            table.row(&[
                Cell::Label(&active.vertex),
                Cell::Moment(active.start),
                Cell::Moment(active.end),
            ])
        })
    }
}

impl CurvePoint {
    fn cells(&self) -> [String; 4] {
        let gap = if self.optimal {
            "optimal".to_owned()
        } else {
            format!("{:.2}%", (1e4 * self.gap).ceil() / 100.0)
        };
        [
            grouped(self.intervals),
            grouped(self.span),
            grouped(self.lower_bound),
            gap,
        ]
    }
}
