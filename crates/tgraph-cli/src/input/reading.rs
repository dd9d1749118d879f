//! The flags that say how to read a file. Results record them, so that `verify` reads it alike.

use std::ops::Not;

use serde::{Deserialize, Serialize};
use tgraph_core::io::Reader;

use crate::failure::Result;

#[derive(Clone, Debug, Default, Serialize, Deserialize, clap::Args)]
#[command(next_help_heading = "Reading")]
#[serde(default)]
pub(crate) struct Reading {
    /// The roles of the columns, by position (t,u,v or u,v,_,t or u,v,start,end) or by header (u=id1,v=id2,t=time)
    #[arg(long, value_name = "ROLES")]
    columns: Option<String>,
    /// Replace each time t by floor(t / S); every other time is then in steps
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    step: Option<String>,
    /// The order in dates such as 01/02/2024, where no row shows it: dmy, mdy or ymd
    #[arg(long, value_name = "ORDER", hide_short_help = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    date_order: Option<String>,
    /// Round times to this many decimal places [default: keep them exact]
    #[arg(long, value_name = "PLACES", hide_short_help = true, value_parser = clap::value_parser!(u8).range(..=18))]
    #[serde(skip_serializing_if = "Option::is_none")]
    round_times: Option<u8>,
    /// The line above the data is a header, whatever its names
    #[arg(long, hide_short_help = true, conflicts_with = "no_header")]
    #[serde(skip_serializing_if = "Not::not")]
    header: bool,
    /// The first row is data
    #[arg(long, hide_short_help = true)]
    #[serde(skip_serializing_if = "Not::not")]
    no_header: bool,
    #[command(flatten)]
    #[serde(flatten)]
    syntax: Syntax,
}

// The flags that apply to model tables as well as to graphs.
#[derive(Clone, Debug, Default, Serialize, Deserialize, clap::Args)]
#[command(next_help_heading = "Reading")]
#[serde(default)]
pub(super) struct Syntax {
    /// comma, semicolon, tab, pipe or space [default: found from the content]
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    delimiter: Option<String>,
    /// The decimal mark: point or comma [default: found from the content]
    #[arg(long, value_name = "MARK", hide_short_help = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    decimal: Option<String>,
    /// An encoding such as windows-1251, gbk or shift-jis [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    encoding: Option<String>,
    /// Skip this many lines at the top
    #[arg(long, value_name = "N", hide_short_help = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    skip_lines: Option<u64>,
    /// Lines that start with # or % are rows, not comments
    #[arg(long, hide_short_help = true)]
    #[serde(skip_serializing_if = "Not::not")]
    no_comments: bool,
}

impl From<Syntax> for Reading {
    fn from(syntax: Syntax) -> Self {
        Self {
            syntax,
            ..Self::default()
        }
    }
}

impl Reading {
    pub(super) fn reader(&self) -> Result<Reader> {
        let mut reader = self.syntax.reader()?;
        if let Some(columns) = &self.columns {
            reader = reader.with_columns(columns.parse()?);
        }
        if let Some(order) = &self.date_order {
            reader = reader.with_date_order(order.parse()?);
        }
        if let Some(places) = self.round_times {
            reader = reader.with_rounded_times(places);
        }
        if self.header || self.no_header {
            reader = reader.with_header(self.header);
        }
        Ok(reader)
    }

    pub(super) fn step(&self) -> Option<&str> {
        self.step.as_deref()
    }

    /// Whether a flag was given that only a graph can obey.
    pub(crate) fn is_for_graphs(&self) -> bool {
        self.columns.is_some() || self.step.is_some() || self.round_times.is_some()
    }

    /// These flags, with `saved` for those that were not given.
    pub(crate) fn or(&self, saved: Self) -> Self {
        let given = self.clone();
        Self {
            columns: given.columns.or(saved.columns),
            step: given.step.or(saved.step),
            date_order: given.date_order.or(saved.date_order),
            round_times: given.round_times.or(saved.round_times),
            header: given.header || (saved.header && !given.no_header),
            no_header: given.no_header || (saved.no_header && !given.header),
            syntax: given.syntax.or(saved.syntax),
        }
    }
}

impl Syntax {
    fn reader(&self) -> Result<Reader> {
        let mut reader = Reader::new()
            .with_comments(!self.no_comments)
            .with_skipped_lines(self.skip_lines.unwrap_or(0));
        if let Some(delimiter) = &self.delimiter {
            reader = reader.with_delimiter(delimiter.parse()?);
        }
        if let Some(mark) = &self.decimal {
            reader = reader.with_decimal_mark(mark.parse()?);
        }
        if let Some(encoding) = &self.encoding {
            reader = reader.with_encoding(encoding.parse()?);
        }
        Ok(reader)
    }

    fn or(self, saved: Self) -> Self {
        Self {
            delimiter: self.delimiter.or(saved.delimiter),
            decimal: self.decimal.or(saved.decimal),
            encoding: self.encoding.or(saved.encoding),
            skip_lines: self.skip_lines.or(saved.skip_lines),
            no_comments: self.no_comments || saved.no_comments,
        }
    }
}
