//! The result of `follow`, without a simulation.

use std::io;

use serde::{Deserialize, Serialize};
use tgraph_core::Time;

use crate::load::Label;
use crate::result::{Cell, Report, Summary, Table};

/// Where a policy goes next.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Move {
    /// Where the traveller is.
    pub from: Label,
    /// Where to go. It is `from` if the traveller should wait, or has arrived.
    pub next: Label,
    /// The policy's target.
    pub to: Label,
    /// What was seen of some edges: their ends, and their last steps as 0 and 1.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub seen: Vec<(Label, Label, String)>,
    /// The step with which they end.
    pub start: Time,
}

impl Report for Move {
    fn command(&self) -> &'static str {
        "follow"
    }

    fn summary(&self) -> Summary {
        Summary::new(match (self.from == self.to, self.from == self.next) {
            (true, _) => format!("Arrived at {}", self.to),
            (false, true) => format!("Wait at {}", self.from),
            (false, false) => format!("Move from {} to {}", self.from, self.next),
        })
    }

    fn write_table(&self, table: &mut dyn Table) -> io::Result<()> {
        table.header(&["from", "next", "to"])?;
        table.row(&[&self.from, &self.next, &self.to].map(Cell::Label))
    }
}
