//! `tgraph reach`.

use std::cmp::Reverse;
use std::io;

use serde::Serialize;
use tgraph_core::journeys::{self, Journeys};
use tgraph_core::{Network, Rules, Vertex, Window};

use crate::failure::{Failure, Result};
use crate::input::{GraphFile, Reading, find_vertex};
use crate::limits::Limits;
use crate::output::{
    Csv, Number, Output, Pairs, Report, StepRow, Summary, check_destinations, count, grouped, label,
};
use crate::quantities;

/// Find the best journeys from one vertex, or count what every vertex reaches
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tgraph reach contacts.txt --from ann
  tgraph reach contacts.txt --from ann --to bo --metric fastest --start 2024-05-01
  tgraph reach messages.csv --all --directed --output reach.csv")]
#[command(group = clap::ArgGroup::new("sources").required(true).args(["from", "all"]))]
pub(crate) struct Arguments {
    /// The source
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    from: Option<String>,
    /// Also give the journey to this vertex, step by step
    #[arg(
        long,
        value_name = "V",
        conflicts_with = "all",
        allow_hyphen_values = true
    )]
    to: Option<String>,
    /// Count how many others each vertex reaches
    #[arg(long)]
    all: bool,
    /// What makes a journey the best
    #[arg(long, value_enum, default_value_t = Metric::Foremost)]
    metric: Metric,
    /// Use no edge before this time
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    start: Option<String>,
    /// Use no edge after this time
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    end: Option<String>,
    /// Let a journey take several edges at one time
    #[arg(long)]
    non_strict: bool,
    /// Cross each edge only from its first vertex to its second
    #[arg(long)]
    directed: bool,
    #[command(flatten)]
    file: GraphFile,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, Debug, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
enum Metric {
    /// Arrives first
    Foremost,
    /// Departs last
    Latest,
    /// Takes the least time from its first edge to its last
    Fastest,
    /// Has the fewest edges
    Hops,
}

/// The rules of the journeys, as a result records them.
#[derive(Serialize)]
struct RuleKeys {
    strict: bool,
    directed: bool,
    start: Option<Number>,
    end: Option<Number>,
}

/// The best value for each vertex reached, under the key of its metric.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Values<'a> {
    Arrivals(Pairs<'a, Number>),
    Departures(Pairs<'a, Number>),
    Durations(Pairs<'a, Number>),
    Hops(Pairs<'a, Number>),
}

#[derive(Serialize)]
struct FromSource<'a> {
    from: &'a str,
    metric: Metric,
    #[serde(flatten)]
    rules: RuleKeys,
    #[serde(flatten)]
    target: Option<Target<'a>>,
    #[serde(flatten)]
    values: Values<'a>,
    input: &'a Reading,
    #[serde(skip)]
    others: usize,
}

#[derive(Serialize)]
struct Target<'a> {
    to: &'a str,
    /// Null if the target is not reached.
    walk: Option<Vec<StepRow<'a>>>,
}

#[derive(Serialize)]
struct FromAll<'a> {
    #[serde(flatten)]
    rules: RuleKeys,
    reachable: Pairs<'a, usize>,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    check_destinations(Some(arguments.file.path()), &[arguments.output.path()])?;
    let network = arguments.file.load(limits)?;
    let (rules, rule_keys) = rules(arguments, &network)?;
    let (graph, labels) = (network.graph(), network.labels());
    let refused = Failure::described(network.names());
    let Some(from) = &arguments.from else {
        let counts =
            journeys::reach_counts(graph, rules, &limits.solver_budget()).map_err(refused)?;
        return arguments.output.emit(&FromAll {
            rules: rule_keys,
            reachable: Pairs(labels.iter().zip(counts).collect()),
        });
    };
    let source = find_vertex(labels, from)?;
    let target = arguments
        .to
        .as_deref()
        .map(|to| find_vertex(labels, to))
        .transpose()?;
    let journeys = match arguments.metric {
        Metric::Foremost => journeys::foremost(graph, source, rules),
        Metric::Latest => journeys::latest(graph, source, rules, &limits.untimed_budget()),
        Metric::Fastest => journeys::fastest(graph, source, rules, &limits.untimed_budget()),
        Metric::Hops => journeys::fewest_hops(graph, source, rules),
    }
    .map_err(refused)?;
    let walk = target.and_then(|target| journeys.walk_to(target));
    if let Some(walk) = &walk {
        walk.verify(graph, rules)
            .map_err(Failure::failed_check(network.names()))?;
    }
    arguments.output.emit(&FromSource {
        from,
        metric: arguments.metric,
        rules: rule_keys,
        target: target.map(|to| Target {
            to: label(labels, to),
            walk: walk.map(|walk| StepRow::all(&walk, &network)),
        }),
        values: Values::new(arguments.metric, &journeys, &network),
        input: arguments.file.reading(),
        others: labels.len() - 1,
    })
}

