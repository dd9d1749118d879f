//! Office Open XML workbooks: `.xlsx` and `.xlsm`.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Read;
use std::rc::Rc;

use tgraph_core::Budget;
use tgraph_core::io::Error;

use super::cell::{Look, Styles};
use super::formulas::Stored;
use super::merges::Merge;
use super::package::{Relationship, each_relationship, each_tag, part, text_of};
use super::sheet::{Row, Sheet};
use super::{Book, Tab, WHAT, append};
use crate::archive::Archive;
use crate::fault::{check_memory, check_stop};
use crate::texts::Texts;
use crate::xml::{Node, Tag, Xml};

pub(super) struct Xlsx {
    archive: Archive,
    /// Each worksheet's name, whether it is hidden, and its file.
    sheets: Vec<(String, bool, String)>,
    shared: Rc<Shared>,
    budget: Budget,
}

struct Shared {
    strings: Texts,
    styles: Styles,
}

impl Xlsx {
    /// `None` if the package's `main` part is that of another kind of document.
    pub(super) fn open(
        archive: Archive,
        main: &str,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let mut xml = part(&archive, main)?;
        while let Some(node) = xml.next()? {
            match node {
                Node::Open(tag) if tag.name() == "workbook" => break,
                Node::Open(_) => return Ok(None),
                _ => {}
            }
        }
        let mut held = 0;
        let mut hold = |texts: [&String; 2]| {
            held += 256 + texts[0].len() + texts[1].len();
            check_memory(budget, held as u128)
        };
        let (mut worksheets, mut strings_file, mut styles_file) = (HashMap::new(), None, None);
        each_relationship(
            &archive,
            main,
            |Relationship {
                 id,
                 kind,
                 target: file,
             }| {
                hold([&id, &file])?;
                match kind.as_str() {
                    "worksheet" => drop(worksheets.insert(id, file)),
                    "sharedStrings" => strings_file = Some(file),
                    "styles" => styles_file = Some(file),
                    _ => {}
                }
                Ok(())
            },
        )?;

        let (mut sheets, mut styles) = (Vec::new(), Styles::default());
        each_tag(xml, |tag| {
            if let Some(flag) = tag.attribute("date1904")? {
                styles.counts_from_1904 = flag == "1" || flag == "true";
            }
            if tag.name() == "sheet"
                && let Some(file) = worksheets.remove(&text_of(tag, "id")?)
            {
                let name = text_of(tag, "name")?;
                hold([&name, &file])?;
                let is_hidden = tag
                    .attribute("state")?
                    .is_some_and(|state| state != "visible");
                sheets.push((name, is_hidden, file));
            }
            Ok(())
        })?;

        if let Some(file) = styles_file {
            read_styles(part(&archive, &file)?, &mut styles)?;
        }
        // Some writers name the file of strings even where they wrote none.
        let stream = strings_file.map(|file| archive.member(&file)).transpose()?;
        let strings = stream
            .flatten()
            .map(|stream| read_strings(Xml::new(stream, WHAT), budget));
        let strings = strings.transpose()?.unwrap_or_default();
        Ok(Some(Self {
            archive,
            sheets,
            shared: Rc::new(Shared { strings, styles }),
            budget: budget.clone(),
        }))
    }
}

impl Book for Xlsx {
    fn held(&self) -> usize {
        self.shared.strings.bytes()
    }

    fn tabs(&self) -> Result<Vec<Tab>, Error> {
        let tab = |(index, (name, is_hidden, _)): (usize, &(String, bool, String))| {
            Ok(Tab {
                name: name.clone(),
                is_hidden: *is_hidden,
                shows_cells: !is_hidden && self.sheet(index)?.next_row()?.is_some(),
            })
        };
        self.sheets.iter().enumerate().map(tab).collect()
    }

