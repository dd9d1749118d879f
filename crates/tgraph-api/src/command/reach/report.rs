//! The result of `reach`.

use std::{fmt, io, slice};

use serde::{Deserialize, Serialize};
use tgraph_core::{journeys, timetable};

use super::matrix::Matrix;
use super::profile::Journey;
use crate::load::{Label, Reading};
use crate::quantity::{Length, Moment, count, grouped};
use crate::result::{Cell, Leg, Pairs, Report, Step, Summary, Table, present};

/// How many journeys of a profile a summary shows.
const SHOWN_JOURNEYS: usize = 40;

/// What makes a journey the best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Metric {
    /// It arrives first.
    #[default]
    Foremost,
    /// It departs last.
    Latest,
    /// It takes the least time from its departure to its arrival.
    Fastest,
    /// It has the fewest edges.
    Hops,
    /// It has the fewest rides after the first.
    Changes,
}

/// Without trips each edge is a ride, so the fewest changes are made on the fewest edges.
impl From<Metric> for journeys::Metric {
    fn from(metric: Metric) -> Self {
        match metric {
            Metric::Foremost => Self::Foremost,
            Metric::Latest => Self::Latest,
            Metric::Fastest => Self::Fastest,
            Metric::Hops | Metric::Changes => Self::Hops,
        }
    }
}

impl From<Metric> for timetable::Metric {
    fn from(metric: Metric) -> Self {
        match metric {
            Metric::Foremost => Self::Foremost,
            Metric::Latest => Self::Latest,
            Metric::Fastest => Self::Fastest,
            Metric::Hops => Self::Hops,
            Metric::Changes => Self::Changes,
        }
    }
}

/// Where journeys start: in JSON a label, or a list of them.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged, expecting = "a label or a list of labels")]
pub enum Sources {
    /// One source was given.
    One(Label),
    /// Several were given.
    Several(Vec<Label>),
}

impl Sources {
    /// The labels, however many.
    pub fn as_slice(&self) -> &[Label] {
        match self {
            Self::One(label) => slice::from_ref(label),
            Self::Several(labels) => labels,
        }
    }

    pub(crate) fn texts(&self) -> Vec<String> {
        (self
            .as_slice()
            .iter()
            .map(|label| label.as_str().to_owned()))
        .collect()
    }
}

/// As the subject of a sentence, in the singular.
impl fmt::Display for Sources {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_slice() {
            [only] => only.fmt(f),
            [first, second] => write!(f, "{first} or {second}"),
            all => write!(f, "the set of {}", count(all.len(), "source")),
        }
    }
}

/// The best journeys from some vertices or to one, or how many others each vertex reaches.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Reach {
    /// The sources. Without any, the values are those of journeys from each vertex to the target.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<Sources>,
    /// What makes a journey the best.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub metric: Option<Metric>,
    /// Whether times must increase along a journey. They need not with travel times.
    pub strict: bool,
    /// Whether edges are crossed only as they were written.
    pub directed: bool,
    /// No edge before this time is used.
    pub start: Option<Moment>,
    /// No edge after this time is used.
    pub end: Option<Moment>,
    /// The longest time from an arrival to the next departure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_wait: Option<Length>,
    /// The most rides after the first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_changes: Option<usize>,
    /// The target.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<Label>,
    /// The journey to the target; `Some(None)` if there is none.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "present")]
    pub walk: Option<Option<Vec<Step>>>,
    /// On a timetable, the same journey as rides and walks.
    #[serde(skip_serializing_if = "Option::is_none", deserialize_with = "present")]
    pub legs: Option<Option<Vec<Leg>>>,
    /// The journeys to the target that no other beats, by departure and then by arrival.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<Vec<Journey>>,
    /// For foremost journeys, the arrival at each other vertex that is reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub arrivals: Option<Pairs<Moment>>,
    /// For latest journeys, the departure.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub departures: Option<Pairs<Moment>>,
    /// For fastest journeys, the time taken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub durations: Option<Pairs<Length>>,
    /// For journeys of the fewest edges, their number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hops: Option<Pairs<usize>>,
    /// For journeys of the fewest changes, their number.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changes: Option<Pairs<usize>>,
    /// The value for each ordered pair that has a journey.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pairs: Option<Matrix>,
    /// From all sources: how many others each vertex reaches.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reachable: Option<Pairs<usize>>,
    /// How the graph was read.
    pub input: Reading,
    /// How many vertices might have been reached. A result that was read back does not know.
    #[serde(skip)]
    pub(crate) others: Option<usize>,
}

/// A vertex's value, with a key by which the best comes first.
type Row<'a> = (&'a Label, Cell<'a>, f64);

