//! How a feed is to be read.

use tgraph_core::io::{Error, ErrorKind, Message, OptionName, Reader};
use tgraph_core::message;
use tgraph_core::timetable::Walking;

use super::Date;
use super::tally::Tally;

const MOST_DAYS: u32 = 366;

/// The options of an [`Opener`](crate::Opener) that only a feed obeys.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct FeedOptions {
    pub date: Option<Date>,
    pub days: Option<u32>,
    pub is_bare: bool,
    pub walk_speed: Option<f64>,
}

impl FeedOptions {
    pub(super) fn days(self) -> u32 {
        self.days.unwrap_or(1)
    }

    /// How fast a pathway is walked that has only a length.
    pub(super) fn walking(self) -> Walking {
        let mut walking = Walking::new(0.0);
        walking.speed = self.walk_speed.unwrap_or(walking.speed);
        walking
    }

    /// Refuses the options of service days, for a file that is no feed.
    pub(crate) fn check_unused(self) -> Result<(), Error> {
        let option = match (self.date, self.days) {
            (Some(_), _) => OptionName("date"),
            (None, Some(_)) => OptionName("days"),
            (None, None) => return Ok(()),
        };
        let advice = message!(
            "Leave out {}; {} and {} keep a window of time",
            option,
            OptionName("start"),
            OptionName("end")
        );
        let cause = "is no GTFS feed, and has no service days";
        Err(Error::new(ErrorKind::Option, cause).advising(advice))
    }

    /// Checks the options, and says whether they leave the feed without its rules.
    pub(super) fn is_bare_with(
        self,
        reader: &Reader,
        tally: &mut Tally<'_>,
    ) -> Result<bool, Error> {
        let refusal = |cause: Message| Err(Error::new(ErrorKind::Option, cause));
        let days = self.days();
        if !(1..=MOST_DAYS).contains(&days) {
            let option = OptionName("days");
            return refusal(message!(
                "{} must be from 1 to {MOST_DAYS}, and is {days}",
                option
            ));
        }
        let speed = self.walking().speed;
        if !(speed > 0.0 && speed.is_finite()) {
            let option = OptionName("walk-speed");
            return refusal(message!(
                "{} must be more than zero, and is {speed}",
                option
            ));
        }
        let bare = OptionName("bare");
        let Some(cause) = self.is_bare.then_some(bare).or(reader.option_for_rows()) else {
            return Ok(false);
        };
        let days = self.days.map(|_| OptionName("days"));
        if let Some(option) = days.or(reader.timezone().map(|_| OptionName("timezone"))) {
            return refusal(message!(
                "{} reads the connections of one day alone, so {} could change nothing: give one \
                 of them",
                cause,
                option
            ));
        }
        if !self.is_bare {
            tally.add_warning(message!(
                "{} applies to connections and not to trips, so the feed was read as with {}: \
                 without its rules for changing, and without earlier days' night trips",
                cause,
                bare
            ));
        }
        Ok(true)
    }
}