    /// They are listed after the rows, so the sheet is gone through twice.
    fn merges(&self, index: usize) -> Result<Vec<Merge>, Error> {
        let file = &self.sheets[index].2;
        let mut merges = Vec::new();
        // Looking for the word takes a small part of the time that parsing does.
        if let Some(stream) = self.archive.member(file)?
            && mentions(stream, b"mergeCell", &self.budget)?
        {
            each_tag(part(&self.archive, file)?, |tag| {
                if tag.name() == "mergeCell" {
                    merges.extend(block_of(&text_of(tag, "ref")?));
                    check_memory(&self.budget, 4 * size_of_val(merges.as_slice()) as u128)?;
                }
                check_stop(&self.budget)
            })?;
        }
        Ok(merges)
    }

    fn sheet(&self, index: usize) -> Result<Box<dyn Sheet>, Error> {
        Ok(Box::new(Worksheet {
            xml: part(&self.archive, &self.sheets[index].2)?,
            shared: Rc::clone(&self.shared),
            next_row: 0,
        }))
    }
}

fn mentions(mut stream: impl Read, word: &[u8], budget: &Budget) -> Result<bool, Error> {
    let mut window = Vec::new();
    while stream.by_ref().take(1 << 16).read_to_end(&mut window)? > 0 {
        check_stop(budget)?;
        if memchr::memmem::find(&window, word).is_some() {
            return Ok(true);
        }
        // The word may lie across two reads.
        window.drain(..window.len().saturating_sub(word.len()));
    }
    Ok(false)
}

/// From a reference such as `D2:D3`.
fn block_of(reference: &str) -> Option<Merge> {
    let (first, last) = reference.split_once(':')?;
    let row_of = |cell: &str| {
        let number: u32 = cell.trim_start_matches(char::is_alphabetic).parse().ok()?;
        u64::from(number).checked_sub(1)
    };
    Some(Merge {
        first_row: row_of(first)?,
        first_column: column_of(first)?,
        last_row: row_of(last)?,
        last_column: column_of(last)?,
    })
}

fn read_styles(mut xml: Xml<'_>, styles: &mut Styles) -> Result<(), Error> {
    // Conditional formats and named styles use the same tags elsewhere.
    let mut is_in_list = false;
    while let Some(node) = xml.next()? {
        match node {
            Node::Open(tag) if matches!(tag.name(), "numFmts" | "cellXfs") => is_in_list = true,
            Node::Close(tag) if matches!(tag.name(), "numFmts" | "cellXfs") => is_in_list = false,
            Node::Open(tag) if is_in_list => {
                match (tag.name(), tag.number("numFmtId")?.unwrap_or(0)) {
                    ("numFmt", id) => styles.add_format(id, &text_of(&tag, "formatCode")?),
                    ("xf", id) => styles.add_style(id),
                    _ => {}
                }
            }
            _ => {}
        }
    }
    Ok(())
}

fn read_strings(mut xml: Xml<'_>, budget: &Budget) -> Result<Texts, Error> {
    let (mut strings, mut text) = (Texts::default(), String::new());
    while let Some(node) = xml.next()? {
        if matches!(node, Node::Open(tag) if tag.name() == "si") {
            read_content(&mut xml, "si", &mut text)?;
            check_memory(budget, 2 * (strings.bytes() + text.len()) as u128)?;
            check_stop(budget)?;
            strings.push(&unescaped(&text));
        }
    }
    Ok(strings)
}

/// Which children a cell has.
#[derive(Default)]
struct Children {
    has_formula: bool,
    has_value: bool,
    has_inline_text: bool,
}

/// The value or the runs of text up to the end of `element`, without formulas and pronunciations.
fn read_content(xml: &mut Xml<'_>, element: &str, text: &mut String) -> Result<Children, Error> {
    let (mut is_in_text, mut is_phonetic) = (false, false);
    let mut children = Children::default();
    text.clear();
    while let Some(node) = xml.next()? {
        match node {
            Node::Open(tag) => {
                let name = tag.name();
                match name {
                    "f" => children.has_formula = true,
                    "v" => children.has_value = true,
                    "rPh" => is_phonetic = true,
                    // Some writers give an inline text as the value too.
                    "is" => {
                        children.has_inline_text = true;
                        text.clear();
                    }
                    _ => {}
                }
                is_in_text =
                    !is_phonetic && (name == "t" || (name == "v" && !children.has_inline_text));
            }
            Node::Close(tag) if tag.name() == element => break,
            Node::Close(tag) => {
                is_phonetic &= tag.name() != "rPh";
                is_in_text = false;
            }
            Node::Text(part) if is_in_text => append(text, &part)?,
            _ => {}
        }
    }
    Ok(children)
}

