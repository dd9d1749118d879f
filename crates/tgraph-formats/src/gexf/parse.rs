//! The nodes and edges of a GEXF file, as it states them.

use std::collections::HashMap;

use tgraph_core::io::{Error, Reader};

use super::spells::{Spell, Times};
use super::{NOTES_MARK, WHAT};
use crate::decompress::Stream;
use crate::fault::{check_memory, check_stop, damaged, unsupported};
use crate::notes::Notes;
use crate::xml::{Node as XmlNode, Tag, Xml};

const MOST_ATTRIBUTES: usize = 1024;
/// With room for its list to grow, and for the rows that it becomes.
const BYTES_PER_ITEM: usize = 384;

pub(super) struct Node {
    pub id: String,
    pub label: Option<String>,
    pub spells: Vec<Spell>,
}

pub(super) struct Edge {
    /// Positions among the nodes.
    pub ends: [usize; 2],
    pub is_mutual: bool,
    pub spells: Vec<Spell>,
    /// Each value with the position of its attribute.
    pub values: Vec<(usize, String)>,
}

/// An attribute of the edges.
pub(super) struct Attribute {
    pub title: String,
    pub default: String,
    /// Whether some edge has a value for it, and whether some value holds only for a time.
    pub is_used: bool,
    pub is_dynamic: bool,
}

pub(super) struct Document {
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// The first is the weight.
    pub attributes: Vec<Attribute>,
    pub times: Times,
    /// When a graph that is one slice of time holds.
    pub slice: Vec<Spell>,
    pub notes: Option<Notes>,
}

/// Whose spells and values are being read.
#[derive(Clone, Copy)]
enum Owner {
    Node(usize),
    Edge(usize),
}

struct Parser {
    document: Document,
    node_of_id: HashMap<String, usize>,
    attribute_of_id: HashMap<String, usize>,
    /// Nodes may be nested in nodes.
    owners: Vec<Owner>,
    is_among_edge_attributes: bool,
    is_mutual_by_default: bool,
    /// The attribute that was declared last.
    attribute: Option<usize>,
    /// What the element that was opened last holds, if that is needed.
    text: Option<String>,
    held: usize,
}

impl Attribute {
    fn new(title: &str, default: &str) -> Self {
        Self {
            title: title.to_owned(),
            default: default.to_owned(),
            is_used: false,
            is_dynamic: false,
        }
    }
}

impl Document {
    pub(super) fn parse(stream: Stream<'_>, reader: &Reader) -> Result<Self, Error> {
        let times = Times {
            reader: reader.clone(),
            has_dates: None,
            hull: None,
            places: 0,
        };
        let mut parser = Parser {
            document: Self {
                nodes: Vec::new(),
                edges: Vec::new(),
                attributes: vec![Attribute::new("weight", "1")],
                times,
                slice: Vec::new(),
                notes: None,
            },
            node_of_id: HashMap::new(),
            attribute_of_id: HashMap::from([("weight".to_owned(), 0)]),
            owners: Vec::new(),
            is_among_edge_attributes: false,
            is_mutual_by_default: false,
            attribute: None,
            text: None,
            held: 0,
        };
        let mut xml = Xml::new(stream, WHAT);
        while let Some(node) = xml.next()? {
            match node {
                XmlNode::Open(tag) => parser.open(&tag).map_err(|error| parser.located(error))?,
                XmlNode::Close(tag) => parser.close(tag.name())?,
                XmlNode::Text(part) if let Some(text) = &mut parser.text => {
                    parser.held += 16 * part.len();
                    text.push_str(&part);
                }
                _ => continue,
            }
            check_stop(reader.budget())?;
            check_memory(reader.budget(), parser.held as u128)?;
        }
        let budget = reader.budget().holding(parser.held as u128 / 2);
        parser.document.times.reader = parser.document.times.reader.with_budget(budget);
        Ok(parser.document)
    }
}

fn required(tag: &Tag<'_>, name: &str) -> Result<String, Error> {
    let missing = || damaged(WHAT, format!("an element `{}` has no `{name}`", tag.name()));
    Ok(tag.attribute(name)?.ok_or_else(missing)?.into_owned())
}

impl Parser {
    /// Real files are one long line, so a fault is placed by its node or its edge.
    fn located(&self, error: Error) -> Error {
        let id = |node: usize| &self.document.nodes[node].id;
        match self.owners.last() {
            Some(&Owner::Node(node)) => error.and(&format!("see the node `{}`", id(node))),
            Some(&Owner::Edge(edge)) => {
                let [source, target] = self.document.edges[edge].ends.map(id);
                error.and(&format!("see the edge from `{source}` to `{target}`"))
            }
            None => error,
        }
    }

    /// An edge may come before its nodes, or name one that is never declared.
    fn node(&mut self, id: String) -> usize {
        let nodes = &mut self.document.nodes;
        *self.node_of_id.entry(id).or_insert_with_key(|id| {
            self.held += BYTES_PER_ITEM + 3 * id.len();
            nodes.push(Node {
                id: id.clone(),
                label: None,
                spells: Vec::new(),
            });
            nodes.len() - 1
        })
    }

