//! Turns the rows of one chunk into edges.

use std::borrow::Cow;

use super::directive::Directive;
use super::new_labels::NewLabels;
use super::plain_row::PlainRows;
use crate::io::collect::{Collector, Edges, Fault, Meaning, Oddities, Row, Vertices};
use crate::io::columns::Role;
use crate::io::error::counted;
use crate::io::infer::{Layout, Ragged};
use crate::io::reader::BadRows;
use crate::io::rows::{Chunk, Content, Dialect, Field, line_end, next_line};
use crate::io::value::TimeKind;
use crate::io::value::characters::{decode, trim};
use crate::io::{Delimiter, Error, ErrorKind, OptionName};
use crate::message;

/// A row that was split into fields.
struct TextRow<'a> {
    bytes: &'a [u8],
    fields: &'a [Field],
    line: u64,
    delimiter: Delimiter,
}

impl<'a> Row<'a> for TextRow<'a> {
    fn line(&self) -> u64 {
        self.line
    }

    fn cell(&self, column: usize) -> Cow<'a, [u8]> {
        (self.fields.get(column)).map_or(Cow::default(), |field| field.of(self.bytes))
    }

    fn shown(&self) -> String {
        let mark = match self.delimiter {
            Delimiter::Tab => " ".to_owned(),
            Delimiter::DoubleColon => "::".to_owned(),
            other => char::from(other.byte()).to_string(),
        };
        let text = |field: &Field| decode(&field.of(self.bytes)).into_owned();
        self.fields.iter().map(text).collect::<Vec<_>>().join(&mark)
    }
}

/// What one chunk holds. Its buffers serve chunk after chunk.
#[derive(Default)]
pub(super) struct Parsed {
    pub edges: Edges,
    pub fault: Option<Fault>,
    new_labels: NewLabels,
    declared: Vec<(u64, Directive)>,
    oddities: Oddities,
}

impl Parsed {
    /// Adds the new labels to `vertices`, and gives the edges their lasting codes.
    pub(super) fn resolve(&mut self, collector: &mut Collector) -> Result<(), Error> {
        collector
            .oddities
            .absorb(std::mem::take(&mut self.oddities));
        let vertices = &mut collector.vertices;
        for (line, directive) in self.declared.drain(..) {
            match directive {
                Directive::Vertex(label) => {
                    (vertices.declare(label.as_bytes())).map_err(|error| error.on_line(line))?;
                }
                Directive::Title(label, title) => collector.declared.titles.push((label, title)),
            }
        }
        self.new_labels.resolve(&mut self.edges.contacts, vertices)
    }
}

