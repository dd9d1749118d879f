//! Turns the rows of one chunk into edges.

use std::borrow::Cow;
use std::ops::Range;

use super::chunks::Chunk;
use super::directive;
use super::oddities::Oddities;
use super::plain_row::PlainRows;
use super::split::{Content, Dialect, Field};
use crate::Vertex;
use crate::io::collect::{Code, Edges, Stamp, Vertices};
use crate::io::report::counted;
use crate::io::survey::{Layout, Ragged};
use crate::io::value::characters::{decode, trim};
use crate::io::value::{TimeKind, TimeStyle, Unreadable};
use crate::io::{Delimiter, Error, ErrorKind};

/// Why a chunk was not parsed to its end.
pub(super) enum Fault {
    Error(Error),
    /// A time needs a convention that only reading ahead can settle.
    Unsettled,
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// A label that the table lacked while the chunk was parsed.
struct NewLabel {
    text: Range<usize>,
    line: u64,
    column: usize,
}

/// What one chunk holds. Its buffers serve chunk after chunk.
#[derive(Default)]
pub(super) struct Parsed {
    /// The k-th new label has the code `Vertices::END_OF_CODES + k` until it is resolved.
    pub edges: Edges,
    pub fault: Option<Fault>,
    new_labels: Vec<NewLabel>,
    new_text: Vec<u8>,
    declared: Vec<(u64, String)>,
    oddities: Oddities,
}

impl Parsed {
    /// Adds the new labels to `vertices`, and gives the edges their lasting codes.
    pub(super) fn resolve(
        &mut self,
        vertices: &mut Vertices,
        oddities: &mut Oddities,
    ) -> Result<(), Error> {
        oddities.absorb(std::mem::take(&mut self.oddities));
        for (line, label) in &self.declared {
            vertices
                .declare(label.as_bytes())
                .map_err(|error| error.on_line(*line))?;
        }
        if self.new_labels.is_empty() {
            return Ok(());
        }
        for end in self
            .edges
            .contacts
            .iter_mut()
            .flat_map(|edge| [&mut edge.u, &mut edge.v])
        {
            if let Some(index) = end.id().checked_sub(Vertices::END_OF_CODES) {
                let label = &self.new_labels[index as usize];
                let code = vertices.intern(&self.new_text[label.text.clone()]);
                *end = Vertex::new(
                    code.map_err(|error| error.on_line(label.line).in_column(label.column))?,
                );
            }
        }
        Ok(())
    }
}

pub(super) struct Parser<'a> {
    dialect: Dialect,
    layout: &'a Layout,
    style: TimeStyle,
    vertices: &'a Vertices,
    plain: Option<PlainRows<'a>>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(
        dialect: Dialect,
        layout: &'a Layout,
        style: TimeStyle,
        vertices: &'a Vertices,
    ) -> Self {
        let plain = PlainRows::new(dialect, layout, style, vertices);
        Self {
            dialect,
            layout,
            style,
            vertices,
            plain,
        }
    }

    pub(super) fn parse(&self, chunk: &Chunk, parsed: &mut Parsed) {
        parsed.edges.clear();
        parsed.new_labels.clear();
        parsed.new_text.clear();
        parsed.declared.clear();
        parsed.oddities = Oddities::default();
        parsed.fault = None;
        let (bytes, mut fields) = (chunk.bytes.as_slice(), Vec::new());
        let (mut start, mut line) = (0, chunk.first_line);
        while start < bytes.len() {
            if let Some(plain) = &self.plain {
                let before = parsed.edges.len();
                start = plain.read(bytes, start, &mut parsed.edges);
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
        let row = self.dialect.split(bytes, start, fields)?;
        match row.content {
            Content::Blank => {}
            Content::Comment(place) => self.comment(&bytes[place], line, parsed)?,
            Content::Fields => match self.edge(bytes, fields, row.width, line, parsed) {
                Err(Fault::Error(_)) if self.is_header(bytes, fields) => {
                    parsed.oddities.headers.note(line, b"");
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
        if let Some(label) = directive::declared_vertex(comment)? {
            parsed.declared.push((line, label));
            return Ok(());
        }
        // `#rust,#go,5` may be a row that was struck out, or one about hashtags.
        let mut fields = Vec::new();
        let bare = Dialect {
            has_comments: false,
            ..self.dialect
        };
        let holds_time = |field: &Field| TimeKind::of(&field.of(comment)) == Some(self.style.kind);
        if comment
            .get(1)
            .is_some_and(|byte| !byte.is_ascii_whitespace())
            && bare
                .split(comment, 0, &mut fields)
                .is_ok_and(|row| row.width == self.layout.width)
            && fields
                .get(self.layout.positions.start)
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
        let positions = self.layout.positions;
        self.check_width(bytes, fields, width, line, &mut parsed.oddities)?;
        let field = |column: usize| {
            fields
                .get(column)
                .map_or(Cow::Borrowed(&[][..]), |field| field.of(bytes))
        };
        let ends = [positions.u, positions.v].map(|column| (column, field(column)));
        if let Some((column, _)) = ends.iter().find(|(_, label)| label.is_empty()) {
            let error = Error::new(ErrorKind::Value, "is a row with a vertex missing");
            return Err(error
                .found(&self.shown(bytes, fields))
                .in_column(*column)
                .into());
        }

        let text = field(positions.start);
        let mut start = stamp(self.style, &text, positions.start)?;
        if let Some(column) = positions.clock {
            let clock_style = TimeStyle {
                kind: TimeKind::Clock,
                ..self.style
            };
            start.value = start
                .value
                .plus(stamp(clock_style, &field(column), column)?.value);
        }
        let end_text = positions.end.map(|column| (column, field(column)));
        let end = end_text
            .as_ref()
            .map(|(column, text)| stamp(self.style, text, *column))
            .transpose()?;
        parsed
            .oddities
            .examine(line, &ends[0].1, &text, start.value);

        if ends[0].1 == ends[1].1 {
            parsed.edges.loops += 1;
            return Ok(());
        }
        let codes = ends.map(|(column, label)| self.code(&label, line, column, parsed));
        Ok(parsed.edges.push(codes, start, end, line)?)
    }

    fn check_width(
        &self,
        bytes: &[u8],
        fields: &[Field],
        width: usize,
        line: u64,
        oddities: &mut Oddities,
    ) -> Result<(), Error> {
        let layout = self.layout;
        let needed = layout.positions.needed();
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
                oddities.ragged_rows.note(line, b"");
            }
            return Ok(());
        }
        let found = counted(if is_short { width } else { fields.len() } as u64, "field");
        let cause = if width < needed {
            format!("is too short: it has {found}, and an edge needs {needed}")
        } else {
            let norm = if layout.header.is_some() {
                "the header has"
            } else {
                "other rows have"
            };
            format!("has {found}, but {norm} {}", layout.width)
        };
        let error = Error::new(ErrorKind::Row, cause).found(&self.shown(bytes, fields));
        let error = error.in_column(if is_short { width } else { layout.width });
        let advice = match self.dialect.delimiter {
            _ if width < needed => return Err(error),
            Delimiter::Space => {
                "Quote labels that hold spaces; if rows may differ in length, give --columns"
            }
            _ => {
                "Quote values that hold the delimiter; if rows may differ in length, give --columns"
            }
        };
        Err(error.settled_by("--columns", advice))
    }

    fn shown(&self, bytes: &[u8], fields: &[Field]) -> String {
        let texts: Vec<_> = fields
            .iter()
            .map(|field| decode(&field.of(bytes)).into_owned())
            .collect();
        let delimiter = self.dialect.delimiter;
        texts.join(
            &if delimiter == Delimiter::Tab {
                ' '
            } else {
                char::from(delimiter.byte())
            }
            .to_string(),
        )
    }

    fn code(&self, label: &[u8], line: u64, column: usize, parsed: &mut Parsed) -> Code {
        self.vertices.find(label).unwrap_or_else(|| {
            let start = parsed.new_text.len();
            parsed.new_text.extend_from_slice(label);
            parsed.new_labels.push(NewLabel {
                text: start..parsed.new_text.len(),
                line,
                column,
            });
            Vertices::END_OF_CODES + (parsed.new_labels.len() - 1) as Code
        })
    }
}

fn stamp(style: TimeStyle, text: &[u8], column: usize) -> Result<Stamp<'_>, Fault> {
    match style.read(text) {
        Ok(value) => Ok(Stamp {
            value,
            text,
            column,
        }),
        Err(Unreadable::Unsettled) => Err(Fault::Unsettled),
        Err(why) => Err(style.explain(text, why).in_column(column).into()),
    }
}
