//! Workbooks: one sheet of an `.xlsx`, `.ods` or `.xls` file, as CSV.

mod cell;
mod compound;
mod formulas;
mod merges;
mod ods;
mod package;
mod sheet;
mod xls;
mod xlsx;

use tgraph_core::io::{Error, ErrorKind, OptionName};
use tgraph_core::{Budget, message};

use crate::archive::Archive;
use crate::choice::Wish;
use crate::decompress::Stream;
use crate::fault::{damaged, unsupported};
use crate::storage::Storage;
use crate::texts::Texts;
use crate::xml::{TEXT_BYTES, text_too_long};
pub(crate) use formulas::Formulas;
use merges::Merge;
use sheet::{Csv, Sheet};

const WHAT: &str = "workbook";
const LOCKED: &str = "the workbook is protected by a password; save it without one";
const ANCIENT: &str = "the workbook is older than Excel 97; save it as .xlsx or as CSV";

struct Tab {
    name: String,
    is_hidden: bool,
    /// A hidden sheet is not looked at, so that it can cause no error.
    shows_cells: bool,
}

trait Book {
    fn tabs(&self) -> Result<Vec<Tab>, Error>;

    fn sheet(&self, index: usize) -> Result<Box<dyn Sheet>, Error>;

    /// The sheet's merged cells, unless its rows tell them.
    fn merges(&self, _index: usize) -> Result<Vec<Merge>, Error> {
        Ok(Vec::new())
    }

    /// The bytes of text that all sheets share.
    fn held(&self) -> usize {
        0
    }
}

pub(crate) struct Workbook(Box<dyn Book>);

impl Workbook {
    pub(crate) fn in_archive(archive: Archive, budget: &Budget) -> Result<Self, Error> {
        let other = "the file is an Office document, but no .xlsx workbook; save the table as .xlsx or as CSV";
        Ok(Self(match package::main_part(&archive)? {
            Some(main) if main.to_lowercase().rsplit('.').next() == Some("bin") => {
                return Err(unsupported(
                    "the workbook is an .xlsb file; save it as .xlsx or as CSV",
                ));
            }
            Some(main) => Box::new(
                xlsx::Xlsx::open(archive, &main, budget)?.ok_or_else(|| unsupported(other))?,
            ),
            None if archive.has(ods::CONTENT) => {
                let budget = budget.clone();
                Box::new(ods::Ods { archive, budget })
            }
            None => return Err(unsupported(other)),
        }))
    }

    pub(crate) fn in_compound_file(storage: &Storage, budget: &Budget) -> Result<Self, Error> {
        let stream = compound::workbook_stream(storage, budget)?;
        Ok(Self(Box::new(xls::Xls::open(stream, budget)?)))
    }

    /// The memory that stays in use while a sheet is read.
    pub(crate) fn held(&self) -> u64 {
        self.0.held() as u64
    }

    /// The sheet that is wished for, or else the only one that shows cells, with its name.
    pub(crate) fn choose(&self, wish: &mut Wish) -> Result<(usize, String), Error> {
        let tabs = self.0.tabs()?;
        let names: Vec<&str> = tabs.iter().map(|tab| tab.name.as_str()).collect();
        let shown: Vec<usize> = (0..tabs.len())
            .filter(|&index| tabs[index].shows_cells)
            .collect();
        let index = match (wish.grant(&names), wish.name(), &shown[..]) {
            (Some(index), ..) | (None, None, &[index]) => index,
            (None, Some(_), _) => return Err(wish.unsettled("workbook", "sheet", &names)),
            (None, None, []) if let Some(hidden) = tabs.iter().find(|tab| tab.is_hidden) => {
                let cause = format!(
                    "the workbook shows no cells, and its sheet `{}` is hidden",
                    hidden.name
                );
                let advice = message!("To read a hidden sheet, give {} NAME", OptionName("table"));
                return Err(Error::new(ErrorKind::Empty, cause).advising(advice));
            }
            (None, None, _) => {
                let names: Vec<&str> = shown.iter().map(|&index| names[index]).collect();
                return Err(wish.unsettled("workbook", "sheet", &names));
            }
        };
        Ok((index, names[index].to_owned()))
    }

    /// `formulas` is told of those in the sheet as it is read, under its `name`.
    pub(crate) fn csv(
        &self,
        index: usize,
        name: &str,
        formulas: &Formulas,
    ) -> Result<Stream<'static>, Error> {
        let merges = self.0.merges(index)?;
        Ok(Box::new(Csv::new(
            self.0.sheet(index)?,
            merges,
            name,
            formulas,
        )?))
    }
}

fn broken(detail: impl std::fmt::Display) -> Error {
    damaged(WHAT, detail)
}

fn append(text: &mut String, part: &str) -> Result<(), Error> {
    if text.len() + part.len() > TEXT_BYTES {
        return Err(text_too_long(WHAT));
    }
    text.push_str(part);
    Ok(())
}

fn truth(value: bool) -> &'static str {
    if value { "TRUE" } else { "FALSE" }
}

fn shared(strings: &Texts, index: Option<usize>) -> Result<&str, Error> {
    let text = index.and_then(|index| strings.get(index));
    text.ok_or_else(|| broken("a cell refers to a text that is not there"))
}
