//! What stands around the edges of a graph in JSON.

use serde_json::value::RawValue;

use super::record::{Record, scalar};
use super::{Document, ListedTimetable};
use crate::io::collect::Declared;
use crate::io::columns::Role;
use crate::io::infer::Positions;
use crate::io::{Error, ErrorKind};
use crate::{Clock, Zone};

/// Version 2 added connections, the clock, weights and titles, and version 3 the zone and the
/// timetable.
const LATEST_VERSION: u64 = 3;
const LISTS: [&str; 4] = ["contacts", "intervals", "edges", "links"];

#[derive(Default)]
pub(super) struct Outline<'a> {
    pub edges: Vec<&'a str>,
    /// The values of an edge that is an array, if the list's name tells. It may then be empty.
    pub usual: Option<Positions>,
    pub vertices: Option<Vec<&'a str>>,
    pub declared: Declared,
    pub timetable: Option<ListedTimetable>,
}

impl<'a> Outline<'a> {
    pub(super) fn of(document: Document<'a>) -> Result<Self, Error> {
        let values = serde_json::Deserializer::from_str(document.0).into_iter::<&RawValue>();
        let values = values.map(|value| {
            (value.map(RawValue::get)).map_err(|error| document.locate(&error, document.0))
        });
        let values: Vec<&str> = values.collect::<Result<_, _>>()?;
        let only_edges = |edges| Self {
            edges,
            ..Self::default()
        };
        let [whole] = values[..] else {
            return Ok(only_edges(values));
        };
        let top: Record<'a> = document.parse(whole)?;
        if top.keys.is_empty() {
            return Ok(only_edges(top.values));
        }
        let version = top.get("version").and_then(|text| text.parse().ok());
        if let Some(version) = version.filter(|&version| version > LATEST_VERSION) {
            return Err(Error::newer_version(version, LATEST_VERSION));
        }
        refuse_tacoma(&top)?;
        let Some((name, list)) = list_of_edges(document, &top)? else {
            if top.values.iter().all(|value| scalar(value).is_some()) {
                return Ok(only_edges(values));
            }
            return Err(Error::new(
                ErrorKind::Unsupported,
                "the JSON holds no graph: it has no `contacts`, `intervals`, `connections`, `edges` \
                 or `links`",
            ));
        };
        let items = |list| {
            let items: Vec<&RawValue> = document.parse(list)?;
            Ok::<Vec<_>, Error>(items.into_iter().map(RawValue::get).collect())
        };
        let vertices = (top.get("vertices").or(top.get("nodes")).map(items)).transpose()?;
        let mut declared = unit(document, &top)?;
        if version >= Some(2) {
            declare_additions(document, &top, &mut declared)?;
        }
        let mut timetable = None;
        if version >= Some(3) {
            timetable = ListedTimetable::find(document, &top, declared.unit)?;
            declare_schedule(document, &top, &mut declared)?;
        }
        let usual = match name {
            "contacts" => Some(Positions::contacts(0, 1, 2)),
            "intervals" => Some(Positions::intervals(0, 1, 2, 3)),
            "connections" => {
                Some((Positions::between(0, 1).with(Role::Departure, 2)).with(Role::Arrival, 3))
            }
            _ => None,
        };
        let weighted = |usual: Positions| {
            usual.with(
                Role::Weight,
                declared.weight_decimals.map(|_| usual.needed()),
            )
        };
        Ok(Self {
            edges: items(list)?,
            usual: usual.map(weighted),
            vertices,
            declared,
            timetable,
        })
    }
}

/// Its name and its text. Other programs use `connections` for more than edges, so it comes last.
fn list_of_edges<'a, 'b>(
    document: Document<'a>,
    top: &'b Record<'a>,
) -> Result<Option<(&'b str, &'a str)>, Error> {
    let mut lists = (top
        .keys
        .iter()
        .map(AsRef::as_ref)
        .zip(top.values.iter().copied()))
    .filter(|(key, _)| LISTS.contains(key));
    match (lists.next(), lists.next()) {
        (Some((name, _)), Some((other, place))) => {
            let cause = format!("the JSON has both `{name}` and `{other}`; keep one list of edges");
            Err(document.blame(Error::new(ErrorKind::Unsupported, cause), place))
        }
        (None, _) => {
            let list = top.get("connections").filter(|list| list.starts_with('['));
            Ok(list.map(|list| ("connections", list)))
        }
        (first, None) => Ok(first),
    }
}

/// Only our writer gives the unit as an object, and its labels are meant exactly as written.
fn unit<'a>(document: Document<'a>, top: &Record<'a>) -> Result<Declared, Error> {
    let mut declared = Declared::default();
    let Some(unit) = top.get("time_unit") else {
        return Ok(declared);
    };
    if let Some(counted) = scalar(unit).and_then(|name| name.parse().ok()) {
        declared.clock = Some(Clock::Counts(counted));
    } else {
        (declared.unit, declared.is_verbatim) = (document.parse(unit)?, true);
    }
    Ok(declared)
}

fn declare_additions<'a>(
    document: Document<'a>,
    top: &Record<'a>,
    declared: &mut Declared,
) -> Result<(), Error> {
    let faulty =
        |part: &str, cause: &str| document.blame(Error::new(ErrorKind::Value, cause), part);
    if let Some(clock) = top.get("clock") {
        let named = scalar(clock).and_then(|name| name.parse().ok());
        let cause = "the `clock` is neither a unit such as `ms`, nor `dates` or `service-day`";
        declared.clock = Some(named.ok_or_else(|| faulty(clock, cause))?);
    }
    if let Some(directed) = top.get("directed") {
        declared.is_undirected = !document.parse::<bool>(directed)?;
    }
    if let Some(decimals) = top.get("weight_decimals") {
        declared.weight_decimals = Some(document.parse(decimals)?);
    }
    if let Some(list) = top.get("titles") {
        let titles: Vec<String> = document.parse(list)?;
        let labels = top
            .get("vertices")
            .map(|labels| document.parse::<Vec<String>>(labels));
        let labels = labels.transpose()?.unwrap_or_default();
        if labels.len() != titles.len() {
            return Err(faulty(
                list,
                "`titles` must have one entry for each of the `vertices`",
            ));
        }
        declared.titles = labels.into_iter().zip(titles).collect();
    }
    Ok(())
}

/// The keys of version 3.
fn declare_schedule<'a>(
    document: Document<'a>,
    top: &Record<'a>,
    declared: &mut Declared,
) -> Result<(), Error> {
    if let Some(name) = top.get("timezone") {
        let zone = document.parse::<String>(name)?.parse::<Zone>();
        let unknown = |error: crate::Error| Error::new(ErrorKind::Value, error.to_string());
        declared.zone = Some(zone.map_err(|error| document.blame(unknown(error), name))?);
    }
    if let Some(start) = top.get("service_start") {
        declared.service_start = Some(document.parse(start)?);
    }
    Ok(())
}

/// Its lists are of snapshots, or of changes, and would pass for malformed edges.
fn refuse_tacoma(top: &Record<'_>) -> Result<(), Error> {
    let kind = top.get("type").and_then(scalar);
    let is_known = |kind: &str| matches!(kind, "edge_lists" | "edge_changes" | "edge_trajectories");
    match kind.filter(|kind| is_known(kind) && top.get("tmax").is_some()) {
        Some(kind) => Err(Error::new(
            ErrorKind::Unsupported,
            format!(
                "the JSON is tacoma's `{kind}` format, which is not read: write a row for each time \
                 that an edge is on, under the header source,target,onset,terminus"
            ),
        )),
        None => Ok(()),
    }
}
