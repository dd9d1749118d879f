//! A result for people: a headline and a few aligned facts.

use std::fmt::{self, Display};
use std::{array, iter};

use tgraph_core::io::{Message, OptionName, for_terminal};
use tgraph_core::message;

use crate::quantity::grouped;

/// How many entries of a list a summary shows.
const PREVIEW: usize = 8;

/// A result for people. `Display` writes it, harmless in a terminal.
#[derive(Clone, Debug)]
pub struct Summary {
    headline: String,
    facts: Vec<Fact>,
}

#[derive(Clone, Debug)]
struct Fact {
    name: &'static str,
    value: String,
    advice: Option<Message>,
}

impl Summary {
    pub(crate) fn new(headline: impl Into<String>) -> Self {
        Self {
            headline: headline.into(),
            facts: Vec::new(),
        }
    }

    /// The first line, with labels as they are.
    pub fn headline(&self) -> &str {
        &self.headline
    }

    /// What `Display` writes, with each piece of advice as `word` puts it, or else without it.
    pub fn worded(&self, word: impl Fn(&Message) -> Option<String>) -> String {
        let widths = self.facts.iter().map(|fact| fact.name.chars().count());
        let width = widths.max().unwrap_or(0);
        let mut lines = vec![for_terminal(&self.headline).into_owned()];
        for fact in &self.facts {
            let name = fact.name;
            let value = for_terminal(&fact.value);
            let advice = fact.advice.as_ref().and_then(&word);
            let advice = advice.map_or_else(String::new, |advice| format!(": {advice}"));
            lines.push(format!("  {name:width$}  {value}{advice}"));
        }
        lines.join("\n") + "\n"
    }

    pub(crate) fn fact(mut self, name: &'static str, value: impl Display) -> Self {
        self.facts.push(Fact {
            name,
            value: value.to_string(),
            advice: None,
        });
        self
    }

    /// Adds advice to the last fact.
    pub(crate) fn advising(mut self, advice: Message) -> Self {
        if let Some(fact) = self.facts.last_mut() {
            fact.advice = Some(advice);
        }
        self
    }

    pub(crate) fn fact_if(self, name: &'static str, value: Option<impl Display>) -> Self {
        match value {
            Some(value) => self.fact(name, value),
            None => self,
        }
    }

    /// The first few entries, one to a line.
    pub(crate) fn list(
        self,
        name: &'static str,
        entries: impl ExactSizeIterator<Item = impl Display>,
    ) -> Self {
        self.list_at_most(PREVIEW, name, entries)
    }

    pub(crate) fn list_at_most(
        mut self,
        most: usize,
        name: &'static str,
        entries: impl ExactSizeIterator<Item = impl Display>,
    ) -> Self {
        let hidden = entries.len().saturating_sub(most);
        for (index, entry) in entries.take(most).enumerate() {
            self = self.fact(if index == 0 { name } else { "" }, entry);
        }
        if hidden == 0 {
            return self;
        }
        self.fact("", format!("and {} more", grouped(hidden)))
            .advising(message!(
                "see {} or {}",
                OptionName("json"),
                OptionName("output")
            ))
    }

    /// Rows under a header, in columns that are aligned to the right.
    pub(crate) fn table<const COLUMNS: usize>(
        mut self,
        name: &'static str,
        header: [&str; COLUMNS],
        rows: impl Iterator<Item = [String; COLUMNS]>,
    ) -> Self {
        let rows: Vec<_> = iter::once(header.map(str::to_owned)).chain(rows).collect();
        let width_of = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        let widths: [usize; COLUMNS] = array::from_fn(width_of);
        for (index, row) in rows.iter().enumerate() {
            let cells = iter::zip(row, widths).map(|(cell, width)| format!("{cell:>width$}"));
            let line = cells.collect::<Vec<_>>().join("  ");
            self = self.fact(if index == 0 { name } else { "" }, line);
        }
        self
    }

    /// A proved bound, and how far the answer may be from the optimum.
    pub(crate) fn bound(
        self,
        name: &'static str,
        bound: impl Display,
        optimal: bool,
        gap: f64,
    ) -> Self {
        let verdict = if optimal {
            "proved optimal".to_owned()
        } else {
            format!("gap {:.2}%", (1e4 * gap).ceil() / 100.0)
        };
        self.fact(name, format!("{} ({verdict})", grouped(bound)))
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(|advice| Some(advice.to_string())))
    }
}
