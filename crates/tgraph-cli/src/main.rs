//! The `tgraph` command.

mod commands;
mod input;
mod interrupt;
mod limits;
mod memory_watch;
mod output;
mod process_status;
mod progress;

use std::process::ExitCode;

use clap::Parser;
use tgraph_api::ErrorKind;

/// Journeys, exploration, matchings, covers and routing in networks whose edges come and go
#[derive(Debug, Parser)]
#[command(
    name = "tgraph",
    version,
    arg_required_else_help = true,
    max_term_width = 100
)]
#[command(
    after_help = "A graph file has a row `u v t` for each contact, or the header `source,target,start,end`.
`-` is standard input. `tgraph COMMAND --help` has more examples.

Examples:
  tgraph info contacts.txt
  tgraph cover contacts.txt --plot cover.svg
  tgraph match contacts.txt --delta 5m --output pairs.json
  tgraph verify contacts.txt pairs.json

Exit status: 0 for an answer; 1 if verify rejects, or an algorithm does not apply or is over a
limit; 2 for bad usage or unreadable input."
)]
struct Arguments {
    #[command(subcommand)]
    command: commands::Command,
    #[command(flatten)]
    limits: limits::Limits,
}

fn main() -> ExitCode {
    let Arguments { command, limits } = Arguments::parse();
    #[cfg(unix)]
    interrupt::watch_for_termination();
    match limits.start().and_then(|()| command.run(&limits)) {
        Ok(()) => {
            limits.finish();
            ExitCode::SUCCESS
        }
        Err(error) => {
            progress::note_error(&error);
            ExitCode::from(match error.kind() {
                ErrorKind::Refused | ErrorKind::Rejected => 1,
                _ => 2,
            })
        }
    }
}
