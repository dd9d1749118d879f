//! What all results share: their JSON, their summary and their table.

mod leg;
mod pairs;
mod saved;
mod statistics;
mod step;
mod summary;
mod table;

use std::io;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use leg::{Leg, LegKind};
pub use pairs::Pairs;
pub(crate) use saved::Keys;
pub use saved::Saved;
pub use statistics::TacticStatistics;
pub use step::Step;
pub use summary::Summary;
pub(crate) use table::Csv;
pub use table::{Cell, Table};

/// The version of the JSON results. They gain keys without a new version.
pub const VERSION: u32 = 1;

/// A result. Its serde form gives the keys of the JSON object, but for `command` and `version`.
pub trait Report: Serialize + DeserializeOwned {
    /// The command that gives it.
    fn command(&self) -> &'static str;

    /// The result for people.
    fn summary(&self) -> Summary;

    /// Passes its main list to `table`. By default that is a row for each key.
    ///
    /// # Errors
    ///
    /// The table's.
    fn write_table(&self, table: &mut dyn Table) -> io::Result<()> {
        table::write_record(self, table)
    }

    /// The whole JSON object, to be serialized.
    fn versioned(&self) -> impl Serialize {
        #[derive(Serialize)]
        struct Versioned<'a, R> {
            command: &'static str,
            version: u32,
            #[serde(flatten)]
            report: &'a R,
        }
        Versioned {
            command: self.command(),
            version: VERSION,
            report: self,
        }
    }
}

/// Reads a key that is absent as `None`, and one that is null as `Some(None)`.
#[expect(clippy::option_option, reason = "JSON tells the two apart")]
pub(crate) fn present<'de, T: serde::Deserialize<'de>, D: serde::Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<Option<T>>, D::Error> {
    serde::Deserialize::deserialize(deserializer).map(Some)
}
