//! A graph in JSON: the project's own form, node-link data, an array of edges, or an edge a line.

use std::borrow::Cow;

use hashbrown::HashSet;

use super::Document;
use super::outline::Outline;
use super::record::{Record, scalar};
use crate::io::bytes::source::Source;
use crate::io::collect::{Code, Collector, Fault, Meaning, Row, Vertices};
use crate::io::columns::Role;
use crate::io::infer::{Header, Positions, Survey};
use crate::io::value::{Evidence, TimeKind, TimeStyle, Unreadable};
use crate::io::{DecimalMark, Delimiter, Error, ErrorKind, OptionName, Reader, Report};
use crate::{Dataset, message};

/// The text, the place of each edge in it, and the graph.
const EXPANSION: usize = 3;
const SAMPLED_EDGES: usize = 200;
const EDGES_BETWEEN_CHECKS: usize = 1 << 16;

pub(crate) fn read_dataset(
    mut source: Source<'_>,
    options: &Reader,
    report: &mut Report,
) -> Result<Dataset, Error> {
    let bytes = source.read_all(EXPANSION)?;
    let document = Document::new(&bytes)?;
    let mut outline = Outline::of(document)?;
    let declared = std::mem::take(&mut outline.declared);
    let reads_weights = options.reads_weights || declared.weight_decimals.is_some();
    let options = &options.clone().with_weights(reads_weights);
    let (reader, meaning) = EdgeReader::survey(document, &outline, options, report)?;
    let mut collector = Collector::new(meaning, declared);
    collector.timetable = outline.timetable.take();
    let listed = (outline.vertices.as_deref())
        .map(|list| document.declare(list, &mut collector.vertices))
        .transpose()?;
    for batch in outline.edges.chunks(EDGES_BETWEEN_CHECKS) {
        source.check_stop()?;
        for &edge in batch {
            if let Err(error) = reader.add(edge, &mut collector, listed.as_ref()) {
                // Finding the line takes a pass over the file, so only the faults shown get one.
                let is_shown = collector.oddities.shows_next_bad_row();
                let is_skipped = options.skips_bad_rows() && error.is_of_one_row();
                let error = if is_shown || !is_skipped {
                    document.blame(error, edge)
                } else {
                    error
                };
                (collector.oddities.bad_row(error, options.bad_rows)).map_err(Error::skippable)?;
            }
        }
        collector.check_memory(0, &options.budget)?;
    }
    if collector.is_empty() && !outline.edges.is_empty() {
        return Err(collector.oddities.explain_emptiness(false));
    }
    drop(outline);
    drop(bytes);
    collector.finish(options, report)
}

impl<'a> Document<'a> {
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
    /// The keys of the first edge, which the columns refer to; none for arrays.
    keys: Vec<String>,
    /// How many values an array has.
    width: usize,
}

/// The values of one edge, by column.
struct EdgeRow<'a, 'b> {
    edge: &'a str,
    cells: &'b [Cow<'a, str>],
    has_empty_label: bool,
}

impl<'b> Row<'b> for EdgeRow<'_, 'b> {
    fn line(&self) -> u64 {
        0
    }

    fn cell(&self, column: usize) -> Cow<'b, [u8]> {
        self.cells[column].as_bytes().into()
    }

    fn shown(&self) -> String {
        self.edge.to_owned()
    }

    fn has_empty_label(&self) -> bool {
        self.has_empty_label
    }
}

