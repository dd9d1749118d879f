//! `tgraph convert`.

use std::path::PathBuf;

use crate::failure::Result;
use crate::input::GraphFile;
use crate::limits::Limits;
use crate::output::{check_destinations, save_network};

/// Write a graph as text, JSON or binary
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  tgraph convert contacts.txt.gz --output contacts.tgb")]
pub(crate) struct Arguments {
    /// The file to write: .json is JSON, .tgb is binary, and anything else is CSV
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    file: GraphFile,
}

pub(crate) fn run(arguments: &Arguments, limits: &Limits) -> Result<()> {
    check_destinations(Some(arguments.file.path()), &[Some(&arguments.output)])?;
    save_network(&arguments.output, &arguments.file.load(limits)?)
}
