//! Every stored format, and files that are written whole.

mod destination;
mod escape;
mod stored;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;
use tgraph_core::io::{Kind, write_atomically, write_stored};

pub use destination::{check_destinations, check_writable};
pub use escape::Harmless;
pub use stored::{Store, Stored};

use crate::Result;
use crate::result::{Csv, Report, Saved};

/// How a file is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// CSV with a header.
    Text,
    /// JSON.
    Json,
    /// The project's own format: compact, checksummed, and the fastest to open.
    Binary,
    /// Parquet, which holds only graphs.
    Parquet,
}

impl Format {
    /// The format that a name asks for, if any. A final `.gz` only asks for compression.
    pub fn from_name(path: &Path) -> Option<Self> {
        if ends_in(path, "parquet") {
            return Some(Self::Parquet);
        }
        Some(
            match tgraph_core::io::Format::from_extension(uncompressed(path))? {
                tgraph_core::io::Format::Json => Self::Json,
                tgraph_core::io::Format::Binary => Self::Binary,
                _ => Self::Text,
            },
        )
    }

    /// The format of a result with this name: CSV for `.csv`, binary for `.tgb`, and else JSON.
    pub fn of_result(path: &Path) -> Self {
        match Self::from_name(path) {
            Some(Self::Text) if ends_in(path, "csv") => Self::Text,
            Some(Self::Binary) => Self::Binary,
            _ => Self::Json,
        }
    }

    /// The format of a model or a policy with this name: binary for `.tgb`, and else JSON.
    pub fn of_value(path: &Path) -> Self {
        (Self::from_name(path).filter(|&format| format == Self::Binary)).unwrap_or(Self::Json)
    }
}

/// Whether the name has this extension, in any letter case, before any `.gz`.
pub fn ends_in(path: &Path, extension: &str) -> bool {
    has_extension(&uncompressed(path), extension)
}

fn has_extension(path: &Path, extension: &str) -> bool {
    (path.extension()).is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

fn uncompressed(path: &Path) -> PathBuf {
    if has_extension(path, "gz") {
        path.with_extension("")
    } else {
        path.to_owned()
    }
}

/// Lets `write` fill a file, which is written whole or not at all, and compressed if its name ends
/// in `.gz`.
///
/// # Errors
///
/// What `write` returns, or the system's error.
pub fn file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    write_atomically(path, |out| compressed_by_name(path, out, write))
        .map_err(|error| destination::unwritable(path, error))
}

/// Passes `out` to `write`, through gzip if `name` ends in `.gz`.
///
/// # Errors
///
/// The writer's.
pub fn compressed_by_name(
    name: &Path,
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    if !has_extension(name, "gz") {
        return write(out);
    }
    let mut compressed = BufWriter::new(GzEncoder::new(out, Compression::default()));
    write(&mut compressed)?;
    compressed.into_inner()?.finish().map(drop)
}

/// Writes a result. As text it is its [table](Report::write_table).
///
/// # Errors
///
/// The writer's.
pub fn write_report(out: &mut dyn Write, report: &impl Report, format: Format) -> io::Result<()> {
    match format {
        Format::Text => report.write_table(&mut Csv(out)),
        Format::Json => write_json(out, &report.versioned()),
        Format::Binary | Format::Parquet => {
            (Saved::of(report).map_err(io::Error::other)?).write(out, format)
        }
    }
}

fn write_json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    // serde_json writes in tiny pieces, each of which would be a virtual call.
    let mut out = BufWriter::new(Harmless::json(out));
    serde_json::to_writer(&mut out, value)?;
    writeln!(out)?;
    out.into_inner()
        .map(drop)
        .map_err(io::IntoInnerError::into_error)
}

/// Binary if `format` says so, else JSON.
fn write_value(
    out: &mut dyn Write,
    format: Format,
    kind: Kind,
    value: &impl Serialize,
) -> io::Result<()> {
    match format {
        Format::Binary => write_stored(out, kind, value),
        _ => write_json(out, value),
    }
}