fn rules(arguments: &Arguments, network: &Network) -> Result<(Rules, RuleKeys)> {
    let unit = network.unit();
    let parse = |flag, text: &Option<String>| {
        text.as_deref()
            .map(|text| quantities::time(flag, text, unit))
            .transpose()
    };
    let (start, end) = (
        parse("--start", &arguments.start)?,
        parse("--end", &arguments.end)?,
    );
    if start.zip(end).is_some_and(|(start, end)| start > end) {
        return Err(Failure::usage("--start is after --end: swap them"));
    }
    let (start, end) = (start.map(|(_, after)| after), end.map(|(before, _)| before));
    let window = Window::new(
        start.unwrap_or(Window::ALL.start),
        end.unwrap_or(Window::ALL.end),
    );
    let (strict, directed) = (!arguments.non_strict, arguments.directed);
    let number = |time| Number::new(time, unit);
    let rules = Rules::new()
        .with_window(window)
        .with_strict(strict)
        .with_directed(directed);
    Ok((
        rules,
        RuleKeys {
            strict,
            directed,
            start: start.map(number),
            end: end.map(number),
        },
    ))
}

impl<'a> Values<'a> {
    fn new(metric: Metric, journeys: &Journeys, network: &'a Network) -> Self {
        let pairs = |value: &dyn Fn(Vertex) -> Option<Number>| {
            Pairs(
                journeys
                    .reached()
                    .filter_map(|vertex| Some((label(network.labels(), vertex), value(vertex)?)))
                    .collect(),
            )
        };
        let unit = network.unit();
        match metric {
            Metric::Foremost => {
                Self::Arrivals(pairs(&|to| Some(Number::new(journeys.arrival(to)?, unit))))
            }
            Metric::Latest => Self::Departures(pairs(&|to| {
                Some(Number::new(journeys.departure(to)?, unit))
            })),
            Metric::Fastest => Self::Durations(pairs(&|to| {
                Some(Number::new(
                    journeys.arrival(to)?.abs_diff(journeys.departure(to)?),
                    unit,
                ))
            })),
            Metric::Hops => Self::Hops(pairs(&|to| {
                Some(Number::new(
                    journeys.hops(to)? as u64,
                    tgraph_core::TimeUnit::default(),
                ))
            })),
        }
    }

    fn column(&self) -> (&'static str, &[(&'a str, Number)]) {
        match self {
            Self::Arrivals(pairs) => ("arrival", &pairs.0),
            Self::Departures(pairs) => ("departure", &pairs.0),
            Self::Durations(pairs) => ("duration", &pairs.0),
            Self::Hops(pairs) => ("hops", &pairs.0),
        }
    }
}

impl Report for FromSource<'_> {
    fn command(&self) -> &'static str {
        "reach"
    }

    fn summary(&self) -> Summary {
        let (name, values) = self.values.column();
        match &self.target {
            Some(Target { to, walk: None }) => {
                Summary::new(format!("{} does not reach {to}", self.from))
            }
            Some(Target {
                to,
                walk: Some(walk),
            }) => Summary::new(format!(
                "{} reaches {to} in {}",
                self.from,
                count(walk.len(), "hop")
            ))
            .fact_if(
                name,
                values
                    .iter()
                    .find(|(label, _)| label == to)
                    .map(|(_, value)| value),
            )
            .list("walk", walk.iter()),
            None => {
                let mut best_first = values.to_vec();
                let sign = if matches!(self.metric, Metric::Latest) {
                    -1
                } else {
                    1
                };
                best_first.sort_by_key(|(_, value)| sign * value.ticks());
                Summary::new(format!(
                    "{} reaches {} of {}",
                    self.from,
                    grouped(values.len()),
                    count(self.others, "other vertex")
                ))
                .list(
                    name,
                    best_first
                        .iter()
                        .map(|(label, value)| format!("{label}: {value}")),
                )
            }
        }
    }

    fn write_csv(&self, csv: &mut Csv<'_>) -> io::Result<()> {
        if let Some(target) = &self.target {
            return StepRow::write_csv(target.walk.as_deref().unwrap_or_default(), csv);
        }
        let (name, values) = self.values.column();
        csv.row(&["vertex", name], &[])?;
        values
            .iter()
            .try_for_each(|(label, value)| csv.row(&[label], &[value]))
    }
}

impl Report for FromAll<'_> {
    fn command(&self) -> &'static str {
        "reach"
    }

    fn summary(&self) -> Summary {
        let mut most_first = self.reachable.0.clone();
        most_first.sort_by_key(|&(_, reached)| Reverse(reached));
        let vertices = most_first.len() as u64;
        let pairs: u64 = most_first.iter().map(|&(_, reached)| reached as u64).sum();
        Summary::new(format!(
            "{} of {} have a journey",
            grouped(pairs),
            count(vertices * vertices.saturating_sub(1), "ordered pair")
        ))
        .list(
            "reach most",
            most_first
                .iter()
                .map(|(label, reached)| format!("{label}: {}", grouped(reached))),
        )
    }

    fn write_csv(&self, csv: &mut Csv<'_>) -> io::Result<()> {
        csv.row(&["vertex", "reachable"], &[])?;
        self.reachable
            .0
            .iter()
            .try_for_each(|(label, reached)| csv.row(&[label], &[reached]))
    }
}
