//! What a feed's rules, names and other days become in its timetable, and how faults in them are told.

use tgraph_core::io::{ErrorKind, Reader};
use tgraph_core::timetable::Timetable;
use tgraph_formats::Opener;

use crate::feeds::{CALLS, DAY, Feed, on};
use crate::support::*;

const TRANSFERS: &str =
    "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_trip_id,from_trip_id";
const PATHWAYS: &str = "from_stop_id,to_stop_id,is_bidirectional,traversal_time,length";

fn timetable(opener: &Opener, feed: &Feed) -> Timetable {
    let (mut dataset, _) = read_with(opener, feed.zipped()).unwrap();
    dataset.take_timetable().unwrap()
}

/// The first departure of each run, in hours.
fn departures(opener: &Opener, feed: &Feed) -> Vec<f64> {
    let timetable = timetable(opener, feed);
    let runs = timetable.runs();
    runs.map(|run| run.calls[0].departure as f64 / 3600.0)
        .collect()
}

#[test]
fn trips_keep_their_routes_and_headsigns_and_stops_their_places() {
    let feed = Feed::plain()
        .with(
            "trips.txt",
            "route_id,service_id,trip_id,trip_headsign;R,week,T,Harbour",
        )
        .with(
            "routes.txt",
            "route_id,route_short_name,route_long_name;Q,9,;R,,\"Coast\nline\"",
        )
        .with(
            "stops.txt",
            "stop_id,stop_name,parent_station,stop_lat,stop_lon;S,Central,,60,10;A,Track 1,S,,;\
             B,Bridge,,61.5,-3;C,Café,,91,0",
        );
    let timetable = timetable(&on(DAY, Reader::new()), &feed);
    let trip = &timetable.trips()[0];
    let route = &timetable.routes()[trip.route.unwrap().index()];
    assert_eq!(
        [&trip.id, &trip.headsign, &route.name],
        ["T", "Harbour", "Coast\nline"]
    );
    let stops: Vec<_> = (timetable.stops().iter())
        .map(|stop| (&*stop.name, stop.coordinates.map(|at| at.latitude)))
        .collect();
    assert_eq!(
        stops,
        [
            ("Track 1", Some(60.0)),
            ("Bridge", Some(61.5)),
            ("Café", None)
        ]
    );
}

#[test]
fn a_rule_that_names_something_unknown_is_a_bad_row() {
    for (file, header, row, words) in [
        ("transfers.txt", TRANSFERS, "B,Z,3", "`Z` is not a stop"),
        (
            "transfers.txt",
            TRANSFERS,
            "B,B,2,60,Z",
            "`Z` is not a route",
        ),
        ("transfers.txt", TRANSFERS, "B,B,1,,,Z", "`Z` is not a trip"),
        (
            "transfers.txt",
            TRANSFERS,
            "Z,,4,,,T,T",
            "`Z` is not a stop",
        ),
        ("transfers.txt", TRANSFERS, ",,5,,,T,Z", "`Z` is not a trip"),
        (
            "transfers.txt",
            TRANSFERS,
            "B,B,2,-5",
            "`-5` is not a whole number",
        ),
        ("transfers.txt", TRANSFERS, "B,B,6", "`6` is not a code"),
        ("pathways.txt", PATHWAYS, "B,Z,1,60", "`Z` is not a stop"),
        (
            "pathways.txt",
            PATHWAYS,
            "A,B,1,,-1",
            "`-1` is not a number from 0 up",
        ),
    ] {
        let feed = Feed::plain().with(file, &format!("{header};A,B,0,30;{row}"));
        let error = feed.read_on(DAY).unwrap_err();
        assert_eq!(
            (error.file(), error.line()),
            (&*format!("file/{file}"), Some(3))
        );
        assert_says(&error, &[words, "--skip-bad-rows"]);
        let lenient = on(DAY, Reader::new().with_skip_bad_rows(true));
        let (dataset, report) = read_with(&lenient, feed.zipped()).unwrap();
        assert_says(&report, &["1 bad row left out", words]);
        let kept = dataset.timetable().unwrap();
        assert_eq!(kept.transfers().len() + kept.pathways().len(), 1);
    }
}

#[test]
fn a_pathway_with_no_time_is_timed_by_its_length_or_else_its_ends() {
    let feed = Feed::plain()
        .with(
            "stops.txt",
            "stop_id,parent_station,stop_lat,stop_lon;S,,,;A,S,0,0;B,S,0.001,0;C,,,",
        )
        .with(
            "pathways.txt",
            &format!("{PATHWAYS};A,B,0,7,100;A,B,0,,100.5;A,B,0,,"),
        );
    let slow = timetable(&on(DAY, Reader::new()).with_walk_speed(0.5), &feed);
    let times: Vec<_> = slow.pathways().iter().map(|way| way.time).collect();
    assert_eq!(times, [7, 201, 223]);
    assert_says(
        &feed.read_on(DAY).unwrap().1,
        &["2 pathways timed by length", "straight line"],
    );
}

