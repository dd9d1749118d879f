//! Reads and stores graphs as text, JSON and a binary format.
//!
//! - [`Reader`] reads a file of any of them into a [`Network`](crate::Network), and [reports](Report)
//!   how. What it cannot tell from the content, it refuses with an [`Error`] that names the option.
//! - [`Input::dataset`] reads travel times and weights too, and a [`RowSink`] takes the rows of tables
//!   in other formats. [`ExactTime`] and [`check_label`] read one time or one label as a file's are.
//! - [`Writer`] and [`write_network`] write one, and [`write_atomically`] makes that safe for an
//!   existing file.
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
mod bytes;
mod collect;
mod columns;
mod content;
mod error;
mod escape;
mod format;
pub(crate) mod huge_pages;
mod infer;
mod input;
mod json;
mod limits;
mod message;
mod notes;
mod options;
mod reader;
mod report;
mod rows;
mod sink;
mod stored_timetable;
mod table;
mod text;
mod value;
mod write;

pub use atomic::{check_writable, link_target, write_atomically};
pub use binary::write_stored;
pub use collect::label_order;
pub use collect::labels::{check_label, label_warnings};
pub use columns::Columns;
pub use error::{Error, ErrorKind};
pub use escape::{for_csv, for_terminal};
pub use format::{Format, Kind};
pub use input::Input;
#[doc(hidden)]
pub use message::MessageDraft;
pub use message::{Message, OptionName};
pub use options::{DateOrder, DecimalMark, Delimiter, Encoding};
pub use reader::Reader;
pub use report::Report;
#[doc(hidden)]
pub use sink::Period;
#[doc(hidden)]
pub use sink::typed_labels;
pub use sink::{Cells, RowSink};
pub use table::{Table, TableRow};
pub use value::ExactTime;
#[doc(hidden)]
pub use write::{StoredColumn, StoredRow, stored_columns, stored_rows};
pub use write::{Writer, write_network, write_table_row};
