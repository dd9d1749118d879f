//! Where results go: a summary or JSON on standard output, and files.

mod delivery;
mod destination;

use std::path::{Path, PathBuf};

use tgraph_api::save::ends_in;

pub(crate) use delivery::{Destinations, show};
pub(crate) use destination::{check_destinations, print, store};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// Print one JSON object instead of a summary
    #[arg(long)]
    json: bool,
    /// Save the result: as a table if the name ends in .csv or .tsv, binary if in .tgb, else as JSON
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Output {
    pub(crate) fn destinations(&self) -> Destinations<'_> {
        Destinations {
            json: self.json,
            output: self.output.as_deref(),
            ..Destinations::default()
        }
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Plot {
    /// Draw the result as an SVG picture
    #[arg(long, value_name = "FILE.svg", value_parser = svg_path)]
    plot: Option<PathBuf>,
}

impl Plot {
    pub(crate) fn path(&self) -> Option<&Path> {
        self.plot.as_deref()
    }
}

// The flags for the files of a command whose result has a picture.
#[derive(Debug, clap::Args)]
pub(crate) struct Files<Input: clap::Args> {
    #[command(flatten)]
    pub(crate) input: Input,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    plot: Plot,
}

impl<Input: clap::Args> Files<Input> {
    pub(crate) fn destinations(&self) -> Destinations<'_> {
        Destinations {
            plot: self.plot.path(),
            ..self.output.destinations()
        }
    }
}

fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    ends_in(&path, "svg")
        .then_some(path)
        .ok_or("pictures are SVG: end the name in .svg or .svg.gz")
}
