//! Where benchmarks find and keep their input files.

use std::env;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// The public data set of this name, in the folder `TGRAPH_DATA`.
///
/// # Errors
///
/// If the variable is unset or the file is not there.
pub fn data_file(name: &str) -> Result<PathBuf> {
    let path =
        PathBuf::from(env::var_os("TGRAPH_DATA").context("TGRAPH_DATA is not set")?).join(name);
    ensure!(path.is_file(), "there is no {}", path.display());
    Ok(path)
}

/// The folder under `target/` for generated inputs, timings and the peers' environment.
pub fn work_directory() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .with_file_name("target")
        .join("bench")
}

/// The generated file of this name, which `write` makes if it is not there yet.
///
/// # Errors
///
/// If it cannot be written.
pub fn cached_input(
    name: &str,
    write: impl FnOnce(&mut BufWriter<File>) -> Result<()>,
) -> Result<PathBuf> {
    let folder = work_directory().join("inputs");
    let path = folder.join(name);
    if !path.exists() {
        fs::create_dir_all(&folder)?;
        let unfinished = folder.join(format!("{name}.part"));
        let mut file = BufWriter::new(File::create(&unfinished)?);
        write(&mut file)?;
        file.flush()?;
        fs::rename(unfinished, &path)?;
    }
    Ok(path)
}
