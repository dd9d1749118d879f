//! Standard output and files: what may be written where, and writing it whole.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;
use same_file::Handle;
use tgraph_core::io::write_atomically;

use crate::failure::{Failure, Result};
use crate::progress;

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Refuses, before any work is done, outputs that would replace the input or each other, or that
/// have no folder to go in.
pub(crate) fn check_destinations(input: Option<&Path>, outputs: &[Option<&Path>]) -> Result<()> {
    let files: Vec<&Path> = outputs
        .iter()
        .flatten()
        .copied()
        .filter(|path| !is_standard_stream(path))
        .collect();
    let input = input.and_then(|path| {
        if is_standard_stream(path) {
            Handle::stdin().ok()
        } else {
            regular_file(path)
        }
    });
    for (index, path) in files.iter().enumerate() {
        let folder = path
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        let fault = if input.is_some() && regular_file(path) == input {
            "it is the input; choose another name"
        } else if files[..index].contains(path) {
            "it is named twice; give each output its own name"
        } else if path.is_dir() {
            "it is a folder; name a file in it"
        } else if folder.is_some_and(|folder| !folder.is_dir()) {
            "its folder does not exist; create that first"
        } else {
            continue;
        };
        return Err(Failure::usage(format!(
            "cannot write {}: {fault}",
            path.display()
        )));
    }
    Ok(())
}

/// Opening a named pipe to compare it would block, or eat its content.
fn regular_file(path: &Path) -> Option<Handle> {
    path.is_file()
        .then(|| Handle::from_path(path).ok())
        .flatten()
}

/// Writes a file whole or not at all, compressed if its name ends in `.gz`. `-` is standard output.
pub(crate) fn save(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if is_standard_stream(path) {
        return print(write);
    }
    let compress = |out: &mut dyn Write| {
        if !has_extension(path, "gz") {
            return write(out);
        }
        let mut compressed = GzEncoder::new(out, Compression::default());
        write(&mut compressed)?;
        compressed.finish().map(drop)
    };
    write_atomically(path, compress)
        .map_err(|error| Failure::usage(format!("cannot write {}: {error}", path.display())))?;
    progress::note(format_args!("wrote {}", path.display()));
    Ok(())
}

/// Writes to standard output. A reader that has gone away is no failure.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    progress::clear();
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::usage(format!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}
