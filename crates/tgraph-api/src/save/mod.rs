//! Every stored format, and files that are written whole.

mod destination;
mod escape;
mod format;
mod stored;
mod tabs;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;
use tgraph_core::io::{Kind, write_atomically, write_stored};

pub use destination::{check_destinations, check_writable};
pub use escape::Harmless;
pub use format::{Format, ends_in};
pub use stored::{Store, Stored};

use self::format::has_extension;
use self::tabs::Tabs;
use crate::Result;
use crate::result::{Csv, Report, Saved, Table};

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
        Format::Text | Format::Tsv => as_table(out, format, |table| report.write_table(table)),
        Format::Json => write_json(out, &report.versioned()),
        Format::GeoJson => Err(io::Error::other("a map needs the graph beside the result")),
        _ => (Saved::of(report).map_err(io::Error::other)?).write(out, format),
    }
}

/// Passes `out` to `write` as a table: with tabs for [`Format::Tsv`], and else as CSV.
pub fn as_table<T>(
    out: &mut dyn Write,
    format: Format,
    write: impl FnOnce(&mut dyn Table) -> T,
) -> T {
    match format {
        Format::Tsv => write(&mut Csv(&mut Tabs::new(out))),
        _ => write(&mut Csv(out)),
    }
}

pub(crate) fn write_json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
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
