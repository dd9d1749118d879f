//! What may be written where.

use std::io;
use std::path::{Path, PathBuf};

use same_file::Handle;
use tgraph_core::io::link_target;

use crate::{Error, ErrorKind, Result};

/// Refuses outputs that would replace an input or each other, however they are spelt, or that have
/// no folder to go in. Call it before any work is done.
///
/// # Errors
///
/// For the first such output.
pub fn check_destinations(inputs: &[&Path], outputs: &[&Path]) -> Result<()> {
    let is_within_input = |place: &PathBuf| inputs.iter().any(|it| is_within_table(place, it));
    let inputs: Vec<_> = inputs
        .iter()
        .flat_map(|path| files_of(path))
        .filter_map(|path| regular_file(&path))
        .collect();
    for (index, path) in outputs.iter().enumerate() {
        let (file, place) = (regular_file(path), place_of(path));
        let is_same = |other: &&Path| {
            (file.is_some() && regular_file(other) == file) || place_of(other) == place
        };
        let fault = if file.as_ref().is_some_and(|file| inputs.contains(file)) {
            "it is the input; choose another name"
        } else if file.is_some() && place.as_ref().is_some_and(is_within_input) {
            "it is in the input folder; choose another name"
        } else if path.is_dir() {
            "it is a folder; name a file in it"
        } else if place.is_none() {
            "its folder does not exist; create that first"
        } else if outputs[..index].iter().any(is_same) {
            "it is named twice; give each output its own name"
        } else {
            continue;
        };
        return Err(Error::usage(format!(
            "cannot write {}: {fault}",
            path.display()
        )));
    }
    Ok(())
}

/// Refuses a file that [`file`](super::file) could not write, as far as that is known beforehand.
///
/// # Errors
///
/// The system's.
pub fn check_writable(path: &Path) -> Result<()> {
    tgraph_core::io::check_writable(path).map_err(|error| unwritable(path, error))
}

pub(super) fn unwritable(path: &Path, error: io::Error) -> Error {
    let message = format!("cannot write {}: {error}", path.display());
    Error::new(ErrorKind::File, message).caused_by(error)
}

/// The files of a GTFS feed all end in `.txt`.
fn files_of(input: &Path) -> Vec<PathBuf> {
    let Ok(entries) = input.read_dir() else {
        return vec![input.to_owned()];
    };
    let paths = entries.flatten().map(|entry| entry.path());
    paths
        .filter(|path| super::has_extension(path, "txt"))
        .collect()
}

/// Whether an output lies in a folder whose files are read as one table.
fn is_within_table(place: &Path, input: &Path) -> bool {
    let is_table = input.is_dir() && !input.join("stop_times.txt").exists();
    is_table && (input.canonicalize()).is_ok_and(|folder| place.starts_with(folder))
}

/// Opening a named pipe to compare it would block, or eat its content.
fn regular_file(path: &Path) -> Option<Handle> {
    (path.is_file().then(|| Handle::from_path(path).ok())).flatten()
}

/// The one spelling of a file that may not exist yet.
fn place_of(path: &Path) -> Option<PathBuf> {
    let target = link_target(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| *folder != Path::new(""));
    let folder = folder.unwrap_or(Path::new(".")).canonicalize().ok()?;
    (folder.is_dir()).then_some(folder.join(target.file_name()?))
}
