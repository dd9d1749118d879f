//! `tgraph verify`.

mod graph_claims;
mod model_claims;
mod saved;

use std::path::PathBuf;

use serde::Serialize;
use tgraph_core::io::Kind;

use crate::failure::{Failure, Result};
use crate::input::{GraphFile, Reading, load_graph, load_model, load_value, open};
use crate::limits::Limits;
use crate::output::{RESULT_VERSION, Report, Summary, is_standard_stream, show};
use saved::Saved;

/// Check a saved result against its graph or model
///
/// A walk, matching or cover is checked in full; its bound is only checked for consistency. An
/// expected time is tested by simulation, or computed again.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  tgraph match contacts.txt --delta 5m --output pairs.json
  tgraph verify contacts.txt pairs.json")]
pub(crate) struct Arguments {
    #[command(flatten)]
    file: GraphFile,
    /// The JSON result. The file is read as it records, unless flags say otherwise
    #[arg(value_name = "RESULT.json", help_heading = "Arguments")]
    result: PathBuf,
    /// Print one JSON object instead of a summary
    #[arg(long, help_heading = "Output")]
    json: bool,
}

/// What was found true, or why the result is rejected.
type Verdict = Result<String, String>;

#[derive(Serialize)]
struct Verification<'a> {
    valid: bool,
    message: &'a str,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    let file = arguments.file.path();
    if is_standard_stream(file) && is_standard_stream(&arguments.result) {
        return Err(Failure::usage(
            "only one of the two files can be standard input",
        ));
    }
    let saved: Saved = load_value(
        open(&arguments.result, &Reading::default(), limits)?,
        Kind::Result,
    )?;
    if let Some(version) = saved.version.filter(|&version| version > RESULT_VERSION) {
        return Err(Failure::usage(format!(
            "the result has format version {version}, and this tgraph reads up to {RESULT_VERSION}: install a newer one"
        )));
    }
    let reading = arguments.file.reading().or(saved.input.clone());
    let network = || load_graph(file, &reading, limits);
    let verdict = if let Some(timeline) = &saved.timeline {
        graph_claims::cover(&saved, timeline, &network()?)
    } else if let Some(pairs) = &saved.matching {
        graph_claims::matching(&saved, pairs, &network()?)
    } else if let Some(steps) = &saved.walk {
        graph_claims::walk(&saved, steps, &network()?)
    } else if saved.confidence.is_some() && saved.command.as_deref() != Some("follow") {
        model_claims::expectation(&saved, &load_model(file, &reading, limits)?, limits)
    } else {
        return Err(Failure::usage(format!(
            "{} holds nothing to check: give a result of explore, match, cover, arrival, policy or reach --to",
            arguments.result.display()
        )));
    };
    if verdict.is_ok() || arguments.json {
        let (Ok(message) | Err(message)) = &verdict;
        show(
            &Verification {
                valid: verdict.is_ok(),
                message,
            },
            arguments.json,
        )?;
    }
    verdict
        .map(drop)
        .map_err(|reason| Failure::refused(format!("the result is rejected: {reason}")))
}

impl Report for Verification<'_> {
    fn command(&self) -> &'static str {
        "verify"
    }

    fn summary(&self) -> Summary {
        Summary::new(format!("Valid: {}", self.message))
    }
}