impl<'a> EdgeReader<'a> {
    fn survey(
        document: Document<'a>,
        outline: &Outline<'a>,
        options: &Reader,
        report: &mut Report,
    ) -> Result<(Self, Meaning), Error> {
        let usual = outline.usual.unwrap_or(Positions::contacts(0, 1, 2));
        let first = match outline.edges.first() {
            Some(&first) => first,
            None if outline.usual.is_some() => "[]",
            None => return Err(Error::new(ErrorKind::Empty, "the JSON has no edges")),
        };
        let record: Record<'a> = document.parse(first)?;
        let mut reader = Self {
            document,
            keys: record.keys.iter().map(ToString::to_string).collect(),
            width: usual.needed(),
        };
        let as_row = |edge: &&'a str| -> Vec<String> {
            let record: Record<'a> = document.parse(edge).unwrap_or_default();
            let columns = 0..reader.keys.len().max(record.values.len()).min(64);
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
        let survey = Survey {
            header: Header {
                names: &reader.keys,
                rows: &rows,
            },
            run: &rows,
            options,
        };
        let mut find = || {
            if let Some(positions) = survey.stated()? {
                return Ok((
                    survey.plan(positions, "as given", report)?,
                    record.values.len(),
                ));
            }
            if reader.keys.is_empty() {
                // Only the weight may follow the usual values.
                let width =
                    usual.needed() + usize::from(options.reads_weights && !usual.has(Role::Weight));
                return Ok((survey.plan(usual, "by position", report)?, width));
            }
            match survey.named(&mut report.warnings) {
                Ok(Some(positions)) => Ok((survey.plan(positions, "by name", report)?, 0)),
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
                .advising(message!(
                    "Name its keys with {} u=KEY,v=KEY,t=KEY",
                    OptionName("columns")
                ))),
            }
        };
        let blame = |error| {
            if outline.edges.is_empty() {
                error
            } else {
                document.blame(error, first)
            }
        };
        let (plan, width) = find().map_err(blame)?;
        // The keys of JSON speak for themselves, but a refusal of travel times names their roles.
        let travels = plan.positions.has(Role::Arrival) || plan.positions.has(Role::Travel);
        report.columns.take_if(|_| !travels);
        report
            .choices
            .retain(|choice| !choice.starts_with("columns "));
        reader.width = width;
        let mut meaning = Meaning::new(plan, options, DecimalMark::Point);
        let columns = plan.positions.styled();
        let is_quoted = |time: Cow<'_, str>| first.contains(&format!("\"{time}\""));
        if !columns
            .iter()
            .any(|&column| reader.field(&record, column).is_ok_and(is_quoted))
        {
            meaning.style.decimal_mark = Some(DecimalMark::Point);
        }
        meaning.style = reader.settled(meaning.style, &columns, &outline.edges, report)?;
        Ok((reader, meaning))
    }

    fn settled(
        &self,
        style: TimeStyle,
        columns: &[usize],
        edges: &[&'a str],
        report: &mut Report,
    ) -> Result<TimeStyle, Error> {
        if style.kind == TimeKind::Number && style.decimal_mark.is_some() {
            return Ok(style);
        }
        let mut times = edges.iter().flat_map(|&edge| {
            let record = self.document.parse(edge).unwrap_or_default();
            (columns.iter())
                .filter_map(move |&column| Some((edge, self.field(&record, column).ok()?)))
        });
        let is_open = |time: &str| style.read(time.as_bytes()) == Err(Unreadable::Unsettled);
        let Some((edge, first)) = times.find(|(_, time)| is_open(time)) else {
            return Ok(style);
        };
        let mut evidence = Evidence::new(style, first.as_bytes(), Delimiter::Comma);
        while let Some((_, time)) = times.next().filter(|_| !evidence.is_conclusive()) {
            evidence.weigh(time.as_bytes());
        }
        evidence
            .conclude(&mut report.warnings)
            .map_err(|error| self.document.blame(error, edge))
    }

    fn value(&self, record: &Record<'a>, column: usize) -> Result<&'a str, Error> {
        match self.keys.get(column) {
            Some(key) => record
                .get(key)
                .ok_or_else(|| Error::new(ErrorKind::Row, format!("the edge has no `{key}`"))),
            None => (record.values.get(column).copied())
                .ok_or_else(|| Error::new(ErrorKind::Row, "the edge has too few values")),
        }
    }

    fn field(&self, record: &Record<'a>, column: usize) -> Result<Cow<'a, str>, Error> {
        let value = self.value(record, column)?;
        scalar(value).ok_or_else(|| invalid(value, "is neither a string nor a number"))
    }

    fn add(
        &self,
        edge: &'a str,
        collector: &mut Collector,
        listed: Option<&HashSet<Code>>,
    ) -> Result<(), Error> {
        let record: Record<'a> = self.document.parse(edge)?;
        if self.keys.is_empty() && (record.values.len() != self.width || !record.keys.is_empty()) {
            let cause = format!("is not an array of {} values", self.width);
            return Err(invalid(edge, &cause)
                .advising(message!("For other arrays, give {}", OptionName("columns"))));
        }
        let positions = collector.meaning.plan.positions;
        let mut cells = vec![Cow::default(); positions.needed()];
        for (role, column) in positions.roles() {
            let value = match self.value(&record, column) {
                Err(_) if role == Role::Trip => "null",
                value => value?,
            };
            cells[column] = match (role, value) {
                (Role::End | Role::Trip, "null") => Cow::default(),
                (Role::Event, truth @ ("true" | "false")) => truth.into(),
                _ => self.field(&record, column)?,
            };
        }
        let [u, v] = positions.ends().map(|column| &cells[column]);
        if let Some(listed) = listed.filter(|_| u != v) {
            let code = |label: &str| collector.vertices.find(label.as_bytes());
            if let Some(label) = [u, v]
                .into_iter()
                .find(|l| code(l).is_none_or(|c| !listed.contains(&c)))
            {
                return Err(invalid(label, "is not in the list of vertices"));
            }
        }
        let row = EdgeRow {
            edge,
            cells: &cells,
            has_empty_label: listed.is_some(),
        };
        collector.add(&row).map_err(|fault| match fault {
            Fault::Error(error) => error,
            Fault::Unsettled => collector
                .meaning
                .style
                .explain(edge.as_bytes(), Unreadable::Unsettled),
        })
    }
}
