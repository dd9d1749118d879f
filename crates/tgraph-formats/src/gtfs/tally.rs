//! What reading a feed has cost so far, and which of its rows were left out.

use tgraph_core::io::{Error, ErrorKind, Message, OptionName};
use tgraph_core::{Budget, message};

use super::rows::Rows;
use crate::fault::check_memory;

const MOST_SHOWN: usize = 3;

pub(super) struct Tally<'a> {
    budget: &'a Budget,
    bytes: u128,
    skips_bad_rows: bool,
    skipped: u64,
    first_skipped: Vec<String>,
    warnings: Vec<Message>,
}

impl<'a> Tally<'a> {
    pub(super) fn new(budget: &'a Budget, skips_bad_rows: bool) -> Self {
        Self {
            budget,
            bytes: 0,
            skips_bad_rows,
            skipped: 0,
            first_skipped: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Counts items that are about to join a collection, which may be half empty.
    pub(super) fn hold<T>(&mut self, count: u128) -> Result<(), Error> {
        self.bytes += count * 2 * size_of::<T>() as u128;
        check_memory(self.budget, self.bytes)
    }

    /// Counts an entry of a table by id.
    pub(super) fn hold_id<T>(&mut self, id: &[u8]) -> Result<(), Error> {
        self.bytes += id.len() as u128;
        self.hold::<(Box<[u8]>, T)>(2)
    }

    pub(super) fn each_row(
        &mut self,
        rows: &mut Rows,
        mut read: impl FnMut(&Rows, &mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        while rows.advance()? {
            if let Err(error) = read(rows, self) {
                self.excuse(error.in_file(rows.file()))?;
            }
        }
        Ok(())
    }

    /// Passes on the error, unless it is a bad row and those are skipped.
    pub(super) fn excuse(&mut self, error: Error) -> Result<(), Error> {
        if error.kind() != ErrorKind::Value {
            return Err(error);
        }
        if !self.skips_bad_rows {
            return Err(error.advising(message!(
                "Leave such rows out with {}",
                OptionName("skip-bad-rows")
            )));
        }
        self.skipped += 1;
        if self.first_skipped.len() < MOST_SHOWN {
            self.first_skipped.push(error.to_string());
        }
        Ok(())
    }

    /// Warns of `count` things, if there are any. `what` follows the noun.
    pub(super) fn warn(&mut self, count: u64, noun: &str, what: &str) {
        if count > 0 {
            self.add_warning(format!("{} {what}", counted(count, noun)));
        }
    }

    pub(super) fn add_warning(&mut self, warning: impl Into<Message>) {
        self.warnings.push(warning.into());
    }

    pub(super) fn into_warnings(mut self) -> Vec<Message> {
        let examples = format!("left out, such as {}", self.first_skipped.join("; "));
        self.warn(self.skipped, "bad row", &examples);
        self.warnings
    }
}

pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
