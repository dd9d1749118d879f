//! `tgraph info`.

use serde::Serialize;
use tgraph_core::{GraphRef, properties};

use crate::failure::{Failure, Result};
use crate::input::GraphFile;
use crate::limits::Limits;
use crate::output::{Number, Output, Report, Summary, check_destinations, count, grouped};

/// Count a graph's vertices and time edges, and measure its connectivity
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tgraph info contacts.txt.gz
  tgraph info log.csv --columns u=sender,v=receiver,t=sent --json
  tgraph info outages.csv --properties")]
pub(crate) struct Arguments {
    /// Also measure connectivity, the least Δ and edge deficiency, which can take n passes
    #[arg(long)]
    properties: bool,
    #[command(flatten)]
    file: GraphFile,
    #[command(flatten)]
    output: Output,
}

#[derive(Serialize)]
struct Info {
    kind: &'static str,
    vertices: usize,
    time_edges: u128,
    first_time: Option<Number>,
    last_time: Option<Number>,
    #[serde(flatten)]
    properties: Option<Properties>,
}

#[derive(Serialize)]
struct Properties {
    edges: usize,
    always_connected: bool,
    temporally_connected: bool,
    least_delta: Option<Number>,
    edge_deficiency: usize,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    check_destinations(Some(arguments.file.path()), &[arguments.output.path()])?;
    let network = arguments.file.load(limits)?;
    let (graph, unit) = (network.graph().view(), network.unit());
    let measure = || -> Result<Properties> {
        let least_delta = properties::least_delta(graph, &limits.solver_budget())
            .map_err(Failure::described(network.names()))?;
        let intervals = graph.to_intervals();
        Ok(Properties {
            edges: intervals.edges().len(),
            always_connected: properties::is_always_connected(&*intervals),
            temporally_connected: least_delta.is_some(),
            least_delta: least_delta.map(|delta| Number::new(delta, unit)),
            edge_deficiency: properties::edge_deficiency(&*intervals),
        })
    };
    arguments.output.emit(&Info {
        kind: match graph {
            GraphRef::Contacts(_) => "contacts",
            GraphRef::Intervals(_) => "intervals",
        },
        vertices: graph.vertex_count(),
        time_edges: graph.contact_count(),
        first_time: graph
            .lifetime()
            .map(|lifetime| Number::new(lifetime.start, unit)),
        last_time: graph
            .lifetime()
            .map(|lifetime| Number::new(lifetime.end, unit)),
        properties: arguments.properties.then(measure).transpose()?,
    })
}

impl Report for Info {
    fn command(&self) -> &'static str {
        "info"
    }

    fn summary(&self) -> Summary {
        let headline = format!(
            "{} and {}, as {}",
            count(self.vertices, "vertex"),
            count(self.time_edges, "time edge"),
            self.kind
        );
        let summary = Summary::new(headline)
            .fact_if("first time", self.first_time)
            .fact_if("last time", self.last_time);
        let Some(properties) = &self.properties else {
            return summary;
        };
        let yes_or_no = |holds| if holds { "yes" } else { "no" };
        summary
            .fact("underlying edges", grouped(properties.edges))
            .fact("edge deficiency", grouped(properties.edge_deficiency))
            .fact("always connected", yes_or_no(properties.always_connected))
            .fact(
                "temporally connected",
                yes_or_no(properties.temporally_connected),
            )
            .fact_if("least Δ", properties.least_delta.map(grouped))
    }
}
