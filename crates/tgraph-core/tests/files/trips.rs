//! Tables with the role `trip`, and timetables in stored files.

use std::fmt::Write;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use tgraph_core::io::{Cells, ErrorKind, Format, Reader, Writer};
use tgraph_core::random::stream;
use tgraph_core::timetable::Query;
use tgraph_core::{Budget, Dataset};

use crate::{try_dataset, with_columns};

const HEADER: &str = "from,to,departure,arrival,trip\n";
const FLIGHTS: &str = "from,to,departure,arrival,trip\na,b,1,2,x\nb,c,3,4,x\nb,d,3,5,y\n";
const STATIONS: [&str; 4] = ["a", "b", "c", "d"];

#[derive(Clone, Copy, Debug)]
struct Row {
    from: &'static str,
    to: &'static str,
    departure: i64,
    arrival: i64,
    trip: &'static str,
}

fn dataset(reader: &Reader, file: impl AsRef<[u8]>) -> Dataset {
    try_dataset(reader, file.as_ref()).unwrap().0
}

fn stored(dataset: &Dataset, format: Format) -> Vec<u8> {
    let mut file = Vec::new();
    Writer::new(format).write(&mut file, dataset).unwrap();
    file
}

/// Trips that fork, merge, repeat and go in circles, with many rows that take no time.
fn draw(seed: u64) -> Vec<Row> {
    let mut random = stream(seed, 0);
    let count = random.random_range(1..14);
    let mut row = || {
        let from = random.random_range(0..4);
        let departure = random.random_range(0..6);
        Row {
            from: STATIONS[from],
            to: STATIONS[(from + random.random_range(1..4)) % 4],
            departure,
            arrival: departure + random.random_range(0..2),
            trip: ["x", "x", "7", ""].choose(&mut random).unwrap(),
        }
    };
    let mut rows: Vec<_> = (0..count).map(|_| row()).collect();
    rows[0].trip = "x";
    rows
}

fn text(rows: &[Row], quote: &str) -> String {
    let mut text = HEADER.to_owned();
    for Row {
        from,
        to,
        departure,
        arrival,
        trip,
    } in rows
    {
        writeln!(
            text,
            "{from},{to},{departure},{arrival},{quote}{trip}{quote}"
        )
        .unwrap();
    }
    text
}

fn earliest_arrival(rows: &[Row], source: &str, target: &str, change_time: i64) -> Option<i64> {
    let mut unused = rows.to_vec();
    let mut ridden: Vec<_> = unused.extract_if(.., |row| row.from == source).collect();
    let mut arrivals = Vec::new();
    while let Some(last) = ridden.pop() {
        arrivals.extend((last.to == target).then_some(last.arrival));
        ridden.extend(unused.extract_if(.., |next| {
            let stays = next.trip == last.trip && !last.trip.is_empty();
            next.from == last.to && next.departure >= last.arrival + change_time * i64::from(!stays)
        }));
    }
    arrivals.into_iter().min()
}

#[test]
fn only_a_change_between_rows_of_different_trips_takes_time() {
    for seed in 0..1000 {
        let rows = draw(seed);
        let change_time = [1, 2, 9][seed as usize % 3];
        let read = dataset(&Reader::new().with_trips(true), text(&rows, ""));
        let read = (read.with_changes(Some(change_time as u64), None, &Budget::new())).unwrap();
        let vertices = || {
            STATIONS
                .into_iter()
                .filter_map(|it| Some((it, read.labels().vertex(it)?)))
        };
        for (from, source) in vertices() {
            let query = Query::from_sources([source]);
            let routes = read
                .timetable()
                .unwrap()
                .search(&query, &Budget::new())
                .unwrap();
            for (to, target) in vertices().filter(|&(to, _)| to != from) {
                let expected = earliest_arrival(&rows, from, to, change_time).map(i128::from);
                let found = routes.iter().find(|it| it.0 == target).map(|it| it.1);
                assert_eq!(found, expected, "{from} to {to}: {rows:?}");
            }
        }
    }
}

