//! Comments that hold what a table of edges cannot: the time unit, and vertices without edges.

use std::io::{self, Write};
use std::num::NonZeroU64;

use serde::{Deserialize, Serialize};

use crate::TimeUnit;
use crate::io::value::characters::decode;
use crate::io::{Error, ErrorKind};

const VERSION: u32 = 1;
const PREAMBLE: &str = "#tgraph:file ";
const VERTEX: &str = "#tgraph:vertex ";

/// What the first line of a file says of the rest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Preamble {
    pub unit: TimeUnit,
    /// Whether the labels are meant exactly as written, however odd.
    pub is_verbatim: bool,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Written {
    version: u32,
    decimals: u8,
    dates: bool,
    step: Option<NonZeroU64>,
    verbatim: bool,
}

impl Preamble {
    pub(super) fn find(comments: &[(u64, String)]) -> Result<Option<Self>, Error> {
        let Some((line, json)) = comments
            .iter()
            .find_map(|(line, text)| Some((*line, text.strip_prefix(PREAMBLE)?)))
        else {
            return Ok(None);
        };
        let written: Written =
            serde_json::from_str(json).map_err(|_| damaged(json).on_line(line))?;
        if written.version > VERSION {
            return Err(Error::newer_version(written.version.into(), VERSION.into()).on_line(line));
        }
        let unit = TimeUnit::new(written.decimals).map_err(|_| damaged(json).on_line(line))?;
        Ok(Some(Self {
            unit: unit.with_dates(written.dates).with_step(written.step),
            is_verbatim: written.verbatim,
        }))
    }

    pub(crate) fn write(self, out: &mut impl Write) -> io::Result<()> {
        let written = Written {
            version: VERSION,
            decimals: self.unit.decimals(),
            dates: self.unit.has_dates(),
            step: self.unit.step(),
            verbatim: self.is_verbatim,
        };
        writeln!(out, "{PREAMBLE}{}", serde_json::to_string(&written)?)
    }
}

pub(super) fn declared_vertex(comment: &[u8]) -> Result<Option<String>, Error> {
    let parse = |json| serde_json::from_slice(json).map_err(|_| damaged(&decode(json)));
    comment
        .strip_prefix(VERTEX.as_bytes())
        .map(parse)
        .transpose()
}

pub(crate) fn declare_vertex(out: &mut impl Write, label: &str) -> io::Result<()> {
    writeln!(out, "{VERTEX}{}", serde_json::to_string(label)?)
}

fn damaged(json: &str) -> Error {
    Error::new(
        ErrorKind::Row,
        "is not what a #tgraph comment holds; mend or remove the line",
    )
    .found(json)
}
