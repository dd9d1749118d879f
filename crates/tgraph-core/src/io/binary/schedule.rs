//! What version 3 adds to a graph's payload: where its times lie in the calendar.

use serde::{Deserialize, Serialize};

use crate::io::content::Content;
use crate::{Dataset, Error, Zone};

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Schedule<'a> {
    /// As [`Zone`] displays it.
    #[serde(borrow)]
    zone: Option<&'a str>,
    service_start: Option<i64>,
}

impl<'a> Schedule<'a> {
    pub(super) fn new(content: Content<'a>) -> Self {
        Self {
            zone: content.zone.map(Zone::name),
            service_start: content.service_start,
        }
    }

    pub(super) fn add_to(&self, dataset: Dataset) -> Result<Dataset, Error> {
        let zone = self.zone.map_or(Ok(Zone::UTC), str::parse)?;
        Ok(dataset
            .with_zone(zone)
            .with_service_start(self.service_start))
    }
}
