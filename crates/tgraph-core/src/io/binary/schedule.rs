//! What version 3 adds to a graph's payload: where its times lie in the calendar, and its timetable.

use serde::{Deserialize, Serialize};

use crate::io::content::Content;
use crate::io::stored_timetable::StoredTimetable;
use crate::{Dataset, Error, Zone};

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Schedule<'a> {
    /// As [`Zone`] displays it.
    #[serde(borrow)]
    zone: Option<&'a str>,
    service_start: Option<i64>,
    pub timetable: Option<StoredTimetable<'a>>,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(content: Content<'a>) -> Self {
        Self {
            zone: content.zone.map(Zone::name),
            service_start: content.service_start,
            timetable: content.timetable.map(StoredTimetable::new),
        }
    }

    pub(super) fn add_to(&self, dataset: Dataset) -> Result<Dataset, Error> {
        let zone = self.zone.map_or(Ok(Zone::UTC), str::parse)?;
        Ok(dataset
            .with_zone(zone)
            .with_service_start(self.service_start))
    }
}