pub(super) struct Parser<'a> {
    dialect: Dialect,
    layout: &'a Layout,
    meaning: Meaning,
    vertices: &'a Vertices,
    bad_rows: BadRows,
    needed: usize,
    plain: Option<PlainRows<'a>>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        dialect: Dialect,
        layout: &'a Layout,
        meaning: Meaning,
        vertices: &'a Vertices,
        bad_rows: BadRows,
    ) -> Self {
        let plain = PlainRows::new(dialect, layout.width, &meaning, vertices);
        Self {
            dialect,
            layout,
            meaning,
            vertices,
            bad_rows,
            // A row may end before its trip, and then has none.
            needed: meaning.plan.positions.with(Role::Trip, None).needed(),
            plain,
        }
    }

    pub(super) fn parse(&self, chunk: &Chunk, parsed: &mut Parsed) {
        parsed.edges.clear();
        parsed.new_labels.clear();
        parsed.declared.clear();
        parsed.oddities = Oddities::default();
        parsed.fault = None;
        let (bytes, mut fields) = (chunk.bytes.as_slice(), Vec::new());
        let (mut start, mut line) = (0, chunk.first_line);
        while start < bytes.len() {
            if let Some(plain) = &self.plain {
                let before = parsed.edges.len();
                start = plain.read(
                    bytes,
                    (start, line),
                    &mut parsed.edges,
                    &mut parsed.new_labels,
                    &mut parsed.oddities.offsets,
                );
                line += (parsed.edges.len() - before) as u64;
            }
            match self.row(bytes, start, line, &mut fields, parsed) {
                Ok((next, lines)) => (start, line) = (next, line + lines),
                Err(fault) => {
                    parsed.fault = Some(match fault {
                        Fault::Error(error) => error.on_line(line).into(),
                        Fault::Unsettled => Fault::Unsettled,
                    });
                    return;
                }
            }
        }
    }

    /// Parses a row of any form. Returns where the next starts, and how many lines it had.
    fn row(
        &self,
        bytes: &[u8],
        start: usize,
        line: u64,
        fields: &mut Vec<Field>,
        parsed: &mut Parsed,
    ) -> Result<(usize, u64), Fault> {
        let row = match self.dialect.split(bytes, start, fields) {
            Ok(row) => row,
            Err(mut error) => {
                // A quote that is never closed spoils its own line, and need not spoil the rest.
                if error.kind() == ErrorKind::Truncated && self.bad_rows == BadRows::Skipped {
                    error = error.of_kind(ErrorKind::Row);
                }
                parsed
                    .oddities
                    .bad_row(error.on_line(line), self.bad_rows)?;
                return Ok((next_line(bytes, line_end(bytes, start)), 1));
            }
        };
        match row.content {
            Content::Blank => {}
            Content::Comment(place) => self.comment(&bytes[place], line, parsed)?,
            Content::Fields => match self.edge(bytes, fields, row.width, line, parsed) {
                Err(Fault::Error(_)) if self.is_header(bytes, fields) => {
                    parsed.oddities.headers.note(line, b"");
                }
                Err(Fault::Error(error)) => {
                    parsed
                        .oddities
                        .bad_row(error.on_line(line), self.bad_rows)?;
                }
                outcome => outcome?,
            },
        }
        Ok((row.next, row.lines))
    }

    fn is_header(&self, bytes: &[u8], fields: &[Field]) -> bool {
        let same = |(name, field): (&String, &Field)| {
            *name == decode(trim(&field.of(bytes))).replace('"', "")
        };
        (self.layout.header.as_ref())
            .is_some_and(|names| names.len() == fields.len() && names.iter().zip(fields).all(same))
    }

    fn comment(&self, comment: &[u8], line: u64, parsed: &mut Parsed) -> Result<(), Error> {
        if let Some(directive) = Directive::parse(comment)? {
            parsed.declared.push((line, directive));
            return Ok(());
        }
        // `#rust,#go,5` may be a row that was struck out, or one about hashtags.
        let mut fields = Vec::new();
        let bare = Dialect {
            has_comments: false,
            ..self.dialect
        };
        let holds_time =
            |field: &Field| TimeKind::of(&field.of(comment)) == Some(self.meaning.style.kind);
        if comment
            .get(1)
            .is_some_and(|byte| !byte.is_ascii_whitespace())
            && bare
                .split(comment, 0, &mut fields)
                .is_ok_and(|row| row.width == self.layout.width)
            && (self.meaning.plan.positions.first())
                .and_then(|column| fields.get(column))
                .is_some_and(holds_time)
        {
            parsed.oddities.commented_rows.note(line, comment);
        }
        Ok(())
    }

    fn edge(
        &self,
        bytes: &[u8],
        fields: &[Field],
        width: usize,
        line: u64,
        parsed: &mut Parsed,
    ) -> Result<(), Fault> {
        let row = TextRow {
            bytes,
            fields,
            line,
            delimiter: self.dialect.delimiter,
        };
        self.check_width(&row, width, &mut parsed.oddities)?;
        let Parsed {
            edges,
            oddities,
            new_labels,
            ..
        } = parsed;
        self.meaning.read(&row, (edges, oddities), |label, column| {
            Ok((self.vertices.find(label)).unwrap_or_else(|| new_labels.add(label, line, column)))
        })
    }

    fn check_width(
        &self,
        row: &TextRow<'_>,
        width: usize,
        oddities: &mut Oddities,
    ) -> Result<(), Error> {
        let (layout, needed, fields) = (self.layout, self.needed, row.fields);
        let (is_short, is_long) = (
            width < layout.filled_width.max(needed),
            fields.len() > layout.width,
        );
        let is_allowed = width >= needed
            && match layout.ragged {
                Ragged::None => !is_short && !is_long,
                Ragged::Shorter => !is_long,
                Ragged::Any => true,
            };
        if is_allowed {
            if is_short || is_long {
                oddities.ragged_rows.note(row.line, b"");
            }
            return Ok(());
        }
        let found = counted(if is_short { width } else { fields.len() } as u64, "field");
        let cause = if layout.lacks_time() {
            "is a pair of vertices, as the other rows are: no column holds a time".to_owned()
        } else if width < needed {
            format!("is too short: it has {found}, and an edge needs {needed}")
        } else {
            let norm = if layout.header.is_some() {
                "the header has"
            } else {
                "other rows have"
            };
            format!("has {found}, but {norm} {}", layout.width)
        };
        let error = Error::new(ErrorKind::Row, cause).found(&row.shown());
        let error = error.in_column(if is_short { width } else { layout.width });
        let quotable = match self.dialect.delimiter {
            _ if width < needed => return Err(error),
            Delimiter::Space => "labels that hold spaces",
            _ => "values that hold the delimiter",
        };
        let advice = message!(
            "Quote {quotable}; if rows may differ in length, give {}",
            OptionName("columns")
        );
        Err(error.advising(advice))
    }
}
