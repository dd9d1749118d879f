//! What rows cannot say, kept in a Parquet or GEXF file so that a graph reads back whole.

use serde::{Deserialize, Serialize};
use tgraph_core::io::{Error, ErrorKind, Reader, RowSink};
use tgraph_core::{Clock, Dataset, TimeUnit, Vertex, Zone};

use crate::fault::{damaged, unsupported};

pub(crate) const KEY: &str = "tgraph";
/// Version 2 added the zone and the start of the service day.
const VERSION: u32 = 2;

#[derive(Serialize, Deserialize)]
pub(crate) struct Notes {
    version: u32,
    time_unit: TimeUnit,
    clock: String,
    undirected: bool,
    weighted: bool,
    /// The labels that are in no row.
    pub isolated: Vec<String>,
    /// Labels, each with the name under which it is shown.
    titles: Vec<(String, String)>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    zone: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    service_start: Option<i64>,
}

#[derive(Deserialize)]
struct Version {
    version: u32,
}

fn invalid(error: impl std::fmt::Display) -> Error {
    damaged("file", format!("its `{KEY}` metadata is wrong: {error}"))
}

impl Notes {
    /// For a format that lists the vertices itself.
    pub(crate) fn of_times(dataset: &Dataset) -> Self {
        let zone = (dataset.zone() != Zone::UTC).then(|| dataset.zone().to_string());
        let service_start = dataset.service_start();
        Self {
            version: 1 + u32::from(zone.is_some() || service_start.is_some()),
            time_unit: dataset.unit(),
            clock: dataset.clock().to_string(),
            undirected: (dataset.graph().connections()).is_some_and(|graph| !graph.is_directed()),
            weighted: dataset.weights().is_some(),
            isolated: Vec::new(),
            titles: Vec::new(),
            zone,
            service_start,
        }
    }

    pub(crate) fn of(dataset: &Dataset, has_row: &[bool]) -> Self {
        let labels = || dataset.labels().iter().enumerate();
        let titled = |(index, label): (usize, &str)| {
            Some((
                label.to_owned(),
                dataset.title(Vertex::from_index(index))?.to_owned(),
            ))
        };
        Self {
            isolated: (labels().filter(|&(index, _)| !has_row[index]))
                .map(|(_, label)| label.to_owned())
                .collect(),
            titles: labels().filter_map(titled).collect(),
            ..Self::of_times(dataset)
        }
    }

    pub(crate) fn parse(json: &[u8]) -> Result<Self, Error> {
        let Version { version } = serde_json::from_slice(json).map_err(invalid)?;
        if version > VERSION {
            let cause =
                format!("a later release wrote this file, in version {version}; upgrade tgraph");
            return Err(Error::new(ErrorKind::NewerVersion, cause));
        }
        serde_json::from_slice(json).map_err(invalid)
    }

    /// The options with which the rows were meant to be read.
    pub(crate) fn adjust(&self, mut reader: Reader) -> Reader {
        if self.undirected {
            reader = reader.with_undirected(true);
        }
        if self.weighted {
            reader = reader.with_weights(true);
        }
        reader
    }

    /// Tells a sink what the times of its rows mean.
    pub(crate) fn declare_times(&self, sink: &mut RowSink) -> Result<(), Error> {
        sink.set_unit(self.time_unit);
        if let Some(zone) = &self.zone {
            sink.set_zone(zone.parse().map_err(invalid)?);
        }
        Ok(())
    }

    /// Refuses to join two files whose rows mean different things.
    pub(crate) fn check_alike(first: Option<&Self>, other: Option<&Self>) -> Result<(), Error> {
        let meaning = |notes: &Self| {
            let times = (
                notes.time_unit.step(),
                notes.zone.clone(),
                notes.service_start,
            );
            (times, notes.undirected, notes.weighted)
        };
        if first.map(meaning).unwrap_or_default() != other.map(meaning).unwrap_or_default() {
            return Err(unsupported(
                "was saved with another step, zone, day, direction or weighting than the other files",
            ));
        }
        Ok(())
    }

    pub(crate) fn add_titles(&mut self, other: Self) {
        self.titles.extend(other.titles);
        self.titles.sort_unstable();
        self.titles.dedup();
    }

    pub(crate) fn restore(self, mut dataset: Dataset) -> Result<Dataset, Error> {
        let clock: Clock = self.clock.parse().map_err(invalid)?;
        // A unit that the user states overrules the stored one.
        if clock != Clock::Unknown && !matches!(dataset.clock(), Clock::Counts(_)) {
            dataset = dataset.with_clock(clock);
        }
        if self.service_start.is_some() {
            dataset = dataset.with_service_start(self.service_start);
        }
        let titles = self
            .titles
            .iter()
            .map(|(label, title)| (&**label, &**title));
        crate::titles::attach(dataset, titles)
    }
}
