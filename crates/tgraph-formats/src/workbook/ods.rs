//! `OpenDocument` spreadsheets: `.ods`. All sheets are in one file, one after another.

use std::collections::HashSet;

use jiff::{Span, SpanRelativeTo};
use tgraph_core::Budget;
use tgraph_core::io::Error;

use super::formulas::Stored;
use super::merges::Merge;
use super::sheet::{Row, Sheet};
use super::{Book, Tab, WHAT, append, broken, cell};
use crate::archive::Archive;
use crate::fault::{check_memory, check_stop};
use crate::xml::{Node, Tag, Xml};

pub(super) const CONTENT: &str = "content.xml";

pub(super) struct Ods {
    pub archive: Archive,
    pub budget: Budget,
}

impl Ods {
    fn content(&self) -> Result<Table, Error> {
        let stream = self.archive.member(CONTENT)?;
        Ok(Table {
            xml: Xml::new(stream.ok_or_else(|| broken("it has no content"))?, WHAT),
            hiding_styles: HashSet::new(),
            budget: self.budget.clone(),
            is_open: false,
            next_row: 0,
            repeats: None,
        })
    }
}

impl Book for Ods {
    /// This reads the content to its end, and so checks its checksum.
    fn tabs(&self) -> Result<Vec<Tab>, Error> {
        let (mut content, mut tabs, mut held) = (self.content()?, Vec::new(), 0);
        while let Some((name, is_hidden)) = content.next_table()? {
            held += 2 * size_of::<Tab>() + name.len();
            check_memory(&self.budget, held as u128)?;
            let shows_cells = !is_hidden && content.next_row()?.is_some();
            tabs.push(Tab {
                name,
                is_hidden,
                shows_cells,
            });
        }
        Ok(tabs)
    }

    fn sheet(&self, index: usize) -> Result<Box<dyn Sheet>, Error> {
        let mut content = self.content()?;
        for _ in 0..=index {
            content.next_table()?;
        }
        Ok(Box::new(content))
    }
}

struct Table {
    xml: Xml<'static>,
    /// The names of the styles that hide a sheet.
    hiding_styles: HashSet<String>,
    budget: Budget,
    is_open: bool,
    next_row: u64,
    /// The last row, and how many more times it comes.
    repeats: Option<(Row, u64)>,
}

