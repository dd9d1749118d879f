//! Where the files of a feed are: in a folder, or in a folder of a zip archive.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tgraph_core::Budget;
use tgraph_core::io::{Error, ErrorKind};

use super::rows::Rows;
use crate::archive::{Archive, is_litter};
use crate::choice::{Wish, base_name};
use crate::decompress::Stream;

const TELLING: &str = "stop_times.txt";
/// These together are a feed too, which can then be told what it lacks.
const SUGGESTIVE: [&str; 2] = ["stops.txt", "trips.txt"];

pub(crate) enum Files {
    Folder(PathBuf),
    /// With the folder inside it: empty, or ending in a slash.
    Archive(Box<Archive>, String),
}

fn is_feed(has: impl Fn(&str) -> bool) -> bool {
    has(TELLING) || SUGGESTIVE.into_iter().all(has)
}

impl Files {
    pub(crate) fn in_folder(path: &Path) -> Option<Self> {
        is_feed(|name| path.join(name).is_file()).then(|| Self::Folder(path.to_owned()))
    }

    /// The folder of the archive's feed; `None` if it has none, or if one file of it is wished for.
    pub(crate) fn choose_folder(
        archive: &Archive,
        wish: &mut Wish,
    ) -> Result<Option<String>, Error> {
        let mut folders = Self::folders_of(archive);
        let names: Vec<&str> = folders
            .iter()
            .map(|folder| folder.trim_end_matches('/'))
            .collect();
        let files: Vec<&str> = archive.names().collect();
        if names.is_empty() || wish.clone().grant(&files).is_some() {
            return Ok(None);
        }
        match (wish.grant(&names), &names[..]) {
            (Some(index), _) => Ok(Some(folders.swap_remove(index))),
            // A feed at the top is the feed, whatever lies in folders beside it.
            (None, [_] | ["", ..]) if wish.name().is_none() => Ok(Some(folders.swap_remove(0))),
            (None, [_] | ["", ..]) => Ok(None),
            (None, _) => Err(wish.unsettled(archive.noun, "GTFS feed", &names)),
        }
    }

    fn folders_of(archive: &Archive) -> Vec<String> {
        let paths = archive.names().filter(|path| !is_litter(path));
        let mut files: Vec<(&str, &str)> = paths
            .map(|path| path.split_at(path.len() - base_name(path).len()))
            .collect();
        files.sort_unstable();
        let folders = files.chunk_by(|a, b| a.0 == b.0).filter(|folder| {
            is_feed(|wanted| {
                folder
                    .iter()
                    .any(|(_, name)| name.eq_ignore_ascii_case(wanted))
            })
        });
        folders.map(|folder| folder[0].0.to_owned()).collect()
    }

    fn stream(&self, name: &str) -> Result<Option<Stream<'static>>, Error> {
        match self {
            Self::Archive(archive, folder) => archive.member(&format!("{folder}{name}")),
            Self::Folder(path) => match File::open(path.join(name)) {
                Ok(file) => Ok(Some(Box::new(file))),
                Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
                Err(error) => Err(Error::from(error)),
            },
        }
    }
}

/// A feed that is being read.
pub(super) struct Feed<'a> {
    pub files: &'a Files,
    pub name: &'a str,
    pub budget: &'a Budget,
}

impl Feed<'_> {
    pub(super) fn optional(&self, name: &str) -> Result<Option<Rows>, Error> {
        let file = format!("{}/{name}", self.name.trim_end_matches('/'));
        let stream = (self.files.stream(name)).map_err(|error| error.in_file(&file))?;
        (stream.map(|stream| Rows::open(stream, file, self.budget))).transpose()
    }

    pub(super) fn required(&self, name: &str) -> Result<Rows, Error> {
        self.optional(name)?.ok_or_else(|| self.lacks(name))
    }

    pub(super) fn lacks(&self, name: &str) -> Error {
        let cause = format!("the GTFS feed has no {name}");
        Error::new(ErrorKind::Unsupported, cause).in_file(self.name)
    }
}
