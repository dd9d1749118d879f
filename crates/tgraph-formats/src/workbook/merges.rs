//! Merged cells, whose value is stored only in their first.

use std::collections::BTreeMap;

use tgraph_core::io::Error;

use super::sheet::Row;

/// A block of cells. Rows and columns count from 0, and the last of each belongs to it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Merge {
    pub first_row: u64,
    pub first_column: u64,
    pub last_row: u64,
    pub last_column: u64,
}

/// Gives the cells of each block its value, as the rows go by.
///
/// A block holds for all its rows. Only a number or a date also holds for all its columns: text that
/// spans columns is a heading, or a column made wide.
#[derive(Default)]
pub(super) struct Merges {
    /// Those that have not begun, the last first.
    waiting: Vec<Merge>,
    /// For each column, the last row that a block covers, and its value.
    active: BTreeMap<u64, (u64, String)>,
}

impl Merges {
    pub(super) fn new(mut merges: Vec<Merge>) -> Self {
        merges.sort_unstable_by(|a, b| b.cmp(a));
        Self {
            waiting: merges,
            ..Self::default()
        }
    }

    /// Adds blocks that begin in the next row.
    pub(super) fn add(&mut self, merges: impl Iterator<Item = Merge>) {
        self.waiting.extend(merges);
    }

    pub(super) fn fill(&mut self, row: &mut Row) -> Result<(), Error> {
        let number = row.number();
        self.active.retain(|_, (last_row, _)| *last_row >= number);
        // A block that is alone in its row is a title, unless it is the first of a column's values.
        let is_alone = row.len() + self.active.len() == 1;
        let mut added = Row::new(number);
        while let Some(merge) = self.waiting.pop_if(|merge| merge.first_row <= number) {
            let is_wide = merge.last_column > merge.first_column;
            let value = row
                .get(merge.first_column)
                .filter(|_| merge.first_row == number);
            let Some(value) = value.filter(|_| !(is_alone && is_wide)) else {
                continue;
            };
            let is_number = value
                .trim_start_matches('-')
                .starts_with(|c: char| c.is_ascii_digit());
            let last = if is_number {
                merge.last_column
            } else {
                merge.first_column
            };
            for column in merge.first_column..=last {
                // This keeps what is held within the bound on one row's size.
                added.set(column, value)?;
                self.active
                    .insert(column, (merge.last_row, value.to_owned()));
            }
        }
        (self.active.iter()).try_for_each(|(&column, (_, value))| row.set(column, value))
    }
}
