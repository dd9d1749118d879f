//! The files in a folder and in the folders below it.

use std::fs;
use std::path::{Path, PathBuf};

use tgraph_core::Budget;
use tgraph_core::io::{Error, ErrorKind};

use super::{Archive, File, Files};
use crate::fault::{check_memory, check_stop};
use crate::storage::Storage;

/// A link may lead back to a folder above it.
const MOST_DEPTH: usize = 16;
const MOST_ENTRIES: usize = 1 << 20;

struct Paths(Vec<PathBuf>);

pub(super) fn list(root: &Path, budget: &Budget) -> Result<Archive, Error> {
    let mut files = Vec::new();
    let mut pending = vec![(String::new(), root.to_owned())];
    let mut entries = 0;
    let mut bytes = 0;
    while let Some((prefix, folder)) = pending.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let own_name = entry.file_name().to_string_lossy().into_owned();
            let name = format!("{prefix}{own_name}");
            let path = entry.path();
            entries += 1;
            bytes += 256 + name.len() + path.as_os_str().len();
            check_stop(budget)?;
            check_memory(budget, bytes as u128)?;
            if entries > MOST_ENTRIES || prefix.matches('/').count() > MOST_DEPTH {
                let cause = "the folder has over a million files, or folders over 16 deep";
                return Err(Error::new(ErrorKind::Limit, cause));
            }
            if path.is_dir() {
                if !own_name.starts_with('.') {
                    pending.push((name + "/", path));
                }
            } else if path.is_file() || !path.exists() {
                // A pipe would block. A broken link is listed, so that its absence is an error.
                files.push((name, path));
            }
        }
    }
    if files.is_empty() {
        return Err(Error::new(ErrorKind::Io, "is a folder, and holds no file"));
    }
    files.sort_unstable();
    let (names, paths) = files.into_iter().unzip();
    Ok(Archive {
        names,
        files: Box::new(Paths(paths)),
        noun: "folder",
    })
}

impl Files for Paths {
    fn open(&self, index: usize) -> Result<File, Error> {
        let file = fs::File::open(&self.0[index])?;
        let length = file.metadata()?.len();
        Ok(File::Stored(Storage::of_file(file, length)))
    }
}
