//! The flags that name a file and say how to read it.

use std::io;
use std::ops::Not;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use tgraph_api::load::{Graph, Model, Reading, Source};
use tgraph_api::tgraph_core::Clock;
use tgraph_api::{Error, Result};

use crate::limits::Limits;
use crate::progress;

#[derive(Debug, clap::Args)]
pub(crate) struct GraphFile {
    /// The graph: text, JSON, binary, Parquet, Arrow, a workbook, GEXF, an ION contact plan, a GTFS feed or a folder of like tables, compressed or not; - for standard input
    file: PathBuf,
    /// Write dates as dates, in JSON and CSV, instead of as numbers
    #[arg(long, help_heading = "Output")]
    iso_times: bool,
    #[command(flatten)]
    flags: ReadingFlags,
}

#[derive(Debug, clap::Args)]
pub(crate) struct ModelFile {
    /// The model: JSON, binary, or a table with the header source,target,p or source,target,p,q
    model: PathBuf,
    #[command(flatten)]
    syntax: Syntax,
}

// Each flag is the field of the same name in `Reading`.
#[derive(Debug, Serialize, clap::Args)]
#[command(next_help_heading = "Reading")]
#[expect(clippy::struct_excessive_bools, reason = "each is a flag")]
struct ReadingFlags {
    /// The roles of the columns, by position (t,u,v or u,v,_,t or u,v,start,end) or by header (u=id1,v=id2,t=time)
    ///
    /// The roles are u, v and the times: t; start and end; t and duration; t and event; timeset; or departure and arrival. Beside them may stand travel, weight, trip, and the parts of a date: date, clock, year, month, day, hour, minute, second.
    #[arg(long, value_name = "ROLES")]
    columns: Option<String>,
    /// Replace each time t by floor(t / S); every other time is then in steps
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    step: Option<String>,
    /// Use no edge before this time
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    start: Option<String>,
    /// Use no edge after this time
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    end: Option<String>,
    /// The zone of times without an offset, of steps and of the dates shown, such as Europe/Paris or +05:30 [default: UTC]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    timezone: Option<String>,
    /// What the file's numbers count, so that 5m is five minutes: ns, us, ms, s, min, h or d
    #[arg(long, value_name = "UNIT")]
    time_unit: Option<String>,
    /// The two columns name different things; labels become u:LABEL and v:LABEL
    #[arg(long, conflicts_with = "no_bipartite")]
    bipartite: bool,
    /// A label in both columns is one vertex, whatever the header says
    #[arg(long, hide_short_help = true)]
    no_bipartite: bool,
    /// An interval's end is excluded [default: only for durations, events and onset,terminus]
    #[arg(long, conflicts_with = "closed")]
    half_open: bool,
    /// An interval's end is included
    #[arg(long, hide_short_help = true)]
    closed: bool,
    /// Edges with travel times may be crossed both ways
    #[arg(long, hide_short_help = true)]
    undirected: bool,
    /// Leave out rows that cannot be read, count them, and show the first few
    #[arg(long)]
    skip_bad_rows: bool,
    /// Leave out this vertex and its rows; may be repeated
    #[arg(long, value_name = "LABEL", allow_hyphen_values = true)]
    without: Vec<String>,
    /// The order in dates such as 01/02/2024, where no row shows it: dmy, mdy or ymd
    #[arg(long, value_name = "ORDER", hide_short_help = true)]
    date_order: Option<String>,
    /// Round times to this many decimal places [default: keep them exact]
    #[arg(long, value_name = "PLACES", hide_short_help = true, value_parser = clap::value_parser!(u8).range(..=18))]
    round_times: Option<u8>,
    /// The line above the data is a header, whatever its names
    #[arg(long, hide_short_help = true, conflicts_with = "no_header")]
    header: bool,
    /// The first row is data
    #[arg(long, hide_short_help = true)]
    no_header: bool,
    #[command(flatten)]
    #[serde(flatten)]
    syntax: Syntax,
    #[command(flatten)]
    #[serde(flatten)]
    timetable: TimetableFlags,
}