    fn open(&mut self, tag: &Tag<'_>) -> Result<(), Error> {
        match tag.name() {
            "graph" => self.open_graph(tag)?,
            "attributes" => {
                self.is_among_edge_attributes = tag.attribute("class")?.as_deref() == Some("edge");
                self.attribute = None;
            }
            "attribute" if self.is_among_edge_attributes => self.declare_attribute(tag)?,
            "default" | "description" => self.text = Some(String::new()),
            "node" => {
                let node = self.node(required(tag, "id")?);
                let label = tag.attribute("label")?.filter(|label| !label.is_empty());
                self.held += label.as_ref().map_or(0, |label| 3 * label.len());
                self.document.nodes[node].label = label.map(String::from);
                self.owners.push(Owner::Node(node));
                self.add_spells(tag)?;
            }
            "edge" => {
                let ends = [
                    self.node(required(tag, "source")?),
                    self.node(required(tag, "target")?),
                ];
                let kind = tag.attribute("type")?;
                self.owners.push(Owner::Edge(self.document.edges.len()));
                self.held += BYTES_PER_ITEM;
                self.document.edges.push(Edge {
                    ends,
                    is_mutual: kind.map_or(self.is_mutual_by_default, |kind| kind == "mutual"),
                    spells: Vec::new(),
                    values: Vec::new(),
                });
                if let Some(weight) = tag.attribute("weight")? {
                    self.add_value(0, &weight);
                }
                self.add_spells(tag)?;
            }
            // Version 1.1 calls a spell a slice.
            "spell" | "slice" => self.add_spells(tag)?,
            "attvalue" if matches!(self.owners.last(), Some(Owner::Edge(_))) => {
                let id = tag
                    .attribute("for")?
                    .or(tag.attribute("id")?)
                    .unwrap_or_default();
                if let Some(&attribute) = self.attribute_of_id.get(&*id) {
                    let times = ["start", "end", "startopen", "endopen", "timestamp"];
                    let is_timed = tag
                        .attributes()
                        .flatten()
                        .any(|(name, _)| times.contains(&name));
                    self.document.attributes[attribute].is_dynamic |= is_timed;
                    self.add_value(attribute, &tag.attribute("value")?.unwrap_or_default());
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn open_graph(&mut self, tag: &Tag<'_>) -> Result<(), Error> {
        self.is_mutual_by_default = tag.attribute("defaultedgetype")?.as_deref() == Some("mutual");
        let times = &mut self.document.times;
        if let Some(zone) = tag.attribute("timezone")?
            && times.reader.timezone().is_none()
        {
            let zone = zone
                .parse()
                .map_err(|error| unsupported(format!("{error}")))?;
            times.reader = times.reader.clone().with_timezone(zone);
        }
        // The bounds of a dynamic graph only widen the file's times.
        times.read(tag, &mut self.document.slice)?;
        if tag.attribute("mode")?.as_deref() != Some("slice") {
            self.document.slice.clear();
        }
        Ok(())
    }

    fn declare_attribute(&mut self, tag: &Tag<'_>) -> Result<(), Error> {
        let id = required(tag, "id")?;
        let title = tag
            .attribute("title")?
            .map_or_else(|| id.clone(), String::from);
        let attributes = &mut self.document.attributes;
        let attribute = if title.eq_ignore_ascii_case("weight") {
            0
        } else {
            attributes.push(Attribute::new(&title, ""));
            attributes.len() - 1
        };
        if attributes.len() > MOST_ATTRIBUTES {
            return Err(unsupported("the edges have over 1,024 attributes"));
        }
        self.held += BYTES_PER_ITEM + id.len() + title.len();
        self.attribute = Some(attribute);
        self.attribute_of_id.insert(id, attribute);
        Ok(())
    }

    fn add_value(&mut self, attribute: usize, value: &str) {
        if let Some(&Owner::Edge(edge)) = self.owners.last() {
            self.held += BYTES_PER_ITEM / 2 + value.len();
            self.document.attributes[attribute].is_used = true;
            (self.document.edges[edge].values).push((attribute, value.to_owned()));
        }
    }

    fn add_spells(&mut self, tag: &Tag<'_>) -> Result<(), Error> {
        let document = &mut self.document;
        let spells = match self.owners.last() {
            Some(&Owner::Node(node)) => &mut document.nodes[node].spells,
            Some(&Owner::Edge(edge)) => &mut document.edges[edge].spells,
            None => return Ok(()),
        };
        // Most have one spell, and a list would start with room for four.
        if spells.is_empty() {
            spells.reserve_exact(1);
        }
        let before = spells.len();
        document.times.read(tag, spells)?;
        if spells.len() == before && matches!(tag.name(), "spell" | "slice") {
            spells.push(Spell::default());
        }
        self.held += 4 * size_of::<Spell>() * (spells.len() - before);
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<(), Error> {
        match (name, self.text.take()) {
            ("node" | "edge", _) => drop(self.owners.pop()),
            ("default", Some(text)) if let Some(attribute) = self.attribute => {
                self.document.attributes[attribute].default = text;
                self.document.attributes[attribute].is_used = true;
            }
            ("description", Some(text)) => {
                let json = text
                    .strip_prefix(NOTES_MARK)
                    .filter(|it| it.starts_with('{'));
                if let Some(json) = json {
                    self.document.notes = Some(Notes::parse(json.as_bytes())?);
                }
            }
            _ => {}
        }
        Ok(())
    }
}
