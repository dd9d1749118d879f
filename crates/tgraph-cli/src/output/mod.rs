//! Where results go: a summary or JSON on standard output, and files that are written whole.

mod destination;
mod stored;
mod summary;
mod values;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

pub(crate) use destination::{check_destinations, has_extension, is_standard_stream, print, save};
pub(crate) use stored::{format_of, save_network, save_result, save_value};
pub(crate) use summary::{Summary, count, grouped};
pub(crate) use values::{Csv, Number, Pairs, StepRow, label};

use crate::failure::{Failure, Result};
use crate::plot::Chart;

/// The version of the JSON results, which `verify` reads.
pub(crate) const RESULT_VERSION: u32 = 1;

/// A command's result. Its serde form gives the keys of the JSON object.
pub(crate) trait Report: Serialize + Sized {
    fn command(&self) -> &'static str;

    fn summary(&self) -> Summary;

    fn write_csv(&self, csv: &mut Csv<'_>) -> io::Result<()> {
        csv.record(self)
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Output {
    /// Print one JSON object instead of a summary
    #[arg(long)]
    json: bool,
    /// Save the result: as CSV if the name ends in .csv, binary if in .tgb, else as JSON
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Output {
    pub(crate) fn path(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    pub(crate) fn emit(&self, report: &impl Report) -> Result<()> {
        match self.path() {
            Some(path) if has_extension(&stored::uncompressed(path), "csv") => {
                save(path, |out| report.write_csv(&mut Csv::new(out)))?;
            }
            Some(path) => {
                let json = serde_json::value::to_raw_value(&Versioned::new(report));
                save_result(path, format_of(path), &json.map_err(Failure::refused)?)?;
            }
            None => {}
        }
        if self.path().is_some_and(is_standard_stream) {
            return Ok(());
        }
        show(report, self.json)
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

    pub(crate) fn save(&self, draw: impl FnOnce() -> Result<Chart>) -> Result<()> {
        let Some(path) = self.path() else {
            return Ok(());
        };
        let chart = draw()?;
        save(path, |out| write!(out, "{chart}"))
    }
}

fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    has_extension(&path, "svg")
        .then_some(path)
        .ok_or("pictures are SVG: end the name in .svg")
}

pub(crate) fn show(report: &impl Report, json: bool) -> Result<()> {
    print(|out| {
        if json {
            write_json(out, &Versioned::new(report))
        } else {
            write!(out, "{}", report.summary())
        }
    })
}

#[derive(Serialize)]
struct Versioned<'a, R> {
    command: &'static str,
    version: u32,
    #[serde(flatten)]
    report: &'a R,
}

impl<'a, R: Report> Versioned<'a, R> {
    fn new(report: &'a R) -> Self {
        Self {
            command: report.command(),
            version: RESULT_VERSION,
            report,
        }
    }
}

fn write_json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    // serde_json writes in tiny pieces, each of which would be a virtual call.
    let mut out = BufWriter::new(out);
    serde_json::to_writer(&mut out, value)?;
    writeln!(out)?;
    out.flush()
}
