//! Saving graphs, models, policies and results in the format that a file's name asks for.

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::value::RawValue;
use tgraph_core::Network;
use tgraph_core::io::{Format, Kind, write_network, write_stored};

use super::{has_extension, save};
use crate::failure::Result;

/// The name without a final `.gz`, which only asks for compression.
pub(super) fn uncompressed(path: &Path) -> PathBuf {
    if has_extension(path, "gz") {
        path.with_extension("")
    } else {
        path.to_owned()
    }
}

pub(crate) fn format_of(path: &Path) -> Format {
    Format::from_extension(uncompressed(path)).unwrap_or_default()
}

pub(crate) fn save_network(path: &Path, format: Format, network: &Network) -> Result<()> {
    save(path, |out| write_network(out, network, format))
}

/// Binary if `format` says so, else JSON.
pub(crate) fn save_value(
    path: &Path,
    format: Format,
    kind: Kind,
    value: &impl Serialize,
) -> Result<()> {
    save(path, |out| {
        if format == Format::Binary {
            return write_stored(out, kind, value);
        }
        super::write_json(out, value)
    })
}

/// A binary result holds the text of its JSON, so that keys can be added without a new version.
pub(crate) fn save_result(path: &Path, format: Format, json: &RawValue) -> Result<()> {
    match format {
        Format::Binary => save_value(path, format, Kind::Result, &json.get()),
        _ => save_value(path, format, Kind::Result, &json),
    }
}
