//! A result for people: a headline and a few aligned facts.

use std::fmt::{self, Display};

use tgraph_core::io::for_terminal;

use crate::quantity::grouped;

/// How many entries of a list a summary shows.
const PREVIEW: usize = 8;

/// A result for people. `Display` writes it, harmless in a terminal.
#[derive(Clone, Debug)]
pub struct Summary {
    headline: String,
    facts: Vec<(&'static str, String)>,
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

    pub(crate) fn fact(mut self, name: &'static str, value: impl Display) -> Self {
        self.facts.push((name, value.to_string()));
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
        mut self,
        name: &'static str,
        entries: impl ExactSizeIterator<Item = impl Display>,
    ) -> Self {
        let hidden = entries.len().saturating_sub(PREVIEW);
        for (index, entry) in entries.take(PREVIEW).enumerate() {
            self = self.fact(if index == 0 { name } else { "" }, entry);
        }
        self.fact_if(
            "",
            (hidden > 0).then(|| format!("and {} more: see --json or --output", grouped(hidden))),
        )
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
        writeln!(f, "{}", for_terminal(&self.headline))?;
        let width = self
            .facts
            .iter()
            .map(|(name, _)| name.chars().count())
            .max()
            .unwrap_or(0);
        self.facts
            .iter()
            .try_for_each(|(name, value)| writeln!(f, "  {name:width$}  {}", for_terminal(value)))
    }
}