#[test]
fn days_begin_by_the_agencys_clocks() {
    let feed = Feed::with_calls("T,26:00:00,26:00:00,A,1;T,26:10:00,26:10:00,B,2").with(
        "calendar_dates.txt",
        "service_id,date,exception_type;week,20240309,1;week,20240310,1;week,20240311,1",
    );
    let in_zone = |zone: &str| {
        feed.clone()
            .with("agency.txt", &format!("agency_timezone;{zone}"))
    };
    let two_days = |date| on(date, Reader::new()).with_days(2);
    let new_york = in_zone("America/New_York");
    assert_eq!(
        departures(&two_days("2024-03-10"), &new_york),
        [3.0, 26.0, 50.0]
    );
    assert_eq!(departures(&two_days("2024-03-09"), &new_york), [26.0, 49.0]);
    let stated = on(
        "2024-03-10",
        Reader::new().with_timezone("UTC".parse().unwrap()),
    );
    assert_eq!(departures(&stated, &new_york), [2.0, 26.0]);
    let (_, report) = in_zone("Mars/Olympus").read_on("2024-03-10").unwrap();
    assert_says(
        &report,
        &[
            "1 more from earlier days",
            "\"Mars/Olympus\" is not a known",
            "--timezone",
        ],
    );
    let (_, report) = new_york.read_on("2024-03-12").unwrap();
    assert_says(
        &report,
        &["only earlier days' night trips", "no service on 2024-03-12"],
    );

    for days in [0, 367] {
        assert_says(
            &refusal(&two_days(DAY).with_days(days), feed.zipped()),
            &["from 1 to 366"],
        );
    }
    assert_says(
        &refusal(&Opener::default().with_days(2), "a b 1"),
        &["no GTFS feed", "--days"],
    );
}

#[test]
fn an_earlier_days_trip_is_read_and_checked_only_if_it_is_still_under_way() {
    let feed = |service: &str, calls: &str| {
        Feed::with_calls(&format!("{calls};T,8:00,8:00,A,1;T,8:10,8:10,B,2"))
            .with(
                "trips.txt",
                &format!("service_id,trip_id;week,T;{service},U"),
            )
            .with(
                "calendar_dates.txt",
                "service_id,date,exception_type;eve,20240514,1;old,20240512,1",
            )
    };
    let opener = on(DAY, Reader::new());
    let days_long = feed(
        "old",
        "U,70:00,70:00,A,1;U,75:00,75:00,B,2;U,80:00,80:00,C,3",
    );
    assert_eq!(departures(&opener, &days_long), [8.0, -2.0]);
    let faulty = |hour| {
        feed(
            "eve",
            &format!("U,{hour}:00,{hour}:00,A,1;U,{hour}:05,{hour}:05,Z,2"),
        )
    };
    assert_eq!(departures(&opener, &faulty(20)), [8.0]);
    let error = faulty(25).read_on(DAY).unwrap_err();
    assert_eq!((error.line(), error.value()), (Some(3), Some("Z")));
    assert!(read_with(&opener.with_bare(true), faulty(25).zipped()).is_ok());
}

#[test]
fn a_feed_without_a_timetable_says_why() {
    let window = "start_pickup_drop_off_window";
    for (rows, kind, words) in [
        (
            "trip_id,arrival_time,stop_id,stop_sequence;T,8:00,A,1".to_owned(),
            ErrorKind::Columns,
            "no column `departure_time`",
        ),
        (
            format!("trip_id,location_id,stop_sequence,{window};T,zone,1,8:00"),
            ErrorKind::Columns,
            "only on-demand trips",
        ),
        (
            format!("{CALLS},{window};T,,,A,1,2,1,8:00;T,,,B,2,1,2,8:00"),
            ErrorKind::Empty,
            "only on-demand trips",
        ),
    ] {
        let error = Feed::plain()
            .with("stop_times.txt", &rows)
            .read_on(DAY)
            .unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
        assert_says(&error, &[words]);
    }
}

#[test]
fn an_option_for_rows_gives_the_bare_reading_and_says_so() {
    let columns = Reader::new().with_columns("u,v,t".parse().unwrap());
    for reader in [columns, Reader::new().with_undirected(true)] {
        let opener = on(DAY, reader);
        let (dataset, report) = read_with(&opener, Feed::plain().zipped()).unwrap();
        assert_says(&report, &["read as with --bare"]);
        let (bare, report) =
            read_with(&opener.clone().with_bare(true), Feed::plain().zipped()).unwrap();
        assert!(dataset == bare && report.warnings().is_empty());
        assert_says(
            &refusal(&opener.with_days(2), Feed::plain().zipped()),
            &["--days"],
        );
    }
}