impl Reach {
    /// The name of the column of values, and its rows.
    fn column(&self) -> (&'static str, Box<dyn Iterator<Item = Row<'_>> + '_>) {
        fn rows<'a, T: Copy>(
            pairs: Option<&'a Pairs<T>>,
            cell: fn(T) -> (Cell<'a>, f64),
        ) -> Box<dyn Iterator<Item = Row<'a>> + 'a> {
            let pairs = pairs.into_iter().flat_map(Pairs::as_slice);
            Box::new(pairs.map(move |(label, value)| (label, cell(*value).0, cell(*value).1)))
        }
        match self.metric {
            Some(Metric::Foremost) => (
                "arrival",
                rows(self.arrivals.as_ref(), |time| {
                    (Cell::Moment(time), time.number().to_f64())
                }),
            ),
            Some(Metric::Latest) => (
                "departure",
                rows(self.departures.as_ref(), |time| {
                    (Cell::Moment(time), -time.number().to_f64())
                }),
            ),
            Some(Metric::Fastest) => (
                "duration",
                rows(self.durations.as_ref(), |length| {
                    (Cell::Length(length), length.number().to_f64())
                }),
            ),
            Some(Metric::Hops) => (
                "hops",
                rows(self.hops.as_ref(), |hops| (Cell::count(hops), hops as f64)),
            ),
            Some(Metric::Changes) => (
                "changes",
                rows(self.changes.as_ref(), |changes| {
                    (Cell::count(changes), changes as f64)
                }),
            ),
            None => (
                "reachable",
                rows(self.reachable.as_ref(), |reached| {
                    (Cell::count(reached), -(reached as f64))
                }),
            ),
        }
    }

    /// The name of the column, and the rows with the best first.
    fn ranked(&self) -> (&'static str, Vec<Row<'_>>) {
        let (name, rows) = self.column();
        let mut rows: Vec<_> = rows.collect();
        rows.sort_by(|a, b| a.2.total_cmp(&b.2));
        (name, rows)
    }

    fn summary_of_values(&self, opening: &str) -> Summary {
        let (name, rows) = self.ranked();
        let reached = match self.others {
            Some(others) => format!(
                "{} of {}",
                grouped(rows.len()),
                count(others, "other vertex")
            ),
            None => count(rows.len(), "other vertex"),
        };
        Summary::new(format!("{opening} {reached}")).list(
            name,
            (rows.iter()).map(|(label, value, _)| format!("{label}: {value}")),
        )
    }

    fn summary_of_all(&self, reachable: &Pairs<usize>) -> Summary {
        let vertices = reachable.0.len() as u128;
        let pairs: u128 = reachable.0.iter().map(|pair| pair.1 as u128).sum();
        let (_, rows) = self.ranked();
        Summary::new(format!(
            "{} of {} have a journey",
            grouped(pairs),
            count(vertices * vertices.saturating_sub(1), "ordered pair")
        ))
        .list(
            "reach most",
            (rows.iter()).map(|(label, reached, _)| format!("{label}: {}", grouped(reached))),
        )
    }

    fn summary_of_pairs(&self, matrix: &Matrix) -> Summary {
        let total = matrix.entries().count();
        let mut entries = matrix.entries();
        let lines = (0..total).map(|_| match entries.next() {
            Some([from, to, value]) => format!("{from} -> {to}: {value}"),
            None => String::new(),
        });
        Summary::new(format!("{} with a journey", count(total, "ordered pair")))
            .list(self.column().0, lines)
    }

    fn summary_of_walk(&self, to: &Label, walk: &[Step]) -> Summary {
        let from = walk.first().map_or(to, |step| &step.from);
        let (name, mut rows) = self.column();
        let value = rows.find(|row| row.0 == to).map(|row| row.1);
        let Some(Some(legs)) = &self.legs else {
            return Summary::new(format!(
                "{from} reaches {to} in {}",
                count(walk.len(), "hop")
            ))
            .fact_if(name, value)
            .list("walk", walk.iter());
        };
        Summary::new(format!(
            "{from} reaches {to} in {}",
            count(legs.len(), "leg")
        ))
        .fact_if(name, value)
        .itinerary(legs)
    }

    fn summary_of_answer(&self) -> Summary {
        if let Some(reachable) = &self.reachable {
            return self.summary_of_all(reachable);
        }
        if let Some(matrix) = &self.pairs {
            return self.summary_of_pairs(matrix);
        }
        let profile = self.profile.as_deref().unwrap_or_default();
        match (&self.from, &self.to, &self.walk) {
            (_, Some(to), Some(Some(walk))) => self.summary_of_walk(to, walk),
            (Some(from), Some(to), _) if self.profile.is_some() => {
                let journeys = count(profile.len(), "unbeaten journey");
                Summary::new(format!("{from} has {journeys} to {to}")).list_at_most(
                    SHOWN_JOURNEYS,
                    "profile",
                    profile.iter(),
                )
            }
            (Some(from), Some(to), _) => Summary::new(format!("{from} does not reach {to}")),
            (Some(from), None, _) => self.summary_of_values(&format!("{from} reaches")),
            (None, to, _) => {
                self.summary_of_values(&format!("{} is reached by", to.clone().unwrap_or_default()))
            }
        }
    }
}

impl Report for Reach {
    fn command(&self) -> &'static str {
        "reach"
    }

    fn summary(&self) -> Summary {
        (self.summary_of_answer())
            .fact_if("longest wait", self.max_wait)
            .fact_if("most changes", self.max_changes)
    }

    fn write_table(&self, table: &mut dyn Table) -> io::Result<()> {
        if let Some(matrix) = &self.pairs {
            return matrix.write_table(table);
        }
        if let Some(profile) = &self.profile {
            return Journey::write_table(profile, table);
        }
        if let Some(walk) = &self.walk {
            return Step::write_table(walk.as_deref().unwrap_or_default(), table);
        }
        let (name, mut rows) = self.column();
        table.header(&["vertex", name])?;
        rows.try_for_each(|(label, value, _)| table.row(&[Cell::Label(label), value]))
    }
}
