//! Where bytes come from.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use tgraph_core::Budget;
use tgraph_core::io::{Format, Input, Kind};
use tgraph_formats::{Opened, Opener};

use super::Reading;
use crate::Result;

/// A file, a folder, or a stream to read. Any `&str`, `&Path` or `PathBuf` converts to one.
pub struct Source<'a>(Origin<'a>);

enum Origin<'a> {
    Path(PathBuf),
    Stream(Box<dyn Read + 'a>, &'a str),
}

impl<'a> Source<'a> {
    /// A stream, which needs no buffer. `name` stands for it in messages.
    pub fn stream(stream: impl Read + 'a, name: &'a str) -> Self {
        Self(Origin::Stream(Box::new(stream), name))
    }

    /// Opens what is no graph, and so is text, JSON or binary once it is unpacked.
    pub(crate) fn open(self, reading: &Reading, budget: &Budget) -> Result<Input<'a>> {
        Ok(self.open_any(reading, budget)?.into_input()?)
    }

    pub(crate) fn open_any(self, reading: &Reading, budget: &Budget) -> Result<Opened<'a>> {
        let mut opener = Opener::new(reading.reader()?.with_budget(budget.clone()));
        if let Some(table) = &reading.table {
            opener = opener.with_table(table);
        }
        if let Some(date) = &reading.date {
            opener = opener.with_date(date.parse()?);
        }
        if let Some(days) = reading.days {
            opener = opener.with_days(days);
        }
        if let Some(speed) = reading.walk_speed()? {
            opener = opener.with_walk_speed(speed);
        }
        opener = opener.with_bare(reading.is_bare());
        Ok(match self.0 {
            Origin::Path(path) => opener.open_path(path),
            Origin::Stream(stream, name) => opener.open(stream, name),
        }?)
    }
}

impl<P: AsRef<Path>> From<P> for Source<'_> {
    fn from(path: P) -> Self {
        Self(Origin::Path(path.as_ref().to_owned()))
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Origin::Path(path) => path.fmt(f),
            Origin::Stream(_, name) => name.fmt(f),
        }
    }
}

/// A value that was saved as JSON or in the binary format.
pub(crate) fn value_from<T: DeserializeOwned>(input: Input<'_>, kind: Kind) -> Result<T> {
    Ok(match input.format() {
        Format::Binary => input.stored(kind)?.0,
        _ => input.json()?.0,
    })
}
