//! Why a timetable could not be built.

use crate::{Describe, Names, OverLimit, Time};

/// Why a timetable could not be built.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// An id that names nothing.
    Unknown {
        /// What it should name: a station, a stop, a route or a trip.
        kind: &'static str,
        /// The id's position.
        index: usize,
    },
    /// A vehicle calls at an entrance or a junction of pathways.
    NotAPlatform {
        /// The trip's id in the file.
        trip: String,
        /// The stop's id in the file.
        stop: String,
    },
    /// A run leaves a stop before it has arrived, or arrives before it has left the last.
    TimeGoesBack {
        /// The trip's id in the file.
        trip: String,
        /// The stop's id in the file.
        stop: String,
        /// The time that is too early.
        time: Time,
    },
    /// The walking radius joins more pairs of stops than the memory limit allows.
    TooManyWalks {
        /// The radius, in metres.
        radius: f64,
        /// How many walks would fit.
        limit: usize,
    },
    /// A number out of range, too little memory, or a request to stop.
    Other(crate::Error),
}

impl Describe for Error {
    fn describe(&self, names: &Names<'_>) -> String {
        match self {
            Self::Unknown { kind, index } => format!("the timetable has no {kind} number {index}"),
            Self::NotAPlatform { trip, stop } => {
                format!("trip {trip:?} calls at {stop:?}, which is not a platform")
            }
            Self::TimeGoesBack { trip, stop, time } => format!(
                "the time of trip {trip:?} goes back to {} at stop {stop:?}",
                names.time(*time)
            ),
            Self::TooManyWalks { radius, limit } => format!(
                "a radius of {radius} m gives more than the {limit} walks that the memory limit \
                 allows: use a smaller radius"
            ),
            Self::Other(error) => error.describe(names),
        }
    }
}

crate::described_error!(Error);

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::Other(error)
    }
}

impl From<OverLimit> for Error {
    fn from(over: OverLimit) -> Self {
        Self::Other(over.into())
    }
}
