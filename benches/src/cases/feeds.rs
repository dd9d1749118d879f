//! GTFS feeds from their files to an answer: New York's subway, and a generated city of its size.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use rand::RngExt;
use tgraph_core::timetable::{Query, Walking};
use tgraph_core::{Budget, Rules, Window, journeys, random};
use tgraph_formats::Opener;

use crate::{Agreement, Case, Outcome, PeerCall, cached_input, data_file, work_directory};

pub(super) const FEED: &str = "nyc_subway.zip";
pub(super) const SERVICE_DAY: &str = "2018-07-11";
pub(super) const TIMES_SQUARE: &str = "127";
pub(super) const FROM_EIGHT: Window = Window::new(8 * 3600, Window::ALL.end);

// At scale 1 the city has about as many stations, trips and calls as New York's subway.
const STATIONS: usize = 400;
const LINES: usize = 24;
const CALLS: usize = 27;
/// Each service with its headway. Only the first runs on the day that is read, and on the day before.
const SERVICES: [(&str, usize); 3] = [("week", 600), ("saturday", 720), ("sunday", 900)];
/// Stations lie on a grid this wide, about 500 m, so the radius joins each to its four neighbours.
const SPACING_DEGREES: f64 = 0.0045;
const WALK_METRES: f64 = 600.0;

pub(super) fn cases() -> Vec<Case> {
    let bare = Case::new("formats/gtfs-nyc-subway-bare", |_| Ok(bare_arrivals));
    let new_york = Case::new("formats/gtfs-nyc-subway", |_| {
        Ok(|| arrivals(&data_file(FEED)?, TIMES_SQUARE, None))
    });
    let generated = |name: &str, walking: Option<Walking>| {
        let case = Case::new(format!("formats/gtfs-{name}"), move |scale| {
            let folder = city(scale)?;
            Ok(move || arrivals(&folder, "0", walking))
        });
        case.with_growth()
    };
    vec![
        bare.needs_data(FEED),
        (new_york.needs_data(FEED))
            .with_baseline("formats/gtfs-nyc-subway-bare")
            .with_peer(|| minotor("file")),
        generated("city", None),
        generated("city-walks", Some(Walking::new(WALK_METRES))),
    ]
}

/// Its `job` is `file` or `query`. It follows other rules for changing, so its arrivals differ.
pub(super) fn minotor(job: &str) -> Result<PeerCall> {
    let start = FROM_EIGHT.start.to_string();
    Ok(PeerCall {
        name: "minotor",
        script: "minotor.mjs",
        arguments: vec![
            job.into(),
            data_file(FEED)?.into(),
            SERVICE_DAY.into(),
            // It reads an id of digits as a number. A platform stands for its whole station.
            format!("{TIMES_SQUARE}N").into(),
            start.into(),
        ],
        agreement: Agreement::SpeedOnly,
    })
}

fn opener() -> Result<Opener> {
    Ok(Opener::default().with_date(SERVICE_DAY.parse()?))
}

fn arrivals(feed: &Path, source: &str, walking: Option<Walking>) -> Result<Outcome> {
    let budget = Budget::new();
    let (mut dataset, _) = opener()?.read_path(feed)?;
    if walking.is_some() {
        dataset = dataset.with_changes(None, walking, &budget)?;
    }
    let timetable = dataset.timetable().context("the feed has no timetable")?;
    let source = (dataset.labels().vertex(source)).context("the source is missing")?;
    let query = Query::from_sources([source]).with_window(FROM_EIGHT);
    let reached = timetable.search(&query, &budget)?.len();
    let calls = timetable.calls().len();
    let quality = format!("{calls} calls, {reached} stations reached");
    Ok(Outcome::new(reached as f64, quality))
}

fn bare_arrivals() -> Result<Outcome> {
    let (dataset, report) = opener()?.with_bare(true).read_path(data_file(FEED)?)?;
    let source = (dataset.labels().vertex(TIMES_SQUARE)).context("the source is missing")?;
    let query = journeys::Query::from_sources([source]);
    let query = query.with_rules(Rules::new().with_window(FROM_EIGHT));
    let routes = journeys::search(dataset.graph(), &query, &Budget::new())?;
    let reached = routes.values().count();
    let connections = report.rows() - report.merged();
    let quality = format!("{connections} connections, {reached} stations reached");
    Ok(Outcome::new(reached as f64, quality))
}

