//! A graph in JSON: the project's own form, node-link data, an array of edges, or an edge a line.

use std::borrow::Cow;

use hashbrown::HashSet;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::Document;
use super::record::{Record, scalar};
use crate::io::collect::{self, Code, Edges, Stamp, Vertices};
use crate::io::source::Source;
use crate::io::survey::{Header, Positions, stated_positions};
use crate::io::value::{Evidence, TimeKind, TimeStyle, Unreadable};
use crate::io::{DecimalMark, Delimiter, Error, ErrorKind, Reader, Report};
use crate::{Network, TimeUnit};

pub(crate) const VERSION: u64 = 1;
/// The text, the place of each edge in it, and the graph.
const EXPANSION: usize = 3;
const SAMPLED_EDGES: usize = 200;
const EDGES_BETWEEN_CHECKS: usize = 1 << 16;
const LISTS: [&str; 4] = ["contacts", "intervals", "edges", "links"];

/// What stands around the edges.
#[derive(Default)]
struct Outline<'a> {
    edges: Vec<&'a str>,
    /// Whether the list is called `contacts` or `intervals`, and so may be empty.
    are_intervals: Option<bool>,
    vertices: Option<Vec<&'a str>>,
    /// Only `write_network` gives one, and its labels are meant exactly as written.
    unit: Option<TimeUnit>,
}

pub(crate) fn read_network(
    mut source: Source<'_>,
    options: &Reader,
    report: &mut Report,
) -> Result<Network, Error> {
    let bytes = source.read_all(EXPANSION)?;
    let document = Document::new(&bytes)?;
    let outline = document.outline()?;
    let mut vertices = Vertices::new(outline.unit.is_some());
    let listed = (outline.vertices.as_deref())
        .map(|list| document.declare(list, &mut vertices))
        .transpose()?;
    let reader = EdgeReader::survey(document, &outline, options, report)?;
    let shape = reader.positions.shape();
    let mut edges = Edges::default();
    for batch in outline.edges.chunks(EDGES_BETWEEN_CHECKS) {
        source.check_stop()?;
        for &edge in batch {
            (reader.add(edge, &mut edges, &mut vertices, listed.as_ref()))
                .map_err(|error| document.blame(error, edge))?;
        }
        collect::check_memory(&edges, &vertices, shape, &options.budget)?;
    }
    reader.style.describe(report);
    let unit = outline.unit.unwrap_or_default();
    let unit = unit.with_dates(unit.has_dates() || reader.style.kind == TimeKind::Date);
    drop(outline);
    drop(reader);
    drop(bytes);
    collect::into_network(edges, vertices, shape, unit, report)
}

impl<'a> Document<'a> {
    fn parse<T: Deserialize<'a>>(self, part: &'a str) -> Result<T, Error> {
        serde_json::from_str(part).map_err(|error| self.locate(&error, part))
    }

    fn outline(self) -> Result<Outline<'a>, Error> {
        let values = serde_json::Deserializer::from_str(self.0).into_iter::<&RawValue>();
        let values = values.map(|value| {
            value
                .map(RawValue::get)
                .map_err(|error| self.locate(&error, self.0))
        });
        let values: Vec<&str> = values.collect::<Result<_, _>>()?;
        let only_edges = |edges| {
            Ok(Outline {
                edges,
                ..Outline::default()
            })
        };
        let [whole] = values[..] else {
            return only_edges(values);
        };
        let top: Record<'a> = self.parse(whole)?;
        if top.keys.is_empty() {
            return only_edges(top.values);
        }
        if let Some(version) = top
            .get("version")
            .and_then(|text| text.parse().ok())
            .filter(|&version| version > VERSION)
        {
            return Err(Error::newer_version(version, VERSION));
        }
        let items = |list| {
            self.parse::<Vec<&RawValue>>(list)
                .map(|items| items.into_iter().map(RawValue::get).collect())
        };
        let mut lists = top
            .keys
            .iter()
            .zip(&top.values)
            .filter(|(key, _)| LISTS.contains(&key.as_ref()));
        let Some((name, list)) = lists.next() else {
            if top.values.iter().all(|value| scalar(value).is_some()) {
                return only_edges(values);
            }
            return Err(Error::new(
                ErrorKind::Unsupported,
                "the JSON holds no graph: it has no `contacts`, `intervals`, `edges` or `links`",
            ));
        };
        if let Some((other, place)) = lists.next() {
            let cause = format!("the JSON has both `{name}` and `{other}`; keep one list of edges");
            return Err(self.blame(Error::new(ErrorKind::Unsupported, cause), place));
        }
        Ok(Outline {
            edges: items(list)?,
            are_intervals: LISTS[..2]
                .iter()
                .position(|own| own == name)
                .map(|index| index == 1),
            vertices: top
                .get("vertices")
                .or(top.get("nodes"))
                .map(items)
                .transpose()?,
            unit: top
                .get("time_unit")
                .map(|unit| self.parse(unit))
                .transpose()?,
        })
    }

    /// Takes in a list of labels, or of objects with an `id`.
    fn declare(self, list: &[&'a str], vertices: &mut Vertices) -> Result<HashSet<Code>, Error> {
        let mut declare = |item: &'a str| {
            let id = if item.starts_with('{') {
                self.parse::<Record<'a>>(item)?.get("id")
            } else {
                Some(item)
            };
            let label = id
                .and_then(scalar)
                .ok_or_else(|| invalid(item, "is neither a label nor an object with an `id`"))?;
            vertices.declare(label.as_bytes())
        };
        list.iter()
            .map(|item| declare(item).map_err(|error| self.blame(error, item)))
            .collect()
    }
}

