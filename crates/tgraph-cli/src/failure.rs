//! Why a command gave no answer, and the exit status that says so.

use std::fmt::Display;

use tgraph_core::{Describe, Names};

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Debug)]
pub(crate) struct Failure {
    pub(crate) status: u8,
    pub(crate) message: String,
}

impl Failure {
    /// `verify` rejects, or an algorithm does not apply or is over a limit.
    pub(crate) fn refused(message: impl Display) -> Self {
        Self {
            status: 1,
            message: message.to_string(),
        }
    }

    /// Bad usage, or a file that cannot be read or written.
    pub(crate) fn usage(message: impl Display) -> Self {
        Self {
            status: 2,
            message: message.to_string(),
        }
    }

    /// Turns a solver's error into a refusal in the user's own labels and times.
    pub(crate) fn described<E: Describe>(names: Names<'_>) -> impl Fn(E) -> Self {
        move |error| Self::refused(error.describe(&names))
    }

    /// Every answer is checked before it is printed; this is for one that fails.
    pub(crate) fn failed_check<E: Describe>(names: Names<'_>) -> impl Fn(E) -> Self {
        move |violation| {
            Self::refused(format!(
                "the answer failed its check, which is a bug in tgraph: {}",
                violation.describe(&names)
            ))
        }
    }
}