/// Characters that XML cannot hold are written `_x000D_`.
fn unescaped(text: &str) -> Cow<'_, str> {
    let character = |escape: &str| {
        let digits = escape.get(2..7)?.strip_suffix('_')?;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?)
    };
    if !text.contains("_x") {
        return text.into();
    }
    let (mut plain, mut rest) = (String::new(), text);
    while let Some(at) = rest.find("_x") {
        let (character, length) = character(&rest[at..]).map_or(('_', 1), |found| (found, 7));
        plain.push_str(&rest[..at]);
        plain.push(character);
        rest = &rest[at + length..];
    }
    (plain + rest).into()
}

/// The column of a reference such as `AB12`.
fn column_of(reference: &str) -> Option<u64> {
    let letters = reference
        .bytes()
        .take_while(u8::is_ascii_alphabetic)
        .take(4);
    let place =
        |column: u64, letter: u8| 26 * column + u64::from(letter.to_ascii_uppercase() - b'@');
    letters.fold(0_u64, place).checked_sub(1)
}

struct Worksheet {
    xml: Xml<'static>,
    shared: Rc<Shared>,
    next_row: u64,
}

#[derive(Clone, Copy)]
enum Content {
    Number(Look),
    SharedString,
    Boolean,
    Text,
}

impl Shared {
    fn content(&self, cell: &Tag<'_>) -> Result<Content, Error> {
        Ok(match cell.attribute("t")?.as_deref() {
            None | Some("n" | "") => {
                Content::Number(self.styles.look(cell.number("s")?.unwrap_or(0)))
            }
            Some("s") => Content::SharedString,
            Some("b") => Content::Boolean,
            Some(_) => Content::Text,
        })
    }

    fn spell<'a>(&'a self, content: Content, text: &'a str) -> Result<Cow<'a, str>, Error> {
        let text = text.trim_ascii();
        Ok(match content {
            _ if text.is_empty() => text.into(),
            // A whole number may have more digits than a double keeps.
            Content::Number(Look::Number) if !text.contains(['.', 'e', 'E']) => text.into(),
            Content::Number(look) => {
                (text.parse()).map_or(text.into(), |number| self.styles.spell(number, look).into())
            }
            Content::SharedString => super::shared(&self.strings, text.parse().ok())?.into(),
            Content::Boolean => super::truth(text != "0" && text != "false").into(),
            Content::Text => unescaped(text),
        })
    }
}

impl Sheet for Worksheet {
    fn next_row(&mut self) -> Result<Option<Row>, Error> {
        let (mut row, mut column, mut text) = (Row::new(self.next_row), 0, String::new());
        while let Some(node) = self.xml.next()? {
            match node {
                Node::Open(tag) if tag.name() == "row" => {
                    let stated = tag.number("r")?.and_then(|number| number.checked_sub(1));
                    let number = stated.map_or(self.next_row, u64::from);
                    (row, column, self.next_row) = (Row::new(number), 0, number + 1);
                }
                Node::Open(tag) if tag.name() == "c" => {
                    column = (tag.attribute("r")?.as_deref().and_then(column_of)).unwrap_or(column);
                    let content = self.shared.content(&tag)?;
                    let children = read_content(&mut self.xml, "c", &mut text)?;
                    if children.has_formula {
                        let has_text = children.has_value || children.has_inline_text;
                        let stored = match (text.trim_ascii(), content) {
                            ("", Content::Text) if has_text => Stored::Value,
                            ("", _) => Stored::Nothing,
                            ("0" | "0.0", Content::Number(_) | Content::Text) => {
                                Stored::Placeholder
                            }
                            _ => Stored::Value,
                        };
                        row.push_formula(column, stored)?;
                    }
                    row.push(column, &self.shared.spell(content, &text)?)?;
                    column += 1;
                }
                Node::Close(tag) if tag.name() == "row" && !row.is_empty() => return Ok(Some(row)),
                _ => {}
            }
        }
        Ok(None)
    }
}
