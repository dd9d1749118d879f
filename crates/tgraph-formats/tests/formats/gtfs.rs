//! Each feature of a GTFS feed, on a feed made for it.

use tgraph_core::io::{ErrorKind, Reader};
use tgraph_core::{Clock, Dataset};
use tgraph_formats::Opener;

use crate::feeds::{CALENDAR, CALLS, DAY, Feed, on};
use crate::support::*;

/// Each connection as `A>B departure+travel`, in minutes; a walk has a range of departures.
fn listed(dataset: &Dataset) -> String {
    let label = |vertex| dataset.labels().get(vertex).unwrap();
    let minutes = |seconds: i64| seconds as f64 / 60.0;
    let connections = dataset.graph().connections().unwrap().connections().iter();
    let mut lines: Vec<_> = connections
        .map(|c| {
            let until = if c.end > c.start {
                format!("..{}", minutes(c.end))
            } else {
                String::new()
            };
            format!(
                "{}>{} {}{until}+{}",
                label(c.from),
                label(c.to),
                minutes(c.start),
                minutes(c.travel as i64)
            )
        })
        .collect();
    lines.sort();
    lines.join(", ")
}

fn connections(feed: &Feed) -> String {
    listed(&feed.read_on(DAY).unwrap().0)
}

const PLAIN: &str = "A>B 480+10, B>C 491+9";

#[test]
fn a_feed_is_read_from_an_archive_a_folder_in_one_and_a_folder() {
    let (dataset, report) = Feed::plain().read_on(DAY).unwrap();
    assert_eq!(
        (listed(&dataset).as_str(), dataset.clock()),
        (PLAIN, Clock::ServiceDay)
    );
    let titles = ["A", "B", "C"].map(|id| dataset.title(dataset.labels().vertex(id).unwrap()));
    assert_eq!(titles, [Some("Abbey"), Some("Bridge, north"), Some("Café")]);
    assert_says(&report, &["zip, GTFS feed", "1 trip on 2024-05-15"]);
    assert!(report.warnings().is_empty());

    let opener = on(DAY, Reader::new());
    assert_eq!(
        read_with(&opener, zipped(&Feed::plain().files("city/gtfs/")))
            .unwrap()
            .0,
        dataset
    );
    let folder = tempfile::tempdir().unwrap();
    for (name, rows) in Feed::plain().files("") {
        std::fs::write(folder.path().join(name), rows).unwrap();
    }
    assert_eq!(opener.read_path(folder.path()).unwrap().0, dataset);
}

#[test]
fn one_of_several_feeds_can_be_chosen() {
    let night =
        Feed::with_calls("T,23:50:00,23:50:00,A,1;T,24:10:00,24:10:00,B,2;T,125:00:00,,C,3");
    let file = zipped(&[Feed::plain().files("day/"), night.files("night/")].concat());
    let opener = on(DAY, Reader::new());
    assert_says(
        &refusal(&opener, &file),
        &["2 GTFS feeds: `day`, `night`", "--table"],
    );
    let (dataset, _) = read_with(&opener.with_table("night").with_bare(true), &file).unwrap();
    assert_eq!(listed(&dataset), "A>B 1430+20, B>C 1450+6050");
}

#[test]
fn files_may_be_as_untidy_as_real_ones() {
    let calls = "\u{feff}\"stop_sequence\", Stop_Id,trip_id,departure_time,arrival_time,note\r\n\r\n\
                 30,C,T,,8:20:00\r\n,,,,,\r\n 5 ,A,T, 8:00,\r\n10,\"B\",T,08:11:00,08:10:00,\"x,y\"\r\n10,B,T,08:11:00,08:10:00";
    let mut files: Vec<_> = Feed::plain()
        .without("stops.txt")
        .with("stop_times.txt", calls)
        .with("transfers.txt", "")
        .files("")
        .into_iter()
        .map(|(name, rows)| (name, rows.into_bytes()))
        .collect();
    files.push((
        "stops.txt".into(),
        b"stop_id,stop_name,stop_desc\nA,a,\"two\nlines\"\nB,b\nC,Caf\xe9".to_vec(),
    ));
    let (dataset, report) = read_with(&on(DAY, Reader::new()), zipped(&files)).unwrap();
    assert_says(&report, &["1 stop not in UTF-8"]);
    assert_eq!(listed(&dataset), PLAIN);
    assert_eq!(
        dataset.title(dataset.labels().vertex("C").unwrap()),
        Some("Café")
    );
}

