//! XML as a stream of tags and text, in bounded memory.

use std::borrow::Cow;
use std::io::{self, BufReader, Read, Take};

use quick_xml::events::attributes::Attribute;
use quick_xml::events::{BytesEnd, BytesStart, Event};
use quick_xml::{XmlVersion, escape};
use tgraph_core::io::{Error, ErrorKind};

use crate::decompress::Stream;
use crate::fault::damaged;

const BUFFER_BYTES: usize = 1 << 16;
/// A cell holds at most 32,767 characters.
pub(crate) const TEXT_BYTES: usize = 1 << 20;
const MOST_DEPTH: usize = 64;
const NAME_BYTES: usize = 256;

pub(crate) struct Xml<'a> {
    reader: quick_xml::Reader<Take<BufReader<Stream<'a>>>>,
    /// What messages call the file.
    what: &'static str,
    buffer: Vec<u8>,
    depth: usize,
}

/// Names are without their prefix.
pub(crate) enum Node<'a> {
    Open(Tag<'a>),
    Close(EndTag<'a>),
    Text(Cow<'a, str>),
    Other,
}

pub(crate) struct Tag<'a> {
    start: BytesStart<'a>,
    what: &'static str,
}

pub(crate) struct EndTag<'a>(BytesEnd<'a>);

impl EndTag<'_> {
    pub(crate) fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }
}

impl<'a> Xml<'a> {
    pub(crate) fn new(stream: Stream<'a>, what: &'static str) -> Self {
        let source = BufReader::with_capacity(BUFFER_BYTES, stream);
        let mut reader = quick_xml::Reader::from_reader(source.take(0));
        reader.config_mut().expand_empty_elements = true;
        Self {
            reader,
            what,
            buffer: Vec::new(),
            depth: 0,
        }
    }

    /// `None` at the end, once the checksum has been checked.
    pub(crate) fn next(&mut self) -> Result<Option<Node<'_>>, Error> {
        let what = self.what;
        let broken = |detail| damaged(what, detail);
        let explain = |error| explain(what, error);
        self.buffer.clear();
        self.reader.get_mut().set_limit(TEXT_BYTES as u64);
        let event = self.reader.read_event_into(&mut self.buffer);
        if self.reader.get_ref().limit() == 0 {
            return Err(text_too_long(what));
        }
        Ok(Some(match event.map_err(explain)? {
            Event::Start(tag) => {
                self.depth += 1;
                if self.depth > MOST_DEPTH || tag.name().0.len() > NAME_BYTES {
                    return Err(broken("its XML is nested too deep, or has too long a name"));
                }
                Node::Open(Tag { start: tag, what })
            }
            Event::End(tag) => {
                self.depth = self.depth.saturating_sub(1);
                Node::Close(EndTag(tag))
            }
            Event::Text(text) => Node::Text(text.xml10_content()),
            Event::CData(text) => Node::Text(text.xml10_content()),
            Event::GeneralRef(name) => match name.resolve_char_ref().map_err(explain)? {
                Some(character) => Node::Text(character.to_string().into()),
                None => (escape::resolve_xml_entity(&name).map(|text| Node::Text(text.into())))
                    .ok_or_else(|| broken("its XML uses an unknown entity"))?,
            },
            Event::Eof if self.depth > 0 => return Err(broken("its XML ends early")),
            Event::Eof => return Ok(None),
            _ => Node::Other,
        }))
    }
}

impl Tag<'_> {
    pub(crate) fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    pub(crate) fn attributes(&self) -> impl Iterator<Item = Result<(&str, Cow<'_, str>), Error>> {
        self.raw_attributes().map(|attribute| {
            let attribute = attribute?;
            Ok((
                attribute.key.local_name().into_inner(),
                self.value(&attribute)?,
            ))
        })
    }

    pub(crate) fn attribute(&self, name: &str) -> Result<Option<Cow<'_, str>>, Error> {
        for attribute in self.raw_attributes() {
            let attribute = attribute?;
            if attribute.key.local_name().into_inner() == name {
                return self.value(&attribute).map(Some);
            }
        }
        Ok(None)
    }

    fn raw_attributes(&self) -> impl Iterator<Item = Result<Attribute<'_>, Error>> {
        let mut attributes = self.start.attributes();
        attributes.with_checks(false);
        attributes.map(|attribute| attribute.map_err(|error| damaged(self.what, error)))
    }

    fn value<'v>(&self, attribute: &Attribute<'v>) -> Result<Cow<'v, str>, Error> {
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        value.map_err(|error| explain(self.what, error))
    }

    /// An empty attribute is as good as none.
    pub(crate) fn number(&self, name: &str) -> Result<Option<u32>, Error> {
        let invalid = |_| damaged(self.what, format!("`{name}` is not a whole number"));
        let text = self.attribute(name)?.filter(|text| !text.trim().is_empty());
        text.map(|text| text.trim().parse().map_err(invalid))
            .transpose()
    }
}

pub(crate) fn text_too_long(what: &str) -> Error {
    let cause = format!("the {what} has a text or a row of over 1 MiB");
    Error::new(ErrorKind::Limit, cause)
}

fn explain(what: &str, error: quick_xml::Error) -> Error {
    match error {
        quick_xml::Error::Io(shared) => {
            let shown = shared.to_string();
            Error::from(
                std::sync::Arc::into_inner(shared).unwrap_or_else(|| io::Error::other(shown)),
            )
        }
        error => damaged(what, error),
    }
}