#[derive(Debug, Serialize, clap::Args)]
#[command(next_help_heading = "Timetables")]
struct TimetableFlags {
    /// The service day of a GTFS feed
    #[arg(long, value_name = "YYYY-MM-DD")]
    date: Option<String>,
    /// Read this many service days of a GTFS feed, from --date on [default: 1]
    #[arg(long, value_name = "N")]
    days: Option<u32>,
    /// The time for a change of vehicles that the file does not time [default: 0]
    #[arg(long, value_name = "T", allow_hyphen_values = true)]
    change_time: Option<String>,
    /// Let passengers walk between stations whose stops are this near
    #[arg(long, value_name = "METRES", allow_hyphen_values = true)]
    walk: Option<String>,
    /// The speed of those walks, and in pathways that have only a length [default: 1.25]
    #[arg(
        long,
        value_name = "M/S",
        allow_hyphen_values = true,
        hide_short_help = true
    )]
    walk_speed: Option<String>,
    /// Read only connections: no rules for changing, and no night trips of earlier days
    #[arg(long, hide_short_help = true)]
    #[serde(skip_serializing_if = "Not::not")]
    bare: bool,
}

// The flags that apply to model tables as well as to graphs.
#[derive(Debug, Serialize, clap::Args)]
#[command(next_help_heading = "Reading")]
struct Syntax {
    /// The file or subfolder of an archive or a folder, or the sheet of a workbook, where there are several
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    table: Option<String>,
    /// comma, semicolon, tab, pipe, space or double-colon [default: found from the content]
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    delimiter: Option<String>,
    /// The decimal mark: point or comma [default: found from the content]
    #[arg(long, value_name = "MARK", hide_short_help = true)]
    decimal: Option<String>,
    /// An encoding such as windows-1251, gbk or shift-jis [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    encoding: Option<String>,
    /// Skip this many lines at the top
    #[arg(long, value_name = "N", hide_short_help = true)]
    skip_lines: Option<u64>,
    /// Lines that start with # or % are rows, not comments
    #[arg(long, hide_short_help = true)]
    no_comments: bool,
}

impl GraphFile {
    pub(crate) fn path(&self) -> &Path {
        &self.file
    }

    pub(crate) fn reading(&self) -> Result<Reading> {
        by_names(&self.flags)
    }

    pub(crate) fn load(&self, limits: &Limits) -> Result<Graph> {
        self.load_as(&self.reading()?, limits)
    }

    pub(crate) fn load_as(&self, reading: &Reading, limits: &Limits) -> Result<Graph> {
        Ok(self.dated(load_graph(&self.file, reading, limits)?))
    }

    pub(crate) fn has_iso_times(&self) -> bool {
        self.iso_times
    }

    /// Applies `--iso-times`.
    pub(crate) fn dated(&self, graph: Graph) -> Graph {
        let has_dates = matches!(graph.dataset().clock(), Clock::Dates | Clock::ServiceDay);
        if self.iso_times && !has_dates {
            progress::note_no_effect("--iso-times", "the times are not dates");
        }
        graph.with_iso_times(self.iso_times)
    }
}

impl ModelFile {
    pub(crate) fn path(&self) -> &Path {
        &self.model
    }

    pub(crate) fn load(&self, limits: &Limits) -> Result<Model> {
        load_model(&self.model, &by_names(&self.syntax)?, limits)
    }
}

pub(crate) fn load_graph(path: &Path, reading: &Reading, limits: &Limits) -> Result<Graph> {
    let graph = Graph::read(source(path), reading, &limits.untimed_budget())?;
    progress::note_reading(graph.report());
    Ok(graph)
}

pub(crate) fn load_model(path: &Path, reading: &Reading, limits: &Limits) -> Result<Model> {
    let model = Model::read(source(path), reading, &limits.untimed_budget())?;
    progress::note_reading(model.report());
    Ok(model)
}

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn source(path: &Path) -> Source<'static> {
    if is_standard_stream(path) {
        Source::stream(io::stdin().lock(), "standard input")
    } else {
        path.into()
    }
}

/// The library's options, from flags that have the names of its fields.
pub(crate) fn by_names<T: DeserializeOwned>(flags: &impl Serialize) -> Result<T> {
    (serde_json::to_value(flags).and_then(serde_json::from_value)).map_err(Error::usage)
}