#[test]
fn the_order_and_the_form_of_the_rows_do_not_matter() {
    let reader = Reader::new().with_trips(true);
    for seed in 0..100 {
        let mut rows = draw(seed);
        let plain = dataset(&reader, text(&rows, ""));
        rows.shuffle(&mut stream(seed, 1));
        assert_eq!(dataset(&reader, text(&rows, "\"")), plain);

        let texts = |field: fn(&Row) -> &'static str| rows.iter().map(field).collect::<Vec<_>>();
        let times = |field: fn(&Row) -> i64| rows.iter().map(field).collect::<Vec<_>>();
        let [from, to, trips] = [texts(|it| it.from), texts(|it| it.to), texts(|it| it.trip)];
        let [departures, arrivals] = [times(|it| it.departure), times(|it| it.arrival)];
        let batch = [
            Cells::texts(&from),
            Cells::texts(&to),
            Cells::integers(&departures),
            Cells::integers(&arrivals),
            Cells::texts(&trips),
        ];
        let names: Vec<_> = HEADER.trim().split(',').collect();
        let mut sink = reader.sink("frame", &names, &batch).unwrap();
        sink.push(&batch).unwrap();
        assert_eq!(sink.finish().unwrap().0, plain);
    }
}

#[test]
fn a_column_that_was_only_found_by_name_must_join_some_rows() {
    let has_timetable = |reader: &Reader, file: &str| dataset(reader, file).timetable().is_some();
    let rentals = format!("{HEADER}a,b,1,2,r1\nb,c,3,4,r2\nc,a,5,6\n");
    assert!(!has_timetable(&Reader::new(), &rentals));
    assert!(has_timetable(
        &with_columns("u,v,departure,arrival,trip"),
        &rentals
    ));
    assert!(has_timetable(&Reader::new(), FLIGHTS));
    assert!(!has_timetable(
        &with_columns("u,v,departure,arrival"),
        FLIGHTS
    ));
    assert!(!has_timetable(
        &Reader::new(),
        "u,v,t,trip\na,b,1,x\nb,c,2,x\n"
    ));
    let records = r#"[{"u": "a", "v": "b", "departure": 1, "arrival": 2, "trip": 7},
        {"u": "b", "v": "c", "departure": 3, "arrival": 4, "trip": 7},
        {"u": "c", "v": "a", "departure": 5, "arrival": 6}]"#;
    assert!(has_timetable(&Reader::new(), records));
    let error = "u,v,t,trip"
        .parse::<tgraph_core::io::Columns>()
        .unwrap_err();
    assert!(error.to_string().contains("departure and arrival"));
}

#[test]
fn an_option_that_a_timetable_cannot_follow_says_that_it_is_left_out() {
    let flights = dataset(&Reader::new(), FLIGHTS);
    let undirected = Reader::new().with_undirected(true);
    for (reader, file) in [
        (&undirected, FLIGHTS.into()),
        (&undirected, stored(&flights, Format::Binary)),
        (&undirected, stored(&flights, Format::Json)),
        (
            &with_columns("u=u,v=v,t=arrival"),
            stored(&flights, Format::Json),
        ),
    ] {
        let (dataset, report) = try_dataset(reader, &file).unwrap();
        assert!(dataset.timetable().is_none());
        assert!(report.to_string().contains("were left out"), "{report}");
    }
}

#[test]
fn stations_in_json_follow_the_files_own_list_of_vertices() {
    let flights = dataset(&Reader::new(), FLIGHTS);
    let json = String::from_utf8(stored(&flights, Format::Json)).unwrap();
    let renamed = dataset(&Reader::new(), json.replace("\"a\"", "\"z\""));
    let timetable = renamed.timetable().unwrap();
    let first = timetable.station_of(timetable.calls()[0].stop);
    assert_eq!(renamed.labels().get(first), Some("z"));
}

#[test]
fn a_damaged_timetable_is_refused_with_its_fault() {
    let json = stored(&dataset(&Reader::new(), FLIGHTS), Format::Json);
    let json = String::from_utf8(json).unwrap();
    for (sound, damaged, words) in [
        ("\"station\":3", "\"station\":4", "no station number 4"),
        ("\"trip\":1", "\"trip\":2", "no trip number 2"),
        ("[2,4,4,", "[9,4,4,", "no stop number 9"),
        ("[2,4,4,", "[2,0,4,", "goes back"),
        ("\"arrival\": 5", "\"arrival\": 5.5", "decimal places"),
    ] {
        assert!(json.contains(sound), "{json}");
        let error =
            try_dataset(&Reader::new(), json.replace(sound, damaged).as_bytes()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Corrupt, "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}
