//! The parts of an Office Open XML package, which name each other through relationships.

use tgraph_core::io::Error;

use super::{WHAT, broken};
use crate::archive::Archive;
use crate::choice::{base_name, percent_decoded};
use crate::xml::{Node, Tag, Xml};

pub(super) struct Relationship {
    pub id: String,
    /// The last word of its type, such as `worksheet`.
    pub kind: String,
    /// The name of the part in the archive.
    pub target: String,
}

pub(super) fn part(archive: &Archive, name: &str) -> Result<Xml<'static>, Error> {
    let stream = archive.member(name)?;
    (stream.map(|stream| Xml::new(stream, WHAT))).ok_or_else(|| broken(format!("it lacks {name}")))
}

pub(super) fn each_tag(
    mut xml: Xml<'_>,
    mut visit: impl FnMut(&Tag<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    while let Some(node) = xml.next()? {
        if let Node::Open(tag) = node {
            visit(&tag)?;
        }
    }
    Ok(())
}

pub(super) fn text_of(tag: &Tag<'_>, attribute: &str) -> Result<String, Error> {
    Ok(tag.attribute(attribute)?.unwrap_or_default().into_owned())
}

/// The package's main part: the one that it names, or else the usual one of a workbook.
pub(super) fn main_part(archive: &Archive) -> Result<Option<String>, Error> {
    let mut main = None;
    if archive.has("_rels/.rels") {
        each_relationship(archive, "", |relationship| {
            if relationship.kind == "officeDocument" {
                main = Some(relationship.target);
            }
            Ok(())
        })?;
    }
    let usual = Some("xl/workbook.xml".to_owned());
    Ok(main.into_iter().chain(usual).find(|name| archive.has(name)))
}

/// Visits what a part refers to. The empty name stands for the package itself.
pub(super) fn each_relationship(
    archive: &Archive,
    source: &str,
    mut visit: impl FnMut(Relationship) -> Result<(), Error>,
) -> Result<(), Error> {
    let (folder, name) = source.split_at(source.len() - base_name(source).len());
    each_tag(
        part(archive, &format!("{folder}_rels/{name}.rels"))?,
        |tag| {
            visit(Relationship {
                id: text_of(tag, "Id")?,
                kind: base_name(&text_of(tag, "Type")?).to_owned(),
                target: resolved(archive, folder, &text_of(tag, "Target")?),
            })
        },
    )
}

/// A target is a URL, which is relative to its source's folder unless it starts with a slash.
fn resolved(archive: &Archive, folder: &str, target: &str) -> String {
    let target = target.replace('\\', "/");
    let base = if target.starts_with('/') { "" } else { folder };
    let mut steps = Vec::new();
    for step in base.split('/').chain(target.split('/')) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()),
            _ => steps.push(step),
        }
    }
    let name = steps.join("/");
    if name.contains('%') && !archive.has(&name) {
        return percent_decoded(&name);
    }
    name
}
