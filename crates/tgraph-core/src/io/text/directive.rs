//! Comments that hold what a table of edges cannot: what its numbers mean, and facts of its vertices.

use std::io::{self, Write};
use std::num::NonZeroU64;

use serde::{Deserialize, Serialize};

use crate::TimeUnit;
use crate::io::collect::Declared;
use crate::io::value::characters::decode;
use crate::io::{Error, ErrorKind};

/// Version 2 added the clock, directions, weights and titles, and version 3 the zone.
const LATEST_VERSION: u32 = 3;
const PREAMBLE: &str = "#tgraph:file ";
const VERTEX: &str = "#tgraph:vertex ";
const TITLE: &str = "#tgraph:title ";

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Written {
    version: u32,
    decimals: u8,
    dates: bool,
    step: Option<NonZeroU64>,
    verbatim: bool,
}

/// The keys that versions 2 and 3 added.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Added {
    #[serde(skip_serializing_if = "Option::is_none")]
    clock: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    undirected: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    weight_decimals: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timezone: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    service_start: Option<i64>,
}

/// What a `#tgraph:file` comment among these declares.
pub(super) fn preamble(comments: &[(u64, String)]) -> Result<Option<Declared>, Error> {
    let Some((line, json)) = comments
        .iter()
        .find_map(|(line, text)| Some((*line, text.strip_prefix(PREAMBLE)?)))
    else {
        return Ok(None);
    };
    let damaged = || damaged(json).on_line(line);
    let written: Written = serde_json::from_str(json).map_err(|_| damaged())?;
    if written.version > LATEST_VERSION {
        return Err(
            Error::newer_version(written.version.into(), LATEST_VERSION.into()).on_line(line),
        );
    }
    let added: Added = serde_json::from_str(json).map_err(|_| damaged())?;
    let unit = TimeUnit::new(written.decimals).map_err(|_| damaged())?;
    Ok(Some(Declared {
        unit: unit.with_dates(written.dates).with_step(written.step),
        is_verbatim: written.verbatim,
        clock: (added.clock.map(|clock| clock.parse()).transpose()).map_err(|_| damaged())?,
        zone: (added.timezone.map(|name| name.parse()).transpose()).map_err(|_| damaged())?,
        service_start: added.service_start,
        is_undirected: added.undirected,
        weight_decimals: added.weight_decimals,
        titles: Vec::new(),
    }))
}

pub(crate) fn write_preamble(
    out: &mut impl Write,
    version: u16,
    declared: &Declared,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Both {
        #[serde(flatten)]
        written: Written,
        #[serde(flatten)]
        added: Added,
    }
    let written = Written {
        version: version.into(),
        decimals: declared.unit.decimals(),
        dates: declared.unit.has_dates(),
        step: declared.unit.step(),
        verbatim: declared.is_verbatim,
    };
    let added = Added {
        clock: declared.clock.map(|clock| clock.to_string()),
        undirected: declared.is_undirected,
        weight_decimals: declared.weight_decimals,
        timezone: declared.zone.map(|zone| zone.to_string()),
        service_start: declared.service_start,
    };
    writeln!(
        out,
        "{PREAMBLE}{}",
        serde_json::to_string(&Both { written, added })?
    )
}

/// A comment that says something of one vertex.
pub(super) enum Directive {
    Vertex(String),
    /// A label, and the name that people call its vertex.
    Title(String, String),
}

impl Directive {
    pub(super) fn parse(comment: &[u8]) -> Result<Option<Self>, Error> {
        let parsed = if let Some(json) = comment.strip_prefix(VERTEX.as_bytes()) {
            serde_json::from_slice(json)
                .map(Self::Vertex)
                .map_err(|_| json)
        } else if let Some(json) = comment.strip_prefix(TITLE.as_bytes()) {
            let titled = |(label, title)| Self::Title(label, title);
            serde_json::from_slice(json).map(titled).map_err(|_| json)
        } else {
            return Ok(None);
        };
        parsed.map(Some).map_err(|json| damaged(&decode(json)))
    }
}

pub(crate) fn declare_vertex(out: &mut impl Write, label: &str) -> io::Result<()> {
    writeln!(out, "{VERTEX}{}", serde_json::to_string(label)?)
}

pub(crate) fn declare_title(out: &mut impl Write, label: &str, title: &str) -> io::Result<()> {
    writeln!(out, "{TITLE}{}", serde_json::to_string(&[label, title])?)
}

fn damaged(json: &str) -> Error {
    Error::new(
        ErrorKind::Row,
        "is not what a #tgraph comment holds; mend or remove the line",
    )
    .found(json)
}
