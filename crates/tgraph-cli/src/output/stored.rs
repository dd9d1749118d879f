//! Saving graphs, models and policies in the format that a file's name asks for.

use std::path::Path;

use serde::Serialize;
use tgraph_core::Network;
use tgraph_core::io::{Format, Kind, write_network, write_stored};

use super::save;
use crate::failure::Result;

pub(crate) fn save_network(path: &Path, network: &Network) -> Result<()> {
    save(path, |out| {
        write_network(
            out,
            network,
            Format::from_extension(path).unwrap_or_default(),
        )
    })
}

/// Binary if the name asks for it, else JSON.
pub(crate) fn save_value(path: &Path, kind: Kind, value: &impl Serialize) -> Result<()> {
    save(path, |out| {
        if Format::from_extension(path) == Some(Format::Binary) {
            return write_stored(out, kind, value);
        }
        serde_json::to_writer(&mut *out, value)?;
        writeln!(out)
    })
}