#[test]
fn both_calendar_files_decide_and_errors_say_which_dates_do() {
    let dates = "service_id,date,exception_type;week,20240515,2;week,20240518,1;week,20240531,2;unused,20300101,1";
    let feed = Feed::plain().with("calendar_dates.txt", dates);
    for (date, runs) in [
        ("2024-04-29", true),
        ("2024-05-18", true),
        ("2024-05-19", false),
        (DAY, false),
        ("2024-06-03", false),
    ] {
        assert_eq!(feed.read_on(date).is_ok(), runs, "{date}");
    }
    let error = refusal(&Opener::default(), feed.zipped());
    assert_eq!(error.flag(), Some("--date"));
    assert_says(&error, &["covers 2024-04-29 to 2024-05-30"]);
    let error = feed.read_on(DAY).unwrap_err();
    assert_says(
        &error,
        &[
            "no service on 2024-05-15",
            "covers 2024-04-29",
            "--date 2024-05-14 or --date 2024-05-16",
        ],
    );

    let dated = feed.without("calendar.txt");
    assert_eq!(listed(&dated.read_on("2024-05-18").unwrap().0), PLAIN);
    assert_says(
        &dated.read_on(DAY).unwrap_err(),
        &["covers 2024-05-18 to 2024-05-18"],
    );
    assert_says(
        &dated
            .without("calendar_dates.txt")
            .read_on(DAY)
            .unwrap_err(),
        &["no calendar.txt"],
    );
    let never = Feed::plain().with(
        "calendar.txt",
        &format!("{CALENDAR};week,0,0,0,0,0,0,0,00010101,99991231"),
    );
    assert_says(&never.read_on(DAY).unwrap_err(), &["no trip on any date"]);
}

#[test]
fn a_date_is_refused_where_it_means_nothing() {
    assert_says(
        &refusal(&on(DAY, Reader::new()), "a b 1"),
        &["no GTFS feed", "--date"],
    );
}

#[test]
fn frequencies_replace_the_times_of_their_trip() {
    let rows = "trip_id,start_time,end_time,headway_secs,exact_times;T,6:00:00,6:40:00,1200,0;T,6:40:00,6:41:00,600,1";
    let feed = Feed::with_calls("T,7:55:00,8:00:00,A,1;T,8:10:00,8:10:00,B,2")
        .with("frequencies.txt", rows);
    assert_eq!(connections(&feed), "A>B 360+10, A>B 380+10, A>B 400+10");

    let endless = feed.with(
        "frequencies.txt",
        "trip_id,start_time,end_time,headway_secs;T,0:00:00,9999:00:00,1",
    );
    let error = refusal(
        &limited(1 << 24).with_date(DAY.parse().unwrap()),
        endless.zipped(),
    );
    assert_eq!(error.flag(), Some("--memory-limit"));
}

#[test]
fn calls_with_no_time_are_spread_by_distance_or_else_evenly() {
    let feed = |distances: [&str; 4]| {
        let [a, b, c, d] = distances;
        let rows = format!(
            "{CALLS},shape_dist_traveled;T,,1:00:00,A,1,,,{a};T,,,B,2,,,{b};T,,,C,7,,,{c};T,1:30:00,,D,8,,,{d}"
        );
        Feed::plain().with("stop_times.txt", &rows)
    };
    assert_eq!(
        connections(&feed(["1", "1.5", "3.5", "4"])),
        "A>B 60+5, B>C 65+20, C>D 85+5"
    );
    for distances in [
        ["", "", "", ""],
        ["0", "", "3", "4"],
        ["0", "3", "2", "4"],
        ["0", "0", "0", "0"],
    ] {
        assert_eq!(
            connections(&feed(distances)),
            "A>B 60+10, B>C 70+10, C>D 80+10"
        );
    }
    assert_says(
        &feed([""; 4]).read_on(DAY).unwrap().1,
        &["2 calls timed by interpolation"],
    );
}

#[test]
fn a_passenger_stays_aboard_where_nobody_may_board_or_alight() {
    let with_middle = |b: &str, c: &str| {
        connections(&Feed::with_calls(&format!(
            "T,0:00,0:00,A,1;T,0:01,0:01,B,2,{b};T,0:02,0:02,C,3,{c};T,0:03,0:03,D,4"
        )))
    };
    assert_eq!(with_middle("1,1", "1,1"), "A>D 0+3");
    assert_eq!(with_middle("2,3", "1,1"), "A>B 0+1, B>D 1+2");
    assert_eq!(
        with_middle("0,1", "1,0"),
        "A>C 0+2, A>D 0+3, B>C 1+1, B>D 1+2"
    );
    assert_eq!(with_middle("1,0", "0,1"), "A>B 0+1, A>D 0+3, C>D 2+1");
}

