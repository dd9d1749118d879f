//! Stops, and the stations that they belong to: stops.txt.

use std::ops::Range;

use tgraph_core::io::{Error, ErrorKind};
use tgraph_core::timetable::Coordinates;

use super::Ids;
use super::files::Feed;
use super::rows::{Column, Rows, decode, real_number, whole_number};
use super::tally::Tally;

/// A boarding area lies on a platform, which lies in a station.
const MOST_ANCESTORS: usize = 2;

/// A row of stops.txt, counted from 0.
pub(super) type StopRow = u32;
/// A row that has no parent.
pub(super) type Station = StopRow;

/// What a row stands for: its `location_type`, corrected by its place among its relatives.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Platform,
    Station,
    /// An entrance or a generic node, which only pathways use.
    Passage,
    BoardingArea,
}

pub(super) struct Stops {
    by_id: Ids<StopRow>,
    rows: Vec<Stop>,
    stations: Vec<Station>,
}

pub(super) struct Stop {
    pub id: String,
    pub name: String,
    pub kind: Kind,
    coordinates: Option<Coordinates>,
    parent: Box<[u8]>,
    line: u64,
}

impl Stops {
    pub(super) fn read(feed: &Feed<'_>, tally: &mut Tally<'_>) -> Result<Self, Error> {
        let mut rows = feed.required("stops.txt")?;
        let (id, name) = (rows.required("stop_id")?, rows.optional("stop_name"));
        let parent = rows.optional("parent_station");
        let location_type = rows.optional("location_type");
        let position = ["stop_lat", "stop_lon"].map(|name| rows.optional(name));
        let mut by_id = Ids::<StopRow>::default();
        let mut stops = Vec::<Stop>::new();
        let mut guessed = 0;
        tally.each_row(&mut rows, |row, tally| {
            let (key, name, parent) = (row.id(id)?, row.cell(name), row.cell(parent));
            if let Some(&earlier) = by_id.get(key) {
                return match &stops[earlier as usize] {
                    stop if *stop.parent == *parent => Ok(()),
                    Stop { line, .. } => {
                        Err(row.fault(id, &format!("is on line {line} too, in another station")))
                    }
                };
            }
            tally.hold_id::<Stop>(key)?;
            tally.hold::<u8>((key.len() + name.len() + parent.len()) as u128)?;
            guessed += u64::from(str::from_utf8(key).and(str::from_utf8(name)).is_err());
            by_id.insert(key.into(), stops.len() as u32);
            stops.push(Stop {
                id: decode(key).into_owned(),
                name: decode(name).into_owned(),
                kind: Kind::of(row.cell(location_type)),
                coordinates: coordinates(row, position),
                parent: parent.into(),
                line: row.line(),
            });
            Ok(())
        })?;
        tally.warn(
            guessed,
            "stop",
            "not in UTF-8, as GTFS asks, and read as Windows-1252",
        );

        let parent_of = |&index: &u32| by_id.get(&stops[index as usize].parent).copied();
        let mut stations = Vec::with_capacity(stops.len());
        let mut orphans = 0;
        for (index, stop) in (0..).zip(&stops) {
            orphans += u64::from(!stop.parent.is_empty() && parent_of(&index).is_none());
            let older = |child: &u32| parent_of(child).filter(|parent| parent != child);
            let line = std::iter::successors(Some(index), older).take(MOST_ANCESTORS + 1);
            let station = line.last().unwrap_or(index);
            if older(&station).is_some() {
                let cause = "has parent stations in a circle, or more than two deep";
                let error = Error::new(ErrorKind::Value, cause).found(&stop.id);
                return Err(error.on_line(stop.line).in_file(rows.file()));
            }
            stations.push(station);
        }
        let what = "with a parent_station that stops.txt lacks, each taken as its own station";
        tally.warn(orphans, "stop", what);
        let mut stops = Self {
            by_id,
            rows: stops,
            stations,
        };
        stops.correct_kinds();
        Ok(stops)
    }

    /// Many feeds leave `location_type` out, and show what a row is by its parent alone.
    fn correct_kinds(&mut self) {
        for stop in self.all() {
            let station = self.station(stop);
            let kind = match (self.get(stop).kind, self.parent(stop)) {
                (Kind::BoardingArea, None) => Kind::Platform,
                (Kind::Platform | Kind::Station, Some(parent)) if parent != station => {
                    Kind::BoardingArea
                }
                (Kind::Platform | Kind::Station, Some(_)) => {
                    self.rows[station as usize].kind = Kind::Station;
                    Kind::Platform
                }
                (kind, _) => kind,
            };
            self.rows[stop as usize].kind = kind;
        }
    }

    pub(super) fn all(&self) -> Range<StopRow> {
        0..self.rows.len() as StopRow
    }

    pub(super) fn get(&self, stop: StopRow) -> &Stop {
        &self.rows[stop as usize]
    }

    /// The stop that a cell names.
    pub(super) fn named(&self, row: &Rows, column: Column) -> Result<StopRow, Error> {
        let stop = self.by_id.get(row.cell(column)).copied();
        stop.ok_or_else(|| row.fault(column, "is not a stop of stops.txt"))
    }

    pub(super) fn station(&self, stop: StopRow) -> Station {
        self.stations[stop as usize]
    }

    fn parent(&self, stop: StopRow) -> Option<StopRow> {
        let parent = self.by_id.get(&self.get(stop).parent).copied();
        parent.filter(|&parent| parent != stop)
    }

    /// The platform of a boarding area, and any other stop itself.
    pub(super) fn platform(&self, stop: StopRow) -> StopRow {
        match self.get(stop).kind {
            Kind::BoardingArea => self.parent(stop).unwrap_or(stop),
            _ => stop,
        }
    }

    /// Its own coordinates, or else its station's.
    pub(super) fn coordinates(&self, stop: StopRow) -> Option<Coordinates> {
        (self.get(stop).coordinates).or(self.get(self.station(stop)).coordinates)
    }

    /// Each `stop_id` and `stop_name`, indexed by [`Station`].
    pub(super) fn ids_and_names(&self) -> impl Iterator<Item = (&str, &str)> {
        self.rows.iter().map(|stop| (&*stop.id, &*stop.name))
    }
}

impl Kind {
    fn of(location_type: &[u8]) -> Self {
        match whole_number(location_type) {
            Some(1) => Self::Station,
            Some(2 | 3) => Self::Passage,
            Some(4) => Self::BoardingArea,
            _ => Self::Platform,
        }
    }
}

/// Few journeys need coordinates, so a stop with faulty ones is only taken to have none.
fn coordinates(row: &Rows, [latitude, longitude]: [Column; 2]) -> Option<Coordinates> {
    let degrees = |column, most: f64| real_number(row.cell(column)).filter(|d| d.abs() <= most);
    Some(Coordinates::new(
        degrees(latitude, 90.0)?,
        degrees(longitude, 180.0)?,
    ))
}
