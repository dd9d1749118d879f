//! Why a journey cannot be ridden.

use crate::{Describe, Names, Time};

/// The first leg that breaks a rule, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The leg's position in the journey.
    pub index: usize,
    /// What is wrong with it.
    pub fault: Fault,
}

/// What is wrong with a leg. The later kinds are those of a leg that passes more of the checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Fault {
    /// The timetable has no such ride, or no such platforms.
    NotInTimetable,
    /// It starts elsewhere than the leg before ends.
    Jump,
    /// It lies outside the window, or is a lone walk outside the hours for those.
    OutsideWindow,
    /// The passenger may not stay seated from the ride before.
    NotInSeat,
    /// It boards or alights at a call that does not allow it.
    ClosedCall,
    /// It is a walk after a walk.
    SecondWalk,
    /// No rule allows this change or walk.
    Forbidden,
    /// The walk, or the one before this ride, does not take the time that the rules give it.
    WrongWalkTime {
        /// When it would end.
        arrival: Time,
    },
    /// It leaves before the passenger can be there.
    TooEarly {
        /// The earliest time at which it could.
        ready: Time,
    },
    /// The wait before it is longer than allowed.
    LongWait,
    /// The steps that were given for the journey differ from its own.
    WrongSteps,
}

impl Describe for Violation {
    fn describe(&self, names: &Names<'_>) -> String {
        let fault = match self.fault {
            Fault::NotInTimetable => "is not in the timetable",
            Fault::Jump => "does not start where the leg before it ends",
            Fault::OutsideWindow => "lies outside the times that are allowed",
            Fault::NotInSeat => "is not one for which passengers may stay seated",
            Fault::ClosedCall => "needs a call at which nobody may get on or off",
            Fault::SecondWalk => "is a second walk in a row",
            Fault::Forbidden => "needs a change or a walk that the rules do not allow",
            Fault::WrongWalkTime { arrival } => &format!(
                "needs a walk that by the rules ends at {}",
                names.time(arrival)
            ),
            Fault::TooEarly { ready } => &format!(
                "leaves before the passenger is ready, at {}",
                names.time(ready)
            ),
            Fault::LongWait => "follows a longer wait than is allowed",
            Fault::WrongSteps => "does not agree with the steps of the walk",
        };
        format!("leg {} {fault}", self.index + 1)
    }
}

crate::described_error!(Violation);
