//! Why there is no answer, in the user's own labels and times.

use std::error::Error as StdError;
use std::fmt::{self, Display};
use std::panic::AssertUnwindSafe;

use tgraph_core::io::{self, Message};
use tgraph_core::{Describe, Names, OverLimit, message};

/// A value, or the [`Error`] that says why there is none.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The class of fault behind an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option is missing, malformed, or does not go with the others.
    Usage,
    /// A file cannot be read or written.
    File,
    /// A label names no vertex.
    UnknownVertex,
    /// An algorithm does not apply, is over a limit, or was stopped with no answer.
    Refused,
    /// An answer failed its check.
    Rejected,
}

/// Why there is no answer. The message may quote labels, so escape it for a terminal.
///
/// Its [`source`](std::error::Error::source) is the solver's error with its witness, the violation
/// that a check found, or the reader's error. `downcast_ref` gives that back in its own type.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    message: Message,
    /// It is never changed, so no panic can leave it half changed.
    source: Option<AssertUnwindSafe<Box<dyn StdError + Send + Sync>>>,
}

/// An error of the kind `Usage`, with the arguments of `message!`.
macro_rules! usage {
    ($($arguments:tt)*) => {
        $crate::Error::from_message($crate::ErrorKind::Usage, tgraph_core::message!($($arguments)*))
    };
}
pub(crate) use usage;

/// A library's error, which can be kept as a source.
pub(crate) trait Cause: StdError + Send + Sync + 'static {}

impl<E: StdError + Send + Sync + 'static> Cause for E {}

impl Error {
    /// An error of this kind, for a front end's own faults.
    pub fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self::from_message(kind, message.to_string().into())
    }

    /// As [`new`](Self::new), for a message that names options.
    pub fn from_message(kind: ErrorKind, message: Message) -> Self {
        Self {
            kind,
            message,
            source: None,
        }
    }

    /// An error of the kind [`Usage`](ErrorKind::Usage).
    pub fn usage(message: impl Display) -> Self {
        Self::new(ErrorKind::Usage, message)
    }

    /// An error of the kind [`Refused`](ErrorKind::Refused).
    pub fn refused(message: impl Display) -> Self {
        Self::new(ErrorKind::Refused, message)
    }

    /// The class of fault.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What `Display` writes, with the options that it names as data.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// The reader's own error, with its line and column, if the fault is in a file's content.
    pub fn reading(&self) -> Option<&io::Error> {
        self.source()?.downcast_ref()
    }

    pub(crate) fn rejected(message: impl Display) -> Self {
        Self::new(ErrorKind::Rejected, message)
    }

    pub(crate) fn with_advice(self, advice: &str) -> Self {
        let message = message!("{}{advice}", self.message);
        Self { message, ..self }
    }

    pub(crate) fn caused_by(self, source: impl Cause) -> Self {
        Self {
            source: Some(AssertUnwindSafe(Box::new(source))),
            ..self
        }
    }

    /// Turns a solver's error into a refusal in the user's own labels and times.
    pub(crate) fn described<E: Describe + Cause>(names: Names<'_>) -> impl Fn(E) -> Self {
        move |error| Self::refused(error.describe(&names)).caused_by(error)
    }

    /// For a saved result that fails its check.
    pub(crate) fn violated<E: Describe + Cause>(names: Names<'_>) -> impl Fn(E) -> Self {
        move |violation| Self::rejected(violation.describe(&names)).caused_by(violation)
    }

    /// For a fresh answer that fails its check.
    pub(crate) fn failed_check<E: Describe + Cause>(names: Names<'_>) -> impl Fn(E) -> Self {
        move |violation| {
            let fault = violation.describe(&names);
            Self::rejected(format!(
                "the answer failed its check, which is a bug in tgraph: {fault}"
            ))
            .caused_by(violation)
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

impl StdError for Error {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        Some(&*self.source.as_ref()?.0)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let kind = match error.kind() {
            io::ErrorKind::Option => ErrorKind::Usage,
            _ => ErrorKind::File,
        };
        Self::from_message(kind, error.message()).caused_by(error)
    }
}

impl From<OverLimit> for Error {
    fn from(over: OverLimit) -> Self {
        Self::refused(over).caused_by(over)
    }
}
