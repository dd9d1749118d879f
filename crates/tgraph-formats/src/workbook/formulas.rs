//! Formulas that no program has calculated. Their cells look empty, or hold a zero.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use tgraph_core::Dataset;
use tgraph_core::io::{Error, ErrorKind, Message, Report};

const REMEDY: &str = "Open the workbook in a spreadsheet program, recalculate it and save it";

/// What is stored with a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stored {
    Nothing,
    /// What some writers store in place of a value: a zero, or in an `.xls` file an empty text.
    Placeholder,
    Value,
}

/// What the rows read so far have shown. Clones share it.
#[derive(Clone, Default)]
pub(crate) struct Formulas(Rc<RefCell<Seen>>);

#[derive(Default)]
struct Seen {
    /// For each column, the first such cell.
    uncalculated: BTreeMap<u64, Place>,
    placeholders: BTreeMap<u64, Place>,
    has_value: bool,
}

#[derive(Clone)]
struct Place {
    sheet: String,
    row: u64,
    column: u64,
}

impl Place {
    /// As in `AB12`.
    fn reference(&self) -> String {
        let mut letters = String::new();
        let mut rest = self.column + 1;
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        format!("{letters}{}", self.row + 1)
    }

    fn uncalculated(&self) -> String {
        format!(
            "the formula in {} was never calculated, so it has no value",
            self.reference()
        )
    }

    fn placeholder(&self) -> String {
        format!(
            "every formula's stored value is 0 or empty, as in {}, so they may never have been calculated",
            self.reference()
        )
    }

    fn refusal(&self, cause: String) -> Error {
        let error = Error::new(ErrorKind::Value, cause).advising(Message::from(REMEDY));
        error
            .in_file(&self.sheet)
            .on_line(self.row + 1)
            .in_column(self.column as usize)
    }
}

impl Seen {
    /// The placeholders, unless another formula shows that they are real values.
    fn suspects(&self) -> impl Iterator<Item = &Place> {
        self.placeholders.values().filter(|_| !self.has_value)
    }
}

impl Formulas {
    pub(super) fn note(&self, sheet: &str, row: u64, column: u64, stored: Stored) {
        let seen = &mut *self.0.borrow_mut();
        let first = match stored {
            Stored::Nothing => &mut seen.uncalculated,
            Stored::Placeholder => &mut seen.placeholders,
            Stored::Value => return seen.has_value = true,
        };
        let sheet = || sheet.to_owned();
        first.entry(column).or_insert_with(|| Place {
            sheet: sheet(),
            row,
            column,
        });
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        let seen = self.0.borrow();
        let uncalculated = seen.uncalculated.values().next().map(Place::uncalculated);
        let causes = uncalculated
            .into_iter()
            .chain(seen.suspects().next().map(Place::placeholder));
        causes.map(|cause| format!("{cause}. {REMEDY}")).collect()
    }

    /// Refuses a graph whose columns have a formula without a value, and explains an error that one
    /// has caused. Which columns count is known only once the table is read.
    pub(crate) fn judge(
        &self,
        outcome: Result<(Dataset, Report), Error>,
    ) -> Result<(Dataset, Report), Error> {
        use ErrorKind::{Ambiguous, Columns, Empty, Row, Value};
        let seen = self.0.borrow();
        let (dataset, report) = outcome.map_err(|error| {
            let may_cause = |place: &&Place| match error.kind() {
                Columns | Ambiguous | Empty => true,
                Row | Value => error.line() == Some(place.row + 1),
                _ => false,
            };
            let uncalculated = seen.uncalculated.values().find(may_cause);
            match (uncalculated, seen.suspects().find(may_cause)) {
                (Some(place), _) if error.column() == Some(place.column as usize + 1) => {
                    place.refusal(place.uncalculated())
                }
                (Some(place), _) => error.and(&place.uncalculated()),
                (None, Some(place)) => error.and(&place.placeholder()),
                (None, None) => error,
            }
        })?;
        let roles = report
            .columns()
            .map(ToString::to_string)
            .unwrap_or_default();
        let has_role = |place: &&Place| {
            (roles.split(',').nth(place.column as usize)).is_some_and(|role| role != "_")
        };
        if let Some(place) = seen.uncalculated.values().find(has_role) {
            return Err(place.refusal(place.uncalculated()));
        }
        // A column may have been passed over for the very reason that it looks empty.
        Ok((
            dataset,
            self.warnings()
                .into_iter()
                .fold(report, Report::with_warning),
        ))
    }
}