fn invalid(value: &str, cause: &str) -> Error {
    Error::new(ErrorKind::Value, cause).found(value)
}

struct EdgeReader<'a> {
    document: Document<'a>,
    /// The keys of the first edge, which `positions` refer to; none for arrays.
    keys: Vec<String>,
    positions: Positions,
    /// How many values an array has.
    width: usize,
    style: TimeStyle,
}

impl<'a> EdgeReader<'a> {
    fn survey(
        document: Document<'a>,
        outline: &Outline<'a>,
        options: &Reader,
        report: &mut Report,
    ) -> Result<Self, Error> {
        let mut positions = Positions::contacts(0, 1, 2);
        positions.end = (outline.are_intervals == Some(true)).then_some(3);
        let mut reader = Self {
            document,
            keys: Vec::new(),
            positions,
            width: positions.needed(),
            style: options.style,
        };
        let Some(&first) = outline.edges.first() else {
            return outline
                .are_intervals
                .map(|_| reader)
                .ok_or_else(|| Error::new(ErrorKind::Empty, "the JSON has no edges"));
        };
        let record: Record<'a> = document.parse(first)?;
        reader.keys = record.keys.iter().map(ToString::to_string).collect();
        let as_row = |edge: &&'a str| -> Vec<String> {
            let record = document.parse(edge).unwrap_or_default();
            let columns = 0..reader.keys.len().max(reader.width).min(64);
            columns
                .map(|column| {
                    reader
                        .field(&record, column)
                        .map_or_else(|_| String::new(), Cow::into_owned)
                })
                .collect()
        };
        let rows: Vec<_> = outline
            .edges
            .iter()
            .take(SAMPLED_EDGES)
            .map(as_row)
            .collect();
        let header = Header {
            names: &reader.keys,
            rows: &rows,
        };
        let names = Some(header.names).filter(|names| !names.is_empty());
        let mut find = || match stated_positions(options.columns.as_ref(), names)? {
            Some(positions) => Ok((positions, record.values.len())),
            None if names.is_none() => Ok((positions, reader.width)),
            None => match header.positions(&mut report.warnings) {
                Ok(Some(positions)) => Ok((positions, 0)),
                Err(error) if error.kind() == ErrorKind::Ambiguous => Err(error),
                _ if record.get("p").is_some() => Err(Error::new(
                    ErrorKind::Unsupported,
                    "the file holds a model, not a graph",
                )),
                _ => Err(Error::new(
                    ErrorKind::Columns,
                    "is an edge without the keys `u`, `v` and `time`, or their like",
                )
                .found(first)
                .settled_by(
                    "--columns",
                    "Name its keys with --columns u=KEY,v=KEY,t=KEY",
                )),
            },
        };
        (reader.positions, reader.width) = find().map_err(|error| document.blame(error, first))?;
        let time = reader
            .field(&record, reader.positions.start)
            .unwrap_or_default();
        reader.style.kind = TimeKind::of(time.as_bytes()).unwrap_or_default();
        if !first.contains(&format!("\"{time}\"")) {
            reader.style.decimal_mark = Some(DecimalMark::Point);
        }
        reader.style = reader.settled_style(&outline.edges, report)?;
        Ok(reader)
    }

    fn settled_style(&self, edges: &[&'a str], report: &mut Report) -> Result<TimeStyle, Error> {
        if self.style.kind == TimeKind::Number && self.style.decimal_mark.is_some() {
            return Ok(self.style);
        }
        let mut times = edges
            .iter()
            .flat_map(|&edge| self.times(edge).map(move |time| (edge, time)));
        let is_open = |time: &str| self.style.read(time.as_bytes()) == Err(Unreadable::Unsettled);
        let Some((edge, first)) = times.find(|(_, time)| is_open(time)) else {
            return Ok(self.style);
        };
        let mut evidence = Evidence::new(self.style, first.as_bytes(), Delimiter::Comma);
        while let Some((_, time)) = times.next().filter(|_| !evidence.is_conclusive()) {
            evidence.weigh(time.as_bytes());
        }
        evidence
            .conclude(report)
            .map_err(|error| self.document.blame(error, edge))
    }

    fn field(&self, record: &Record<'a>, column: usize) -> Result<Cow<'a, str>, Error> {
        let value = match self.keys.get(column) {
            Some(key) => record
                .get(key)
                .ok_or_else(|| Error::new(ErrorKind::Row, format!("the edge has no `{key}`")))?,
            None => record
                .values
                .get(column)
                .ok_or_else(|| Error::new(ErrorKind::Row, "the edge has too few values"))?,
        };
        scalar(value).ok_or_else(|| invalid(value, "is neither a string nor a number"))
    }

    fn times(&self, edge: &'a str) -> impl Iterator<Item = Cow<'a, str>> {
        let record = self.document.parse(edge).unwrap_or_default();
        let columns = std::iter::once(self.positions.start).chain(self.positions.end);
        columns.filter_map(move |column| self.field(&record, column).ok())
    }

    fn add(
        &self,
        edge: &'a str,
        edges: &mut Edges,
        vertices: &mut Vertices,
        listed: Option<&HashSet<Code>>,
    ) -> Result<(), Error> {
        let record: Record<'a> = self.document.parse(edge)?;
        if self.keys.is_empty() && (record.values.len() != self.width || !record.keys.is_empty()) {
            let cause = format!("is not an array of {} values", self.width);
            return Err(
                invalid(edge, &cause).settled_by("--columns", "For other arrays, give --columns")
            );
        }
        let Positions {
            u,
            v,
            start,
            end,
            clock,
        } = self.positions;
        let (u, v, text) = (
            self.field(&record, u)?,
            self.field(&record, v)?,
            self.field(&record, start)?,
        );
        let mut start = stamp(self.style, &text)?;
        if let Some(clock) = clock {
            let style = TimeStyle {
                kind: TimeKind::Clock,
                ..self.style
            };
            start.value = start
                .value
                .plus(stamp(style, &self.field(&record, clock)?)?.value);
        }
        let end_text = end.map(|end| self.field(&record, end)).transpose()?;
        let end = end_text
            .as_deref()
            .map(|text| stamp(self.style, text))
            .transpose()?;
        if u == v {
            edges.loops += 1;
            return Ok(());
        }
        let mut code = |label: &str| {
            let code = vertices.intern(label.as_bytes())?;
            match listed {
                Some(listed) if !listed.contains(&code) => {
                    Err(invalid(label, "is not in the list of vertices"))
                }
                None if label.is_empty() => Err(invalid(edge, "is an edge with a vertex missing")),
                _ => Ok(code),
            }
        };
        edges.push([code(&u)?, code(&v)?], start, end, 0)
    }
}

fn stamp(style: TimeStyle, text: &str) -> Result<Stamp<'_>, Error> {
    let text = text.as_bytes();
    let value = style.read(text).map_err(|why| style.explain(text, why))?;
    Ok(Stamp {
        value,
        text,
        column: 0,
    })
}
