//! `tgraph verify`.

use std::path::PathBuf;

use tgraph_api::check::{Subject, verify_file};
use tgraph_api::report::{Answer, Saved};
use tgraph_api::{Error, ErrorKind, Result};

use crate::input::{GraphFile, is_standard_stream, source};
use crate::limits::Limits;
use crate::output::show;
use crate::progress;

/// Check a saved result against its graph, model or policy
///
/// Every key is proved, tested by simulation, or named as taken on trust. Bounds are checked by
/// solving again, which --time-limit can cut short or extend.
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

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    let file = arguments.file.path();
    if is_standard_stream(file) && is_standard_stream(&arguments.result) {
        return Err(Error::usage(
            "only one of the two files can be standard input",
        ));
    }
    if arguments.file.has_iso_times() {
        progress::note_no_effect("--iso-times", "a result is read with dates or with numbers");
    }
    let saved = Saved::read(source(&arguments.result), &limits.untimed_budget())?;
    let (reading, budget) = (arguments.file.reading()?, limits.solver_budget());
    let verification = verify_file(&saved, source(file), &reading, &budget, |subject| {
        progress::note_reading(match subject {
            Subject::Graph(graph) => graph.report(),
            Subject::Model(model) => model.report(),
            _ => None,
        });
    })?;
    let message = format!("the result is rejected: {}", verification.message);
    let rejection = (!verification.valid).then(|| Error::new(ErrorKind::Rejected, message));
    if verification.valid || arguments.json {
        show(&Answer::Verification(verification), arguments.json)?;
    }
    rejection.map_or(Ok(()), Err)
}
