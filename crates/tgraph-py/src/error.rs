//! From the library's errors to the package's exceptions.

use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use tgraph_api::tgraph_core::io;
use tgraph_api::{Error, ErrorKind, Message};

/// The exception for `error`.
pub(crate) fn raised(py: Python<'_>, error: &Error) -> PyErr {
    let reading = error.reading();
    let class = match (error.kind(), reading.map(io::Error::kind)) {
        (ErrorKind::Usage, _) => "UsageError",
        (ErrorKind::UnknownVertex, _) => "UnknownVertexError",
        (ErrorKind::Rejected, _) => "RejectedError",
        (ErrorKind::File, None | Some(io::ErrorKind::Io)) => "FileError",
        (ErrorKind::File, Some(kind)) if kind != io::ErrorKind::Limit => "InputError",
        _ => "RefusedError",
    };
    let place = reading.map_or((None, None), |error| (error.line(), error.column()));
    exception(py, class, &in_keywords(error.message()), place)
}

/// The message, with each option as this package's keyword.
pub(crate) fn in_keywords(message: &Message) -> String {
    message.spelled(|option| {
        // Python reserves `from` and `return`.
        let keyword = match option {
            "from" => "source",
            "to" => "target",
            "return" => "returns",
            other => other,
        };
        format!("`{}`", keyword.replace('-', "_"))
    })
}

pub(crate) fn exception(
    py: Python<'_>,
    class: &str,
    message: &str,
    (row, column): (Option<u64>, Option<usize>),
) -> PyErr {
    let errors = py.import("pytgraph._errors");
    errors
        .and_then(|errors| errors.call_method1("from_native", (class, message, row, column)))
        .map_or_else(|failure| failure, PyErr::from_value)
}

/// A request or a `Reading`, from the JSON of its keywords.
pub(crate) fn options<T: DeserializeOwned>(json: &str) -> Result<T, Error> {
    // By way of a value, so that no message points at a place in text that the caller never saw.
    (serde_json::from_str(json).and_then(serde_json::from_value)).map_err(Error::usage)
}
