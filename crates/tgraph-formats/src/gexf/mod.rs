//! GEXF, the XML format of Gephi, for graphs whose edges have times.

mod parse;
mod read;
mod spells;
mod write;

pub(crate) use read::read;
pub use write::{bytes_to_write_gexf, write_gexf};

const WHAT: &str = "GEXF file";
/// The graph's description starts so if it holds this crate's notes.
const NOTES_MARK: &str = "tgraph:";
