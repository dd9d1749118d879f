//! Reads and stores graphs as text, JSON and a binary format.
//!
//! - [`Reader`] reads a file of any of them into a [`Network`](crate::Network), and [reports](Report)
//!   how. What it cannot tell from the content, it refuses with an [`Error`] that names the option.
//! - [`write_network`] writes one, and [`write_atomically`] makes that safe for an existing file.
//! - [`Input`], [`Table`] and [`write_stored`] serve values other than graphs.
//!
//! # Examples
//!
//! ```
//! use tgraph_core::io::{Format, Reader, write_network};
//!
//! let sheet = "Calls in May\nWhen;From;To\n1,5;Ann Lee;Bo\n2;Bo;Cy\n";
//! let (network, report) = Reader::new().read(sheet.as_bytes(), "calls.csv")?;
//! assert_eq!(report.columns().unwrap().to_string(), "t,u,v");
//!
//! let mut clean = Vec::new();
//! write_network(&mut clean, &network, Format::Text)?;
//! assert_eq!(clean, b"source,target,time\n\"Ann Lee\",Bo,1.5\nBo,Cy,2\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod atomic;
mod binary;
mod collect;
mod columns;
mod error;
mod escape;
mod format;
mod huge_pages;
mod input;
mod json;
mod limits;
mod options;
mod reader;
mod report;
mod source;
mod survey;
mod table;
mod text;
mod transcode;
mod value;
mod write;

pub use atomic::write_atomically;
pub use binary::write_stored;
pub use columns::Columns;
pub use error::{Error, ErrorKind};
pub use escape::{for_csv, for_terminal};
pub use format::{Format, Kind};
pub use input::Input;
pub use options::{DateOrder, DecimalMark, Delimiter, Encoding};
pub use reader::Reader;
pub use report::Report;
pub use table::{Table, TableRow};
pub use write::{write_network, write_table_row};
