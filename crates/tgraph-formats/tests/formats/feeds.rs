//! Small GTFS feeds.

use std::collections::BTreeMap;

use tgraph_core::Dataset;
use tgraph_core::io::{Error, Reader, Report};
use tgraph_formats::Opener;

use crate::support::{read_with, zipped};

/// A Wednesday.
pub(crate) const DAY: &str = "2024-05-15";
pub(crate) const CALENDAR: &str =
    "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date";
pub(crate) const CALLS: &str =
    "trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type";

#[derive(Clone, Debug)]
pub(crate) struct Feed(pub BTreeMap<&'static str, String>);

impl Feed {
    /// Stops A to E, and a trip T on the weekdays of May 2024. Rows are separated by `;`.
    pub(crate) fn with_calls(calls: &str) -> Self {
        Self(BTreeMap::new())
            .with(
                "stops.txt",
                "stop_id,stop_name;A,Abbey;B,\"Bridge, north\";C,Café;D,;E,Elm",
            )
            .with(
                "calendar.txt",
                &format!("{CALENDAR};week,1,1,1,1,1,0,0,20240427,20240602"),
            )
            .with("trips.txt", "route_id,service_id,trip_id;R,week,T")
            .with("stop_times.txt", &format!("{CALLS};{calls}"))
    }

    pub(crate) fn plain() -> Self {
        Self::with_calls("T,08:00:00,08:00:00,A,1;T,08:10:00,08:11:00,B,2;T,08:20:00,08:20:00,C,3")
    }

    pub(crate) fn with(mut self, file: &'static str, rows: &str) -> Self {
        self.0.insert(file, rows.replace(';', "\n") + "\n");
        self
    }

    pub(crate) fn without(mut self, file: &str) -> Self {
        self.0.remove(file);
        self
    }

    pub(crate) fn files(&self, folder: &str) -> Vec<(String, String)> {
        (self
            .0
            .iter()
            .map(|(name, rows)| (format!("{folder}{name}"), rows.clone())))
        .collect()
    }

    pub(crate) fn zipped(&self) -> Vec<u8> {
        zipped(&self.files(""))
    }

    pub(crate) fn read_on(&self, date: &str) -> Result<(Dataset, Report), Error> {
        read_with(&on(date, Reader::new()), self.zipped())
    }
}

pub(crate) fn on(date: &str, reader: Reader) -> Opener {
    Opener::new(reader).with_date(date.parse().unwrap())
}

pub(crate) fn clock(seconds: i64) -> String {
    format!(
        "{}:{:02}:{:02}",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60
    )
}