impl Table {
    /// Moves into the next sheet, and returns its name and whether it is hidden.
    fn next_table(&mut self) -> Result<Option<(String, bool)>, Error> {
        let mut style = String::new();
        let mut held = 0;
        while let Some(node) = self.xml.next()? {
            check_stop(&self.budget)?;
            let Node::Open(tag) = node else {
                continue;
            };
            let text = |name| Ok::<_, Error>(tag.attribute(name)?.unwrap_or_default().into_owned());
            match tag.name() {
                "style" => style = text("name")?,
                "table-properties" if text("display")? == "false" => {
                    held += 128 + style.len();
                    check_memory(&self.budget, held as u128)?;
                    self.hiding_styles.insert(std::mem::take(&mut style));
                }
                "table" => {
                    (self.is_open, self.next_row, self.repeats) = (true, 0, None);
                    let is_hidden = self.hiding_styles.contains(&text("style-name")?);
                    return Ok(Some((text("name")?, is_hidden)));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// The paragraphs of the cell that was just opened, without comments and drawings.
    fn paragraphs(&mut self) -> Result<String, Error> {
        let (mut text, mut depth, mut is_in_paragraph) = (String::new(), 0, false);
        while let Some(node) = self.xml.next()? {
            match node {
                Node::Open(tag) => {
                    if depth == 0 {
                        is_in_paragraph = tag.name() == "p";
                    }
                    depth += 1;
                    match tag.name() {
                        _ if !is_in_paragraph => {}
                        "p" | "line-break" => append(&mut text, "\n")?,
                        "tab" => append(&mut text, "\t")?,
                        "s" => (0..tag.number("c")?.unwrap_or(1))
                            .try_for_each(|_| append(&mut text, " "))?,
                        _ => {}
                    }
                }
                Node::Close(_) if depth == 0 => break,
                Node::Close(_) => depth -= 1,
                Node::Text(part) if is_in_paragraph && depth > 0 => append(&mut text, &part)?,
                _ => {}
            }
        }
        Ok(text)
    }
}

/// What a cell holds, if that is not the text that it shows.
fn typed_value(cell: &Tag<'_>) -> Result<Option<String>, Error> {
    let value = |name| Ok::<_, Error>(cell.attribute(name)?.map(String::from));
    Ok(match cell.attribute("value-type")?.as_deref() {
        Some("float" | "percentage" | "currency") => value("value")?,
        Some("date") => {
            value("date-value")?.map(|date| date.trim_end_matches("T00:00:00").to_owned())
        }
        Some("time") => value("time-value")?.map(|time| elapsed(&time).unwrap_or(time)),
        Some("boolean") => {
            value("boolean-value")?.map(|truth| super::truth(truth == "true").to_owned())
        }
        _ => value("string-value")?,
    })
}

/// From a duration such as `PT13H04M05S`.
fn elapsed(duration: &str) -> Option<String> {
    let span: Span = duration.parse().ok()?;
    let duration = span.to_duration(SpanRelativeTo::days_are_24_hours()).ok()?;
    Some(cell::clock(
        ((duration.as_micros() + 500).div_euclid(1000))
            .try_into()
            .ok()?,
    ))
}

impl Sheet for Table {
    fn next_row(&mut self) -> Result<Option<Row>, Error> {
        if let Some((row, left @ 1..)) = &mut self.repeats {
            (*row, *left) = (row.repeated(), *left - 1);
            return Ok(Some(row.clone()));
        }
        let times =
            |tag: &Tag<'_>, name| Ok::<_, Error>(u64::from(tag.number(name)?.unwrap_or(1).max(1)));
        let (mut row, mut column, mut rows) = (Row::default(), 0_u64, 1);
        while self.is_open
            && let Some(node) = self.xml.next()?
        {
            match node {
                Node::Open(tag) if tag.name() == "table-row" => {
                    (row, column) = (Row::new(self.next_row), 0);
                    rows = times(&tag, "number-rows-repeated")?;
                    self.next_row = self.next_row.saturating_add(rows).min(u32::MAX.into());
                }
                Node::Open(tag) if matches!(tag.name(), "table-cell" | "covered-table-cell") => {
                    let end = column.saturating_add(times(&tag, "number-columns-repeated")?);
                    let value = typed_value(&tag)?;
                    let has_formula = tag.attribute("formula")?.is_some();
                    let height = times(&tag, "number-rows-spanned")?;
                    let width = times(&tag, "number-columns-spanned")?;
                    let shown = self.paragraphs()?;
                    if height > 1 || width > 1 {
                        row.push_merge(Merge {
                            first_row: row.number(),
                            first_column: column,
                            last_row: row.number() + height - 1,
                            last_column: column.saturating_add(width - 1),
                        })?;
                    }
                    if has_formula {
                        // A result that is an empty text still has its paragraph.
                        let stored = match value.as_deref() {
                            None if shown.is_empty() => Stored::Nothing,
                            Some("0" | "0.0") => Stored::Placeholder,
                            _ => Stored::Value,
                        };
                        row.push_formula(column, stored)?;
                    }
                    let text = value.unwrap_or(shown);
                    if !text.trim_ascii().is_empty() {
                        (column..end).try_for_each(|column| row.push(column, &text))?;
                    }
                    column = end;
                }
                Node::Close(tag) if tag.name() == "table-row" && !row.is_empty() => {
                    self.repeats = (rows > 1).then(|| (row.clone(), rows - 1));
                    return Ok(Some(row));
                }
                Node::Close(tag) if tag.name() == "table" => self.is_open = false,
                _ => {}
            }
        }
        Ok(None)
    }
}
