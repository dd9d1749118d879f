//! The limits of `docs/formats.md`, and the checks on memory.

use super::{Error, ErrorKind, OptionName};
use crate::{Budget, message};

pub(super) const ROW_BYTES: usize = 1 << 20;
pub(super) const COLUMNS: usize = 4096;
pub(super) const LABEL_BYTES: usize = 1 << 16;

/// What reading needs at its peak for each of these, with the sort and the graph that it builds.
pub(super) const BYTES_PER_CONTACT: u128 = 26;
pub(super) const BYTES_PER_INTERVAL: u128 = 112;
pub(super) const BYTES_PER_CONNECTION: u128 = 72;
/// A weight, and the copy of its edge that holds it.
pub(super) const BYTES_PER_WEIGHT: u128 = 48;
pub(super) const BYTES_PER_NUMBER: u128 = 16;
pub(super) const BYTES_PER_LABEL: u128 = 128;

pub(super) fn check_memory(budget: &Budget, bytes: u128) -> Result<(), Error> {
    budget.check_memory(bytes).map_err(|over| {
        Error::new(
            ErrorKind::Limit,
            format!("too large to read: so far {over}"),
        )
        .advising(message!("Raise it with {}", OptionName("memory-limit")))
    })
}

/// Makes room, with an error instead of an abort where the system has none to give.
pub(super) fn reserve<T>(items: &mut Vec<T>, additional: usize) -> Result<(), Error> {
    if items.capacity() - items.len() < additional {
        items.try_reserve(additional).map_err(|_| out_of_memory())?;
        super::huge_pages::advise(items);
    }
    Ok(())
}

/// Fails now if the system would refuse `bytes` to code that aborts on a refusal.
pub(super) fn probe(bytes: u128) -> Result<(), Error> {
    let mut room = Vec::<u8>::new();
    reserve(&mut room, usize::try_from(bytes).unwrap_or(usize::MAX))?;
    // An allocation that nothing uses may be optimised away.
    std::hint::black_box(&room);
    Ok(())
}

pub(super) fn out_of_memory() -> Error {
    Error::new(
        ErrorKind::Limit,
        "too large to read: the system has no more memory to give",
    )
}

pub(super) fn row_too_long() -> Error {
    let cause = "the row is longer than the limit of 1 MiB; a quote may be left open";
    Error::new(ErrorKind::Limit, cause)
}

pub(super) fn too_many_columns() -> Error {
    let cause = format!("the row has more than the limit of {COLUMNS} columns");
    Error::new(ErrorKind::Limit, cause)
}
