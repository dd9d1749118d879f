//! What can go wrong when a graph is built or queried.

use std::fmt;

use crate::{Describe, Interval, Names, OverLimit, Time, Vertex};

/// Why a graph could not be built, or a query not answered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A vertex that the graph does not have.
    UnknownVertex {
        /// The vertex asked for.
        vertex: Vertex,
        /// How many vertices the graph has.
        vertex_count: usize,
    },
    /// A time outside [`Window::ALL`](crate::Window::ALL).
    TimeOutOfRange {
        /// The time given.
        time: Time,
    },
    /// An interval that ends before it starts.
    StartAfterEnd {
        /// The interval given.
        interval: Interval,
    },
    /// An argument outside its range.
    InvalidArgument {
        /// What the argument is.
        name: &'static str,
        /// The value given.
        value: String,
        /// What it must be.
        expected: &'static str,
    },
    /// Intervals that hold more contacts than may be listed one by one.
    TooManyContacts {
        /// How many contacts the intervals hold.
        contacts: u128,
        /// How many the memory limit allows.
        limit: u64,
    },
    /// Work that would not fit in the memory limit.
    OverLimit(OverLimit),
    /// The time limit or the stop flag ended a query that has no partial answer.
    Stopped,
    /// Journeys that may not wait long, and go round long windows too often to follow.
    TooManyLaps {
        /// How many crossings a search may follow. It passed that, or estimated that it would.
        limit: u64,
    },
}

impl Error {
    /// An [`InvalidArgument`](Self::InvalidArgument), for the workspace's own crates.
    #[doc(hidden)]
    pub fn invalid(name: &'static str, value: impl fmt::Display, expected: &'static str) -> Self {
        Self::InvalidArgument {
            name,
            value: value.to_string(),
            expected,
        }
    }
}

impl Describe for Error {
    fn describe(&self, names: &Names<'_>) -> String {
        match self {
            Self::UnknownVertex {
                vertex,
                vertex_count,
            } => {
                format!("there is no vertex {vertex} in a graph of {vertex_count} vertices")
            }
            Self::TimeOutOfRange { time } => {
                format!(
                    "time {time} is out of range: it must be less than 2^63 - 1 and more than -2^63"
                )
            }
            Self::StartAfterEnd { interval } => format!(
                "the edge between {} and {} starts at {}, after its end at {}",
                names.vertex(interval.u),
                names.vertex(interval.v),
                names.time(interval.start),
                names.time(interval.end)
            ),
            Self::InvalidArgument {
                name,
                value,
                expected,
            } => {
                format!("the {name} is {value}, but must be {expected}")
            }
            Self::TooManyContacts { contacts, limit } => format!(
                "the intervals expand to {contacts} contacts, and the memory limit allows {limit}: \
                 use a coarser time step or raise the memory limit"
            ),
            Self::OverLimit(over) => over.to_string(),
            Self::TooManyLaps { limit } => format!(
                "journeys that may wait so little pass the time by going round, in over {limit} \
                 crossings: allow a longer wait, or use a narrower window or a coarser time step"
            ),
            Self::Stopped => "stopped before there was an answer".to_owned(),
        }
    }
}

crate::described_error!(Error);

impl From<OverLimit> for Error {
    fn from(over: OverLimit) -> Self {
        Self::OverLimit(over)
    }
}

/// Checks an argument.
///
/// # Errors
///
/// [`Error::InvalidArgument`], unless `holds`.
pub fn require(
    holds: bool,
    name: &'static str,
    value: impl fmt::Display,
    expected: &'static str,
) -> Result<(), Error> {
    if holds {
        return Ok(());
    }
    Err(Error::invalid(name, value, expected))
}
