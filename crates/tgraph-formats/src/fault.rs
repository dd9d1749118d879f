//! The errors that several formats share.

use std::fmt::Display;

use tgraph_core::io::{Error, ErrorKind, OptionName};
use tgraph_core::{Budget, message};

/// `what` is a noun, such as "zip archive".
pub(crate) fn damaged(what: &str, detail: impl Display) -> Error {
    Error::new(
        ErrorKind::Corrupt,
        format!("the {what} is damaged: {detail}"),
    )
}

pub(crate) fn cut_off(what: &str) -> Error {
    Error::new(
        ErrorKind::Truncated,
        format!("the {what} is cut off; the file is incomplete"),
    )
}

pub(crate) fn unsupported(cause: impl Into<String>) -> Error {
    Error::new(ErrorKind::Unsupported, cause)
}

pub(crate) fn too_large(why: impl Display) -> Error {
    Error::new(ErrorKind::Limit, format!("too large to read: {why}"))
        .advising(message!("Raise it with {}", OptionName("memory-limit")))
}

pub(crate) fn check_memory(budget: &Budget, bytes: u128) -> Result<(), Error> {
    budget.check_memory(bytes).map_err(too_large)
}

pub(crate) fn check_stop(budget: &Budget) -> Result<(), Error> {
    if budget.is_exhausted() {
        return Err(Error::new(ErrorKind::Stopped, "reading was stopped"));
    }
    Ok(())
}

pub(crate) fn left_out(feature: &str) -> Error {
    unsupported(format!(
        "reading this needs the feature `{feature}` of tgraph-formats, which this build lacks"
    ))
}
