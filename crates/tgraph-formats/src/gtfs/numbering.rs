//! Which stations become vertices, and which rows of stops.txt become the timetable's stops.

use tgraph_core::io::{Error, check_label, label_order};
use tgraph_core::timetable::{Builder, Place, Stop, StopId, TransferKind};
use tgraph_core::{Labels, Vertex};

use super::pathways::Pathway;
use super::runs::Runs;
use super::stops::{Kind, StopRow, Stops};
use super::transfers::{Transfers, Vehicles};

/// The stations that are vertices, numbered in the order of their ids as any file's labels are.
pub(super) struct Stations {
    pub labels: Labels,
    pub names: Vec<String>,
    /// For each row of stops.txt, the vertex of its station.
    vertices: Vec<Option<Vertex>>,
}

impl Stations {
    /// A station is a vertex if a passenger can be there: on or off a vehicle, by a walk that the
    /// feed states, or staying seated from one trip to the next.
    pub(super) fn new(
        stops: &Stops,
        runs: &[Runs<'_>],
        transfers: &Transfers,
    ) -> Result<Self, Error> {
        let mut is_vertex = vec![false; stops.all().len()];
        let mut include = |stop: StopRow| is_vertex[stops.station(stop) as usize] = true;
        let mut linked_trips = transfers.in_seat.concat();
        linked_trips.sort_unstable();
        for trip in runs {
            let last_shift = trip.shifts.last().copied().unwrap_or(0);
            let is_linked = linked_trips.binary_search(&trip.trip).is_ok();
            for (index, call) in trip.calls.iter().enumerate() {
                let is_past = last_shift + i64::from(call.departure) < 0;
                let is_served = (call.may_board || call.may_alight) && !is_past;
                let is_end = index == 0 || index + 1 == trip.calls.len();
                if is_served || (is_linked && is_end) {
                    include(call.stop);
                }
            }
        }
        for change in &transfers.changes {
            let [from, to] = change.stops;
            if change.vehicles == [Vehicles::Any; 2]
                && change.kind != TransferKind::Forbidden
                && stops.station(from) != stops.station(to)
            {
                include(from);
                include(to);
            }
        }

        let kept = stops.all().filter(|&station| is_vertex[station as usize]);
        let labelled = kept.map(|station| Ok((check_label(&stops.get(station).id)?, station)));
        let mut labelled = labelled.collect::<Result<Vec<_>, Error>>()?;
        labelled.sort_by(|a, b| label_order(&a.0, &b.0));
        let mut labels = Labels::new();
        let mut names = Vec::new();
        let mut vertex_of_station = vec![None; is_vertex.len()];
        for (label, station) in labelled {
            // Two spellings of one id are one vertex.
            vertex_of_station[station as usize] = Some(labels.intern(&label));
            names.resize(labels.len(), stops.get(station).name.clone());
        }
        let vertex = |stop| vertex_of_station[stops.station(stop) as usize];
        Ok(Self {
            labels,
            names,
            vertices: stops.all().map(vertex).collect(),
        })
    }
}

/// What each row of stops.txt is in the timetable, if its station is a vertex.
pub(super) struct Places {
    stops: Vec<Option<StopId>>,
    places: Vec<Option<Place>>,
}

impl Places {
    /// Adds the platforms of each vertex to `builder`, and the other ends of its pathways.
    pub(super) fn add(
        builder: &mut Builder,
        stops: &Stops,
        stations: &Stations,
        runs: &[Runs<'_>],
        pathways: &[Pathway],
    ) -> Self {
        let kind = |stop| stops.get(stop).kind;
        let mut is_platform: Vec<bool> = stops.all().map(|it| kind(it) == Kind::Platform).collect();
        for call in runs.iter().flat_map(|trip| trip.calls) {
            is_platform[stops.platform(call.stop) as usize] = true;
        }
        // A station with no platform is its own.
        let mut has_platform = vec![false; is_platform.len()];
        for stop in stops.all() {
            has_platform[stops.station(stop) as usize] |= is_platform[stop as usize];
        }
        for station in stops.all().filter(|&stop| stops.station(stop) == stop) {
            is_platform[station as usize] |= !has_platform[station as usize];
        }
        let mut is_kept = is_platform.clone();
        for end in pathways.iter().flat_map(|way| [way.from, way.to]) {
            is_kept[end as usize] = true;
        }

        let mut add = |row: StopRow| {
            let station = stations.vertices[row as usize].filter(|_| is_kept[row as usize])?;
            let mut stop = Stop::new(stops.get(row).id.clone(), station);
            stop.name.clone_from(&stops.get(row).name);
            stop.coordinates = stops.coordinates(row);
            stop.is_platform = is_platform[row as usize];
            Some(builder.add_stop(stop))
        };
        let added: Vec<_> = stops.all().map(&mut add).collect();
        let place = |row: StopRow| {
            let row = stops.platform(row);
            // No vehicle calls at an entrance, so a rule that names one is about its station.
            if kind(row) == Kind::Station || !is_platform[row as usize] {
                stations.vertices[row as usize].map(Place::Station)
            } else {
                added[row as usize].map(Place::Stop)
            }
        };
        let stop = |row| added[stops.platform(row) as usize];
        Self {
            stops: stops.all().map(stop).collect(),
            places: stops.all().map(place).collect(),
        }
    }

    /// The stop of a call, or of the end of a pathway.
    pub(super) fn stop(&self, row: StopRow) -> Option<StopId> {
        self.stops[row as usize]
    }

    /// What a transfer means by this row.
    pub(super) fn place(&self, row: StopRow) -> Option<Place> {
        self.places[row as usize]
    }
}
