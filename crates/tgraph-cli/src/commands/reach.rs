//! `tgraph reach`.

use serde::Serialize;
use tgraph_api::Result;
use tgraph_api::check::Subject;
use tgraph_api::request::{Question, Reach};
use tgraph_api::save::Format;

use crate::input::{GraphFile, by_names};
use crate::limits::Limits;
use crate::output::Output;

/// Find the best journeys from or to a vertex, or count what every vertex reaches
#[derive(Debug, Serialize, clap::Args)]
#[command(after_help = "Examples:
  tgraph reach contacts.txt --from ann
  tgraph reach contacts.txt --from ann --to bo --metric fastest --start 2024-05-01
  tgraph reach buses.csv --to Harbour --end 09:00
  tgraph reach contacts.txt --from ann --from cy --max-wait 2d
  tgraph reach feed.zip --date 2024-05-15 --from Harbour --to Airport --profile --start 07:00 --end 10:00
  tgraph reach feed.zip --date 2024-05-15 --pairs --start 08:00 --output arrivals.csv
  tgraph reach messages.csv --all --directed --output reach.csv")]
#[command(group = clap::ArgGroup::new("sources").required(true).multiple(true).args(["from", "to", "all", "pairs"]))]
#[expect(clippy::struct_excessive_bools, reason = "they are flags")]
pub(crate) struct Arguments {
    /// The source; with several, each journey leaves the best of them
    #[arg(
        long,
        value_name = "V",
        conflicts_with = "all",
        allow_hyphen_values = true
    )]
    from: Vec<String>,
    /// Also give the journey to this vertex, step by step; without --from, find who reaches it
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
    /// Write the table from,to,value for all pairs, or those with the given ends, as it is computed
    #[arg(long)]
    pairs: bool,
    /// List every journey from --from to --to that no other beats on departure, arrival and changes
    #[arg(long)]
    profile: bool,
    /// What makes a journey the best [default: foremost, or latest with --to alone]
    #[arg(long, value_enum)]
    metric: Option<Metric>,
    /// Leave at most this long after each arrival, except at a source or aboard; journeys may repeat a vertex
    #[arg(long, value_name = "W", allow_hyphen_values = true)]
    max_wait: Option<String>,
    /// Take at most this many rides after the first; without trips, each edge is a ride
    #[arg(long, value_name = "N")]
    max_changes: Option<usize>,
    /// Let a journey take several edges at one time
    #[arg(long)]
    non_strict: bool,
    /// Cross each edge only from its first vertex to its second
    #[arg(long)]
    directed: bool,
    #[command(flatten)]
    #[serde(skip)]
    file: GraphFile,
    #[command(flatten)]
    #[serde(skip)]
    output: Output,
}

#[derive(Clone, Copy, Debug, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
enum Metric {
    /// Arrives first
    Foremost,
    /// Departs last
    Latest,
    /// Takes the least time from its departure to its arrival
    Fastest,
    /// Has the fewest edges
    Hops,
    /// Has the fewest rides after the first
    Changes,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    let Arguments { file, output, .. } = arguments;
    let mut destinations = output.destinations();
    if !arguments.pairs {
        destinations.further_formats = &[Format::GeoJson];
    }
    let delivery = destinations.check(&[file.path()], limits)?;
    let mut request: Reach = by_names(arguments)?;
    let mut reading = file.reading()?;
    // The window belongs to the question here, so the graph is read whole.
    request.start = reading.start.take();
    request.end = reading.end.take();
    let graph = file.load_as(&reading, limits)?;
    if request.pairs {
        return delivery.stream_pairs(&request, &graph);
    }
    // A single pass never looks at the budget, so only a search that can be long is cut short.
    delivery.solve(&Question::Reach(request), Subject::Graph(&graph))
}
