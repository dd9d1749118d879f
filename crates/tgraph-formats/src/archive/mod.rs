//! Named files in one place: a folder, a tar archive or a zip archive.

mod folder;
mod tar;
#[cfg(feature = "zip")]
mod zip;

use std::path::Path;

use tgraph_core::Budget;
use tgraph_core::io::Error;

use crate::choice::{Wish, base_name};
use crate::decompress::Stream;
use crate::fault::unsupported;
use crate::storage::Storage;

pub(crate) struct Archive {
    /// The paths of its files, with slashes.
    names: Vec<String>,
    files: Box<dyn Files>,
    /// What messages call it.
    pub noun: &'static str,
}

/// The files of an archive, in the order of its names.
trait Files {
    fn open(&self, index: usize) -> Result<File, Error>;
}

pub(crate) enum File {
    Stored(Storage),
    #[cfg(feature = "zip")]
    Packed(Stream<'static>),
}

impl Archive {
    pub(crate) fn of_folder(path: &Path, budget: &Budget) -> Result<Self, Error> {
        folder::list(path, budget)
    }

    pub(crate) fn of_tar(storage: Storage, budget: &Budget) -> Result<Self, Error> {
        tar::list(storage, budget)
    }

    #[cfg(feature = "zip")]
    pub(crate) fn of_zip(storage: Storage, budget: &Budget) -> Result<Self, Error> {
        zip::list(storage, budget)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    pub(crate) fn name(&self, index: usize) -> &str {
        &self.names[index]
    }

    pub(crate) fn file(&self, index: usize) -> Result<File, Error> {
        self.files.open(index)
    }

    /// The file of this name, or else of this name in other letter case.
    fn position(&self, name: &str) -> Option<usize> {
        (self.names().position(|other| other == name))
            .or_else(|| (self.names()).position(|other| other.eq_ignore_ascii_case(name)))
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.position(name).is_some()
    }

    pub(crate) fn member(&self, name: &str) -> Result<Option<Stream<'static>>, Error> {
        let stream = |index| {
            Ok(match self.file(index)? {
                File::Stored(storage) => Box::new(storage.section(0..storage.len())) as Stream<'_>,
                #[cfg(feature = "zip")]
                File::Packed(stream) => stream,
            })
        };
        self.position(name).map(stream).transpose()
    }

    /// Whether it is really a workbook, or another document of an office suite.
    pub(crate) fn is_document(&self) -> bool {
        self.has("[Content_Types].xml")
            || self.has("_rels/.rels")
            || self.has("META-INF/manifest.xml") && self.has("content.xml")
    }

    /// The file that is wished for; or else all that may be tables, in the folder that is wished for
    /// or anywhere, by name. What is left of the wish is for something inside those.
    pub(crate) fn choose(&self, wish: &mut Wish) -> Result<Vec<usize>, Error> {
        let mut files: Vec<usize> = (0..self.names.len()).collect();
        files.retain(|&index| !is_litter(self.name(index)));
        let names: Vec<&str> = files.iter().map(|&index| self.name(index)).collect();
        if let Some(chosen) = wish.grant(&names) {
            return Ok(vec![files[chosen]]);
        }
        let mut folders: Vec<&str> = names.iter().flat_map(|name| folders_of(name)).collect();
        folders.sort_unstable();
        folders.dedup();
        let folder = (wish.grant(&folders)).map_or(String::new(), |at| format!("{}/", folders[at]));
        let mut inside = self.names().filter_map(|name| name.strip_prefix(&folder));
        if let Some(system) = inside.find_map(versioning_system) {
            return Err(unsupported(format!(
                "the {} is a {system} table, whose files may hold deleted rows; export it as Parquet",
                self.noun
            )));
        }
        files.retain(|&index| self.name(index).starts_with(&folder));
        let mut tables = files.clone();
        tables.retain(|&index| !is_side_file(&self.name(index)[folder.len()..]));
        match (&tables[..], &files[..]) {
            ([], [_]) => Ok(files),
            ([], _) => Err(wish.unsettled(self.noun, "file", &names)),
            _ => Ok(tables),
        }
    }
}

/// The folders that a path leads through, each by its own path. Real ones are never as deep as the bound.
fn folders_of(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('/').take(16).map(|(at, _)| &path[..at])
}

/// The system whose log says which of a table's files still count, if this file belongs to one.
fn versioning_system(path: &str) -> Option<&'static str> {
    path.split('/').find_map(|part| match part {
        "_delta_log" => Some("Delta Lake"),
        _ if part.starts_with(".hoodie") => Some("Hudi"),
        _ if part.starts_with("snap-") && part.rsplit('.').next() == Some("avro") => {
            Some("Iceberg")
        }
        _ => None,
    })
}

/// Files that archivers and file managers add by themselves.
pub(crate) fn is_litter(path: &str) -> bool {
    let name = base_name(path);
    path.split('/').any(|part| part == "__MACOSX")
        || name.starts_with('.')
        || name.starts_with("~$")
        || ["Thumbs.db", "desktop.ini"].contains(&name)
}

/// Whether the name is that of a note on the data, such as a read-me, a licence, a paper or a
/// picture, or of a writer's bookkeeping, such as Spark's `_SUCCESS`.
fn is_side_file(path: &str) -> bool {
    const STEMS: [&str; 7] = [
        "readme",
        "license",
        "licence",
        "copying",
        "citation",
        "changelog",
        "meta",
    ];
    const EXTENSIONS: [&str; 13] = [
        "md", "rst", "pdf", "htm", "html", "doc", "docx", "rtf", "bib", "png", "jpg", "jpeg", "svg",
    ];
    let name = base_name(path).to_ascii_lowercase();
    let stem = name.split('.').next().unwrap_or_default();
    let extension = name.rsplit_once('.').unwrap_or_default().1;
    STEMS.contains(&stem)
        || EXTENSIONS.contains(&extension)
        || name.starts_with('_')
        || path.split('/').any(|part| part == "_temporary")
}