#[test]
fn platforms_are_their_station_and_transfers_are_walks() {
    let stops = "stop_id,stop_name,parent_station;A,Platform 1,S;S,Central,;B,Platform 2,S;C,Café,;D,Dock,;E,Elm,gone";
    let transfers = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_trip_id;\
                     A,B,2,600;A,D,2,300;B,D,2,120;D,C,1,;C,D,3,;C,E,2,60,T;,,4,,T;E,S,0,";
    let feed = Feed::plain()
        .with("stops.txt", stops)
        .with("transfers.txt", transfers);
    let bare = on(DAY, Reader::new()).with_bare(true);
    let (dataset, report) = read_with(&bare, feed.zipped()).unwrap();
    assert_eq!(
        listed(&dataset),
        "D>C 0..1440+0, E>S 0..1440+0, S>C 491+9, S>D 0..1440+2"
    );
    assert_eq!(connections(&feed), listed(&dataset));
    assert_eq!(
        dataset.title(dataset.labels().vertex("S").unwrap()),
        Some("Central")
    );
    assert_says(
        &report,
        &[
            "3 walks",
            "1 stop with a parent_station",
            "certain routes or trips",
            "no min_transfer_time",
        ],
    );
}

#[test]
fn a_bad_row_is_an_error_with_its_place_unless_it_may_be_skipped() {
    let trips = "service_id,trip_id;week,T;week,U";
    let good = "U,1:00,1:00,D,1;U,1:05,1:05,E,2";
    for (calls, line, words) in [
        (
            "T,8:00,8:00,A,1;T,7:59,7:59,B,2",
            5,
            "arrival at 07:59:00 is before the departure at 08:00:00 on line 4",
        ),
        ("T,8:01,8:00,A,1;T,9:00,9:00,B,2", 4, "before it arrives"),
        (
            "T,8:00,8:00,A,1;T,,,B,2",
            5,
            "last call of a trip needs a time",
        ),
        (
            "T,8:00,8:00,A,1;T,8:05,8:05,B,1",
            5,
            "stop_sequence on line 4",
        ),
        (
            "T,8:00,8:00,A,1;T,8:61:00,,B,2",
            5,
            "`8:61:00` is not a time",
        ),
        ("T,8:00,8:00,Z,1", 4, "`Z` is not a stop"),
        ("V,8:00,8:00,A,1", 4, "`V` is not a trip"),
        ("T,8:00,8:00,A", 4, "stop_sequence is missing"),
        ("T,8:00,8:00,A,1,4", 4, "`4` is not a code"),
    ] {
        let feed = Feed::with_calls(&format!("{good};{calls}")).with("trips.txt", trips);
        let error = feed.read_on(DAY).unwrap_err();
        assert_eq!(
            (error.file(), error.line()),
            ("file/stop_times.txt", Some(line)),
            "{error}"
        );
        assert_says(&error, &[words, "--skip-bad-rows"]);
        let lenient = on(DAY, Reader::new().with_skip_bad_rows(true));
        let (dataset, report) = read_with(&lenient, feed.zipped()).unwrap();
        assert_eq!(listed(&dataset), "D>E 60+5");
        assert_says(&report, &["1 bad row left out", words]);
    }
}

#[test]
fn faults_of_a_whole_file_are_named() {
    for (feed, kind, words) in [
        (
            Feed::plain().without("stop_times.txt"),
            ErrorKind::Unsupported,
            "no stop_times.txt",
        ),
        (
            Feed::plain().with("trips.txt", "trip_id;T"),
            ErrorKind::Columns,
            "no column `service_id`",
        ),
        (
            Feed::plain().with("stops.txt", "stop_id,parent_station;A,B;B,A;C,"),
            ErrorKind::Value,
            "circle",
        ),
        (
            Feed::with_calls("T,8:00,8:00,A,1;T,8:05,8:05,B,2,0,0,\"x;T,9:00,9:00,C,3"),
            ErrorKind::Row,
            "line 3: a quote",
        ),
        (
            Feed::with_calls("T,8:00,8:00,A,1"),
            ErrorKind::Empty,
            "no trip of 2024-05-15",
        ),
        (
            Feed::plain().with(
                "frequencies.txt",
                "trip_id,start_time,end_time,headway_secs;T,1:00,2:00,0",
            ),
            ErrorKind::Value,
            "headway",
        ),
    ] {
        let error = feed.read_on(DAY).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
        assert_says(&error, &[words]);
    }
}

#[test]
fn reading_options_apply_to_a_feed() {
    let with = |reader| {
        listed(
            &read_with(&on(DAY, reader), Feed::plain().zipped())
                .unwrap()
                .0,
        )
    };
    assert_eq!(with(Reader::new().without("A")), "B>C 491+9");
    assert_eq!(
        with(Reader::new().with_undirected(true)),
        "A>B 480+10, B>A 480+10, B>C 491+9, C>B 491+9"
    );
}
