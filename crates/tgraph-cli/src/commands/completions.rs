//! `tgraph completions`.

use clap::CommandFactory;
use tgraph_api::Result;

use crate::limits::Limits;
use crate::output;

/// Print a completion script for a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  source <(tgraph completions bash)")]
pub(crate) struct Arguments {
    /// The shell
    shell: clap_complete::Shell,
}

pub(crate) fn run(arguments: &Arguments, _: &Limits) -> Result<()> {
    // clap_complete panics on a failed write, so it writes to memory.
    let mut script = Vec::new();
    let mut command = crate::Arguments::command();
    clap_complete::generate(arguments.shell, &mut command, "tgraph", &mut script);
    output::print(|out| out.write_all(&script))
}