/// The folder of a feed whose lines wander over a grid of stations with two platforms each.
fn city(scale: usize) -> Result<PathBuf> {
    let name = format!("city-{scale}");
    let folder = work_directory().join("inputs").join(&name);
    fs::create_dir_all(&folder)?;
    let width = (STATIONS * scale).isqrt();
    let lines: Vec<_> = (0..LINES * scale).map(|line| path(line, width)).collect();
    let write = |file: &str, header: &str, rows: &dyn Fn(&mut BufWriter<File>) -> Result<()>| {
        cached_input(&format!("{name}/{file}"), |out| {
            writeln!(out, "{header}")?;
            rows(out)
        })
    };
    write("agency.txt", "agency_timezone\nUTC", &|_| Ok(()))?;
    let dates = "service_id,date,exception_type\nweek,20180710,1\nweek,20180711,1\n\
                 saturday,20180714,1\nsunday,20180715,1";
    write("calendar_dates.txt", dates, &|_| Ok(()))?;
    let header = "stop_id,parent_station,stop_lat,stop_lon";
    write("stops.txt", header, &|out| write_stops(out, width))?;
    let header = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id";
    write("transfers.txt", header, &|out| {
        for station in 0..width * width {
            writeln!(out, "{station},{station},2,180,")?;
        }
        for (line, stations) in lines.iter().enumerate() {
            writeln!(out, "{0},{0},2,60,{line}", stations[CALLS / 2])?;
        }
        Ok(())
    })?;
    write("trips.txt", "trip_id,service_id,route_id", &|out| {
        for (id, trip) in trips(lines.len()).enumerate() {
            writeln!(out, "trip-{id},{},{}", trip.service, trip.line)?;
        }
        Ok(())
    })?;
    let header = "trip_id,arrival_time,departure_time,stop_id,stop_sequence";
    write("stop_times.txt", header, &|out| write_calls(out, &lines))?;
    Ok(folder)
}

/// The stations of a line: a staircase that starts again at the far side where it leaves the grid.
fn path(line: usize, width: usize) -> Vec<usize> {
    let mut random = random::stream(1, line as u64);
    let mut place = [(); 2].map(|()| random.random_range(0..width) * line.min(1));
    let mut next = || {
        let station = place[0] * width + place[1];
        let axis = random.random_range(0..2);
        place[axis] = (place[axis] + 1) % width;
        station
    };
    (0..CALLS).map(|_| next()).collect()
}

struct Trip {
    service: &'static str,
    line: usize,
    is_outbound: bool,
    start: usize,
}

fn trips(lines: usize) -> impl Iterator<Item = Trip> {
    SERVICES.into_iter().flat_map(move |(service, headway)| {
        (0..2 * lines).flat_map(move |direction| {
            let starts = (direction * 37 % headway..24 * 3600).step_by(headway);
            starts.map(move |start| Trip {
                service,
                line: direction / 2,
                is_outbound: direction % 2 == 0,
                start,
            })
        })
    })
}

fn write_stops(out: &mut impl Write, width: usize) -> Result<()> {
    for station in 0..width * width {
        let latitude = (station / width) as f64 * SPACING_DEGREES;
        let longitude = (station % width) as f64 * SPACING_DEGREES;
        writeln!(out, "{station},,{latitude:.4},{longitude:.4}")?;
        writeln!(out, "{station}N,{station},,\n{station}S,{station},,")?;
    }
    Ok(())
}

fn write_calls(out: &mut impl Write, lines: &[Vec<usize>]) -> Result<()> {
    for (id, trip) in trips(lines.len()).enumerate() {
        for call in 0..CALLS {
            let (index, platform) = if trip.is_outbound {
                (call, 'N')
            } else {
                (CALLS - 1 - call, 'S')
            };
            let station = lines[trip.line][index];
            let time = trip.start + 90 * call;
            let time = format!("{:02}:{:02}:{:02}", time / 3600, time / 60 % 60, time % 60);
            writeln!(out, "trip-{id},{time},{time},{station}{platform},{call}")?;
        }
    }
    Ok(())
}
