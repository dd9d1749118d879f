//! The flags that say how to read a file. Results record them, so that `verify` reads it alike.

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
}

impl Reading {
    pub(super) fn reader(&self) -> Result<Reader> {
        let mut reader = Reader::new();
        if let Some(columns) = &self.columns {
            reader = reader.with_columns(columns.parse()?);
        }
        Ok(reader)
    }

    pub(super) fn step(&self) -> Option<&str> {
        self.step.as_deref()
    }

    /// These flags, with `saved` for those that were not given.
    pub(crate) fn or(&self, saved: Self) -> Self {
        Self {
            columns: self.columns.clone().or(saved.columns),
            step: self.step.clone().or(saved.step),
        }
    }
}
