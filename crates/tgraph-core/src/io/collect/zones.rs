//! The zone of a file's times: what its dates show of it, and what the user states.

use crate::io::{Error, ErrorKind, OptionName, Reader, Report};
use crate::time::offset_text;
use crate::{Clock, Dataset, Steps, Zone, message};

/// Which offsets the dates of a file were written with.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Offsets {
    has_local: bool,
    has_utc: bool,
    /// The first that is not zero.
    first: Option<i32>,
}

impl Offsets {
    #[inline]
    pub(crate) fn note(&mut self, offset: Option<i32>) {
        match offset {
            None => self.has_local = true,
            Some(0) => self.has_utc = true,
            Some(_) => self.first = self.first.or(offset),
        }
    }

    pub(super) fn absorb(&mut self, later: Self) {
        self.has_local |= later.has_local;
        self.has_utc |= later.has_utc;
        self.first = self.first.or(later.first);
    }

    /// A stated zone leaves nothing in doubt.
    pub(super) fn report(self, stated: Option<Zone>, report: &mut Report) {
        if stated.is_some() {
            return;
        }
        report.unfollowed_offset = self.first.map(offset_text);
        if self.has_local && (self.has_utc || self.first.is_some()) {
            let example = offset_text(self.first.unwrap_or(0));
            report.warnings.push(message!(
                "some times have an offset, such as {example}, and some have none; those without \
                 one were read as UTC: name their zone with {}",
                OptionName("timezone")
            ));
        }
    }
}

/// Applies `--timezone` to a data set whose times are already instants.
pub(super) fn in_stated_zone(
    dataset: Dataset,
    options: &Reader,
    report: &mut Report,
) -> Result<Dataset, Error> {
    let option = OptionName("timezone");
    let Some(zone) = options.style.zone.filter(|&zone| zone != dataset.zone()) else {
        return Ok(dataset);
    };
    if dataset.clock() == Clock::ServiceDay && dataset.service_start().is_none() {
        let cause = message!(
            "{} has no meaning for this file, whose times are times of day without a date",
            option
        );
        return Err(Error::new(ErrorKind::Option, cause));
    }
    if !has_same_steps(&dataset, zone) {
        let cause = format!(
            "the file's times are steps that were cut by the clocks of {}, and cannot follow \
             those of {zone}",
            dataset.zone()
        );
        let advice = message!("Give {} when the steps are made, and not here", option);
        return Err(Error::new(ErrorKind::Option, cause).advising(advice));
    }
    if matches!(dataset.clock(), Clock::Unknown | Clock::Counts(_)) {
        report.choices.push(format!("Unix times, in {zone}"));
    }
    Ok(dataset.with_zone(zone))
}

/// Whether the data set's steps start at the same instants in `zone` as in its own.
fn has_same_steps(dataset: &Dataset, zone: Zone) -> bool {
    /// A prime, so that the sample meets every season and hour of a long file.
    const SAMPLES: i128 = 1009;
    let Some(lifetime) = dataset.graph().lifetime() else {
        return true;
    };
    let own = dataset.steps();
    let other = Steps::new(dataset.unit(), dataset.clock(), zone);
    (0..=SAMPLES).all(|sample| {
        let step = i128::from(lifetime.start) + i128::from(lifetime.steps()) * sample / SAMPLES;
        own.start(step) == other.start(step)
    })
}
